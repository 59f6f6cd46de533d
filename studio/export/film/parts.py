"""The finished parts of a film, kept in the cache so that a render that was interrupted can go on from them."""

import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from studio.cache import cache_folder
from studio.formats.whole_file import whole_file

_KEPT_S = 7 * 86_400


def part_path(folder: Path, span: range) -> Path:
    return folder / f"{span.start:06}.part"


def _shrunk_path(folder: Path, span: range) -> Path:
    return folder / f"{span.start:06}.shrunk"


def is_finished(folder: Path, span: range) -> bool:
    return part_path(folder, span).exists() and _shrunk_path(folder, span).exists()


def keep_shrunk(folder: Path, span: range, frames: list[np.ndarray]) -> None:
    """Keep what the flash screen sees of a part. Decoding the part would give slightly different pixels."""
    with whole_file(_shrunk_path(folder, span)) as draft, draft.open("wb") as file:
        np.save(file, frames)


def shrunk_frames(folder: Path, spans: list[range]) -> Iterator[np.ndarray]:
    for span in spans:
        yield from np.load(_shrunk_path(folder, span))


def _program_mark() -> str:
    """A mark of this program's files, so that parts that other code drew are not reused."""
    files = sorted(Path(__file__).parents[2].rglob("*.*"))
    return str([(file.name, file.stat().st_mtime_ns) for file in files if file.suffix != ".pyc"])


@contextmanager
def parts_folder(*recipe: object) -> Iterator[Path]:
    """The folder for a film's parts, which a recipe always finds again. It goes on success, or after a week."""
    root = cache_folder() / "parts"
    folder = root / hashlib.sha256(ascii((recipe, _program_mark())).encode()).hexdigest()[:24]
    with suppress(OSError):
        for old in root.iterdir():
            if time.time() - old.stat().st_mtime > _KEPT_S:
                shutil.rmtree(old)
        for draft in folder.glob(".*"):  # of a render that was killed
            draft.unlink()
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        with tempfile.TemporaryDirectory() as name:
            yield Path(name)
        return
    yield folder
    shutil.rmtree(folder, ignore_errors=True)
