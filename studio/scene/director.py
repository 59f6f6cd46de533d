"""The automatic film."""

from itertools import pairwise

from studio.errors import InputError
from studio.reduction.solution import Solution
from studio.reduction.solved_path import Basis
from studio.scene.film import FROM_SIGHTINGS, MOST_SHOTS, SHOT_KINDS, Caption, Film, Shot, ShotKind, Timing
from studio.scene.lone_film import as_the_opening, lone_kinds
from studio.scene.overlay import best_overlay
from studio.scene.repertoire import RECIPES
from studio.scene.shown_media import figure_lack
from studio.scene.suiting import suited

SHOTS: dict[ShotKind, Shot] = {kind: recipe.shot for kind, recipe in RECIPES.items()}
USUAL_SHOTS: tuple[ShotKind, ...] = ("approach", "flight", "stations", "orbit", "summary")
_WITH_REPORTS: tuple[ShotKind, ...] = ("approach", "flight", "stations", "witnesses", "orbit", "summary")
"""The shots of the automatic film of an event with a path. Those that it has nothing for are left out."""
BEST_MOMENT: dict[ShotKind, float] = {kind: recipe.best_moment for kind, recipe in RECIPES.items()}
"""The part of the way through each shot at which it makes the best still."""
_UNSERVED: dict[Basis, str] = {
    "cameras": "This event has a path: the shot is for an event that has none",
    "published": "This event has a path: the shot is for an event that has none",
    "eyewitnesses": "This event has only a rough path: it comes from eyewitnesses",
    "one_camera": "This event has no path: only one camera saw it",
}


def _why_no_orbit(solution: Solution) -> str:
    if not solution.has_speed:
        return "This event has no orbit to show: its speed is not known"
    if not solution.has_time:
        return "This event has no orbit to show: its time is not known"
    return "This event has no orbit to show: it was slower than escape speed"


def why_not(kind: ShotKind, solution: Solution) -> str | None:
    """What the event lacks for a shot, or None if it lacks nothing."""
    if solution.basis not in RECIPES[kind].serves:
        return _UNSERVED[solution.basis]
    if RECIPES[kind].needs_orbit and solution.origin.orbit is None:
        return _why_no_orbit(solution)
    if kind in FROM_SIGHTINGS and solution.event.published:
        return "This event has no sightings: it is a published solution"
    if kind in FROM_SIGHTINGS and solution.has_path and not any(fit.used for fit in solution.stations):
        return "This event has no cameras: its path comes from eyewitnesses"
    return RECIPES[kind].why_not(solution)


def lack_of(shot: Shot, solution: Solution) -> str | None:
    """Why a shot of a film has nothing to show for this event. A witness can stand in for a camera shot."""
    if shot.kind == "figure" and shot.media and shot.media.figure:
        return figure_lack(shot.media.figure, solution)
    return None if shot.kind == "camera" and solution.has_path else why_not(shot.kind, solution)


def blank_for(shot: Shot, solution: Solution) -> Shot | None:
    """The card that the editor shows in place of a shot that has nothing to show."""
    if (lack := lack_of(shot, solution)) is None:
        return None
    words = Caption(heading=lack, text="Exports leave this shot out.", y=0.4, timing=Timing())
    return SHOTS["card"].but(length_s=shot.length_s, trim_s=shot.trim_s, captions=(words,))


def shot_for(kind: ShotKind, solution: Solution) -> Shot:
    """The director's shot of a kind, timed to the event if that kind is."""
    recipe = RECIPES[kind]
    return suited(recipe.fitted(solution) if recipe.fitted else recipe.shot, solution)


def with_shots(film: Film, names: list[str], solution: Solution) -> Film:
    """The film with the named shots in that order, using its own where it has them.

    Shots that did not adjoin before are joined by a dissolve.
    """
    shots: list[Shot] = []
    for name in names[:MOST_SHOTS]:
        kind = next((kind for kind in SHOT_KINDS if kind == name), None)
        if kind is None:
            raise InputError(f"There is no shot called {name!r}", f"Choose from {', '.join(SHOT_KINDS)}")
        if lacking := why_not(kind, solution):
            raise InputError(lacking, "Add --dark-flight" if "switched" in lacking else "Choose another shot")
        shot = next((own for own in film.shots if own.kind == kind), None) or shot_for(kind, solution)
        adjoins = not shots or (shots[-1], shot) in pairwise(film.shots)
        shots.append(shot if adjoins else shot.but(transition="dissolve"))
    return film.but(shots=with_reports_joined(shots))


def with_reports_joined(shots: list[Shot]) -> tuple[Shot, ...]:
    """The map of reports draws back from the flight's last view. After any other shot, it dissolves in instead."""
    stock = SHOTS["witnesses"].keyframes

    def joined(before: Shot, shot: Shot) -> Shot:
        if shot.keyframes != stock or before.kind == "flight":
            return shot
        return shot.but(transition="dissolve", keyframes=(stock[1].but(at=0), *stock[2:]))

    return (*shots[:1], *(joined(*pair) for pair in pairwise(shots)))


def direct(solution: Solution) -> Film:
    """The usual shots that the event has the material for. Good footage follows the stations' shot.

    So does any footage of a rough path, which cannot be expected to fit it.
    """
    if not solution.has_path:
        first, *rest = (shot_for(kind, solution) for kind in lone_kinds(solution))
        return Film(shots=(as_the_opening(first), *rest))
    kinds = [kind for kind in _WITH_REPORTS if not why_not(kind, solution)]
    is_rough = solution.basis == "eyewitnesses"
    if "stations" in kinds and (overlay := best_overlay(solution)) and (overlay.is_good or is_rough):
        kinds.insert(kinds.index("stations") + 1, "camera")
    return Film(shots=with_reports_joined([shot_for(kind, solution) for kind in kinds]))


def refitted(film: Film, solution: Solution) -> Film:
    """A film that was made for an event with a path, for one without, or the reverse. Any other is left as it is.

    The director's shots take the place of those of the event. Cards, pictures, sounds and the look are kept.
    """
    of_event = [shot for shot in film.shots if shot.setting != "flat"]
    had_path = {"cameras" in RECIPES[shot.kind].serves for shot in of_event if shot.kind != "camera"}
    if had_path != {not solution.has_path}:
        return film
    first = film.shots.index(of_event[0])
    after = (shot for shot in film.shots[first:] if shot.setting == "flat")
    return film.but(shots=(*film.shots[:first], *direct(solution).shots, *after)[:MOST_SHOTS])
