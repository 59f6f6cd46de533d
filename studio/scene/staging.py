"""Events solved and made ready to film, with the last few remembered so that an undo is instant."""

from dataclasses import replace
from functools import lru_cache

from studio.reduction.sightings import Event, StationChoice
from studio.reduction.solve import solve
from studio.scene.stage import Stage

_solve = lru_cache(maxsize=12)(solve)


@lru_cache(maxsize=12)
def stage_for(event: Event) -> Stage:
    """Names play no part in the solution, so renaming a station does not solve again."""
    nameless = (choice.but(name=None) for choice in event.choices)
    measured = event.but(choices=tuple(choice for choice in nameless if choice != StationChoice(id=choice.id)))
    return Stage(replace(_solve(measured), event=event))
