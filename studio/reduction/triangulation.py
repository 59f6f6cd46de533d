"""From the sightings of an event to the path that fits them.

Each sighting becomes Earth-fixed sight-lines, with any local clock put into UTC. A plane is fitted to each station's
sight-lines, stations that do not tell of the same meteor are left out, and the planes meet in a first line. The clocks
are matched along that line, and the chosen method then fits the flight.

The answer comes with clones, which are the same solution moved by each independent error. Anything that is worked out
from the answer is worked out from them too, and their spread is its uncertainty.
"""

from datetime import datetime, timedelta

import numpy as np
from scipy.ndimage import median_filter

from studio.astro.earth import ellipsoid_height_km
from studio.astro.vectors import Array, angle_deg, dot
from studio.errors import GeometryError
from studio.reduction import pointing, robust
from studio.reduction.averaging import averaged
from studio.reduction.first_line import convergence_sigma_deg, first_line
from studio.reduction.fixes import WILD_SIGMAS, sigmas_from_line
from studio.reduction.joint_fit import fit_flight
from studio.reduction.local_clocks import in_utc
from studio.reduction.paper_fit import fit_straight_path
from studio.reduction.planes import Line, convergence_deg, fit_plane, intersect
from studio.reduction.progress import Track, match_clocks, track_along
from studio.reduction.reconcile import Rejection, reconcile, suspect_of_two
from studio.reduction.residuals import misses_of
from studio.reduction.sightings import Event, Rays
from studio.reduction.solved_path import SolvedPath, StationFit, Version
from studio.reduction.trajectory import CLONE_STEP, Estimate, PathFit, Trajectory

FEWEST_POINTS, MOST_POINTS, MOST_STATIONS = 3, 200_000, 200
_SHORTEST_TRACK_DEG = 0.02
_UT1_SIGMA_S, _WORST_SHARED_CLOCK_S = 0.4, 5.0
# Far wider than any meteor: outside these the sightings are of different things, or a position is wrong.
_HEIGHTS_KM = (0.0, 400.0)
_SPEEDS_KM_S = (0.5, 300.0)
_SAME_METEOR = "Check that the files show the same meteor, and each station's latitude and longitude (east is positive)"


def triangulate(event: Event, *, with_one_pin: bool = False) -> SolvedPath:
    """`with_one_pin` fits every clock but the first pinned one, to show what the sightings say of the other pins."""
    if not event.sightings:
        raise GeometryError("The event has no sightings", "Give the files of at least two stations")
    if len(event.sightings) > MOST_STATIONS or sum(len(s.time_s) for s in event.sightings) > MOST_POINTS:
        cause = f"The event has over {MOST_STATIONS} stations or {MOST_POINTS:,} points"
        raise GeometryError(cause, "If these are of many meteors, pick one with --time, or run `batch`")
    epoch_utc = min(sighting.start_utc for sighting in event.sightings)
    everyone = {sighting.id: Rays(sighting, event.choice(sighting.id), epoch_utc) for sighting in event.sightings}
    usable, too_short = _usable(event, list(everyone.values()))
    usable, zone_is_in_doubt = in_utc(event, usable, epoch_utc)
    everyone |= {rays.id: rays for rays in usable}
    planes, rejections = reconcile([fit_plane(rays) for rays in averaged(usable)], epoch_utc)
    if slip := suspect_of_two(planes, epoch_utc):
        raise GeometryError(f"{slip.station} cannot be reconciled. {slip.cause}", slip.remedy, station=slip.station)
    if with_one_pin:
        for plane in [plane for plane in planes if plane.rays.is_timed and plane.rays.pinned_offset_s is not None][1:]:
            plane.rays.pinned_offset_s = None
    convergence = convergence_deg(planes)
    line = intersect(planes) if event.method == "paper" else first_line(planes)
    tracks = [track_along(line, plane) for plane in planes]
    _require_in_the_sky(line, tracks)
    fixes = tuple(fix for fix in event.fixes if sigmas_from_line(fix, line, planes) < WILD_SIGMAS)
    fit = (fit_straight_path if event.method == "paper" else fit_flight)(line, tracks, match_clocks(tracks), fixes)
    _require_a_meteor(fit.best.trajectory)
    best, *clones = _versions(event, fit, [plane.rays for plane in planes], epoch_utc)
    fits = {p.rays.id: _station_fit(everyone[p.rays.id], p.rays, fit, index) for index, p in enumerate(planes)}
    return SolvedPath(
        time_utc=best.time_utc,
        trajectory=best.trajectory,
        clock_offsets_s=best.clock_offsets_s,
        event=event,
        convergence_deg=convergence,
        convergence_deg_sigma=convergence_sigma_deg(planes),
        stations=tuple(fits.get(rays.id) or StationFit(rays) for rays in everyone.values()),
        rejections=(*too_short, *rejections),
        clones=tuple(clones),
        wild_fixes=tuple(fix for fix in event.fixes if fix not in fixes),
        zone_is_in_doubt=zone_is_in_doubt,
    )


def _versions(event: Event, fit: PathFit, cameras: list[Rays], epoch_utc: datetime) -> list[Version]:
    """The answer, then its clones. The last is for the error in absolute time."""

    def version(estimate: Estimate, late_s: float = 0.0) -> Version:
        offsets = zip(cameras, estimate.clock_offsets_s.tolist(), strict=True)
        clocks = {rays.id: offset + rays.shift_s for rays, offset in offsets if rays.is_timed}
        return Version(epoch_utc + timedelta(seconds=estimate.begin_s + late_s), estimate.trajectory, clocks)

    # Only differences between clocks are measured, so their spread stands for the error that they share.
    if any(kept := [rays.is_timed and not rays.has_rough_plate for rays in cameras]):
        apart_s = np.minimum(np.abs(fit.best.clock_offsets_s[kept]), _WORST_SHARED_CLOCK_S)
        shared_s = float(np.sqrt(_UT1_SIGMA_S**2 + np.mean(apart_s**2) / len(apart_s)))
    else:
        shared_s = _household_clock_sigma_s(cameras, fit.best.clock_offsets_s)
    late = version(fit.best, shared_s * (1 if event.method == "paper" else CLONE_STEP))
    return [*map(version, (fit.best, *fit.clones)), late]


def _household_clock_sigma_s(cameras: list[Rays], offsets_s: Array) -> float:
    """Where no camera was calibrated by stars, the clock that is kept may be as wrong as the others, unless pinned."""
    timed = [(rays, offset_s) for rays, offset_s in zip(cameras, offsets_s, strict=True) if rays.is_timed]
    if any(rays.pinned_offset_s is not None for rays, _ in timed):
        return _UT1_SIGMA_S
    return float(np.hypot(_UT1_SIGMA_S, np.sqrt(np.mean([offset_s**2 for _, offset_s in timed]))))


def _station_fit(rays: Rays, fitted: Rays, fit: PathFit, index: int) -> StationFit:
    """`fitted` is what the fit was given, which may be averages of the sight-lines."""
    path, offset_s = fit.best.trajectory, float(fit.best.clock_offsets_s[index])
    misses, inliers = misses_of(rays, path), fit.inliers[index]
    if fitted.is_averaged:
        across = misses.across_arcmin - median_filter(misses.across_arcmin, 31, mode="mirror")
        inliers = np.abs(across) <= robust.STRAY_SIGMAS * robust.scatter(across)
    time_s = rays.clock_s + offset_s - fit.best.begin_s
    if not rays.is_timed:
        time_s = np.interp(misses.distance_km, path.distance_km, path.time_s)
    on_the_path = inliers & (time_s >= 0) & (time_s <= path.duration_s)
    if (moved := pointing.repointed(rays, path.position_at(time_s), on_the_path)) is not rays:
        misses = misses_of(moved, path)
    clock_offset_s = offset_s + rays.shift_s if rays.is_timed else None
    return StationFit(moved, clock_offset_s, time_s, inliers, misses, fit.left_out[index])


def why_unusable(rays: Rays) -> str | None:
    fewest = 2 if rays.sighting.ends_only else FEWEST_POINTS
    if len(np.unique(rays.clock_s) if rays.is_timed else rays.clock_s) < fewest:
        return f"It has fewer than {fewest} distinct points"
    if angle_deg(rays.directions, rays.directions[0]).max() < _SHORTEST_TRACK_DEG:
        return "Its track does not move"
    return None


def sifted(event: Event, everyone: list[Rays]) -> tuple[list[Rays], list[Rejection]]:
    """Of the stations that are switched on, those that can be used, and the reason why each other cannot."""
    used, rejections = [], []
    for rays in (rays for rays in everyone if event.choice(rays.id).used):
        if cause := why_unusable(rays):
            rejections.append(Rejection(rays.id, cause, "Measure more of its track, or leave it out"))
        else:
            used.append(rays)
    return used, rejections


def _usable(event: Event, everyone: list[Rays]) -> tuple[list[Rays], list[Rejection]]:
    used, rejections = sifted(event, everyone)
    if len(used) < 2:
        have = f"Only one station ({used[0].id})" if used else "No station"
        causes = [f"{rejection.station} is left out. {rejection.cause}." for rejection in rejections]
        raise GeometryError(
            " ".join([*causes, f"{have} can be used, and a path needs two"]),
            "Add a sighting of the same meteor from another site"
            + (". Meanwhile `render`, `still` and `kit` show what the one camera saw" if used else ""),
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
