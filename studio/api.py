"""The functions that `studio` offers to other programs."""

import logging
from collections.abc import Callable, Iterable
from datetime import datetime
from os import PathLike
from pathlib import Path

from studio.errors import InputError
from studio.formats import opening
from studio.formats.collection import gather
from studio.reduction.sightings import Method
from studio.reduction.solution import Solution
from studio.reduction.solve import solve
from studio.scene.project import Project, with_options


def load(
    *paths: str | PathLike[str], time: str | datetime | None = None, fragment: int = 0, solve_again: bool = False
) -> Project:
    """Open a project, camera files, a published solution, or a folder or zip of them.

    `time` picks one event among many; it is in UTC unless it says otherwise. `fragment` is a GFE fragment's number.
    `solve_again` opens a WMPL report's points, and not its solution.
    """
    when = time.isoformat() if isinstance(time, datetime) else time
    collection = gather([Path(path) for path in paths], fragment=fragment, solve_again=solve_again)
    project, account = opening.chosen_from(collection, when)
    for note in (*account.summary(), *collection.notes()):
        logging.getLogger("studio").info(note)
    for warning in account.warnings:
        logging.getLogger("studio").warning(warning)
    return project


def reduce(project: Project, *, method: Method | None = None, exclude: Iterable[str] = ()) -> Solution:
    """Solve the path and the orbit. The result's `to_dict()` is what `reduce --json` prints, less `input`."""
    return solve(with_options(project, method=method, exclude=exclude).event)


def render(
    project: Project,
    output: str | PathLike[str],
    *,
    size: tuple[int, int] | None = None,
    shot: str | None = None,
    fps: float = 30,
    start: float | None = None,
    end: float | None = None,
    at: float | None = None,
    progress: Callable[[int, int], None] | None = None,
    format: str | None = None,
) -> Path:
    """Write a film or a still, by the name's ending. It appears under its name only when it is whole.

    `start` and `end` for a film, and `at` for a still, are seconds into the film, or into `shot` if one is named.
    `progress` is told the frames done and the total, and may raise to cancel. `format` is as the command line's.
    """
    from studio.export.film.writing import Delivery, write_film
    from studio.export.stills.writing import STILL_FORMATS, write_still
    from studio.render.renderer import Renderer
    from studio.scene.cut import cut_scene, still_state

    path = Path(output)
    is_still = path.suffix.lower() in STILL_FORMATS
    if (start, end) != (None, None) if is_still else at is not None:
        raise InputError("A still is made `at` one time, and a film from `start` to `end`", "Use one or the other")
    scene, size = cut_scene(project, size, shot)
    if is_still:
        with Renderer() as renderer:
            write_still(renderer, scene, still_state(scene, at), path, size)
    else:
        for told in write_film(scene, path, Delivery(size, fps, start, end, format), progress):
            logging.getLogger("studio").warning(told)
    return path
