"""The processor time of the whole `reduce` of Winchcombe, and how it grows with the number of points.

Usage: .venv/bin/python benchmarks/reduce_speed.py
Exits with 1 if ten times the points cost more than ten times as much.
"""

import os
import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from baseline import WINCHCOMBE
from events import body, seen

from studio.reduction.solve import solve


def command_cpu_s() -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [Path(sys.executable).with_name("fireball-studio"), "reduce", WINCHCOMBE, "--json"]
    subprocess.run(command, capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def solve_cpu_s(frames_per_s: float) -> float:
    event, start = seen(body(), frames_per_s=frames_per_s), time.process_time()
    solve(event).to_dict()
    seconds = time.process_time() - start
    print(f"{sum(len(sighting.time_s) for sighting in event.sightings)} points: {seconds:.2f} s")
    return seconds


def main() -> bool:
    print(f"Winchcombe, start-up included: {statistics.median(command_cpu_s() for _ in range(3)):.1f} s of CPU")
    solve(seen(body())).to_dict()  # loads the catalogues
    growth = solve_cpu_s(600) / solve_cpu_s(60)
    print(f"Ten times the points cost {growth:.1f} times as much")
    return growth <= 10


if __name__ == "__main__":
    sys.exit(not main())
