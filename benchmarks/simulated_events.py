"""Accuracy of both methods on the random simulated events of tests/support/events.py, and whether their errors hold.

Usage: .venv/bin/python benchmarks/simulated_events.py [EVENTS] [SEED] [METHOD ...]
Exits with 1 if the joint fit misses a target: medians of 4′ and 40 m/s, 2σ covering 88 to 99 %, no failed check.
"""

import os
import sys
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

import numpy as np
from events import random_event

from studio.astro.vectors import angle_deg
from studio.errors import StudioError
from studio.reduction.solution import Version
from studio.reduction.solve import solve


def geocentric(version: Version) -> list[float]:
    radiant = version.origin.geocentric
    return [radiant.lon_deg, radiant.lat_deg, radiant.speed_km_s] if radiant else [np.nan] * 3


def measure(count: int, seed: int, method: str) -> bool:
    random, errors, covered, long, failures = np.random.default_rng(seed), [], [], [], []
    for number in range(count):
        event, origin = random_event(random)
        try:
            solution = solve(event.but(method=method))
        except StudioError as error:
            failures.append(f"event {number} is refused: {error.cause}")
            continue
        failures += [f"event {number}: {check.message}" for check in solution.analysis.checks if check.status == "fail"]
        if (found := solution.origin.geocentric) and (truth := origin.geocentric):
            miss = (
                np.subtract(geocentric(solution), [truth.lon_deg, truth.lat_deg, truth.speed_km_s]) + 180
            ) % 360 - 180
            sigma = solution.sigma(geocentric, degrees=True)
            errors.append(
                (60 * angle_deg(found.velocity_km_s, truth.velocity_km_s), 1000 * abs(miss[2]), 1000 * sigma[2])
            )
            long.append(solution.trajectory.duration_s >= 2)
            covered.append(np.abs(miss) < (1 if method == "paper" else 2) * sigma)
    (median, worst), shares = np.percentile(errors, [50, 90], axis=0), np.mean(covered, axis=0)
    print(f"{method}: {len(errors)} of {count} with an orbit")
    print(f"  median error {median[0]:.1f}′ and {median[1]:.0f} m/s")
    print(f"  90th percentile {worst[0]:.1f}′ and {worst[1]:.0f} m/s")
    for name, part in (("under 2 s", ~np.array(long)), ("2 s or more", np.array(long))):
        radiant, speed, _ = np.median(np.array(errors)[part], axis=0)
        share = np.mean(np.array(covered)[part])
        print(f"  {part.sum()} seen for {name}: median {radiant:.1f}′ and {speed:.0f} m/s, {share:.0%} covered")
    print(f"  median quoted error of the speed {median[2]:.0f} m/s")
    print("  intervals cover RA, Dec and speed {:.0%}, {:.0%} and {:.0%} of the time".format(*shares))
    print(f"  {len(failures)} failures", *failures, sep="\n    ")
    return median[0] <= 4 and median[1] <= 40 and 0.88 <= shares.min() <= shares.max() <= 0.99 and not failures


def main(count: str = "200", seed: str = "1", *methods: str) -> bool:
    met = {method: measure(int(count), int(seed), method) for method in methods or ("joint", "paper")}
    return met.get("joint", True)


if __name__ == "__main__":
    sys.exit(not main(*sys.argv[1:]))
