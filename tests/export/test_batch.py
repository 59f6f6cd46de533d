"""A night sorted into meteors, and `batch`, here and on a cluster."""

import csv
import json
import os
import subprocess
import sys
from datetime import timedelta
from functools import partial

import av
import numpy as np
import pytest
from dialects import write_rms
from events import NIGHT, body, seen, site_near
from night import difference, references
from PIL import Image

import studio
from studio.errors import OutputError
from studio.export import workers
from studio.export.batch.event import Order
from studio.export.batch.running import Treatment, run_batch
from studio.export.film import writing as film
from studio.formats import project_file
from studio.formats.collection import gather
from studio.reduction.grouping import group
from studio.reduction.simulator import Camera

SITES = [site_near(body(51.9, -2.5), *place) for place in ((10, 120), (150, 130), (290, 90), (220, 150))]


def meteor(seconds, cameras=(0, 1, 2), late_s=(0, 0, 0, 0), lat=51.9, **how):
    meteoroid = body(lat, -2.5, time=NIGHT + timedelta(seconds=seconds), speed=35, begin=100, end=80, alpha=9000, **how)
    return seen(meteoroid, [Camera(f"CAM{n}", SITES[n], clock_error_s=late_s[n]) for n in cameras]).sightings


def test_the_real_night_is_sorted_as_wmpl_sorted_it(shared_data):
    entries, apart = gather([shared_data / "uk_night"]).entries, []
    for time_utc, row in references(shared_data).items():
        (entry,) = [entry for entry in entries if abs((entry.time_utc - time_utc).total_seconds()) < 3]
        assert set(row["stations"].split()) <= set(entry.stations)
        if float(row["convergence_deg"]) > 15:
            solution = studio.reduce(entry.project())
            radiant = solution.origin.geocentric
            found = {"ra_deg": radiant.lon_deg, "dec_deg": radiant.lat_deg, "speed_km_s": radiant.speed_km_s}
            own = solution.to_dict()["radiant"]["geocentric"]
            errors = [np.hypot(own[f"{key}_sigma"], float(row[f"{key}_sigma"])) for key in found]
            on_the_sky_deg = np.hypot(errors[0] * np.cos(np.radians(radiant.lat_deg)), errors[1])
            apart.append(np.divide(difference(found, row), (on_the_sky_deg, errors[2])))
            assert all(fit.used for fit in solution.stations)
    assert max(len(entry.stations) for entry in entries) == 19
    # Radiants and speeds agree within the two programs' errors. benchmarks/night_batch.py holds the night's target.
    assert len(apart) == 13
    assert (np.median(apart, axis=0) < 1.5).all()


@pytest.mark.parametrize(
    "meteors",
    [
        [meteor(0), meteor(0.1, azimuth=100)],
        [meteor(0), meteor(0.5, lat=52.1)],
        [meteor(0, (0, 1)), meteor(2, (0, 1))],
        [meteor(0, (0, 1)), meteor(1, (2, 3), azimuth=20, lat=51.5)],
        [meteor(0, (0, 1, 2, 3), late_s=(0, 3.6, -2.2, 0))],
    ],
    ids=["crossing", "one shower", "one path twice", "other cameras", "wrong clocks"],
)
def test_meteors_close_in_time_are_never_merged(meteors):
    stray = meteor(0.2, (3,), azimuth=170, lat=52.4)
    found, alone = group([sighting for sightings in (*meteors, stray) for sighting in sightings])
    assert {frozenset(one.sightings) for one in found} == set(map(frozenset, meteors))
    assert alone == [*stray]


def stamps(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def test_a_bad_event_stops_nothing_and_a_second_run_does_only_what_is_missing(cli, tmp_path):
    night, out = write_rms([*meteor(0), *meteor(60, azimuth=100)], tmp_path / "<b>night"), tmp_path / "<b>night" / "out"
    (night / "broken.ecsv").write_text("# %ECSV")
    (night / "flat.toml").write_text(
        'name = "=1+1"\ntime_utc = 2022-01-11T01:00:00\nbegin = {lat_deg = 1, lon_deg = 2, height_km = 90}\n'
        "end_height_km = 20\nspeed_km_s = 20\nazimuth_deg = 0\nslope_deg = 1\n"
    )
    run = partial(cli, "batch", night, "-o", out, "--size", "160x90", "--jobs", 1, "--json")
    status, output, errors = run()
    assert status == 0 and "broken.ecsv" in errors and "never ends" in errors
    assert [round(solution["trajectory"]["azimuth_deg"]) for solution in json.loads(output)] == [250, 100]
    with (out / "events.csv").open(encoding="utf-8-sig") as file:
        assert [row["status"] == "none" for row in csv.DictReader(file)] == [False, False, True]
    assert "<b>" not in (out / "index.html").read_text()
    (first, second), projects = sorted(out.glob("*/still.jpg")), sorted(out.glob("*/*.fireball"))
    with Image.open(first) as still:
        assert still.size == (160, 90) and np.asarray(still).max() > 200

    first.unlink()
    edited = studio.load(projects[1])
    project_file.save(edited.but(event=edited.event.choosing("CAM2", used=False)), projects[1])
    before = stamps(out)
    output = run()[1]
    changed = {path for path, time in stamps(out).items() if before.get(path) != time and path.name[0] != "."}
    assert changed == {first, second, second.with_name("solution.json"), out / "events.csv", out / "index.html"}
    assert [station["used"] for station in json.loads(output)[1]["stations"]] == [True, True, False]

    (night / "flat.toml").unlink()
    before = stamps(out)
    assert run()[1] == output
    assert {path.name for path, time in stamps(out).items() if before[path] != time} == {"events.csv", "index.html"}


def test_a_meteor_keeps_its_folder_when_another_camera_moves_its_time(tmp_path):
    def run(sightings):
        entries = gather([write_rms(sightings, tmp_path / "night")]).entries
        how = (Treatment(lambda project: project, ""), Order((), None, 30), lambda tasks: enumerate(t() for t in tasks))
        return entries[0].time_utc.second, run_batch(entries, tmp_path / "out", *how, lambda *_: None)[0]

    late = meteor(0.5, (0, 1, 2, 3), late_s=(0, 0, 1.4, 1.4))
    (before, first), (after, second) = run(late[:2]), run(late)
    assert before != after and first.name == second.name and len(second.solution["stations"]) == 4


def test_a_worker_that_dies_costs_only_its_task():
    with workers.local(1) as pool:
        results = dict(pool([partial(os._exit, 1), partial(divmod, 1, 0), partial(pow, 2, 3)]))
    assert isinstance(results[0], OutputError) and "ZeroDivisionError" in str(results[1]) and results[2] == 8


def test_so_does_a_forked_one_and_none_outlives_its_parent():
    """The tests' own process has threads, so its workers are never forked."""
    script = """
import os
from functools import partial
from studio.export import workers
with workers.local(2) as pool:
    results = pool([partial(os._exit, 1), *(partial(pow, 2, power) for power in range(6))])
    print(sorted(result for _, result in (next(results) for _ in range(7)) if isinstance(result, int)), flush=True)
    os._exit(0)
"""
    # A worker that lived on would hold the output open.
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=100, check=True)
    assert run.stdout == "[1, 2, 4, 8, 16, 32]\n"


def frames(path):
    with av.open(path) as container:
        return np.array([frame.to_ndarray() for frame in container.decode(video=0)])


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning:distributed")
def test_a_cluster_runs_events_and_the_parts_of_a_film(cli, tmp_path, monkeypatch):
    from distributed import LocalCluster

    night, small = write_rms(meteor(0), tmp_path / "night"), ("--size", "160x90", "--fps", 1)
    monkeypatch.setattr(film, "PART_FRAMES", 4)
    alone = ("--shots", "flight", *small)
    with LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None) as cluster:
        there = ("--scheduler", cluster.scheduler_address)
        assert cli("batch", night, "-o", tmp_path / "out", "--films", "--no-stills", *alone, *there)[0] == 0
        assert cli("render", night, "-o", tmp_path / "there.mp4", *alone, *there)[0] == 0
    assert cli("render", night, "-o", tmp_path / "here.mp4", *alone)[0] == 0
    assert len(frames(next(tmp_path.glob("out/*/film.mp4")))) == 10
    assert np.array_equal(frames(tmp_path / "there.mp4"), frames(tmp_path / "here.mp4"))
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "[cluster] extra" in cli("batch", night, "-o", tmp_path / "out", *there)[2]
