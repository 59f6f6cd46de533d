"""The map from pixels to directions.

A polynomial takes a pixel to the plane of the standard coordinates (ξ, η), about the optical axis. A radial law then
turns the distance ρ in that plane into an angle from the axis: atan(√κ ρ)/√κ, with further powers if need be.
κ = 1 is the pinhole of the paper's plate, 1/4 is stereographic, and 0 is an equidistant fisheye.
"""

from functools import cache
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.ndimage import map_coordinates
from scipy.spatial import KDTree

from studio.astro.vectors import Array, norm
from studio.record import Record

Vector = tuple[float, float, float]
Side = Annotated[int, Field(ge=1, le=100_000)]
RADIAL_POWERS = np.array([5, 7, 4])
GRID = 17


@cache
def powers(order: int) -> np.ndarray:
    """Of u and v in each term: 1, u, v, u², uv, v², and so on."""
    return np.array([(total - j, j) for total in range(order + 1) for j in range(total + 1)])


def terms(pixels: Array, size: tuple[int, int], order: int) -> Array:
    """u and v count from the middle of the picture, in halves of its longer side."""
    scaled = (pixels - (np.array(size) - 1) / 2) / (max(size) / 2)
    u, v = (np.vander(column, order + 1, increasing=True) for column in scaled.T)
    return u[:, powers(order)[:, 0]] * v[:, powers(order)[:, 1]]


def from_plane(plane: Array, kappa: float, radial: Array | tuple[float, ...] = ()) -> Array:
    """Unit vectors along ξ, η and the axis."""
    rho, root = np.maximum(norm(plane), 1e-12), max(abs(kappa), 1e-12) ** 0.5
    angle = (np.arctan(root * rho) if kappa >= 0 else np.arctanh(np.minimum(root * rho, 0.999))) / root
    if len(radial):
        angle = angle + (angle / (np.pi / 2))[..., None] ** RADIAL_POWERS[: len(radial)] @ np.asarray(radial)
    angle = np.clip(angle, 0, np.pi)
    return np.concatenate([plane * (np.sin(angle) / rho)[..., None], np.cos(angle)[..., None]], axis=-1)


def grid_pixels(size: tuple[int, int], count: int = GRID) -> Array:
    """Row by row, from corner to corner."""
    return np.stack(np.meshgrid(*(np.linspace(0, side - 1, count) for side in size)), axis=-1).reshape(-1, 2)


class Plate(Record):
    """Directions are as seen, with refraction, in the axes east, north and up. So it holds until the camera moves."""

    model: str
    size: tuple[Side, Side]
    axes: tuple[Vector, Vector, Vector]
    """The directions of ξ, η and the optical axis."""
    xi: tuple[float, ...]
    eta: tuple[float, ...]
    kappa: float = 1.0
    radial: tuple[float, ...] = Field(default=(), max_length=len(RADIAL_POWERS))
    error_arcmin: tuple[Annotated[float, Field(ge=0)], ...] = ()
    """Along each axis of the sky, at the points of `grid_pixels`."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if len(self.xi) != len(self.eta) or len(self.xi) not in (3, 6, 10, 15, 21):
            raise ValueError("the polynomials are not whole")
        if len(self.error_arcmin) not in (0, GRID**2):
            raise ValueError("the grid of errors is not whole")
        if not np.allclose(np.array(self.axes) @ np.array(self.axes).T, np.eye(3), atol=1e-5):
            raise ValueError("the axes are not square to each other")
        if self.xi[1] * self.eta[2] == self.xi[2] * self.eta[1]:
            raise ValueError("the picture has no extent")
        return self

    def directions(self, pixels: Array) -> Array:
        order = round((np.sqrt(8 * len(self.xi) + 1) - 3) / 2)
        plane = terms(np.atleast_2d(pixels), self.size, order) @ np.array([self.xi, self.eta]).T
        return from_plane(plane, self.kappa, self.radial) @ np.array(self.axes)

    def slopes(self, pixels: Array) -> Array:
        """Points × (x, y) × 3: the change of direction for a step of one pixel."""
        return np.stack([self.directions(pixels + step) - self.directions(pixels - step) for step in np.eye(2) / 2], 1)

    def pixels(self, directions: Array) -> Array:
        """NaN where a direction is out of the picture."""
        grid = grid_pixels(self.size, 33)
        found = grid[KDTree(self.directions(grid)).query(directions)[1]]
        for _ in range(5):
            slopes, miss = self.slopes(found), directions - self.directions(found)
            found += np.linalg.solve(slopes @ slopes.mT + 1e-18 * np.eye(2), slopes @ miss[..., None])[..., 0]
            found = np.clip(found, -1, self.size)
        return np.where((norm(directions - self.directions(found)) < 1e-5)[:, None], found, np.nan)

    def errors_arcmin(self, pixels: Array) -> Array:
        places = (pixels / np.maximum(np.array(self.size) - 1, 1) * (GRID - 1)).T[::-1]
        grid = np.log(np.maximum(self.error_arcmin or np.zeros(GRID**2), 1e-3)).reshape(GRID, GRID)
        return np.exp(map_coordinates(grid, places, order=1, mode="nearest"))

    @property
    def middle(self) -> Array:
        return (np.array([self.size]) - 1) / 2

    @property
    def arcmin_per_px(self) -> float:
        """At the middle of the picture."""
        return float(np.degrees(np.sqrt(norm(np.cross(*self.slopes(self.middle)[0])))) * 60)

    @property
    def is_mirrored(self) -> bool:
        return bool(np.cross(*self.slopes(self.middle)[0]) @ self.directions(self.middle)[0] < 0)

    @property
    def field_deg(self) -> tuple[float, float]:
        """Across and down, through the middle."""
        lines = (self.middle * (1 + np.linspace(-1, 1, 50)[:, None] * axis) for axis in np.eye(2))
        across, down = (float(np.degrees(norm(np.diff(self.directions(line), axis=0)).sum())) for line in lines)
        return across, down
