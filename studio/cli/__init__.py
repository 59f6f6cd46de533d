"""The command line. Nothing heavy is imported until a command runs."""

import atexit
import gc
import glob
import os
import signal
import sys
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from studio.cli.parser import parse
from studio.cli.progress import note, printable
from studio.errors import ChoiceError, GeometryError, InputError, StudioError

UNUSABLE_INPUT, INTERRUPTED = 2, 130
_OUTPUTS = ("output", "figures")


def _write_unicode() -> None:
    """Write UTF-8 to pipes and files, where Windows would use a code page that lacks ω, Ω and ′."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            keeps = stream.isatty() or stream.encoding.lower().startswith("utf")
            stream.reconfigure(encoding=None if keeps else "utf-8", errors="replace")


def _matches(path: Path) -> list[Path]:
    """Only * and ? are wild, as on Windows. A real name stands, and so does a pattern that matches nothing."""
    if os.path.lexists(path) or not {"*", "?"} & set(str(path)):
        return [path]
    return sorted(map(Path, glob.glob(str(path).replace("[", "[[]")))) or [path]  # noqa: PTH207 (it may be absolute)


def _expand_wildcards(options: Namespace) -> None:
    """Expand * and ? in the inputs, as the shells of Windows do not. An output is left, lest it be written over."""
    for name, value in vars(options).items():
        if isinstance(value, list) and all(isinstance(item, Path) for item in value):
            setattr(options, name, [match for path in value for match in _matches(path)])
        elif isinstance(value, Path) and name not in _OUTPUTS:
            if len(found := _matches(value)) > 1:
                raise InputError(f"It matches {len(found)} files, where one is wanted", "Name that one", file=value)
            setattr(options, name, found[0])


def main(arguments: Sequence[str] | None = None) -> int:
    _write_unicode()
    options = parse(sys.argv[1:] if arguments is None else list(arguments))
    # The matrices here are small, and idle BLAS threads spin on the cores that drawing needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    atexit.register(gc.freeze)  # a last collection would only keep the user waiting
    commands = import_module(f"studio.cli.{vars(options).pop('module', 'commands')}")
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that drafts are cleared away
    try:
        _expand_wildcards(options)
        status: int = getattr(commands, options.command)(options) or 0
        if closing_note := getattr(options, "closing_note", None):
            note(closing_note)
        return status
    except StudioError as error:
        if error.file is None and getattr(options, "event", None) and isinstance(error, GeometryError | ChoiceError):
            error.file = ", ".join(map(str, options.event))
        print(f"fireball-studio: error: {printable(error)}", file=sys.stderr)
        return UNUSABLE_INPUT
    except KeyboardInterrupt:
        print(
            "fireball-studio: stopped; no partial file was left. Run it again to resume",
            file=sys.stderr,
        )
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    finally:
        signal.signal(signal.SIGTERM, before)
    return 0
