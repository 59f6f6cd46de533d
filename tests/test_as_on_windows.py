"""Conditions that are usual on Windows, made here."""

import errno
import io
import json
import os
import sys
from pathlib import Path

import pytest
from events import body, seen, write_event

from studio.cli import main
from studio.errors import OutputError
from studio.export.kit import writing as kit
from studio.formats.whole_file import whole_folder


def test_a_pipe_in_a_code_page_loses_no_symbol(shared_data, monkeypatch):
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", pipe)
    assert main(["reduce", str(shared_data / "winchcombe")]) == 0
    text = pipe.buffer.getvalue().decode("utf-8", "replace")
    assert set("ωΩ′°") <= set(text) and "?" not in text


@pytest.fixture
def cameras(tmp_path):
    return write_event(seen(body(), frames_per_s=5), tmp_path / "night [2]")


def stations(result):
    assert result[0] == 0, result[2]
    return [station["id"] for station in json.loads(result[1])["stations"]]


@pytest.mark.parametrize("pattern", ["*.ecsv", "CAM?.ecsv"])
def test_wildcards_are_expanded_though_the_shell_left_them(cli, cameras, pattern):
    assert stations(cli("reduce", cameras / pattern, "--json")) == ["CAM1", "CAM2", "CAM3"]


def test_an_option_for_one_file_takes_one_match_and_no_match_is_named(cli, cameras):
    assert cli("reduce", cameras, "-o", cameras.parent / "look.fireball")[0] == 0
    assert cli("reduce", cameras, "--template", cameras.parent / "*.fireball")[0] == 0
    status, _, errors = cli("detect", cameras / "*.ecsv")
    assert status == 2 and "matches 3 files" in errors
    status, _, errors = cli("reduce", cameras / "*.xml")
    assert status == 2 and "*.xml" in errors


@pytest.mark.skipif(sys.platform == "win32", reason="a name cannot hold a wildcard there")
def test_a_real_name_and_an_output_are_never_patterns(cli, cameras):
    (cameras / "CAM1.ecsv").rename(cameras / "CAM?.ecsv")
    (kept := cameras.parent / "kept.fireball").write_text("mine")
    result = cli("reduce", cameras / "CAM?.ecsv", cameras / "CAM2.ecsv", "--json", "-o", cameras.parent / "*.fireball")
    assert sorted(stations(result)) == ["CAM1", "CAM2"] and kept.read_text() == "mine"


def hold_open(monkeypatch, held):
    """Windows will not replace, move or delete a file that is open elsewhere, nor move its folder."""

    def refusing(act):
        def attempt(*paths, **more):
            if any(Path(path) in (held, held.parent) for path in paths):
                raise PermissionError(errno.EACCES, "Access is denied")
            return act(*paths, **more)

        return attempt

    held.parent.mkdir(exist_ok=True)
    held.write_text("old")
    for name in ("replace", "rename", "unlink"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))


def test_an_output_that_is_open_elsewhere_is_not_blamed_on_its_folder(cli, cameras, tmp_path, monkeypatch):
    hold_open(monkeypatch, held := tmp_path / "out" / "facts.csv")
    status, _, errors = cli("export", cameras, "-o", held)
    assert status == 2 and "another program" in errors and "Choose a folder" not in errors
    assert [file.read_text() for file in held.parent.iterdir()] == ["old"]


def test_nor_is_a_folder_of_frames(tmp_path, monkeypatch):
    hold_open(monkeypatch, held := tmp_path / "frames" / "frame-000000.png")
    with pytest.raises(OutputError, match="another program") as caught, whole_folder(held.parent) as draft:
        (draft / held.name).write_text("new")
    assert caught.value.file == held.parent
    assert list(tmp_path.iterdir()) == [held.parent] and held.read_text() == "old"


def test_nor_is_a_kits_page(winchcombe, tmp_path, monkeypatch):
    hold_open(monkeypatch, tmp_path / "index.html")
    with pytest.raises(OutputError, match="another program"):
        kit.write_kit(winchcombe, tmp_path, kit.DRAFT, None, lambda *_: None)
