"""A scene as a film."""

from collections.abc import Callable
from pathlib import Path

from studio.errors import InputError
from studio.export.encoder import encoding
from studio.formats.whole_file import whole_file
from studio.render.renderer import Renderer
from studio.scene.cut import frame_numbers
from studio.scene.scene import Scene


def write_film(
    scene: Scene,
    path: Path,
    size: tuple[int, int],
    fps: float = 30,
    start_s: float | None = None,
    end_s: float | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> None:
    if path.suffix.lower() != ".mp4":
        raise InputError("Films are written as MP4", "End the name in .mp4", file=path)
    if size[0] % 2 or size[1] % 2:
        even = f"{size[0] + size[0] % 2}x{size[1] + size[1] % 2}"
        raise InputError(
            f"Browsers and QuickTime cannot play a film of {size[0]}×{size[1]}", f"Give even sides, such as {even}"
        )
    numbers = frame_numbers(scene, fps, start_s, end_s)
    with whole_file(path) as draft, Renderer() as renderer, encoding(draft, path, size, fps) as send:
        for done, number in enumerate(numbers, 1):
            send(renderer.draw(scene.state_at(number / fps), size))
            if progress:
                progress(done, len(numbers))
