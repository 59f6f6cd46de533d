"""Footage without stars, through the commands and the Python interface."""

import json
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import pytest
from astropy.io import fits
from astropy.table import Table
from daylight import day_and_night, directions_at
from events import NIGHT
from filming import encode, noisy, toward
from hidden_stars import Starry
from hypothesis import given
from hypothesis import strategies as st
from marked_cameras import EVENING, SITE, Camera, known_directions, landmarks, misses_and_errors_deg, pixels_between
from PIL import Image

import studio
from studio.astro.vectors import angle_deg
from studio.errors import InputError
from studio.formats import plate_file
from studio.formats.footage import open_footage
from studio.measuring.typed_marks import typed_mark
from studio.reduction.camera_motion import Motion
from studio.reduction.footage.job import Setting, calibrate_recording
from studio.reduction.footage.stacking import stack_frames
from studio.reduction.footage.star_finding import find_sources
from studio.reduction.footage.starless.bodies import body_direction
from studio.reduction.plate import grid_pixels
from studio.reduction.references import BodySpot, HorizonPoint, KnownDirection, Landmark, Upright

CAMERA = Camera(facing=(315, 14, 2), size=(640, 360))
SPREAD = np.array([(70, 60), (560, 70), (320, 170), (100, 290), (540, 300)], float)
TWO_SIGMAS = 2 * np.sqrt(2)


def setting(site, time_utc):
    return (
        "--lat",
        site.lat_deg,
        "--lon",
        site.lon_deg,
        "--elevation",
        site.height_msl_m,
        "--time",
        time_utc.isoformat(),
    )


def directions(marks):
    texts = (f"{m.azimuth_deg:.4f},{m.altitude_deg:.4f}+-{m.error_deg}={m.x_px:.2f},{m.y_px:.2f}" for m in marks)
    return [word for text in texts for word in ("--direction", text)]


def saved_picture(pixels, path):
    Image.fromarray(np.clip(pixels, 0, 255).astype(np.uint8)).save(path)
    return path


@pytest.fixture
def blank(tmp_path):
    return saved_picture(np.full((360, 640), 120), tmp_path / "day.png")


@pytest.fixture
def five():
    return known_directions(CAMERA, np.random.default_rng(3), SPREAD)


@pytest.mark.parametrize(
    ("option", "text", "mark"),
    [
        ("sun", "412.5, 230", BodySpot(name="Sun", x_px=412.5, y_px=230)),
        ("planet", "venus=1,2@30", BodySpot(name="Venus", x_px=1, y_px=2, frame=30)),
        ("landmark", "33.9S,-70.5=1,2", Landmark(lat_deg=-33.9, lon_deg=-70.5, x_px=1, y_px=2)),
        (
            "landmark",
            "St Mary’s: the spire:-33.9,18.4,120+-10=1,2@3",
            Landmark(
                name="St Mary’s: the spire",
                lat_deg=-33.9,
                lon_deg=18.4,
                height_msl_m=120,
                error_m=10,
                x_px=1,
                y_px=2,
                frame=3,
            ),
        ),
        ("direction", "-10,-2±1=1,2", KnownDirection(azimuth_deg=350, altitude_deg=-2, error_deg=1, x_px=1, y_px=2)),
        ("horizon", "1,2", HorizonPoint(x_px=1, y_px=2)),
        ("upright", "1,2,3,40@5", Upright(x_px=1, y_px=2, to_x_px=3, to_y_px=40, frame=5)),
    ],
)
def test_marks_are_read_as_they_are_typed(option, text, mark):
    assert typed_mark(option, text) == mark


@pytest.mark.parametrize(
    ("option", "text", "words"),
    [
        ("sun", "412", "cannot be read. Write X,Y"),
        ("sun", "1,2@-1", "cannot be read"),
        ("planet", "Pluto=1,2", "not a bright planet"),
        ("landmark", "1,2", "LAT,LON=X,Y"),
        ("landmark", "95,2=1,2", "in --landmark 95,2=1,2"),
        ("landmark", "Mast:51:45:10,2=1,2", "in degrees"),
        ("direction", "10,2+-0=1,2", "error_deg"),
        ("upright", "1,2,nan,4", "X1,Y1,X2,Y2"),
    ],
)
def test_a_mark_that_cannot_be_read_says_how_to_write_it(option, text, words):
    with pytest.raises(InputError, match=words):
        typed_mark(option, text)


@given(st.sampled_from(["sun", "planet", "landmark", "direction", "upright"]), st.text("019,.=@:+-e N°", max_size=20))
def test_any_text_is_a_mark_or_a_plain_error(option, text):
    try:
        assert np.isfinite(typed_mark(option, text).pixels).all()
    except InputError as error:
        assert f"--{option}" in error.cause


def test_the_sun_and_southern_landmarks_give_a_plate_that_serves_again(cli, blank, tmp_path):
    rng = np.random.default_rng(2)
    options = ["--sun", "{:.1f},{:.1f}".format(*CAMERA.pixel(body_direction("Sun", SITE, EVENING))), "--place-error", 5]
    for m in landmarks(CAMERA, rng, pixels_between(CAMERA, rng, 4, 0, 8), [2000] * 4):
        options += ["--landmark", f"{m.lat_deg:.6f},{m.lon_deg:.6f},{m.height_msl_m:.0f}={m.x_px:.1f},{m.y_px:.1f}"]
    status, out, _ = cli("calibrate", blank, *setting(SITE, EVENING), *options, "-o", tmp_path / "p.json")
    assert status == 0 and "the Sun and 4 landmarks" in out and "landmark 4" in out and "star" not in out.lower()
    assert misses_and_errors_deg(CAMERA, plate_file.read(tmp_path / "p.json").plate, SPREAD)[0].max() < 0.8

    found = json.loads(cli("calibrate", blank, *setting(SITE, EVENING), *options, "--json")[1])
    assert (found["rests_on"], found["holdout_rms_arcmin"]) == ("marks", None) and 5 < found["error_arcmin"] < 30
    assert [mark["name"] for mark in found["marks"]][:2] == ["the Sun", "landmark 1"] and found["place_error_m"] < 8

    small = open_footage(saved_picture(np.full((180, 320), 120), tmp_path / "small.png"))
    saved, stack = plate_file.read(tmp_path / "p.json"), stack_frames(small)
    again, warnings = calibrate_recording(small, stack, find_sources(stack), Setting(SITE, EVENING, saved=saved))
    assert again.basis == "a saved plate" and len(again.clones) == len(saved.clones) and "scaled" in warnings[1]
    assert again.centre_azimuth_altitude_deg == pytest.approx(saved.centre_azimuth_altitude_deg)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ((), "mark the Sun"),
        ((), "--landmark"),
        (("--horizon", "9,200", "--horizon", "600,210"), "Nothing fixes the azimuth"),
        (("--place-error", "nan"), "cannot be uncertain"),
        (("--night-time", "2024-01-01T00:00"), "no photograph"),
    ],
)
def test_what_is_lacking_is_said(cli, blank, options, words):
    status, _, errors = cli("calibrate", blank, *setting(SITE, EVENING), *options)
    assert status == 2 and words in errors


def test_a_moving_vehicle_is_measured_only_from_its_own_frames(blank, five):
    recording = open_footage(blank)
    stack = stack_frames(recording)

    def calibrated(**known):
        return calibrate_recording(recording, stack, find_sources(stack), Setting(SITE, EVENING, **known))

    saved, _ = calibrated(references=tuple(five))
    borrowed, _ = calibrated(saved=saved, place_error_m=400)
    assert borrowed.is_borrowed and borrowed.place_error_m == 400
    still = {"homographies": (tuple(np.eye(3).ravel()),), "error_px": (0,), "centre_px": (319.5, 179.5)}
    recording.motion = Motion(frame_size=CAMERA.size, size=CAMERA.size, is_travelling=True, **still)
    found, warnings = calibrated(references=tuple(five), saved=saved)
    assert found.place_error_m > 100 and "moving vehicle" in warnings[-1]
    for known, words in (
        ({"saved": saved}, "no saved plate can say where it faced"),
        ({"references": tuple(mark.but(shared_error_deg=0.3) for mark in five)}, "no photograph from one spot"),
        ({"saved": found}, "serves no other footage"),
    ):
        with pytest.raises(InputError, match=words):
            calibrated(**known)


@pytest.mark.thorough
def test_python_measures_a_daylight_clip_from_marks(tmp_path, five):
    rng, (rows, columns) = np.random.default_rng(0), np.mgrid[:360, :640]
    heads = {frame: np.array([200 + 11 * (frame - 12), 60 + 4 * (frame - 12)]) for frame in range(12, 32)}

    scene = np.where(rows > 280, np.kron(rng.uniform(20, 90, (90, 160)), np.ones((4, 4))), 110)

    def frames():
        for frame in range(44):
            x, y = heads.get(frame, (-99, -99))
            peak = 130 * np.sin(np.pi * (frame - 11) / 21) ** 2
            yield noisy(np.float32(scene + peak * np.exp(-((columns - x) ** 2 + (rows - y) ** 2) / 4)), rng)

    clip, marks = encode(frames(), tmp_path / "day.mp4"), [mark.model_dump(exclude_defaults=True) for mark in five]
    known = {"lat_deg": SITE.lat_deg, "lon_deg": SITE.lon_deg, "elevation_m": 40, "time": EVENING, "steady": False}
    with pytest.raises(InputError, match=r"In `marks\[0\]`, `kind`"):
        studio.measure(clip, tmp_path / "a.ecsv", marks=marks, **known)
    table = Table.read(
        studio.measure(clip, tmp_path / "a.ecsv", marks=[m | {"kind": "direction"} for m in marks], **known)
    )
    truth = CAMERA.directions(np.c_[table["x_image"], table["y_image"]])
    assert len(table) > 10 and angle_deg(toward(table["azimuth"], table["altitude"]), truth).max() < 0.5


def test_a_version_2_plate_opens_whole(tmp_path):
    sample = Path(__file__).parents[1] / "plates" / "version-2.json"
    saved = plate_file.read(sample)
    plate_file.save(saved, tmp_path / "again.json")
    again, first = (json.loads(path.read_text()) for path in (tmp_path / "again.json", sample))
    assert all(again[key] == value for key, value in first.items() if key != "version")
    assert {mark.reference.kind for mark in saved.marks} == {"body", "landmark", "direction", "horizon", "upright"}
    assert np.all(np.divide(*misses_and_errors_deg(CAMERA, saved.plate, SPREAD)) < TWO_SIGMAS)


@pytest.mark.thorough
def test_a_night_photograph_calibrates_the_day(cli, tmp_path):
    optics, day, night = day_and_night(20)
    day, night = saved_picture(day, tmp_path / "day.png"), saved_picture(night, tmp_path / "night.png")
    command = ("calibrate", day, *setting(optics.site, NIGHT.replace(hour=12)), "--night-photo", night)
    assert "--night-time" in cli(*command)[2]
    status, out, errors = cli(*command, "--night-time", NIGHT.isoformat(), "-o", tmp_path / "p.json")
    assert status == 0 and "points of a night photograph" in out, errors
    plate = plate_file.read(tmp_path / "p.json").plate
    grid = plate.middle + 0.7 * (grid_pixels(plate.size, 4) - plate.middle)
    assert np.all(
        60 * angle_deg(plate.directions(grid), directions_at(optics, grid)) < TWO_SIGMAS * plate.errors_arcmin(grid)
    )


@pytest.mark.thorough
def test_2023_cx1_with_its_stars_hidden_and_five_landmarks(cli, shared_data, tmp_path):
    starry = Starry.of(shared_data, "UK0079")
    hidden = tmp_path / starry.recording.path.stem
    with fits.open(starry.recording.path) as planes:
        peak, mean = planes[1].data.astype(int), planes[3].data.astype(int)
        planes[3].data = cv2.medianBlur(planes[3].data, 41)
        planes[1].data = np.clip(peak - mean + planes[3].data, 0, 255).astype(np.uint8)
        planes.writeto(hidden)
    command = ("measure", hidden, *setting(starry.setting.site, starry.setting.start_utc), "-o", tmp_path / "m.ecsv")
    status, _, errors = cli(*command, *directions(starry.five_landmarks(np.random.default_rng(0), "low")))
    assert status == 0 and "5 directions" in errors
    link = (sighting := studio.load(tmp_path / "m.ecsv").event.sightings[0]).footage
    pixels = np.c_[link.x_px, link.y_px]
    misses_deg = angle_deg(link.plate.directions(pixels), starry.calibration.plate.directions(pixels))
    assert misses_deg.max() < 0.5 and np.all(60 * misses_deg < 2 * np.array(sighting.error_arcmin))

    draws = (starry.five_landmarks(np.random.default_rng([9, draw]), "spread") for draw in range(20))
    misses, stated = np.moveaxis([starry.misses_and_errors_deg(marks) for marks in draws], 1, 0)
    assert np.mean(misses.max(axis=1) < 0.5) >= 0.75 and np.mean((misses / stated).max(axis=1) < TWO_SIGMAS) >= 0.85

    marks = starry.five_landmarks(np.random.default_rng(0), "spread")
    marks[2] = marks[2].but(azimuth_deg=marks[2].azimuth_deg + 5)
    stack = stack_frames(starry.recording)
    known = replace(starry.setting, references=tuple(marks))
    found, warnings = calibrate_recording(starry.recording, stack, find_sources(stack), known)
    assert found.rests_on == "stars" and [mark.left_out for mark in found.marks] == [False, False, True, False, False]
    assert any("direction 3 is" in text and "the stars put it" in text for text in warnings)
