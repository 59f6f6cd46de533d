"""What sets one event apart from others, as far as its solution shows. The director frames and times it by this."""

from typing import Literal

import numpy as np

from studio.reduction.solution import Solution
from studio.reduction.trajectory import Trajectory
from studio.scene.brilliance import Brilliance

Course = Literal["short", "shallow", "steep", "usual"]

BRIEF_S = 1.0
_SHORT_OF_ITS_HEIGHT = 0.5
"""A path that is shorter than this share of its height is a speck in any view that also holds the ground below."""
_SHALLOW_DEG, _SHALLOW_FROM_KM = 10.0, 300.0
_STEEP_DEG = 65.0
_CLIMB_KM = 2.0
"""A grazer sinks and then rises by at least this much."""
_FLARE_MAG, _FLARE_WITHIN = 0.8, 0.08
"""On both sides of a flare, the light falls by so many magnitudes within this share of the flight."""


def course_of(path: Trajectory) -> Course:
    slope_deg = abs(path.azimuth_and_slope_deg[1])
    if path.length_km < _SHORT_OF_ITS_HEIGHT * path.height_msl_km.mean():
        return "short"
    if slope_deg < _SHALLOW_DEG and path.length_km > _SHALLOW_FROM_KM:
        return "shallow"
    return "steep" if slope_deg > _STEEP_DEG else "usual"


def has_known_ends(solution: Solution) -> bool:
    return not {"begin", "end"} & {*solution.assumed}


def grazed(solution: Solution) -> bool:
    """Whether it was seen to pass its lowest point and to climb again."""
    height_km = solution.trajectory.height_msl_km
    return has_known_ends(solution) and bool(height_km[[0, -1]].min() - height_km.min() > _CLIMB_KM)


def has_stated_peak(solution: Solution) -> bool:
    """Whether a source says where along the path it was brightest."""
    given = solution.event.published
    return given is not None and given.peak_height_km is not None and "peak_height" not in solution.assumed


def flare_part(solution: Solution, brilliance: Brilliance) -> float | None:
    """The share of the flight at which it flared: at a sharp peak in measured light, or at a peak that is stated.

    A glow that only follows the air's drag has a peak too, but nobody saw that one. A brief flight has none to
    hold on, since all of it is already shown very slowly.
    """
    if solution.trajectory.duration_s < BRIEF_S:
        return None
    magnitude, parts = brilliance.magnitude, solution.trajectory.time_s / solution.trajectory.duration_s
    peak = int(np.argmin(magnitude))
    if has_stated_peak(solution):
        return float(parts[peak])
    fades = (np.abs(parts - parts[peak]) <= _FLARE_WITHIN) & (magnitude - magnitude[peak] >= _FLARE_MAG)
    is_sharp = fades[:peak].any() and fades[peak:].any()
    return float(parts[peak]) if is_sharp and solution.analysis.light.glow_is_measured else None
