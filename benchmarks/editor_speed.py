"""The editor against the stock PyVista baseline, under Xvfb.

Usage: .venv/bin/python benchmarks/editor_speed.py
It measures frames shown a second at a 1280×720 viewport, in playback of the whole Winchcombe film and in a
drag; the time until the window appears; and the longest that each of a tour of actions holds the window, with
an empty cache. Exits with 1 if a target is missed.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

from baseline import WINCHCOMBE, baseline_fps
from PySide6.QtCore import QPointF, QTimer
from PySide6.QtWidgets import QApplication
from screen import xvfb
from user import User, pause, until

from studio.editor.app import prepare
from studio.editor.window import Window


def seconds_to_appear() -> float:
    start = time.perf_counter()
    with subprocess.Popen([Path(sys.executable).with_name("fireball-studio"), WINCHCOMBE]) as program:
        while subprocess.run(
            ["xdotool", "search", "--onlyvisible", "--name", "Fireball"], capture_output=True
        ).returncode:
            time.sleep(0.05)
        seconds = time.perf_counter() - start
        program.kill()
    time.sleep(3)  # for its drawing process to go
    return seconds


def frames_a_second(user: User, action: Callable[[], object]) -> float:
    sizes = []

    def count() -> None:
        sizes.append(user.window.preview.frame.size)

    user.window.preview.drawn.connect(count)
    start = time.perf_counter()
    action()
    seconds = time.perf_counter() - start
    user.window.preview.drawn.disconnect(count)
    assert max(sizes) == (1280, 720), set(sizes)
    print(f"{sizes.count((1280, 720))} of {len(sizes)} frames kept full detail")
    return len(sizes) / seconds


def tour(user: User, folder: Path) -> dict[str, Callable[[], object]]:
    window = user.window

    def export() -> None:
        user.keys("Ctrl+E")
        user.fill(user.front(window.film_export).file, str(folder / "film.mp4"))
        until(lambda: "s left" in window.film_export.status.text())
        user.click(window.film_export.cancel)
        until(lambda: not window.film_export.is_running)
        user.click(window.film_export.cancel)
        user.front(window)

    return {
        "open, reduce and bake": lambda: user.drop(WINCHCOMBE),
        "scrub": lambda: [user.scrub(seconds) for seconds in (13, 24, 31, 41, 24)],
        "select a station and frame it": lambda: (
            user.click(window.viewport, user.in_picture("station:GBWL01")),
            user.keys("F"),
        ),
        "set a keyframe": lambda: user.keys("K"),
        "add a caption": lambda: (user.keys("T"), user.write("Look")),
        "add a shot": lambda: (user.keys("Ctrl+N"), pause(1500), user.answer("Orbit")),
        "switch off a station": lambda: (user.tab("Stations"), user.click(*user.cell("AMS100", "used"))),
        "change the shape": lambda: (
            user.keys("Esc"),
            user.choose(user.control("Shape"), "1:1 square"),
            user.tab("Timeline"),
        ),
        "scrub in the new shape": lambda: [user.scrub(seconds) for seconds in (24, 50)],
        "show figures and checks": lambda: (user.tab("Figures"), user.tab("Checks"), pause(2500), user.tab("Timeline")),
        "copy the frame": lambda: (user.keys("Ctrl+Shift+C"), pause(1000)),
        "save": lambda: (user.keys("Ctrl+S"), user.name_file(folder / "project.fireball")),
        "export and cancel": export,
        "undo all": lambda: user.keys(*["Ctrl+Z"] * window.document.history.count()),
    }


def longest_holds(user: User, folder: Path) -> dict[str, float]:
    """The longest gap between the beats of a 5 ms timer, during each action and until its result shows."""
    beats, heart, holds = [], QTimer(interval=5), {}
    heart.timeout.connect(lambda: beats.append(time.perf_counter()))
    heart.start()
    for name, action in tour(user, folder).items():
        beats[:] = [time.perf_counter()]
        action()
        user.settle()
        pause(300)
        holds[name] = max(later - earlier for earlier, later in pairwise(beats))
    return holds


def measure(folder: Path) -> tuple[float, dict[str, float], dict[str, float]]:
    appear_s = statistics.median(seconds_to_appear() for _ in range(3))
    application = QApplication([])
    prepare(application)
    window = Window()
    window.show()
    user, viewport = User(window), window.viewport
    holds = longest_holds(user, folder)
    window.resize(window.width() + 1300 - viewport.width(), window.height() + 740 - viewport.height())
    pause(3000)
    user.scrub(0)
    rates = {
        "playback": frames_a_second(user, lambda: (user.keys("Space"), until(lambda: not user.playhead.is_playing)))
    }
    for seconds, shot in ((13, "flight"), (24, "stations")):
        user.scrub(seconds)
        start = viewport.picture.topRight() + QPointF(-500, 60)
        rates[f"drag, {shot}"] = frames_a_second(
            user, lambda s=start: user.drag(viewport, s, (300, 60), steps=300, between=lambda: pause(12))
        )
    window.leave()
    application.shutdown()
    return appear_s, holds, rates


def main() -> bool:
    before = baseline_fps()
    with xvfb(1920, 1200) as display, tempfile.TemporaryDirectory() as folder:
        os.environ.update(DISPLAY=display, FIREBALL_STUDIO_CACHE=folder, FIREBALL_STUDIO_STATE=folder)
        appear_s, holds, rates = measure(Path(folder))
        del os.environ["DISPLAY"]
    after = baseline_fps()
    baseline = (before + after) / 2
    print(f"{'baseline':32}{before:.2f} and {after:.2f} frames a second")
    for name, rate in rates.items():
        print(f"{name:32}{rate:.1f} frames a second, {rate / baseline:.1f} times the baseline")
    print(f"{'window appears':32}{appear_s:.2f} s")
    for name, hold_s in holds.items():
        print(f"{name:32}holds the window {hold_s:.3f} s")
    return min(rates.values()) >= 6 * baseline and appear_s < 3 and max(holds.values()) <= 0.2


if __name__ == "__main__":
    sys.exit(not main())
