"""Checks of a camera that states errors of its plate or of its place."""

from collections.abc import Iterator

from studio.reduction.checks.check import Check, graded
from studio.reduction.solved_path import StationFit

_UNLIKELY_SIGMAS, _IMPOSSIBLE_SIGMAS = 4.0, 8.0
"""They are wide, because the path shows several of a camera's errors at once."""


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
