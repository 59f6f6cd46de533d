"""A worker's share of a batch: one event in, the bytes of its files out."""

import tempfile
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from studio.errors import StudioError
from studio.formats.json_text import indented
from studio.maps.sources import Parcel, receive
from studio.reduction.solve import solve
from studio.scene.cut import cut_scene, left_out, still_state
from studio.scene.director import direct
from studio.scene.privacy import public_document
from studio.scene.project import Project
from studio.scene.scene import Scene
from studio.scene.staging import stage_for
from studio.scene.words import words_for

SOLUTION, STILL, FILM = "solution.json", "still.jpg", "film.mp4"
SHARED_GROUND_DEG = 5.0
"""Stills within a cell this wide share one texture of the ground, which takes far longer to make than they do."""


@dataclass(frozen=True)
class Order:
    pictures: tuple[str, ...]
    size: tuple[int, int] | None
    fps: float


@dataclass
class Made:
    project: Project
    place: str
    files: dict[str, bytes] = field(default_factory=dict)
    told: list[str] = field(default_factory=list)
    failure: StudioError | None = None
    """Why a picture could not be made. The solution is kept all the same."""


def _new_renderer(shares_ground: bool) -> Any:
    from studio.render.renderer import Renderer

    return Renderer(SHARED_GROUND_DEG) if shares_ground else Renderer()


_lasting_renderer = cache(_new_renderer)


def _renderer(shares_ground: bool) -> AbstractContextManager[Any]:
    """The renderer is kept from event to event, except where a cluster may run the next on another thread."""
    is_main = threading.current_thread() is threading.main_thread()
    return nullcontext(_lasting_renderer(shares_ground)) if is_main else _new_renderer(shares_ground)


def _draw(scene: Scene, path: Path, size: tuple[int, int], fps: float) -> list[str]:
    from studio.export.film.writing import Delivery, write_film
    from studio.export.narration.narrating import fitted_scene
    from studio.export.stills.writing import write_still

    if path.name == FILM:
        # A template's shots were fitted to the words about another event.
        return write_film(fitted_scene(scene), path, Delivery(size, fps))
    # Tiles were fetched for the event's own ground, so it cannot use a neighbour's.
    with _renderer(not scene.stage.solution.event.maps.chosen) as renderer:
        write_still(renderer, scene, still_state(scene), path, size)
    return []


def make_event(
    project: Project, prepare: Callable[[Project], Project] | None, order: Order, parcel: Parcel | None = None
) -> Made:
    receive(parcel or {})
    project = prepare(project) if prepare else project
    stage = stage_for(project.event)
    if not stage.solution.has_path:
        solve(project.event)  # one camera gives no solution to list, and the solver says why
    film = project.film or direct(stage.solution)
    project, stage = project.but(film=film), stage.veiled(film.look.audience.stations)
    made = Made(project, ". ".join(filter(None, (project.title, words_for(stage, film.look.audience).place))))
    made.files[SOLUTION] = (indented(public_document(stage), 2, in_ascii=True) + "\n").encode()
    if not order.pictures:
        return made
    scene, size = cut_scene(project, order.size)
    made.told += left_out(project) if FILM in order.pictures else []
    with tempfile.TemporaryDirectory() as folder:
        for path in (Path(folder, name) for name in order.pictures):
            try:
                made.told += _draw(scene, path, size, order.fps)
                made.files[path.name] = path.read_bytes()
            except StudioError as error:
                made.failure = error
    return made
