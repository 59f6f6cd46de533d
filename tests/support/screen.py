"""A virtual screen."""

import os
import subprocess
from contextlib import contextmanager


@contextmanager
def xvfb(width, height):
    """Yield the name of a new X display."""
    answer, tell = os.pipe()
    command = ["Xvfb", "-displayfd", str(tell), "-screen", "0", f"{width}x{height}x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, pass_fds=[tell], stderr=subprocess.DEVNULL) as server, os.fdopen(answer) as number:
        os.close(tell)
        try:
            yield f":{int(number.readline())}"
        finally:
            server.terminate()
