"""Doubts that only the plate can raise: a track under the horizon or the skyline, among stars, or on a curve."""

from dataclasses import dataclass

import cv2
import numpy as np

from studio.astro.catalogues import stars
from studio.astro.earth import to_azimuth_altitude
from studio.astro.vectors import Array, angle_deg, unit
from studio.reduction.footage.calibration import FAINTEST_MAGNITUDE, Calibration, sky_at
from studio.reduction.footage.candidates import Candidate, Detection, Track
from studio.reduction.footage.stacking import Stack
from studio.reduction.footage.trails.ridges import sample
from studio.reduction.footage.trails.weighing import ramp

_DAMNED_WEIGHT = -3.0
"""A doubt has a gravity from 0 to 1, and takes the weight that part of the way to this, however high it was."""
_WORTH_TELLING = 0.15
_DIP_DEG_ROOT_M = 0.03
"""The horizon dips by this many degrees times the root of the height in metres."""
_BEND = 0.004
"""How far gravity and the Earth's spin may take a long fireball from a great circle, as a part of its length."""
_WORKING_SIDE_PX = 800
_EDGE_PX, _SLOPE_PX = 2, 10
"""At a sharp edge, most of the change of light between the wider of these distances lies between the narrower."""
_SILHOUETTE, _LEAST_CONTRAST = 0.35, 0.08
"""Ground is darker than the sky by this part of the sky's light over the picture's darkest, and of its whole light."""
_LIT_WALL = 0.3
"""Or it is brighter, by this part of the picture's range of light."""
_MOST_SKYLINE, _MOST_SKYLINE_MOVING = 0.8, 0.5
"""The greatest gravity of that doubt. A bank of cloud can pass for a skyline, so a very sure trail outlives it, and
so does a track that was seen to move as a meteor does."""
_LOW_DEG, _HIGH_DEG = 25.0, 45.0
"""A skyline is likely up to the first altitude, and is not looked for above the second."""
_NEAR_DEG = 8.0
_EXTINCTION_MAG = 0.3
"""For each air mass."""
_SEEN_MAGNITUDE = 6.0
_PLACES = 12


@dataclass(frozen=True, eq=False)
class _Stars:
    """The directions of the stars that were matched, and of those in the picture that are as bright."""

    seen: Array
    predicted: Array


@dataclass(frozen=True, eq=False)
class _Outlines:
    """The stack, made small, without its stars and wires."""

    light: np.ndarray
    shrink: float
    darkest: float
    span: float
    noise: float

    def is_skyline(self, below: Array, above: Array) -> np.ndarray:
        """Whether such a step of light is too great for thin cloud."""
        least = np.maximum(_SILHOUETTE * (above - self.darkest), _LEAST_CONTRAST * above)
        return (above - below > least + 2 * self.noise) | (below - above > _LIT_WALL * self.span + 2 * self.noise)


def _altitudes_deg(directions: Array) -> Array:
    return to_azimuth_altitude(directions, np.eye(3))[1]


def _stars_in_view(calibration: Calibration) -> _Stars:
    if not calibration.stars or calibration.rests_on == "marks":
        return _Stars(np.empty((0, 3)), np.empty((0, 3)))
    catalogue, sky = stars(FAINTEST_MAGNITUDE), sky_at(calibration.site, calibration.time_utc)
    dimmed = catalogue.magnitude + _EXTINCTION_MAG / np.maximum(sky[:, 2], 0.01)
    is_seen = np.isin(catalogue.hip, [star.hip for star in calibration.stars])
    bright = sky[dimmed <= np.median(dimmed[is_seen])]
    return _Stars(sky[is_seen], bright[np.isfinite(calibration.plate.pixels(bright)[:, 0])])


def _outlines(stack: Stack) -> _Outlines:
    shrink = max(max(stack.pixels.shape) / _WORKING_SIDE_PX, 1)
    small = cv2.resize(stack.pixels, None, fx=1 / shrink, fy=1 / shrink, interpolation=cv2.INTER_AREA)
    light = cv2.medianBlur(small.astype(np.float32), 5)
    noise = float(np.median(np.abs(small - light)))
    darkest, brightest = np.percentile(light, [0.2, 99])
    return _Outlines(light, shrink, float(darkest), float(brightest - darkest), noise)


def _under_horizon(directions: Array, errors_deg: Array, height_msl_m: float) -> float:
    horizon_deg = -_DIP_DEG_ROOT_M * np.sqrt(max(height_msl_m, 0))
    return ramp(float(np.mean(_altitudes_deg(directions) + 2 * errors_deg < horizon_deg)), 0.2, 0.6)


def _off_great_circle(directions: Array, errors_deg: Array) -> float:
    """The median is used, so that a few points thrown about by a flare do not count."""
    if len(directions) < 5:
        return 0.0
    misses_deg = np.degrees(np.abs(directions @ np.linalg.svd(directions, full_matrices=False)[2][-1]))
    allowed_deg = np.hypot(errors_deg, _BEND * angle_deg(directions[0], directions).max())
    return ramp(float(np.median(misses_deg / allowed_deg)), 2, 5)


def _has_edge(outlines: _Outlines, pixel: Array, upward: Array, radius_px: float, reach_px: float) -> bool:
    """Whether a sharp edge lies at a place of the track or above it. The track's own light is no edge."""
    own = round(2 * radius_px / outlines.shrink) + 3
    steps = np.arange(-own - _SLOPE_PX, max(reach_px / outlines.shrink, own) + _SLOPE_PX + 1)
    light = sample(outlines.light, ((pixel + 0.5) / outlines.shrink - 0.5 + steps[:, None] * upward)[None])[0]
    rows = np.arange(2 * own + _SLOPE_PX + _EDGE_PX, len(light) - _SLOPE_PX)
    narrow = np.abs(light[rows + _EDGE_PX] - light[rows - _EDGE_PX])
    wide = np.abs(light[rows + _SLOPE_PX] - light[rows - _SLOPE_PX])
    is_step = outlines.is_skyline(light[rows - _SLOPE_PX], light[rows + _SLOPE_PX])
    # A tree's outline is softer than a wall's, but nothing in the sky is as dark.
    is_black = light[rows - _SLOPE_PX] - outlines.darkest < 0.3 * (light[rows + _SLOPE_PX] - outlines.darkest)
    is_under = np.any(is_step & (narrow > np.where(is_black, 0.35, 0.6) * wide))
    below, above = light[[0, _SLOPE_PX]], light[[2 * own + _SLOPE_PX, 2 * own + 2 * _SLOPE_PX]]
    # Glare and cloud slope, so the slope to each side is taken off the step.
    slope = (np.diff(below)[0] + np.diff(above)[0]) / (2 * _SLOPE_PX)
    is_along = outlines.is_skyline(below[1] + np.array([0, 2 * own * slope]), above[:1]).all()
    return bool(is_under or is_along)


def _edged(candidate: Candidate, calibration: Calibration, outlines: _Outlines) -> float:
    """The part of the track that has a sharp edge at it or above it."""
    rows = np.unique(np.linspace(0, len(candidate.track) - 1, _PLACES).round().astype(int))
    points = [candidate.track[row] for row in rows]
    pixels = np.array([(point.x_px, point.y_px) for point in points])
    upwards = unit(calibration.plate.slopes(pixels)[..., 2] + 1e-15)
    reach_px = _LOW_DEG * 60 / calibration.plate.arcmin_per_px
    edges = [
        _has_edge(outlines, pixel, upward, point.radius_px, reach_px)
        for pixel, upward, point in zip(pixels, upwards, points, strict=True)
    ]
    return float(np.mean(edges))


def _count_beneath(directions: Array, track: Array) -> int:
    """How many of the directions are near the track, and no higher than the nearest part of it."""
    apart_deg = angle_deg(directions[:, None], track)
    is_lower = directions[:, 2] <= track[apart_deg.argmin(axis=1), 2]
    return int(np.count_nonzero(is_lower & (apart_deg.min(axis=1) < _NEAR_DEG)))


def _starless(track: Array, in_view: _Stars) -> float:
    """It is 0 where stars show the track to be in the sky, 1 where they are missing, and between if none is due."""
    seen, due = _count_beneath(in_view.seen, track), _count_beneath(in_view.predicted, track)
    return (0.65 + 0.35 * ramp(due, 0, 3)) * ramp(seen, 2, 0)


def _among_stars(track: Track, directions: Array, calibration: Calibration) -> float:
    """A trail is a row of stars, such as Orion's sword, if nearly all of it is within a star's width of one."""
    if track[0].frame != track[-1].frame or calibration.rests_on == "marks":
        return 0.0
    sky = sky_at(calibration.site, calibration.time_utc)[stars(FAINTEST_MAGNITUDE).magnitude < _SEEN_MAGNITUDE]
    widths_deg = np.array([2 + 1.5 * point.radius_px for point in track]) * calibration.plate.arcmin_per_px / 60
    is_on_star = (directions @ sky.T).max(axis=1) > np.cos(np.radians(widths_deg))
    return ramp(float(is_on_star.mean()), 0.5, 0.8)


def _reweighed(candidate: Candidate, calibration: Calibration, outlines: _Outlines, in_view: _Stars) -> Candidate:
    plate, track = calibration.plate, candidate.track
    pixels = np.array([(point.x_px, point.y_px) for point in track])
    directions = plate.directions(pixels)
    errors_px = np.array([np.hypot(1 + 0.25 * point.radius_px, point.rough_px) for point in track])
    errors_deg = np.hypot(plate.errors_arcmin(pixels), errors_px * plate.arcmin_per_px) / 60
    is_low = ramp(float(np.median(_altitudes_deg(directions))), _HIGH_DEG, _LOW_DEG)
    on_skyline = is_low * ramp(_edged(candidate, calibration, outlines), 0.5, 0.8) * _starless(directions, in_view)
    is_trail = track[0].frame == track[-1].frame
    # By day, clouds have edges as sharp as a roof's, and there are no stars to tell the sky from the ground.
    most = _MOST_SKYLINE if is_trail else _MOST_SKYLINE_MOVING * (calibration.rests_on == "stars")
    gravities = {
        "it lies under the horizon": _under_horizon(directions, errors_deg, calibration.site.height_msl_m),
        "it lies on or under the skyline, where no stars are seen": most * on_skyline,
        "it is a row of stars": _among_stars(track, directions, calibration),
        "it does not follow a great circle, as a meteor does": _off_great_circle(directions, errors_deg),
    }
    doubts = [doubt for doubt in sorted(gravities, key=lambda d: -gravities[d]) if gravities[doubt] > _WORTH_TELLING]
    gravity = 1 - float(np.prod([1 - gravities[doubt] for doubt in doubts]))
    weight = candidate.weight - gravity * (max(candidate.weight, 0) - _DAMNED_WEIGHT)
    # What has already set a candidate aside stays its first reason.
    ordered = (*doubts, *candidate.doubts) if candidate.weight > 0 else (*candidate.doubts, *doubts)
    return candidate.but(weight=weight, doubts=tuple(dict.fromkeys(ordered)))


def reweigh(detection: Detection, calibration: Calibration, stack: Stack) -> Detection:
    """The same candidates, with the plate's doubts of them, the weightiest first. No weight is raised.

    Stars are missing under cloud too, so their absence counts only low in the sky and at a sharp edge.
    """
    outlines, in_view = _outlines(stack), _stars_in_view(calibration)
    candidates = (_reweighed(candidate, calibration, outlines, in_view) for candidate in detection.candidates)
    return detection.but(candidates=tuple(sorted(candidates, key=lambda candidate: -candidate.weight)))
