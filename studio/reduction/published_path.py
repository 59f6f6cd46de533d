"""A path through what a source gives. Where that is too little for a film, the rest is assumed."""

from datetime import timedelta

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array, norm, unit
from studio.errors import GeometryError
from studio.reduction.published import Published
from studio.reduction.published_vectors import other_directions_deg, point_ecef_km, velocity_ecef_km_s
from studio.reduction.sightings import Event
from studio.reduction.solution import Solution, Version
from studio.reduction.trajectory import CLONE_STEP, SAMPLES, Trajectory

__all__ = ["other_directions_deg", "point_ecef_km", "solution_from"]
_USUAL_BEGIN_KM = ((11.0, 72.0), (75.0, 115.0))
"""Against speed in km/s: a faster meteor lights up higher."""
_LEAST_RISE_KM, _DROP_PAST_THE_PEAK_KM, _USUAL_DROP_KM, _LOWEST_KM = 10.0, 7.0, 35.0, 5.0
_CLIMB_KM = 1.0
_LONGEST_RUN_KM = {"begin": 300.0, "end": 100.0}
_LONGEST_PATH_KM, _SHORTEST_PATH_KM = 3000.0, 0.05
_USUAL_STEEPNESS, _MOST_LOSS = 4.0, 0.8
_PARTS = np.linspace(0, 1, SAMPLES)
_CHECK = "Check the values against their source"


def _run_to(start: Array, heading: Array, heights_km: tuple[float, float], longest_km: float) -> Array:
    """Straight on from `start`, until the height leaves its range."""
    distance_km = np.linspace(0, longest_km, 601)
    heights = earth.to_geodetic(start + distance_km[:, None] * heading)[2]
    beyond = np.maximum(heights_km[0] - heights, heights - heights_km[1])
    out = int(np.argmax(beyond > 1e-6))
    if beyond[out] <= 1e-6:
        return start + longest_km * heading
    return start + np.interp(0, beyond[max(out - 1, 0) : out + 1], distance_km[max(out - 1, 0) : out + 1]) * heading


def _end(given: Published, which: str, start: Array, heading: Array, speed_km_s: float) -> Array:
    """`start` is the nearest point that is given, and `heading` leads from it toward this end."""
    if which in given.located:
        return start
    here_km, stated_km = float(earth.to_geodetic(start)[2]), getattr(given, f"{which}_height_km")
    if stated_km is not None:
        found = _run_to(
            start, heading, (stated_km, np.inf) if stated_km < here_km else (0, stated_km), _LONGEST_PATH_KM
        )
        if abs(earth.to_geodetic(found)[2] - stated_km) > 0.05:
            rise = np.degrees(np.arcsin(heading @ earth.horizon_axes_at(start)[2])) * (1 if which == "end" else -1)
            way = f"{'Climbing' if rise > 0 else 'Descending'} at {abs(rise):.0f}°"
            way = f"Its radiant is below the horizon. {way}" if rise > 0 else way
            raise GeometryError(f"{way}, the path never {which}s at {stated_km:g} km", _CHECK)
        return found
    from_peak = "peak" in given.located
    low_km = here_km - (_DROP_PAST_THE_PEAK_KM if from_peak else _USUAL_DROP_KM)
    if given.peak_height_km is not None and not from_peak:
        low_km = min(given.peak_height_km, here_km) - _DROP_PAST_THE_PEAK_KM
    high_km = max(float(np.interp(speed_km_s, *_USUAL_BEGIN_KM)), here_km + _LEAST_RISE_KM)
    if which == "begin" and heading @ earth.horizon_axes_at(start)[2] < 0:
        low_km = here_km - _CLIMB_KM  # it was climbing, so its past runs down into thick air
    longest_km = _LONGEST_RUN_KM[which if from_peak else "begin"]
    return _run_to(start, heading, (max(low_km, min(_LOWEST_KM, here_km)), high_km), longest_km)


def _progress(given: Published, length_km: float, speed_km_s: float) -> tuple[Array, Array, Array]:
    """Times, shares of the length, and speeds. The speed that is lost grows as a power of the time."""
    part, power = _PARTS, _USUAL_STEEPNESS
    loss = None if given.end_speed_km_s is None else 1 - given.end_speed_km_s / speed_km_s
    duration_s = given.duration_s or length_km / (speed_km_s * (1 - (loss or 0) / (power + 1)))
    lag = max(1 - length_km / (speed_km_s * duration_s), 0)
    loss = min(lag * (power + 1), max(_MOST_LOSS, lag)) if loss is None else loss
    power = float(np.clip(loss / lag - 1, 0.2, 40)) if lag > 0 and loss > 0 else power
    flown = part - loss * part ** (power + 1) / (power + 1)
    return part * duration_s, flown / flown[-1], speed_km_s * (1 - loss * part**power)


def _version(given: Published) -> Version:
    first, last = (point_ecef_km(given, given.located[end]) for end in (0, -1))
    if len(given.located) > 1 and not _SHORTEST_PATH_KM < norm(last - first) < _LONGEST_PATH_KM:
        raise GeometryError(f"Its {' and '.join(given.located)} lie {norm(last - first):.0f} km apart", _CHECK)
    velocity = velocity_ecef_km_s(given, first, last)
    speed_km_s = float(norm(velocity))
    begin = _end(given, "begin", first, -unit(velocity), speed_km_s)
    end = _end(given, "end", last, unit(velocity), speed_km_s)
    if (length_km := float(norm(end - begin))) < _SHORTEST_PATH_KM:
        raise GeometryError("Its path has no length", _CHECK)
    time_s, share, speeds = _progress(given, length_km, speed_km_s)
    stated_s = float(np.interp(norm(first - begin) / length_km, share, time_s))
    path = Trajectory(time_s, begin + share[:, None] * (end - begin), speeds, velocity, stated_s)
    return Version(given.time_utc - timedelta(seconds=stated_s), path, {})


def solution_from(event: Event, given: Published) -> Solution:
    """The source's errors are taken as independent of one another."""
    best, clones = _version(given), []
    for name, sigma in given.sigmas:
        value = getattr(given, name)
        try:
            clones.append(_version(given.model_copy(update={name: value + CLONE_STEP * sigma})))
        except GeometryError as error:
            raise GeometryError(f"The error of {name}, {sigma:g}, is too large to make sense", _CHECK) from error
    return Solution(
        time_utc=best.time_utc,
        trajectory=best.trajectory,
        clock_offsets_s={},
        event=event,
        convergence_deg=given.convergence_deg,
        convergence_deg_sigma=dict(given.sigmas).get("convergence_deg"),
        stations=(),
        rejections=(),
        clones=tuple(clones),
        basis="published",
    )
