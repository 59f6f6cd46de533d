"""The bundled stars and asteroids."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from studio.assets import asset_arrays
from studio.astro.kepler import GM_SUN_AU3_DAY2, plane_axes
from studio.astro.vectors import Array, from_angles

_J2000_MJD = 51544.5


@dataclass(frozen=True)
class Stars:
    """Brightest first."""

    direction_j2000: Array
    magnitude: Array
    b_minus_v: Array
    hip: np.ndarray
    """Numbers in the Hipparcos catalogue."""


@cache
def stars(faintest_magnitude: float) -> Stars:
    table = asset_arrays("sky/stars.npz")
    keep = table["magnitude"] <= faintest_magnitude
    directions = from_angles(table["ra_j2000_deg"][keep], table["dec_j2000_deg"][keep])
    magnitude, colour = (table[name][keep].astype(float) for name in ("magnitude", "b_minus_v"))
    return Stars(directions, magnitude, colour, table["hip"][keep])


@cache
def star_names() -> dict[int, str]:
    """Proper names by Hipparcos number, brightest first."""
    table = asset_arrays("sky/stars.npz")
    names = table["names"].tobytes().decode().split("\n")
    return {hip: name for hip, name in zip(table["hip"].tolist(), names, strict=True) if name}


class Asteroids:
    """The largest asteroids out to Jupiter's Trojans, on unperturbed orbits."""

    def __init__(self) -> None:
        table = {name: column.astype(float) for name, column in asset_arrays("sky/asteroids.npz").items()}
        self.absolute_magnitude: Array = table["absolute_magnitude"]
        self._e, a = table["e"], table["a_au"]
        self._motion = np.sqrt(GM_SUN_AU3_DAY2 / a**3)
        self._anomaly_j2000 = np.radians(table["mean_anomaly_deg"]) - self._motion * (table["epoch_mjd"] - _J2000_MJD)
        to_perihelion, ahead = plane_axes(table["i_deg"], table["peri_deg"], table["node_deg"])
        self._major, self._minor = a[:, None] * to_perihelion, (a * np.sqrt(1 - self._e**2))[:, None] * ahead

    def positions_au(self, tt_days: float) -> Array:
        """Heliocentric, in ecliptic J2000 axes."""
        # Single precision is many times quicker here, and is good to a hundred kilometres or so.
        turns = (self._anomaly_j2000 + self._motion * tt_days) / (2 * np.pi)
        mean, e = (2 * np.pi * (turns - np.rint(turns))).astype(np.float32), self._e.astype(np.float32)
        eccentric = mean + e * np.sin(mean)
        for _ in range(3):
            eccentric -= (eccentric - e * np.sin(eccentric) - mean) / (1 - e * np.cos(eccentric))
        return (np.cos(eccentric) - e)[:, None] * self._major + np.sin(eccentric)[:, None] * self._minor


asteroids = cache(Asteroids)


@dataclass(frozen=True)
class Constellations:
    names: list[str]
    """In Latin."""
    centres_j2000: Array
    lines_j2000: Array
    """Lines × 2 × 3."""
    owners: np.ndarray


@cache
def constellations() -> Constellations:
    table = asset_arrays("sky/constellations.npz")
    centres, lines = (from_angles(*np.moveaxis(table[key], -1, 0)) for key in ("centres", "lines"))
    return Constellations(table["names"].tolist(), centres, lines, table["owners"])
