"""Fitting every plate that the stars allow, and choosing by how well each predicts a star that it was not given."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from studio.astro.vectors import Array, norm
from studio.reduction.footage.plate_models import Fit, Polynomial, Radial, Repointed, first_fit, rotation_onto
from studio.reduction.plate import Plate, grid_pixels, powers

_RADIAL = ((0, 1), (1, 1), (3, 1), (1, 2), (3, 2), (2, 3), (3, 4))
"""Further radial powers, and the order of the polynomial."""
_WIDEST_PINHOLE_DEG = 70.0
_NEAR_THE_MIDDLE_RAD, _ANYWHERE_RAD = 0.3, 30.0
"""Priors on the axis. For a quadratic, an axis far from the middle can stand in for a missing term."""
_REFIT_UP_TO = 24
"""With more stars, leaving one out changes a plate so little that the linear answer is exact enough."""
_WORTH_MORE_TERMS = 0.985
_AS_GOOD = 1.15
_ARCMIN = np.radians(1 / 60)


@dataclass(frozen=True, eq=False)
class Candidate:
    fit: Fit
    misses_arcmin: Array
    left_out_arcmin: Array

    @property
    def rms_arcmin(self) -> float:
        return float(np.sqrt(np.mean(self.misses_arcmin**2)))

    @property
    def holdout_rms_arcmin(self) -> float:
        return float(np.sqrt(np.mean(self.left_out_arcmin**2)))


def _judged(fit: Fit, pixels: Array, stars: Array, sigma_rad: Array) -> Candidate:
    misses = fit.model.misses(fit.numbers, pixels, stars)
    if len(pixels) > _REFIT_UP_TO:
        moves = fit.moves(pixels) / sigma_rad[:, None, None]
        others = (1 + 1e-9) * np.eye(3) - moves @ moves.mT
        left_out: np.ndarray = np.linalg.solve(others, misses[..., None])[..., 0]
    else:
        rests = ~np.eye(len(pixels), dtype=bool)
        without = [fit.model.fit(fit.numbers, pixels[rest], stars[rest], sigma_rad[rest], 4) for rest in rests]
        left_out = (
            np.array([other.plate.directions(pixel)[0] for other, pixel in zip(without, pixels, strict=True)]) - stars
        )
    return Candidate(fit, norm(misses) / _ARCMIN, norm(left_out) / _ARCMIN)


def _polynomial(
    order: int, round_lens: Plate, pixels: Array, stars: Array, sigma_rad: Array, tilt_sigma_rad: float
) -> Fit:
    model = Polynomial(round_lens.size, np.array(round_lens.axes[2]), order, tilt_sigma_rad)
    return model.fit(model.search(pixels, stars, sigma_rad), pixels, stars, sigma_rad, 3)


def _orders(stars: int) -> list[int]:
    return [order for order in (2, 3, 4, 5) if stars >= (1.5 if order == 2 else 3) * len(powers(order))]


def _fits(basic: Fit, pixels: Array, stars: Array, sigma_rad: Array, saved: Plate | None) -> Iterator[Fit]:
    """The simplest first."""
    assert isinstance(basic.model, Radial)
    if saved:
        turn = rotation_onto(saved.directions(pixels), stars)
        model = Repointed(saved.model_copy(update={"axes": np.array(saved.axes) @ turn}))
        yield model.fit(model.usual, pixels, stars, sigma_rad)
    for extra, order in _RADIAL:
        richer, numbers = basic.model.richer(basic.numbers, extra, order)
        if (extra, order) == (0, 1) or len(pixels) >= 1.2 * len(numbers):
            yield richer.fit(numbers, pixels, stars, sigma_rad)
    if (stars @ basic.plate.axes[2]).min() > np.cos(np.radians(_WIDEST_PINHOLE_DEG)):
        for order in _orders(len(pixels)):
            yield _polynomial(order, basic.plate, pixels, stars, sigma_rad, _NEAR_THE_MIDDLE_RAD)
            if len(pixels) <= _REFIT_UP_TO:
                yield _polynomial(order, basic.plate, pixels, stars, sigma_rad, _ANYWHERE_RAD)


def _noise_rad(size: tuple[int, int], pixels: Array, stars: Array, looseness: Array) -> tuple[Fit, Array]:
    """The plain round lens, and each star's error as that lens's own misses suggest."""
    sigma_rad = looseness * float(norm(stars - stars[0]).max() / max(norm(pixels - pixels[0]).max(), 1)) / 2
    basic = first_fit(size, pixels, stars, sigma_rad)
    misses = norm(basic.model.misses(basic.numbers, pixels, stars)) / sigma_rad
    sigma_rad = sigma_rad * np.sqrt((misses @ misses + 2) / (max(2 * len(pixels) - 8, 0) + 2))
    return basic.model.fit(basic.numbers, pixels, stars, sigma_rad), sigma_rad


def paper_plate(size: tuple[int, int], pixels: Array, stars: Array) -> Candidate:
    """As Peña-Asensio et al. (2021) fit it: a quadratic or, if the stars allow, a higher order, about any axis."""
    basic, sigma_rad = _noise_rad(size, pixels, stars, np.ones(len(pixels)))
    fits = (_polynomial(n, basic.plate, pixels, stars, sigma_rad, _ANYWHERE_RAD) for n in _orders(len(pixels)) or [2])
    return min((_judged(fit, pixels, stars, sigma_rad) for fit in fits), key=lambda found: found.holdout_rms_arcmin)


def best_plate(
    size: tuple[int, int], pixels: Array, stars: Array, looseness: Array, saved: Plate | None = None
) -> tuple[Candidate, list[Candidate]]:
    """The chosen plate and its rivals. `looseness` is each star's error, relative to the others'."""
    basic, sigma_rad = _noise_rad(size, pixels, stars, looseness)
    candidates = [_judged(fit, pixels, stars, sigma_rad) for fit in _fits(basic, pixels, stars, sigma_rad, saved)]
    scores = [float(np.sqrt(np.mean((candidate.left_out_arcmin / looseness) ** 2))) for candidate in candidates]
    best = 0
    for index, score in enumerate(scores):
        best = index if score < _WORTH_MORE_TERMS * scores[best] else best
    rivals = [other for other, score in zip(candidates, scores, strict=True) if score < _AS_GOOD * scores[best]]
    return candidates[best], rivals


def with_errors(chosen: Candidate, rivals: list[Candidate]) -> Plate:
    """The left-out error, and what the fit leaves free, and how far plates that are as good disagree.

    The last two are small among the stars, and grow beyond them.
    """
    plate = chosen.fit.plate
    grid = grid_pixels(plate.size)
    free = (chosen.fit.moves(grid) ** 2).sum(axis=(1, 2))
    apart = np.mean([norm(rival.fit.plate.directions(grid) - plate.directions(grid)) ** 2 for rival in rivals], axis=0)
    errors = np.sqrt((chosen.holdout_rms_arcmin**2 + (free + apart) / _ARCMIN**2) / 2)
    if isinstance(chosen.fit.model, Repointed):
        errors = np.maximum(errors, chosen.fit.model.saved.errors_arcmin(grid))
    return plate.but(error_arcmin=tuple(np.minimum(errors, 3600).round(3)))
