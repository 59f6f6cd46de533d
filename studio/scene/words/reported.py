"""The words for a path that is estimated from eyewitnesses' reports.

Its direction and its place are rough estimates, and are always given as such. Its heights are typical ones. Its pace
is a stand-in, and so may be its hour and its date, and none of those is ever quoted.
"""

from functools import cached_property

from studio.astro import earth
from studio.astro.vectors import Array
from studio.reduction.orbit_size import is_size_swamped
from studio.reduction.path_spread import place_sigma_km
from studio.scene import credits
from studio.scene.places import (
    REMOTE_KM,
    city_for_a_title,
    compass,
    coordinates,
    offset_words,
    rough_place_words,
    rough_town,
)
from studio.scene.words.figures import Figure, roughly
from studio.scene.words.hedging import NO_DIRECTION_DEG, NO_SLOPE_DEG, SPOKEN_SLOPE_DEG, hedged
from studio.scene.words.measured import Words


class ReportedWords(Words):
    @cached_property
    def _angles_deg(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """The bearing that it came from and its slope, each with its error."""
        azimuth_deg, slope_deg = self.stage.path.azimuth_and_slope_deg
        sigmas = self.stage.solution.sigma(lambda version: version.trajectory.azimuth_and_slope_deg, degrees=True)
        bearing, error = roughly(azimuth_deg, sigmas[0])
        return (bearing % 360, error), roughly(abs(slope_deg), sigmas[1])

    @property
    def has_direction(self) -> bool:
        return self._angles_deg[0][1] <= NO_DIRECTION_DEG

    @property
    def has_slope(self) -> bool:
        return self._angles_deg[1][1] <= NO_SLOPE_DEG

    @property
    def has_firm_slope(self) -> bool:
        """Whether the slope may be given without its error."""
        return self._angles_deg[1][1] <= SPOKEN_SLOPE_DEG

    def _regional_title(self) -> str:
        city = city_for_a_title(self.stage.path.position_ecef_km[-1], place_sigma_km(self.stage.solution, -1))
        return self.say("Fireball near {city}", city=city) if city else super()._regional_title()

    @cached_property
    def numbers(self) -> dict[str, str]:
        """Those of a measured path, and the errors `bearing_error`, `slope_error` and `end_error`."""
        solution, path, say = self.stage.solution, self.stage.path, self.say
        numbers = {"duration": "", "speed": "", "hourly": say("an unknown speed")}
        if solution.has_speed:
            speed = say.per_km * path.entry_speed_km_s
            hourly = say.digits(f"{float(f'{3600 * speed:.2g}'):,.0f}") + (" km/h" if say.is_metric else " mph")
            numbers |= {"speed": say.digits(f"{speed:.3g}"), "hourly": hourly}
        lengths_km = {"begin": path.height_msl_km[0], "end": path.height_msl_km[-1], "length": path.length_km}
        numbers |= {name: say.digits(f"{round(say.per_km * km, -1):,.0f}") for name, km in lengths_km.items()}
        for name, (value, error) in zip(("bearing", "slope"), self._angles_deg, strict=True):
            numbers |= {name: str(value), f"{name}_error": str(error)}
        return numbers | {"end_error": say.digits(f"{roughly(0, say.per_km * place_sigma_km(solution, -1))[1]:,}")}

    def marked(self, value: str, *rests_on: str) -> str:
        """Whatever rests on the path is an estimate, unless it rests on a part that is only assumed."""
        marked = super().marked(value, *rests_on)
        return self.say("{value} (estimated)", value=value) if rests_on and marked == value else marked

    def place_of(self, position_ecef_km: Array, *, country: bool = False) -> str:
        return rough_place_words(position_ecef_km, place_sigma_km(self.stage.solution, -1), self.say, country=country)

    @cached_property
    def ends(self) -> tuple[str, str]:
        first, last = self.stage.path.position_ecef_km[[0, -1]]
        return self.place_of(first), self.place_of(last)

    @property
    def ending(self) -> str:
        """The sentence that says where it ended."""
        error = f"{self.numbers['end_error']} {self.say.km}"
        return self.say("It ended {place}, give or take {error}.", place=self.ends[1], error=error)

    def _origin(self) -> str:
        solution, say = self.stage.solution, self.say
        if not solution.has_speed:
            return say("Its speed is not known, so neither is its orbit.")
        if not solution.has_time:
            return say("Its time is not known, so neither is its orbit.")
        if solution.origin.orbit is None:
            return say("At the stated speed, it was too slow to have come from an orbit about the Sun.")
        if is_size_swamped(solution):
            return say("The size of its orbit is not determined: it rests on a stated speed and a rough path.")
        return say("Its orbit rests on a stated speed and a rough path, so it is very uncertain.")

    def _flight_values(self) -> dict[str, str]:
        say, numbers, azimuth_deg = self.say, self.numbers, self.stage.path.azimuth_and_slope_deg[0]
        stated = say("{value} (stated)", value=f"{numbers['speed']} {say.km_s}")
        named = {"direction": compass(azimuth_deg, say), "whence": compass(azimuth_deg, say, "from the {}")}
        named = {name: hedged(way, self._angles_deg[0][1], say) for name, way in named.items()}
        unnamed = {"direction": say("unknown"), "whence": say("from an uncertain direction")}
        lengths = {"begin_height": "begin", "end_height": "end", "length": "length"}
        return {
            "speed": stated if self.stage.solution.has_speed else say("an unknown speed"),
            "duration": say("an unknown time"),
            **{key: say("{value} (assumed)", value=f"{numbers[name]} {say.km}") for key, name in lengths.items()},
            **(named if self.has_direction else unnamed),
            "origin": self._origin(),
            "headline": say("A rough path, from {reports}", **self._evidence),
            "notable": "" if self.stage.is_doubtful else self.ending,
        }

    @cached_property
    def constellation(self) -> str:
        return super().constellation if self.stage.solution.has_time else self.say("unknown")

    def _angle(self, name: str, label: str) -> Figure:
        return Figure(f"{self.numbers[name]}°", f"± {self.numbers[f'{name}_error']}°", label, name)

    def readouts(self, time_s: float) -> tuple[Figure, ...]:
        """Nothing runs, since nobody timed it."""
        solution, say = self.stage.solution, self.say
        clock = Figure(f"{say.local(solution.time_utc):%H:%M}", say.zone_words(solution.time_utc), say("Time"))
        bearing = self._angle("bearing", say("Came from"))
        slope = self._angle("slope", say("Slope"))
        return (*[clock] * solution.has_time, *[bearing] * self.has_direction, *[slope] * self.has_slope)

    @property
    def _end_figure(self) -> Figure:
        """Where it ended. A city's name stays in the label, since a long one would shrink every figure."""
        say, end = self.say, self.stage.path.position_ecef_km[-1]
        sigma_km, error = place_sigma_km(self.stage.solution, -1), f"{self.numbers['end_error']} {say.km}"
        town = rough_town(end, sigma_km)
        if town.distance_km > REMOTE_KM:
            lat_deg, lon_deg, _ = earth.to_geodetic(end)
            about_here = say("It ended near here, give or take {error}", error=error)
            return Figure(coordinates(float(lat_deg), float(lon_deg), say, 0), "", about_here, "place")
        if not (offset := offset_words(town, end, say)):
            label = say("{city}, where it ended, give or take {error}", city=town.name, error=error)
            return Figure(say("Near"), "", label, "place")
        return Figure(
            offset[0], f"± {error}", say("Where it ended: {place}", place=f"{offset[1]} {town.name}"), "place"
        )

    @property
    def knows_its_pace(self) -> bool:
        return False

    @cached_property
    def key_figures(self) -> tuple[Figure, ...]:
        solution, say, values = self.stage.solution, self.say, self.placeholders
        views, descends = solution.analysis.witnesses, self.stage.path.azimuth_and_slope_deg[1] >= 0
        assert views is not None
        count = say.digits(f"{len(views):,}")
        slope = self._angle("slope", say("Its angle of descent") if descends else say("Its angle of climb"))
        figures = [
            Figure(count, say("reports"), say("From eyewitnesses, who give only a rough path"), "reports"),
            self._end_figure,
            *[self._angle("bearing", say("Its bearing, coming {whence}", **values))] * self.has_direction,
            *[slope] * self.has_slope,
        ]
        speed = Figure(self.numbers["speed"], say.km_s, say("Its speed, as stated; witnesses cannot judge it"), "speed")
        return (*figures, *[speed] * solution.has_speed)

    @property
    def _source_credit(self) -> str:
        stage, say = self.stage, self.say
        filmed = [say("Sightings: {sightings}.", sightings=credits.observers(stage, say))] * bool(stage.stations)
        return " ".join([credits.reports_credit(stage, say), *filmed, say("Path and film: Fireball Studio.")])

    @property
    def illustrations(self) -> list[str]:
        say = self.say
        return [
            say("The band shows where the path may lie"),
            say("Its heights are typical ones, and its pace and glow are illustrative"),
            say("Lamps and the finest terrain are illustrations"),
        ]
