"""From a rough guess to pairs of points, and the evidence that they are the same scenery.

The photograph is redrawn through the guessed lens, its patches are sought nearby in the clip, and the lens is fitted to
them, several times over. At the end each patch is sought much further than it should need to be. It agrees only if the
best place in all that room is the one that the lens gives, which unrelated scenery seldom manages.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from studio.astro.vectors import Array, norm
from studio.reduction.footage.later_photo.edges import edges_of, likeness, patch_at, patch_centres, redrawn
from studio.reduction.footage.later_photo.lens import Lens, places_of
from studio.reduction.plate import Plate

WORKING_PX = 640
_HALF_PX, _MOST_PATCHES = 12, 80
_REACHES_PX, _TESTED_PX, _AGREES_PX = (14, 10, 6), 20, 2.0
_UNLIKE = 0.3
_FEWEST_TO_FIT = 5
_CENTRE_SIGMA, _KAPPA_SIGMA = 0.03, 0.3


@dataclass(frozen=True, eq=False)
class Alignment:
    lens: Lens
    places: Array
    """Of the patches that agree, in the clip."""
    directions: Array
    """Of the same patches, by the photograph."""
    tried: int
    """How many patches of the photograph fell within the clip."""


def _summit(values: np.ndarray, index: int) -> float:
    """Between pixels, by the parabola through the highest value and its neighbours."""
    if not 0 < index < len(values) - 1:
        return index
    before, top, after = values[index - 1 : index + 2]
    return index + float((after - before) / (2 * (2 * top - before - after) + 1e-9))


def _sought(clip_edges: np.ndarray, photo_edges: np.ndarray, reach_px: int, apart_px: int) -> tuple[Array, Array]:
    """Where the photograph's patches are, and where the clip is most like each, or NaN if it is nowhere like it."""
    centres = patch_centres(photo_edges, _HALF_PX, apart_px, _MOST_PATCHES)
    padded, found = np.pad(clip_edges, ((reach_px,) * 2, (reach_px,) * 2, (0, 0))), np.full(centres.shape, np.nan)
    for row, centre in enumerate(centres):
        like = likeness(
            patch_at(padded, centre + reach_px, _HALF_PX + reach_px), patch_at(photo_edges, centre, _HALF_PX)
        )
        y, x = divmod(int(like.argmax()), len(like))
        if like[y, x] > _UNLIKE:
            found[row] = centre + np.array([_summit(like[y], x), _summit(like[:, x], y)]) - reach_px
    return centres.astype(float), found


def _refitted(lens: Lens, places: Array, directions: Array, slack_rad: float) -> Lens:
    def changed(numbers: Array) -> Lens:
        axes = Rotation.from_rotvec(numbers[:3]).as_matrix() @ lens.axes
        return Lens(axes, lens.scale_rad * np.exp(numbers[3]), numbers[4], (numbers[5], numbers[6]))

    def residuals(numbers: Array) -> Array:
        misses = (changed(numbers).directions(places) - directions) / slack_rad
        tamed = misses / (1 + norm(misses)[:, None] ** 2) ** 0.4
        return np.r_[tamed.ravel(), (numbers[4] - lens.kappa) / _KAPPA_SIGMA, numbers[5:] / _CENTRE_SIGMA]

    start = np.r_[0, 0, 0, 0, lens.kappa, lens.centre]
    return changed(least_squares(residuals, start, x_scale=[0.01] * 4 + [0.1, 0.02, 0.02], ftol=1e-4, max_nfev=30).x)


def aligned(lens: Lens, clip_edges: np.ndarray, photo: np.ndarray, plate: Plate) -> Alignment:
    shape = clip_edges.shape
    pixel_rad = 2 * lens.scale_rad / max(shape)

    def pairs(lens: Lens, reach_px: int, apart_px: int) -> tuple[Array, Array, Array]:
        def toward(pixels: Array) -> Array:
            return lens.directions(places_of(pixels, shape))

        photo_edges = edges_of(redrawn(photo, plate, toward, (shape[1], shape[0]), 60 * np.degrees(pixel_rad)))
        centres, found = _sought(clip_edges, photo_edges, reach_px, apart_px)
        return places_of(found, shape), toward(centres), norm(found - centres)

    for reach_px in _REACHES_PX:
        places, directions, misses_px = pairs(lens, reach_px, _HALF_PX)
        if np.count_nonzero(found := np.isfinite(misses_px)) < _FEWEST_TO_FIT:
            return Alignment(lens, places[:0], directions[:0], len(places))
        lens = _refitted(lens, places[found], directions[found], pixel_rad * reach_px / 6)
    # These patches barely overlap, so that each is evidence of its own.
    places, directions, misses_px = pairs(lens, _TESTED_PX, 7 * _HALF_PX // 4)
    return Alignment(lens, places[misses_px < _AGREES_PX], directions[misses_px < _AGREES_PX], len(places))
