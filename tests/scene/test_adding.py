"""The shot and the layer that docs/development.md shows are added to a copy of the program, as that page says."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from studio.scene.repertoire import RECIPES, SUBJECTS
from studio.scene.shot_table import EVENT_SHOTS, SHOT_TABLE

ROOT = Path(__file__).resolve().parents[2]
USE_THEM = """
import json
from pathlib import Path

from studio.cli import main
from studio.editor import vocabulary
from studio.formats import project_file
from studio.reduction.builtin import built_in_event
from studio.scene import director, edits
from studio.scene.cut import cut_scene
from studio.scene.descriptions import alt_text
from studio.scene.film import Film, Timing
from studio.scene.project import Project
from studio.scene.repertoire import KIT_SHOTS

film = edits.with_cue(Film(shots=[director.SHOTS["overhead"]]), 0, "midpoint", Timing())
project = Project(event=built_in_event("spmn160819"), film=edits.with_audience(film, language="de"))
project_file.save(project, Path("trial.fireball"))
assert main(["still", "trial.fireball", "--shot", "overhead", "--size", "960x540", "-o", "trial.png"]) == 0
scene = cut_scene(project)[0]
facts = {
    "gallery": vocabulary.SHOTS["overhead"],
    "layers": list(vocabulary.LAYER_GROUPS["Fireball"].values()),
    "kit": KIT_SHOTS,
    "alt_text": alt_text(scene, film.shots[0]),
    "heading": scene.state_at(3).captions[0].heading,
    "elevation_deg": scene.view(film.shots[0], 0).elevation_deg,
}
Path("facts.json").write_text(json.dumps(facts))
"""


def follow(heading, folder):
    """Save the section's file where it says, and add its line to the end of the table that it names."""
    section = (ROOT / "docs/development.md").read_text(encoding="utf-8").split(f"## {heading}\n")[1].split("\n## ")[0]
    module, table = re.findall(r"`(studio/\S+\.py)`", section)
    code, line = re.findall(r"```\w+\n(.*?)```", section, re.DOTALL)
    (folder / module).write_text(code, encoding="utf-8")
    listed = (folder / table).read_text(encoding="utf-8")
    (folder / table).write_text(listed.replace("\n}\n", f"\n{line}}}\n"), encoding="utf-8")


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    folder = tmp_path_factory.mktemp("extended")
    shutil.copytree(ROOT / "studio", folder / "studio")
    (folder / "studio_assets").symlink_to(ROOT / "assets")
    follow("Adding a shot", folder)
    follow("Adding a layer", folder)
    return folder


def python(folder, *arguments):
    environment = os.environ | {"PYTHONPATH": str(folder)}
    run = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return run


def test_the_help_offers_a_new_shot_without_loading_the_engine(extended):
    run = python(extended, "-X", "importtime", "-m", "studio", "still", "--help")
    assert f"{EVENT_SHOTS[-1]} or overhead" in " ".join(run.stdout.split())
    assert not re.search("numpy|pydantic", run.stderr)


def test_a_new_shot_and_layer_are_saved_opened_drawn_and_offered(extended):
    python(extended, "-c", USE_THEM)
    facts = json.loads((extended / "facts.json").read_text())
    assert facts["gallery"] == ["Overhead", "The path as on a map"]
    assert facts["layers"][-1] == "Half-way mark"
    assert facts["kit"][-1] == "overhead"
    assert facts["alt_text"].endswith("seen from above.")
    assert facts["heading"] == "From above"
    assert facts["elevation_deg"] == 80
    with Image.open(extended / "trial.png") as picture:
        red, green, blue = np.moveaxis(np.asarray(picture.convert("RGB"), int), -1, 0)
    assert np.count_nonzero(green - np.maximum(red, blue) > 150) > 50


def test_each_module_of_shots_is_in_the_table_under_its_own_kind():
    assert {path.stem for path in (ROOT / "studio/scene/shots").glob("[!_]*.py")} == set(SHOT_TABLE)
    assert tuple(recipe.shot.kind for recipe in RECIPES.values()) == tuple(SHOT_TABLE)


def test_every_subject_that_a_shot_aims_at_is_defined_once():
    assert sorted(name for recipe in RECIPES.values() for name in recipe.subjects) == sorted(SUBJECTS)
    assert {key.pose.subject for recipe in RECIPES.values() for key in recipe.shot.keyframes} <= SUBJECTS.keys()
