"""The bundled towns (GeoNames) and countries (Natural Earth)."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from studio.assets import asset_arrays
from studio.astro.earth import MEAN_RADIUS_KM, horizon_axes_at
from studio.astro.vectors import Array, from_angles


@dataclass(frozen=True)
class Town:
    name: str
    country: str
    lat_deg: float
    lon_deg: float
    population: int
    distance_km: float


class Towns:
    """Every town of over 500 people, largest first."""

    def __init__(self) -> None:
        self._table = asset_arrays("geography/towns.npz")
        self._names = self._table["names"].tobytes().decode().split("\n")
        self.population: np.ndarray = self._table["population"]
        self.up: Array = from_angles(self._table["lon_deg"], self._table["lat_deg"])

    def distances_km(self, position_ecef_km: Array) -> Array:
        """Along the ground, from the point below a position."""
        return MEAN_RADIUS_KM * np.arccos(np.clip(self.up @ horizon_axes_at(position_ecef_km)[2], -1, 1))

    def town(self, index: int, distance_km: float) -> Town:
        table = self._table
        country = str(table["country_names"][table["country"][index]]).strip()
        lat_deg, lon_deg = float(table["lat_deg"][index]), float(table["lon_deg"][index])
        return Town(self._names[index], country, lat_deg, lon_deg, int(self.population[index]), float(distance_km))

    def within(self, position_ecef_km: Array, radius_km: float) -> list[Town]:
        distances = self.distances_km(position_ecef_km)
        return [self.town(int(index), distances[index]) for index in np.flatnonzero(distances <= radius_km)]

    def landmark(self, position_ecef_km: Array) -> Town:
        """The town by which a reader would place a position: a larger one wins from further away."""
        distances = self.distances_km(position_ecef_km)
        index = int(np.argmin((distances + 8) / np.clip(self.population, 100, 200_000) ** 0.28))
        return self.town(index, distances[index])


towns = cache(Towns)


@cache
def countries() -> list[tuple[str, float, float, float]]:
    """Name, then latitude, longitude and radius (km) of the widest circle inside it. Widest first."""
    table = asset_arrays("geography/countries.npz")
    rows = zip(*(table[key].tolist() for key in ("name", "lat_deg", "lon_deg", "radius_km")), strict=True)
    return sorted(rows, key=lambda row: -row[3])
