"""Where falling stones first meet the terrain, and what is said of the model that gave it."""

from dataclasses import dataclass

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array
from studio.maps.bundled_terrain import RESOLUTION_M
from studio.maps.choice import Maps
from studio.maps.source import Need
from studio.maps.terrain import ground_m, height_grid, needs_about

LOWEST_GROUND_M, HIGHEST_GROUND_M = -500.0, 8900.0
_STEPS_AT_ONCE = 48


@dataclass(frozen=True)
class Terrain:
    """The ground about the end of a path. Only that is fetched, so only that is sampled."""

    maps: Maps
    needs: tuple[Need, ...]

    @classmethod
    def about(cls, maps: Maps, end_ecef_km: Array) -> "Terrain":
        lat_deg, lon_deg, _ = earth.to_geodetic(end_ecef_km)
        return cls(maps, needs_about(float(lat_deg), float(lon_deg)))

    def under_m(self, position_ecef_km: Array) -> Array:
        """Its height above sea level under each position."""
        lat_deg, lon_deg, _ = earth.to_geodetic(position_ecef_km)
        return ground_m(self.maps, lat_deg, lon_deg, self.needs)

    def meeting_steps(self, flights_ecef_km: Array, heights_m: Array) -> Array:
        """The step, with its fraction, at which each flight first touches it. The arrays are steps × flights.

        A stone that flies into a ridge stays there, although the ground beyond is lower.
        """
        count = len(heights_m)
        met, flying = np.full(heights_m.shape[1], count - 1.0), np.arange(heights_m.shape[1])
        for first in range(0, count - 1, _STEPS_AT_ONCE):
            steps = slice(first, first + _STEPS_AT_ONCE + 1)
            if not len(low := flying[heights_m[steps, flying].min(axis=0) < HIGHEST_GROUND_M]):
                continue
            above_m = heights_m[steps, low] - self.under_m(flights_ecef_km[steps, low])
            landed = np.flatnonzero((above_m <= 0).any(axis=0))
            last = np.maximum(np.argmax(above_m[:, landed] <= 0, axis=0) - 1, 0)
            before_m, after_m = above_m[last, landed], above_m[last + 1, landed]
            met[low[landed]] = first + last + np.clip(before_m / np.maximum(before_m - after_m, 1e-9), 0, 1)
            flying = np.setdiff1d(flying, low[landed])
        return met

    def words(self, landings_ecef_km: Array) -> str:
        """The sentences that say which model the stones landed on, and how high it is there."""
        lat_deg, lon_deg, _ = earth.to_geodetic(landings_ecef_km)
        heights_m, cells_m = height_grid(self.maps, lon_deg[None], lat_deg[None], self.needs, smooth=False)
        ends = dict.fromkeys(f"{10 * round(float(metres) / 10):,}" for metres in (heights_m.min(), heights_m.max()))
        where, is_bundled = f"here {' to '.join(ends)} m above sea level", np.isclose(cells_m, RESOLUTION_M)
        if not is_bundled.any():
            size = f"{float(f'{cells_m.max():.2g}'):,.10g}"
            return f"The stones land on the terrain that you named, {where}, in cells of up to {size} m."
        if not is_bundled.all():
            return f"The stones land on the terrain that you named, or on the bundled one where it has none, {where}."
        lack = "The terrain that you named has no heights here. " if self.maps.terrain else ""
        doubt = f"Its cells are {RESOLUTION_M / 1000:g} km wide, so in mountains it can be hundreds of metres out."
        return f"{lack}The stones land on the bundled terrain, {where}. {doubt}"
