"""Winchcombe's default film, exported for the first time and again after a change of title.

Usage: .venv/bin/python benchmarks/export_again.py
Each time is that of the whole command. The first export starts with an empty cache. A fresh export of the changed film,
with the ground baked but no parts kept, must give the very same file. Exits with 1 if a target is missed.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from baseline import WINCHCOMBE

COMMAND = str(Path(sys.executable).with_name("fireball-studio"))
TITLE = "A stone from the sky"


def export(folder: Path, *options: str, **environment: str) -> tuple[float, bytes]:
    start, film = time.perf_counter(), folder / "film.mp4"
    environment = os.environ | {"FIREBALL_STUDIO_CACHE": str(folder / "cache"), **environment}
    subprocess.run(
        [COMMAND, "render", WINCHCOMBE, "-o", film, *options], env=environment, capture_output=True, check=True
    )
    return time.perf_counter() - start, film.read_bytes()


def main(folder: Path) -> bool:
    first_s, first = export(folder)
    again_s, again = export(folder, "--title", TITLE)
    same_s, _ = export(folder, "--title", TITLE)
    fresh_s, fresh = export(folder, "--title", TITLE, FIREBALL_STUDIO_FILM_CACHE_MB="0")
    print(f"first      {first_s:.1f} s")
    print(f"new title  {again_s:.1f} s: {first_s / again_s:.1f} times as fast")
    print(f"unchanged  {same_s:.1f} s: {first_s / same_s:.1f} times as fast")
    print(f"fresh      {fresh_s:.1f} s, which is {fresh_s / again_s:.1f} times as long as with the parts kept")
    print(f"the fresh film is {'the same file' if again == fresh else 'DIFFERENT'}")
    return first != again == fresh and first_s >= 4 * again_s


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as empty:
        sys.exit(not main(Path(empty)))
