"""Where a person stands to watch. A subject names it: 'witness', or 'witness:LAT,LON:NAME'."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array, unit
from studio.scene.places import compass, coordinates
from studio.scene.speaker import Speaker
from studio.scene.stage import Stage
from studio.scene.words import Words

_EYE_KM = 0.03
_BEST_ALTITUDE_DEG = 24.0


@dataclass(frozen=True, eq=False)
class Witness:
    lat_deg: float
    lon_deg: float
    name: str
    eye: Array
    axes: Array
    directions: Array
    """The unit vectors from the eye to points along the path."""

    @property
    def azimuth_altitude_deg(self) -> tuple[Array, Array]:
        return earth.to_azimuth_altitude(self.directions, self.axes)

    def placeholders(self, say: Speaker) -> dict[str, str]:
        azimuth, altitude = self.azimuth_altitude_deg
        sight = say(
            "Look {way}: it began {begin}° above the horizon and ended at {end}°.",
            way=compass(float(azimuth[len(azimuth) // 2]), say, "to the {}"),
            begin=f"{max(altitude[0], 0):.0f}",
            end=f"{max(altitude[-1], 0):.0f}",
        )
        return {
            "witness": self.name or coordinates(self.lat_deg, self.lon_deg, say, 2),
            "sight": sight if altitude.max() > 0 else say("It was below the horizon here."),
        }


def witness_subject(lat_deg: float, lon_deg: float, name: str = "") -> str:
    return f"witness:{lat_deg:.4f},{lon_deg:.4f}:{name}"


def _at(stage: Stage, lat_deg: float, lon_deg: float, name: str) -> Witness:
    """The ground is drawn at the ellipsoid, so the eye is put just above that."""
    eye = earth.to_ecef_km(lat_deg, lon_deg, _EYE_KM - earth.geoid_height_km(lat_deg, lon_deg))
    toward = unit(stage.path.position_ecef_km[::8] - eye)
    return Witness(lat_deg, lon_deg, name, eye, earth.horizon_axes(lat_deg, lon_deg), toward)


def _best_placed(stage: Stage) -> Witness:
    """A large town that saw it from the side, well up in the sky; failing that, a point on the ground."""

    def appeal(witness: Witness, population: float) -> float:
        altitude, sweep = (
            witness.azimuth_altitude_deg[1],
            np.linalg.norm(witness.directions[0] - witness.directions[-1]),
        )
        height = (
            abs(np.median(altitude) - _BEST_ALTITUDE_DEG) / 9 + np.max([altitude.max() - 50, 4 - altitude.min(), 0]) / 4
        )
        return float(0.45 * np.log(max(population, 100)) + 2 * np.log(min(float(sweep), 0.6) + 0.02) - height)

    known = [(_at(stage, t.lat_deg, t.lon_deg, t.name), t.population) for t in stage.towns]
    aside = earth.from_azimuth_altitude(stage.path.azimuth_and_slope_deg[0] + 90, 0, stage.axes)
    lat, lon, _ = earth.to_geodetic(stage.centre + 2.3 * np.median(stage.path.height_msl_km) * aside)
    return max([*known, (_at(stage, float(lat), float(lon), ""), 100)], key=lambda pair: appeal(*pair))[0]


@lru_cache(maxsize=16)
def witness_of(stage: Stage, subject: str) -> Witness:
    place, _, name = subject.partition(":")[2].partition(":")
    try:
        lat_deg, lon_deg = map(float, place.split(","))
    except ValueError:
        return _best_placed(stage)
    return _at(stage, lat_deg, lon_deg, name) if abs(lat_deg) <= 90 and abs(lon_deg) <= 180 else _best_placed(stage)


def witness_values(words: Words, subject: str) -> dict[str, str]:
    """The values of the placeholders {witness} and {sight}, for the place that a subject names."""
    seen = witness_of(words.stage, subject).placeholders(words.say)
    return seen | {"sight": words.marked(seen["sight"].removesuffix("."), "begin", "end") + "."}
