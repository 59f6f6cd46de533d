"""What tells one state of a file from another, so that nothing is remembered of a file that has changed."""

from collections.abc import Iterable
from pathlib import Path
from stat import S_ISREG
from typing import NamedTuple

from studio.errors import InputError


class Stamp(NamedTuple):
    path: Path
    size_bytes: int
    modified_ns: int


def stamp_if_there(path: Path | str) -> Stamp | None:
    """None for anything but a plain file, since reading a pipe or a device might never end."""
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return None
    return Stamp(Path(path), status.st_size, status.st_mtime_ns) if S_ISREG(status.st_mode) else None


def stamp_of(path: Path | str) -> Stamp:
    if (stamp := stamp_if_there(path)) is None:
        raise InputError("This file is missing", "Put it back, or use Locate in the editor", file=path)
    return stamp


def stamps(paths: Iterable[Path | str]) -> list[tuple[int, int] | None]:
    """The size and the time of each file. They leave out its path, so they still hold once its folder has moved."""
    return [(stamp.size_bytes, stamp.modified_ns) if stamp else None for stamp in map(stamp_if_there, paths)]
