"""Keeps the cache of tiles within its size."""

import math
import os
from collections.abc import Container
from contextlib import suppress
from pathlib import Path

from studio.errors import InputError
from studio.maps.tiles.stores import tile_cache_folder

_VARIABLE, _USUAL_MB = "FIREBALL_STUDIO_TILE_CACHE_MB", 1000
_LEAST_BYTES = 1000
"""The record of an absent tile is an empty file, which takes room all the same."""


def limit_bytes() -> float:
    text = os.environ.get(_VARIABLE) or str(_USUAL_MB)
    with suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text) * 1e6
    raise InputError(f"{_VARIABLE} cannot be {text!r}", "Give a number of megabytes, such as 2000")


def trim(most_bytes: float, in_use: Container[Path]) -> None:
    """Remove the tiles that were used longest ago. Those in use stay, even if they alone pass the limit."""
    files = []
    for path in tile_cache_folder().glob(f"{'[0-9a-f]' * 24}/*"):  # the user may keep other things in this folder
        with suppress(OSError):
            status = path.stat()
            files.append((status.st_atime_ns, max(status.st_size, _LEAST_BYTES), path))
    excess = sum(size for _, size, _ in files) - most_bytes
    for _, size, path in sorted(files):
        if excess > 0 and path not in in_use:
            with suppress(OSError):
                path.unlink()
                excess -= size
                path.parent.rmdir()  # which fails unless that was its last file
