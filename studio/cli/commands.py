"""What each command does."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from dataclasses import asdict
from functools import partial
from pathlib import Path

from studio.assets import EXPORTS
from studio.checking import check_project
from studio.cli.options import (
    how_to_read,
    is_given,
    map_options,
    no_scenes,
    open_project,
    open_with_account,
    project_options,
    with_tiles,
)
from studio.cli.progress import note, printable, progress_bar, progress_bars, warning
from studio.errors import InputError
from studio.fetching.plan import ground_warnings
from studio.formats import project_file
from studio.formats.summary import checks_text, summary
from studio.formats.whole_file import require_writable
from studio.options import apply_options
from studio.reduction.solution import Solution
from studio.reduction.solve import solve
from studio.scene.cut import checked_size, cut_scene, left_out, still_state
from studio.scene.director import direct
from studio.scene.film import Film
from studio.scene.project import Project, fit_for_a_file
from studio.scene.scene import Scene
from studio.scene.staging import stage_for

_FAILED_CHECK = 1
_DOME = (4096, 4096)


def _solve(project: Project) -> Solution:
    return stage_for(project.event).solution


def _output(options: Namespace, project: Project, suffix: str) -> Path:
    parts = (project.file_stem, fit_for_a_file(options.cut or ""), options.shot)
    return options.output or EXPORTS / ("-".join(filter(None, parts)) + suffix)


def _warn(solution: Solution, more: Iterable[str] = ()) -> None:
    for text in (*solution.warnings, *more):
        warning(text)


def _save(project: Project, solution: Solution, path: Path) -> None:
    project_file.save(project.but(film=project.film or direct(solution)), path)


def _whole_film(project: Project) -> Iterator[Scene]:
    yield cut_scene(project)[0]


def reduce(options: Namespace) -> None:
    scenes_of = _whole_film if options.output else no_scenes
    project, account = open_with_account(options, scenes_of)
    solution = _solve(project)
    if not solution.has_path:
        solution = solve(project.event)  # one camera gives a film but nothing to print, and the solver says why
    if options.output:
        _save(project, solution, options.output)
        print(f"Saved {options.output}", file=sys.stderr)
    _warn(solution, of_ground := ground_warnings(project.event, scenes_of(project)))
    if options.json:
        document = solution.to_dict() | {"input": account.to_dict()}
        document["warnings"] = [*document["warnings"], *account.warnings, *of_ground]
        print(json.dumps(document, indent=2, allow_nan=False))
    else:
        print(printable(summary(solution)))


def check(options: Namespace) -> int:
    project, account = open_with_account(options)
    checks = check_project(project, account=account, report=options.output, figures=options.figures)
    for text in ground_warnings(project.event, ()):
        warning(text)
    print(
        json.dumps({"checks": [asdict(check) for check in checks]}, indent=2)
        if options.json
        else printable(checks_text(checks))
    )
    return _FAILED_CHECK if any(check.status == "fail" for check in checks) else 0


def _scene_and_size(project: Project, options: Namespace) -> tuple[Scene, tuple[int, int]]:
    """The scene to draw, and its size. A dome shows the film's own wide frame in front."""
    if options.dome:
        return cut_scene(project, (1920, 1080), options.shot)[0], checked_size(options.size or _DOME)
    return cut_scene(project, options.size or (options.aspect and Film.shaped(options.aspect)), options.shot)


def render(options: Namespace) -> None:
    from studio.render.earth.store import bake_ahead

    if options.scheduler and options.jobs:
        raise InputError("--jobs is for this machine, and --scheduler is for a cluster", "Give one or the other")
    project = open_project(options, lambda project: _scene_and_size(project, options)[:1])
    if needs_ground := not options.scheduler and options.shot not in ("orbit", "radiant", "witness"):
        bake_ahead(project.event.maps)
    scene, size = _scene_and_size(project, options)
    if needs_ground:
        bake_ahead(project.event.maps, scene.stage)

    from studio.export.film.codecs import CODECS
    from studio.export.film.writing import Delivery, write_film
    from studio.export.narration.narrating import fitted_scene
    from studio.export.workers import cluster

    path = _output(options, project, CODECS[options.format or "h264"].suffix)
    delivery = Delivery(size, options.fps, options.start, options.end, options.format, options.sound, options.dome)
    with (
        progress_bar(path.name) as progress,
        cluster(options.scheduler, note) if options.scheduler else nullcontext() as pool,
    ):
        told = write_film(fitted_scene(scene) if options.shot else scene, path, delivery, progress, pool, options.jobs)
    _warn(
        scene.stage.solution,
        [*([] if options.shot else left_out(project)), *told, *ground_warnings(project.event, [scene])],
    )
    print(path)


def still(options: Namespace) -> None:
    from studio.export.stills.writing import write_still
    from studio.render.renderer import Renderer

    project = open_project(options, lambda project: _scene_and_size(project, options)[:1])
    path, (scene, size) = _output(options, project, ".png"), _scene_and_size(project, options)
    state = still_state(scene, options.at)
    with Renderer() as renderer:
        write_still(
            renderer, scene, state, path, size, supersample=options.supersample, dpi=options.dpi, dome=options.dome
        )
    _warn(scene.stage.solution, ground_warnings(project.event, [scene]))
    print(path)


def export(options: Namespace) -> None:
    from studio.export.documents.kinds import write_document
    from studio.export.narration.presenter import write_script

    if options.script and options.output.suffix.lower() != ".txt":
        raise InputError("A script is plain text", "End its name in .txt", file=options.output)
    scenes_of = _whole_film if options.output.suffix.lower() in (".glb", ".gltf") else no_scenes
    project = open_project(options, scenes_of)
    scene = cut_scene(project)[0]
    (write_script if options.script else write_document)(scene, options.output)
    _warn(scene.stage.solution, ground_warnings(project.event, scenes_of(project)))
    print(options.output)


def kit(options: Namespace) -> None:
    from studio.export.kit.writing import DRAFT, FULL, kit_scenes, on_the_clock, write_kit

    grade = DRAFT if options.draft else FULL
    project = open_project(options, partial(kit_scenes, grade=grade))
    solution = _solve(project)
    if options.clock is None:
        project = on_the_clock(project, "local")
    for failed in (check for check in solution.analysis.checks if check.status == "fail"):
        print(f"FAILED CHECK: {failed.message}", file=sys.stderr, flush=True)
    folder = options.output or EXPORTS / f"{project.file_stem}-kit"
    with progress_bars() as progress:
        told = write_kit(project, folder, grade, options.sound, progress, jobs=None)
    _warn(solution, told)
    print(folder / "index.html")


def collect(options: Namespace) -> None:
    from studio.export.collecting import collect_project

    project = open_project(options)
    path = options.output or EXPORTS / f"{project.file_stem}.zip"
    with progress_bar(path.name) as progress:
        told = collect_project(project, path, progress)
    for text in told:
        warning(text)
    print(path)


def demo(options: Namespace) -> None:
    from studio.export.film.writing import Delivery, write_film
    from studio.export.stills.writing import write_still
    from studio.reduction.builtin import built_in_event
    from studio.render.renderer import Renderer

    def scenes_of(project: Project) -> list[Scene]:
        """The film, and then each of its shots alone."""
        whole, size = cut_scene(project, options.size)
        return [whole, *(cut_scene(project, size, shot.kind)[0] for shot in whole.film.shots)]

    project = Project(event=map_options(options).applied_to(built_in_event(options.name)))
    stem = (options.output or EXPORTS) / f"demo-{options.name.lower()}"
    written = [stem.with_suffix(".mp4"), stem.with_suffix(project_file.SUFFIX)]
    require_writable(written[0])
    project = with_tiles(project, options, scenes_of, lambda same: same)
    solution = _solve(project)
    scene, *shots = scenes_of(project)
    size = options.size or scene.film.size()
    with progress_bar(written[0].name) as progress:
        write_film(scene, written[0], Delivery(size, options.fps), progress, jobs=None)
    _save(project, solution, written[1])
    with Renderer() as renderer:
        for shot, alone in zip(scene.film.shots, shots, strict=True):
            written.append(stem.with_name(f"{stem.name}-{shot.kind}.png"))
            write_still(renderer, alone, still_state(alone), written[-1], size)
    for text in ground_warnings(project.event, [scene, *shots]):
        warning(text)
    print(summary(solution), "", *written, sep="\n")


def doctor(_: Namespace) -> None:
    from studio.cli.doctor import examine

    examine()


def edit(options: Namespace) -> None:
    from studio.editor.app import run

    of_reading = ("time", "fragment", "corrections", "solve_again")
    changed = any(
        is_given(value) for name, value in vars(options).items() if name not in ("command", "event", *of_reading)
    )
    if (changed or any(getattr(options, name) for name in of_reading)) and not options.event:
        raise InputError("Those options need an event", "Name a project, camera files or their folder first")
    run(
        options.event,
        options.time,
        options.fragment or 0,
        partial(apply_options, options=project_options(options)) if changed else None,
        map_options(options).allows,
        **{name: value for name, value in how_to_read(options).items() if value},
    )
