"""The bundled towns (GeoNames) and countries (Natural Earth)."""

import unicodedata
from dataclasses import dataclass
from datetime import tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
from PIL import Image

from studio.assets import asset_arrays, asset_path
from studio.astro.earth import MEAN_RADIUS_KM, horizon_axes_at, to_geodetic
from studio.astro.vectors import Array, from_angles

_LARGE = 30_000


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

    def landmark(self, position_ecef_km: Array, vagueness_km: float = 0) -> Town:
        """The town by which a reader would place a position: a larger one wins from further away."""
        distances = self.distances_km(position_ecef_km)
        index = int(np.argmin((distances + 8 + vagueness_km) / np.clip(self.population, 100, 200_000) ** 0.28))
        return self.town(index, distances[index])

    def best_known_near(self, ups: Array, within_km: float) -> list[Town | None]:
        """For many places at once, given as unit vectors: a large town, the larger the likelier."""
        from scipy.spatial import KDTree

        chords, indices = KDTree(self.up[self.population >= _LARGE]).query(ups, 6)
        best = np.argmin((MEAN_RADIUS_KM * chords + 50) / self.population[indices] ** 0.2, axis=1)[:, None]
        chords, indices = (np.take_along_axis(part, best, 1)[:, 0] for part in (chords, indices))
        found = zip(indices.tolist(), (MEAN_RADIUS_KM * chords).tolist(), strict=True)
        return [self.town(index, km) if km <= within_km else None for index, km in found]

    def zone(self, position_ecef_km: Array) -> tzinfo | None:
        """Of the nearest town, if there is one within 500 km."""
        distances = self.distances_km(position_ecef_km)
        name = str(self._table["zone_names"][self._table["zone"][np.argmin(distances)]])
        return ZoneInfo(name) if distances.min() < 500 and name in available_timezones() else None

    def named(self, name: str, position_ecef_km: Array) -> Town | None:
        """Without regard to case or accents. Of several, the nearest, unless another is far larger."""
        wanted, distances = _plain(name), self.distances_km(position_ecef_km)
        same = [
            index for index, known in enumerate(self._names) if len(known) == len(wanted) and _plain(known) == wanted
        ]
        index = min(same, key=lambda i: (distances[i] + 300) / max(self.population[i], 100) ** 0.2, default=None)
        return None if index is None else self.town(index, distances[index])


def _plain(name: str) -> str:
    return "".join(
        unicodedata.normalize("NFD", letter)[0] for letter in unicodedata.normalize("NFC", name.strip()).lower()
    )


towns = cache(Towns)


@cache
def land_mask() -> np.ndarray:
    with Image.open(asset_path("earth_textures/land_mask.png")) as image:
        return np.asarray(image) > 0


def is_land(position_ecef_km: Array) -> np.ndarray:
    (lat, lon, _), mask = to_geodetic(position_ecef_km), land_mask()
    per_deg = len(mask) / 180
    return mask[
        np.minimum((90 - lat) * per_deg, len(mask) - 1).astype(int), ((lon + 180) * per_deg).astype(int) % mask.shape[1]
    ]


@cache
def countries() -> list[tuple[str, float, float, float]]:
    """Name, then latitude, longitude and radius (km) of the widest circle inside it. Widest first."""
    table = asset_arrays("geography/countries.npz")
    rows = zip(*(table[key].tolist() for key in ("name", "lat_deg", "lon_deg", "radius_km")), strict=True)
    return sorted(rows, key=lambda row: -row[3])
