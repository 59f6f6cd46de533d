"""Telling whether a file is still the recording that was measured."""

import hashlib
from pathlib import Path

_END_BYTES, _DIGITS = 2**20, 16


def fingerprint(path: Path) -> str:
    """A digest of the file's length and its two ends. It is empty for a folder, or for what cannot be read."""
    try:
        if not path.is_file():
            return ""
        length = path.stat().st_size
        with path.open("rb") as file:
            head = file.read(_END_BYTES)
            file.seek(max(length - _END_BYTES, 0))
            return hashlib.sha256(b"%d %b%b" % (length, head, file.read(_END_BYTES))).hexdigest()[:_DIGITS]
    except OSError:
        return ""
