"""The whole reduction: an event in, a solution out."""

from datetime import timedelta

import numpy as np

from studio.astro.earth import ellipsoid_height_km
from studio.astro.vectors import angle_deg, dot
from studio.errors import GeometryError
from studio.reduction.joint_fit import fit_flight
from studio.reduction.paper_fit import fit_straight_path
from studio.reduction.planes import Line, convergence_deg, fit_plane, intersect
from studio.reduction.progress import Track, match_clocks, track_along
from studio.reduction.published_path import solution_from
from studio.reduction.reconcile import Rejection, reconcile, suspect_of_two
from studio.reduction.residuals import misses_of
from studio.reduction.sightings import Event, Rays
from studio.reduction.solution import Solution, StationFit, Version
from studio.reduction.trajectory import CLONE_STEP, Estimate, PathFit, Trajectory

FEWEST_POINTS, MOST_POINTS, MOST_STATIONS = 3, 200_000, 200
_SHORTEST_TRACK_DEG = 0.02
_UT1_SIGMA_S, _WORST_SHARED_CLOCK_S = 0.4, 5.0
# Far wider than any meteor: outside these the sightings are of different things, or a position is wrong.
_HEIGHTS_KM = (0.0, 400.0)
_SPEEDS_KM_S = (0.5, 300.0)
_SAME_METEOR = "Check that the files show the same meteor, and each station's latitude and longitude (east is positive)"


def solve(event: Event) -> Solution:
    if event.published:
        return solution_from(event, event.published)
    if not event.sightings:
        raise GeometryError("The event has no sightings", "Give the files of at least two stations")
    if len(event.sightings) > MOST_STATIONS or sum(len(s.time_s) for s in event.sightings) > MOST_POINTS:
        cause = f"The event has over {MOST_STATIONS} stations or {MOST_POINTS:,} points"
        raise GeometryError(cause, "If these are of many meteors, pick one with --time, or run `batch`")
    epoch_utc = min(sighting.start_utc for sighting in event.sightings)
    everyone = [Rays(sighting, event.choice(sighting.id), epoch_utc) for sighting in event.sightings]
    usable, too_short = _usable(event, everyone)
    planes, rejections = reconcile([fit_plane(rays) for rays in usable], epoch_utc)
    if slip := suspect_of_two(planes, epoch_utc):
        raise GeometryError(f"{slip.station} cannot be reconciled. {slip.cause}", slip.remedy, station=slip.station)
    convergence = convergence_deg(planes)
    line = intersect(planes)
    tracks = [track_along(line, plane) for plane in planes]
    _require_in_the_sky(line, tracks)
    fit = (fit_straight_path if event.method == "paper" else fit_flight)(
        line, tracks, match_clocks(tracks), event.fixes
    )
    _require_a_meteor(fit.best.trajectory)

    def version(estimate: Estimate, late_s: float = 0.0) -> Version:
        offsets = zip(planes, estimate.clock_offsets_s.tolist(), strict=True)
        clocks = {plane.rays.id: offset for plane, offset in offsets if plane.rays.is_timed}
        return Version(epoch_utc + timedelta(seconds=estimate.begin_s + late_s), estimate.trajectory, clocks)

    best, clones = version(fit.best), [version(clone) for clone in fit.clones]
    # Only differences between clocks are measured, so their spread stands for the error that they share.
    apart_s = [min(abs(offset), _WORST_SHARED_CLOCK_S) for offset in best.clock_offsets_s.values()]
    shared_s = float(np.sqrt(_UT1_SIGMA_S**2 + np.mean(np.square(apart_s)) / len(apart_s)))
    clones.append(version(fit.best, shared_s * (1 if event.method == "paper" else CLONE_STEP)))
    fits = {plane.rays.id: _station_fit(plane.rays, fit, index) for index, plane in enumerate(planes)}
    tilts = sorted(plane.tilt_error_rad for plane in planes)
    return Solution(
        time_utc=best.time_utc,
        trajectory=best.trajectory,
        clock_offsets_s=best.clock_offsets_s,
        event=event,
        convergence_deg=convergence,
        convergence_deg_sigma=float(np.degrees(np.hypot(tilts[-1], tilts[-2]))),
        stations=tuple(fits.get(rays.id) or StationFit(rays) for rays in everyone),
        rejections=(*too_short, *rejections),
        clones=tuple(clones),
    )


def _station_fit(rays: Rays, fit: PathFit, index: int) -> StationFit:
    path, offset_s = fit.best.trajectory, float(fit.best.clock_offsets_s[index])
    misses = misses_of(rays, path)
    time_s = (
        rays.clock_s + offset_s - fit.best.begin_s
        if rays.is_timed
        else np.interp(misses.distance_km, path.distance_km, path.time_s)
    )
    return StationFit(
        rays, offset_s if rays.is_timed else None, time_s, fit.inliers[index], misses, fit.left_out[index]
    )


def why_unusable(rays: Rays) -> str | None:
    fewest = 2 if rays.sighting.ends_only else FEWEST_POINTS
    if len(np.unique(rays.clock_s) if rays.is_timed else rays.clock_s) < fewest:
        return f"It has fewer than {fewest} distinct points"
    if angle_deg(rays.directions, rays.directions[0]).max() < _SHORTEST_TRACK_DEG:
        return "Its track does not move"
    return None


def _usable(event: Event, everyone: list[Rays]) -> tuple[list[Rays], list[Rejection]]:
    used, rejections, remedy = [], [], "Measure more of its track, or leave it out"
    for rays in (rays for rays in everyone if event.choice(rays.id).used):
        if cause := why_unusable(rays):
            rejections.append(Rejection(rays.id, cause, remedy))
        else:
            used.append(rays)
    if len(used) < 2:
        have = f"Only one station ({used[0].id})" if used else "No station"
        causes = [f"{rejection.station} is left out. {rejection.cause}." for rejection in rejections]
        raise GeometryError(
            " ".join([*causes, f"{have} can be used, and a path needs two"]),
            "Add a sighting of the same meteor from another site",
        )
    if not any(rays.is_timed for rays in used):
        raise GeometryError(
            "No station has times for its points, so there is no speed", "Add a video, or another timed sighting"
        )
    return used, rejections


def _require_in_the_sky(line: Line, tracks: list[Track]) -> None:
    for track in tracks:
        rays = track.plane.rays
        ranges_km = dot(line.at(line.distances_km(rays)) - rays.origin_ecef_km, rays.directions)
        if np.median(ranges_km) <= 0:
            raise GeometryError(f"The planes meet behind the camera of {rays.id}", _SAME_METEOR, station=rays.id)
    seen_km = np.concatenate([track.distance_km for track in tracks])
    height_km = float(np.median(ellipsoid_height_km(line.at(seen_km))))
    if not _HEIGHTS_KM[0] < height_km < _HEIGHTS_KM[1] or np.ptp(seen_km) < 0.01:
        raise GeometryError(f"The planes meet at a height of {height_km:.0f} km, where no meteor shines", _SAME_METEOR)


def _require_a_meteor(trajectory: Trajectory) -> None:
    speed = trajectory.entry_speed_km_s
    if not (_SPEEDS_KM_S[0] < speed < _SPEEDS_KM_S[1] and trajectory.duration_s > 0 and trajectory.length_km > 0):
        raise GeometryError(f"The sightings give a speed of {speed:.1f} km/s, which no meteor has", _SAME_METEOR)
