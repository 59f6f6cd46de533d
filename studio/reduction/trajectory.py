"""The solved path through the air, in the form that both methods give it.

A `Trajectory` holds positions and velocities relative to the ground, in Earth-fixed axes, at even steps of time from
the first point that was seen. A `PathFit` holds the best one, its clones, and what the fit made of each station.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from studio.astro.earth import horizon_axes_at, to_azimuth_altitude, to_geodetic
from studio.astro.vectors import Array, interpolate, norm

SAMPLES = 241
CLONE_STEP = 0.05


@dataclass(frozen=True, eq=False)
class Trajectory:
    """The luminous path, relative to the ground, at even steps of time from its first sighting."""

    time_s: Array
    position_ecef_km: Array
    speed_km_s: Array
    entry_velocity_ecef_km_s: Array
    """At the first point, with the speed already lost to the air above it given back."""
    stated_at_s: float = 0.0
    """Where the entry velocity holds instead, if a source states it for a later point."""
    has_speed: bool = True
    """Without it, its times and speeds only pace the film, and nothing may be quoted or worked out from them."""

    @property
    def duration_s(self) -> float:
        return float(self.time_s[-1])

    @cached_property
    def distance_km(self) -> Array:
        return np.concatenate([[0], norm(self.position_ecef_km[1:] - self.position_ecef_km[:-1]).cumsum()])

    @property
    def length_km(self) -> float:
        return float(self.distance_km[-1])

    @property
    def deceleration_km_s2(self) -> Array:
        return -np.gradient(self.speed_km_s, self.time_s)

    @cached_property
    def entry_speed_km_s(self) -> float:
        return float(norm(self.entry_velocity_ecef_km_s))

    @cached_property
    def height_msl_km(self) -> Array:
        return to_geodetic(self.position_ecef_km)[2]

    @property
    def stated_ecef_km(self) -> Array:
        return self.position_at(self.stated_at_s) if self.stated_at_s else self.position_ecef_km[0]

    @cached_property
    def azimuth_and_slope_deg(self) -> tuple[float, float]:
        """Where it came from, on the horizon of its first point, or of the point that its source states."""
        azimuth, slope = to_azimuth_altitude(-self.entry_velocity_ecef_km_s, horizon_axes_at(self.stated_ecef_km))
        return float(azimuth), float(slope)

    def position_at(self, time_s: Array | float) -> Array:
        return interpolate(time_s, self.time_s, self.position_ecef_km)


@dataclass(frozen=True, eq=False)
class Estimate:
    """One version of the answer. `begin_s` counts from the epoch of the rays."""

    begin_s: float
    trajectory: Trajectory
    clock_offsets_s: Array


@dataclass(frozen=True, eq=False)
class LeftOut:
    """How the entry velocity moves without one station."""

    shift_ecef_km_s: Array
    sigmas: float | None
    """The shift, in the uncertainty that the other stations leave."""


@dataclass(frozen=True, eq=False)
class PathFit:
    """What either method finds."""

    best: Estimate
    clones: list[Estimate]
    """The joint fit's each lie CLONE_STEP sigmas along an independent error. The paper's are worst cases."""
    inliers: list[np.ndarray]
    left_out: list[LeftOut | None]
