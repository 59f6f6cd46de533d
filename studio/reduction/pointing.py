"""The errors that move all of a camera's sight-lines together: those of a rough plate, and of the camera's place.

Each independent error is a shift of every sight-line, and its amount has a standard deviation of 1. The joint fit finds
the amounts with the path. The paper's method tries them among its worst cases.
"""

from copy import copy

import numpy as np

from studio.astro.earth import horizon_axes
from studio.astro.vectors import Array, angle_deg, dot, norm, unit
from studio.reduction import robust
from studio.reduction.sightings import Rays

_USUAL_RANGE_KM = 100.0
_UNMODELLED_SHARE, _UNMODELLED_DEG = 0.2, 20.0
"""A lens of few terms is not the true one. It gets this share of its error again, changing over this angle."""
_FINEST_RAD = np.radians(1 / 60)
_MOST_DEGREE = 5


def _unmodelled(rays: Rays) -> Array:
    """Without these, the fit would trust the faintest curve of a track to tell it how the camera points."""
    size_rad = _UNMODELLED_SHARE * np.sqrt((rays.plate_shifts_rad**2).sum(axis=(1, 2)).mean() / 2)
    turned_deg = angle_deg(rays.directions, rays.directions[0])
    phase = (turned_deg - turned_deg.mean()) / _UNMODELLED_DEG
    across = unit(np.cross(rays.directions[0], rays.directions[np.argmax(turned_deg)]))
    sides = (np.broadcast_to(across, rays.directions.shape), np.cross(across, rays.directions))
    waves = (np.sin(phase), np.cos(phase), np.sin(2 * phase) / 2, np.cos(2 * phase) / 2)
    return size_rad * np.stack([wave[:, None] * side for wave in waves for side in sides], axis=1)


def _smoothed(shifts: Array, rays: Rays) -> Array:
    """Shifts that followed each point's noise would let a fit shrink the picture, merely to shrink that noise."""
    order = rays.clock_s if rays.is_timed else np.arange(len(shifts))
    degree = int(np.clip(len(order) // 4, 1, _MOST_DEGREE))
    basis = np.linalg.qr(np.vander((order - order.mean()) / max(np.ptp(order), 1e-9), degree + 1))[0]
    return np.tensordot(basis, np.tensordot(basis.T, shifts, 1), 1)


def shifts_rad(rays: Rays, ranges_km: Array | float = _USUAL_RANGE_KM) -> Array:
    """Points × errors × 3. A camera that stood elsewhere is the same as one whose sight-lines lean that way."""
    parts = [rays.plate_shifts_rad, *([_unmodelled(rays)] if rays.has_rough_plate else [])]
    if rays.sighting.place_error_m:
        steps_km = horizon_axes(rays.site.lat_deg, rays.site.lon_deg)[:2] * rays.sighting.place_error_m / 1000
        square = steps_km - (rays.directions @ steps_km.T)[..., None] * rays.directions[:, None]
        parts.append(square / np.reshape(np.maximum(ranges_km, 1), (-1, 1, 1)))
    shifts = np.concatenate(parts, axis=1)
    return _smoothed(shifts, rays) if shifts.size else shifts


def shifted(rays: Rays, moves_rad: Array) -> Rays:
    moved = copy(rays)
    moved.directions = unit(rays.directions + moves_rad)
    return moved


def repointed(rays: Rays, seen_ecef_km: Array, good: np.ndarray) -> Rays:
    """The sight-lines, moved toward where the path was at their times, as far as their stated errors make likely.

    What they then miss by is what those errors cannot explain. A slip along the whole track is left to the clock.
    """
    offsets_km = seen_ecef_km - rays.origin_ecef_km
    shifts = shifts_rad(rays, norm(offsets_km))
    if not shifts.size or good.sum() < 2:
        return rays
    across = unit(np.cross(*rays.directions[good][[0, -1]]))
    misses, steps = unit(offsets_km) - rays.directions, np.gradient(unit(offsets_km), axis=0)
    design, values = [], []
    for axis, side in enumerate([across, np.cross(across, rays.directions)][: 1 + rays.is_timed]):
        columns = np.c_[dot(misses, side), dot(shifts, side[..., None, :])][good]
        if axis:
            pace = unit(dot(steps, side)[good])
            columns -= pace[:, None] * (pace @ columns)
        # Errors run in streaks, so a whole track counts for no more than a few points would.
        noise_rad = np.hypot(robust.scatter(np.diff(columns[:, 0])), _FINEST_RAD) * np.sqrt(len(columns) / 8)
        values.append(columns[:, 0] / noise_rad)
        design.append(columns[:, 1:] / noise_rad)
    count = shifts.shape[1]
    amounts = np.linalg.lstsq(np.vstack([*design, np.eye(count)]), np.r_[*values, np.zeros(count)], rcond=None)[0]
    moved = shifted(rays, amounts @ shifts)
    moved.repointed_deg = float(np.degrees(np.median(norm(amounts @ shifts))))
    moved.repointed_sigmas = float(norm(amounts))
    return moved
