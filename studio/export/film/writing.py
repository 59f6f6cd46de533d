"""A scene as a film."""

import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from studio.errors import InputError, OutputError, StudioError
from studio.export import workers
from studio.export.film.codecs import CODECS, codec_name
from studio.export.film.delivery import Delivery
from studio.export.film.encoder import encoding, ffmpeg_path, meant_fps
from studio.export.film.flashes import FlashScreen, shrunk
from studio.export.film.joining import check_sound, join
from studio.export.film.parts import is_finished, keep, keep_shrunk, part_path, parts_folder, shrunk_frames, take_kept
from studio.export.film.softening import softened
from studio.export.film.spans import keys_of, spans_of
from studio.export.workers import Interim, Pool, Task
from studio.fetching.plan import for_another_machine
from studio.formats.whole_file import require_writable, whole_file, whole_folder, write_whole
from studio.maps.sources import Parcel, receive
from studio.reduction.sightings import Event
from studio.render.dome import draw_dome
from studio.render.footage.station_pictures import pictures_of
from studio.render.media.full_frame import require_readable
from studio.render.renderer import Renderer
from studio.render.type.house_font import check_fonts
from studio.scene.cut import frame_numbers
from studio.scene.film import Film, Shot
from studio.scene.key_figures import typed_warnings
from studio.scene.linking import missing_in, require_linked
from studio.scene.scene import Scene
from studio.scene.staging import stage_for

LARGEST_FILM_SIDE = 8192
PART_FRAMES = 300
RESUMED = "frames were taken from a render that was interrupted."
_CORES_A_PROCESS = 2
"""One process keeps two cores busy, with its drawing, its driver and its encoder."""
_FRAMES_A_PROCESS = 250
_PROCESS_BYTES, _BYTES_A_PIXEL = 1.4 * 2**30, 300
_FRAME_NAME = re.compile(r"frame-\d{6}\.png")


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
    if (
        name == "png"
        and os.path.lexists(path)
        and not (path.is_dir() and all(_FRAME_NAME.fullmatch(f.name) for f in path.iterdir()))
    ):
        raise OutputError("It holds something other than frames", "Name a new folder for them", file=path)
    require_writable(path / "frame" if name == "png" else path)


def _frames(renderer: Renderer, scene: Scene, numbers: range, delivery: Delivery) -> Iterator[np.ndarray]:
    states = (scene.state_at(number / delivery.fps) for number in numbers)
    if delivery.dome:
        return (draw_dome(renderer, state, delivery.size[0]) for state in states)
    return renderer.draw_each(states, delivery.size)


@dataclass(frozen=True)
class _Workplace:
    """Where parts are drawn: in this process, straight into the film's folder of parts, or in a worker's own."""

    scene: Scene
    renderer: Renderer
    folder: Path
    report: Callable[[range, int], None] = lambda *_: None
    """It is told a part, and how many of its frames are done."""
    is_elsewhere: bool = False


@contextmanager
def _workplace_elsewhere(
    event: Event, film: Film, aspect: float, title: str | None, softening_s: float, parcel: Parcel | None
) -> Iterator[_Workplace]:
    """A worker is sent only what a scene is made from, and need not share this machine's disk."""
    receive(parcel or {})
    if missing := missing_in((film.shots, film.look)):
        remedy = "Put the film’s pictures, videos and fonts on a disk that every worker has at the same path"
        raise InputError("A worker cannot find it", remedy, file=Path(missing[0]))
    check_fonts(film.look.house)

    def report(span: range, frames: int) -> None:
        """A part is done only once its files have arrived. A cluster's workers send nothing before then."""
        if parcel is None and frames < len(span):
            workers.report(frames)

    with tempfile.TemporaryDirectory() as folder, Renderer() as renderer:
        scene = Scene(stage_for(event), film, aspect, title, softening_s)
        yield _Workplace(scene, renderer, Path(folder), report, is_elsewhere=True)


def _draw_part(
    workplace: Callable[[], AbstractContextManager[_Workplace]], span: range, delivery: Delivery, path: Path
) -> dict[str, bytes]:
    """Draw one part of the film at `path`, and give any of its files that have still to reach the film's folder."""
    name, small = codec_name(path, delivery.format), []
    with workplace() as place:
        with whole_file(part_path(place.folder, span)) as draft:
            frame_names = f"file:{str(place.folder).replace('%', '%%')}/frame-%06d.png"
            target = ["-start_number", str(span.start), frame_names] if name == "png" else [f"file:{draft}"]
            with encoding(CODECS[name], target, path, delivery.size, delivery.fps) as send:
                for frame in _frames(place.renderer, place.scene, span, delivery):
                    send(frame)
                    small.append(shrunk(frame))
                    place.report(span, len(small))
            keep_shrunk(place.folder, span, small)
        return {file.name: file.read_bytes() for file in place.folder.iterdir()} if place.is_elsewhere else {}


def _in_turn(tasks: Sequence[Task]) -> Iterator[tuple[int, Any]]:
    """The pool that is this process alone. An error stops it at once."""
    return enumerate(task() for task in tasks)


def usual_jobs(size: tuple[int, int], frames: int) -> int:
    """How many processes draw a film soonest here. Each takes seconds to start, so each must have enough to do."""
    fitting = workers.usual_jobs(_CORES_A_PROCESS, _PROCESS_BYTES + _BYTES_A_PIXEL * size[0] * size[1])
    return max(min(fitting, round(frames / _FRAMES_A_PROCESS)), 1)


def _draw_parts(
    here: _Workplace, spans: list[range], delivery: Delivery, path: Path, pool: Pool | None, *, shares_disk: bool
) -> None:
    """Every part that a pool gives is kept, even if another fails, so that a second run has less to do."""
    scene, failure = here.scene, None
    event = scene.stage.solution.event
    event, parcel = (event, None) if shares_disk else for_another_machine(event, [scene])
    makings = (event, scene.film, scene.subjects.aspect, scene.title, scene.softening_s, parcel)
    workplace = partial(_workplace_elsewhere, *makings) if pool else lambda: nullcontext(here)
    for number, files in (pool or _in_turn)([partial(_draw_part, workplace, span, delivery, path) for span in spans]):
        if isinstance(files, StudioError):
            failure = files
            continue
        if isinstance(files, Interim):
            here.report(spans[number], files.done)
            continue
        for name in sorted(files, reverse=True):  # the part comes last, since it marks its frames as done
            write_whole(here.folder / Path(name).name, files[name])
        here.report(spans[number], len(spans[number]))
    if failure:
        raise failure


def _join(scene: Scene, folder: Path, spans: list[range], delivery: Delivery, path: Path) -> None:
    """Make the film, or the folder of frames, from its parts."""
    name = codec_name(path, delivery.format)
    if name == "png":
        with whole_folder(path) as draft:
            for file in folder.glob("frame-*.png"):
                shutil.copyfile(file, draft / file.name)
    else:
        join(scene, [(part_path(folder, span), span) for span in spans], delivery, path, folder)


def _flash_warnings(folder: Path, spans: list[range], fps: float) -> list[str]:
    screen = FlashScreen(fps)
    for frame in shrunk_frames(folder, spans):
        screen.add(frame)
    if screen.first_failure is None:
        return []
    at_s = (spans[0].start + screen.first_failure) / fps
    return [f"Near {at_s:.1f} s the film flashes more than three times a second, which can cause seizures."]


def _require_pictures(scene: Scene, shots: Sequence[Shot]) -> None:
    """Footage and media are tried before any frame is drawn."""
    require_readable(shots)
    for shot in shots:
        if shot.kind == "camera" and (state := scene.bare_state(shot, 0)).showing and "recording" in state.cued:
            pictures_of(state.showing.framing.overlay)


def write_film(
    scene: Scene,
    path: Path,
    delivery: Delivery,
    progress: Callable[[int, int], None] | None = None,
    pool: Pool | None = None,
    jobs: int | None = 1,
) -> list[str]:
    """Write the film, and give what the user should be told.

    It is drawn in parts, which a pool of workers may share, and which are kept for any later film that has them.
    Without a pool they are drawn by `jobs` processes here, or by as many as is quickest if that is None.
    `progress` is told the frames done and the total, and may raise to cancel.
    """
    delivery = replace(delivery, fps=meant_fps(delivery.fps))
    name, fps = codec_name(path, delivery.format), delivery.fps
    numbers = frame_numbers(scene, fps, delivery.start_s, delivery.end_s)
    _require_possible(path, name, delivery)
    require_linked(scene.film)
    check_fonts(scene.film.look.house)
    told = check_sound(scene, delivery, path)
    workers.require_jobs(jobs)
    first, last = (scene.film.locate(number / fps)[0] for number in (numbers[0], numbers[-1]))
    _require_pictures(scene, shots := scene.film.shots[first : last + 1])
    if any(shot.timing("figures") for shot in shots):
        told += typed_warnings(scene.words.key_figures, scene.film.look.wording)
    with ExitStack() as stack:
        renderer = stack.enter_context(Renderer())
        scene = softened(scene, renderer)
        told += ["The flares broke the three-flashes rule, so they are softened."] if scene.softening_s else []
        spans = spans_of(scene, numbers, fps, PART_FRAMES)
        keys = keys_of(scene, spans, delivery, (name, renderer.canvas.driver, ffmpeg_path()))
        folder = stack.enter_context(parts_folder(keys, path.absolute()))
        begun = [span for span in spans if is_finished(folder, span)]
        if name != "png":  # loose frames would fill the cache
            take_kept(folder, keys)
            stack.callback(keep, folder, keys)
        done = {span: len(span) for span in spans if is_finished(folder, span)}
        told += [f"{resumed} {RESUMED}"] if (resumed := sum(done.get(span, 0) for span in begun)) else []

        def report(span: range, frames: int) -> None:
            if progress and done.get(span) != frames:
                done[span] = frames
                progress(sum(done.values()), len(numbers))

        missing = [span for span in spans if span not in done]
        if progress and not missing:
            progress(len(numbers), len(numbers))
        jobs = min(jobs or usual_jobs(delivery.size, sum(map(len, missing))), len(missing))
        with workers.local(jobs, may_fork=False) if jobs > 1 and not pool else nullcontext(pool) as drawers:
            here = _Workplace(scene, renderer, folder, report)
            _draw_parts(here, missing, delivery, path, drawers, shares_disk=pool is None)
        flashes = stack.enter_context(ThreadPoolExecutor(1)).submit(_flash_warnings, folder, spans, fps)
        _join(scene, folder, spans, delivery, path)
        told += flashes.result()
    return told
