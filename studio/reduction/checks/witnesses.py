"""Checks of eyewitnesses' reports against the path."""

from collections.abc import Iterator

from studio.reduction.checks.check import Check, graded
from studio.reduction.physics import Physics
from studio.reduction.witness_views import AGREES_WITHIN_DEG


def witness_checks(physics: Physics) -> Iterator[Check]:
    views = physics.witnesses
    if views is None or not views.has_direction.any():
        return
    agreeing, count = int(views.agrees.sum()), int(views.has_direction.sum())
    finding = f"Of {count:,} reports with a direction, {agreeing:,} point within {AGREES_WITHIN_DEG:g}° of the path"
    yield graded("witnesses", None, finding, "Check that they are of this fireball.", warn=agreeing < count / 4)
