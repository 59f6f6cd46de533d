"""The automatic film of an event that only one camera saw."""

from studio.reduction.solution import Solution
from studio.scene.film import Shot, ShotKind
from studio.scene.overlay import best_overlay
from studio.scene.story.narration import Speech


def lone_kinds(solution: Solution) -> tuple[ShotKind, ...]:
    """The footage comes first, if it is at hand."""
    overlay = best_overlay(solution)
    return ("camera",) * bool(overlay and overlay.is_at_hand) + ("sky", "direction", "appeal")


def as_the_opening(shot: Shot) -> Shot:
    """The first shot is as long as the meteor needs, which leaves a narrator time only for the title and the caveat."""
    return shot.but(speech=Speech(brief=True))
