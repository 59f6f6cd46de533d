"""Arrays that are slow to make, kept in the cache. One that is damaged or cannot be written only costs time."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

from studio.cache import cache_folder
from studio.errors import OutputError
from studio.formats.whole_file import whole_file

_RECIPE = 3
"""Raise this when baking changes, so that what is in the cache is not used."""
_MOST_BYTES = 2_000_000_000
Arrays = tuple[np.ndarray, ...]


def _read(path: Path) -> Arrays:
    with path.open("rb") as file:
        return tuple(np.load(file, allow_pickle=False) for _ in range(int(np.load(file, allow_pickle=False).item())))


def _make_room(folder: Path) -> None:
    kept = 0
    for path in sorted(folder.glob("ground-*.npy"), key=lambda other: -other.stat().st_mtime):
        if (kept := kept + path.stat().st_size) > _MOST_BYTES:
            path.unlink()


def baked(key: object, bake: Callable[[], Arrays]) -> Arrays:
    """What `bake` gives. The key's text must name everything that it depends on."""
    path = cache_folder() / f"ground-{_RECIPE}-{hashlib.sha256(ascii(key).encode()).hexdigest()[:20]}.npy"
    with suppress(OSError, ValueError, EOFError):
        arrays = _read(path)
        with suppress(OSError):
            path.touch()
        return arrays
    arrays = bake()
    with suppress(OSError, OutputError):
        with whole_file(path) as draft, draft.open("wb") as file:
            for array in (np.array(len(arrays)), *arrays):
                np.save(file, array)
        _make_room(path.parent)
    return arrays
