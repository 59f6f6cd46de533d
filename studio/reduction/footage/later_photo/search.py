"""Rough guesses at how the clip's camera pointed, and how wide it saw.

Patches of the photograph's scenery are sought all over the clip, at many scales. Any two finds fix a camera, and each
camera is scored by how well it then places all the other patches.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from studio.astro.vectors import Array, angle_deg, from_angles, norm, unit
from studio.reduction.footage.later_photo.edges import edges_of, likeness, patch_at, patch_centres, redrawn, shrunk
from studio.reduction.footage.later_photo.lens import Lens, pixels_of, places_of
from studio.reduction.plate import Plate, from_plane, grid_pixels

_HALF_PX, _MOST_PATCHES = 20, 40
_LOWEST_DEG, _HIGHEST_DEG = -30.0, 50.0
_WIDTHS_PX = np.geomspace(140, 560, 13)
"""Of the clip's longer side, in the pixels of the patches."""
_FINDS_EACH, _MOST_FINDS = 6, 240
_KAPPAS = (0.9, 0.4, 0.0)
_SCALE_SLACK, _MOST_ROLL_DEG = 1.45, 25.0
_BOARD_PX, _SLACK_PX = 128, 3
_UNLIKE = 0.2
_DISTINCT_DEG, _GUESSES = 4.0, 4


@dataclass(frozen=True, eq=False)
class _Finds:
    """Where some patches may lie in the clip."""

    directions: Array
    boards: np.ndarray
    """Patches × widths × rows × columns: how like each patch the clip is, near each place."""
    patch: np.ndarray
    places: Array
    width_px: Array


def _patches(photo: np.ndarray, plate: Plate, step_rad: float) -> tuple[list[np.ndarray], Array]:
    """From Mercator's projection, in which each is upright and keeps its shape. Their directions come with them."""
    east, north, up = plate.directions(grid_pixels(plate.size)).T
    middle = np.arctan2(*plate.directions(plate.middle)[0, :2])
    turns = (np.arctan2(east, north) - middle + np.pi) % (2 * np.pi) - np.pi
    top, bottom = np.arctanh(np.clip([up.max(), up.min()], *np.sin(np.radians([_LOWEST_DEG, _HIGHEST_DEG]))))

    def toward(pixels: Array) -> Array:
        azimuth, height = middle + turns.min() + pixels[:, 0] * step_rad, top - pixels[:, 1] * step_rad
        return from_angles(90 - np.degrees(azimuth), np.degrees(np.arctan(np.sinh(height))))

    size = int(np.ptp(turns) / step_rad) + 1, int((top - bottom) / step_rad) + 1
    edges = edges_of(redrawn(photo, plate, toward, size, 60 * np.degrees(step_rad)))
    edges = np.pad(edges, ((_HALF_PX // 2,) * 2, (0, 0), (0, 0)))  # a skyline often runs along the photograph's foot
    centres = patch_centres(edges, _HALF_PX, _HALF_PX, _MOST_PATCHES)
    return [patch_at(edges, centre, _HALF_PX) for centre in centres], toward(centres - (0.0, _HALF_PX // 2))


def _finds(clip: np.ndarray, patches: list[np.ndarray], directions: Array) -> _Finds:
    board_size = shrunk(clip, max(clip.shape) / _BOARD_PX).shape[::-1]
    boards, rows = np.zeros((len(patches), len(_WIDTHS_PX), *board_size[::-1]), np.float32), []
    for level, width_px in enumerate(_WIDTHS_PX):
        edges = edges_of(shrunk(clip, max(clip.shape) / width_px))
        padded = np.pad(edges, ((_HALF_PX,) * 2, (_HALF_PX,) * 2, (0, 0)))
        slack = np.ones((2 * round(_SLACK_PX * width_px / _WIDTHS_PX[0] / 2) + 1,) * 2, np.uint8)
        for number, patch in enumerate(patches):
            like = likeness(padded, patch)
            boards[number, level] = cv2.resize(cv2.dilate(like, slack), board_size)
            for _ in range(2):
                _, best, _, (x, y) = cv2.minMaxLoc(like)
                rows.append((best, number, *places_of(np.array([x, y], float), edges.shape), width_px))
                cv2.circle(like, (x, y), _HALF_PX // 2, 0, -1)
    table = np.array(sorted(rows, reverse=True))
    table = np.vstack([table[table[:, 1] == number][:_FINDS_EACH] for number in range(len(patches))])[:_MOST_FINDS]
    return _Finds(directions, boards, table[:, 1].astype(int), table[:, 2:4], table[:, 4])


def _triads(pairs: Array) -> Array:
    mean, side = unit(pairs[:, 0] + pairs[:, 1]), unit(pairs[:, 0] - pairs[:, 1])
    return np.stack([mean, side, np.cross(mean, side)], axis=1)


def _cameras(finds: _Finds, step_rad: float, kappa: float) -> tuple[Array, Array]:
    """The axes and the scale that each pair of finds gives, where those are likely."""
    pairs = np.transpose(np.triu_indices(len(finds.patch), 1))
    pairs = pairs[norm(np.diff(finds.directions[finds.patch[pairs]], axis=1)[:, 0]) > 1.5 * _HALF_PX * step_rad]
    known, places, sought_rad = (
        finds.directions[finds.patch[pairs]],
        finds.places[pairs],
        finds.width_px[pairs] * step_rad / 2,
    )
    scales = sought_rad.mean(axis=1)
    for _ in range(5):
        own = from_plane(places * scales[:, None, None], kappa)
        scales = np.clip(scales * norm(known[:, 0] - known[:, 1]) / (norm(own[:, 0] - own[:, 1]) + 1e-9), 0.05, 3)
    axes = _triads(from_plane(places * scales[:, None, None], kappa)).mT @ _triads(known)
    is_to_scale = np.all(np.abs(np.log(scales[:, None] / sought_rad)) < np.log(_SCALE_SLACK), axis=1)
    is_upright = np.abs(axes[:, 0, 2]) < -axes[:, 1, 2] * np.tan(np.radians(_MOST_ROLL_DEG))
    return axes[is_to_scale & is_upright], scales[is_to_scale & is_upright]


def _scores(finds: _Finds, axes: Array, scales: Array, step_rad: float, kappa: float) -> Array:
    own = finds.directions @ axes.mT
    bent = np.minimum(np.arccos(np.clip(own[..., 2], -1, 1)) * (root := max(kappa, 1e-6) ** 0.5), 1.5)
    places = unit(own[..., :2]) * (np.tan(bent) / root / scales[:, None])[..., None]
    shape = finds.boards.shape[2:]
    x, y = np.moveaxis(np.round(pixels_of(places, shape)).astype(int), -1, 0)
    widths_px = 2 * scales[:, None] / step_rad * np.cos(bent) ** 1.5
    level = np.round(np.interp(widths_px, _WIDTHS_PX, np.arange(len(_WIDTHS_PX)))).astype(int)
    like = finds.boards[np.arange(own.shape[1]), level, y % shape[0], x % shape[1]]
    inside = (x >= 0) & (x < shape[1]) & (y >= 0) & (y < shape[0])
    return np.sum(inside * np.maximum(like - _UNLIKE, 0) ** 2, axis=1)


def guesses(clip: np.ndarray, photo: np.ndarray, plate: Plate, step_deg: float) -> list[Lens]:
    """The best few that differ, from patches whose pixels are `step_deg` wide."""
    step_rad = float(np.radians(step_deg))
    patches, directions = _patches(photo, plate, step_rad)
    if len(patches) < 3:
        return []
    finds, scored = _finds(clip, patches, directions), list[tuple[float, Lens]]()
    for kappa in _KAPPAS:
        axes, scales = _cameras(finds, step_rad, kappa)
        scores = _scores(finds, axes, scales, step_rad, kappa)
        scored += [(scores[row], Lens(axes[row], scales[row], kappa)) for row in np.argsort(-scores)[:100]]
    kept, sides = list[Lens](), np.array([[-0.5, 0], [0.5, 0]])
    for _, lens in sorted(scored, key=lambda pair: -pair[0]):
        if all(angle_deg(lens.directions(sides), other.directions(sides)).max() > _DISTINCT_DEG for other in kept):
            kept.append(lens)
        if len(kept) == _GUESSES:
            break
    return kept
