"""The horizon, the compass and the lines of altitude, as a plate puts them in its picture."""

from dataclasses import dataclass

import numpy as np

from studio.astro.earth import from_azimuth_altitude
from studio.astro.vectors import Array
from studio.reduction.plate import Plate

_AZIMUTHS_DEG = np.arange(0, 360.25, 0.5)
_POINTS = dict(zip(range(0, 360, 45), ("N", "NE", "E", "SE", "S", "SW", "W", "NW"), strict=True))
_NARROW_DEG = 40


@dataclass(frozen=True, eq=False)
class SkyGrid:
    levels: dict[int, list[Array]]
    """For each altitude that is in view, from the lowest, the runs of pixels along it. The horizon is at 0."""
    bearings: dict[str, Array]
    """The pixel of each compass point and round azimuth, on the lowest of those lines."""


def _runs(pixels: Array) -> list[Array]:
    seen = np.flatnonzero(np.isfinite(pixels[:, 0]))
    return [pixels[run] for run in np.split(seen, np.flatnonzero(np.diff(seen) > 1) + 1) if len(run) > 1]


def sky_grid(plate: Plate) -> SkyGrid:
    def along(azimuths_deg: Array, altitude_deg: int) -> Array:
        return plate.pixels(from_azimuth_altitude(azimuths_deg, np.full(len(azimuths_deg), altitude_deg), np.eye(3)))

    step = 5 if min(plate.field_deg) < _NARROW_DEG else 10
    levels = {altitude: runs for altitude in range(0, 90, step) if (runs := _runs(along(_AZIMUTHS_DEG, altitude)))}
    azimuths = np.arange(0, 360, 5 if plate.field_deg[0] < _NARROW_DEG else 15)
    places = zip(azimuths.tolist(), along(azimuths.astype(float), min(levels, default=0)), strict=True)
    return SkyGrid(levels, {_POINTS.get(azimuth, f"{azimuth}°"): at for azimuth, at in places if np.isfinite(at[0])})
