"""No released command, option, JSON key or Python argument goes away or changes. promises.txt records them."""

import promises
import pytest

import studio

RESTATED = {"command measure --track takes 1, default 1": "command measure --track takes 1, default None"}
"""Without --track, `measure` still takes track 1, unless the matched stars show that it is no meteor."""


def broken(kind, kept):
    made, kept = [line for line in promises.recorded() if line.startswith(f"{kind} ")], set(kept)
    assert made, f"nothing is recorded for {kind}"
    return [line for line in made if RESTATED.get(line, line) not in kept]


def test_every_command_and_option_is_kept():
    assert broken("command", promises.command_line()) == []


def test_every_python_name_and_argument_is_kept():
    assert broken("python", promises.python()) == []


@pytest.mark.parametrize(
    "command", ["reduce", "check", "batch", "detect", pytest.param("calibrate", marks=pytest.mark.thorough)]
)
def test_every_json_key_is_kept(command, shared_data):
    assert broken(f"json {command}", promises.json_keys(command, shared_data)) == []


@pytest.mark.parametrize(
    "changed",
    [
        lambda project, *, method=None: None,
        lambda event, *, method=None, exclude=(): None,
        lambda project, *, method="joint", exclude=(): None,
        lambda method=None, project=None, *, exclude=(): None,
        lambda project, *, method=None, exclude=(), seed: None,
    ],
    ids=["removed", "renamed", "default", "moved", "newly required"],
)
def test_a_changed_argument_is_noticed(changed, monkeypatch):
    monkeypatch.setitem(vars(studio), "reduce", changed)
    assert broken("python reduce", promises.python())
