"""The editor as a process of its own, worked through the X server."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import psutil
import pytest
from PIL import Image, ImageGrab
from user import until

import studio
from studio.editor.opening import recovery

HERE = Path(__file__).parent
HEADLESS = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and not key.startswith("QT_")}


@pytest.fixture
def project(cameras, tmp_path, cli):
    assert cli("reduce", cameras, "-o", tmp_path / "saved.fireball")[0] == 0
    return tmp_path / "saved.fireball"


class Program:
    def __init__(self, process, report, environment):
        self.process, self.report, self.environment = process, report, environment

    def facts(self, condition):
        def look():
            assert self.process.poll() is None
            with suppress(FileNotFoundError):
                return (facts := json.loads(self.report.read_text())) and condition(facts) and facts

        return until(look)

    def x(self, *words):
        subprocess.run(["xdotool", *map(str, words)], env=self.environment, check=True)


@contextmanager
def running(project, display, **more):
    folders = {key: value for key, value in os.environ.items() if key.startswith("FIREBALL")}
    environment = HEADLESS | folders | {"DISPLAY": display, "PYTHONPATH": str(HERE.parent / "support"), **more}
    report = project.with_suffix(".json")
    with subprocess.Popen([sys.executable, HERE / "probe.py", report, project], env=environment) as process:
        try:
            program = Program(process, report, environment)
            program.x("windowfocus", program.facts(lambda facts: facts["ready"])["id"])
            yield program
        finally:
            process.kill()


@pytest.mark.parametrize("scale", [1.5, *(pytest.param(scale, marks=pytest.mark.thorough) for scale in (1, 2))])
def test_clicks_land_the_picture_is_sharp_and_stills_keep_their_size(qapp, project, display, scale, tmp_path):
    # A Wayland socket that is not there must fall back to X.
    with running(project, display, QT_SCALE_FACTOR=str(scale), WAYLAND_DISPLAY=str(tmp_path / "none")) as program:
        program.x("mousemove", *program.facts(lambda facts: facts["ready"])["ruler"], "click", 1)
        facts = program.facts(lambda facts: "station" in facts)
        assert facts["seconds"] == pytest.approx(25, abs=0.1)
        assert facts["frame"][1] > 330 * scale

        studio.render(studio.load(project), tmp_path / "same.png", size=tuple(facts["frame"]), at=facts["seconds"])
        box = (*facts["corner"], *np.add(facts["corner"], facts["frame"]).tolist())
        with Image.open(tmp_path / "same.png") as expected:
            assert np.abs(np.asarray(ImageGrab.grab(box, xdisplay=display), int) - np.asarray(expected)).mean() < 0.05

        program.x("mousemove", *facts["station"], "click", 1)
        program.facts(lambda facts: facts["selection"] == "CAM2")
        program.x("key", "ctrl+shift+e")
        program.x("mousemove", *program.facts(lambda facts: "export" in facts)["export"], "click", 1)
        until(project.with_suffix(".png").exists)
    with Image.open(project.with_suffix(".png")) as still:
        assert still.size == (1920, 1080)


@pytest.mark.thorough
def test_a_kill_after_edits_loses_neither_them_nor_the_saved_file(new_user, project, display):
    saved = project.read_bytes()
    with running(project, display) as program:
        program.x("mousemove", *program.facts(lambda facts: facts["ready"])["caption"], "click", "--repeat", 2, 1)
        program.x("sleep", 0.5, "type", "Not yet saved")
        program.x("key", "Return")
        program.facts(lambda facts: facts["title"] == "Not yet saved")
        assert recovery.AUTOSAVE_MS <= 30_000
        until(lambda: list(recovery.state_folder().glob("recovery/*.fireball")))
        helpers = psutil.Process(program.process.pid).children()
    assert helpers
    until(lambda: all(not helper.is_running() or helper.status() == psutil.STATUS_ZOMBIE for helper in helpers))
    assert project.read_bytes() == saved

    user = new_user()
    assert "saved.fireball" in user.window.banners.recovered.text.text()
    user.press(user.window.banners.recovered, "Recover")
    assert user.settle().document.project.title == "Not yet saved"
    assert user.document.is_modified
    user.keys("Ctrl+S")
    assert studio.load(project).title == "Not yet saved"
    until(lambda: not list(recovery.state_folder().glob("recovery/*.fireball")))


@pytest.mark.thorough
def test_a_kill_during_a_save_leaves_a_whole_project(project):
    saver = (
        "import sys, studio; from pathlib import Path; from studio.formats.project_file import save\n"
        "path = Path(sys.argv[1]); project = studio.load(path); print(flush=True)\n"
        "for n in range(10**6): save(project.but(title=str(n % 10) * 3_000_000), path)"
    )
    for _ in range(3):
        drafts = len(list(project.parent.glob(".*.part")))
        with subprocess.Popen([sys.executable, "-c", saver, project], stdout=subprocess.PIPE) as process:
            process.stdout.readline()
            time.sleep(0.2)
            while len(list(project.parent.glob(".*.part"))) == drafts:  # strike while a draft is being written
                assert process.poll() is None
            process.kill()
        assert len(studio.load(project).event.sightings) == 3


@pytest.mark.parametrize("screen", [{}, {"DISPLAY": "/nowhere/x:0"}])
def test_without_a_display_it_says_so_and_points_to_render(screen):
    run = subprocess.run([sys.executable, "-m", "studio"], env=HEADLESS | screen, capture_output=True, text=True)
    assert run.returncode == 2
    assert "display" in run.stderr
    assert "fireball-studio render" in run.stderr
    assert run.stderr.count("\n") == 1
