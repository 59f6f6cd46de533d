"""Marks of what files hold, which are the same on any machine."""

import hashlib
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from stat import S_ISREG

_PIECES, _PIECE_BYTES = 512, 2**16


def digest(parts: Iterable[object]) -> str:
    return hashlib.sha256("\n".join(map(str, parts)).encode(errors="replace")).hexdigest()[:24]


@lru_cache(maxsize=20_000)
def _of_content(path: Path, size: int, changed: tuple[int, int]) -> str:
    found = hashlib.sha256(str(size).encode())
    with path.open("rb") as file:
        for start in range(0, size, max(_PIECE_BYTES, size // _PIECES)):
            file.seek(start)
            found.update(file.read(_PIECE_BYTES))
    return found.hexdigest()[:24]


def file_digest(path: Path) -> str | None:
    """None where no plain file can be read. A file of over 32 MB is judged by its size and by pieces all through it."""
    try:
        status = path.stat()
        changed = (status.st_mtime_ns, status.st_ino)
        return _of_content(path, status.st_size, changed) if S_ISREG(status.st_mode) else None
    except OSError:
        return None
