"""From an event's reports to a solution. What a film needs and people cannot judge is a stand-in, and is named."""

from dataclasses import replace
from datetime import UTC, datetime, time, timedelta

import numpy as np

from studio.astro.earth import to_geodetic
from studio.astro.vectors import Array, norm, unit
from studio.reduction.eyewitness.fit import fit_reports
from studio.reduction.eyewitness.with_camera import CameraTrack, held_to
from studio.reduction.reconcile import Rejection
from studio.reduction.residuals import misses_of
from studio.reduction.sightings import Event, Rays
from studio.reduction.solution import Solution, StationFit, Version
from studio.reduction.testimony import Testimony
from studio.reduction.trajectory import CLONE_STEP, SAMPLES, Trajectory
from studio.reduction.triangulation import sifted
from studio.reduction.witness_views import Accounts

STAND_IN_KM_S = 17.0
STAND_IN_DAY = datetime(2000, 3, 20, tzinfo=UTC)
_STATED_SPEED_SHARE = 0.1
"""The error of a speed that is stated without one."""
_NEVER_KNOWN = ("heights", "duration", "end_speed", "deceleration")
_PARTS = np.linspace(0, 1, SAMPLES)
_DISAGREES = (
    "Its track is not where the eyewitnesses saw the fireball",
    "Check its place and its calibration, and that both are of the same fireball",
)


def _moment(testimony: Testimony, end_ecef_km: Array) -> tuple[datetime, tuple[str, ...]]:
    """The time, and what of it is not known. Local midnight on the same date in UTC stands in for an unknown hour."""
    if testimony.time_utc and not testimony.is_date_only:
        return testimony.time_utc, ()
    day = datetime.combine((testimony.time_utc or STAND_IN_DAY).astimezone(UTC).date(), time(), UTC)
    hour = round(-float(to_geodetic(end_ecef_km)[1]) / 15) % 24
    return day + timedelta(hours=hour), ("time",) if testimony.time_utc else ("time", "date")


def _path(ends: Array, stated_km_s: float | None, track: CameraTrack | None) -> Trajectory:
    """It is paced by the camera if there is one, so that it keeps step with the footage."""
    begin, end = ends = track.covering(ends) if track else ends
    length_km, speed_km_s = float(norm(end - begin)), stated_km_s or STAND_IN_KM_S
    known_s, known_km = track.pacing(ends) if track else (_PARTS * length_km / speed_km_s, _PARTS * length_km)
    time_s, ahead = _PARTS * (known_s[-1] - known_s[0]), unit(end - begin)
    places = begin + np.interp(time_s + known_s[0], known_s, known_km)[:, None] * ahead
    return Trajectory(time_s, places, np.full(SAMPLES, speed_km_s), speed_km_s * ahead, has_speed=bool(stated_km_s))


def _unused(event: Event) -> tuple[tuple[StationFit, ...], tuple[Rejection, ...]]:
    """The stations of an event in which no camera can be used."""
    everyone = [Rays(sighting, event.choice(sighting.id), sighting.start_utc) for sighting in event.sightings]
    return tuple(map(StationFit, everyone)), tuple(sifted(event, everyone)[1])


def _on_the_path(fit: StationFit, path: Trajectory, lead_s: float) -> StationFit:
    return fit if fit.time_s is None else replace(fit, time_s=fit.time_s + lead_s, misses=misses_of(fit.rays, path))


def solution_from_reports(event: Event, testimony: Testimony, seen: Solution | None) -> Solution:
    """`seen` is what the event's only camera gives, if it has one."""
    rough, track = fit_reports(Accounts.of(testimony)), CameraTrack.of(seen) if seen else None
    stations, rejections = (seen.stations, seen.rejections) if seen else _unused(event)
    if track and (held := held_to(rough, track)):
        rough = held
    elif track:
        rejections += tuple(Rejection(fit.id, *_DISAGREES) for fit in stations if fit.used)
        stations, track = tuple(StationFit(fit.rays) for fit in stations), None

    ends, stated_km_s = rough.course.ends_ecef_km, testimony.speed_km_s
    path = _path(ends, stated_km_s, track)
    others = [_path(moved, stated_km_s, track) for moved in rough.course.moved(CLONE_STEP * rough.errors)]
    if stated_km_s:
        sigma_km_s = testimony.speed_km_s_sigma or _STATED_SPEED_SHARE * stated_km_s
        others.append(_path(ends, stated_km_s + CLONE_STEP * sigma_km_s, track))

    time_utc, unknown = _moment(testimony, ends[1])
    if seen and track:
        lead_s = -float(track.pacing(track.covering(ends))[0][0])
        time_utc, unknown = seen.time_utc - timedelta(seconds=lead_s), ()
        stations = tuple(_on_the_path(fit, path, lead_s) for fit in stations)
    return Solution(
        time_utc=time_utc,
        trajectory=path,
        clock_offsets_s=seen.clock_offsets_s if seen and track else {},
        has_time=not unknown,
        event=event,
        convergence_deg=None,
        convergence_deg_sigma=None,
        stations=stations,
        rejections=rejections,
        clones=tuple(Version(time_utc, other, {}, has_time=not unknown) for other in others),
        basis="eyewitnesses",
        unknown=(*unknown, *(() if stated_km_s else ("speed",)), *_NEVER_KNOWN),
    )
