"""The bundled towns (GeoNames) and countries (Natural Earth)."""

import math
import re
import unicodedata
from dataclasses import dataclass
from datetime import tzinfo
from functools import cache, cached_property
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from studio.assets import asset_arrays, asset_path
from studio.astro.earth import MEAN_RADIUS_KM, horizon_axes_at, to_geodetic
from studio.astro.vectors import Array, from_angles

_LARGE, _CITY, _FAME = 30_000, 200_000, 0.28
_WHOLE = "\n{}(?=\n)"
_UNSPOKEN = re.compile("[\u0300-\u036f.,'’‘ʻʼ`]")
_RESPELLINGS = {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "-": " ", "saint ": "st "}
_known_zones = cache(available_timezones)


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

    @cached_property
    def _from_south_to_north(self) -> tuple[np.ndarray, Array, Array]:
        order = np.argsort(self._table["lat_deg"])
        return order, self.up[order], np.radians(self._table["lat_deg"][order], dtype=float)

    def _near(self, position_ecef_km: Array, radius_km: float) -> tuple[np.ndarray, Array]:
        """The indices of those within a radius, in order, and their distances. Only a band of latitude is searched."""
        (order, ups, lats_rad), up = self._from_south_to_north, horizon_axes_at(position_ecef_km)[2]
        radius_rad = min(radius_km / MEAN_RADIUS_KM, math.pi)
        band = slice(*np.searchsorted(lats_rad, math.asin(up[2]) + (radius_rad + 1e-5) * np.array([-1, 1])))
        indices = np.sort(order[band][ups[band] @ up >= math.cos(radius_rad)])
        return indices, MEAN_RADIUS_KM * np.arccos(np.clip(self.up[indices] @ up, -1, 1))

    def _nearest_few(self, position_ecef_km: Array) -> tuple[np.ndarray, Array]:
        """The nearest is among them."""
        return next(found for km in (60, 600, np.inf) if len((found := self._near(position_ecef_km, km))[0]))

    def within(self, position_ecef_km: Array, radius_km: float, called: str | None = None) -> list[Town]:
        """`called` keeps only those of that name, in folded case."""
        found = zip(*(part.tolist() for part in self._near(position_ecef_km, radius_km)), strict=True)
        return [self.town(index, km) for index, km in found if called in (None, self._names[index].casefold())]

    def landmark(self, position_ecef_km: Array, vagueness_km: float = 0) -> Town:
        """The town by which a reader would place a position: a larger one wins from further away."""

        def obscurity(indices: np.ndarray, distances_km: Array) -> Array:
            return (distances_km + 8 + vagueness_km) / np.clip(self.population[indices], 100, _CITY) ** _FAME

        reach_km = obscurity(*self._nearest_few(position_ecef_km)).min() * _CITY**_FAME
        indices, distances_km = self._near(position_ecef_km, reach_km)
        best = np.argmin(obscurity(indices, distances_km))
        return self.town(int(indices[best]), distances_km[best])

    def from_its_people_km(self, position_ecef_km: Array, country: str) -> float:
        """The root mean square of the distances from a position to the townspeople of a country."""
        is_named = np.char.strip(self._table["country_names"]) == country
        weights = self.population * is_named[self._table["country"]].astype(float)
        return math.sqrt(np.average(self.distances_km(position_ecef_km) ** 2, weights=weights))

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
        indices, distances = self._nearest_few(position_ecef_km)
        name = str(self._table["zone_names"][self._table["zone"][indices[np.argmin(distances)]]])
        return ZoneInfo(name) if distances.min() < 500 and name in _known_zones() else None

    @cached_property
    def _spellings(self) -> tuple[str, np.ndarray]:
        """Every plain name between line ends, as one text that is quick to search, and where each line end is."""
        text = _plain("\n".join(["", *self._names, ""]))
        return text, np.flatnonzero(np.frombuffer(text.encode("utf-32-le"), np.uint32) == ord("\n"))

    def _likeliest(self, pattern: str, position_ecef_km: Array, country: str) -> tuple[np.ndarray, Array]:
        """The indices and distances of the towns that match, nearest first, unless another is far larger."""
        text, line_ends = self._spellings
        starts = [match.start() for match in re.finditer(pattern, text)]
        indices = np.unique(np.searchsorted(line_ends, starts, side="right") - 1)
        if country:
            fits = np.array([_is_called(str(name), country) for name in self._table["country_names"]])
            indices = indices[fits[self._table["country"][indices]]]
        up = horizon_axes_at(position_ecef_km)[2]
        distances_km = MEAN_RADIUS_KM * np.arccos(np.clip(self.up[indices] @ up, -1, 1))
        order = np.argsort((distances_km + 300) / np.maximum(self.population[indices], 100) ** 0.2, kind="stable")
        return indices[order], distances_km[order]

    def _matching(self, typed: str, patterns: tuple[str, ...], position_ecef_km: Array, most: int) -> list[Town]:
        """Those that fit the first pattern come first. What follows a comma is a country, or else part of the name."""
        found: dict[int, float] = {}
        name, _, country = typed.rpartition(",")
        for wanted, land in ((typed, ""), (name, country)):
            wanted, land = (_plain(" ".join(part.split())).strip() for part in (wanted, land))
            for pattern in patterns if wanted and not found else ():
                indices, distances_km = self._likeliest(pattern.format(re.escape(wanted)), position_ecef_km, land)
                found |= dict(zip(indices[:most].tolist(), distances_km[:most].tolist(), strict=True))
        return [self.town(index, km) for index, km in list(found.items())[:most]]

    def named(self, name: str, position_ecef_km: Array) -> Town | None:
        """The likeliest town of a name such as 'cordoba' or 'Córdoba, Argentina', whatever its case and accents."""
        return next(iter(self._matching(name, (_WHOLE,), position_ecef_km, 1)), None)

    def suggestions(self, typed: str, position_ecef_km: Array, most: int = 30) -> list[Town]:
        """The towns that someone may be typing: those of just that name, then those that begin so, or have a word that
        does.
        """
        return self._matching(typed, (_WHOLE, "\n{}", " {}"), position_ecef_km, most)


def _plain(name: str) -> str:
    """A name without case, accents or punctuation, and with 'Saint' as people shorten it."""
    text = _UNSPOKEN.sub("", unicodedata.normalize("NFKD", name.casefold()))
    for written, typed in _RESPELLINGS.items():
        text = text.replace(written, typed)
    return text


def _is_called(country: str, typed: str) -> bool:
    """Whether plain letters begin a country's name, or are its initials."""
    words = _plain(country).strip().removeprefix("the ").split()
    return " ".join(words).startswith(typed) or "".join(word[0] for word in words) == typed.replace("usa", "us")


towns = cache(Towns)


@cache
def land_mask() -> np.ndarray:
    from PIL import Image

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
