"""What each command does."""

import json
import sys
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from pydantic import ValidationError

from studio.assets import EXPORTS
from studio.cli.progress import progress_bar
from studio.errors import GeometryError, InputError
from studio.formats import project_file, readers
from studio.formats.summary import checks_text, summary
from studio.formats.whole_file import require_writable
from studio.formats.winds import read_winds
from studio.reduction.checks import Check
from studio.reduction.sightings import Event, Fix
from studio.reduction.solution import Solution
from studio.scene.cut import cut_scene, still_time_s
from studio.scene.director import direct
from studio.scene.edits import as_template, with_footage
from studio.scene.project import Project, with_options
from studio.scene.staging import stage_for

_ASSUMED = {
    "density": "density_kg_m3",
    "shape": "shape_factor",
    "drag": "drag_coefficient",
    "mu": "mu",
    "atmosphere": "atmosphere",
    "energy": "impact_energy_kt",
}
_FAILED_CHECK = 1


def _with_physics(event: Event, options: Namespace) -> Event:
    given = {field: value for option, field in _ASSUMED.items() if (value := getattr(options, option)) is not None}
    try:
        fixes = tuple(Fix(lat_deg=lat, lon_deg=lon, height_msl_km=height) for lat, lon, height in options.fix)
        assumptions = event.assumptions.but(**given)
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"{first['loc'][0]} cannot be {first['input']}", first["msg"]) from error
    return event.but(
        fixes=tuple(dict.fromkeys(event.fixes + fixes)),
        assumptions=assumptions,
        winds=read_winds(options.winds) if options.winds else event.winds,
        dark_flight=bool(event.dark_flight or options.dark_flight or options.winds),
    )


def _open(options: Namespace) -> Project:
    project = readers.load(options.event)
    project = with_options(project, method=options.method, exclude=options.exclude, title=options.title)
    project = project.but(event=_with_physics(project.event, options))
    if options.template:
        film = readers.load_template(options.template)
        has_orbit = stage_for(project.event).orbit is not None
        project = project.but(film=as_template(film, project.event, has_orbit=has_orbit))
    if options.inset:
        filmed = [sighting.id for sighting in project.event.sightings if sighting.footage]
        if options.inset not in filmed:
            remedy = f"Choose from {', '.join(filmed)}" if filmed else "Only files that `measure` wrote link to footage"
            raise InputError(f"There is no footage of a station called {options.inset!r}", remedy)
        project = project.but(film=with_footage(project.film or direct(_solve(project)), options.inset))
    return project


def _solve(project: Project) -> Solution:
    return stage_for(project.event).solution


def _output(options: Namespace, project: Project, suffix: str) -> Path:
    path = options.output or EXPORTS / "".join([project.file_stem, f"-{options.shot}" if options.shot else "", suffix])
    require_writable(path)
    return path


def _warn(solution: Solution) -> None:
    for warning in solution.warnings:
        print(f"warning: {warning}", file=sys.stderr)


def _save(project: Project, solution: Solution, path: Path) -> None:
    project_file.save(project.but(film=project.film or direct(solution)), path)


def reduce(options: Namespace) -> None:
    project = _open(options)
    solution = _solve(project)
    if options.output:
        _save(project, solution, options.output)
        print(f"Saved {options.output}", file=sys.stderr)
    _warn(solution)
    print(json.dumps(solution.to_dict(), indent=2, allow_nan=False) if options.json else summary(solution))


def check(options: Namespace) -> int:
    project, solution = _open(options), None
    try:
        solution = _solve(project)
        checks = solution.analysis.checks
    except GeometryError as error:
        if error.station is None:
            raise
        checks = [Check("station", "fail", error.station, str(error))]
    if options.output or options.figures:
        from studio.export.report import write_figures, write_report

        stage = stage_for(project.event) if solution else None
        if options.output:
            write_report(project, stage, checks, options.output)
        if options.figures and stage:
            write_figures(stage, (project.film or direct(stage.solution)).look, options.figures)
    print(
        json.dumps({"checks": [asdict(check) for check in checks]}, indent=2) if options.json else checks_text(checks)
    )
    return _FAILED_CHECK if any(check.status == "fail" for check in checks) else 0


def render(options: Namespace) -> None:
    from studio.export.film import write_film

    project = _open(options)
    path, solution = _output(options, project, ".mp4"), _solve(project)
    scene, size = cut_scene(project, options.size, options.shot)
    with progress_bar(path.name) as progress:
        write_film(scene, path, size, options.fps, options.start, options.end, progress)
    _warn(solution)
    print(path)


def still(options: Namespace) -> None:
    from studio.export.still import write_still

    project = _open(options)
    path, solution = _output(options, project, ".png"), _solve(project)
    scene, size = cut_scene(project, options.size, options.shot)
    write_still(scene, path, size, options.at)
    _warn(solution)
    print(path)


def demo(options: Namespace) -> None:
    from studio.export.film import write_film
    from studio.export.still import save_frame
    from studio.reduction.builtin import built_in_event
    from studio.render.renderer import Renderer

    project = Project(event=built_in_event(options.name))
    stem = (options.output or EXPORTS) / f"demo-{options.name.lower()}"
    written = [stem.with_suffix(".mp4"), stem.with_suffix(project_file.SUFFIX)]
    require_writable(written[0])
    solution = _solve(project)
    scene, size = cut_scene(project, options.size)
    with progress_bar(written[0].name) as progress:
        write_film(scene, written[0], size, options.fps, progress=progress)
    _save(project, solution, written[1])
    with Renderer() as renderer:
        for shot in scene.film.shots:
            alone, _ = cut_scene(project, size, shot.kind)
            written.append(stem.with_name(f"{stem.name}-{shot.kind}.png"))
            save_frame(renderer.draw(alone.state_at(still_time_s(alone, None)), size), written[-1])
    print(summary(solution), "", *written, sep="\n")


def doctor(_: Namespace) -> None:
    from studio.cli.doctor import examine

    examine()


def edit(options: Namespace) -> None:
    from studio.editor.app import run

    given = [value for name, value in vars(options).items() if name not in ("command", "event")]
    changed = any(value is not None and value is not False and value != [] for value in given)
    if changed and not options.event:
        raise InputError("Those options need an event", "Name a project, camera files or their folder first")
    run(options.event, (lambda: _open(options)) if changed else None)
