"""Simulated daylight fireballs, each filmed by a doorbell and a hand-held phone, through `measure` and the solver.

Usage: .venv/bin/python benchmarks/starless_accuracy.py [FIREBALLS] [FIRST_SEED]
Each clip is calibrated from up to six landmarks with 0.2° of error. Exits with 1 if a pair gives no path.
"""

import os
import sys
import tempfile
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

import numpy as np
from daylight import measured_pair, track_misses_deg

import studio
from studio.astro.vectors import angle_deg, norm, unit
from studio.errors import StudioError

NAMES = ("doorbell track, °", "phone track, °", "radiant, °", "speed, km/s")


def errors_and_sigmas(seed: int, folder: Path) -> list[tuple[float, float]]:
    """A direction's sigma is for both of its axes together."""
    clips = measured_pair(seed, folder)
    solution, true_km_s = studio.reduce(studio.load(folder / "event")), clips[0].meteoroid.velocity_ecef_km_s
    tracks = [
        (np.median(track_misses_deg(clip, sighting)), np.sqrt(2) * np.median(sighting.error_arcmin) / 60)
        for clip, sighting in zip(clips, solution.event.sightings, strict=True)
    ]
    path, turn = solution.trajectory, solution.sigma(lambda v: unit(v.trajectory.entry_velocity_ecef_km_s))
    for check in (check for check in solution.analysis.checks if check.status == "fail"):
        print(f"  {seed} fails a check: {check.message}")
    return [
        *tracks,
        (angle_deg(path.entry_velocity_ecef_km_s, true_km_s), np.degrees(norm(turn))),
        (abs(path.entry_speed_km_s - norm(true_km_s)), solution.sigma(lambda v: v.trajectory.entry_speed_km_s)),
    ]


def main(count: int = 10, first_seed: int = 100) -> int:
    rows = []
    for seed in range(first_seed, first_seed + count):
        with tempfile.TemporaryDirectory() as folder:
            try:
                rows.append(errors_and_sigmas(seed, Path(folder)))
            except (RuntimeError, StudioError) as error:
                print(f"  {seed} gives no path: {error}")
                continue
        print(
            f"  {seed}:",
            *(f"{name} {error:.2f} ± {sigma:.2f};" for name, (error, sigma) in zip(NAMES, rows[-1], strict=True)),
        )
    print(f"{len(rows)} of {count} pairs give a path")
    for name, (errors, sigmas) in zip(NAMES, np.transpose(rows, (1, 2, 0)) if rows else (), strict=False):
        print(
            f"  {name}: median {np.median(errors):.2f}, worst {errors.max():.2f}, median σ {np.median(sigmas):.2f}; "
            f"{np.sum(errors < sigmas)} within 1σ, {np.sum(errors < 2 * sigmas)} within 2σ"
        )
    return int(len(rows) < count)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
