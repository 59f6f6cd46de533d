"""From a command's options to the project that it works on."""

from argparse import Namespace
from typing import Any

from pydantic import ValidationError

from studio.cli.progress import note, warning
from studio.errors import InputError
from studio.formats import opening, places
from studio.formats.account import Account
from studio.formats.collection import gather
from studio.formats.corrections import from_options
from studio.formats.winds import read_winds
from studio.reduction.sightings import Event
from studio.scene import camera_shot, edits
from studio.scene.director import direct, shot_for, why_not, with_shots
from studio.scene.film import Film
from studio.scene.overlay import overlays
from studio.scene.project import Project, with_options
from studio.scene.staging import companion_of, stage_for

_ASSUMED = {
    "density": "density_kg_m3",
    "shape": "shape_factor",
    "drag": "drag_coefficient",
    "mu": "mu",
    "atmosphere": "atmosphere",
    "energy": "impact_energy_kt",
    "ground": "ground_msl_m",
}


def is_given(value: object) -> bool:
    """An option of 0 is given, though it equals False."""
    return value is not None and value is not False and value != []


def with_physics(event: Event, options: Namespace, account: Account | None = None) -> Event:
    given = {field: value for option, field in _ASSUMED.items() if (value := getattr(options, option)) is not None}
    if options.efficiency is not None:
        given["luminous_efficiency"] = options.efficiency / 100
    if options.stones:
        given["lightest_stone_kg"], given["heaviest_stone_kg"] = options.stones
    try:
        assumptions = event.assumptions.but(**given)
    except ValidationError as error:
        first = error.errors()[0]
        option = next((f"--{name}" for name, field in _ASSUMED.items() if field in first["loc"]), "An assumption")
        raise InputError(f"{option} ({first['loc'][0]}) cannot be {first['input']}", first["msg"]) from error
    return event.but(
        fixes=tuple(dict.fromkeys((*event.fixes, *map(places.fix, options.fix)))),
        assumptions=assumptions,
        winds=read_winds(options.winds, event.rough_time_utc, account) if options.winds else event.winds,
        dark_flight=bool(
            event.dark_flight or options.dark_flight or options.winds or options.stones or options.ground is not None
        ),
    )


def _with_witness(film: Film, event: Event, place: str) -> Film:
    """Every witness shot moves there. A film that has none gains one, after the flight."""
    stage = stage_for(event)
    subject = places.witness(place, stage)
    if all(shot.kind != "witness" for shot in film.shots):
        after = next((index + 1 for index, shot in enumerate(film.shots) if shot.kind == "flight"), len(film.shots))
        film = edits.insert_shot(film, after, shot_for("witness", stage.solution))
    return film.but(shots=tuple(edits.watched_from(s, subject) if s.kind == "witness" else s for s in film.shots))


def _with_camera(film: Film, event: Event, station: str) -> Film:
    """Every camera shot plays that station's footage. A film that has none gains one, after the stations or last."""
    solution = stage_for(event).solution
    if lacking := why_not("camera", solution):
        raise InputError(lacking, "Leave out --camera")
    filmed = {key: overlay for key, overlay in overlays(solution).items() if overlay.fit.used}
    if station not in filmed:
        raise InputError(
            f"There is no footage to show of a station called {station!r}", f"Choose from {', '.join(filmed)}"
        )
    if all(shot.kind != "camera" for shot in film.shots):
        after = next((index + 1 for index, shot in enumerate(film.shots) if shot.kind == "stations"), len(film.shots))
        film = edits.insert_shot(film, after, shot_for("camera", solution))
    return film.but(
        shots=tuple(
            camera_shot.refilmed(s, filmed[station], dissolve=camera_shot.dissolves(s)) if s.kind == "camera" else s
            for s in film.shots
        )
    )


def _film(project: Project, options: Namespace) -> Film | None:
    """The project's own, unless an option changes it."""
    event = project.event
    audience = {key: value for key in ("language", "units", "clock", "stations") if (value := getattr(options, key))}
    look = {"theme": options.theme} if options.theme else {}
    look |= {"text": False} if options.no_text else {}
    look |= {"soften_flashes": False} if options.keep_flashes else {}
    of_shots = (options.template, options.shots, options.place, options.camera, options.inset, options.compare)
    if not (audience or look or any(of_shots)):
        return project.film
    solution = stage_for(event).solution
    film = project.film or direct(solution)
    if options.template:
        film = edits.as_template(
            opening.load_template(options.template), event, has_orbit=solution.origin.orbit is not None
        )
    if options.shots:
        film = with_shots(film, [name.strip() for name in options.shots.split(",")], solution)
    if options.place:
        film = _with_witness(film, event, options.place)
    if options.camera:
        film = _with_camera(film, event, options.camera)
    if options.inset:
        filmed = [sighting.id for sighting in event.sightings if sighting.footage]
        if options.inset not in filmed:
            remedy = f"Choose from {', '.join(filmed)}" if filmed else "Only files that `measure` wrote link to footage"
            raise InputError(f"There is no footage of a station called {options.inset!r}", remedy)
        film = edits.with_footage(film, options.inset)
    for path in options.compare:
        film = edits.with_companion(film, companion_of(opening.load([path]), film))
    return edits.with_audience(edits.with_look(film, **look), **audience)


def how_to_read(options: Namespace) -> dict[str, Any]:
    return {"corrections": from_options(options.corrections), "solve_again": options.solve_again}


def tell_account(options: Namespace, account: Account, notes: list[str]) -> None:
    """The counts wait until the command has succeeded, so that an error with nothing to explain it stands alone."""
    options.closing_note, *assumptions = account.summary()
    for text in (*assumptions, *notes):
        note(text)
    for text in account.warnings:
        warning(text)


def open_with_account(options: Namespace) -> tuple[Project, Account]:
    collection = gather(options.event, fragment=options.fragment or 0, **how_to_read(options))
    project, account = opening.chosen_from(collection, options.time)
    project = as_asked(project, options, account)
    tell_account(options, account, collection.notes())
    return project, account


def open_project(options: Namespace) -> Project:
    return open_with_account(options)[0]


def as_asked(project: Project, options: Namespace, account: Account | None = None) -> Project:
    project = with_options(project, method=options.method, exclude=options.exclude, title=options.title)
    project = project.but(event=with_physics(project.event, options, account))
    return project.but(film=_film(project, options))
