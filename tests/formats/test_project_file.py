import json
import shutil
from pathlib import Path

import pytest
from events import body, seen
from hypothesis import given
from hypothesis import strategies as st

import studio
from studio.errors import InputError, OutputError
from studio.formats import project_file
from studio.formats.whole_file import whole_file
from studio.scene.director import SHOTS
from studio.scene.film import Film
from studio.scene.project import Project

FILE = Path("p.fireball")
PROJECT = Project(event=seen(body(), frames_per_s=2), film=Film(shots=tuple(SHOTS.values())))
TEXT = project_file.dumps(PROJECT)


def holds(document, part):
    if isinstance(part, dict):
        return all(holds(document[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(document) == len(part) and all(map(holds, document, part))
    return document == part


@pytest.mark.parametrize("version", [*range(1, project_file.VERSION + 1), "4-published"])
def test_a_project_of_every_version_opens_whole(version, tmp_path):
    sample = Path(shutil.copy(Path(__file__).parents[1] / "projects" / f"version-{version}.fireball", tmp_path))
    project, saved = studio.load(sample), json.loads(sample.read_text(encoding="utf-8"))
    assert saved.pop("version") == int(str(version).split("-")[0])
    project_file.save(project, sample)
    assert holds(json.loads(sample.read_text(encoding="utf-8")), saved)
    assert studio.reduce(project).trajectory.entry_speed_km_s == pytest.approx(20, abs=0.2)


@given(st.text(st.characters(codec="utf-8"), max_size=40), st.floats(-100, 100))
def test_round_trip(title, offset):
    project = PROJECT.but(title=f"[\n 1,\n 2\n]{title}", event=PROJECT.event.choosing("CAM1", clock_offset_s=offset))
    assert project_file.read(project_file.dumps(project), FILE) == project


@given(st.integers(0, len(TEXT)), st.integers(1, 30), st.sampled_from(["", "0", '"', "null", "-", "NaN", "[]"]))
def test_damage_gives_our_own_error_or_a_project(at, length, junk):
    try:
        project = project_file.read(TEXT[:at] + junk + TEXT[at + length :], FILE)
    except InputError as error:
        assert "p.fireball" in str(error)
    else:
        assert len(project.event.sightings) == 3


def test_a_newer_version_is_refused_by_name():
    with pytest.raises(InputError, match=r"version 99.*Upgrade"):
        project_file.read(TEXT.replace(f'"version": {project_file.VERSION}', '"version": 99'), FILE)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "old.fireball"
    path.write_text("old")
    for target in (path, tmp_path / "new" / "folder" / "p.fireball"):
        with pytest.raises(OutputError, match="No space"), whole_file(target) as draft:
            draft.write_text("half")
            raise OSError(28, "No space left on device")
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"


def test_missing_footage_stops_only_the_frames_that_show_it(cli, tmp_path):
    sample = Path(__file__).parents[1] / "projects" / "version-2.fireball"
    assert cli("reduce", sample)[0] == 0
    status, _, errors = cli("still", sample, "--shot", "flight", "--size", "320x180", "-o", tmp_path / "a.png")
    assert status == 2 and "cam 1.mp4" in errors and "switch the Footage layer off" in errors
