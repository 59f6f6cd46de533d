"""Detection against real time, its memory for a clip ten times as long, and blind solves.

Usage: .venv/bin/python benchmarks/footage_speed.py
Each figure is of the whole command, with its start-up. Exits with 1 if a target is missed.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

import psutil
from baseline import SHARED, baseline_fps
from events import body, site_near
from filming import Optics, encode, film, remux

from studio.reduction.simulator import fly

COMMAND = str(Path(sys.executable).with_name("fireball-studio"))
SHORT_S = 20


def run(*arguments: object) -> tuple[float, float, str]:
    """Seconds, peak megabytes and output."""
    start, peak_mb = time.perf_counter(), 0.0
    with psutil.Popen([COMMAND, *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as job:
        while job.poll() is None:
            with suppress(psutil.Error):
                peak_mb = max(peak_mb, job.memory_info().rss / 1e6)
            time.sleep(0.02)
        return time.perf_counter() - start, peak_mb, job.stdout.read().decode()


def detection(folder: Path) -> bool:
    meteoroid = body()
    flight, optics = fly(meteoroid), Optics(site_near(meteoroid, 10, 130), size=(1280, 720))
    optics = replace(optics, **optics.facing(flight.position_ecef_km[1000]))
    encode(film(optics, meteoroid, flight, lead_s=8, tail_s=SHORT_S - 8 - flight.duration_s), folder / "short.mp4")
    remux("-stream_loop", "9", "-i", folder / "short.mp4", "-c", "copy", folder / "long.mp4")
    results = {times: run("detect", folder / f"{name}.mp4") for name, times in (("short", 1), ("long", 10))}
    for times, (seconds, memory_mb, output) in results.items():
        pace = f"{times * SHORT_S / seconds:.1f} times real time"
        print(f"{times * SHORT_S} s of 720p: {pace}, {memory_mb:.0f} MB, {output.count('Track')} found")
    return SHORT_S / results[1][0] >= 4 and "Track" in results[1][2] and results[10][1] < 1.1 * results[1][1]


def solves() -> bool:
    footage, met = SHARED / "data" / "footage", True
    tackley = (min((footage / "tackley").glob("FF*")), "--lat", 51.8831, "--lon", -1.30616, "--elevation", 80)
    for arguments in (tackley, *([path] for path in sorted((footage / "fisheye").glob("*.bz2")))):
        seconds, _, output = run("calibrate", *arguments)
        print(f"{arguments[0].name}: {'solved' if output else 'refused'} in {seconds:.1f} s")
        met &= seconds < 10
    return met


if __name__ == "__main__":
    print(f"baseline: {baseline_fps(20):.1f} frames a second")
    with tempfile.TemporaryDirectory() as name:
        sys.exit(not all([detection(Path(name)), solves()]))
