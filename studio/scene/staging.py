"""Events solved and made ready to film, with the last few remembered so that an undo is instant."""

from dataclasses import replace
from functools import lru_cache

from studio.reduction.sightings import Event, StationChoice
from studio.reduction.solve import solve
from studio.scene.stage import Stage

_solve = lru_cache(maxsize=12)(solve)


@lru_cache(maxsize=12)
def stage_for(event: Event) -> Stage:
    """Names, assumptions and winds play no part in the path, so changing them does not solve it again."""
    nameless = (choice.but(name=None) for choice in event.choices)
    measured = event.but(choices=tuple(choice for choice in nameless if choice != StationChoice(id=choice.id)))
    plain = Event(name="", sightings=())
    measured = measured.but(assumptions=plain.assumptions, winds=plain.winds, dark_flight=plain.dark_flight)
    return Stage(replace(_solve(measured), event=event))
