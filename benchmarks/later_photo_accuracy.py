"""Simulated streets by day, matched to a starry photograph of the same street and to one of another.

Usage: .venv/bin/python benchmarks/later_photo_accuracy.py [STREETS] [FIRST_SEED]
Exits with 1 if unrelated pictures match.
"""

import os
import sys
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

import numpy as np
from daylight import day_and_night, directions_at
from events import NIGHT
from filming import toward

from studio.astro.vectors import angle_deg
from studio.errors import InputError
from studio.reduction.footage.calibration import calibrate
from studio.reduction.footage.later_photo import StarryPhoto, match_scenery
from studio.reduction.footage.stacking import Stack
from studio.reduction.footage.star_finding import find_sources


def matched(day: np.ndarray, photo: StarryPhoto) -> tuple:
    try:
        return match_scenery(day, photo).references
    except InputError:
        return ()


def main(count: int = 16, first_seed: int = 100) -> int:
    other_day, rows, false = day_and_night(first_seed - 1)[1], [], 0
    for seed in range(first_seed, first_seed + count):
        optics, day, night = day_and_night(seed)
        sources = find_sources(Stack(night.astype(np.float32), 0, 255))
        photo = StarryPhoto(calibrate(sources, night.shape[::-1], optics.site, NIGHT), night)
        false, other_day = false + bool(matched(other_day, photo)), day
        if not (marks := matched(day, photo)):
            print(f"  {seed} is refused, with a field of {optics.field}°")
            continue
        x, y, azimuth, altitude = np.transpose([(m.x_px, m.y_px, m.azimuth_deg, m.altitude_deg) for m in marks])
        misses_deg = angle_deg(directions_at(optics, np.c_[x, y]), toward(azimuth, altitude))
        rows.append((np.sqrt(np.mean(misses_deg**2)), np.hypot(marks[0].error_deg, marks[0].shared_error_deg)))
    errors, sigmas = np.transpose(rows)
    print(f"{len(rows)} of {count} streets match, and {false} of {count} unrelated pairs")
    print(f"  The marks miss by {np.median(errors):.2f}° (worst street {errors.max():.2f}°)")
    print(f"  They state {np.median(sigmas):.2f}°, and {np.mean(errors < 2 * sigmas):.0%} of streets are within 2σ")
    return int(false > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
