"""Blind identification through random simulated lenses, the two star finders on real frames, and faint meteors.

Usage: .venv/bin/python benchmarks/footage_accuracy.py [LENSES] [SEED]
Exits with 1 if a match is wrong. The second part reads ../shared/data/footage.
"""

import os
import sys
import tempfile
import time
from datetime import timedelta
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

import numpy as np
from baseline import SHARED
from events import NIGHT, body, site_near
from filming import Optics, encode, film, midnight, noisy, random_optics

from studio.astro.apparent import unrefracted
from studio.astro.vectors import norm
from studio.errors import StudioError
from studio.formats.footage import open_footage
from studio.reduction.footage.calibration import calibrate
from studio.reduction.footage.detection import detect
from studio.reduction.footage.stacking import Stack, stack_frames
from studio.reduction.footage.star_finding import find_sources
from studio.reduction.sightings import Site
from studio.reduction.simulator import fly


def lenses(count: int, seed: int) -> bool:
    random, errors, seconds, wrong = np.random.default_rng(seed), [], [], 0
    for number in range(count):
        optics = random_optics(random)
        when = midnight(optics.site, NIGHT + timedelta(days=random.uniform(0, 365)))
        sources = find_sources(Stack(noisy(optics.sky(when), random, 1.2).astype(np.float32), 0, 255))
        began = time.perf_counter()
        try:
            found = calibrate(sources, optics.size, optics.site, when)
        except StudioError:
            print(f"  {number} refused, with {len(sources.flux)} sources: {optics}")
            continue
        finally:
            seconds.append(time.perf_counter() - began)
        pixels = np.array([(star.x_px, star.y_px) for star in found.stars])
        misses = norm(optics.pixels(unrefracted(found.plate.directions(pixels), optics.site.height_msl_m)) - pixels)
        errors.append(np.nanmedian(misses))
        if not np.nanpercentile(misses, 90) < 2:
            wrong += 1
            print(f"  {number} is wrong by {np.nanpercentile(misses, 90):.1f} pixels: {optics}")
    print(f"{len(errors)} of {count} lenses solved, {wrong} wrongly; median error {np.median(errors):.2f} pixels")
    print(f"  median {np.median(seconds):.1f} s, longest {max(seconds):.1f} s")
    return not wrong


def star_finders() -> None:
    site = Site(lat_deg=51.8831, lon_deg=-1.30616, height_msl_m=80)
    for finder in ("peaks", "orb"):
        rows = []
        for path in sorted((SHARED / "data/footage/tackley").glob("FF*")):
            recording = open_footage(path)
            stack = stack_frames(recording)
            when = recording.start_utc + timedelta(seconds=stack.time_s)
            found = calibrate(find_sources(stack, None, finder), recording.size, site, when)
            rows.append(f"{len(found.stars)} ({found.holdout_rms_arcmin:.1f}′)")
        print(f"{finder}: stars matched at Tackley, and the left-out error:", ", ".join(rows))


def faint_meteors(folder: Path) -> None:
    """The limit is in the magnitude of a star that peaks at 2.4 times the noise of one frame."""
    meteoroid = body(speed=35, begin=100, end=80, alpha=900)
    flight = fly(meteoroid)
    for brighter in (2.0, 1.5, 1.0, 0.5):
        found = extra = 0
        for seed in range(6):
            optics = Optics(site_near(meteoroid, 60 * seed, 110))
            optics = Optics(optics.site, **optics.facing(flight.position_ecef_km[1000]))
            frames = film(optics, meteoroid, flight, light=lambda part, m=5 - brighter: m + 0 * part, seed=seed)
            tracks = detect(open_footage(encode(frames, folder / "faint.mp4"))).tracks
            truth = optics.pixels(optics.sees(flight.position_ecef_km))
            real = [norm(truth - (t[len(t) // 2].x_px, t[len(t) // 2].y_px)).min() < 2 for t in tracks]
            found, extra = found + (real[:1] == [True]), extra + real.count(False)
        print(f"{brighter} magnitudes above the limit: {found} of 6 meteors found, {extra} false tracks")


def main(count: str = "100", seed: str = "1") -> bool:
    right = lenses(int(count), int(seed))
    star_finders()
    with tempfile.TemporaryDirectory() as folder:
        faint_meteors(Path(folder))
    return right


if __name__ == "__main__":
    sys.exit(not main(*sys.argv[1:]))
