"""The method of planes (Ceplecha 1987), for any number of stations.

A straight path and a station lie in one plane, so each station's sight-lines define a plane, and the path is the line
that comes nearest to lying in them all. This uses no times, so wrong clocks do not affect it. It fails where the planes
are nearly parallel, which the convergence angle measures. Both methods start from this line.
"""

from dataclasses import dataclass

import numpy as np

from studio.astro.vectors import Array, angle_deg, dot, norm, perpendiculars, unit
from studio.errors import GeometryError
from studio.reduction import pointing, robust
from studio.reduction.sightings import Fix, Rays

MIN_BASELINE_KM = 1.0
MIN_CONVERGENCE_DEG = 1.0
MIN_SCATTER_RAD = np.radians(1 / 3600)
PLATE_ERROR_RAD = np.radians(1 / 60)
"""The bias expected of any camera, however small its scatter."""
ENDS_ERROR_RAD = 2 * PLATE_ERROR_RAD
"""Presumed where only a track's two ends are given, which show no scatter."""


@dataclass(frozen=True)
class Plane:
    """The plane through a station that best holds its sight-lines."""

    rays: Rays
    normal: Array
    scatter_rad: float
    inliers: np.ndarray
    tilt_error_rad: float
    """How well the track's length and scatter fix the plane's turn about the mean sight-line."""
    stated_rad: float = 0.0
    """How far the stated errors of its plate and its place may move any sight-line across the plane."""
    stated_tilt_rad: float = 0.0
    """How far they may turn it."""

    @property
    def whole_tilt_error_rad(self) -> float:
        return float(np.hypot(self.tilt_error_rad, self.stated_tilt_rad))


@dataclass(frozen=True)
class Line:
    point_ecef_km: Array
    direction: Array
    """The unit vector along the motion."""

    def at(self, distance_km: Array | float) -> Array:
        return self.point_ecef_km + np.asarray(distance_km)[..., None] * self.direction

    def shifts_rad(self, rays: Rays) -> Array:
        """Points × errors × 3: how a camera's stated errors move its sight-lines, at its distance from this line."""
        return pointing.shifts_rad(rays, norm(self.at(self.distances_km(rays)) - rays.origin_ecef_km))

    def distances_km(self, rays: Rays) -> Array:
        """How far along the line each sight-line passes closest to it."""
        offset = self.point_ecef_km - rays.origin_ecef_km
        cosine = rays.directions @ self.direction
        return (cosine * (rays.directions @ offset) - offset @ self.direction) / np.maximum(1 - cosine**2, 1e-12)


def fit_plane(rays: Rays) -> Plane:
    directions = rays.directions
    normal = _least_median_normal(directions)
    for _ in range(6):
        misses = directions @ normal
        scatter = max(robust.scatter(misses), ENDS_ERROR_RAD if rays.sighting.ends_only else MIN_SCATTER_RAD)
        weights = robust.weights(misses / scatter)
        spreads, axes = np.linalg.eigh((directions * weights[:, None]).T @ directions)
        normal = axes[:, 0]
    inliers = np.abs(directions @ normal) < robust.STRAY_SIGMAS * scatter
    across, along, spread = (
        pointing.shifts_rad(rays) @ normal,
        weights * (directions @ axes[:, 1]),
        max(spreads[1], 1e-18),
    )
    stated = float(norm(across).max()), float(norm(along @ across)) / spread
    return Plane(rays, normal, scatter, inliers, scatter / np.sqrt(spread), *stated)


def _least_median_normal(directions: Array) -> Array:
    """The best of the planes through pairs of points half a track apart, as a start that strays cannot tip."""
    half = len(directions) // 2
    first = np.unique(np.linspace(0, len(directions) - half - 1, 30).astype(int))
    normals = np.cross(directions[first], directions[first + half])
    normals = unit(normals[norm(normals) > 1e-9])
    if not len(normals):
        return perpendiculars(directions[0])[0]
    return normals[np.argmin(np.median(np.abs(directions @ normals.T), axis=0))]


def convergence_deg(planes: list[Plane]) -> float:
    """The widest angle between the planes of two stations at different sites."""
    names = ", ".join(plane.rays.id for plane in planes)
    normals, origins = np.array([p.normal for p in planes]), np.array([p.rays.origin_ecef_km for p in planes])
    angles = angle_deg(normals[:, None], normals)[norm(origins[:, None] - origins) >= MIN_BASELINE_KM]
    if not len(angles):
        raise GeometryError(
            f"The stations ({names}) stand at one site, within {MIN_BASELINE_KM:g} km, so they give no distance",
            "Add a sighting from another site, or correct the stations' positions",
        )
    widest = float(np.minimum(angles, 180 - angles).max())
    if widest < MIN_CONVERGENCE_DEG:
        raise GeometryError(
            f"The planes of the stations ({names}) are parallel: they meet at {widest:.2f}°, "
            f"and at least {MIN_CONVERGENCE_DEG:g}° is needed",
            "Add a sighting from a station to one side of the path",
        )
    return widest


def intersect(planes: list[Plane]) -> Line:
    """The line nearest to lying in every plane. For two planes it is their intersection.

    Least squares weights each pair by the square of the sine of its angle, as Ceplecha does.
    """
    normals = np.array([plane.normal for plane in planes])
    origins = np.array([plane.rays.origin_ecef_km for plane in planes])
    tilt_errors = np.array([plane.tilt_error_rad for plane in planes])
    # No plane is trusted beyond the typical one: a camera's own scatter does not show its calibration errors.
    stated = np.array([np.hypot(plane.stated_tilt_rad, plane.stated_rad) for plane in planes])
    weighted = normals / np.hypot(np.hypot(tilt_errors, np.median(tilt_errors)), stated)[:, None]
    _, axes = np.linalg.eigh(weighted.T @ weighted)
    direction, across = axes[:, 0], axes[:, 1:].T
    centre = origins.mean(axis=0)
    # Each plane is held where its station looked, since a tilted plane strays from the path elsewhere.
    anchors = origins
    for _ in range(2):
        point = centre + np.linalg.lstsq(weighted @ across.T, dot(weighted, anchors - centre), rcond=None)[0] @ across
        line = Line(point, direction)
        seen_km = np.array([np.median(line.distances_km(plane.rays)) for plane in planes])
        anchors = origins - seen_km[:, None] * direction
    forward = sum(_advance(line, plane) for plane in planes if plane.rays.is_timed) >= 0
    return Line(line.at(float(np.median(seen_km))), direction if forward else -direction)


def drawn_to_fixes(line: Line, planes: list[Plane], fixes: tuple[Fix, ...]) -> Line:
    """Shift a line sideways toward satellite fixes, as far as its planes' own errors allow."""
    across = perpendiculars(line.direction)
    errors_km = [
        np.hypot(np.hypot(p.scatter_rad, PLATE_ERROR_RAD), p.stated_rad)
        * norm(line.point_ecef_km - p.rays.origin_ecef_km)
        for p in planes
    ]
    held = np.array([plane.normal / error for plane, error in zip(planes, errors_km, strict=True)])
    pulls = [fix.across_sigmas(line.direction) for fix in fixes]
    offsets = [pull @ (fix.position_ecef_km - line.point_ecef_km) for pull, fix in zip(pulls, fixes, strict=True)]
    shift = np.linalg.lstsq(np.vstack([held, *pulls]) @ across.T, np.r_[np.zeros(len(held)), *offsets], rcond=None)[0]
    return Line(line.point_ecef_km + shift @ across, line.direction)


def _advance(line: Line, plane: Plane) -> float:
    distances = line.distances_km(plane.rays)
    half = len(distances) // 2
    return len(distances) * float(np.sign(np.median(distances[half:]) - np.median(distances[:half])))


def miss_of_the_others_rad(plane: Plane, others: list[Plane]) -> float | None:
    """How far a station's sight-lines pass from the line that the others fix, or None if they fix none."""
    try:
        convergence_deg(others)
    except GeometryError:
        return None
    line, rays = intersect(others), plane.rays
    seen = line.at(line.distances_km(rays)) - rays.origin_ecef_km
    return float(np.radians(np.median(angle_deg(seen, rays.directions))))


def are_apart(cameras: list[Rays]) -> bool:
    """Whether they stand at more than one site."""
    return any(norm(rays.origin_ecef_km - cameras[0].origin_ecef_km) >= MIN_BASELINE_KM for rays in cameras)
