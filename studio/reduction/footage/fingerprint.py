"""Telling whether a file is still the recording that was measured."""

import hashlib
from functools import lru_cache
from pathlib import Path

_END_BYTES, _DIGITS = 2**20, 16


@lru_cache(maxsize=64)
def _digest(path: Path, length: int, _changed_ns: int) -> str:
    with path.open("rb") as file:
        head = file.read(_END_BYTES)
        file.seek(max(length - _END_BYTES, 0))
        return hashlib.sha256(b"%d %b%b" % (length, head, file.read(_END_BYTES))).hexdigest()[:_DIGITS]


def fingerprint(path: Path) -> str:
    """A digest of the file's length and its two ends. It is empty for a folder, or for what cannot be read."""
    try:
        facts = path.stat()
        return _digest(path, facts.st_size, facts.st_mtime_ns) if path.is_file() else ""
    except OSError:
        return ""
