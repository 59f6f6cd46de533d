"""The camera that best fits some marks, found with no first guess, and how far it could be wrong."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np
from scipy.spatial.transform import Rotation
from scipy.special import chdtrc

from studio.astro.vectors import Array, dot, norm, unit
from studio.reduction.footage.starless.lens import COUNT, KAPPA, SHAPE, SPREAD, SPREAD_RADIUS, TURN, Lens, axes_of
from studio.reduction.footage.starless.marks import HEIGHT, PLACE, SHARED, Mark

NUMBERS = COUNT + SHARED
"""A camera's numbers are its lens's, and then the marks' shared errors, in standard deviations."""
FIELD_ERROR = 0.12
"""The relative error of a field that the user states. Makers round it up, and often give the diagonal's."""
_STARTS = ((12, 1.0), (35, 1.0), (65, 0.7), (100, 0.3), (150, 0.0), (240, 0.0))
"""The field along the longer side in degrees, and κ."""
_MIRROR_COST, _SIDEWAYS_COST = 14.0, 8.0
"""These are added to χ². Mirrored and sideways pictures are rare, which settles what the marks leave open."""
_NUDGE = 1e-6
_UP = np.array([0.0, 0.0, 1.0])


def _level(directions: Array) -> Array:
    return unit(directions * [1, 1, 0] + [0, 1e-12, 0])


@dataclass(frozen=True, eq=False)
class Problem:
    lens: Lens
    marks: Sequence[Mark]
    field_deg: float | None = None
    place_looseness: float = 1.0
    """How many times farther than stated the camera may be from its site."""
    height_looseness: float = 1.0

    @cached_property
    def _columns(self) -> dict[str, np.ndarray]:
        names = ("pixel", "click_px", "toward", "has_azimuth", "has_altitude", "error_rad", "response")
        columns = {name: np.array([getattr(mark, name) for mark in self.marks]) for name in names}
        ends = np.array([mark.pixel if mark.other_end_px is None else mark.other_end_px for mark in self.marks])
        columns["probes"] = np.vstack([*(columns["pixel"] + step for step in np.eye(3, 2, -1)), ends])
        columns["is_upright"] = np.array([mark.other_end_px is not None for mark in self.marks])
        columns["is_measured"] = np.c_[columns["has_azimuth"], columns["has_altitude"]]
        return columns

    @cached_property
    def _whitening(self) -> Array:
        return np.linalg.inv(np.linalg.cholesky(self.lens.covariance))

    def wanted(self, seen: Array, other_end: Array, shared: Array) -> tuple[Array, Array]:
        """Where each mark should be, and the level direction under it. What is not known of it is taken as seen."""
        it = self._columns
        known = unit(it["toward"] + np.einsum("cs,msi->cmi", shared, it["response"]))
        around = np.where(it["is_upright"][:, None], other_end, known)
        level = _level(np.where(it["has_azimuth"][:, None], around, seen))
        sine = np.where(it["has_altitude"], known[..., 2], seen[..., 2])[..., None]
        return level * np.sqrt(np.maximum(1 - sine**2, 0)) + sine * _UP, level

    def misses(self, numbers: Array) -> tuple[Array, Array]:
        """Cameras × marks × (across, up): how far each mark is out, and its own error, in radians."""
        it = self._columns
        seen, right, down, other_end = np.split(self.lens.directions(numbers, it["probes"]), 4, axis=1)
        wanted, level = self.wanted(seen, other_end, numbers[:, COUNT:])
        cosine = dot(wanted, level)
        ways = np.stack([level[..., [1, 0, 2]] * [1, -1, 0], cosine[..., None] * _UP - wanted[..., 2:] * level], -2)
        # The stereographic projection keeps the opposite direction from passing for a fit.
        misses = 2 * dot(ways, seen[..., None, :]) / np.maximum(1 + dot(seen, wanted), 1e-3)[..., None]
        pixel_rad = np.hypot(dot(ways, (right - seen)[..., None, :]), dot(ways, (down - seen)[..., None, :]))
        usual_rad = self.lens.pixel_rad(numbers)[..., None]
        end_share = np.minimum(cosine / np.maximum(norm(other_end[..., :2]), 1e-6), 5) * it["is_upright"]
        click = np.clip(pixel_rad, usual_rad / 4, 2 * usual_rad) * (it["click_px"] * np.hypot(1, end_share))[..., None]
        own = it["error_rad"] * np.where(it["has_altitude"], 1, cosine)
        own = np.where(it["is_upright"], own * norm(seen - other_end), own)
        return misses * it["is_measured"], np.hypot(click, own[..., None])

    def residuals(self, numbers: Array, blur_rad: float = 0.0) -> Array:
        """Cameras × residuals, in standard deviations: two for each mark, and then the priors'."""
        misses, errors = self.misses(numbers)
        shared = numbers[:, COUNT:].copy()
        shared[:, PLACE] /= self.place_looseness
        shared[:, HEIGHT] /= self.height_looseness
        parts = [
            (misses / np.hypot(errors, blur_rad)).reshape(len(numbers), -1),
            (numbers[:, SHAPE] - self.lens.usual) @ self._whitening.T,
            shared,
        ]
        if self.field_deg:
            parts.append(np.log(self.lens.field_rad(numbers) / np.radians(self.field_deg)) / FIELD_ERROR)
        return np.hstack(parts)

    def linearised(self, numbers: Array, blur_rad: float = 0.0) -> tuple[Array, Array]:
        """The residuals, and their slopes as cameras × residuals × numbers."""
        nudged = numbers[:, None] + _NUDGE * np.eye(NUMBERS + 1, NUMBERS, -1)
        found = self.residuals(nudged.reshape(-1, NUMBERS), blur_rad).reshape(len(numbers), NUMBERS + 1, -1)
        return found[:, 0], (found[:, 1:] - found[:, :1]).mT / _NUDGE

    def descend(self, numbers: Array, steps: int, blur_rad: float = 0.0) -> tuple[Array, Array]:
        """Levenberg–Marquardt from many starts at once, which SciPy's cannot do. It gives the numbers and their χ²."""
        numbers, costs, going = numbers.copy(), np.zeros(len(numbers)), np.arange(len(numbers))
        dampings = np.array([1e-3, 3, 100, 3e3, 1e5, 1e7])[:, None, None, None] * np.eye(NUMBERS)
        for _ in range(steps):
            now, slopes = self.linearised(numbers[going], blur_rad)
            moves = np.linalg.solve(slopes.mT @ slopes + dampings, (slopes.mT @ now[..., None])[None])[..., 0]
            tried = numbers[going] - np.concatenate([moves, moves[:1] / 3, 0 * moves[:1]])
            found = np.sum(self.residuals(tried.reshape(-1, NUMBERS), blur_rad) ** 2, 1).reshape(len(tried), -1)
            numbers[going], costs[going] = tried[found.argmin(0), np.arange(len(going))], found.min(0)
            going = going[found[-1] - costs[going] > 0.003 + 1e-3 * costs[going]]
            if not len(going):
                break
        return numbers, costs

    def starts(self) -> Array:
        """The best few tilts for each width of lens, each turned to the azimuth that the marks ask for."""
        shapes = np.tile(np.r_[0, 0, 0, self.lens.usual, np.zeros(SHARED)], (1 if self.lens.is_saved else 6, 1))
        if not self.lens.is_saved:
            shapes[:, [SPREAD, KAPPA]] = [(np.log(np.radians(deg) / 2 * SPREAD_RADIUS), k) for deg, k in _STARTS]
        numbers = np.repeat(shapes, len(_tilts()), axis=0)
        numbers[:, TURN] = np.tile(_tilts(), (len(shapes), 1))
        it = self._columns
        seen, known = (v[..., 0] + 1j * v[..., 1] for v in (self.lens.directions(numbers, it["pixel"]), it["toward"]))
        yaw = np.angle((seen * known.conj()) @ (it["has_azimuth"] & ~it["is_upright"]))
        numbers[:, TURN] = (
            Rotation.from_rotvec(numbers[:, TURN]) * Rotation.from_rotvec(yaw[:, None] * _UP)
        ).as_rotvec()
        costs = np.sum(self.residuals(numbers, 0.05) ** 2, axis=1) + _sideways_cost(numbers)
        best = np.argsort(costs.reshape(len(shapes), -1))[:, : 4 if self.lens.is_saved else 2]
        return numbers[(best + len(_tilts()) * np.arange(len(shapes))[:, None]).ravel()]


@cache
def _tilts() -> Array:
    """The turns of cameras that face north, at several altitudes and rolls."""
    angles = [(roll, 90 - altitude) for altitude in (-30, -10, 10, 30, 50, 70, 88) for roll in range(0, 360, 45)]
    turns: Array = Rotation.from_euler("ZX", angles, degrees=True).as_rotvec()
    return turns


def _sideways_cost(numbers: Array) -> Array:
    right_up, foot_up = axes_of(numbers)[:, :2, 2].T
    return _SIDEWAYS_COST * (np.hypot(right_up, foot_up) + foot_up)


@dataclass(frozen=True, eq=False)
class Fit:
    problem: Problem
    numbers: Array
    chi_square: float
    cost: float
    """χ², and more for a camera of a rare kind."""
    rivals: list[tuple[float, Array]] = field(default_factory=list)
    """The cost and the numbers of each camera at which a start ended."""

    @property
    def spare(self) -> int:
        """The degrees of freedom. Each number but the three turns has a prior, which counts as a measure."""
        return sum(mark.measures for mark in self.problem.marks) + bool(self.problem.field_deg) - 3

    @property
    def chance(self) -> float:
        """How often sound marks would fit as badly."""
        return float(chdtrc(max(self.spare, 1), self.chi_square))

    @cached_property
    def information(self) -> Array:
        """The inverse of the numbers' covariance. A turn that nothing fixes is left with an error of a radian."""
        slopes = self.problem.linearised(self.numbers[None])[1][0]
        return slopes.T @ slopes + np.diag(np.arange(NUMBERS) < TURN.stop)

    @property
    def root(self) -> Array:
        """The root of the numbers' covariance."""
        return np.linalg.cholesky(np.linalg.inv(self.information))

    def slopes(self, pixels: Array) -> Array:
        """Pixels × 3 × numbers: how each direction changes with each number."""
        moved = self.problem.lens.directions(self.numbers + _NUDGE * np.eye(NUMBERS + 1, NUMBERS, -1), pixels)
        return np.moveaxis(moved[1:] - moved[0], 0, -1) / _NUDGE


def fit_from(problem: Problem, starts: Array) -> Fit:
    numbers, chi_squares = problem.descend(starts, 40)
    costs = chi_squares + _sideways_cost(numbers) + _MIRROR_COST * (problem.lens.mirrored and not problem.lens.is_saved)
    best = int(np.argmin(costs))
    return Fit(problem, numbers[best], chi_squares[best], costs[best], list(zip(costs, numbers, strict=True)))


def fit_one_way_round(problem: Problem) -> Fit:
    """The best camera that is mirrored as the lens is. Marks are blurred at first, so that starts converge quickly."""
    numbers, costs = problem.descend(problem.starts(), 8, np.radians(1))
    costs = costs + _sideways_cost(numbers)
    order = np.argsort(costs)
    numbers, costs = numbers[order], costs[order]
    looks = np.c_[axes_of(numbers).reshape(-1, 9), numbers[:, SPREAD]]
    is_repeat = np.tril(norm(looks[:, None] - looks) < 0.05, -1).any(axis=1)
    return fit_from(problem, numbers[~is_repeat & (costs < 2 * costs[0] + 25)][:4])


def fit(problem: Problem) -> Fit:
    """The best camera, mirrored or not."""
    found = fit_one_way_round(problem)
    if found.cost < _MIRROR_COST or problem.lens.is_saved:
        return found
    mirrored = fit_one_way_round(replace(problem, lens=replace(problem.lens, mirrored=not problem.lens.mirrored)))
    return min(found, mirrored, key=lambda each: each.cost)
