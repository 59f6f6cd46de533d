"""Running the programs of the narration extra, which are never loaded into this one."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

from studio.errors import OutputError

Progress = Callable[[int, int], object]
"""It is told how much is done and the total, and may raise to cancel."""
_POLL_S = 0.1


def require_extra(package: str) -> None:
    if find_spec(package) is None:
        raise OutputError(
            "Synthetic voices need the narration extra, which is not installed",
            "Install it with: pip install 'fireball-studio[narration]'",
        )


def run_python(arguments: Sequence[str], folder: Path, watch: Callable[[], object], **settings: str) -> str | None:
    """Run Python in a folder, and give its last words if it fails. `watch` is called as it runs, and may raise."""
    with tempfile.TemporaryFile() as log:
        # -P keeps the current folder off the import path.
        command, environment = [sys.executable, "-P", *arguments], os.environ | settings
        with subprocess.Popen(
            command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        ) as process:
            try:
                while process.poll() is None:
                    watch()
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(_POLL_S)
            finally:
                process.kill()
        log.seek(0)
        said = log.read().decode(errors="replace").strip().splitlines() or [f"exit code {process.returncode}"]
    return said[-1][:300] if process.returncode else None


@contextmanager
def workshop(parent: Path) -> Iterator[Path]:
    """A temporary folder in a folder of the cache, so that what is made there can be moved into place whole."""
    try:
        parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".", dir=parent, ignore_cleanup_errors=True) as folder:
            yield Path(folder).absolute()
    except OSError as error:
        remedy = "Make room there, or set FIREBALL_STUDIO_CACHE to another folder"
        raise OutputError(f"The cache cannot be written ({error.strerror or error})", remedy, file=parent) from error
