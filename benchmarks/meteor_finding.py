"""How many simulated meteors on real frames are found, and how many clips without one give one.

Usage: .venv/bin/python benchmarks/meteor_finding.py [CLIPS [FIRST_SEED [tuning]]]
CLIPS with a meteor, and as many without, are made on each background. The detector's weights were chosen on the
tuning backgrounds with seeds under 100, so the default is the other backgrounds, from seed 1000.
Exits with 1 if a target is missed.
"""

import sys
import tempfile
from collections import Counter
from multiprocessing import Pool
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

import cv2
import numpy as np
from baseline import SHARED
from passing_lights import BACKGROUNDS, make_clip

from studio.reduction.footage.detection import detect

TUNING = ("chaligny", "czech_roof", "beaumont_west")
LEAST_FOUND, MOST_FALSE, ENOUGH_FRAMES = 0.95, 0.05, 0.8
BLINDING = 25_500
"""A hundred times full scale."""


def trial(job: tuple[str, int, bool]) -> dict[str, bool]:
    """Whether one clip was a hit, for each of the rows of the report that it counts in."""
    name, seed, with_meteor = job
    cv2.setNumThreads(1)
    with tempfile.TemporaryDirectory() as folder:
        clip = make_clip(SHARED / "data" / "footage", name, seed, Path(folder) / "clip.mp4", with_meteor=with_meteor)
        tracks = detect(clip.recording).tracks
    if not with_meteor:
        return {"false": bool(tracks), f"false, with {clip.impostor or 'nothing'} added": bool(tracks)}
    right = next((track for track in tracks if clip.is_meteor(track)), None)
    if not clip.stands_clear:
        return {"fainter or shorter ones found": right is not None}
    peak, lasts_s = max(map(clip.meteor.level, clip.clear_s)), np.ptp(clip.clear_s)
    brightness = "blinding" if peak > BLINDING else "white" if peak > 255 else "unsaturated"
    length = "under 1 s" if lasts_s < 1 else "1 to 5 s" if lasts_s < 5 else "over 5 s"
    rows = dict.fromkeys(("found", f"found, {brightness}", f"found, {length}", f"found, on {name}"), right is not None)
    return rows | {
        "ranked first": right is not None and right is tracks[0],
        "with 80 % of its frames": right is not None and clip.share_found(right) >= ENOUGH_FRAMES,
    }


def main(clips: str = "25", first_seed: str = "1000", which: str = "report") -> bool:
    names = [name for name in BACKGROUNDS if (name in TUNING) == (which == "tuning")]
    seeds = range(int(first_seed), int(first_seed) + int(clips))
    jobs = [(name, seed, with_meteor) for name in names for seed in seeds for with_meteor in (True, False)]
    hits, trials = Counter[str](), Counter[str]()
    with Pool() as pool:
        for job, rows in zip(jobs, pool.imap(trial, jobs, 5), strict=True):
            hits.update(row for row, is_hit in rows.items() if is_hit)
            trials.update(list(rows))
            if rows.get("false") or not rows.get("found", True):
                print("{} on {}, seed {}".format("Missed" if job[2] else "False", *job), flush=True)
    for row in sorted(trials):
        print(f"{row}: {hits[row]} of {trials[row]} ({hits[row] / trials[row]:.1%})")
    return hits["found"] >= LEAST_FOUND * trials["found"] and hits["false"] < MOST_FALSE * trials["false"]


if __name__ == "__main__":
    sys.exit(not main(*sys.argv[1:]))
