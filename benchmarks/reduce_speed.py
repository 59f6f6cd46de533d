"""The processor time of `reduce` and of `batch --no-stills` beside an earlier revision's, and the largest events.

Usage: .venv/bin/python benchmarks/reduce_speed.py [REVISION]
The revision, by default the first release, is taken from git and run in turn with this one, start-up included.
Exits with 1 if Winchcombe costs more than it did, if published rows are not done 10 times as fast, or if an event of
200,000 points takes over a minute.
"""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

from baseline import SHARED, WINCHCOMBE
from events import body, seen

from studio.reduction.simulator import fly
from studio.reduction.solve import MOST_POINTS, solve

ROOT = Path(__file__).resolve().parents[1]
FIRST_RELEASE = "5b057d7"
ROWS = SHARED / "data" / "solved" / "gmn_summary.txt"


def command_cpu_s(tree: Path, *arguments: object) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, "-m", "studio", *map(str, arguments)], cwd=tree, capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def winchcombe_share(earlier: Path) -> float:
    runs = [[command_cpu_s(tree, "reduce", WINCHCOMBE, "--json") for tree in (earlier, ROOT)] for _ in range(6)][1:]
    then_s, now_s = map(statistics.median, zip(*runs, strict=True))
    print(f"Winchcombe: {now_s:.2f} s of CPU against {then_s:.2f} s, or {now_s / then_s:.2f} of it")
    return now_s / then_s


def batch_gain(earlier: Path) -> float:
    def cpu_s(tree: Path) -> float:
        with tempfile.TemporaryDirectory() as folder:
            return command_cpu_s(tree, "batch", ROWS, "--no-stills", "-o", folder)

    before_s, then_s, after_s = cpu_s(ROOT), cpu_s(earlier), cpu_s(ROOT)
    now_s = (before_s + after_s) / 2
    print(f"Published rows: {now_s:.1f} s of CPU against {then_s:.1f} s, or {then_s / now_s:.1f} times the rate")
    return then_s / now_s


def largest_cpu_s(stations: int, method: str) -> float:
    places = [(index * 137.5, 60 + index % 17 * 8) for index in range(stations)]
    event = seen(body(), places=places, frames_per_s=(MOST_POINTS / stations - 2) / fly(body()).duration_s)
    start = time.process_time()
    speed = solve(event.but(method=method)).to_dict()["trajectory"]["entry_speed_km_s"]
    seconds, points = time.process_time() - start, sum(len(sighting.time_s) for sighting in event.sightings)
    print(f"{points:,} points from {stations} stations, {method}: {seconds:.1f} s; {speed:.3f} km/s for a true 20")
    return seconds


def main(revision: str = FIRST_RELEASE) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", revision], cwd=ROOT, capture_output=True, check=True).stdout
        subprocess.run(["tar", "x", "-C", folder], input=archive, check=True)
        for tree in (folder, ROOT):
            subprocess.run([sys.executable, "-m", "compileall", "-q", "studio"], cwd=tree, check=True)
        share, gain = winchcombe_share(Path(folder)), batch_gain(Path(folder))
    longest_s = max(largest_cpu_s(stations, method) for stations in (2, 20, 200) for method in ("joint", "paper"))
    return share <= 1 and gain >= 10 and longest_s < 60


if __name__ == "__main__":
    sys.exit(not main(*sys.argv[1:]))
