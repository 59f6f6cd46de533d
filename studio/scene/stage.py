"""What there is to film: a solution's geometry, with names and colours, in the form that shots need."""

from copy import copy
from dataclasses import dataclass, replace
from datetime import tzinfo
from functools import cached_property

import numpy as np

from studio.astro import earth
from studio.astro.ephemeris import sun_j2000_km
from studio.astro.frames import ecef_from_j2000
from studio.astro.gazetteer import Town, towns
from studio.astro.kepler import Orbit
from studio.astro.time import tt_days
from studio.astro.vectors import Array, norm, unit
from studio.maps.source import Need
from studio.maps.terrain import on_the_ground
from studio.reduction.backward import Approach
from studio.reduction.published_path import point_ecef_km
from studio.reduction.solution import Solution, StationFit
from studio.scene.brilliance import Brilliance, brilliance_of
from studio.scene.character import Course, course_of, flare_part
from studio.scene.easing import smoothstep
from studio.scene.film import Layer, Privacy
from studio.scene.overlay import Overlay, best_overlay
from studio.scene.report_marks import ReportMarks
from studio.scene.spread import Spread

STATION_COLOURS = ("#56b4e9", "#f0e442", "#2fd0a2", "#ee8fc4", "#ff8a3d", "#a39bff", "#e8e8e8", "#b5d96b")
"""After Okabe and Ito's colour-blind-safe set, lightened for a dark ground."""
_LONGEST_RUN_IN_DAYS = 730.0
_FURTHEST_DRAWN_AU = 40.0
_GRID_DEG = {"rounded": 0.1, "hidden": 1.0}
"""A hidden station is never drawn, but a shot may still be framed by it."""
_DAYLIT, _SUNRISE = 0.24, (-0.07, -0.02)
_TOWN_CANDIDATES, _WELL_KNOWN = 60, 40_000
TERRAIN_RADIUS_KM, TERRAIN_RESOLUTION_M = 300.0, 1000.0


def station_colour(index: int) -> str:
    """A station's colour follows its place among all the sightings, so that switching one off recolours none."""
    return STATION_COLOURS[index % len(STATION_COLOURS)]


@dataclass(frozen=True, eq=False)
class StationMark:
    id: str
    name: str
    colour: str
    position: Array
    time_s: Array
    tips: Array
    """Each measured sight-line, followed to where it passes the fitted path. It is not bent to meet it."""
    passes: Array
    """The point of the path nearest to each."""
    inliers: np.ndarray
    rows: np.ndarray


@dataclass(frozen=True, eq=False)
class OrbitTrack:
    orbit: Orbit
    outline_au: Array
    run_in_days: Array
    """The times of the run-in, which are negative and rise to 0 at the meeting with the Earth."""
    run_in_au: Array

    @classmethod
    def of(cls, orbit: Orbit) -> "OrbitTrack":
        reach, meeting = orbit.anomaly_within_rad(_FURTHEST_DRAWN_AU), np.radians(orbit.true_anomaly_deg)
        closed = reach >= np.pi
        anomaly = np.linspace(meeting - 2 * np.pi if closed else -reach, meeting, 3000)
        days = orbit.days_from_epoch(anomaly)
        shown = days >= -min(0.7 * (orbit.period_days or np.inf), _LONGEST_RUN_IN_DAYS)
        shown &= (
            np.cumsum(norm(orbit.position_au(anomaly))[::-1] > (5.5 if (orbit.aphelion_au or 99) < 5.5 else 3))[::-1]
            == 0
        )
        shown[-2:] = True
        even = np.linspace(-1, 1, 721)
        squeeze = 1 - 0.7 * min(orbit.e, 1) ** 2  # more points at the far end, where a long orbit turns
        spread = np.interp(even, even, squeeze * even + (1 - squeeze) * np.sin(even * np.pi / 2))
        return cls(orbit, orbit.position_au(spread * reach), days[shown], orbit.position_au(anomaly[shown]))


class Stage:
    unshown: frozenset[Layer] = frozenset(("sky_track", "fan", "usual_heights"))
    """The layers that would be false for this event, and which no cue can show."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.path = solution.trajectory
        self.centre = earth.ground_below(self.path.position_ecef_km[len(self.path.time_s) // 2])
        """The point at sea level under the middle of the path. No choice of maps moves it."""
        self.axes = earth.horizon_axes_at(self.centre)
        self.light = solution.analysis.light
        self.tt_days = tt_days(solution.time_utc)
        self.ecef_from_j2000 = ecef_from_j2000(solution.time_utc)
        self.sun_direction = unit(self.ecef_from_j2000 @ sun_j2000_km(self.tt_days))
        if not solution.has_time:  # the Sun is put underfoot, so that nothing is lit from a place that is not known
            self.sun_direction = -self.axes[2]
        self.is_rough = solution.basis == "eyewitnesses"
        """Whether the path is only a broad estimate, which must never be drawn as a line."""
        self.privacy: Privacy = "exact"
        self._veiled: dict[Privacy, Stage] = {}

    @cached_property
    def brilliance(self) -> Brilliance:
        return brilliance_of(self.solution)

    @cached_property
    def course(self) -> Course:
        return "usual" if self.is_rough else course_of(self.path)

    @cached_property
    def flare(self) -> float | None:
        """The share of the flight at which it was seen or stated to flare, if it was."""
        return flare_part(self.solution, self.brilliance)

    @cached_property
    def terrain_needs(self) -> tuple[Need, ...]:
        """The terrain on which the track, the towns and the cameras stand: overlapping discs along the path.

        Asking for it reads no map, so it can be fetched before anything is placed on the ground.
        """
        count = int(np.ceil(self.path.length_km / TERRAIN_RADIUS_KM))
        middles_s = (np.arange(count) + 0.5) / count * self.path.duration_s
        lat_deg, lon_deg, _ = earth.to_geodetic(self.path.position_at(middles_s))
        places = np.c_[lat_deg, lon_deg].round(1).tolist()
        return tuple(Need(lat, lon, TERRAIN_RADIUS_KM, TERRAIN_RESOLUTION_M) for lat, lon in places)

    def on_the_ground(self, position_ecef_km: Array) -> Array:
        """The points of the terrain that lie under some positions."""
        return on_the_ground(self.solution.event.maps, position_ecef_km, self.terrain_needs)

    @cached_property
    def ground_track(self) -> Array:
        return self.on_the_ground(self.path.position_ecef_km)

    @cached_property
    def spread(self) -> Spread:
        return Spread.of(self.solution)

    @cached_property
    def reports(self) -> ReportMarks | None:
        views = self.solution.analysis.witnesses
        return ReportMarks.of(views, self.privacy, self.on_the_ground) if views else None

    @property
    def always_has_a_caveat(self) -> bool:
        """Whether every frame carries the event's notice, and not only those that show its path."""
        return self.solution.event.simulated or self.is_rough or not self.solution.has_path

    @cached_property
    def is_doubtful(self) -> bool:
        return any(check.status == "fail" for check in self.solution.analysis.doubts)

    @cached_property
    def station_names(self) -> dict[str, str]:
        return _station_names(self.solution)

    @cached_property
    def stations(self) -> tuple[StationMark, ...]:
        return tuple(self._mark(fit, index) for index, fit in enumerate(self.solution.stations) if fit.used)

    def _mark(self, fit: StationFit, index: int) -> StationMark:
        assert fit.time_s is not None and fit.inliers is not None and fit.misses is not None
        order, misses = np.argsort(fit.time_s, kind="stable"), fit.misses
        return StationMark(
            id=fit.id,
            name=self.station_names[fit.id],
            colour=station_colour(index),
            position=fit.rays.origin_ecef_km,
            time_s=fit.time_s[order],
            tips=misses.on_ray_ecef_km[order],
            passes=misses.on_path_ecef_km[order],
            inliers=fit.inliers[order],
            rows=fit.rays.rows[order],
        )

    def veiled(self, privacy: Privacy) -> "Stage":
        """The stage with its stations' places blurred, since many are homes.

        Their names go too, unless the user gave them, since a name can be an address.
        """
        if privacy != "exact" and privacy not in self._veiled:
            stage = self._veiled[privacy] = copy(self)
            stage.privacy, event = privacy, self.solution.event
            vars(stage).pop("reports", None)
            stage.station_names = {
                key: event.choice(key).name or f"#{n}" for n, key in enumerate(self.station_names, 1)
            }
            stage.stations = tuple(
                replace(
                    mark,
                    name=stage.station_names[mark.id],
                    position=self.on_the_ground(_rounded(mark.position, _GRID_DEG[privacy])),
                )
                for mark in self.stations
            )
        return self._veiled.get(privacy, self)

    def overlay(self, station: str = "") -> Overlay | None:
        """The overlay for a camera shot.

        A veiled stage has none, since a picture of the stars and the skyline places a camera.
        """
        return best_overlay(self.solution, station) if self.privacy == "exact" else None

    @cached_property
    def orbit(self) -> OrbitTrack | None:
        return OrbitTrack.of(self.solution.origin.orbit) if self.solution.origin.orbit else None

    @cached_property
    def approach(self) -> Approach | None:
        return self.solution.analysis.approach

    @cached_property
    def sun_lift(self) -> float:
        """What close views add to the sine of the Sun's altitude, since the eye adapts: sunrise looks like day."""
        sine = float(self.axes[2] @ self.sun_direction)
        return float(max(_DAYLIT - sine, 0) * smoothstep(*_SUNRISE, sine))

    @cached_property
    def peak(self) -> Array | None:
        """Where a source says that it was brightest."""
        given = self.solution.event.published
        return point_ecef_km(given, "peak") if given and "peak" in given.located else None

    @property
    def last_known(self) -> Array:
        """The end of the path, unless that is assumed."""
        return self.path.stated_ecef_km if "end" in self.solution.assumed else self.path.position_ecef_km[-1]

    @cached_property
    def zone(self) -> tzinfo | None:
        return towns().zone(self.centre)

    @cached_property
    def namesake(self) -> Town | None:
        """The town near the end of the path that the event is named after."""
        name = self.solution.event.name.casefold().replace("_", " ")
        if name[:4].isdigit():  # as in the names that are made from times
            return None
        return next(iter(towns().within(self.path.position_ecef_km[-1], 100, name)), None)

    @cached_property
    def towns(self) -> list[Town]:
        return self.towns_about(self.centre, self.path.length_km)

    def towns_about(self, centre: Array, length_km: float) -> list[Town]:
        """The towns that are worth naming, best first: large, near a line, and not a suburb of one already chosen."""
        gazetteer = towns()
        distance_km = gazetteer.distances_km(centre)
        worth = gazetteer.population / (distance_km + 40 + length_km / 3) ** 2.4 * (distance_km < 1200)
        if np.count_nonzero(gazetteer.population[distance_km < 150] > _WELL_KNOWN) > 12:
            worth *= gazetteer.population > _WELL_KNOWN  # where there are many towns, a village only puzzles
        chosen: list[int] = []
        candidates = np.sort(np.argsort(-worth)[:600])  # largest first, so that a city outranks its suburbs
        for index in candidates:
            apart_km = earth.MEAN_RADIUS_KM * norm(gazetteer.up[chosen] - gazetteer.up[index])
            if worth[index] > 0 and np.all(apart_km > 12 + distance_km[index] / 8):
                chosen.append(int(index))
        found = [
            gazetteer.town(index, distance_km[index])
            for index in sorted(chosen, key=lambda i: -worth[i])[:_TOWN_CANDIDATES]
        ]
        first = [self.namesake] if self.namesake else []
        return first + [town for town in found if all(town.name != other.name for other in first)]


def _rounded(position_ecef_km: Array, step_deg: float) -> Array:
    lat, lon, _ = earth.to_geodetic(position_ecef_km)
    return earth.to_ecef_km(np.round(lat / step_deg) * step_deg, np.round(lon / step_deg) * step_deg)


def _place_name(fit: StationFit) -> str:
    """A place reads better than a code, so the file's location is used, or else the nearest well-known town."""
    location, near = fit.rays.sighting.location.replace("_", " "), towns().within(fit.rays.origin_ecef_km, 25)
    if len(location) == 10:  # where UFOAnalyzer cuts a name off
        location = next((town.name for town in near if town.name.startswith(location)), location)
    is_code = not location or any(character.isdigit() for character in location)
    # A camera that has been moved can keep the name of its old town.
    is_stale = all(town.name != location for town in near) and towns().within(
        fit.rays.origin_ecef_km, 150, location.casefold()
    )
    if near and (is_code or is_stale):
        return min(near, key=lambda town: (town.distance_km + 3) / max(town.population, 100) ** 0.3).name
    return fit.id if is_code else location


def _station_names(solution: Solution) -> dict[str, str]:
    names = {fit.id: _place_name(fit) for fit in solution.stations}
    shared = {name for name in names.values() if list(names.values()).count(name) > 1}
    return {key: solution.event.choice(key).name or (key if name in shared else name) for key, name in names.items()}
