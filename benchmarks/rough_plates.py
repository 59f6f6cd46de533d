"""Random simulated meteors, some or all of whose cameras have rough plates: the errors, and how the sigmas cover them.

Usage: .venv/bin/python benchmarks/rough_plates.py [EVENTS] [SEED] [METHOD]
Each rough plate is turned and scaled by 0.5°, its place is 100 m out, and its clock about a minute.
"""

import os
import sys
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

import numpy as np
from events import later, random_meteor
from rough_plates import roughened

from studio.astro.vectors import angle_deg, norm, unit
from studio.errors import GeometryError
from studio.reduction.sightings import Event
from studio.reduction.triangulation import triangulate


def errors(event: Event, velocity_km_s: np.ndarray) -> list[float]:
    """The radiant's error and sigma, the speed's, the stations left out, and the largest move of a plate."""
    try:
        found = triangulate(event)
    except GeometryError:
        return [np.nan] * 6
    path = found.trajectory
    return [
        angle_deg(path.entry_velocity_ecef_km_s, velocity_km_s),
        np.degrees(norm(found.sigma(lambda version: unit(version.trajectory.entry_velocity_ecef_km_s)))),
        abs(path.entry_speed_km_s - norm(velocity_km_s)),
        found.sigma(lambda version: version.trajectory.entry_speed_km_s),
        len(found.rejections),
        max(fit.rays.repointed_sigmas or 0 for fit in found.stations),
    ]


def main(count: int = 40, seed: int = 1, method: str = "joint") -> None:
    random, rows = np.random.default_rng(seed), {}
    for _ in range(count):
        event, body, _ = random_meteor(random)
        rough = [later(roughened(s, random, place_error_m=100), random.normal(0, 60)) for s in event.sightings]
        for name, sightings in {"one rough": [rough[0], *event.sightings[1:]], "all rough": rough}.items():
            unstated = [s.but(plate_shifts_arcmin=(), error_arcmin=(), place_error_m=0) for s in sightings]
            for told, given in {"stated": sightings, "not stated": unstated}.items():
                found = errors(event.but(sightings=given, method=method), body.velocity_ecef_km_s)
                rows.setdefault(f"{name}, {told}", []).append(found)
    for name, found in rows.items():
        solved = np.array([row for row in found if np.isfinite(row[0])])
        radiant, radiant_sigma, speed, speed_sigma, left_out, moved = solved.T
        print(
            f"{name}: {len(solved)} of {count} solved, {left_out.sum():.0f} stations left out, "
            f"{np.sum(moved > 4)} moved by over 4σ\n"
            f"  radiant {np.median(radiant):.3f}° (σ {np.median(radiant_sigma):.3f}°), "
            f"within 1σ {np.mean(radiant < radiant_sigma):.0%}, 2σ {np.mean(radiant < 2 * radiant_sigma):.0%}; "
            f"speed {np.median(speed):.3f} km/s (σ {np.median(speed_sigma):.3f}), "
            f"within 1σ {np.mean(speed < speed_sigma):.0%}, 2σ {np.mean(speed < 2 * speed_sigma):.0%}"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]), *sys.argv[3:])
