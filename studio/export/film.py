"""A scene as a film."""

import os
import re
import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from studio.errors import InputError, OutputError
from studio.export.codecs import CODECS, codec_name
from studio.export.encoder import encoding, join_parts, require_sound
from studio.export.flashes import FlashScreen
from studio.export.parts import parts_folder
from studio.export.softening import softened
from studio.formats.whole_file import require_writable, whole_file, whole_folder
from studio.render.dome import draw_dome
from studio.render.renderer import Renderer
from studio.scene.cut import frame_numbers
from studio.scene.scene import Scene

LARGEST_FILM_SIDE = 8192
PART_FRAMES = 250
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


def _frames(renderer: Renderer, scene: Scene, numbers: range, delivery: Delivery) -> Iterator[np.ndarray]:
    states = (scene.state_at(number / delivery.fps) for number in numbers)
    if delivery.dome:
        return (draw_dome(renderer, state, delivery.size[0]) for state in states)
    return renderer.draw_each(states, delivery.size)


def write_film(
    scene: Scene, path: Path, delivery: Delivery, progress: Callable[[int, int], None] | None = None
) -> list[str]:
    """Gives what the user should be told. `progress` may raise to cancel."""
    name, size, fps, told = codec_name(path, delivery.format), delivery.size, delivery.fps, []
    numbers = frame_numbers(scene, fps, delivery.start_s, delivery.end_s)
    _require_possible(path, name, delivery)
    codec, screen = CODECS[name], FlashScreen(fps)
    spans = [numbers[first : first + PART_FRAMES] for first in range(0, len(numbers), PART_FRAMES)]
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
    with parts_folder(*recipe) as folder, Renderer() as renderer:
        scene = softened(scene, renderer)
        told += ["The flares broke the three-flashes rule, so they are softened."] if scene.softening_s else []
        parts = [folder / f"{span.start:06}.part" for span in spans]
        if kept := sum(len(span) for span, part in zip(spans, parts, strict=True) if part.exists()):
            told.append(f"{kept} frames were taken from a render that was interrupted.")

        for span, part in zip(spans, parts, strict=True):
            if part.exists():
                continue
            with whole_file(part) as draft:
                numbered = ("-start_number", str(span.start), f"file:{str(folder).replace('%', '%%')}/frame-%06d.png")
                with encoding(codec, numbered if name == "png" else [f"file:{draft}"], path, size, fps) as send:
                    for number, frame in zip(span, _frames(renderer, scene, span, delivery), strict=True):
                        screen.add(frame)
                        send(frame)
                        if progress:
                            progress(number - numbers.start + 1, len(numbers))
        if name == "png":
            with whole_folder(path) as draft:
                for file in folder.glob("frame-*.png"):
                    shutil.copyfile(file, draft / file.name)
        else:
            with whole_file(path) as draft:
                join_parts(parts, numbers, fps, codec, delivery.sound, draft, path)
    if screen.first_failure is not None:
        at_s = (numbers.start + kept + screen.first_failure) / fps
        told.append(f"Near {at_s:.1f} s the film flashes more than three times a second, which can cause seizures.")
    return told
