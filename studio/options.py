"""What the options do to a project. The command line and the Python interface both come through here."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from PIL import ImageColor
from pydantic import ValidationError

from studio.errors import InputError
from studio.fetching.request import MapOptions
from studio.formats import opening, places, typed_marks
from studio.formats.account import Account
from studio.formats.reports import stated
from studio.formats.winds import read_winds
from studio.reduction.sightings import Event, Method
from studio.scene import branding, camera_shot, cuts, edits
from studio.scene.director import direct, shot_for, why_not, with_shots
from studio.scene.film import Film
from studio.scene.overlay import overlays
from studio.scene.project import Project, with_options
from studio.scene.staging import companion_of, stage_for

_OPTION_OF = {
    "density_kg_m3": "--density",
    "shape_factor": "--shape",
    "drag_coefficient": "--drag",
    "mu": "--mu",
    "atmosphere": "--atmosphere",
    "impact_energy_kt": "--energy",
    "ground_msl_m": "--ground",
}
"""The assumptions that pass straight to the event, each with the option that an error names."""


@dataclass(frozen=True, kw_only=True)
class PhysicsOptions:
    """The evidence and assumptions that the user adds to an event. None keeps what the event has."""

    fixes: Sequence[str] = ()
    """Each is a latitude, a longitude and a height in km, as typed."""
    density_kg_m3: float | None = None
    shape_factor: float | None = None
    drag_coefficient: float | None = None
    mu: float | None = None
    atmosphere: str | None = None
    impact_energy_kt: float | None = None
    efficiency_percent: float | None = None
    dark_flight: bool | None = None
    winds: Path | None = None
    stones_kg: tuple[float, float] | None = None
    """The lightest stone, then the heaviest."""
    ground_msl_m: float | None = None

    @property
    def implies_dark_flight(self) -> bool:
        return bool(self.winds or self.stones_kg) or self.ground_msl_m is not None


@dataclass(frozen=True, kw_only=True)
class FilmOptions:
    """The user's changes to a film and its audience. None keeps what the film has."""

    cut: str | None = None
    template: Path | None = None
    style: Path | None = None
    pins: Sequence[str] = ()
    """Each is a place, and then perhaps = and a label, as typed."""
    finds: Path | None = None
    shots: Sequence[str] | None = None
    place: str | None = None
    """A town, or a latitude and a longitude, as typed."""
    camera: str | None = None
    inset: str | None = None
    compare: Sequence[Path | Project] = ()
    language: str | None = None
    units: str | None = None
    clock: str | None = None
    stations: str | None = None
    theme: str | None = None
    fireball_colour: str | None = None
    """The name of a colour, or its code, as typed."""
    text: bool | None = None
    soften_flashes: bool | None = None


@dataclass(frozen=True, kw_only=True)
class Options:
    """All that the user asks to change in a project."""

    method: Method | None = None
    exclude: Sequence[str] = ()
    title: str | None = None
    reports: bool = True
    """False takes the eyewitnesses' reports out of the event."""
    speed: str | None = None
    """That of an event which rests on eyewitnesses, in km/s and perhaps with an error, as typed."""
    physics: PhysicsOptions = PhysicsOptions()
    maps: MapOptions = field(default_factory=MapOptions)
    film: FilmOptions = FilmOptions()


def apply_options(project: Project, options: Options, account: Account | None = None) -> Project:
    """The physics and the maps come before the film, which depends on them. `account` hears of the tables read."""
    project = with_options(project, method=options.method, exclude=options.exclude, title=options.title)
    event = with_physics(_with_testimony(project.event, options), options.physics, account)
    project = project.but(event=options.maps.applied_to(event))
    if account:
        account.warnings.extend(_idle_options(project.event, options))
    project, asked = _chosen_cut(project, options.film)
    restyled = tuple(cut.but(film=_restyled(cut.film, asked)) for cut in project.cuts)
    film = _film(project, asked, account)
    if account and project.film and film:
        account.warnings.extend(_losses(project.film, film))
    return cuts.with_film(project.but(cuts=restyled), cuts.MAIN, film) if film else project.but(cuts=restyled)


def _rests_on_reports(event: Event) -> bool:
    if event.testimony is None or event.published:
        return False
    return len(event.sightings) < 2 or stage_for(event).solution.basis == "eyewitnesses"


def _with_testimony(event: Event, options: Options) -> Event:
    if not options.reports and event.testimony:
        if not (event.sightings or event.published):
            raise InputError("This event has nothing but eyewitness reports", "Keep the reports, or add camera files")
        event = event.but(testimony=None)
    if options.speed is None:
        return event
    if event.testimony is None or not _rests_on_reports(event):
        raise InputError("A speed can be stated only where the path comes from eyewitnesses", "Leave the speed out")
    return event.but(testimony=stated.with_speed(event.testimony, options.speed))


def _idle_options(event: Event, options: Options) -> list[str]:
    """A warning for each option that needs more than eyewitnesses give."""
    asked = {
        "The method of planes needs two cameras, so it is not used": options.method == "paper",
        "A satellite’s fix refines only a path from cameras, so it is not used": options.physics.fixes,
    }
    idle = [f"{words}: this path comes from eyewitnesses." for words, is_asked in asked.items() if is_asked]
    return idle if idle and _rests_on_reports(event) else []


def _chosen_cut(project: Project, options: FilmOptions) -> tuple[Project, FilmOptions]:
    """The project with only any cut that is asked for, and the options that are still to be applied.

    The director's short cut is made from the main film, so that film takes a template or a style first.
    """
    if options.cut is None:
        return project, options
    if cuts.unused_name(project, name := options.cut.strip()) == name:
        project = project.but(film=_film(project, FilmOptions(template=options.template, style=options.style), None))
        options = replace(options, template=None, style=None)
    return cuts.chosen(project, name), options


def _losses(before: Film, after: Film) -> list[str]:
    """A warning if a list of shots or a template takes the place of what the user added to a film."""

    def added(film: Film) -> Counter[str]:
        own = (shot.kind for shot in film.shots if shot.setting == "flat")
        return Counter([*own, *("inset" for shot in film.shots for _ in shot.insets), *("sound" for _ in film.sounds)])

    lost = ", ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in (added(before) - added(after)).items())
    return [f"The options leave these out of the project’s film: {lost}."] if lost else []


def _given(options: object, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def with_physics(event: Event, options: PhysicsOptions, account: Account | None = None) -> Event:
    given = _given(options, *_OPTION_OF)
    if options.efficiency_percent is not None:
        given["luminous_efficiency"] = options.efficiency_percent / 100
    if options.stones_kg:
        given["lightest_stone_kg"], given["heaviest_stone_kg"] = options.stones_kg
    try:
        assumptions = event.assumptions.but(**given)
    except ValidationError as error:
        first = error.errors()[0]
        name = str(first["loc"][0])
        option = _OPTION_OF.get(name, "An assumption")
        raise InputError(f"{option} ({name}) cannot be {first['input']}", first["msg"]) from error
    dark_flight = event.dark_flight if options.dark_flight is None else options.dark_flight
    return event.but(
        fixes=tuple(dict.fromkeys((*event.fixes, *map(places.fix, options.fixes)))),
        assumptions=assumptions,
        winds=read_winds(options.winds, event.rough_time_utc, account) if options.winds else event.winds,
        dark_flight=dark_flight or options.implies_dark_flight,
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


def _with_inset(film: Film, event: Event, station: str) -> Film:
    """The flight shot plays that station's footage in a corner."""
    filmed = [sighting.id for sighting in event.sightings if sighting.footage]
    if station not in filmed:
        remedy = f"Choose from {', '.join(filmed)}" if filmed else "Only files that `measure` wrote link to footage"
        raise InputError(f"There is no footage of a station called {station!r}", remedy)
    return edits.with_footage(film, station)


def _colour(typed: str) -> str:
    try:
        red, green, blue, *_ = ImageColor.getrgb(typed.strip())
        return f"#{bytes((red, green, blue)).hex()}"
    except ValueError as error:
        raise InputError(
            f"{typed[:40]!r} is not a colour", "Give a name such as orange, or a code such as #9cffc8"
        ) from error


def _restyled(film: Film, options: FilmOptions) -> Film:
    """The film with those of the options that hold for every cut."""
    look = _given(options, "theme", "text", "soften_flashes")
    look |= {} if options.fireball_colour is None else {"fireball_colour": _colour(options.fireball_colour)}
    audience = _given(options, "language", "units", "clock", "stations")
    return edits.with_audience(edits.with_look(film, **look), **audience)


def _film(project: Project, options: FilmOptions, account: Account | None) -> Film | None:
    """The project's own film, unless an option changes it."""
    event = project.event
    if all(value is None or value in ("", (), []) for value in vars(options).values()):
        return project.film
    solution = stage_for(event).solution
    film = project.film or direct(solution)
    if options.template:
        model, has_orbit = opening.load_template(options.template), solution.origin.orbit is not None
        film = edits.with_look(edits.as_template(model, event, has_orbit=has_orbit), marks=film.look.marks)
    if options.shots:
        film = with_shots(film, list(options.shots), solution)
    if options.style:
        film = branding.styled_like(film, opening.load_template(options.style))
    if options.place:
        film = _with_witness(film, event, options.place)
    if options.camera:
        film = _with_camera(film, event, options.camera)
    if options.inset:
        film = _with_inset(film, event, options.inset)
    for other in options.compare:
        compared = other if isinstance(other, Project) else opening.load([other])
        film = edits.with_companion(film, companion_of(compared, film))
    film = _restyled(film, options)
    for text in options.pins:
        film = typed_marks.with_pin(film, text, stage_for(event))
    if options.finds:
        film, warnings = typed_marks.with_finds(film, options.finds, stage_for(event))
        if account:
            account.warnings.extend(warnings)
    return film
