"""Plates from marks, against simulated cameras whose lenses follow other laws, and against astropy's sky."""

import re
from dataclasses import replace

import numpy as np
import pytest
from astropy import units
from astropy.coordinates import AltAz, EarthLocation, get_body
from astropy.time import Time
from astropy.utils import iers
from hypothesis import given, settings
from hypothesis import strategies as st
from marked_cameras import (
    EVENING,
    LAWS,
    SCENES,
    SITE,
    Camera,
    angles_of,
    calibrated,
    horizon,
    known_directions,
    landmarks,
    masts,
    misses_and_errors_deg,
    pixels_between,
    travelled,
    uprights,
)

from studio.astro.catalogues import stars
from studio.errors import InputError
from studio.reduction.camera_motion import Motion
from studio.reduction.footage.calibration import FAINTEST_MAGNITUDE, NamedStar, sky_at
from studio.reduction.footage.starless import plating
from studio.reduction.footage.starless.advice import advice
from studio.reduction.footage.starless.bodies import bodies_up, body_direction
from studio.reduction.footage.starless.fitting import Problem, fit
from studio.reduction.footage.starless.lens import Lens
from studio.reduction.footage.starless.marks import marks_of
from studio.reduction.footage.starless.plating import TooFewMarksError
from studio.reduction.footage.starless.reach import beyond_marks
from studio.reduction.footage.starless.suspects import Verdict
from studio.reduction.plate import grid_pixels
from studio.reduction.references import BodySpot, HorizonPoint, KnownDirection, Landmark, Upright
from studio.reduction.site_height import terrain_height

SPREAD = np.array([(150, 120), (1100, 150), (640, 330), (200, 560), (1080, 580), (620, 620)], float)
SKY = np.array([(300, 150), (640, 100), (950, 250)], float)
TWO_SIGMAS = 2 * np.sqrt(2)


@pytest.fixture
def rng():
    return np.random.default_rng(5)


def worst_deg(camera, calibration):
    return misses_and_errors_deg(camera, calibration.plate, SKY)[0].max()


def test_the_bodies_are_where_astropy_sees_them():
    place = EarthLocation(lat=SITE.lat_deg, lon=SITE.lon_deg, height=SITE.height_msl_m)
    air = {"pressure": 1010 * units.hPa, "temperature": 10 * units.deg_C, "obswl": 0.55 * units.micron}
    up = bodies_up(SITE, EVENING)
    assert {"Sun", "Moon", "Venus"} <= up.keys() and "Saturn" not in up
    with iers.conf.set_temp("auto_download", False), iers.conf.set_temp("auto_max_age", None):
        for name in ("Sun", "Moon", "Venus", "Jupiter"):
            seen = get_body(name, Time(EVENING), place).transform_to(AltAz(location=place, **air))
            assert up[name] == pytest.approx((seen.az.deg, seen.alt.deg), abs=0.05)


def test_a_far_peak_sinks_by_the_surveyors_curvature_and_refraction():
    lat, lon = travelled(SITE.lat_deg, SITE.lon_deg, 70, 80_000)
    (mark,) = marks_of([Landmark(x_px=5, y_px=5, lat_deg=lat, lon_deg=lon, height_msl_m=2040)], Camera().view)
    drop_m = 0.0683 * 80**2
    assert angles_of(mark.toward) == pytest.approx((70, np.degrees((2000 - drop_m) / 80_000)), abs=0.015)


@settings(max_examples=20)
@given(st.lists(st.floats(-1, 1), min_size=11, max_size=11), st.booleans())
def test_a_lens_and_its_plate_agree(draws, mirrored):
    lens = replace(Lens.unknown((640, 900)), centre_px=np.array([300.0, 400.0]), mirrored=mirrored)
    numbers = np.r_[1, 1, 1, lens.usual] + np.r_[1, 1, 1, np.sqrt(np.diag(lens.covariance))] * draws
    plate, grid = lens.plate(numbers), grid_pixels(lens.size, 4)
    assert plate.directions(grid) == pytest.approx(lens.directions(numbers[None], grid)[0], abs=1e-6)
    assert plate.is_mirrored == mirrored


@pytest.mark.parametrize(
    "camera",
    [
        *(Camera(law, fields[1], (40 + 70 * row, 20, -3)) for row, (law, (_, fields)) in enumerate(LAWS.items())),
        Camera(facing=(10, 5, 90)),
        Camera(facing=(200, -20, 180)),
        Camera("doorbell", 170, (0, 89, 30)),
        Camera(field_deg=12),
    ],
    ids=lambda camera: f"{camera.law} {camera.facing}",
)
def test_any_camera_is_found_with_no_hint(camera, rng):
    calibration, warnings = calibrated(camera, known_directions(camera, rng, SPREAD, 0.05))
    assert worst_deg(camera, calibration) < 0.004 * camera.field_deg + 0.1 and not warnings
    assert calibration.plate.field_deg[0] == pytest.approx(camera.field_deg, rel=0.02)
    assert (calibration.rests_on, calibration.basis) == ("marks", "6 directions")


@pytest.mark.parametrize(("draws", "least"), [(2, 0.85), pytest.param(25, 0.93, marks=pytest.mark.thorough)])
def test_the_stated_errors_are_neither_too_small_nor_too_large(draws, least):
    ratios = []
    for index, scene in enumerate(SCENES.values()):
        for draw in range(draws):
            rng = np.random.default_rng([77, index, draw])
            camera = Camera.random(rng)
            try:
                plate = calibrated(camera, scene(camera, rng))[0].plate
            except TooFewMarksError:
                continue
            ratios.append(np.divide(*misses_and_errors_deg(camera, plate, pixels_between(camera, rng, 8, 5, 90))))
    assert len(ratios) > 0.85 * draws * len(SCENES) and np.mean(np.less(ratios, TWO_SIGMAS)) > least
    assert 0.6 < np.median(ratios) < 1.5


def test_the_clones_add_up_to_the_grid_of_errors(rng):
    camera = Camera()
    calibration, _ = calibrated(camera, SCENES["5 landmarks with heights"](camera, rng))
    moves = [clone.directions(SKY) - calibration.plate.directions(SKY) for clone in calibration.clones]
    together_arcmin = 60 * np.degrees(np.sqrt(np.sum(np.square(moves), axis=(0, 2)) / 2))
    assert together_arcmin == pytest.approx(calibration.plate.errors_arcmin(SKY), rel=0.1)


def test_an_error_that_marks_share_does_not_average_out(rng):
    camera = Camera()
    marks = known_directions(camera, rng, pixels_between(camera, rng, 40, -90, 90))
    assert calibrated(camera, marks)[0].error_arcmin < 6
    calibration, _ = calibrated(camera, [mark.but(shared_error_deg=0.5) for mark in marks])
    assert 30 < calibration.error_arcmin < 36 and calibration.basis == "40 points of a night photograph"


def test_a_wrong_mark_is_named_left_out_and_shown_where_it_belongs(rng):
    camera = Camera()
    marks = known_directions(camera, rng, SPREAD)
    marks[1] = marks[1].but(name="Mast", x_px=marks[1].x_px - 120)
    calibration, (warning,) = calibrated(camera, marks)
    assert [mark.left_out for mark in calibration.marks] == [False, True, False, False, False, False]
    assert "“Mast”" in warning and calibration.basis == "5 directions" and worst_deg(camera, calibration) < 0.7
    assert calibration.marks[1].expected_px == pytest.approx(SPREAD[1], abs=20)


def test_several_wrong_marks_among_many_are_left_out(rng):
    camera = Camera()
    marks = known_directions(camera, rng, pixels_between(camera, rng, 30, -90, 90))
    for row in (3, 11, 12, 25):
        marks[row] = marks[row].but(altitude_deg=marks[row].altitude_deg + 4)
    calibration, _ = calibrated(camera, marks)
    assert [row for row, mark in enumerate(calibration.marks) if mark.left_out] == [3, 11, 12, 25]


def test_swapped_marks_are_named(rng):
    marks = known_directions(Camera(), rng, SPREAD[:4])
    marks[0], marks[2] = (marks[i].but(x_px=marks[j].x_px, y_px=marks[j].y_px) for i, j in ((0, 2), (2, 0)))
    with pytest.raises(InputError, match=r"direction 1 and direction 3 seem to be swapped|direction 3 and direction 1"):
        calibrated(Camera(), marks)


@pytest.mark.parametrize(
    ("camera", "words"), [(Camera(mirrored=True), "mirrored"), (Camera(aspect=1.33), "cropped, stretched")]
)
def test_an_altered_picture_is_noticed_and_measured(camera, words, rng):
    calibration, (warning,) = calibrated(camera, known_directions(camera, rng, SPREAD, 0.1))
    assert words in warning and worst_deg(camera, calibration) < 0.5


def test_near_landmarks_make_the_place_matter_and_can_correct_it(rng):
    camera = Camera(facing=(300, 8, 0))
    pixels, near_m = pixels_between(camera, rng, 6, 0, 12), np.array([300, 900, 200, 700, 400, 250])
    marks = landmarks(camera, rng, pixels, near_m)
    exact, usual = (calibrated(camera, marks, replace(camera.view, given_place_error_m=m))[0] for m in (0.0, None))
    assert exact.place_error_m == 0 < usual.place_error_m < 15 and exact.error_arcmin < 0.8 * usual.error_arcmin

    moved, warnings = calibrated(camera, landmarks(camera, rng, pixels, near_m, moved_m=(90, 110, 0)))
    assert "The landmarks put the camera 1" in warnings[0] and moved.place_error_m == pytest.approx(100, abs=25)
    assert np.all(np.divide(*misses_and_errors_deg(camera, moved.plate, SKY)) < TWO_SIGMAS)


def test_a_stated_field_and_a_saved_lens_tighten_the_plate(rng):
    before, camera = (Camera("doorbell", 160, facing) for facing in ((20, 30, 0), (300, 15, 2)))
    saved, _ = calibrated(before, known_directions(before, rng, pixels_between(before, rng, 25, -90, 90), 0.02))
    marks = known_directions(camera, rng, SPREAD[[3, 5]])
    free, known = (calibrated(camera, marks, saved=plate)[0] for plate in (None, saved))
    assert known.error_arcmin < 0.4 * free.error_arcmin and worst_deg(camera, known) < 1.2

    phone = Camera()
    marks = [*known_directions(phone, rng, SPREAD[[5]]), *horizon(phone, rng, 1)]
    with pytest.raises(TooFewMarksError, match=r"roll|field"):
        calibrated(phone, marks)
    marks += horizon(phone, rng, 2)
    free, stated = (
        calibrated(phone, [*marks, *known_directions(phone, rng, [(700, 600)])], field_deg=deg)[0] for deg in (None, 70)
    )
    assert stated.error_arcmin < free.error_arcmin


def test_two_named_stars_and_a_mast(rng):
    camera, sky = Camera(), sky_at(SITE, EVENING)
    rows = [int(np.argmax(sky[:300] @ toward)) for toward in camera.directions(SKY[[0, 2]])]
    pixels = [camera.pixel(sky[row]) for row in rows]
    named = [
        NamedStar(hip=stars(FAINTEST_MAGNITUDE).hip[r], x_px=x, y_px=y) for r, (x, y) in zip(rows, pixels, strict=True)
    ]
    calibration, _ = calibrated(camera, uprights(camera, rng, 1), named=named)
    assert calibration.basis == "1 vertical edge and 2 stars"
    misses, errors = misses_and_errors_deg(camera, calibration.plate, SKY)
    assert np.all(misses < TWO_SIGMAS * errors) and errors.max() < 1


def test_marks_are_taken_through_the_motion_at_their_own_frames_and_times():
    azimuth, altitude = angles_of(body_direction("Sun", SITE, EVENING))
    camera, later = Camera(facing=(azimuth, altitude, 0)), EVENING.replace(minute=40)
    shifts = ((1, 0, 100, 0, 1, 50, 0, 0, 1), (1, 0, 160, 0, 1, 20, 0, 0, 1))
    motion = Motion(
        frame_size=camera.size, size=(1480, 820), centre_px=(739.5, 409.5), homographies=shifts, error_px=(0, 3)
    )
    view = replace(camera.view, size=motion.size, time_s=np.array([0, 600.0]), motion=motion)
    x, y = camera.pixel(body_direction("Sun", SITE, later)) - (60, -30)
    marks = [
        BodySpot(name="Sun", x_px=x, y_px=y, frame=1),
        *known_directions(camera, np.random.default_rng(1), SPREAD, 0.05),
    ]
    calibration, warnings = calibrated(camera, marks, view)
    assert not warnings and calibration.marks[0].miss_deg < 0.2
    assert calibration.plate.directions(SKY + np.array([100, 50])) == pytest.approx(camera.directions(SKY), abs=0.004)
    assert marks_of(marks, view)[0].click_px > 3
    assert replace(view, motion=motion.but(is_travelling=True)).place_error_m > 1000


SPOT = {"x_px": 600, "y_px": 500}
EDGE = Upright(**SPOT, to_x_px=600, to_y_px=200)


@pytest.mark.parametrize(
    ("marks", "words"),
    [
        ([], "Nothing is marked"),
        ([HorizonPoint(**SPOT), EDGE] * 3, "Nothing fixes the azimuth. Add the Sun"),
        ([KnownDirection(**SPOT, azimuth_deg=10)] * 5, "tilt. Add the landmarks’ heights"),
        ([BodySpot(**SPOT, name="Sun")], "roll"),
        ([BodySpot(**SPOT, name="Sun"), EDGE], "width of the field"),
    ],
)
def test_too_few_marks_are_told_what_is_missing(marks, words):
    is_enough, text = advice(marks)
    assert not is_enough and words in text
    with pytest.raises(TooFewMarksError, match=words):
        calibrated(Camera(), marks)


def test_marks_in_one_spot_are_refused_and_a_track_far_from_them_is_warned_of(rng):
    camera = Camera()
    huddle = known_directions(camera, rng, rng.uniform((194, 594), (206, 606), (5, 2)))
    assert advice(huddle)[0]
    with pytest.raises(TooFewMarksError, match="help most is a mark of known direction near the top right"):
        calibrated(camera, huddle)
    calibration, _ = calibrated(camera, known_directions(camera, rng, [(100, 600), (300, 450), (450, 620), (150, 420)]))
    assert not beyond_marks(calibration, np.array([(250.0, 500.0)]))
    assert "beyond the marks" in beyond_marks(calibration, SKY)[0]


@pytest.mark.parametrize(
    ("mark", "words"),
    [
        (BodySpot(**SPOT, name="Saturn"), "Saturn was .* under the horizon"),
        (BodySpot(**SPOT, name="Sun", frame=3), "no frame 3"),
        (HorizonPoint(x_px=2000, y_px=5), "outside the picture"),
        (Landmark(**SPOT, lat_deg=SITE.lon_deg, lon_deg=SITE.lat_deg), "km from the camera. Give the latitude first"),
        (Landmark(**SPOT, lat_deg=SITE.lat_deg, lon_deg=SITE.lon_deg), "the camera’s own"),
        (EDGE.but(to_y_px=498), "too close together"),
    ],
)
def test_an_impossible_mark_is_refused_by_name(mark, words):
    with pytest.raises(InputError, match=words):
        calibrated(Camera(), [mark])


def senseless_mark(rng):
    x, y, to_x, to_y = rng.choice([0, 300, 719, *rng.uniform(0, 719, 5)], 4)
    spot, angles = {"x_px": x, "y_px": y}, rng.choice([0, 90, *rng.uniform(0, 90, 2)], 2)
    lat, lon = travelled(SITE.lat_deg, SITE.lon_deg, rng.uniform(0, 360), 10 ** rng.uniform(0.5, 5))
    choices = [
        BodySpot(**spot, name=str(rng.choice(["Sun", "Moon"]))),
        Landmark(**spot, lat_deg=lat, lon_deg=lon, height_msl_m=rng.choice([None, -500, 50, 9000])),
        KnownDirection(**spot, azimuth_deg=4 * angles[0], altitude_deg=angles[1], error_deg=rng.choice([1e-6, 1, 30])),
        HorizonPoint(**spot),
        Upright(**spot, to_x_px=to_x, to_y_px=to_y),
    ]
    return choices[rng.integers(len(choices))]


@pytest.mark.parametrize("seed", range(3))
def test_senseless_marks_give_a_plain_error_or_a_warning(seed):
    rng = np.random.default_rng(seed)
    marks = [senseless_mark(rng) for _ in range(rng.integers(2, 5))]
    view = replace(Camera().view, given_place_error_m=rng.choice([None, 0.0, 50_000.0]))
    try:
        assert calibrated(Camera(), marks, view)[1]
    except InputError as error:
        assert error.cause and error.remedy and "nan" not in str(error)


@pytest.mark.parametrize("higher_m", [50, -400])
def test_a_wrong_height_of_the_camera_is_fitted_and_named(higher_m, rng):
    camera = Camera()
    calibration, warnings = calibrated(camera, masts(camera, rng, higher_m=higher_m))
    way, height_m = re.search(r"(above|below) the height given, at (-?\d+) ±", warnings[0]).groups()
    assert (way == "above") == (higher_m > 0) and int(height_m) == pytest.approx(SITE.height_msl_m + higher_m, abs=15)
    assert not any("place given" in text for text in warnings)
    assert np.all(np.divide(*misses_and_errors_deg(camera, calibration.plate, SKY)) < TWO_SIGMAS)


def test_a_height_that_nothing_checks_widens_the_error(rng):
    camera = Camera()
    marks = landmarks(camera, rng, pixels_between(camera, rng, 5, 2, 7), np.full(5, 1000), moved_m=(0, 0, 30))
    misses, errors = misses_and_errors_deg(camera, calibrated(camera, marks)[0].plate, SKY)
    assert misses.max() > 1 and np.all(misses < TWO_SIGMAS * errors)


def test_the_terrains_height_has_the_terrains_error():
    offered = terrain_height(46.5, 8.0)
    taken, typed = (
        replace(Camera().view, site=SITE.but(lat_deg=46.5, lon_deg=8.0, height_msl_m=offered.height_msl_m + more_m))
        for more_m in (0, 3)
    )
    assert taken.height_error_m == pytest.approx(offered.error_m, abs=1) and offered.error_m > 100
    assert typed.height_error_m == pytest.approx(20, abs=1)


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.thorough) for seed in (1, 2, 3))])
def test_the_grounds_heights_for_masts_are_suspected_and_the_error_covers_them(seed):
    camera = Camera("doorbell", 140)
    calibration, warnings = calibrated(camera, masts(camera, np.random.default_rng(seed), is_grounded=True))
    assert any("not that of the ground" in text for text in warnings)
    assert np.all(np.divide(*misses_and_errors_deg(camera, calibration.plate, SKY)) < TWO_SIGMAS)


def test_the_error_reaches_to_the_plate_of_a_rival_fault(rng, monkeypatch):
    camera = Camera()
    marks = known_directions(camera, rng, SPREAD)
    raised = [mark.but(altitude_deg=mark.altitude_deg + 2) for mark in marks]
    right, wrong = (fit(Problem(Lens.unknown(camera.size), marks_of(each, camera.view))) for each in (marks, raised))
    monkeypatch.setattr(plating, "judged", lambda _: Verdict(wrong, rivals=(Verdict(right, is_altered=True),)))
    calibration, warnings = calibrated(camera, raised)
    misses, errors = misses_and_errors_deg(camera, calibration.plate, SKY)
    assert misses.min() > 1.5 and np.all(misses < TWO_SIGMAS * errors) and errors.max() < 1.5
    assert any("may instead lie in a cropped" in text for text in warnings)
