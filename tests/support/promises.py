"""What users rely on, as one line for each promise: the commands and options, the JSON keys and the Python names.

To record a release, run this file with that release's `studio` on the path:

    python tests/support/promises.py "RELEASE" ../shared/data

It adds to tests/promises.txt the lines that are not yet there.
"""

import inspect
import io
import json
import sys
import tempfile
from argparse import ArgumentParser
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import studio
from studio.cli import main
from studio.cli.parser import parse

RECORD = Path(__file__).resolve().parents[1] / "promises.txt"
_FF_FILE = "footage/cx1_2023/FF_UK0079_20230213_025906_424_0831744.fits.gz"
_MARKS = (
    "--lat 37.4 --lon -122.3 --elevation 150 --time 2024-05-18T19:30:04 "
    "--direction 340,0=60,305 --direction 0,0=480,305 --direction 20,0=900,305 --direction 0,12=480,60"
)
RUNS = {
    "reduce": (
        "winchcombe --dark-flight",
        "solved/wmpl_report_orionid.txt",
        "cases/tables/sheet_each_one_bad.xlsx",
        "cases/tables/de_full.csv",
        "witnesses/ribbeck-2024-01-21.csv",
    ),
    "check": ("solved/wmpl_report_orionid.txt",),
    "batch": ("solved/wmpl_report_orionid.txt --no-stills --jobs 1 -o {folder}",),
    "detect": (_FF_FILE, "footage/strangers/aircraft.jpg"),
    "calibrate": (
        "footage/phones/IMG_20230213_035906.jpg --elevation 30",
        f"footage/strangers/doorbell_simulated.mp4 {_MARKS}",
    ),
}
"""Inputs among the shared data that, between them, fill every section of each command's JSON."""


def recorded():
    return [line for line in RECORD.read_text(encoding="utf-8").splitlines() if line and not line.startswith("#")]


def _options(command, parser):
    positional = [action for action in parser._actions if not action.option_strings]
    required = [action.option_strings[-1] for action in parser._actions if action.required and action.option_strings]
    yield f"command {command} requires {sum(action.required for action in positional)} arguments and {required}"
    for action in parser._actions:
        for name in action.option_strings or [f"argument {positional.index(action) + 1}"]:
            count = {None: 1}.get(action.nargs, action.nargs)
            yield f"command {command} {name} takes {count}, default {action.default!r}"
            yield from (f"command {command} {name} accepts {choice}" for choice in action.choices or ())


def command_line():
    with patch.object(ArgumentParser, "parse_args", lambda parser, _: parser):
        program = parse(["doctor"])
    yield from _options("fireball-studio", program)
    (commands,) = (action.choices for action in program._actions if action.choices)
    for command, parser in commands.items():
        yield from _options(command, parser)


def _arguments(name, function):
    arguments = inspect.signature(function).parameters.values()
    yield f"python {name} requires {[each.name for each in arguments if each.default is each.empty]}"
    for position, each in enumerate(arguments, 1):
        place = "by name" if each.kind is each.KEYWORD_ONLY else f"{each.kind.description} {position}"
        yield f"python {name} {each.name} is {place}" + (
            "" if each.default is each.empty else f", default {each.default!r}"
        )


def python():
    for name in studio.__all__:
        yield f"python {name} exists"
        if inspect.isfunction(function := getattr(studio, name)):
            yield from _arguments(name, function)
    yield from _arguments("StudioError", studio.StudioError)
    yield from (f"python StudioError has {name}" for name in vars(studio.StudioError("", "")))


def _keys(value, path=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from _keys(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from _keys(inner, f"{path}[]")


def json_keys(command, data):
    """An input that a release cannot read gives no keys."""
    for run in RUNS[command]:
        with (
            tempfile.TemporaryDirectory() as folder,
            redirect_stdout(io.StringIO()) as out,
            redirect_stderr(io.StringIO()),
        ):
            source, *options = (word.format(folder=folder) for word in run.split())
            main([command, str(data / source), "--json", *options])
        yield from (f"json {command} {key}" for key in _keys(json.loads(out.getvalue() or "null")))


if __name__ == "__main__":
    release, data = sys.argv[1], Path(sys.argv[2])
    lines = [*command_line(), *python(), *(line for command in RUNS for line in json_keys(command, data))]
    known = set(recorded())
    with RECORD.open("a", encoding="utf-8") as record:
        print(f"\n# {release}", *(line for line in dict.fromkeys(lines) if line not in known), sep="\n", file=record)
