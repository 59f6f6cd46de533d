"""Checks of a camera that states errors of its plate or of its place."""

from collections.abc import Iterator

import numpy as np

from studio.astro.vectors import angle_deg, unit
from studio.reduction.checks.check import Check, graded
from studio.reduction.first_line import WELL_CROSSED_SIGMAS
from studio.reduction.planes import are_apart
from studio.reduction.solved_path import SolvedPath, StationFit

_UNLIKELY_SIGMAS, _IMPOSSIBLE_SIGMAS = 4.0, 8.0
"""They are wide, because the path shows several of a camera's errors at once."""
_CLEAR_SIGMAS = 3.0


def pointing_checks(fit: StationFit) -> Iterator[Check]:
    """Its other checks see only what is left once its sight-lines are moved, so this one judges the move."""
    if (sigmas := fit.rays.repointed_sigmas) is None:
        return
    finding = (
        f"The sight-lines of {fit.id} are moved by {fit.rays.repointed_deg:.2f}° to meet the path, "
        f"which is {sigmas:.1f} times the error that its file states"
    )
    remedy = "Check its marks, its position and its frame rate, and measure it again."
    yield graded("pointing", fit.id, finding, remedy, warn=sigmas > _UNLIKELY_SIGMAS, fail=sigmas > _IMPOSSIBLE_SIGMAS)


def _parallax_deg(solution: SolvedPath) -> float:
    """The widest angle at which the sight-lines of two timed cameras cross, at the middle of the path."""
    origins_km = [fit.rays.origin_ecef_km for fit in solution.stations if fit.used and fit.rays.is_timed]
    toward = unit(solution.trajectory.position_ecef_km.mean(axis=0) - np.reshape(origins_km, (-1, 3)))
    return float(np.max(angle_deg(toward[:, None], toward), initial=0))


def crossing_checks(solution: SolvedPath) -> Iterator[Check]:
    """Planes that their errors could make parallel fix no line, but the joint fit can cross timed sight-lines."""
    cameras = [fit.rays for fit in solution.stations if fit.used]
    meet_deg, sigma_deg = solution.convergence_deg, solution.convergence_deg_sigma
    sharp = [rays for rays in cameras if not rays.has_rough_plate]
    if meet_deg is None or sigma_deg is None or sharp == cameras or are_apart(sharp):
        return
    finding = f"The planes meet at {meet_deg:.1f}°, and the rough plates leave that uncertain by {sigma_deg:.1f}°"
    parallax_deg = _parallax_deg(solution)
    is_crossed = solution.event.method != "paper" and parallax_deg > WELL_CROSSED_SIGMAS * sigma_deg
    remedy = (
        f"They may be parallel, so the path rests on the timing of sight-lines, which cross at {parallax_deg:.0f}°. "
        "Check each clip’s frame rate. A clip from one side of the path would confirm it."
        if is_crossed
        else "They may be parallel, so the height and the speed can be wrong by far more than their errors. "
        "Add a clip from one side of the path, or give more marks."
    )
    is_unclear = meet_deg < _CLEAR_SIGMAS * sigma_deg
    yield graded("crossing", None, finding, remedy, warn=is_unclear, fail=is_unclear and not is_crossed)
