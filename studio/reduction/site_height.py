"""The terrain's height at a site. It is offered for a station that lacks one, and is never taken unasked."""

from dataclasses import dataclass

import numpy as np

from studio.maps.choice import Maps
from studio.maps.terrain import height_grid, needs_about

_BUNDLED = Maps()
_AROUND = np.arange(-2, 3)
"""The relief is measured over these cells either way."""
_METRES_A_DEGREE = 111_200
_LEAST_ERROR_M = 20.0
"""With the relief added, this holds about two heights in three of a finer model of the Alps and their lowlands."""
_STEP_M = 10


@dataclass(frozen=True)
class TerrainHeight:
    height_msl_m: int
    error_m: int

    def __str__(self) -> str:
        return f"about {self.height_msl_m} m, give or take {self.error_m} m"

    @property
    def offer(self) -> str:
        return f"The terrain there is at {self}"


def terrain_height(lat_deg: float, lon_deg: float, maps: Maps = _BUNDLED) -> TerrainHeight:
    """The error grows with the relief around the site, which a coarse model smooths away."""
    needs = needs_about(lat_deg, lon_deg)
    here_m, cell_m = height_grid(maps, np.array([[lon_deg]], float), np.array([[lat_deg]], float), needs, smooth=False)
    steps_deg = _AROUND * float(cell_m[0, 0]) / _METRES_A_DEGREE
    stretch = 1 / max(np.cos(np.radians(lat_deg)), 0.01)
    lons, lats = np.meshgrid(lon_deg + stretch * steps_deg, np.clip(lat_deg + steps_deg, -90, 90))
    error_m = _LEAST_ERROR_M + float(height_grid(maps, lons, lats, needs, smooth=False)[0].std())
    return TerrainHeight(*(_STEP_M * round(metres / _STEP_M) for metres in (float(here_m[0, 0]), error_m)))
