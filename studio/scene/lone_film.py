"""The automatic film of an event that only one camera saw."""

from studio.reduction.solution import Solution
from studio.scene.film import Shot, ShotKind
from studio.scene.overlay import best_overlay

_UNDER_THE_TITLE = {"camera": "{when}\n{sight}", "sky": "{when}\n{notable}"}


def lone_kinds(solution: Solution) -> tuple[ShotKind, ...]:
    """The footage comes first, if it is at hand."""
    overlay = best_overlay(solution)
    return ("camera",) * bool(overlay and overlay.is_at_hand) + ("sky", "direction", "appeal")


def titled(shot: Shot) -> Shot:
    """A shot that opens the film, and so carries its title."""
    caption = shot.captions[0].but(heading="{title}", text=_UNDER_THE_TITLE[shot.kind], size=1.15)
    return shot.but(captions=(caption,))
