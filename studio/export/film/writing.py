"""A scene as a film."""

import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from studio.errors import InputError, OutputError, StudioError
from studio.export.film.codecs import CODECS, codec_name
from studio.export.film.encoder import encoding, join_parts, meant_fps, require_sound
from studio.export.film.flashes import FlashScreen, shrunk
from studio.export.film.parts import is_finished, keep_shrunk, part_path, parts_folder, shrunk_frames
from studio.export.film.softening import softened
from studio.export.workers import Pool
from studio.formats.whole_file import require_writable, whole_file, whole_folder, write_whole
from studio.reduction.sightings import Event
from studio.render.dome import draw_dome
from studio.render.footage.station_pictures import pictures_of
from studio.render.renderer import Renderer
from studio.scene.cut import frame_numbers
from studio.scene.scene import Scene
from studio.scene.staging import stage_for

LARGEST_FILM_SIDE = 8192
PART_FRAMES = 250
RESUMED = "frames were taken from a render that was interrupted."
_FRAME_NAME = re.compile(r"frame-\d{6}\.png")


@dataclass(frozen=True)
class Delivery:
    """How a film is written."""

    size: tuple[int, int]
    fps: float = 30
    start_s: float | None = None
    end_s: float | None = None
    format: str | None = None
    sound: Path | None = None
    dome: bool = False


def _require_possible(path: Path, name: str, delivery: Delivery) -> None:
    codec, (width, height) = CODECS[name], delivery.size
    if max(width, height) > LARGEST_FILM_SIDE:
        raise InputError(f"A film cannot be {width}×{height}", f"Give sides of at most {LARGEST_FILM_SIDE} pixels")
    if codec.needs_even_sides and (width % 2 or height % 2):
        even = f"{width + width % 2}x{height + height % 2}"
        raise InputError(f"Players cannot show a film of {width}×{height}", f"Give even sides, such as {even}")
    if delivery.dome and width != height:
        raise InputError("A dome master is square", "Give a size such as 4096x4096")
    if codec.most_fps < delivery.fps <= 120:
        raise InputError(f"Browsers cannot play a GIF at over {codec.most_fps:g} frames a second", "Give fewer")
    if delivery.sound and not codec.sound:
        raise InputError(f"A {name.upper()} film cannot carry sound", "Leave the sound out, or choose another format")
    if delivery.sound:
        require_sound(delivery.sound)
    if (
        name == "png"
        and os.path.lexists(path)
        and not (path.is_dir() and all(_FRAME_NAME.fullmatch(f.name) for f in path.iterdir()))
    ):
        raise OutputError("It holds something other than frames", "Name a new folder for them", file=path)
    require_writable(path / "frame" if name == "png" else path)


def _spans(numbers: range) -> list[range]:
    """A last part of one or two frames joins the one before. Alone, it would be encoded with no delay for reordering,
    and the gap in decoding times would lower the rate that an MP4 states."""
    firsts = numbers[: max(len(numbers) - 2, 1) : PART_FRAMES]
    return [range(first, stop) for first, stop in zip(firsts, [*firsts[1:], numbers.stop], strict=True)]


def _frames(renderer: Renderer, scene: Scene, numbers: range, delivery: Delivery) -> Iterator[np.ndarray]:
    states = (scene.state_at(number / delivery.fps) for number in numbers)
    if delivery.dome:
        return (draw_dome(renderer, state, delivery.size[0]) for state in states)
    return renderer.draw_each(states, delivery.size)


def _write_part(
    renderer: Renderer,
    scene: Scene,
    span: range,
    delivery: Delivery,
    path: Path,
    folder: Path,
    report: Callable[[int], None] = lambda _: None,
) -> None:
    """`path` is the film's. `report` is told how many more frames are done."""
    name, small = codec_name(path, delivery.format), []
    with whole_file(part_path(folder, span)) as draft:
        numbered = ("-start_number", str(span.start), f"file:{str(folder).replace('%', '%%')}/frame-%06d.png")
        target = numbered if name == "png" else [f"file:{draft}"]
        with encoding(CODECS[name], target, path, delivery.size, delivery.fps) as send:
            for frame in _frames(renderer, scene, span, delivery):
                send(frame)
                small.append(shrunk(frame))
                report(1)
        keep_shrunk(folder, span, small)


def _part_elsewhere(
    event: Event, staging: tuple[Any, ...], span: range, delivery: Delivery, path: Path
) -> dict[str, bytes]:
    """A worker's task, which gives the part's files."""
    with tempfile.TemporaryDirectory() as folder, Renderer() as renderer:
        _write_part(renderer, Scene(stage_for(event), *staging), span, delivery, path, Path(folder))
        return {file.name: file.read_bytes() for file in Path(folder).iterdir()}


def _parts_from(
    pool: Pool,
    scene: Scene,
    spans: list[range],
    delivery: Delivery,
    path: Path,
    folder: Path,
    report: Callable[[int], None],
) -> None:
    """Every part that comes is kept, even if another fails, so that a second run has less to do."""
    event, staging = scene.stage.solution.event, (scene.film, scene.subjects.aspect, scene.title, scene.softening_s)
    failure = None
    for number, files in pool([partial(_part_elsewhere, event, staging, span, delivery, path) for span in spans]):
        if isinstance(files, StudioError):
            failure = files
            continue
        for name in sorted(files, reverse=True):  # the part comes last, since it marks its frames as done
            write_whole(folder / Path(name).name, files[name])
        report(len(spans[number]))
    if failure:
        raise failure


def _require_footage(scene: Scene, first_s: float, last_s: float) -> None:
    """A camera shot's footage is looked for before any frame is drawn."""
    for shot in scene.film.shots[scene.film.locate(first_s)[0] : scene.film.locate(last_s)[0] + 1]:
        if shot.kind == "camera" and (state := scene.bare_state(shot, 0)).showing and "recording" in state.cued:
            pictures_of(state.showing.framing.overlay)


def write_film(
    scene: Scene,
    path: Path,
    delivery: Delivery,
    progress: Callable[[int, int], None] | None = None,
    pool: Pool | None = None,
) -> list[str]:
    """Gives what the user should be told. `progress` may raise to cancel. A pool of workers shares the parts."""
    delivery = replace(delivery, fps=meant_fps(delivery.fps))
    name, size, fps, told = codec_name(path, delivery.format), delivery.size, delivery.fps, []
    numbers = frame_numbers(scene, fps, delivery.start_s, delivery.end_s)
    _require_possible(path, name, delivery)
    _require_footage(scene, numbers[0] / fps, numbers[-1] / fps)
    codec, screen = CODECS[name], FlashScreen(fps)
    spans = _spans(numbers)
    recipe = (
        scene.stage.solution.event,
        scene.film,
        scene.title,
        size,
        fps,
        numbers,
        name,
        delivery.dome,
        path.absolute(),
    )

    done = 0

    def report(more: int) -> None:
        nonlocal done
        done += more
        if progress:
            progress(done, len(numbers))

    with parts_folder(*recipe) as folder, Renderer() as renderer:
        scene = softened(scene, renderer)
        told += ["The flares broke the three-flashes rule, so they are softened."] if scene.softening_s else []
        missing = [span for span in spans if not is_finished(folder, span)]
        if done := len(numbers) - sum(map(len, missing)):
            told.append(f"{done} {RESUMED}")
        if pool:
            _parts_from(pool, scene, missing, delivery, path, folder, report)
        else:
            for span in missing:
                _write_part(renderer, scene, span, delivery, path, folder, report)
        for frame in shrunk_frames(folder, spans):
            screen.add(frame)
        if name == "png":
            with whole_folder(path) as draft:
                for file in folder.glob("frame-*.png"):
                    shutil.copyfile(file, draft / file.name)
        else:
            with whole_file(path) as draft:
                join_parts(
                    [part_path(folder, span) for span in spans], numbers, fps, codec, delivery.sound, draft, path
                )
    if screen.first_failure is not None:
        at_s = (numbers.start + screen.first_failure) / fps
        told.append(f"Near {at_s:.1f} s the film flashes more than three times a second, which can cause seizures.")
    return told
