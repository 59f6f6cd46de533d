"""The plate's doubts of a track, on a simulated street and on the real recordings of 2023 CX1."""

import json
from datetime import timedelta

import cv2
import numpy as np
import pytest
from events import NIGHT
from filming import Optics, noisy, toward
from photographs import arc, search

from studio.formats.footage import open_footage
from studio.reduction.footage.calibration import calibrate
from studio.reduction.footage.candidates import Candidate, Detection, Point
from studio.reduction.footage.detection import detect
from studio.reduction.footage.skyline import reweigh
from studio.reduction.footage.stacking import Stack, stack_frames
from studio.reduction.footage.star_finding import find_sources
from studio.reduction.sightings import Site

OPTICS = Optics(Site(lat_deg=39, lon_deg=8, height_msl_m=50), altitude=20, faintest=5.8)
ROOF = [(60, 290), (330, 270)]


@pytest.fixture(scope="module")
def street():
    """A house on the left, and an open horizon on the right."""
    picture = OPTICS.sky(NIGHT)
    cv2.fillPoly(picture, [np.array([*ROOF, (330, 480), (60, 480)])], 8)
    stack = Stack(noisy(picture, np.random.default_rng(0), 1).astype(np.float32), 0, 255)
    return calibrate(find_sources(stack), OPTICS.size, OPTICS.site, NIGHT), stack


def along(path, weight=4.0):
    points = path[np.linspace(0, len(path) - 1, 20).astype(int)]
    return Candidate(weight=weight, track=tuple(Point(frame=0, time_s=0, x_px=x, y_px=y) for x, y in points))


def great_circle(start, end):
    part = np.linspace(0, 1, 20)[:, None]
    chord = (1 - part) * toward(*start) + part * toward(*end)
    return OPTICS.pixels(chord / np.linalg.norm(chord, axis=1, keepdims=True))


@pytest.mark.parametrize(
    ("path", "words"),
    [
        (arc((120, 286), (260, 275)), "skyline"),
        (arc((120, 310), (260, 320)), "skyline"),
        (arc((420, 450), (560, 460)), "under the horizon"),
        (arc((200, 100), (450, 120), 0.15), "great circle"),
    ],
)
def test_a_false_track_falls_behind_a_weaker_meteor(street, path, words):
    meteor = along(great_circle((170, 35), (195, 25)), 2)
    first, second = reweigh(Detection(candidates=(along(path), meteor)), *street).candidates
    assert first == meteor and second.weight < 0 and words in second.doubts[0]


@pytest.mark.parametrize("has_stars", [True, False])
def test_a_low_meteor_and_one_that_sinks_to_the_roof_are_kept(street, has_stars):
    calibration, stack = street
    tracks = along(great_circle((190, 8), (205, 4))), along(great_circle((165, 35), (172, 17)))
    detection = Detection(candidates=tracks)
    assert reweigh(detection, calibration if has_stars else calibration.but(stars=()), stack) == detection


def test_a_saved_plate_still_doubts_the_roof(street):
    calibration, stack = street
    (roof,) = reweigh(Detection(candidates=(along(arc(*ROOF)),)), calibration.but(stars=()), stack).candidates
    assert roof.weight < 1 and "skyline" in roof.doubts[0]


@pytest.mark.thorough
@pytest.mark.parametrize("station", ["UK0045", "UK0079", "UK008T"])
def test_2023_cx1_is_not_doubted_when_low_or_behind_cloud(shared_data, station):
    reference = json.loads((shared_data / "reference" / "cx1_2023_wmpl.json").read_text())
    seen = next(each for each in reference["observations"] if each["station"] == station)
    recording = open_footage(min((shared_data / "footage" / "cx1_2023").glob(f"*{station}*")))
    site, video = Site(lat_deg=seen["lat_deg"], lon_deg=seen["lon_deg"], height_msl_m=seen["elev_m"]), detect(recording)
    stack = stack_frames(recording, video.tracks)
    found = calibrate(find_sources(stack), recording.size, site, recording.start_utc + timedelta(seconds=stack.time_s))
    still = Detection(candidates=search(recording.maximum)), Stack(recording.maximum.astype(np.float32), 0, 255)
    for detection, picture in ((video, stack), still):
        for calibration in (found, found.but(stars=())):
            assert reweigh(detection, calibration, picture).meteors[0] == detection.meteors[0]


def test_measure_refuses_a_trail_under_the_horizon_unless_it_is_asked_for(cli, tmp_path):
    picture, path = OPTICS.sky(NIGHT), arc((400, 440), (560, 455))
    for part, (x, y) in zip(np.linspace(0, 1, len(path)), path, strict=True):
        cv2.circle(picture, (round(x), round(y)), 1, 25 + 200 * np.sin(np.pi * part) ** 2, -1)
    cv2.imwrite(str(tmp_path / "low.png"), noisy(cv2.GaussianBlur(picture, (0, 0), 0.7), np.random.default_rng(0), 1))
    place = ("--lat", 39, "--lon", 8, "--elevation", 50, "--time", NIGHT.isoformat(), "-o", tmp_path / "low.ecsv")
    status, _, errors = cli("measure", tmp_path / "low.png", *place)
    assert (
        status == 2
        and "under the horizon" in errors
        and "row of stars" in errors
        and not (tmp_path / "low.ecsv").exists()
    )
    status, _, errors = cli("measure", tmp_path / "low.png", *place, "--track", 1)
    assert status == 0 and "may not be a meteor: it lies under the horizon" in errors
