"""From a command's options to the project that it works on."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import Any

from studio.cli.progress import note, progress_bars, warning
from studio.fetching.fetcher import Fetcher, ScenesOf
from studio.fetching.request import MapOptions
from studio.formats import opening
from studio.formats.account import Account
from studio.formats.collection import gather
from studio.formats.corrections import from_options
from studio.options import FilmOptions, Options, PhysicsOptions, apply_options
from studio.scene.project import Project


def is_given(value: object) -> bool:
    """Whether the user gave an option. One of 0 is given, though it equals False."""
    return value is not None and value is not False and value != []


def map_options(options: Namespace) -> MapOptions:
    return MapOptions(**{field.name: getattr(options, field.name) for field in fields(MapOptions)})


def project_options(options: Namespace) -> Options:
    """Those of a command's options that change the project."""
    physics = PhysicsOptions(
        fixes=options.fix,
        density_kg_m3=options.density,
        shape_factor=options.shape,
        drag_coefficient=options.drag,
        mu=options.mu,
        atmosphere=options.atmosphere,
        impact_energy_kt=options.energy,
        efficiency_percent=options.efficiency,
        dark_flight=True if options.dark_flight else None,
        winds=options.winds,
        stones_kg=options.stones,
        ground_msl_m=options.ground,
    )
    film = FilmOptions(
        cut=getattr(options, "cut", None),
        template=options.template,
        style=options.style,
        pins=getattr(options, "pin", ()),
        finds=getattr(options, "finds", None),
        shots=[name.strip() for name in options.shots.split(",")] if options.shots else None,
        place=options.place,
        camera=options.camera,
        inset=options.inset,
        compare=options.compare,
        language=options.language,
        units=options.units,
        clock=options.clock,
        stations=options.stations,
        theme=options.theme,
        fireball_colour=options.fireball_colour,
        text=False if options.no_text else None,
        soften_flashes=False if options.keep_flashes else None,
    )
    return Options(
        method=options.method,
        exclude=options.exclude,
        title=options.title,
        reports=not options.no_reports,
        speed=getattr(options, "speed", None),
        physics=physics,
        maps=map_options(options),
        film=film,
    )


def how_to_read(options: Namespace) -> dict[str, Any]:
    return {"corrections": from_options(options.corrections), "solve_again": options.solve_again}


def tell_account(options: Namespace, account: Account, notes: list[str]) -> None:
    """The counts wait until the command has succeeded, so that an error with nothing to explain it stands alone."""
    options.closing_note, *assumptions = account.summary()
    for text in (*assumptions, *notes):
        note(text)
    for text in account.warnings:
        warning(text)


def no_scenes(_: Project) -> tuple[()]:
    return ()


def with_tiles(
    project: Project, options: Namespace, scenes_of: ScenesOf, prepare: Callable[[Project], Project]
) -> Project:
    """The project prepared, with whatever its scenes need and the options allow to be fetched."""
    with progress_bars() as progress, Fetcher(map_options(options).allows, partial(progress, "tiles")) as fetcher:
        return fetcher.fetch_for(project, scenes_of, prepare)


def _narrated(project: Project, voice: str) -> Project:
    """This comes after every other option, since they all change what is said."""
    from studio.export.narration.narrating import narrated

    with progress_bars() as progress:
        return narrated(project, voice or None, progress)


def open_with_account(options: Namespace, scenes_of: ScenesOf = no_scenes) -> tuple[Project, Account]:
    collection = gather(options.event, fragment=options.fragment or 0, **how_to_read(options))
    if options.no_reports:
        collection.leave_out_reports()
    as_read, account = opening.chosen_from(collection, options.time)
    asked = project_options(options)
    first = apply_options(as_read, asked, account)
    tell_account(options, account, collection.notes())

    def prepare(project: Project) -> Project:
        return first if project is as_read else apply_options(project, asked)

    project = with_tiles(as_read, options, scenes_of, prepare)
    voice = getattr(options, "narrate", None)
    return project if voice is None else _narrated(project, voice), account


def open_project(options: Namespace, scenes_of: ScenesOf = no_scenes) -> Project:
    return open_with_account(options, scenes_of)[0]
