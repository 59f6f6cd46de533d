"""Where points of the Earth lie among the pixels of a GeoTIFF."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from studio.astro.earth import MEAN_RADIUS_KM
from studio.maps.patches.discs import arc_rad, half_width_deg, radius_rad, wrapped_deg
from studio.maps.patches.pixels import read_at
from studio.maps.source import Need

_KNOTS = 129
_WIDEST_RAD = 2.4
NOWHERE_PX = -1e7
_METRES_PER_DEGREE = math.radians(MEAN_RADIUS_KM * 1000)
Box = tuple[float, float, float, float]
"""The left, top, right and bottom, in a file's pixels from its corner."""


@dataclass(frozen=True, eq=False)
class Graticule:
    """For a file whose columns and rows are longitudes and latitudes."""

    middle_lon_deg: float
    x: float
    """The column of that longitude."""
    x_per_deg: float
    y: float
    """The row of the equator."""
    y_per_deg: float

    def pixels(self, lon_deg: np.ndarray, lat_deg: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        x = wrapped_deg(lon_deg - self.middle_lon_deg) * self.x_per_deg + self.x
        return x.astype(np.float32), (lat_deg * self.y_per_deg + self.y).astype(np.float32)

    def pixel_m(self, lat_deg: np.ndarray) -> float:
        """The height of a pixel, which is its longer side."""
        return _METRES_PER_DEGREE / abs(self.y_per_deg)

    def box(self, need: Need) -> Box | None:
        x = self.x + float(wrapped_deg(np.array(need.lon_deg - self.middle_lon_deg))) * self.x_per_deg
        y = self.y + need.lat_deg * self.y_per_deg
        across, down = half_width_deg(need) * abs(self.x_per_deg), math.degrees(radius_rad(need)) * abs(self.y_per_deg)
        if abs(x - self.x) + across > 180.001 * abs(self.x_per_deg):
            x, across = self.x, 180 * abs(self.x_per_deg)
        return x - across, y - down, x + across, y + down

    def within(self, left: float, top: float, step_x: float, step_y: float) -> Self:
        """The same for the centres of pixels that start at a corner, and are some steps of the file's apart."""
        x, y = (self.x - left) / step_x - 0.5, (self.y - top) / step_y - 0.5
        return replace(self, x=x, x_per_deg=self.x_per_deg / step_x, y=y, y_per_deg=self.y_per_deg / step_y)


@dataclass(frozen=True, eq=False)
class Lattice:
    """For any projection, which is worked out at the knots of a stereographic lattice over a disc, and interpolated."""

    disc: Need
    x: np.ndarray
    y: np.ndarray

    def pixels(self, lon_deg: np.ndarray, lat_deg: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        lat0 = math.radians(self.disc.lat_deg)
        north = np.radians(lat_deg - self.disc.lat_deg).astype(np.float32)
        east = np.radians(wrapped_deg(lon_deg - self.disc.lon_deg)).astype(np.float32)
        cos_lat = np.cos(north + lat0)
        bend = cos_lat * np.sin(east / 2) ** 2
        nearness = np.maximum(1 - np.sin(north / 2) ** 2 - math.cos(lat0) * bend, 1e-6)
        middle = (_KNOTS - 1) / 2
        scale = middle / _half_side(self.disc) / nearness
        u = scale * cos_lat * np.sin(east) + middle
        v = scale * (np.sin(north) + 2 * math.sin(lat0) * bend) + middle
        x, y = (read_at(knots, u, v) for knots in (self.x, self.y))
        lost = ~np.isfinite(x + y) | (np.maximum(np.abs(u - middle), np.abs(v - middle)) > middle)
        x[lost] = y[lost] = NOWHERE_PX
        return x, y

    def pixel_m(self, lat_deg: np.ndarray) -> float:
        return self.disc.resolution_m

    def box(self, need: Need) -> Box | None:
        known = np.isfinite(self.x + self.y)
        if not known.any():
            return None
        x, y = self.x[known], self.y[known]
        return float(x.min()), float(y.min()), float(x.max()), float(y.max())

    def within(self, left: float, top: float, step_x: float, step_y: float) -> Self:
        disc = self.disc._replace(resolution_m=self.disc.resolution_m * step_y)
        return replace(self, disc=disc, x=(self.x - left) / step_x - 0.5, y=(self.y - top) / step_y - 0.5)


def _half_side(disc: Need) -> float:
    return 2 * math.tan(min(radius_rad(disc), _WIDEST_RAD) / 2)


def _transformed(source: Any, target: Any, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Both coordinates in another system, with NaN for points that it cannot hold."""
    from rasterio._err import CPLE_BaseError
    from rasterio.warp import transform

    try:
        found = np.array(transform(source, target, x.ravel(), y.ravel())).reshape(2, *x.shape)
    except CPLE_BaseError:
        if x.ndim == 1:
            return np.full((2, *x.shape), np.nan)
        return np.stack([_transformed(source, target, *row) for row in zip(x, y, strict=True)], axis=1)
    return np.where(np.isfinite(found), found, np.nan)


def _applied(affine: Any, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return affine.a * x + affine.b * y + affine.c, affine.d * x + affine.e * y + affine.f


def footprint(dataset: Any) -> Need | None:
    """A disc that holds the whole file, with the size of its middle pixel. None if the file is not on the Earth."""

    def places(columns: np.ndarray, rows: np.ndarray) -> np.ndarray:
        return _transformed(dataset.crs, "EPSG:4326", *_applied(dataset.transform, columns, rows))

    lon, lat = places(dataset.width / 2 + np.array([0, 1, 0]), dataset.height / 2 + np.array([0, 0, 1]))
    if not np.isfinite(lon + lat).all() or abs(lat[0]) > 90:
        return None
    middle = Need(float(lat[0]), float(lon[0]), 0, 0)
    pixel_m = float(arc_rad(middle, lon, lat).max()) * MEAN_RADIUS_KM * 1000
    arcs = arc_rad(middle, *places(*np.meshgrid(np.linspace(0, dataset.width, 9), np.linspace(0, dataset.height, 9))))
    radius = 1.05 * float(arcs.max()) if np.isfinite(arcs).all() else math.pi
    return middle._replace(radius_km=radius * MEAN_RADIUS_KM, resolution_m=pixel_m) if pixel_m > 0 else None


def _lattice(dataset: Any, disc: Need) -> Lattice:
    u, v = np.meshgrid(*[np.linspace(-1, 1, _KNOTS) * _half_side(disc)] * 2)
    lat0, quarter = math.radians(disc.lat_deg), (u * u + v * v) / 4
    east, north, up = u / (1 + quarter), v / (1 + quarter), (1 - quarter) / (1 + quarter)
    outward, polar = up * math.cos(lat0) - north * math.sin(lat0), up * math.sin(lat0) + north * math.cos(lat0)
    lon_deg = wrapped_deg(disc.lon_deg + np.degrees(np.arctan2(east, outward)))
    lat_deg = np.degrees(np.arctan2(polar, np.hypot(east, outward)))
    x, y = _applied(~dataset.transform, *_transformed("EPSG:4326", dataset.crs, lon_deg, lat_deg))
    # A projection of the whole world has a cut, across which nothing may be interpolated.
    across, down = (np.abs(np.diff(x, axis=axis)) for axis in (1, 0))
    if np.isfinite(steps := across[1:] + down[:, 1:]).any():
        leap = max(dataset.width / 2, 20 * float(np.nanmedian(steps)))
        x[:, 1:][across > leap] = x[1:][down > leap] = np.nan
    return Lattice(disc, *(np.clip(each, NOWHERE_PX, -NOWHERE_PX).astype(np.float32) for each in (x, y)))


def is_graticule(dataset: Any) -> bool:
    return bool(
        dataset.crs.to_epsg() in (4326, 4979, 4269, 4258) and not dataset.transform.b and not dataset.transform.d
    )


def placing_of(dataset: Any, whole: Need, need: Need) -> Graticule | Lattice:
    """The placing of the file's own pixels, counted from its corner, that serves a need."""
    grid = dataset.transform
    if is_graticule(dataset):
        middle = dataset.width / 2
        return Graticule(grid.c + grid.a * middle, middle, 1 / grid.a, -grid.f / grid.e, 1 / grid.e)
    smaller = min(whole, need, key=lambda disc: disc.radius_km)
    return _lattice(dataset, smaller._replace(resolution_m=whole.resolution_m))
