"""All that one camera measures of a meteor: where it was in the sky, when, and how bright it looked."""

from functools import cached_property

import numpy as np
from scipy.ndimage import gaussian_filter1d

from studio.astro import earth
from studio.astro.vectors import Array, angle_deg, unit
from studio.reduction.brightness import light_curve
from studio.reduction.solved_path import SolvedPath

_SMOOTHING_SAMPLES = 3.0


class SkyTrack:
    """The track across the sky of the only camera in use. Nothing here depends on how far away the meteor was.

    A photograph does not show which way the meteor moved, so its first and last points may be either way round.
    """

    def __init__(self, solution: SolvedPath) -> None:
        self._solution = solution
        self.fit = next(fit for fit in solution.stations if fit.used)
        rays = self.fit.rays
        self.time_s = solution.trajectory.time_s
        """Even steps from the first light. For a photograph they only pace a film."""
        self.directions = unit(solution.trajectory.position_ecef_km - rays.origin_ecef_km)
        """The Earth-fixed unit vector toward the meteor at each of those times."""
        axes = earth.horizon_axes(rays.site.lat_deg, rays.site.lon_deg)
        self.azimuth_deg, self.altitude_deg = earth.to_azimuth_altitude(self.directions, axes)
        self.is_timed = rays.is_timed
        self.duration_s = float(self.time_s[-1]) if rays.is_timed else None

    @cached_property
    def swept_deg(self) -> Array:
        """The angle from the first point to each."""
        return angle_deg(self.directions, self.directions[0])

    @property
    def sweep_deg(self) -> float:
        return float(self.swept_deg[-1])

    @cached_property
    def middle(self) -> Array:
        """The direction that is half-way along the track."""
        return self.directions[np.argmin(np.abs(self.swept_deg - self.sweep_deg / 2))]

    @cached_property
    def _light(self) -> tuple[Array, Array] | None:
        """The times and the apparent magnitudes that can be believed. Those from a flux have an arbitrary zero."""
        sighting = self.fit.rays.sighting
        if (kept := next(iter(light_curve(self._solution).stations), None)) is None:
            return None
        values = np.array(sighting.brightness, float)[self.fit.rays.rows][kept.indices]
        return kept.time_s, values if kept.calibrated else -2.5 * np.log10(values)

    @property
    def brightest_mag(self) -> float | None:
        """The least apparent magnitude, if the camera gives magnitudes. A saturated camera makes it too faint."""
        is_calibrated = self.fit.rays.sighting.brightness_kind == "magnitude"
        return float(self._light[1].min()) if self._light and is_calibrated else None

    @cached_property
    def below_peak_mag(self) -> Array | None:
        """How much fainter than at its brightest it looked at each time, if that was measured."""
        if self._light is None:
            return None
        magnitude = gaussian_filter1d(np.interp(self.time_s, *self._light), _SMOOTHING_SAMPLES)
        return magnitude - magnitude.min()
