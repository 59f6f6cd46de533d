"""The plain lens through which the clip's scenery is laid over the photograph's. It serves only to find the pairs."""

from dataclasses import dataclass

import numpy as np

from studio.astro.vectors import Array
from studio.reduction.plate import from_plane


@dataclass(frozen=True, eq=False)
class Lens:
    """Its places are in halves of the picture's longer side, from the picture's middle, rightward and downward."""

    axes: Array
    scale_rad: float
    """The angle of a unit step at the middle."""
    kappa: float
    centre: tuple[float, float] = (0.0, 0.0)

    def directions(self, places: Array) -> Array:
        return from_plane((places - self.centre) * self.scale_rad, self.kappa) @ self.axes


def places_of(pixels: Array, shape: tuple[int, ...]) -> Array:
    return (pixels - (np.array(shape[1::-1]) - 1) / 2) / (max(shape[:2]) / 2)


def pixels_of(places: Array, shape: tuple[int, ...]) -> Array:
    return places * (max(shape[:2]) / 2) + (np.array(shape[1::-1]) - 1) / 2
