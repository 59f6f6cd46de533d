"""The functions that `studio` offers to other programs."""

import logging
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from decimal import Decimal
from functools import partial
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from studio.arguments import checked
from studio.checking import check_project
from studio.errors import InputError, StudioError, StudioWarning
from studio.fetching.fetcher import Fetcher, new_revision, with_revision
from studio.fetching.plan import ground_warnings
from studio.fetching.request import MapOptions
from studio.formats import opening, project_file
from studio.formats.account import Account
from studio.formats.collection import gather
from studio.formats.corrections import Correction, from_options
from studio.options import FilmOptions, Options, PhysicsOptions, apply_options
from studio.reduction.checks import Check
from studio.reduction.sightings import Method
from studio.reduction.solution import Solution
from studio.reduction.solve import solve
from studio.scene.cut import cut_scene, left_out, still_state
from studio.scene.director import direct
from studio.scene.film import Privacy
from studio.scene.project import Project, with_options
from studio.scene.scene import Scene
from studio.scene.staging import stage_for

if TYPE_CHECKING:
    from pyvista import MultiBlock

File = str | PathLike[str]
_FETCH_REMEDY = "To fetch from there, call studio.fetch, and use the project that it gives"
_USERS_FRAME = 5
"""A warning is blamed on the user's line, which is above contextlib, the public function and its check."""


@contextmanager
def _warning_afterwards() -> Iterator[list[str]]:
    """Give what is put in the list as warnings once the work has ended, so that a filter cannot stop it halfway.

    If the work fails they become notes on its error, which they may explain and must not replace.
    """
    texts: list[str] = []
    try:
        yield texts
    except StudioError as error:
        for text in texts:
            error.add_note(text)
        raise
    for text in dict.fromkeys(texts):
        warnings.warn(text, StudioWarning, stacklevel=_USERS_FRAME)


def _path(file: File | None) -> Path | None:
    return None if file is None else Path(file)


def _text(file: File | None) -> str | None:
    return None if file is None else fspath(file)


def _typed(*numbers: float) -> str:
    """Numbers as a user would type them, so that they meet the same checks as the command line's."""
    return "; ".join(f"{Decimal(str(number)):f}" for number in numbers)


@checked
def _corrections(
    zone: str | None,
    columns: Mapping[str, str] | None,
    units: Mapping[str, str] | None,
    azimuth_from: str | None,
    longitudes: str | None,
    date_order: str | None,
) -> list[Correction]:
    single = {"zone": zone, "azimuth-from": azimuth_from, "longitudes": longitudes, "date-order": date_order}
    given = [(option, value) for option, value in single.items() if value is not None]
    given += [("column", f"{title}={meaning}") for title, meaning in (columns or {}).items()]
    given += [("unit", f"{meaning}={unit}") for meaning, unit in (units or {}).items()]
    return from_options(given)


def load(
    *paths: File,
    time: str | datetime | None = None,
    fragment: int = 0,
    solve_again: bool = False,
    zone: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    azimuth_from: Literal["north", "south"] | None = None,
    longitudes: Literal["east", "west"] | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
) -> Project:
    """Open a project, camera files, a published solution, eyewitness reports, or a folder or zip of them.

    `time` picks one event among many, and gives reports their time; it is in UTC unless it says otherwise. `fragment`
    is a GFE fragment's number. `solve_again` opens a WMPL report's points, and not its solution. The rest correct how a
    table is read.
    """
    when = time.isoformat() if isinstance(time, datetime) else time
    corrections = _corrections(zone, columns, units, azimuth_from, longitudes, date_order)
    collection = gather(
        [Path(path) for path in paths], fragment=fragment, corrections=corrections, solve_again=solve_again
    )
    project, account = opening.chosen_from(collection, when)
    for note in (*account.summary(), *collection.notes()):
        logging.getLogger("studio").info(note)
    for warning in account.warnings:
        logging.getLogger("studio").warning(warning)
    return project


@checked
def configure(
    project: Project,
    *,
    method: Method | None = None,
    exclude: Sequence[str] = (),
    title: str | None = None,
    template: File | None = None,
    shots: Annotated[Sequence[str], Field(min_length=1)] | None = None,
    place: str | tuple[float, float] | None = None,
    camera: str | None = None,
    inset: str | None = None,
    compare: Sequence[Project | File] = (),
    language: Literal["en", "es", "ca", "fr", "de"] | None = None,
    units: Literal["metric", "imperial"] | None = None,
    clock: Literal["utc", "local"] | None = None,
    stations: Privacy | None = None,
    theme: Literal["dark", "light"] | None = None,
    fireball_colour: str | None = None,
    text: bool | None = None,
    soften_flashes: bool | None = None,
    fixes: Sequence[tuple[float, float, float]] = (),
    density_kg_m3: float | None = None,
    shape_factor: float | None = None,
    drag_coefficient: float | None = None,
    mu: float | None = None,
    atmosphere: Literal["exponential", "msis"] | None = None,
    energy_kt: float | None = None,
    efficiency_percent: Annotated[float, Field(ge=0.01, le=50)] | None = None,
    dark_flight: bool | None = None,
    winds: File | None = None,
    stones_kg: tuple[float, float] | None = None,
    ground_msl_m: float | None = None,
    imagery: File | None = None,
    night_lights: File | None = None,
    terrain: File | None = None,
    imagery_credit: str | None = None,
    night_lights_credit: str | None = None,
    terrain_credit: str | None = None,
    online: bool = False,
    bundled: bool = False,
    cut: str | None = None,
    style: File | None = None,
    pins: Sequence[str] = (),
    finds: File | None = None,
    reports: bool = True,
    speed_km_s: float | tuple[float, float] | None = None,
) -> Project:
    """Give a copy of the project with the command line's options applied. What is not given stays as it is.

    `place` is a town, or a latitude and a longitude. Each of `fixes` is a latitude, a longitude and a height in km.
    `winds`, `stones_kg` and `ground_msl_m` each switch dark flight on. The maps are only named here, even with
    `online`: nothing is fetched until `fetch` is called. `speed_km_s` is for an event that rests on eyewitnesses, and
    may be a pair of the speed and its error. `reports=False` takes their reports out.
    """
    physics = PhysicsOptions(
        fixes=[_typed(*fix) for fix in fixes],
        density_kg_m3=density_kg_m3,
        shape_factor=shape_factor,
        drag_coefficient=drag_coefficient,
        mu=mu,
        atmosphere=atmosphere,
        impact_energy_kt=energy_kt,
        efficiency_percent=efficiency_percent,
        dark_flight=dark_flight,
        winds=_path(winds),
        stones_kg=(min(stones_kg), max(stones_kg)) if stones_kg else None,
        ground_msl_m=ground_msl_m,
    )
    if dark_flight is False and physics.implies_dark_flight:
        raise InputError("`winds`, `stones_kg` and `ground_msl_m` are for dark flight", "Leave out `dark_flight=False`")
    film = FilmOptions(
        cut=cut,
        pins=pins,
        finds=_path(finds),
        style=_path(style),
        template=_path(template),
        shots=shots,
        place=_typed(*place) if isinstance(place, tuple) else place,
        camera=camera,
        inset=inset,
        compare=[other if isinstance(other, Project) else Path(other) for other in compare],
        language=language,
        units=units,
        clock=clock,
        stations=stations,
        theme=theme,
        fireball_colour=fireball_colour,
        text=text,
        soften_flashes=soften_flashes,
    )
    maps = MapOptions(
        imagery=_text(imagery),
        night_lights=_text(night_lights),
        terrain=_text(terrain),
        imagery_credit=imagery_credit,
        night_lights_credit=night_lights_credit,
        terrain_credit=terrain_credit,
        online=online,
        bundled=bundled,
    )
    speeds = (speed_km_s,) if isinstance(speed_km_s, float) else speed_km_s
    speed = "±".join(map(_typed, speeds)) if speeds else None
    options = Options(
        method=method, exclude=exclude, title=title, reports=reports, speed=speed, physics=physics, maps=maps, film=film
    )
    with _warning_afterwards() as told:
        return apply_options(project, options, Account(files=[], warnings=told))


@checked
def fetch(
    project: Project,
    *,
    size: tuple[int, int] | None = None,
    shot: str | None = None,
    kit: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Project:
    """Fetch tiles from the URLs that the project names, and give the project to use from then on.

    They are those that `render` needs for `size` and `shot`, and with `kit` those of the press kit too. `progress` is
    told the tiles done and the total so far, and may raise to cancel. What could not be had is one StudioWarning.
    """

    def scenes_of(project: Project) -> Iterator[Scene]:
        yield cut_scene(project, size, shot)[0]
        if kit:
            from studio.export.kit.writing import FULL, kit_scenes

            yield from kit_scenes(project, FULL)

    with _warning_afterwards() as told, Fetcher(lambda _: True, progress) as fetcher:
        project = fetcher.fetch_for(with_revision(project, new_revision()), scenes_of)
        told += ground_warnings(project.event, scenes_of(project), "Call it again later")
    return project


@checked
def narrate(
    project: Project, voice: File | None = None, *, progress: Callable[[str, int, int], None] | None = None
) -> Project:
    """Give the project with its script spoken by a synthetic voice, and its shots lengthened to fit.

    `voice` is a folder, or a name on the model hub, from which it is downloaded unless it is here. `progress` is told
    the name of a step, how much of it is done and its total, and may raise to cancel.
    """
    from studio.export.narration.narrating import narrated

    return narrated(project, _text(voice), progress)


@checked
def save(project: Project, output: File) -> Path:
    """Write the project as `reduce -o` does, with the director's film if it has none. The name ends in .fireball."""
    project_file.save(project.but(film=project.film or direct(stage_for(project.event).solution)), Path(output))
    return Path(output)


@checked
def collect(project: Project, output: File) -> Path:
    """Write one zip that holds the project and the files that it links to. `load` opens it on any machine."""
    from studio.export.collecting import collect_project

    with _warning_afterwards() as told:
        told += collect_project(project, Path(output))
    return Path(output)


def reduce(project: Project, *, method: Method | None = None, exclude: Iterable[str] = ()) -> Solution:
    """Solve the path and the orbit. The result's `to_dict()` is what `reduce --json` prints, less `input`."""
    return solve(with_options(project, method=method, exclude=exclude).event)


@checked
def check(project: Project, *, report: File | None = None, figures: File | None = None) -> list[Check]:
    """Run the checks, and give them worst first. Each has a `name`, a `status`, a `station` and a `message`.

    `report` names an HTML file to write, and `figures` a folder for the figures. A check that fails is not an error.
    """
    return check_project(project, report=_path(report), figures=_path(figures))


def render(
    project: Project,
    output: File,
    *,
    size: tuple[int, int] | None = None,
    shot: str | None = None,
    fps: float = 30,
    start: float | None = None,
    end: float | None = None,
    at: float | None = None,
    progress: Callable[[int, int], None] | None = None,
    format: str | None = None,
    jobs: int | None = 1,
) -> Path:
    """Write a film or a still, by the name's ending. It appears under its name only when it is whole.

    `start` and `end` for a film, and `at` for a still, are seconds into the film, or into `shot` if one is named.
    `progress` is told the frames done and the total, and may raise to cancel. `format` is as the command line's.
    `jobs` processes draw a film, or as many as is quickest if it is None.
    """
    from studio.export.film.writing import Delivery, write_film
    from studio.export.narration.narrating import fitted_scene
    from studio.export.stills.writing import STILL_FORMATS, write_still
    from studio.render.renderer import Renderer

    path = Path(output)
    is_still = path.suffix.lower() in STILL_FORMATS
    if (start, end) != (None, None) if is_still else at is not None:
        raise InputError("A still is made `at` one time, and a film from `start` to `end`", "Use one or the other")
    scene, size = cut_scene(project, size, shot)
    told = []
    if is_still:
        with Renderer() as renderer:
            write_still(renderer, scene, still_state(scene, at), path, size)
    else:
        scene = fitted_scene(scene) if shot else scene
        told = write_film(scene, path, Delivery(size, fps, start, end, format), progress, jobs=jobs)
        told += [] if shot else left_out(project)
    for text in (*told, *ground_warnings(project.event, [scene], _FETCH_REMEDY)):
        logging.getLogger("studio").warning(text)
    return path


@checked
def kit(
    project: Project,
    folder: File,
    *,
    draft: bool = False,
    clock: Literal["utc", "local"] = "local",
    sound: File | None = None,
    progress: Callable[[str, int, int], None] | None = None,
) -> Path:
    """Write the press kit, and give the path of its page. Each check that does not pass is a StudioWarning.

    A kit tells the time by `clock`, whatever the project says. `progress` is told the name of a step, how much of it is
    done and its total, and may raise to cancel.
    """
    from studio.export.kit.writing import DRAFT, FULL, on_the_clock, write_kit

    project = on_the_clock(project, clock)
    with _warning_afterwards() as told:
        grade, report = DRAFT if draft else FULL, progress or (lambda *_: None)
        more = write_kit(project, Path(folder), grade, _path(sound), report, fetch_remedy=_FETCH_REMEDY)
        told += [*stage_for(project.event).solution.warnings, *more]
    return Path(folder) / "index.html"


@checked
def measure(
    footage: File,
    output: File,
    *,
    lat_deg: float | None = None,
    lon_deg: float | None = None,
    elevation_m: float | None = None,
    time: str | datetime | None = None,
    station: str | None = None,
    mask: File | None = None,
    fps: float | None = None,
    readout_s: float | None = None,
    exposure_s: float | None = None,
    duration_s: float | None = None,
    method: Literal["best", "paper"] = "best",
    plate: File | None = None,
    fov_deg: float | None = None,
    facing_deg: tuple[float, float] | None = None,
    stars: Mapping[str, tuple[float, float]] | None = None,
    marks: Sequence[Mapping[str, str | float | None]] = (),
    place_error_m: float | None = None,
    night_photo: File | None = None,
    night_time: str | datetime | None = None,
    steady: bool | None = None,
    track: int | None = None,
    take: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Path:
    """Measure the meteor in a recording, and write a GFE camera file that `load` opens. Doubts are StudioWarnings.

    North and east are positive, and `elevation_m` is above sea level. `time` is that of the first frame; it is in UTC
    unless it says otherwise. `progress` is told how far the search has come, and may raise to cancel.
    """
    from studio.measuring.calibrating import CameraOptions
    from studio.measuring.camera_file import MeteorOptions, measure_footage
    from studio.measuring.footage import Footage
    from studio.measuring.typed_marks import mark_from
    from studio.reduction.footage.detection import detect

    if track is not None and take is not None:
        raise InputError("`track` and `take` each choose the meteor", "Give one or the other")
    lat, lon, elevation = (None if number is None else _typed(number) for number in (lat_deg, lon_deg, elevation_m))
    camera = CameraOptions(
        footage=Footage(Path(footage), _path(mask), fps, readout_s, steady, progress),
        lat=lat,
        lon=lon,
        elevation=elevation,
        time=time.isoformat() if isinstance(time, datetime) else time,
        exposure_s=exposure_s,
        method=method,
        plate=_path(plate),
        fov_deg=fov_deg,
        facing_deg=facing_deg,
        stars=[(name, x_px, y_px) for name, (x_px, y_px) in (stars or {}).items()],
        marks=[mark_from(fields, f"`marks[{index}]`") for index, fields in enumerate(marks)],
        place_error_m=place_error_m,
        night_photo=_path(night_photo),
        night_time=night_time.isoformat() if isinstance(night_time, datetime) else night_time,
    )
    meteor = MeteorOptions(station=station, track=track, take=take and take.upper(), duration_s=duration_s)
    with _warning_afterwards() as told:
        return measure_footage(camera, meteor, Path(output), partial(detect, progress=progress), told.append).path


@checked
def meshes(project: Project) -> "MultiBlock":
    """Give the blocks `path`, `sight_lines`, `planes` and `orbit`, for plots of your own.

    The first three are Earth-centred and Earth-fixed, in km. The orbit is heliocentric, in ecliptic J2000 axes, in au.
    Stations are rounded or left out if the project asks for that.
    """
    from studio.export.meshes import meshes_of

    return meshes_of(stage_for(project.event).veiled(project.film.look.audience.stations if project.film else "exact"))
