"""The geometry of a solved event, and the uncertainty of anything worked out from it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from studio.astro.vectors import Array
from studio.reduction import robust
from studio.reduction.radiant import Origin, trace_origin
from studio.reduction.reconcile import Rejection
from studio.reduction.residuals import Misses
from studio.reduction.sightings import Event, Fix, Rays
from studio.reduction.trajectory import CLONE_STEP, LeftOut, Trajectory

Basis = Literal["cameras", "published", "eyewitnesses", "one_camera"]
"""What a solution rests on. One camera alone gives no path, and its trajectory only stands in for one."""


@dataclass(frozen=True, eq=False)
class StationFit:
    """How one station fits the path. One that was not used has only its rays. A photograph has no clock offset."""

    rays: Rays
    clock_offset_s: float | None = None
    time_s: Array | None = None
    """The time of each sight-line, on the trajectory's clock."""
    inliers: np.ndarray | None = None
    misses: Misses | None = None
    left_out: LeftOut | None = None

    @property
    def id(self) -> str:
        return self.rays.id

    @property
    def used(self) -> bool:
        return self.time_s is not None

    @property
    def scatter_arcmin(self) -> float | None:
        return (
            None
            if self.misses is None
            else robust.scatter(self.misses.across_arcmin - np.median(self.misses.across_arcmin))
        )


@dataclass(frozen=True, eq=False)
class Version:
    """The answer, or one of its clones."""

    time_utc: datetime
    """The time of the first point of the path."""
    trajectory: Trajectory
    clock_offsets_s: dict[str, float]
    has_time: bool = field(default=True, kw_only=True)
    """Without it, `time_utc` is a stand-in for the hour, so the radiant means nothing and there is no orbit."""

    @property
    def stated_utc(self) -> datetime:
        """The time to quote: of the first point, or the one that a source gives."""
        return self.time_utc + timedelta(seconds=self.trajectory.stated_at_s)

    @cached_property
    def origin(self) -> Origin:
        path = self.trajectory
        origin = trace_origin(self.stated_utc, path.stated_ecef_km, path.entry_velocity_ecef_km_s)
        return origin if path.has_speed and self.has_time else Origin(origin.apparent)


@dataclass(frozen=True, eq=False)
class SolvedPath(Version):
    """The path that fits an event, with how each station fits it, and the clones that carry its errors."""

    event: Event
    convergence_deg: float | None
    convergence_deg_sigma: float | None
    stations: tuple[StationFit, ...]
    rejections: tuple[Rejection, ...]
    clones: tuple[Version, ...] = field(repr=False)
    wild_fixes: tuple[Fix, ...] = ()
    """The fixes that lie too far from the path to be used."""
    zone_is_in_doubt: bool = False
    """The clocks differ by a time zone, and nothing shows which of them kept UTC."""
    basis: Basis = "cameras"
    unknown: tuple[str, ...] = ()
    """What a film needs and the evidence does not give, of `path`, `begin`, `end`, `heights`, `speed`, `duration`,
    `end_speed`, `deceleration`, `time` (of day) and `date`."""

    @property
    def has_path(self) -> bool:
        return self.basis != "one_camera"

    @property
    def has_speed(self) -> bool:
        return self.trajectory.has_speed

    @property
    def has_worst_cases(self) -> bool:
        """Whether its clones are the paper's worst cases, and not steps along independent errors."""
        return self.event.method == "paper" and self.basis == "cameras"

    @property
    def assumed(self) -> tuple[str, ...]:
        return self.event.published.assumed if self.event.published else self.unknown

    def errors(self, measure: Callable[[Version], ArrayLike], *, degrees: ArrayLike = False) -> Array:
        """A measure's change along each independent error of one standard deviation, or in each worst case.

        `degrees` marks the measure, or each of its parts, as an angle.
        """
        best = np.asarray(measure(self), float)
        changes = np.array([measure(clone) for clone in self.clones or (self,)], float) - best
        changes = np.where(degrees, (changes + 180) % 360 - 180, changes)
        return np.where(np.isnan(changes), 0, changes) / (1 if self.has_worst_cases else CLONE_STEP)

    def sigma(self, measure: Callable[[Version], ArrayLike], *, degrees: ArrayLike = False) -> Array:
        """One standard deviation; with the paper's method, its maximum error."""
        errors = np.abs(self.errors(measure, degrees=degrees))
        return errors.max(axis=0) if self.has_worst_cases else np.sqrt((errors**2).sum(axis=0))

    def draws(self, measure: Callable[[Version], ArrayLike], count: int) -> Array:
        """Possible values of a measure. The seed is fixed, so the draws of different measures belong together."""
        errors, random = self.errors(measure), np.random.default_rng(0)
        if self.has_worst_cases:
            return np.asarray(measure(self)) + errors[np.arange(count) % len(errors)]
        return np.asarray(measure(self)) + np.tensordot(random.standard_normal((count, len(errors))), errors, 1)
