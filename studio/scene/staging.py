"""Events solved and made ready to film, with the last few remembered so that an undo is instant."""

from dataclasses import replace
from functools import lru_cache

from studio.errors import GeometryError, InputError
from studio.reduction.one_camera import one_camera
from studio.reduction.sightings import Event, StationChoice
from studio.reduction.solution import Solution
from studio.reduction.solve import solve
from studio.scene.director import why_not
from studio.scene.film import Companion, Film
from studio.scene.lone_stage import LoneStage
from studio.scene.project import Project
from studio.scene.stage import Stage
from studio.scene.words import words_for


@lru_cache(maxsize=12)
def _solve(event: Event) -> Solution:
    """One camera gives no path, but it does give a film. Cameras that should give a path and do not still fail."""
    try:
        return solve(event)
    except GeometryError:
        if (seen := one_camera(event)) is None:
            raise
        return seen


def stage_of(solution: Solution) -> Stage:
    return Stage(solution) if solution.has_path else LoneStage(solution)


@lru_cache(maxsize=12)
def stage_for(event: Event) -> Stage:
    """Names, assumptions, winds and maps play no part in the path, so changing them does not solve it again."""
    nameless = (choice.but(name=None) for choice in event.choices)
    measured = event.but(choices=tuple(choice for choice in nameless if choice != StationChoice(id=choice.id)))
    plain = Event(name="", sightings=())
    measured = measured.but(
        assumptions=plain.assumptions, winds=plain.winds, dark_flight=plain.dark_flight, maps=plain.maps
    )
    return stage_of(replace(_solve(measured), event=event))


def companion_of(other: Project, film: Film) -> Companion:
    stage = stage_for(other.event)
    words, orbit = words_for(stage, film.look.audience), stage.solution.origin.orbit
    if orbit is None:
        cause = (why_not("orbit", stage.solution) or "").rpartition(": ")[2]
        raise InputError(f"{other.event.name} has no orbit: {cause}", "Compare another event")
    name = (other.title or words.placeholders["title"])[:150]
    name = words.say("{name} (simulated)", name=name) if other.event.simulated else name
    return Companion(
        name=name, q_au=orbit.q_au, e=orbit.e, i_deg=orbit.i_deg, peri_deg=orbit.peri_deg, node_deg=orbit.node_deg
    )
