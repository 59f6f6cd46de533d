"""A patch of the Earth, and how it maps onto a square texture.

A point's east and north coordinates x become x / √(a² + x²), so texels are finest in the middle and grow outward. An
event's own region has texels of 240 m there, and ends where they are as large as the global imagery's. Close views lay
smaller patches on it, each level three times as fine as the last. All of them share the region's flat coordinates.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import cv2
import numpy as np

from studio.assets import asset_arrays
from studio.astro import earth
from studio.astro.vectors import Array, norm, to_angles
from studio.maps.source import Need
from studio.scene.camera import TO_UNIT_SPHERE

TEXELS, CLOSE_TEXELS = 4096, 2048
PROBE_TEXELS = 256
"""A grid of so many texels is enough to find out how sharp a map is."""
LEVEL_RATIO = 3
REACH = 1650 / earth.EQUATOR_KM
FADE = 450 / earth.EQUATOR_KM
CORE = 520 / earth.EQUATOR_KM
SCALE = 0.5 * float(np.hypot(CORE, REACH)) / REACH
_SQUASH = 1 - earth.FLATTENING
SNAP_DEG = 0.5
_SNAP_CORES = 0.4
_NEEDS = (0.85, 1.45, 2.4, 3.2)
"""Maps are asked for in discs of these radii, as multiples of the core, each half as sharp as the one within."""


def on_unit_sphere(lon_deg: Array, lat_deg: Array) -> Array:
    """Where a point of the ellipsoid lies once the ellipsoid is scaled to a unit sphere."""
    lon, lat = np.radians(lon_deg), np.radians(lat_deg)
    across, up = np.cos(lat), _SQUASH * np.sin(lat)
    return np.stack([across * np.cos(lon), across * np.sin(lon), up], axis=-1) / np.hypot(across, up)[..., None]


def resized(field: np.ndarray, texels: int, how: int = cv2.INTER_LINEAR) -> np.ndarray:
    """A square field at another size."""
    if len(field) == texels:
        return field
    return cv2.resize(field, (texels, texels), interpolation=cv2.INTER_AREA if texels < len(field) else how)


@dataclass(frozen=True)
class Lines:
    lon_lat_deg: np.ndarray
    starts: np.ndarray
    lowest: np.ndarray
    highest: np.ndarray


@cache
def _lines(name: str) -> Lines:
    table = asset_arrays(f"geography/{name}.npz")
    points = np.ascontiguousarray((np.cumsum(table["steps"], axis=1) * table["step_deg"]).T, np.float32)
    starts = np.r_[0, np.cumsum(table["counts"])]
    return Lines(points, starts, np.minimum.reduceat(points, starts[:-1]), np.maximum.reduceat(points, starts[:-1]))


@dataclass(frozen=True)
class Region:
    lat_deg: float
    lon_deg: float
    level: int = 0
    offset: tuple[float, float] = (0.0, 0.0)
    """How far a close patch's middle lies east and north of the region's, in Earth radii."""

    @classmethod
    def around(cls, position_ecef_km: Array, snap_deg: float = SNAP_DEG) -> "Region":
        """The region about a point.

        It is snapped to a grid, so that solving an event again finds its texture already baked.
        """
        lon, lat = to_angles(position_ecef_km * TO_UNIT_SPHERE)
        return cls(round(float(lat) / snap_deg) * snap_deg, (round(float(lon) / snap_deg) * snap_deg + 180) % 360 - 180)

    @cached_property
    def axes(self) -> Array:
        return earth.horizon_axes(self.lat_deg, self.lon_deg)

    @property
    def whole(self) -> "Region":
        """The event's own region, on which a close patch lies."""
        return Region(self.lat_deg, self.lon_deg)

    @property
    def texels(self) -> int:
        return CLOSE_TEXELS if self.level else TEXELS

    @property
    def extent(self) -> float:
        """Its width, as a share of the whole region's."""
        return self.texels / TEXELS / LEVEL_RATIO**self.level

    @property
    def finest_m(self) -> float:
        return 1000 * earth.EQUATOR_KM * CORE / SCALE / TEXELS / LEVEL_RATIO**self.level

    def texels_for(self, resolution_m: float) -> int:
        """How many texels a side it takes to hold a map of some resolution."""
        return int(np.clip(2.5 * self.texels * self.finest_m / resolution_m, PROBE_TEXELS, self.texels))

    def close(self, level: int, flat: Array) -> "Region":
        """The patch of a level about a point, snapped to a grid so that a camera can move without a new one."""
        step = _SNAP_CORES * CORE * replace(self, level=level).extent
        return replace(self, level=level, offset=(round(flat[0] / step) * step, round(flat[1] / step) * step))

    def to_flat(self, points: Array) -> Array:
        """How far east and north of the whole region's middle some points on the unit sphere lie.

        The far side of the Earth lands outside the texture, in its true direction.
        """
        local = points @ self.axes.T
        return local[..., :2] / np.where(local[..., 2:] > 0, 1, np.hypot(local[..., :1], local[..., 1:2]) + 1e-12)

    def to_texels(self, points: Array, texels: int | None = None) -> Array:
        return self.flat_to_texels(self.to_flat(points), texels)

    def flat_to_texels(self, flat: Array, texels: int | None = None) -> Array:
        return self._warped(flat - np.array(self.offset, flat.dtype), texels or self.texels)

    def _warped(self, from_middle: Array, texels: int) -> Array:
        return (0.5 + SCALE * from_middle / np.sqrt((CORE * self.extent) ** 2 + from_middle**2)) * texels - 0.5

    def share(self, flat: np.ndarray) -> Array:
        """How much of the ground at some points this patch draws: 1 inside it, fading to 0 at its edge."""
        return np.clip((REACH - norm(flat - self.offset) / self.extent) / FADE, 0, 1)

    def _edges(self, texels: int) -> Array:
        warped = np.linspace(-0.5, 0.5, texels + 1) / SCALE
        return CORE * self.extent * warped / np.sqrt(1 - warped**2)

    def texel_m(self, texels: int) -> np.ndarray:
        """The width of each column of texels, which is also the height of each row."""
        return (np.diff(self._edges(texels)) * 1000 * earth.EQUATOR_KM).astype(np.float32)

    def texel_flat(self, texels: int) -> tuple[Array, Array]:
        """How far east each column lies, and how far north each row."""
        edges = self._edges(texels)
        return (edges[1:] + edges[:-1]) / 2 + self.offset[0], (edges[1:] + edges[:-1]) / 2 + self.offset[1]

    def texel_up(self, texels: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The vertical at each texel, in the axes of the region's middle."""
        east, north = np.meshgrid(*(part.astype(np.float32) for part in self.texel_flat(texels)))
        return east, north, np.sqrt(1 - east**2 - north**2)

    def texel_lon_lat_deg(self, texels: int) -> tuple[np.ndarray, np.ndarray]:
        east, north, up = self.texel_up(texels)
        x, y, z = (east * e + north * n + up * u for e, n, u in self.axes.T.astype(np.float32))
        return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, _SQUASH * np.sqrt(x * x + y * y)))

    def taken_from(self, other: "Region", field: np.ndarray, texels: int) -> np.ndarray:
        """A field that covers another patch, as it lies on this one."""
        if other == self:
            return resized(field, texels)
        flat = other.flat_to_texels(np.stack(self.texel_flat(texels), axis=-1), len(field)).astype(np.float32)
        return cv2.remap(field, *np.meshgrid(*flat.T), cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)

    @cached_property
    def middle_lat_lon_deg(self) -> tuple[float, float]:
        x, y, z = np.array([*self.offset, np.sqrt(1 - np.hypot(*self.offset) ** 2)]) @ self.axes
        return float(np.degrees(np.arctan2(z, _SQUASH * np.hypot(x, y)))), float(np.degrees(np.arctan2(y, x)))

    @property
    def needs(self) -> tuple[Need, ...]:
        """What its texture asks of a map."""
        lat_deg, lon_deg = (round(part, 4) for part in self.middle_lat_lon_deg)
        core_km = CORE * self.extent * earth.EQUATOR_KM
        return tuple(
            Need(lat_deg, lon_deg, round(cores * core_km, 2), round(1.5 * 2**step * self.finest_m, 1))
            for step, cores in enumerate(_NEEDS)
        )

    def lines(self, name: str, reach_deg: float = 22.0) -> list[Array]:
        """The shores, rivers or borders that come near, on the unit sphere."""
        lines = _lines(name)
        lat_deg, lon_deg = self.middle_lat_lon_deg
        middle, half = (lines.highest + lines.lowest) / 2, (lines.highest - lines.lowest) / 2
        spread = np.sin(np.radians(reach_deg)) / max(np.cos(np.radians(lat_deg)), 1e-9)
        wide_deg = np.degrees(np.arcsin(spread)) if spread < 1 and reach_deg < 90 else 180
        near = np.abs(middle[:, 1] - lat_deg) <= half[:, 1] + reach_deg
        near &= np.abs((middle[:, 0] - lon_deg + 180) % 360 - 180) <= half[:, 0] + wide_deg
        if not near.any():
            return []
        counts = np.diff(lines.starts)
        points = lines.lon_lat_deg[np.repeat(near, counts)].astype(float)
        return np.split(on_unit_sphere(points[:, 0], points[:, 1]), np.cumsum(counts[near])[:-1])

    def fixed_point(self, lines: list[Array], texels: int) -> list[np.ndarray]:
        """The texels in the form that OpenCV's drawing functions take with shift=4."""
        if not lines:
            return []
        points = np.round(self.to_texels(np.concatenate(lines), texels) * 16).astype(np.int32)
        return np.split(points, np.cumsum([len(line) for line in lines])[:-1])

    def land_mask(self) -> np.ndarray:
        """A mask that is 255 on land.

        Lakes and their islands nest inside the coasts, so filling by parity cuts them all.
        """
        fine = np.zeros((2 * self.texels, 2 * self.texels), np.uint8)
        cv2.fillPoly(fine, self.fixed_point(self.lines("shores", 22 * self.extent), len(fine)), 255, shift=4)
        return resized(fine, self.texels)

    def river_mask(self) -> np.ndarray:
        rivers = np.zeros((self.texels, self.texels), np.uint8)
        lines = self.fixed_point(self.lines("rivers", 22 * self.extent), self.texels)
        return cv2.polylines(rivers, lines, False, 130, 1 + self.level // 2, cv2.LINE_AA, shift=4)
