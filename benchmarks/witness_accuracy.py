"""Paths from eyewitnesses, against those that instruments found for the same fireballs.

Usage: .venv/bin/python benchmarks/witness_accuracy.py
It also tries simulated crowds, alone and beside one camera, and times the largest real event against Winchcombe's
cameras. Exits with 1 unless, over the real events, the medians are within 7° and 27 km, and 2σ covers 80 % of the
azimuths and of the slopes.
"""

import os
import sys
import time
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

import numpy as np
from baseline import SHARED, WINCHCOMBE
from events import body, seen
from witnesses import real_scores, simulated_score, summed_up, witnessed

import studio
from studio.reduction.solve import solve

SIMULATED = 40


def tell(name: str, scores: list) -> None:
    print(
        "{}: {:.1f}° and {:.0f} km; 2σ covers {:.0%} of azimuths and {:.0%} of slopes".format(name, *summed_up(scores))
    )


def simulated(count: int, cameras: int) -> list:
    scores = []
    for seed in range(SIMULATED):
        random = np.random.default_rng(seed)
        lat, lon, azimuth, slope, begin, end, side = random.uniform(
            [-60, -180, 0, 15, 70, 22, 0], [60, 180, 360, 70, 95, 45, 360]
        )
        meteoroid = body(lat, lon, azimuth=azimuth, slope=slope, begin=begin, end=end)
        event = witnessed(meteoroid, count, seed=seed, bearings_deg=(side, side + 200))
        event = event.but(sightings=seen(meteoroid, places=[(side, 180)] * cameras).sightings)
        scores.append(simulated_score(solve(event), meteoroid))
    return scores


def cpu_s(path: Path) -> float:
    event, start = studio.load(path).event, time.process_time()
    solve(event)
    return time.process_time() - start


def main() -> bool:
    real = real_scores(SHARED / "data")
    for name, found in real.items():
        print("{:34} {:5.1f}° {:4.0f} km; azimuth {:4.1f}σ, slope {:4.1f}σ; place ±{:.0f} km".format(name, *found))
    scores = list(real.values())
    for name, some in (("Chosen on", scores[::2]), ("The others", scores[1::2]), ("All", scores)):
        tell(f"{name} ({len(some)})", some)
    for count, cameras in ((10, 0), (50, 0), (50, 1)):
        tell(f"{count} simulated reports{' and a camera' * cameras}", simulated(count, cameras))
    reports_s, cameras_s = cpu_s(SHARED / "data/witnesses/winchcombe-england-2021-02-28.csv"), cpu_s(WINCHCOMBE)
    print(f"Winchcombe’s reports take {reports_s:.1f} s of CPU, or {reports_s / cameras_s:.0f} times its cameras")
    direction_deg, place_km, *covered = summed_up(scores)
    return direction_deg <= 7 and place_km <= 27 and min(covered) >= 0.8


if __name__ == "__main__":
    sys.exit(not main())
