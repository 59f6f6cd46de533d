"""The drawing processes. OpenGL lives here, so that baking, exporting or a driver's crash cannot stop the window."""

import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO

from studio.editor import messages
from studio.editor.vocabulary import FETCH_REMEDY
from studio.errors import GeometryError, StudioError
from studio.export.film.pipes import widen
from studio.export.film.writing import Delivery, write_film
from studio.export.stills.writing import write_still
from studio.fetching.fetcher import Fetcher, ScenesOf
from studio.fetching.plan import ground_warnings
from studio.reduction.sightings import Event
from studio.render.footage.station_pictures import FootageError, pictures_of
from studio.render.layout.whole_frame import lay_out
from studio.render.renderer import Renderer
from studio.scene.cut import cut_scene, left_out
from studio.scene.director import BEST_MOMENT
from studio.scene.film import Audience, Film, Shot
from studio.scene.inspection import Inspection, inspected
from studio.scene.project import Project
from studio.scene.scene import Scene
from studio.scene.stage import Stage
from studio.scene.staging import stage_for
from studio.scene.state import State

_Progress = Callable[[str, int, int], None]
"""It is told a step, how much is done and the total, and raises if the export is cancelled. A total of 0 is no news."""


def _explain(error: Exception) -> messages.Message:
    if isinstance(error, StudioError):
        return {"error": str(error)}
    traceback.print_exception(error)
    return {"error": f"Drawing failed unexpectedly ({type(error).__name__}: {error}). Your work is safe."}


def _state(scene: Scene, request: messages.Message) -> State:
    state = scene.state_at(request["seconds"], messages.view_from_json(request["view"]))
    return inspected(state, Inspection.model_validate(request["inspection"]))


def _showable(state: State) -> State:
    """Footage that has gone must not stop the preview, so the scene stands in, and says why. An export does stop."""
    if state.fading_out and (before := _showable(state.fading_out[0])) is not state.fading_out[0]:
        state = replace(state, fading_out=(before, state.fading_out[1]))
    if state.showing and state.opacity["recording"]:
        try:
            pictures_of(state.showing.framing.overlay)
        except FootageError as error:
            bare = {**state.opacity, "recording": 0.0, "overlay": 0.0}
            return replace(state, opacity=bare, captions=(), notes=(str(error),), showing=None, samples=())
    return state


class _Previewer:
    """Each request brings only the parts of the project that changed."""

    def __init__(self) -> None:
        self._renderer: Renderer | None = None
        self._stage: Stage | None = None
        self._film: Film | None = None
        self._title: str | None = None
        self._scene: Scene | None = None

    def warm_up(self) -> Renderer:
        self._renderer = self._renderer or Renderer()
        return self._renderer

    def update(self, request: messages.Message) -> None:
        if "film" in request:
            self._film, self._title = Film.model_validate_json(request["film"]), request["title"]
        if request.get("fresh"):
            self._stage = None
        if "event" in request:
            with suppress(GeometryError):  # the window reports it; the last picture that solved stays up
                self._stage = stage_for(Event.model_validate_json(request["event"]))
        if request.keys() & {"film", "event"}:
            film, stage = self._film, self._stage
            self._scene = Scene(stage, film, film.aspect_ratio, self._title, is_draft=True) if film and stage else None

    def answer(self, request: messages.Message, out: IO[bytes]) -> None:
        self.update(request)
        if self._scene is None:
            messages.send(out, {})
            return
        size = tuple(request["size"])
        if "figure" in request:
            from studio.render.figures.drawing import figure_pixels

            look, row = self._scene.film.look, request.get("row")
            if request.get("unveiled"):  # it is for the person checking, and goes into no file
                look = look.but(audience=Audience())
            assert self._stage is not None
            pixels, points = figure_pixels(request["figure"], self._stage, look, size, request["dpi"], row)
            messages.send(out, {"points": points}, pixels)
            return
        if "shot" in request:
            shot = Shot.model_validate_json(request["shot"])
            state = self._scene.thumbnail_state(shot, shot.progress(BEST_MOMENT[shot.kind] * shot.duration_s))
            messages.send(out, {}, self.warm_up().draw(_showable(state), size))
            return
        state = _showable(_state(self._scene, request))
        layout = lay_out(state, size)
        labels = {label.placed.key: [*label.anchor_px, label.text] for label in layout.labels}
        messages.send(out, {"boxes": layout.boxes(), "labels": labels}, self.warm_up().draw(state, size, layout))


def preview(requests: IO[bytes], out: IO[bytes]) -> None:
    previewer = _Previewer()
    with suppress(StudioError):  # the first request meets the same error, and reports it
        previewer.warm_up()
    while (request := messages.receive(requests)) is not None:
        try:
            previewer.answer(request, out)
        except BrokenPipeError:
            return
        except Exception as error:
            messages.send(out, _explain(error))


class _Cancelled(Exception):
    pass


def _scene(project: Project, request: messages.Message) -> tuple[Scene, tuple[int, int]]:
    size = tuple(request.get("size", ())) or None
    scene, framed = cut_scene(project, (1920, 1080) if request.get("dome") else size)
    if "seconds" in request or request.get("start") is not None:
        # The viewport's time counts the stations' shot, which an export leaves out if they are hidden.
        scene = Scene(stage_for(project.event), project.film or scene.film, scene.subjects.aspect, project.title)
    return scene, size or framed


def _with_tiles(project: Project, scenes_of: ScenesOf, request: messages.Message, progress: _Progress) -> Project:
    """An export of another shape than the film's may need other tiles, which the user's agreement covers too."""
    allowed = request.get("allowed_maps", ())
    with Fetcher(allowed.__contains__, partial(progress, "Map tile"), partial(progress, "", 0, 0)) as fetcher:
        return fetcher.fetch_for(project, scenes_of)


def _write(project: Project, path: Path, request: messages.Message, progress: _Progress) -> list[str]:
    """Write the export that was asked for, and give what the user should be told about it."""
    dome = request.get("dome", False)
    if "kit" in request:
        from studio.export.kit.writing import DRAFT, FULL, kit_scenes, write_kit

        grade = DRAFT if request["kit"] == "draft" else FULL
        project = _with_tiles(project, partial(kit_scenes, grade=grade), request, progress)
        return write_kit(project, path, grade, None, progress, jobs=None, fetch_remedy=FETCH_REMEDY)
    project = _with_tiles(project, lambda project: _scene(project, request)[:1], request, progress)
    (scene, size), stage, told = _scene(project, request), stage_for(project.event), []
    if request.keys() & {"report", "figure", "document"}:
        from studio.export.documents.kinds import write_document
        from studio.export.documents.report import write_figure, write_report

        if "figure" in request:
            write_figure(request["figure"], stage, scene.film.look, path)
        elif "document" in request:
            write_document(scene, path)
        else:
            write_report(project, stage, stage.solution.analysis.checks, path, request.get("reading", ""))
        return []
    if "seconds" in request:
        with Renderer() as renderer:
            write_still(
                renderer, scene, _state(scene, request), path, size, dome=dome, progress=partial(progress, "Tile")
            )
    else:
        delivery = Delivery(size, request["fps"], request["start"], request["end"], request["format"], dome=dome)
        told = write_film(scene, path, delivery, partial(progress, "Frame"), jobs=None)
        told += left_out(project) if request["start"] is None else []
    return [*told, *ground_warnings(project.event, [scene], FETCH_REMEDY)]


def export(requests: IO[bytes], out: IO[bytes]) -> None:
    """One film, still, kit or document. Closing the input cancels it."""
    request, cancelled = messages.receive(requests), threading.Event()
    if request is None:
        return

    def watch() -> None:
        os.read(requests.fileno(), 1)
        cancelled.set()

    def progress(step: str, done: int, total: int) -> None:
        if cancelled.is_set():
            raise _Cancelled
        if total:
            messages.send(out, {"step": step, "done": done, "total": total})

    threading.Thread(target=watch, daemon=True).start()
    try:
        project, path = Project.model_validate_json(request["project"]), Path(request["path"])
        told = _write(project, path, request, progress)
        messages.send(out, {"written": str(path), "told": told})
    except (_Cancelled, BrokenPipeError):
        pass
    except Exception as error:
        messages.send(out, _explain(error))


def _take_input() -> IO[bytes]:
    """Move the window's pipe off standard input, and leave the null device there.

    A Fortran library, such as pymsis or SciPy's BLAS, examines standard input as it loads. On Windows that waits for
    any read of the same pipe to end, so an import would hang while a thread watches for the window to hang up.
    """
    requests = os.fdopen(os.dup(0), "rb", closefd=False)  # closing it would wait for that thread too
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return requests


def main(job: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C in a terminal is for the window, which then hangs up
    with suppress(BrokenPipeError), os.fdopen(os.dup(1), "wb") as out:
        os.dup2(2, 1)  # whatever a library prints must not land among the replies
        widen(out)
        {"preview": preview, "export": export}[job](_take_input(), out)


if __name__ == "__main__":
    main(sys.argv[1])
