"""Hand-held clips through the commands, and other people's fixed cameras left as they are."""

import json

import numpy as np
import pytest
from filming import toward
from hand_held import Phone, still, world

import studio
from studio.astro.vectors import angle_deg
from studio.formats.footage import open_footage, open_linked
from studio.reduction.footage.detection import detect
from studio.reduction.footage.registration import steadied
from studio.reduction.footage.stacking import stack_frames
from studio.render.footage.station_pictures import Pictures

CZECH = ("--lat", "49.5", "--lon", "16", "--elevation", "300", "--time", "2021-03-07T02:17:10.233")


def test_detect_gives_the_files_own_pixels_and_can_be_told_not_to_steady(cli, tmp_path):
    phone = Phone(size=(384, 216), count=40, seed=30)
    clip = phone.clip(tmp_path / "a.mp4", still(world("day", 30, px_per_deg=6)))
    status, out, errors = cli("detect", clip, "--json")
    found = json.loads(out)
    assert (status, found["camera"]) == (0, "hand-held") and "Steadying a.mp4" in errors
    points = found["tracks"][0]["points"]
    truth = [phone.pixel(phone.fireball(it["frame"])[0], it["frame"]) for it in points]
    assert np.median(np.hypot(*(np.array([(it["x_px"], it["y_px"]) for it in points]) - truth).T)) < 1.5
    status, out, errors = cli("detect", clip, "--json", "--no-steady")
    assert json.loads(out)["camera"] == "fixed" and "steadied" not in errors


@pytest.mark.parametrize(
    "name",
    ["allsky_flare.avi", "strangers/CZ0003_trimmed.mp4", "strangers/doorbell_simulated.mp4", "strangers/beaumont.m4v"],
)
def test_real_fixed_cameras_are_left_alone(shared_data, name):
    recording = open_footage(shared_data / "footage" / name)
    assert steadied(recording) is recording


@pytest.mark.thorough
def test_a_shaken_copy_gives_the_steady_clips_directions(cli, shared_data, tmp_path):
    directions = []
    for name in ("CZ0003_20210307_021710_233167.mp4", "CZ0003_shaken.mp4"):
        path = tmp_path / f"{len(directions)}.ecsv"
        status, _, errors = cli("measure", shared_data / "footage" / "strangers" / name, *CZECH, "-o", path)
        assert status == 0, errors
        (seen,) = studio.load(path).event.sightings
        frames = np.round(25 * (np.array(seen.time_s) + seen.footage.first_point_s))
        directions.append(dict(zip(frames, toward(seen.azimuth_deg, seen.altitude_deg), strict=True)))
    steady, shaken = directions
    misses_arcmin = np.array([60 * angle_deg(steady[frame], shaken[frame]) for frame in steady.keys() & shaken.keys()])
    assert len(misses_arcmin) > 95 and np.sqrt(np.mean(misses_arcmin**2)) < 5

    link, middle = seen.footage, len(seen.time_s) // 2
    shown = Pictures(open_linked(link), link).frame(int(frames[middle]))
    x, y = round(link.x_px[middle]), round(link.y_px[middle])
    assert (
        shown.shape[1::-1] == link.size and shown[y, x].mean() > np.median(shown[y - 20 : y + 20, x - 20 : x + 20]) + 40
    )


def test_an_empty_sky_does_not_seem_to_shake(tmp_path):
    phone = Phone(size=(384, 216), count=50, shake_deg=0)
    recording = open_footage(phone.clip(tmp_path / "a.mp4", lambda rays, frame: 0 * rays[..., 0] + 110))
    assert steadied(recording) is recording
    assert stack_frames(recording, detect(recording).tracks).shake_px == 0
