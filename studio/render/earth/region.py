"""The patch of the Earth around an event, and how it maps onto a square texture.

A point's east and north coordinates x become x / √(a² + x²), so texels are finest under the fireball (240 m)
and grow to the size of the global imagery's at the edge.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import cv2
import numpy as np

from studio.assets import asset_arrays
from studio.astro import earth
from studio.astro.vectors import Array, to_angles
from studio.scene.camera import TO_UNIT_SPHERE

TEXELS = 4096
REACH = 1650 / earth.EQUATOR_KM
FADE = 450 / earth.EQUATOR_KM
CORE = 520 / earth.EQUATOR_KM
SCALE = 0.5 * float(np.hypot(CORE, REACH)) / REACH
_SQUASH = 1 - earth.FLATTENING
SNAP_DEG = 0.5


def on_unit_sphere(lon_deg: Array, lat_deg: Array) -> Array:
    """Where a point of the ellipsoid lies once the ellipsoid is scaled to a unit sphere."""
    lon, lat = np.radians(lon_deg), np.radians(lat_deg)
    across, up = np.cos(lat), _SQUASH * np.sin(lat)
    return np.stack([across * np.cos(lon), across * np.sin(lon), up], axis=-1) / np.hypot(across, up)[..., None]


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

    def to_texels(self, points: Array, texels: int = TEXELS) -> Array:
        """The texels of points on the unit sphere.

        The far side of the Earth lands outside the texture, in its true direction.
        """
        local = points @ self.axes.T
        flat = local[..., :2] / np.where(local[..., 2:] > 0, 1, np.hypot(local[..., :1], local[..., 1:2]) + 1e-12)
        return self.flat_to_texels(flat, texels)

    @staticmethod
    def flat_to_texels(flat: Array, texels: int = TEXELS) -> Array:
        return (0.5 + SCALE * flat / np.hypot(CORE, flat)) * texels - 0.5

    @staticmethod
    def texel_edges(texels: int) -> Array:
        """How far the texels' edges lie east (or north) of the centre, in Earth radii."""
        warped = np.linspace(-0.5, 0.5, texels + 1) / SCALE
        return CORE * warped / np.sqrt(1 - warped**2)

    def texel_lon_lat_deg(self, texels: int) -> tuple[np.ndarray, np.ndarray]:
        edges = self.texel_edges(texels).astype(np.float32)
        east, north = np.meshgrid(*[(edges[1:] + edges[:-1]) / 2] * 2)
        x, y, z = (
            east * e + north * n + np.sqrt(1 - east**2 - north**2) * u for e, n, u in self.axes.T.astype(np.float32)
        )
        return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, _SQUASH * np.hypot(x, y)))

    def lines(self, name: str, reach_deg: float = 22.0) -> list[Array]:
        """The shores, rivers or borders that come near, on the unit sphere."""
        lines = _lines(name)
        middle, half = (lines.highest + lines.lowest) / 2, (lines.highest - lines.lowest) / 2
        spread = np.sin(np.radians(reach_deg)) / max(np.cos(np.radians(self.lat_deg)), 1e-9)
        wide_deg = np.degrees(np.arcsin(spread)) if spread < 1 and reach_deg < 90 else 180
        near = np.abs(middle[:, 1] - self.lat_deg) <= half[:, 1] + reach_deg
        near &= np.abs((middle[:, 0] - self.lon_deg + 180) % 360 - 180) <= half[:, 0] + wide_deg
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
        fine = np.zeros((2 * TEXELS, 2 * TEXELS), np.uint8)
        cv2.fillPoly(fine, self.fixed_point(self.lines("shores"), 2 * TEXELS), 255, shift=4)
        return cv2.resize(fine, (TEXELS, TEXELS), interpolation=cv2.INTER_AREA)
