"""Plates from marks: their misses and stated errors, the finding of wrong marks, and 2023 CX1 without its stars.

Usage: .venv/bin/python benchmarks/marks_accuracy.py [DRAWS] [SEED] [PART ...]
The parts are `errors`, `faults`, `heights` and `cx1`, which reads ../shared/data/footage.
"""

import os
import sys
from collections import Counter
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

import numpy as np
from baseline import SHARED
from hidden_stars import STATIONS, Starry
from marked_cameras import SCENES, Camera, calibrated, known_directions, masts, misses_and_errors_deg, pixels_between

from studio.errors import InputError

TWO_SIGMAS = 2 * np.sqrt(2)
"""A miss has two axes, and the stated error is along one."""


def errors(draws: int, seed: int) -> None:
    for index, (name, scene) in enumerate(SCENES.items()):
        found, refused, blamed = [], 0, 0
        for draw in range(draws):
            rng = np.random.default_rng([seed, index, draw])
            camera = Camera.random(rng)
            try:
                calibration, _ = calibrated(camera, scene(camera, rng))
            except InputError:
                refused += 1
                continue
            blamed += any(mark.left_out for mark in calibration.marks) or calibration.plate.is_mirrored
            found.append(misses_and_errors_deg(camera, calibration.plate, pixels_between(camera, rng, 10, 5, 90)))
        misses, stated = np.hstack(found)
        ratio = np.sqrt(np.mean((misses / stated) ** 2) / 2)
        print(
            f"{name}: median miss {np.median(misses):.2f}°, median stated error {np.median(stated):.2f}°, "
            f"{np.mean(misses < TWO_SIGMAS * stated):.1%} within 2σ, misses {ratio:.2f} "
            f"times their errors; of {draws}, {refused} refused and {blamed} wrongly blamed"
        )


def _outcome(fault: str, rng: np.random.Generator) -> str:
    camera = Camera.random(rng)
    camera.mirrored = fault == "mirrored"
    marks = known_directions(camera, rng, pixels_between(camera, rng, 6, 0, 20))
    a, b = sorted(rng.choice(len(marks), 2, replace=False))
    if fault == "wrong":
        marks[a] = marks[a].but(azimuth_deg=(marks[a].azimuth_deg + rng.choice([-1, 1]) * rng.uniform(3, 30)) % 360)
    if fault == "swapped":
        marks[a], marks[b] = (marks[i].but(x_px=marks[j].x_px, y_px=marks[j].y_px) for i, j in ((a, b), (b, a)))
    try:
        calibration, warnings = calibrated(camera, marks)
    except InputError as error:
        names = [f"direction {index + 1}" in error.cause for index in ((a, b) if fault == "swapped" else (a,))]
        return "named" if all(names) and fault != "mirrored" else "refused"
    left_out = [index for index, mark in enumerate(calibration.marks) if mark.left_out]
    if (left_out, calibration.plate.is_mirrored) == ({"wrong": [a], "swapped": [a, b]}.get(fault, []), camera.mirrored):
        return "named"
    return "warned of" if any("rough" not in text for text in warnings) else "unseen"


def faults(draws: int, seed: int) -> None:
    for fault in ("wrong", "swapped", "mirrored"):
        outcomes = Counter(_outcome(fault, np.random.default_rng([seed, draw])) for draw in range(draws))
        print(f"Six directions, {fault}: {dict(outcomes)}")


def heights(draws: int, seed: int) -> None:
    cases = {
        "the camera 50 m too low": {"higher_m": 50},
        "the camera 200 m too high": {"higher_m": -200},
        "the ground’s heights for masts": {"is_grounded": True},
    }
    for name, fault in cases.items():
        found, outcomes = [], Counter[str]()
        for draw in range(draws):
            rng = np.random.default_rng([seed, draw])
            camera = Camera.random(rng)
            try:
                calibration, warnings = calibrated(camera, masts(camera, rng, **fault))
            except InputError as error:
                outcomes["refused, naming a height" if "height" in error.cause else "refused"] += 1
                continue
            outcomes["a height is named" if any("height" in text for text in warnings) else "no height is named"] += 1
            found.append(misses_and_errors_deg(camera, calibration.plate, pixels_between(camera, rng, 10, 5, 90)))
        misses, stated = np.hstack(found)
        print(
            f"With {name}: median miss {np.median(misses):.2f}°, median stated error {np.median(stated):.2f}°, "
            f"{np.mean(misses < TWO_SIGMAS * stated):.1%} within 2σ; {dict(outcomes)}"
        )


def cx1(draws: int, seed: int) -> None:
    for index, station in enumerate(STATIONS):
        starry = Starry.of(SHARED / "data", station)
        for layout, saved in (("spread", None), ("low", None), ("low", starry.calibration)):
            found = []
            for draw in range(draws):
                try:
                    marks = starry.five_landmarks(np.random.default_rng([seed, index, draw]), layout)
                    misses, stated = starry.misses_and_errors_deg(marks, saved=saved)
                except InputError:
                    continue
                found.append((misses.max(), (misses / stated).max(), stated.max()))
            worst, ratios, stated = np.transpose(found)
            print(
                f"{station}, {layout}{', lens known' * bool(saved)}: median worst miss {np.median(worst):.2f}°, "
                f"stated ±{np.median(stated):.2f}°; of {draws}, {np.sum(worst < 0.5)} within 0.5°, "
                f"{np.sum(ratios < TWO_SIGMAS)} within 2σ, {draws - len(found)} refused"
            )


if __name__ == "__main__":
    draws, seed = (int(text) for text in (*sys.argv[1:3], *("100", "2")[len(sys.argv[1:3]) :]))
    for part in (errors, faults, heights, cx1):
        if part.__name__ in (sys.argv[3:] or [part.__name__]):
            part(draws, seed)
