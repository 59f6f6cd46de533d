"""What is asked of a map, and what it gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np


class Need(NamedTuple):
    """A disc of the ground, and how sharply it is to be shown."""

    lat_deg: float
    lon_deg: float
    radius_km: float
    resolution_m: float


@dataclass(frozen=True, eq=False)
class Sample:
    values: np.ndarray
    """Pictures give RGB as uint8, and terrain gives float32 metres above sea level."""
    weight: np.ndarray
    """Float32: 1 where the map has data, easing to 0 toward where it has none."""
    resolution_m: np.ndarray
    """Float32: the size on the ground of the pixels that were used at each point."""


class Source(Protocol):
    def sample(self, lon_deg: np.ndarray, lat_deg: np.ndarray, needs: Sequence[Need], *, smooth: bool) -> Sample:
        """The map at a grid of points, each from the sharpest need that holds it: cubic if `smooth`, or linear."""

    def mark(self, needs: Sequence[Need]) -> str:
        """A text that changes whenever `sample` would give other values for these needs."""
