"""The tiles of the Web Mercator projection, and which of them a need covers."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from studio.maps.patches.discs import arc_rad, half_width_deg, radius_rad, wrapped_deg
from studio.maps.source import Need

SIDE_PX = 256
EQUATOR_M = 40_075_016.686
EDGE_LAT_DEG = 85.0511287798066
_MOST_TILES = 400
"""A need that covers more tiles than this is met at a coarser zoom."""
_SERIES_REACH = 0.04
"""Within this, the series errs by under 15 cm on the ground."""
_LEEWAY_ZOOMS = 0.3
"""Pixels a quarter larger than were asked for will do, since the next zoom takes four times as many tiles."""


class Tile(NamedTuple):
    z: int
    x: int
    y: int

    @property
    def parent(self) -> "Tile":
        return Tile(self.z - 1, self.x // 2, self.y // 2)

    def within(self, template: str) -> str:
        return template.replace("{z}", str(self.z)).replace("{x}", str(self.x)).replace("{y}", str(self.y))


def southing(lat_deg: np.ndarray) -> np.ndarray:
    """How far down the map a latitude lies, from 0 to 1."""
    return 0.5 - np.log(np.tan(np.clip(lat_deg, -89, 89) * (math.pi / 360) + math.pi / 4)) / (2 * math.pi)


def _southing_px(lat_deg: np.ndarray, world_px: int, top_px: float) -> np.ndarray:
    """The same in pixels below some row. A narrow band of latitudes takes Taylor's series, which is much quicker."""
    south, north = float(lat_deg.min()), float(lat_deg.max())
    middle = (south + north) / 2
    secant, tangent = 1 / math.cos(math.radians(middle)), math.tan(math.radians(middle))
    if abs(middle) > EDGE_LAT_DEG or math.radians(north - middle) * secant > _SERIES_REACH:
        return (southing(lat_deg) * world_px - top_px).astype(np.float32)
    off = (lat_deg - middle).astype(np.float32) * (math.pi / 180)
    series = 1 + off * (tangent / 2 + off * ((1 + 2 * tangent**2) / 6 + off * (tangent * (5 + 6 * tangent**2) / 24)))
    return (float(southing(np.array(middle))) * world_px - top_px) - series * off * (secant * world_px / math.tau)


def _latitude_deg(down: np.ndarray) -> np.ndarray:
    return np.degrees(np.arctan(np.sinh(math.pi * (1 - 2 * down))))


@dataclass(frozen=True)
class Sheet:
    """A rectangle of tiles. Its columns run on across the date line, so they may lie outside the map."""

    z: int
    columns: range
    rows: range
    middle_lon_deg: float

    @property
    def parent(self) -> "Sheet":
        columns, rows = (range(each[0] // 2, each[-1] // 2 + 1) for each in (self.columns, self.rows))
        return Sheet(self.z - 1, columns, rows, self.middle_lon_deg)

    def tile(self, column: int, row: int) -> Tile:
        return Tile(self.z, column % 2**self.z, row)

    def pixels(self, lon_deg: np.ndarray, lat_deg: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        world_px = SIDE_PX * 2**self.z
        middle_px = (self.middle_lon_deg / 360 + 0.5) * world_px - (self.columns[0] * SIDE_PX + 0.5)
        x = wrapped_deg(lon_deg - self.middle_lon_deg) * (world_px / 360) + middle_px
        return x.astype(np.float32), _southing_px(lat_deg, world_px, self.rows[0] * SIDE_PX + 0.5)

    def pixel_m(self, lat_deg: np.ndarray) -> np.ndarray:
        narrowing = np.maximum(np.cos(lat_deg.astype(np.float32) * (math.pi / 180)), 0.01)
        return narrowing * (EQUATOR_M / SIDE_PX / 2**self.z)


def _sheet(need: Need, z: int) -> Sheet:
    count, margin = 2**z, 2 / SIDE_PX
    lon_deg, half_deg = (need.lon_deg + 180) % 360 - 180, half_width_deg(need)
    west, east = (((lon_deg + side) / 360 + 0.5) * count for side in (-half_deg, half_deg))
    north, south = southing(need.lat_deg + np.array([1, -1]) * math.degrees(radius_rad(need))) * count
    columns = range(math.floor(west - margin), math.floor(east + margin) + 1)
    rows = range(max(0, math.floor(north - margin)), min(count, math.floor(south + margin) + 1))
    return Sheet(z, columns, rows, lon_deg)


def _touching(need: Need, sheet: Sheet) -> frozenset[Tile]:
    """The tiles that the disc reaches, each judged by its point that is nearest to the middle of the disc."""
    count = 2**sheet.z
    columns, rows = np.meshgrid(sheet.columns, sheet.rows)
    east_deg = np.abs(wrapped_deg(((columns + 0.5) / count - 0.5) * 360 - need.lon_deg))
    east_deg = np.maximum(east_deg - 180 / count, 0)
    lat = math.radians(need.lat_deg)
    nearest_deg = np.degrees(np.arctan2(math.sin(lat), math.cos(lat) * np.cos(np.radians(east_deg))))
    south_deg, north_deg = _latitude_deg((rows + 1) / count), _latitude_deg(rows / count)
    lats_deg = np.array([south_deg, north_deg, np.clip(nearest_deg, south_deg, north_deg)])
    apart = arc_rad(need, need.lon_deg + east_deg, lats_deg).min(axis=0)
    reached = apart <= radius_rad(need) + 4 * math.pi / count / SIDE_PX * np.cos(np.radians(south_deg))
    return frozenset(map(sheet.tile, columns[reached].tolist(), rows[reached].tolist()))


@dataclass(frozen=True)
class Cover:
    sheet: Sheet
    """At the zoom that the need asks for."""
    tiles: frozenset[Tile]
    """The tiles of the sheet that the disc reaches, with all their ancestors. No other tile is read for the need."""
    middles: frozenset[Tile]
    """Those of them that lie under the middle of the disc."""


@lru_cache(maxsize=512)
def cover_of(need: Need, deepest_zoom: int) -> Cover:
    top_pixel_m = EQUATOR_M / SIDE_PX * math.cos(math.radians(min(abs(need.lat_deg), EDGE_LAT_DEG)))
    z = math.ceil(math.log2(top_pixel_m / max(need.resolution_m, 0.01)) - _LEEWAY_ZOOMS)
    sheet = _sheet(need, min(max(z, 0), deepest_zoom))
    while len(sheet.columns) * len(sheet.rows) > _MOST_TILES:
        sheet = _sheet(need, sheet.z - 1)
    tiles = level = _touching(need, sheet) if sheet.rows else frozenset()
    for _ in range(sheet.z):
        level = frozenset(tile.parent for tile in level)
        tiles |= level
    across, down = sheet.middle_lon_deg / 360 + 0.5, float(np.clip(southing(np.array(need.lat_deg)), 0, 1 - 1e-9))
    return Cover(sheet, tiles, tiles & {Tile(z, int(across * 2**z), int(down * 2**z)) for z in range(sheet.z + 1)})
