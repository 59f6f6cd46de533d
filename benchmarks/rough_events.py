"""The joint fit on simulated events that have the faults of real ones, and whether its errors and its words hold.

Usage: .venv/bin/python benchmarks/rough_events.py [EVENTS] [SEED]
tests/support/rough_events.py describes the events. The error model and the rules for endings and fates were chosen on
seed 1.
Exits with 1 unless 2σ covers the entry speed, end speed and end height 90 % of the time, and under 5 % of the stated
fates are wrong.
"""

import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

import numpy as np
from rough_events import score


def main(count: str = "400", seed: str = "2") -> bool:
    with ProcessPoolExecutor() as workers:
        scores = list(filter(None, workers.map(partial(score, int(seed)), range(int(count)), chunksize=5)))
    print(f"{len(scores)} of {count} are solved")
    covered = []
    for name in scores[0].misses:
        miss, sigma = np.transpose([s.misses[name] for s in scores])
        covered.append(np.mean(np.abs(miss) < 2 * sigma))
        print(f"{name:12} median error {np.median(np.abs(miss)):.3f}, quoted {np.median(sigma):.3f}", end="")
        print(f"; 2σ covers {covered[-1]:.1%}")
    print(f"{sum(s.has_collapsed for s in scores)} end speeds are too low by a quarter of the entry speed")
    for (lost, ending), number in sorted(Counter((s.was_lost, s.ending) for s in scores).items()):
        print(f"{number:4} that {'were lost' if lost else 'were followed to the end'} are called {ending!r}")
    stated = [s for s in scores if s.fate]
    for fate, number in Counter(s.fate for s in stated).most_common():
        print(f"{number:4} are called {fate!r}, {sum(s.is_wrong for s in stated if s.fate == fate)} of them wrongly")
    wrong = np.mean([s.is_wrong for s in stated])
    print(f"{len(stated)} have a stated fate, and {wrong:.1%} of those are wrong")
    return min(covered) >= 0.9 and wrong < 0.05


if __name__ == "__main__":
    sys.exit(not main(*sys.argv[1:]))
