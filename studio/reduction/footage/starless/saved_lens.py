"""What a saved plate says of its lens, as a prior for another pointing."""

from dataclasses import replace

import numpy as np

from studio.reduction.footage.calibration import Calibration
from studio.reduction.footage.starless.fitting import Problem, fit, fit_from
from studio.reduction.footage.starless.lens import DRIFT, SHAPE, Lens
from studio.reduction.footage.starless.marks import Mark
from studio.reduction.plate import Plate, grid_pixels


def _samples(plate: Plate, like: Plate, is_rough: bool) -> list[Mark]:
    """A grid of the plate's directions, without the corners that lie outside a fisheye's circle."""
    pixels = like.middle + 0.9 * (grid_pixels(like.size, 7) - like.middle)
    pixels = pixels[like.directions(pixels) @ like.directions(like.middle)[0] > 0]
    errors_rad = np.radians(like.errors_arcmin(pixels) / 60) * (not is_rough)
    return [
        Mark(label="", kind="direction", pixel=pixel, click_px=max(like.size) / 1500, toward=toward, error_rad=error)
        for pixel, toward, error in zip(pixels, plate.directions(pixels), errors_rad, strict=True)
    ]


def known_lens(lens: Lens, saved: Calibration) -> Lens:
    """`lens` with the shape of the saved plate, which has a frame's size. A rough plate's errors are kept."""
    plate, is_rough = saved.plate, bool(saved.clones)
    free = replace(Lens.unknown(plate.size).altered(), mirrored=plate.is_mirrored)
    found = fit(Problem(free, _samples(plate, plate, is_rough)))
    covariance = np.linalg.inv(found.information)[SHAPE, SHAPE] + np.diag(DRIFT**2)
    for clone in saved.clones:
        moved = fit_from(replace(found.problem, marks=_samples(clone, plate, is_rough)), found.numbers[None])
        step = (moved.numbers - found.numbers)[SHAPE]
        covariance += np.outer(step, step)
    return replace(lens, usual=found.numbers[SHAPE], covariance=covariance, mirrored=plate.is_mirrored, is_saved=True)
