"""Checks that the path and the orbit are those of a meteor."""

from collections.abc import Iterator

import numpy as np

from studio.astro.vectors import norm
from studio.reduction.checks.check import AGAINST_THE_SOURCE, Check, graded
from studio.reduction.orbit_size import is_size_swamped
from studio.reduction.solved_path import SolvedPath

_FASTEST_KM_S = 73.0
"""A parabolic orbit met head on, with the Earth's pull and spin."""
_POSITIONS = "Check the stations’ positions, and that all saw the same meteor."


def path_checks(solution: SolvedPath) -> Iterator[Check]:
    path, orbit, angle = solution.trajectory, solution.origin.orbit, solution.convergence_deg
    radiant_sigma_deg = np.degrees(
        norm(solution.sigma(lambda v: v.trajectory.entry_velocity_ecef_km_s / v.trajectory.entry_speed_km_s))
    )
    if angle is not None:
        finding, remedy = f"The planes meet at up to {angle:.1f}°", "Add a station to one side of the path."
        yield graded("convergence", None, finding, remedy, warn=angle < 15, fail=angle < 5 and radiant_sigma_deg > 3)
    look_again = AGAINST_THE_SOURCE if solution.event.published else _POSITIONS
    begin, end = path.height_msl_km[[0, -1]]
    finding = f"It was seen from {begin:.0f} km to {end:.0f} km above sea level"
    if not {"begin", "end"} & {*solution.assumed}:
        usual, possible = 55 < begin < 150 and end > 17, 25 < begin < 220 and end > 8
        yield graded("height", None, finding, look_again, warn=not usual, fail=not possible)
    speed, sigma = path.entry_speed_km_s, float(solution.sigma(lambda version: version.trajectory.entry_speed_km_s))
    remedy = "Check the source" if solution.event.published else "Check the frame rates"
    remedy = f"Meteors enter at 11 to 73 km/s. {remedy}; a slow one may be a spacecraft."
    far_out = speed - 3 * sigma > _FASTEST_KM_S + 3 or speed + 3 * sigma < 6
    yield graded(
        "entry_speed",
        None,
        f"It entered at {speed:.1f} km/s",
        remedy,
        warn=not 10.7 < speed < _FASTEST_KM_S,
        fail=far_out,
    )
    slope = path.azimuth_and_slope_deg[1]
    finding = f"It {'descends' if slope >= 0 else 'climbs'} at {abs(slope):.1f}°"
    yield graded(
        "climb",
        None,
        finding,
        f"Only an Earth-grazer climbs, and gently. {look_again}",
        warn=slope < 0,
        fail=slope < -12,
    )
    if orbit is None:
        yield Check(
            "orbit", "warn", None, "It was slower than the Earth’s escape speed, so there is no orbit about the Sun."
        )
        return
    sigma = float(solution.sigma(lambda version: version.origin.orbit.e if version.origin.orbit else np.nan))
    has_errors = not solution.event.published or solution.event.published.has_errors
    finding = f"The orbit is {'open' if orbit.is_open else 'closed'}"
    if has_errors and is_size_swamped(solution):
        finding = "The orbit’s size is not determined"
    finding += f", with e = {orbit.e:.3f}" + f" ± {sigma:.3f}" * has_errors
    yield graded(
        "orbit",
        None,
        finding,
        "Nearly every open orbit is an error in speed. Do not call it interstellar.",
        warn=orbit.is_open,
    )
