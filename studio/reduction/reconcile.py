"""Finding the stations that tell of one meteor, and what is likely wrong with the others.

Any two planes meet somewhere, so meeting proves nothing. Stations agree only if each looked at the common line, at a
height where meteors shine, and saw it move the same way. The largest group that agrees is kept. For each station that
is left out, the usual slips in typing a position are tried, so that the message can name the likely one.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import combinations

import numpy as np

from studio.astro.earth import ellipsoid_height_km, from_azimuth_altitude, horizon_axes, horizon_axes_at
from studio.astro.vectors import angle_deg, dot, unit
from studio.errors import GeometryError
from studio.reduction.planes import Line, Plane, convergence_deg, fit_plane, intersect
from studio.reduction.sightings import Rays, Sighting, Site, StationChoice

_WORST_MISS_DEG = (0.6, 3.0)
"""For a sharp camera, and for the roughest."""
_STATED_SIGMAS = 4.0
"""A camera may miss by so many of the errors that its file states, besides."""
_HEIGHTS_KM = (10.0, 180.0)
_MOST_SEEDS = 8
_SAME_METEOR_S = 300.0
ZONE_STEP_S = 900.0
_QUARTER_ZONES_H = (5.75, 8.75, 12.75, 13.75)


@dataclass(frozen=True)
class Rejection:
    station: str
    cause: str
    remedy: str


def zone_hours(offset_s: float) -> float | None:
    """The time zone that a clock offset would be, if it is within a minute of one."""
    hours = -round(offset_s / ZONE_STEP_S) / 4
    is_zone = (hours % 0.5 == 0 and 0 < abs(hours) <= 14) or abs(hours) in _QUARTER_ZONES_H
    return hours if is_zone and abs(offset_s + 3600 * hours) < 60 else None


def other_sites(site: Site) -> Iterator[tuple[Site, str, str]]:
    """The usual slips in typing a position: the site as it should be, the cause and the remedy."""
    yield (
        site.but(lon_deg=-site.lon_deg),
        "The sign of its longitude is flipped",
        f"Set its longitude to {-site.lon_deg:g}; east is positive",
    )
    yield (
        site.but(lat_deg=-site.lat_deg),
        "The sign of its latitude is flipped",
        f"Set its latitude to {-site.lat_deg:g}; north is positive",
    )
    if abs(site.lon_deg) <= 90:
        remedy = f"Set its latitude to {site.lon_deg:g} and its longitude to {site.lat_deg:g}"
        yield site.but(lat_deg=site.lon_deg, lon_deg=site.lat_deg), "Its latitude and longitude are swapped", remedy


def sky_gap_deg(sighting: Sighting, site: Site, clock_offset_s: float = 0.0) -> float | None:
    """The median angle between a file's RA and Dec and its azimuth and altitude, if it has both."""
    if sighting.sky_only or not sighting.ra_j2000_deg:
        return None
    horizon = from_azimuth_altitude(
        sighting.azimuth_deg, sighting.altitude_deg, horizon_axes(site.lat_deg, site.lon_deg)
    )
    return float(np.median(angle_deg(horizon, sighting.sky_directions_ecef(clock_offset_s))))


def supports(line: Line, plane: Plane) -> bool:
    """The station looked at the line, where a meteor can shine, and saw it move the right way."""
    rays, worst_deg = plane.rays, np.clip(4 * np.degrees(plane.scatter_rad), *_WORST_MISS_DEG)
    worst_deg += _STATED_SIGMAS * np.degrees(plane.stated_rad)
    distance = line.distances_km(rays)
    points = line.at(distance)
    miss_deg = np.percentile(angle_deg(points - rays.origin_ecef_km, rays.directions), 80)  # crossing it is not enough
    half = len(distance) // 2
    forward = not rays.is_timed or np.median(distance[half:]) > np.median(distance[:half])
    return bool(
        miss_deg < worst_deg and forward and _HEIGHTS_KM[0] < np.median(ellipsoid_height_km(points)) < _HEIGHTS_KM[1]
    )


def strangeness(line: Line, planes: list[Plane]) -> float:
    """Any two planes meet somewhere. For one meteor they also agree on its speed and its stretch of the line."""
    speeds, spans = [], []
    for plane in planes:
        distance, clock = line.distances_km(plane.rays)[plane.inliers], plane.rays.clock_s[plane.inliers]
        spans.append(np.percentile(distance, [2, 98]))
        speeds += [np.ptp(spans[-1]) / np.ptp(clock)] if np.ptp(clock) > 0 else []
    low, high = np.array(spans).T
    overlap = (high.min() - low.max()) / max(high.max() - low.min(), 1e-9)
    climb = max(float(dot(unit(line.direction), horizon_axes_at(line.point_ecef_km)[2])), 0)
    unlikely_speed = sum(max(np.log(max(speed, 1e-3) / 75), np.log(5 / max(speed, 1e-3)), 0) for speed in speeds)
    return float(3 * np.ptp(np.log(np.maximum(speeds or [1], 1e-3))) + 1 - overlap + 3 * climb + 3 * unlikely_speed)


def line_of(planes: list[Plane]) -> Line | None:
    """The line in which the planes meet, or None unless every station supports it."""
    try:
        convergence_deg(planes)
    except GeometryError:
        return None
    line = intersect(planes)
    return line if all(supports(line, plane) for plane in planes) else None


def _largest_agreement(planes: list[Plane]) -> list[Plane]:
    if len(planes) < 3 or line_of(planes):
        return planes
    groups = []
    for pair in combinations(sorted(planes, key=lambda plane: plane.whole_tilt_error_rad)[:_MOST_SEEDS], 2):
        if line := line_of(list(pair)):
            group = [plane for plane in planes if supports(line, plane)]
            if any(plane.rays.is_timed for plane in group):
                groups.append((-len(group), strangeness(line, group), group))
    return min(groups, key=lambda entry: entry[:2])[2] if groups else planes


def diagnose(rays: Rays, others: list[Plane], epoch_utc: datetime) -> Rejection | None:
    """A slip in a station's position that would make it agree with the others, or with its own RA and Dec."""
    gap_deg = sky_gap_deg(rays.sighting, rays.site)
    for site, cause, remedy in other_sites(rays.site):
        moved = [*others, fit_plane(Rays(rays.sighting, StationChoice(id=rays.id, site=site), epoch_utc))]
        line = line_of(moved)
        by_geometry = line is not None and (len(moved) > 2 or strangeness(line, moved) < 1.2)
        by_sky = gap_deg is not None and gap_deg > 0.2 > (sky_gap_deg(rays.sighting, site) or 0)
        if by_geometry or by_sky:
            return Rejection(rays.id, cause, remedy)
    return None


def reconcile(planes: list[Plane], epoch_utc: datetime) -> tuple[list[Plane], list[Rejection]]:
    """The largest group of stations that agree. With two, or no agreement at all, nobody can be blamed here."""
    starts = np.array([plane.rays.clock_s[0] + (plane.rays.pinned_offset_s or 0) for plane in planes])
    usual_s = starts[np.argmax((np.abs(starts - starts[:, None]) < _SAME_METEOR_S).sum(axis=1))]
    kept, rejections = _largest_agreement(planes), []
    for plane, start_s in zip(planes, starts, strict=True):
        if all(plane is not other for other in kept):
            late_s = abs(start_s - usual_s)
            when = f", {late_s / 60:.0f} minutes apart" if late_s > _SAME_METEOR_S else ""
            cause = f"It does not look at the others’ path, so it saw another meteor{when}, or is badly calibrated"
            fallback = Rejection(plane.rays.id, cause, "Remove its file, or check its position and calibration")
            rejections.append(diagnose(plane.rays, kept, epoch_utc) or fallback)
    return kept, rejections


def suspect_of_two(planes: list[Plane], epoch_utc: datetime) -> Rejection | None:
    """For two stations that do not make a meteor: the one slip, if there is just one, that would mend it."""
    if len(planes) != 2 or ((line := line_of(planes)) and strangeness(line, planes) < 3):
        return None
    found = [slip for a, b in (planes, planes[::-1]) if (slip := diagnose(a.rays, [b], epoch_utc))]
    # Flipping either of two stations can give mirror images of one meteor; then only RA and Dec can decide.
    sure = [
        slip
        for slip in found
        for plane in planes
        if plane.rays.id == slip.station and (sky_gap_deg(plane.rays.sighting, plane.rays.site) or 0) > 0.2
    ]
    return next(iter(sure or (found if len(found) == 1 else [])), None)
