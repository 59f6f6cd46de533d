"""From an event's reports to a solution. What a film needs and people cannot judge is a stand-in, and is named."""

from datetime import UTC, datetime, time, timedelta

import numpy as np

from studio.astro.earth import to_geodetic
from studio.astro.vectors import Array, norm, unit
from studio.reduction.eyewitness.fit import fit_reports
from studio.reduction.sightings import Event
from studio.reduction.solution import Solution, Version
from studio.reduction.testimony import Testimony
from studio.reduction.trajectory import CLONE_STEP, SAMPLES, Trajectory
from studio.reduction.witness_views import Accounts

STAND_IN_KM_S = 17.0
STAND_IN_DAY = datetime(2000, 3, 20, tzinfo=UTC)
_STATED_SPEED_SHARE = 0.1
"""The error of a speed that is stated without one."""
_PARTS = np.linspace(0, 1, SAMPLES)


def _moment(testimony: Testimony, end_ecef_km: Array) -> tuple[datetime, tuple[str, ...]]:
    """The time, and what of it is not known. Local midnight on the same date in UTC stands in for an unknown hour."""
    if testimony.time_utc and not testimony.is_date_only:
        return testimony.time_utc, ()
    day = datetime.combine((testimony.time_utc or STAND_IN_DAY).astimezone(UTC).date(), time(), UTC)
    hour = round(-float(to_geodetic(end_ecef_km)[1]) / 15) % 24
    return day + timedelta(hours=hour), ("time",) if testimony.time_utc else ("time", "date")


def _path(ends: Array, speed_km_s: float, *, has_speed: bool) -> Trajectory:
    begin, end = ends
    return Trajectory(
        _PARTS * norm(end - begin) / speed_km_s,
        begin + _PARTS[:, None] * (end - begin),
        np.full(SAMPLES, speed_km_s),
        speed_km_s * unit(end - begin),
        has_speed=has_speed,
    )


def solution_from_reports(event: Event, testimony: Testimony) -> Solution:
    rough = fit_reports(Accounts.of(testimony))
    ends = rough.course.ends_ecef_km
    time_utc, unknown = _moment(testimony, ends[1])
    stated_km_s, has_speed = testimony.speed_km_s, testimony.speed_km_s is not None
    speed_km_s = stated_km_s or STAND_IN_KM_S
    paths = [_path(moved, speed_km_s, has_speed=has_speed) for moved in rough.course.moved(CLONE_STEP * rough.errors)]
    if stated_km_s:
        sigma_km_s = testimony.speed_km_s_sigma or _STATED_SPEED_SHARE * stated_km_s
        paths.append(_path(ends, stated_km_s + CLONE_STEP * sigma_km_s, has_speed=True))
    is_dated = not unknown
    return Solution(
        time_utc=time_utc,
        trajectory=_path(ends, speed_km_s, has_speed=has_speed),
        clock_offsets_s={},
        has_time=is_dated,
        event=event,
        convergence_deg=None,
        convergence_deg_sigma=None,
        stations=(),
        rejections=(),
        clones=tuple(Version(time_utc, path, {}, has_time=is_dated) for path in paths),
        basis="eyewitnesses",
        unknown=(*unknown, *(() if has_speed else ("speed",)), "heights", "duration", "end_speed", "deceleration"),
    )
