"""Pipes that carry whole frames."""

import sys
from contextlib import suppress
from typing import IO


def widen(pipe: IO[bytes]) -> None:
    """A wider pipe means fewer switches between the two processes. Only Linux allows it."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 2**20)
