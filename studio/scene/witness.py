"""Where a person stands to watch. A subject names it: 'witness', or 'witness:LAT,LON:NAME'."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array, unit
from studio.maps.choice import Maps
from studio.maps.skyline import Skyline, skyline_at
from studio.scene.places import compass, coordinates
from studio.scene.stage import Stage
from studio.scene.words import Words

_BIG_ENOUGH = 1_000_000
_BEST_ALTITUDE_DEG = 24.0
_NOTICEABLY_HIDDEN = 0.05
_HIDING_COST = 20.0
"""What a place loses in appeal if high ground hides all of the flight. A tenth costs as much as a hundredfold town."""


@dataclass(frozen=True, eq=False)
class Witness:
    lat_deg: float
    lon_deg: float
    name: str
    eye: Array
    axes: Array
    directions: Array
    """The unit vectors from the eye to points along the path."""
    skyline: Skyline

    @property
    def azimuth_altitude_deg(self) -> tuple[Array, Array]:
        return earth.to_azimuth_altitude(self.directions, self.axes)

    @cached_property
    def is_hidden(self) -> np.ndarray:
        """Which of those points were above the horizon, but behind high ground."""
        azimuth, altitude = self.azimuth_altitude_deg
        return (altitude > 0) & (altitude < self.skyline.measured_deg(azimuth))

    def sight(self, words: Words) -> str:
        """Where to look, and whether the land was in the way."""
        say, (azimuth, altitude) = words.say, self.azimuth_altitude_deg
        if words.stage.is_rough:
            if altitude.max() <= 0:
                return say("It was probably below the horizon here.")
            way = compass(float(azimuth[len(azimuth) // 2]), say, "to the {}")
            return say("Look {way}. Its place in the sky is only a rough estimate.", way=way)
        if altitude.max() <= 0:
            return say("It was below the horizon here.")
        hidden = self.is_hidden[altitude > 0].mean()
        if hidden == 1:
            return say("High ground hid it from here.")
        look = say(
            "Look {way}: it began {begin}° above the horizon and ended at {end}°.",
            way=compass(float(azimuth[len(azimuth) // 2]), say, "to the {}"),
            begin=f"{max(altitude[0], 0):.0f}",
            end=f"{max(altitude[-1], 0):.0f}",
        )
        look = words.marked(look.removesuffix("."), "begin", "end") + "."
        return f"{look} {say('High ground hid part of it.')}" if hidden > _NOTICEABLY_HIDDEN else look


def witness_subject(lat_deg: float, lon_deg: float, name: str = "") -> str:
    return f"witness:{lat_deg:.4f},{lon_deg:.4f}:{name}"


def _at(stage: Stage, lat_deg: float, lon_deg: float, name: str, maps: Maps | None = None) -> Witness:
    skyline = skyline_at(maps or stage.solution.event.maps, lat_deg, lon_deg)
    eye = earth.to_ecef_km(lat_deg, lon_deg, skyline.eye_msl_m / 1000)
    toward = unit(stage.path.position_ecef_km[::8] - eye)
    return Witness(lat_deg, lon_deg, name, eye, earth.horizon_axes(lat_deg, lon_deg), toward, skyline)


@lru_cache(maxsize=4)
def _best_placed(stage: Stage) -> Witness:
    """A large town that saw it from the side, clear of its skyline; failing that, a point on the ground.

    The choice rests on the bundled terrain, so that it is known before any sharper map of the place is fetched.
    """

    def appeal(witness: Witness, population: float) -> float:
        altitude, sweep = (
            witness.azimuth_altitude_deg[1],
            np.linalg.norm(witness.directions[0] - witness.directions[-1]),
        )
        height = (
            abs(np.median(altitude) - _BEST_ALTITUDE_DEG) / 9 + np.max([altitude.max() - 50, 4 - altitude.min(), 0]) / 4
        )
        return float(
            0.45 * np.log(np.clip(population, 100, _BIG_ENOUGH)) + 2 * np.log(min(float(sweep), 0.6) + 0.02) - height
        )

    known = [(_at(stage, t.lat_deg, t.lon_deg, t.name, Maps()), t.population) for t in stage.towns]
    aside = earth.from_azimuth_altitude(stage.path.azimuth_and_slope_deg[0] + 90, 0, stage.axes)
    lat, lon, _ = earth.to_geodetic(stage.centre + 2.3 * np.median(stage.path.height_msl_km) * aside)
    known.append((_at(stage, float(lat), float(lon), "", Maps()), 100))
    best, most = known[-1][0], -np.inf
    for unhidden, witness in sorted(((appeal(*pair), pair[0]) for pair in known), key=lambda pair: -pair[0]):
        if unhidden <= most:  # no later place can win, so no more skylines are measured
            break
        if (found := unhidden - _HIDING_COST * witness.is_hidden.mean()) > most:
            best, most = witness, found
    return _at(stage, best.lat_deg, best.lon_deg, best.name)


@lru_cache(maxsize=16)
def witness_of(stage: Stage, subject: str) -> Witness:
    place, _, name = subject.partition(":")[2].partition(":")
    try:
        lat_deg, lon_deg = map(float, place.split(","))
    except ValueError:
        return _best_placed(stage)
    return _at(stage, lat_deg, lon_deg, name) if abs(lat_deg) <= 90 and abs(lon_deg) <= 180 else _best_placed(stage)


@lru_cache(maxsize=16)
def witness_values(words: Words, subject: str) -> dict[str, str]:
    """The values of the placeholders {witness} and {sight}, for the place that a subject names."""
    witness = witness_of(words.stage, subject)
    name = witness.name or coordinates(witness.lat_deg, witness.lon_deg, words.say, 2)
    return {"witness": name, "sight": witness.sight(words)}
