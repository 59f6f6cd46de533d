"""Make the README's moving preview, docs/images/preview.webp, from the automatic film of the Winchcombe fall.

Usage: .venv/bin/python tools/manual_preview.py WINCHCOMBE_FOLDER
The preview is the film's first three shots, played fast. It is an animated WebP, which is far smaller than a GIF.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

import studio

PREVIEW = Path(__file__).resolve().parents[1] / "docs" / "images" / "preview.webp"
SIZE_PX = (640, 360)
START_S, END_S = 1.0, 25.0
"""The stretch of the film that is shown. It starts after the fade from black, so that the first frame is a picture."""
SPEED_UP = 3
SHOWN_FPS = 15
QUALITY = 50


def render_frames(event: str, folder: Path) -> None:
    project = studio.load(event)
    studio.render(project, folder, format="png", size=SIZE_PX, fps=SHOWN_FPS / SPEED_UP, start=START_S, end=END_S)


def write_preview(folder: Path) -> None:
    first, *rest = (Image.open(path).convert("RGB") for path in sorted(folder.glob("*.png")))
    first.save(PREVIEW, save_all=True, append_images=rest, duration=round(1000 / SHOWN_FPS), loop=0, quality=QUALITY)
    print(f"{PREVIEW.name}: {1 + len(rest)} frames, {PREVIEW.stat().st_size / 1e6:.2f} MB")


def main(event: str) -> None:
    with TemporaryDirectory() as work:
        render_frames(event, Path(work) / "frames")
        write_preview(Path(work) / "frames")


if __name__ == "__main__":
    main(*sys.argv[1:])
