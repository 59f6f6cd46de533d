"""Eyewitnesses' reports as a map shows them: their places, their compass bearings, and when each lights up."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array
from studio.reduction.testimony import PLACE_STEP_DEG
from studio.reduction.witness_views import AZIMUTHS, FURTHEST_SEEN_KM, WitnessViews
from studio.scene.film import Privacy

STEP_DEG: dict[Privacy, float] = {"exact": PLACE_STEP_DEG, "rounded": 0.1, "hidden": 0.5}
"""The grid to which reports' places are rounded, under each setting for the stations' places."""
FIRST_LIT, LAST_LIT = 0.04, 1.1
"""Reports light up between these shares of the flight."""
_RIPPLE, _EVENING = 0.45, 0.6
_WORTH_DOUBLING, _NEAR_KM = 0.16, 200.0
"""Beyond this distance, a map is made twice as wide only if that takes in this share of the reports."""


def _ranks(values: Array) -> Array:
    """Each value's place in order of size, as a share that ends at 1."""
    return (np.argsort(np.argsort(values, kind="stable")) + 1) / len(values)


def _moments(views: WitnessViews) -> Array:
    """Reports light up as the fireball passes them, and the nearer ones sooner, so that the light spreads outward.

    Whole crowds lie beyond one end of a path, so the moments are partly evened out to keep the count running.
    """
    passing = views.nearest_part + _RIPPLE * _ranks(views.distance_km)
    mixed = _EVENING * _ranks(passing) + (1 - _EVENING) * passing / passing.max()
    return FIRST_LIT + (LAST_LIT - FIRST_LIT) * mixed


@dataclass(frozen=True, eq=False)
class ReportMarks:
    """Each array has a row for each report, in the order in which they light up."""

    position: Array
    bearings: Array
    """Level unit vectors toward where it was first and last seen, as reported: reports × 2 × 3. NaN if not given."""
    lit_at: Array
    """The share of the flight at which it lights up. Nobody timed that, so it is an illustration."""
    disagrees: np.ndarray
    """Whether it points away from the path, or was made from too far off to have seen it."""
    agrees: np.ndarray
    distance_km: Array
    """How far it is from the nearest part of the path."""
    place: np.ndarray
    """A number that all the reports from one rounded place share."""

    @classmethod
    def of(cls, views: WitnessViews, privacy: Privacy, on_the_ground: Callable[[Array], Array]) -> Self:
        given_deg, step_deg = np.array([(r.lat_deg, r.lon_deg) for r in views.testimony.reports]), STEP_DEG[privacy]
        places_deg, place = np.unique(np.round(given_deg / step_deg) * step_deg, axis=0, return_inverse=True)
        azimuth = np.radians(views.accounts.angles_deg[:, AZIMUTHS])
        bearings = np.stack([np.sin(azimuth), np.cos(azimuth)], axis=-1) @ views.accounts.axes[:, :2]
        lit_at, disagrees = _moments(views), ~views.could_see | (views.has_direction & ~views.agrees)
        order, place = np.argsort(lit_at), place.ravel()
        position = on_the_ground(earth.to_ecef_km(*places_deg.T))[place]
        columns: list[np.ndarray] = [position, bearings, lit_at, disagrees, views.agrees, views.distance_km, place]
        return cls(*(column[order] for column in columns))

    def __len__(self) -> int:
        return len(self.lit_at)

    def count_at(self, part: float) -> int:
        """How many have lit up by a share of the flight."""
        return int(np.searchsorted(self.lit_at, part, side="right"))

    @property
    def crowd(self) -> Array:
        """The places that a map must hold, which are all but the stragglers. One that disagrees counts for half."""
        order = np.argsort(self.distance_km)
        held = np.cumsum(np.where(self.disagrees[order], 0.5, 1))
        worth = held / held[-1] - _WORTH_DOUBLING * np.log2(np.maximum(self.distance_km[order], _NEAR_KM))
        nearest = order[: np.argmax(worth) + 1]
        return self.position[nearest[self.distance_km[nearest] < FURTHEST_SEEN_KM]]
