"""`batch` on a real night of 19 cameras: its time, its solutions beside WMPL's, and how well half the sites agree
with the other half.

Usage: .venv/bin/python benchmarks/night_batch.py [SEED]
The time is that of the whole command on two cores with an empty cache, stills included. Exits with 1 if a target is
missed: 120 s; 15 of the 16 reference meteors; and, for halves whose planes meet at over 15°, medians of 0.45° and
0.5 km/s, with nine in ten within 2 km/s.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

import numpy as np
from baseline import SHARED, baseline_fps
from night import difference, references

from studio.astro.vectors import angle_deg, norm
from studio.errors import GeometryError
from studio.formats.collection import gather
from studio.reduction.planes import MIN_BASELINE_KM
from studio.reduction.sightings import Event, Sighting
from studio.reduction.solve import solve

NIGHT = SHARED / "data" / "uk_night"


def batch(folder: str) -> tuple[float, list[dict[str, Any]]]:
    command = [Path(sys.executable).with_name("fireball-studio"), "batch", NIGHT, "-o", f"{folder}/out", "--json"]
    start, environment = time.perf_counter(), os.environ | {"FIREBALL_STUDIO_CACHE": folder}
    run = subprocess.run([*command, "--jobs", "2"], env=environment, capture_output=True, check=True)
    return time.perf_counter() - start, json.loads(run.stdout)


def beside_wmpl(solutions: list[dict[str, Any]]) -> int:
    found, apart = 0, []
    for time_utc, row in references(SHARED / "data").items():
        gaps_s = [abs((datetime.fromisoformat(s["event"]["time_utc"]) - time_utc).total_seconds()) for s in solutions]
        found += min(gaps_s) < 3
        if min(gaps_s) < 3 and float(row["convergence_deg"]) > 15:
            radiant = solutions[int(np.argmin(gaps_s))]["radiant"]["geocentric"]
            degrees, km_s = difference(radiant, row)
            apart.append((degrees, km_s, km_s / np.hypot(radiant["speed_km_s_sigma"], float(row["speed_km_s_sigma"]))))
    print(f"WMPL    {found} of its 16 found; over {len(apart)}, the medians are")
    print("        {:.3f}°, {:.2f} km/s, and {:.1f} times the two errors in speed".format(*np.median(apart, axis=0)))
    return found


def sites_of(event: Event) -> list[list[Sighting]]:
    """Cameras at one site share its errors, so they stay together."""
    sites: list[list[Sighting]] = []
    for sighting in event.sightings:
        here = sighting.site.position_ecef_km
        same = next((site for site in sites if norm(site[0].site.position_ecef_km - here) < MIN_BASELINE_KM), None)
        same.append(sighting) if same else sites.append([sighting])
    return sites


def splits(event: Event, random: np.random.Generator) -> list[list[Event]]:
    """Up to eight ways of halving its sites, if it has four."""
    sites, found = sites_of(event), {}
    for order in (random.permutation(len(sites)) for _ in range(8 if len(sites) >= 4 else 0)):
        parts = order[::2], order[1::2]
        halves = [event.but(sightings=tuple(sighting for index in part for sighting in sites[index])) for part in parts]
        found.setdefault(frozenset(map(frozenset, parts)), halves)
    return list(found.values())


def halves_agree(seed: int) -> bool:
    """A test that needs no reference."""
    random, apart = np.random.default_rng(seed), []
    for pair in (pair for entry in gather([NIGHT]).entries for pair in splits(entry.project().event, random)):
        with suppress(GeometryError):
            both = [solve(half) for half in pair]
            one, other = (half.trajectory.entry_velocity_ecef_km_s for half in both)
            sigma = np.hypot(*(half.sigma(lambda v: v.trajectory.entry_speed_km_s) for half in both))
            if min(half.convergence_deg for half in both) > 15:
                apart.append((angle_deg(one, other), gap := abs(norm(one) - norm(other)), gap / sigma))
    medians, ninth_km_s = np.median(apart, axis=0), np.percentile(apart, 90, axis=0)[1]
    print(f"halves  over {len(apart)} splits, nine in ten agree to {ninth_km_s:.2f} km/s, and the medians are")
    print("        {:.2f}°, {:.2f} km/s, and {:.1f} times the two errors in speed".format(*medians))
    return medians[0] <= 0.45 and medians[1] <= 0.5 and ninth_km_s <= 2


def main(seed: str = "1") -> bool:
    fps = baseline_fps()
    with tempfile.TemporaryDirectory() as folder:
        (seconds, solutions), (again_s, _) = batch(folder), batch(folder)
    print(f"batch   {len(solutions)} events in {seconds:.0f} s, as long as {seconds * fps:.0f} frames of the baseline")
    print(f"        again in {again_s:.1f} s; the largest has {max(len(s['stations']) for s in solutions)} cameras")
    found = beside_wmpl(solutions)
    return halves_agree(int(seed)) and seconds < 120 and found >= 15


if __name__ == "__main__":
    sys.exit(not main(*sys.argv[1:]))
