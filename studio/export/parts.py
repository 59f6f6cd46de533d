"""The finished parts of a film, kept in the cache so that a render that was interrupted can go on from them."""

import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from studio.render.textures import cache_folder

_KEPT_S = 7 * 86_400


def _program() -> str:
    """Parts that other code drew are not to be reused."""
    files = sorted(Path(__file__).parents[1].rglob("*.*"))
    return str([(file.name, file.stat().st_mtime_ns) for file in files if file.suffix != ".pyc"])


@contextmanager
def parts_folder(*recipe: object) -> Iterator[Path]:
    """The same for the same recipe. It is removed once the block ends well, or after a week."""
    root = cache_folder() / "parts"
    folder = root / hashlib.sha256(ascii((recipe, _program())).encode()).hexdigest()[:24]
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
