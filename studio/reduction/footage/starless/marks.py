"""Each thing that the user pointed at, as a pixel, the direction that it should have, and the errors of both."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np

from studio.astro.earth import MEAN_RADIUS_KM, SPIN_RAD_S, from_azimuth_altitude, horizon_axes, to_ecef_km
from studio.astro.time import iso_utc
from studio.astro.vectors import Array, cross, norm, unit
from studio.errors import InputError
from studio.reduction.camera_motion import Motion
from studio.reduction.footage.starless.bodies import LOWEST_DEG, body_direction
from studio.reduction.references import (
    USUAL_PLACE_ERROR_M,
    BodySpot,
    HorizonPoint,
    KnownDirection,
    Landmark,
    Reference,
    Upright,
    labels,
)
from studio.reduction.sightings import MOST_PLACE_ERROR_M, Site
from studio.reduction.site_height import terrain_height

PLACE, HEIGHT, CLOCK, DIP, SHARED = slice(0, 2), 2, 3, 4, 5
"""The errors that marks share: the camera's place east and north, its height and clock, and the horizon's dip."""
CLOCK_ERROR_S = 30.0
_CLICK_SHARE = 1 / 800
"""A click errs by this part of a frame's longer side, and by at least a pixel."""
_BODY_ERRORS_DEG = {"Sun": 0.3, "Moon": 0.15}
"""Glare hides the Sun's centre, and its phase hides the Moon's."""
_POINT_ERROR_DEG, _HORIZON_ERROR_DEG, _LEAN_DEG = 0.03, 0.15, 0.5
_BENDING, _BENDING_ERROR = 0.13, 0.1
"""The curvature of a level ray, as a part of the Earth's."""
HEIGHT_ERROR_M = 20.0
"""A height comes from a phone, a contour or a town's name, and often leaves out the floor or the geoid."""
_SLOPE = 0.1
"""The camera's height also errs by this times the error of its place."""
_NEAREST_M, FARTHEST_M = 2.0, 500_000.0
_SHORTEST_CLICKS = 5
_VEHICLE_M_S, _VEHICLE_ERROR_M = 20.0, 100.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Mark:
    label: str
    kind: str
    pixel: Array
    click_px: float
    toward: Array = field(default_factory=lambda: np.array([0.0, 1.0, 0.0]))
    has_azimuth: bool = True
    has_altitude: bool = True
    error_rad: float = 0.0
    """The error of the known direction. For an upright it is the lean."""
    response: Array = field(default_factory=lambda: np.zeros((SHARED, 3)))
    """What is added to `toward` by one standard deviation of each shared error."""
    other_end_px: Array | None = None
    """An upright's azimuth is that of this pixel."""

    @property
    def measures(self) -> int:
        return self.has_azimuth + self.has_altitude

    @property
    def has_height(self) -> bool:
        return self.kind == "landmark" and self.has_altitude


@dataclass(frozen=True, eq=False)
class Viewpoint:
    """Where and when the frames were taken."""

    site: Site
    start_utc: datetime
    time_s: Array
    """The time at the middle of each frame's exposure."""
    size: tuple[int, int]
    motion: Motion | None = None
    given_place_error_m: float | None = None

    @property
    def frame_size(self) -> tuple[int, int]:
        return self.motion.frame_size if self.motion else self.size

    @property
    def click_px(self) -> float:
        return max(max(self.frame_size) * _CLICK_SHARE, 1.0)

    @property
    def is_travelling(self) -> bool:
        return bool(self.motion and self.motion.is_travelling)

    @property
    def place_error_m(self) -> float:
        given = USUAL_PLACE_ERROR_M if self.given_place_error_m is None else self.given_place_error_m
        driven_m = np.hypot(_VEHICLE_ERROR_M, _VEHICLE_M_S * np.ptp(self.time_s) / 2) if self.is_travelling else 0
        return min(float(np.hypot(given, driven_m)), MOST_PLACE_ERROR_M)

    @cached_property
    def height_error_m(self) -> float:
        """A height that is the terrain's, as the window and the commands offer it, has the terrain's error."""
        offered = terrain_height(self.site.lat_deg, self.site.lon_deg)
        offered_m = offered.error_m if offered.height_msl_m == self.site.height_msl_m else 0
        return float(np.hypot(max(HEIGHT_ERROR_M, offered_m), _SLOPE * self.place_error_m))


def _sky_response(toward: Array, site: Site) -> Array:
    pole = horizon_axes(site.lat_deg, site.lon_deg)[:, 2]
    return np.eye(SHARED)[CLOCK, :, None] * cross(toward, pole) * SPIN_RAD_S * CLOCK_ERROR_S


def star_mark(name: str, pixel: Array, toward: Array, view: Viewpoint) -> Mark:
    """A named star, whose pixel is the steady picture's."""
    return Mark(
        label=name,
        kind="star",
        pixel=pixel,
        click_px=view.click_px,
        toward=toward,
        error_rad=np.radians(_POINT_ERROR_DEG),
        response=_sky_response(toward, view.site),
    )


def _body(mark: Mark, spot: BodySpot, view: Viewpoint) -> Mark:
    time_utc = view.start_utc + timedelta(seconds=float(view.time_s[spot.frame]))
    toward = body_direction(spot.name, view.site, time_utc)
    if (altitude_deg := np.degrees(np.arcsin(toward[2]))) < LOWEST_DEG:
        cause = f"At {iso_utc(time_utc)[:19]} UTC, {mark.label} was {-altitude_deg:.0f}° under the horizon"
        raise InputError(cause, "Check the place, and that the time is in UTC")
    error_rad = np.radians(_BODY_ERRORS_DEG.get(spot.name, _POINT_ERROR_DEG))
    return replace(mark, toward=toward, error_rad=error_rad, response=_sky_response(toward, view.site))


def offset_m(landmark: Landmark, site: Site) -> Array:
    """How far a landmark is east, north and up from a site. One without a height is put at the site's."""
    height_m = site.height_msl_m if landmark.height_msl_m is None else landmark.height_msl_m
    away_km = to_ecef_km(landmark.lat_deg, landmark.lon_deg, height_m / 1000) - site.position_ecef_km
    return 1000 * horizon_axes(site.lat_deg, site.lon_deg) @ away_km


def _landmark(mark: Mark, landmark: Landmark, view: Viewpoint, driven_m: float) -> Mark:
    """The straight line between the two places has the Earth's curvature in it, and refraction lifts it a little."""
    away_m = offset_m(landmark, view.site)
    if (distance_m := float(norm(away_m))) > FARTHEST_M:
        cause = f"The coordinates of {mark.label} are {distance_m / 1000:.0f} km from the camera"
        raise InputError(cause, "Give the latitude first, with south and west negative")
    if distance_m < _NEAREST_M:
        raise InputError(f"The coordinates of {mark.label} are the camera’s own", "Give the landmark’s, in full")
    half_arc = distance_m / (2000 * MEAN_RADIUS_KM)
    return replace(
        mark,
        toward=unit(away_m / distance_m + [0, 0, _BENDING * half_arc]),
        has_altitude=landmark.height_msl_m is not None,
        error_rad=float(np.hypot(np.hypot(landmark.error_m, driven_m) / distance_m, _BENDING_ERROR * half_arc)),
        response=-np.eye(SHARED, 3) * [view.place_error_m, view.place_error_m, view.height_error_m] / distance_m,
    )


def _horizon(mark: Mark, site: Site) -> Mark:
    """A sea's horizon has the full dip, and that of a plain around the camera has none, so half is taken."""
    half_dip = np.sqrt(2 * max(site.height_msl_m, 0) * (1 - _BENDING) / (1000 * MEAN_RADIUS_KM)) / 2
    error_rad, response = np.radians(_HORIZON_ERROR_DEG), np.zeros((SHARED, 3))
    response[DIP, 2] = np.hypot(half_dip, error_rad)
    toward = unit(np.array([0, 1, -half_dip]))
    return replace(mark, toward=toward, has_azimuth=False, error_rad=error_rad, response=response)


def upright_mark(label: str, ends_px: Array, click_px: float) -> Mark:
    return Mark(
        label=label,
        kind="upright",
        pixel=ends_px[1],
        other_end_px=ends_px[0],
        click_px=click_px,
        has_altitude=False,
        error_rad=np.radians(_LEAN_DEG),
    )


def _steady_px(reference: Reference, label: str, view: Viewpoint) -> Array:
    """The reference's pixel, or the two of an upright."""
    if reference.frame >= len(view.time_s):
        cause = f"There is no frame {reference.frame}, in which {label} is marked"
        raise InputError(cause, f"Count frames from 0 to {len(view.time_s) - 1}")
    pixels = np.array(reference.pixels)
    for x, y in pixels:
        if not (-0.5 <= x <= view.frame_size[0] and -0.5 <= y <= view.frame_size[1]):
            cause = "The mark of {} at {:g},{:g} is outside the picture, which is {}×{}"
            raise InputError(cause.format(label, x, y, *view.frame_size), "Count pixels from its top left corner")
    return view.motion.steady_px(pixels, reference.frame) if view.motion else pixels


def _mark(reference: Reference, label: str, view: Viewpoint, usual_frame: int) -> Mark:
    pixels = _steady_px(reference, label, view)
    click_px = float(np.hypot(view.click_px, view.motion.error_px[reference.frame] if view.motion else 0))
    mark = Mark(label=label, kind=reference.kind, pixel=pixels[0], click_px=click_px)
    match reference:
        case BodySpot():
            return _body(mark, reference, view)
        case Landmark():
            apart_s = abs(view.time_s[reference.frame] - view.time_s[usual_frame])
            return _landmark(mark, reference, view, _VEHICLE_M_S * apart_s * view.is_travelling)
        case KnownDirection(azimuth_deg=azimuth, altitude_deg=altitude):
            toward, error_rad = from_azimuth_altitude(azimuth, altitude or 0.0, np.eye(3)), reference.error_deg
            return replace(mark, toward=toward, has_altitude=altitude is not None, error_rad=np.radians(error_rad))
        case HorizonPoint():
            return _horizon(mark, view.site)
        case Upright():
            if norm(pixels[1] - pixels[0]) < _SHORTEST_CLICKS * view.click_px:
                raise InputError(f"The ends of {label} are too close together", "Mark its foot and its top")
            return upright_mark(label, pixels, click_px)


def marks_of(references: Sequence[Reference], view: Viewpoint) -> list[Mark]:
    frames = sorted(min(each.frame, len(view.time_s) - 1) for each in references if isinstance(each, Landmark))
    usual_frame = frames[len(frames) // 2] if frames else 0
    return [_mark(each, label, view, usual_frame) for each, label in zip(references, labels(references), strict=True)]
