"""Matching points of light to the catalogue, from the place and the time alone. It refuses rather than guess."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree
from scipy.special import gammainc

from studio.astro.vectors import Array, from_angles, norm
from studio.record import Record
from studio.reduction import robust
from studio.reduction.footage.plate_models import Fit, Radial, Repointed, first_fit, rotation_onto
from studio.reduction.footage.quads import Lens, SkyShapes
from studio.reduction.plate import Plate, from_plane, terms

FEWEST_BLIND = 8
LEAST_CERTAINTY = 22.0
"""Minus the logarithm of the chance that unrelated points would match so well."""
_LENSES = ((85, -0.2), (45, 0.6), (150, 0.0), (240, 0.0), (100, 1.0), (340, 0.0))
"""The width of the picture in degrees, if its scale at the middle held throughout, and κ."""
_ASPECTS = (1.0, 1.08, 0.92, 1.2, 0.84, 1.33, 0.75, 1.45, 0.5, 2.0)
"""Of a pixel. They span PAL, NTSC, their wide forms, squeezed HD and single fields."""
_GUESSES_TRIED = 2
_MOST_GROWTHS = 60
_GATE_SIGMAS = 3.3
_SOURCES_GROWN = 150


class Hints(Record):
    field_deg: float | None = None
    """Across the picture, to within about a half."""
    pointing_deg: tuple[float, float] | None = None
    """Azimuth and altitude of its middle, to within about 25°."""


@dataclass(frozen=True, eq=False)
class Match:
    sources: np.ndarray
    stars: np.ndarray
    fit: Fit
    certainty: float


def _one_to_one(sources: np.ndarray, stars: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of two sources at one star, the brighter."""
    first = np.sort(np.unique(stars, return_index=True)[1])
    return sources[first], stars[first]


class Matcher:
    """For one picture's sources and one sky, both given brightest first. Stars under the horizon are included."""

    def __init__(self, pixels: Array, size: tuple[int, int], stars: Array) -> None:
        self.pixels, self.size, self.stars = pixels, size, stars
        self._trees: dict[int, KDTree] = {}

    def _brightest(self, count: float) -> KDTree:
        count = min(round(100 * 2 ** np.ceil(np.log2(max(count, 100) / 100))), len(self.stars))
        if count not in self._trees:
            self._trees[count] = KDTree(self.stars[:count], balanced_tree=False)
        return self._trees[count]

    def pixel_rad(self, plate: Plate) -> float:
        """What counts as a pixel: a large picture's stars are wider than its pixels."""
        return float(np.radians(plate.arcmin_per_px / 60)) * max(max(self.size) / 1500, 1)

    def _tiers(self, sources: np.ndarray, stars: np.ndarray, count: int) -> Iterator[tuple[np.ndarray, KDTree]]:
        """Each source with the stars that are bright enough to be it, judged by those already matched."""
        depth = float(np.percentile((stars + 5) / (sources + 5), 60))
        wanted = np.ceil(np.log2(np.maximum(3 * depth * (np.arange(count) + 8), 100) / 100))
        for level in np.unique(wanted):
            yield np.flatnonzero(wanted == level), self._brightest(100 * 2**level)

    def _nearest(self, fit: Fit, sources: np.ndarray, stars: np.ndarray, count: int) -> tuple[Array, np.ndarray, Array]:
        """For each source: how far the nearest star is, which it is, and how many such stars a steradian holds."""
        toward = fit.plate.directions(self.pixels[:count])
        miss, nearest, density = np.zeros(count), np.zeros(count, int), np.zeros(count)
        for chosen, tree in self._tiers(sources, stars, count):
            distances, found = tree.query(toward[chosen], 8)
            miss[chosen], nearest[chosen] = distances[:, 0], found[:, 0]
            density[chosen] = np.maximum(tree.n / (4 * np.pi), 6 / (np.pi * distances[:, -1] ** 2))
        return miss, nearest, density

    def grow(self, fit: Fit, sources: np.ndarray, stars: np.ndarray, *, fixed: int = 0) -> Match:
        """Add the sources that the plate can place without doubt, fit again, and so spread over the picture.

        The first `fixed` pairs are the user's, and are kept.
        """
        count, given = min(len(self.pixels), _SOURCES_GROWN), (sources[:fixed], stars[:fixed])
        for step in range(14):
            noise = 0.6 * self.pixel_rad(fit.plate)
            gate = _GATE_SIGMAS * np.sqrt(noise**2 + np.linalg.norm(fit.moves(self.pixels[:count]), 2, (1, 2)) ** 2)
            miss, nearest, density = self._nearest(fit, sources, stars, count)
            chance = density * np.pi * gate**2
            found = np.flatnonzero((miss < gate) & (chance < max(0.15, np.sort(chance)[min(len(sources), count - 1)])))
            before, found = set(sources.tolist()), found[~np.isin(found, given[0])]
            if fixed + len(found) < 4:
                break
            sources, stars = _one_to_one(np.r_[given[0], found], np.r_[given[1], nearest[found]])
            if set(sources.tolist()) == before and step:
                break
            model, numbers = fit.model, fit.numbers
            if isinstance(model, Radial) and not model.extra and len(sources) >= 25:
                model, numbers = model.richer(numbers, 2, 2)
            for _ in range(2):
                misses = norm(model.misses(numbers, self.pixels[sources], self.stars[stars]))
                loose = 1 / np.sqrt(robust.weights(misses / max(noise, float(np.median(misses)))))
                fit = model.fit(numbers, self.pixels[sources], self.stars[stars], noise * loose, 2)
                numbers = fit.numbers
            if step >= 2 and len(sources) < 6:
                break
        return Match(sources, stars, fit, self._certainty(fit, sources, stars, count))

    def _certainty(self, fit: Fit, sources: np.ndarray, stars: np.ndarray, count: int) -> float:
        """The pairs that the plate's free numbers could have made are not counted."""
        miss, _, density = self._nearest(fit, sources, stars, count)
        made, best = min(len(fit.numbers), Radial.BASIC - 1) // 2 + (len(fit.numbers) > Radial.BASIC) * 4, 0.0
        for radius in self.pixel_rad(fit.plate) * np.array([0.5, 1, 2]):
            hits = np.cumsum((miss < radius) & np.isin(np.arange(count), sources))
            expected, beyond = np.cumsum(density * np.pi * radius**2), hits > made
            chance = gammainc((hits - made)[beyond], expected[beyond])  # Poisson's, of so many or more
            best = max(best, -float(np.log(max(chance.min(initial=1), 1e-300))))
        return best

    def complete(self, match: Match, plate: Plate, reach_rad: Array) -> tuple[np.ndarray, np.ndarray]:
        """Every source with a star of about its brightness within reach, unless chance would often put one there."""
        toward, sources, stars = plate.directions(self.pixels), [], []
        for chosen, tree in self._tiers(match.sources, match.stars, len(self.pixels)):
            miss, found = tree.query(toward[chosen], 2)
            # Two stars that blend have a centre between them, unless one is far the brighter.
            alone = (miss[:, 1] > 2.5 * self.pixel_rad(plate)) | (found[:, 1] > 10 * (found[:, 0] + 1))
            good = (miss[:, 0] < reach_rad[chosen]) & alone
            sources.append(chosen[good])
            stars.append(found[good, 0])
        return _one_to_one(np.concatenate(sources), np.concatenate(stars))

    def from_pairs(
        self, sources: np.ndarray, stars: np.ndarray, saved: Plate | None = None, *, fixed: int = 0
    ) -> Match:
        pixels, known = self.pixels[sources], self.stars[stars]
        if saved:
            axes = np.array(saved.axes) @ rotation_onto(saved.directions(pixels), known)
            model = Repointed(saved.model_copy(update={"axes": axes}))
            fit = model.fit(model.usual, pixels, known, np.full(len(pixels), self.pixel_rad(saved)), 2)
        else:
            pixel_rad = (
                norm(known - known[0]).max() / max(norm(pixels - pixels[0]).max(), 1) * max(max(self.size) / 1500, 1)
            )
            fit = first_fit(self.size, pixels, known, np.full(len(pixels), 0.6 * pixel_rad), 5)
        return self.grow(fit, sources, stars, fixed=fixed)

    def near_saved(self, saved: Plate) -> Match | None:
        """For a camera that has not moved by more than a few pixels. Few stars are needed to show that."""
        count = min(len(self.pixels), 30)
        miss, nearest = self._brightest(1600).query(saved.directions(self.pixels[:count]))
        close = np.flatnonzero(miss < 4 * self.pixel_rad(saved))
        match = self.from_pairs(close, nearest[close], saved) if len(close) >= 4 else None
        return match if match and match.certainty > LEAST_CERTAINTY / 2 else None

    def _lenses(self, hints: Hints, saved: Plate | None) -> Iterator[tuple[Lens, bool, Plate | None]]:
        if saved:
            yield Lens(lambda p, _: saved.directions(p.reshape(-1, 2)).reshape(*p.shape[:2], 3), 1.04), False, saved
        kinds = _LENSES if hints.field_deg is None else [(hints.field_deg, kappa) for kappa in (0.0, 0.8)]
        for aspect in _ASPECTS:
            for mirrored in (False, True):
                for width_deg, kappa in kinds if aspect in _ASPECTS[:3] else kinds[:4]:
                    yield _round_lens(self.size, width_deg, kappa, aspect), mirrored, None

    def blind(self, hints: Hints, saved: Plate | None = None) -> Match | None:
        if len(self.pixels) < 6:
            return None
        up = self.stars[:, 2] > np.sin(np.radians(2))
        if hints.pointing_deg:
            azimuth, altitude = hints.pointing_deg
            reach_deg = min(25 + 0.7 * (hints.field_deg or 120), 180)
            up &= self.stars @ from_angles(90 - azimuth, altitude) > np.cos(np.radians(reach_deg))
        if np.count_nonzero(up) < 100:
            return None
        rows, tried = np.flatnonzero(up), set[tuple[int, ...]]()
        shapes = SkyShapes(self.stars[rows])
        for lens, mirrored, known in self._lenses(hints, saved):
            for guess in shapes.guesses(self.pixels, lens, mirrored, _GUESSES_TRIED):
                if (key := (*guess.sources, *guess.stars)) in tried or (
                    len(tried) > _MOST_GROWTHS and guess.score < 10
                ):
                    continue
                tried.add(key)
                match = self.from_pairs(guess.sources, rows[guess.stars], known)
                if match.certainty > LEAST_CERTAINTY and len(match.sources) >= FEWEST_BLIND - 2 * bool(known):
                    return match
        return None


def _round_lens(size: tuple[int, int], width_deg: float, kappa: float, aspect: float) -> Lens:
    scale = np.radians(width_deg) / 2 * np.array([1, aspect])

    def directions(pixels: Array, factor: Array) -> Array:
        plane = terms(pixels.reshape(-1, 2), size, 1)[:, 1:].reshape(pixels.shape)
        return from_plane(plane * scale * factor[:, None, None], kappa)

    return Lens(directions)
