"""Where the program keeps what it can make or fetch again, and how that is kept within a size."""

import math
import os
from collections.abc import Container
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path, user_state_path

from studio.errors import InputError

_LEAST_BYTES = 1000
"""An empty file, such as the record of an absent tile, takes room all the same."""


def cache_folder() -> Path:
    return Path(os.environ.get("FIREBALL_STUDIO_CACHE") or user_cache_path("fireball-studio", appauthor=False))


def state_folder() -> Path:
    """The folder for what the program keeps for its user, and cannot make again."""
    return Path(os.environ.get("FIREBALL_STUDIO_STATE") or user_state_path("fireball-studio", appauthor=False))


def limit_bytes(variable: str, usual_mb: int) -> float:
    """The size that an environment variable allows."""
    text = os.environ.get(variable) or str(usual_mb)
    with suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text) * 1e6
    raise InputError(f"{variable} cannot be {text!r}", "Give a number of megabytes, such as 2000")


def trim(folder: Path, most_bytes: float, in_use: Container[Path] = ()) -> None:
    """Remove the files that were used longest ago. Those in use stay, even if they alone pass the limit."""
    files = []
    for path in folder.glob(f"{'[0-9a-f]' * 24}/*"):  # the user may keep other things in this folder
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
