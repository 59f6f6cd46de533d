"""The whole reduction: an event in, a solution out."""

from datetime import timedelta

import numpy as np

from studio.astro.earth import ellipsoid_height_km
from studio.astro.vectors import angle_deg, dot
from studio.errors import GeometryError
from studio.reduction import robust
from studio.reduction.joint_fit import fit_flight
from studio.reduction.paper_fit import fit_straight_path
from studio.reduction.planes import Line, convergence_deg, fit_plane, intersect
from studio.reduction.progress import Track, match_clocks, track_along
from studio.reduction.radiant import trace_origin
from studio.reduction.sightings import Event, Rays
from studio.reduction.solution import Solution, StationFit
from studio.reduction.trajectory import PathFit, Trajectory

FEWEST_POINTS = 3
_SHORTEST_TRACK_DEG = 0.02
_NOTABLE_CLOCK_S = 2.0
_NOTABLE_SCATTER_ARCMIN = 30.0
# Far wider than any meteor: outside these the sightings are of different things, or a position is wrong.
_HEIGHTS_KM = (0.0, 400.0)
_SPEEDS_KM_S = (0.5, 300.0)
_SAME_METEOR = "Check that the files show the same meteor, and each station's latitude and longitude (east is positive)"


def solve(event: Event) -> Solution:
    if not event.sightings:
        raise GeometryError("The event has no sightings", "Give the files of at least two stations")
    epoch_utc = min(sighting.start_utc for sighting in event.sightings)
    everyone = [Rays(sighting, event.choice(sighting.id), epoch_utc) for sighting in event.sightings]
    used, warnings = _usable(event, everyone)
    planes = [fit_plane(rays) for rays in used]
    convergence = convergence_deg(planes)
    line = intersect(planes)
    tracks = [track_along(line, plane) for plane in planes]
    _require_in_the_sky(line, tracks)
    fit = (fit_straight_path if event.method == "paper" else fit_flight)(line, tracks, match_clocks(tracks))
    _require_a_meteor(fit.trajectory)
    fits = {rays.id: _station_fit(rays, fit, index) for index, rays in enumerate(used)}
    time_utc = epoch_utc + timedelta(seconds=fit.begin_s)
    origin = trace_origin(time_utc, fit.trajectory.position_ecef_km[0], fit.trajectory.entry_velocity_ecef_km_s)
    warnings += [warning for station in fits.values() for warning in _station_warnings(station)]
    if origin.orbit is None:
        warnings.append("The entry speed is below the Earth's escape speed, so there is no orbit about the Sun.")
    stations = tuple(fits.get(rays.id) or StationFit(rays) for rays in everyone)
    return Solution(event, time_utc, fit.trajectory, convergence, origin, stations, tuple(warnings))


def _station_fit(rays: Rays, fit: PathFit, index: int) -> StationFit:
    offset_s, misses = float(fit.clock_offsets_s[index]), fit.across_misses_rad[index]
    scatter_arcmin = float(np.degrees(robust.scatter(misses - np.median(misses))) * 60)
    return StationFit(rays, offset_s, scatter_arcmin, rays.clock_s + offset_s - fit.begin_s, fit.inliers[index])


def _usable(event: Event, everyone: list[Rays]) -> tuple[list[Rays], list[str]]:
    used, warnings = [], []
    for rays in (rays for rays in everyone if event.choice(rays.id).used):
        if len(np.unique(rays.clock_s)) < FEWEST_POINTS:
            warnings.append(f"{rays.id} is left out: it has fewer than {FEWEST_POINTS} points at different times.")
        elif angle_deg(rays.directions, rays.directions[0]).max() < _SHORTEST_TRACK_DEG:
            warnings.append(f"{rays.id} is left out: its track does not move.")
        else:
            used.append(rays)
    if len(used) < 2:
        have = f"Only one station ({used[0].id})" if used else "No station"
        cause = " ".join([*warnings, f"{have} can be used, and a path needs two"])
        raise GeometryError(cause, "Add a sighting of the same meteor from another site")
    return used, warnings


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


def _station_warnings(station: StationFit) -> list[str]:
    offset, scatter, warnings = station.clock_offset_s or 0, station.scatter_arcmin or 0, []
    if abs(offset) > _NOTABLE_CLOCK_S and station.rays.pinned_offset_s is None:
        warnings.append(
            f"The clock of {station.id} is {abs(offset):.1f} s {'fast' if offset < 0 else 'slow'}; corrected."
        )
    if scatter > _NOTABLE_SCATTER_ARCMIN:
        warnings.append(f"The sight-lines of {station.id} miss the path by {scatter / 60:.1f}°. {_SAME_METEOR}.")
    return warnings
