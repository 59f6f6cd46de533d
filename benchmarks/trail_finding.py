"""Simulated meteors and clutter on real photographs that have no meteor: the share found, and the false alarms.

Usage: .venv/bin/python benchmarks/trail_finding.py [tuning|report] [ROUNDS]
The search's constants were chosen on the tuning set. The report set has other cameras and other seeds.
It reads ../shared/data/footage.
"""

import os
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

import numpy as np
from baseline import SHARED
from photographs import CLUTTER, METEORS, eight_bit, lies_on, photograph, search, with_meteor

from studio.reduction.footage.candidates import Candidate

SETS = {
    "tuning": (1, [("212224", "mean"), ("025927", "maximum"), ("clear.fits", 0), ("allsky_flare", 3), ("chaligny", 3)]),
    "report": (
        2,
        [
            ("002555", "mean"),
            ("UK0045", "mean"),
            ("overcast", 0),
            ("part_cloud", 0),
            ("CZ0003_2021", 10),
            ("beaumont", 0),
        ],
    ),
}
"""A seed, and the backgrounds."""
SIGMAS = (2, 4, 8, 30, 300, 3000)
"""A trail's peak over the noise of one pixel. Most cameras are saturated by 300."""


def skies(name: str) -> Iterator[tuple[np.ndarray, bool]]:
    """Each background, and whether its camera gives 8 bits."""
    for part, kind in SETS[name][1]:
        sky = photograph(SHARED / "data", part, kind)
        yield sky, bool((sky % 1 == 0).all())


def meteors_in(pixels: np.ndarray, is_eight_bit: bool) -> list[Candidate]:
    return [found for found in search(eight_bit(pixels) if is_eight_bit else pixels) if found.weight > 0]


def meteors(name: str, rounds: int) -> None:
    random, found, others = np.random.default_rng(SETS[name][0]), defaultdict(list), []
    for (sky, is_eight_bit), kind, sigmas, _ in product(skies(name), METEORS, SIGMAS, range(rounds)):
        laid = with_meteor(sky, random, kind, sigmas)
        hits = [lies_on(each, laid.path) for each in meteors_in(laid.pixels, is_eight_bit)]
        found[kind, sigmas].append(bool(hits) and hits[0])
        others.append(not all(hits))
    print(f"Found and ranked first, of {len(found[METEORS[0], SIGMAS[0]])}, by the peak over the noise")
    print(f"  {'':10}" + "".join(f"{sigmas:6}" for sigmas in SIGMAS))
    for kind in METEORS:
        print(f"  {kind:10}" + "".join(f"{sum(found[kind, sigmas]):6}" for sigmas in SIGMAS))
    print(f"  {'all':10}" + "".join(f"{np.mean([found[kind, sigmas] for kind in METEORS]):6.0%}" for sigmas in SIGMAS))
    print(f"Something else was taken too in {sum(others)} of {len(others)}")


def false_alarms(name: str, rounds: int) -> None:
    random = np.random.default_rng(SETS[name][0])
    print("Pictures with no meteor that gave one, and those in which it carried no doubt")
    for kind, lay in {"nothing": lambda sky, _: sky, **CLUTTER}.items():
        repeats = range(1 if kind == "nothing" else 2 * rounds)
        taken = [meteors_in(lay(sky, random), bits) for (sky, bits), _ in product(skies(name), repeats)]
        undoubted = sum(any(not each.doubts for each in found) for found in taken)
        print(f"  {kind:16}{sum(map(bool, taken)):3}{undoubted:3} of {len(taken)}")


if __name__ == "__main__":
    name, rounds = sys.argv[1] if sys.argv[1:] else "report", int(sys.argv[2]) if sys.argv[2:] else 1
    began = time.process_time()
    meteors(name, rounds)
    false_alarms(name, rounds)
    print(f"{time.process_time() - began:.0f} s of processor time")
