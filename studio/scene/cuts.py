"""A project's several films. They differ in shape, shots, sound and words, and share their branding and marks."""

from studio.errors import InputError
from studio.scene.director import direct
from studio.scene.film import Film
from studio.scene.project import MOST_CUTS, Cut, Project
from studio.scene.short_cut import SHORT, direct_short
from studio.scene.staging import stage_for

MAIN = ""
"""The name of the project's own film."""
_SHARED = ("house", "logo", "marks", "wording", "stations", "fireball_colour")


def film_of(project: Project, name: str) -> Film | None:
    return next((cut.film for cut in project.cuts if cut.name == name), project.film)


def branded_like(film: Film, model: Film) -> Film:
    """The film with what all cuts share. That includes the stations' privacy, so that no cut gives them away."""
    audience = film.look.audience.but(stations=model.look.audience.stations)
    look = film.look.but(audience=audience, **{field: getattr(model.look, field) for field in _SHARED})
    return film if look == film.look else film.but(look=look)


def with_film(project: Project, name: str, film: Film) -> Project:
    """The project with one of its films replaced, and the others brought into line with it."""
    cuts = tuple(cut.but(film=film if cut.name == name else branded_like(cut.film, film)) for cut in project.cuts)
    own = film if name == MAIN else project.film and branded_like(project.film, film)
    return project.but(film=own, cuts=cuts)


def alone(project: Project, name: str) -> Project:
    """The project with one of its films as its only one."""
    return project.but(film=film_of(project, name), cuts=()) if project.cuts else project


def unused_name(project: Project, name: str) -> str:
    """The name, with a number after it if another cut has it."""
    taken = {cut.name.casefold() for cut in project.cuts}
    return next(each for each in (name, *(f"{name[:56]} {n}" for n in range(2, 99))) if each.casefold() not in taken)


def with_cut(project: Project, name: str, film: Film) -> Project:
    """The project with one more cut, which comes last."""
    if len(project.cuts) >= MOST_CUTS:
        raise InputError(f"A project can hold {MOST_CUTS} cuts", "Delete one first")
    return project.but(cuts=(*project.cuts, Cut(name=unused_name(project, name), film=film)))


def with_short(project: Project) -> Project:
    """The project with the director's short film among its cuts, unless it has a cut of that name."""
    if unused_name(project, SHORT) != SHORT or len(project.cuts) >= MOST_CUTS:
        return project
    solution = stage_for(project.event).solution
    return with_cut(project, SHORT, direct_short(solution, project.film or direct(solution)))


def chosen(project: Project, typed: str) -> Project:
    """The project with only the cut that the user named, in any case of letters."""
    project = with_short(project)
    names = {cut.name.casefold(): cut.name for cut in project.cuts}
    if (name := names.get(typed.strip().casefold())) is None:
        raise InputError(f"There is no cut called {typed!r}", f"Choose from {', '.join(names.values())}")
    return alone(project, name)
