"""How well hand-held and dashboard clips are steadied, against the simulated truth, and how honest the errors are.

Usage: .venv/bin/python benchmarks/hand_held_accuracy.py [SEED]
The method was worked out on simulated scenes with seeds under 10, so the default is 100.
Exits with 1 if a fireball is missed, or if under 90 % of all frames lie within twice their stated error.
"""

import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

import numpy as np
from baseline import SHARED
from hand_held import DASHCAM, Phone, drive, refilmed, still, world

from studio.formats.footage import open_footage
from studio.reduction.footage.detection import detect
from studio.reduction.footage.registration import steadied

LEAST_COVERED = 0.9


def cases(seed: int) -> Iterator[tuple[str, Phone, Any, dict[str, Any]]]:
    day, night, phone = still(world("day", seed)), still(world("night", seed)), Phone(seed=seed)
    yield "Day, shaken", replace(phone, shake_deg=1.5), day, {}
    yield "Stars, shaken, with a clock", phone, night, {"has_clock": True}
    yield "Day, panned 40°, with two white frames", replace(phone, pan_deg=40), day, {"white": (35, 36)}
    yield "Stars, panned 40°", replace(phone, pan_deg=40), night, {}
    yield "Day, with the scenery lost", replace(phone, lift_deg=18), day, {}
    yield "Day, zoomed 1.4 times", replace(phone, zoom=1.4), day, {}
    yield "Day, panned 30°, a 90° barrel lens", replace(phone, pan_deg=30, field_deg=90, barrel=0.12), day, {}
    yield "From a car", replace(DASHCAM, seed=seed), drive(seed), {"has_clock": True}
    for name, path in (
        ("A real roadside, panned 20°", "strangers/doorbell_simulated.mp4"),
        ("Real stars, panned 20°", "tackley/FF_UK000F_20230422_002555_545_0383232.fits.gz"),
    ):
        scene = refilmed(open_footage(SHARED / "data" / "footage" / path), 100)
        yield name, replace(phone, pan_deg=20), scene, {}


def main(seed: int) -> bool:
    covered, all_found = [], True
    with tempfile.TemporaryDirectory() as folder:
        for name, phone, scene, how in cases(seed):
            recording = steadied(open_footage(phone.clip(Path(folder) / "clip.mp4", scene, **how)))
            if (motion := recording.motion) is None:
                print(f"{name}: not steadied. {' '.join(recording.warnings)}")
                all_found = False
                continue
            misses, tracks = phone.misses_px(motion), detect(recording).tracks
            covered += (within := misses < 2 * np.array(motion.error_px)).tolist()
            is_found = len(tracks) == 1 and phone.is_its_fireball(tracks[0], motion)
            all_found &= is_found
            print(
                f"{name}: median miss {np.median(misses):.2f} px, worst {misses.max():.1f}; "
                f"median stated {np.median(motion.error_px):.2f}; {within.mean():.0%} within 2σ; "
                f"{'found alone' if is_found else f'NOT found alone ({len(tracks)} tracks)'}",
                flush=True,
            )
    print(f"In all, {np.mean(covered):.0%} of {len(covered)} frames are within 2σ.")
    return all_found and np.mean(covered) >= LEAST_COVERED


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if len(sys.argv) > 1 else 100))
