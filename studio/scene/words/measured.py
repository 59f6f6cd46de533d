"""The words for an event whose path was measured, which the other kinds of event build on."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from functools import cached_property

import numpy as np

from studio.astro.gazetteer import is_land, towns
from studio.astro.kepler import Orbit
from studio.astro.vectors import Array
from studio.reduction.solution import Version
from studio.reduction.trajectory import Trajectory
from studio.scene import credits
from studio.scene.caveats import DOUBTFUL, caveat
from studio.scene.film import Audience
from studio.scene.notable import notable_values
from studio.scene.places import compass, place_words
from studio.scene.speaker import Speaker
from studio.scene.stage import Stage
from studio.scene.words.figures import Figure, rounded

COUNTS = ("Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine", "Ten")
REACHES_AU = {
    "always inside the orbit of Mars": 1.38,
    "reaching out to about the orbit of Mars": 2.1,
    "reaching out into the asteroid belt": 3.3,
    "reaching out beyond the asteroid belt": 4.9,
    "reaching out to the orbit of Jupiter": 5.5,
    "reaching out beyond Jupiter": float("inf"),
}
_VAGUE_KM, _FAINT_MAG = 50.0, -2.0


class Words:
    def __init__(self, stage: Stage, audience: Audience) -> None:
        self.stage, self.say = stage, Speaker(audience, stage.zone)

    @cached_property
    def numbers(self) -> dict[str, str]:
        stage, say = self.stage, self.say

        def number(decimals: int, scale: float, measure: Callable[[Trajectory], float]) -> str:
            sigma = float(stage.solution.sigma(lambda version: measure(version.trajectory)))
            return say.digits(rounded(scale * measure(stage.path), scale * sigma, decimals))

        return {
            "speed": number(1, say.per_km, lambda path: path.entry_speed_km_s),
            "hourly": number(-3, 3600 * say.per_km, lambda path: path.entry_speed_km_s)
            + (" km/h" if say.is_metric else " mph"),
            "begin": number(0, say.per_km, lambda path: path.height_msl_km[0]),
            "end": number(0, say.per_km, lambda path: path.height_msl_km[-1]),
            "length": number(0, say.per_km, lambda path: path.length_km),
            "slope": number(0, 1, lambda path: abs(path.azimuth_and_slope_deg[1])),
            "duration": say.digits(f"{stage.path.duration_s:.1f}"),
        }

    def marked(self, value: str, *rests_on: str) -> str:
        """A figure, which says so if a part of the path that it rests on is assumed."""
        is_assumed = any(part in self.stage.solution.assumed for part in rests_on)
        return self.say("{value} (assumed)", value=value) if is_assumed else value

    def place_of(self, position_ecef_km: Array, *, country: bool = False) -> str:
        """A path that is only roughly known is placed by a city, not by the nearest village."""
        vagueness_km = _VAGUE_KM * ("end" in self.stage.solution.assumed)
        return place_words(
            position_ecef_km, self.say, country=country, known=self.stage.namesake, vagueness_km=vagueness_km
        )

    @cached_property
    def place(self) -> str:
        """The place of the event as a whole, in words."""
        place = self.place_of(self.stage.last_known, country=True)
        return place[0].upper() + place[1:]

    @cached_property
    def peak(self) -> tuple[str, str] | None:
        """Its height and place, where a source gives those."""
        given, say = self.stage.solution.event.published, self.say
        if given is None or given.peak_height_km is None or self.stage.peak is None:
            return None
        return say.digits(f"{given.peak_height_km * say.per_km:.0f}"), self.place_of(self.stage.peak)

    @cached_property
    def energy_kt(self) -> str | None:
        """Where it comes with a published solution."""
        event = self.stage.solution.event
        energy_kt = event.assumptions.impact_energy_kt if event.published else None
        return self.say.digits(f"{float(f'{energy_kt:.2g}'):,.10g}") if energy_kt else None

    @cached_property
    def titled(self) -> str:
        """The warning that follows the title where the picture's own notice cannot be seen, as in a map."""
        words = caveat(self.stage.solution, self.say)
        words = ". ".join(filter(None, (words, self.say(DOUBTFUL) if self.stage.is_doubtful else "")))
        return f" ({words})" if words else ""

    @cached_property
    def ends(self) -> tuple[str, str]:
        first, last = self.stage.path.position_ecef_km[[0, -1]]
        return place_words(first, self.say), place_words(last, self.say, known=self.stage.namesake)

    def _title(self) -> str:
        """A folder's name makes a title only if it is a town below, or a catalogue code."""
        stage, say, name = self.stage, self.say, self.stage.solution.event.name
        if stage.namesake:
            return say("The {place} fireball", place=stage.namesake.name)
        if re.fullmatch(r"[A-Z]{2,}\d{6}\w*", name):
            return say("Fireball {code}", code=name)
        return self._regional_title()

    def _regional_title(self) -> str:
        stage, say = self.stage, self.say
        on_land = is_land(stage.centre)
        near = towns().within(stage.centre, 30) or towns().within(stage.centre, 600 if on_land else 300)
        if not near and self.is_faint:
            return say("A meteor")
        if not near:
            return say("A fireball") if on_land else say("A fireball over the ocean")
        town = min(near, key=lambda town: town.distance_km)
        country = say.country_in_a_phrase(town.country)
        over = on_land or town.distance_km <= 30
        if self.is_faint:
            return (
                say("Meteor over {country}", country=country) if over else say("Meteor near {country}", country=country)
            )
        return (
            say("Fireball over {country}", country=country) if over else say("Fireball near {country}", country=country)
        )

    @property
    def is_faint(self) -> bool:
        """Whether the meteor was well short of a fireball, even if its cameras were somewhat saturated."""
        given, light = self.stage.solution.event.published, self.stage.light
        magnitude = given.peak_absolute_magnitude if given else light.peak[0] if light.peak else None
        return (
            magnitude is not None
            and magnitude > _FAINT_MAG
            and not light.peak_is_lower_limit
            and self.stage.path.height_msl_km[-1] > 45
        )

    @cached_property
    def _period(self) -> tuple[str, str] | None:
        """The orbit's period and its unit, or None where the orbit is so long that a small error in speed changes it
        beyond recognition.
        """

        def period_years(version: Version) -> float:
            orbit = version.origin.orbit
            return min(orbit.period_days / 365.25, 1e3) if orbit and orbit.period_days else 1e3

        solution, say = self.stage.solution, self.say
        years, sigma = period_years(solution), float(solution.sigma(period_years))
        if years > 50 or sigma > years / 3:
            return None
        if years < 1.95:
            return rounded(years * 12, sigma * 12, 0), say("months")
        return say.digits(rounded(years, sigma, int(years < 10))), say("years")

    def _reach(self, orbit: Orbit) -> str:
        return self.say(next(words for words, limit in REACHES_AU.items() if (orbit.aphelion_au or 1e9) < limit))

    def _origin(self) -> str:
        orbit, say = self.stage.solution.origin.orbit, self.say
        if orbit is None:
            return say("It was too slow to have come from an orbit about the Sun.")
        if orbit.is_open:
            return say("Its measured orbit is open. A small error in speed can make a long orbit look so.")
        if self._period:
            return say(
                "It circled the Sun every {period}, {reach}.", period=" ".join(self._period), reach=self._reach(orbit)
            )
        return say("It circled the Sun on an orbit of uncertain length, {reach}.", reach=self._reach(orbit))

    @property
    def _moment(self) -> dict[str, str]:
        """The values of {date}, {time} and {when}. A date without an hour cannot be moved to another time zone."""
        solution, say = self.stage.solution, self.say
        time_utc = solution.stated_utc
        if solution.has_time:
            date, time = say.date(time_utc), f"{say.local(time_utc):%H:%M} {say.zone_words(time_utc)}"
            return {"date": date, "time": time, "when": f"{date}, {time}"}
        date = say("Date unknown") if "date" in solution.assumed else say.day(time_utc.date())
        return {"date": date, "time": say("time unknown"), "when": date}

    @property
    def _evidence(self) -> dict[str, str]:
        event, say = self.stage.solution.event, self.say
        cameras = len(event.published.stations if event.published else self.stage.stations)
        reports = len(event.testimony.reports) if event.testimony else 0
        few_cameras = {} if event.published else {0: say("No camera"), 1: say("One camera")}
        count = say(COUNTS[cameras - 2]) if 0 <= cameras - 2 < len(COUNTS) else str(cameras)
        return {
            "cameras": few_cameras.get(cameras) or say("{count} cameras", count=count),
            "reports": {0: say("no reports"), 1: say("1 report")}.get(reports)
            or say("{count} reports", count=say.digits(f"{reports:,}")),
            "measured": say("simulated") if event.simulated else say("measured"),
        }

    def _flight_values(self) -> dict[str, str]:
        stage, say, numbers = self.stage, self.say, self.numbers
        values = {
            "speed": f"{numbers['speed']} {say.km_s}",
            "begin_height": self.marked(f"{numbers['begin']} {say.km}", "begin"),
            "end_height": self.marked(f"{numbers['end']} {say.km}", "end"),
            "duration": self.marked(f"{numbers['duration']} {say('seconds')}", "duration"),
            "length": self.marked(f"{numbers['length']} {say.km}", "begin", "end"),
            "direction": compass(stage.path.azimuth_and_slope_deg[0], say),
            "whence": compass(stage.path.azimuth_and_slope_deg[0], say, "from the {}"),
            "origin": self._origin(),
        }
        return values | notable_values(stage, say, values | {"slope": numbers["slope"]})

    @cached_property
    def placeholders(self) -> dict[str, str]:
        """Every kind of event has the same ones. One whose value is not known says so."""
        return {"title": self._title(), "place": self.place} | self._moment | self._evidence | self._flight_values()

    def readouts(self, time_s: float) -> tuple[Figure, ...]:
        """The time, the height and the speed. Outside the flight, they hold the first or last measured values."""
        path, say = self.stage.path, self.say
        height, speed = (
            say.per_km * np.interp(time_s, path.time_s, part) for part in (path.height_msl_km, path.speed_km_s)
        )
        return (
            self._clock(time_s),
            Figure(f"{height:.0f}", say.km, say("Above sea level")),
            Figure(say.digits(f"{speed:.1f}"), say.km_s, self.marked(say("Speed"), "duration", "end_speed")),
        )

    def _clock(self, time_s: float) -> Figure:
        stage, say = self.stage, self.say
        clock = say.local(stage.solution.time_utc + timedelta(seconds=float(np.clip(time_s, 0, stage.path.duration_s))))
        digits = say.digits(f"{clock:%H:%M:%S}.{clock.microsecond // 100_000}")
        return Figure(digits, say.zone_words(clock), say("Time"))

    @property
    def knows_its_pace(self) -> bool:
        """Whether a film may say how much it is slowed."""
        return True

    @cached_property
    def constellation(self) -> str:
        """The Latin name of the constellation that holds the apparent radiant, by the IAU's bounds."""
        from astropy.coordinates import SkyCoord, get_constellation

        radiant = self.stage.solution.origin.apparent
        return str(get_constellation(SkyCoord(radiant.lon_deg, radiant.lat_deg, unit="deg"))).strip()

    @property
    def _ending(self) -> str:
        ending, say, place = self.stage.solution.analysis.ending, self.say, self.ends[1]
        if ending is None:
            return say("Last seen, {place}", place=place)
        return (
            say("Went out, {place}", place=place)
            if ending.went_out
            else say("Last seen, {place}; fate not known", place=place)
        )

    @cached_property
    def key_figures(self) -> tuple[Figure, ...]:
        say, numbers, values, orbit = self.say, self.numbers, self.placeholders, self.stage.solution.origin.orbit
        up, descends = say("{unit} above sea level", unit=say.km), self.stage.path.azimuth_and_slope_deg[1] >= 0
        way = say("Its descent, coming {whence}", **values) if descends else say("Its climb, coming {whence}", **values)
        pace = (
            say("Its speed: {hourly}", **numbers)
            if self.stage.path.stated_at_s
            else say("Its speed on entry: {hourly}", **numbers)
        )
        known = {
            "speed": Figure(numbers["speed"], say.km_s, pace),
            "duration": Figure(
                numbers["duration"], say("seconds"), say("In view, along a path {length} long", **values)
            ),
            "begin": Figure(numbers["begin"], up, say("First seen, {place}", place=self.ends[0])),
            "end": Figure(numbers["end"], up, self._ending),
        }
        figures = [
            replace(figure, key=name) for name, figure in known.items() if name not in self.stage.solution.assumed
        ]
        # What a source gives takes the place of what it does not.
        if self.energy_kt:
            figures.append(Figure(self.energy_kt, say("kilotons of TNT"), say("Its impact energy"), "energy"))
        if self.peak:
            figures.append(Figure(self.peak[0], up, say("Brightest, {place}", place=self.peak[1]), "peak"))
        figures = [*figures[: len(known)], Figure(f"{numbers['slope']}°", "", way, "slope")]
        if orbit and self._period:
            figures.append(Figure(*self._period, say("Once round the Sun, {reach}", reach=self._reach(orbit)), "orbit"))
        elif orbit:
            shape = say("Open") if orbit.is_open else say("Closed")
            figures.append(Figure(shape, say("orbit"), say("As measured; it is very sensitive to the speed"), "orbit"))
        return tuple(figures)

    @property
    def _source_credit(self) -> str:
        stage, say = self.stage, self.say
        return f"{credits.measurement_credit(stage, say)} {credits.reports_credit(stage, say)}".strip()

    @property
    def illustrations(self) -> list[str]:
        """How far the fireball and the ground are real, as sentences without their full stops."""
        return credits.illustrations(self.stage, self.say)

    @cached_property
    def credit_lines(self) -> tuple[str, ...]:
        """Whose the measurements are, whose the maps and catalogues are, and what is an illustration."""
        stage, say = self.stage, self.say
        return (
            self._source_credit,
            credits.scenery_credit(stage.solution.event.maps, say),
            credits.as_paragraph(self.illustrations),
        )
