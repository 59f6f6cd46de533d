"""Telling a fixed camera from one that moves, and steadying the second, against simulated truth."""

from dataclasses import replace
from functools import cache

import cv2
import numpy as np
import pytest
from filming import noisy
from hand_held import DASHCAM, Phone, drive, recorded, still, texture, world
from hypothesis import given
from hypothesis import strategies as st

from studio.errors import InputError
from studio.formats.footage import open_footage
from studio.formats.plate_header import entries_of, with_entries
from studio.reduction.camera_motion import MOST_BARREL, Motion
from studio.reduction.footage.brightest import trail_of
from studio.reduction.footage.detection import detect
from studio.reduction.footage.registration import steadied, with_motion
from studio.reduction.footage.registration.survey import survey
from studio.reduction.footage.stacking import stack_frames
from studio.reduction.plate import Plate
from studio.reduction.sightings import FootageLink

PHONE = Phone(size=(384, 216), count=40)
TRIPOD = replace(PHONE, shake_deg=0)


@cache
def scene(kind):
    return still(world(kind, 20, px_per_deg=6))


@cache
def panned():
    phone = replace(PHONE, pan_deg=25, seed=20)
    return phone, steadied(recorded(phone.film(scene("day"), has_clock=True, white=(24,)), readout_s=0.02))


def drifting_cloud(rays, frame):
    land = scene("day")(rays, frame)
    return np.where(land < 100, land, scene("cloud")(rays + np.float32([0.0008 * frame, 0, 0]), frame))


def swaying_tree(rays, frame):
    leaves = scene("day")(rays + np.float32([0.01 * np.sin(frame / 2), 0.5, 0]), frame)
    return np.where(rays[..., 0] < -0.25, leaves, scene("day")(rays, frame))


def passing_lorry(rays, frame):
    side = np.roll(90 + 30 * texture(np.random.default_rng(0), PHONE.size), 12 * frame, axis=1)
    return np.where(np.abs(rays[..., 0] - 0.06 * (frame - 20)) < 0.35, side, scene("day")(rays, frame))


FIXED = {
    "a flare and a clock": lambda rays, frame: scene("day")(rays, frame),
    "cloud over a skyline": drifting_cloud,
    "cloud alone": lambda rays, frame: scene("cloud")(rays + np.float32([0.0008 * frame, 0, 0]), frame),
    "a swaying tree": swaying_tree,
    "a passing lorry": passing_lorry,
    "turning stars": lambda rays, frame: scene("night")(rays + np.float32([2e-5 * frame, 0, 0]), frame),
    "nothing": lambda rays, frame: 0 * rays[..., 0] + 20,
}


@pytest.mark.parametrize("name", FIXED)
def test_a_fixed_camera_is_left_alone(name):
    recording = recorded(TRIPOD.film(FIXED[name], has_clock=True))
    assert steadied(recording) is recording and not recording.warnings


def test_a_pan_is_followed_within_its_stated_errors_and_the_clock_does_not_pull_it():
    phone, recording = panned()
    misses, errors = phone.misses_px(recording.motion), np.array(recording.motion.error_px)
    assert np.median(misses) < 0.7 and np.median(errors) < 1.5 and np.mean(misses < 2 * errors) > 0.9
    assert errors[24] > max(errors[23], errors[25])
    assert recording.size[0] > 1.4 * phone.size[0] and not recording.motion.is_travelling
    assert any(left < 40 < right and top < 26 < bottom for left, top, right, bottom in recording.motion.stuck)
    assert "steadied" in recording.warnings[0]


def test_only_the_fireball_is_found_and_its_rows_are_timed_in_the_files_own_frames():
    phone, recording = panned()
    (track,) = detect(recording).tracks
    assert phone.is_its_fireball(track, recording.motion)
    for point in track[::5]:
        row = phone.pixel(phone.fireball(point.frame)[0], point.frame)[1]
        assert point.time_s == pytest.approx(point.frame / 25 + 0.02 * row / phone.size[1], abs=5e-4)
    assert np.mean(trail_of(recording, [track]) == 255) < 0.05, "the white frame is left out"


def test_a_light_that_is_burnt_into_the_frames_is_no_meteor():
    _, recording = panned()
    marked = [
        cv2.circle(it.copy(), (300, 30), 2, 255, cv2.FILLED) if 8 < n < 32 else it
        for n, it in enumerate(recording.unsteadied.pictures)
    ]
    found = detect(with_motion(recorded(marked), recording.motion))
    assert len(found.tracks) == 1 and any("like a clock" in it.reason for it in found.set_aside.values())


def test_stars_alone_steady_a_clip_and_stack_sharply():
    phone = replace(PHONE, seed=21)
    recording = steadied(recorded(phone.film(scene("night"), has_clock=True)))
    assert np.median(phone.misses_px(recording.motion)) < 0.5
    stack, frame = stack_frames(recording, detect(recording).tracks), recording.frame(0)
    stars = frame.seen & (cv2.blur(frame.pixels, (3, 3)) > 45)
    assert stars.any() and stack.pixels[stars].mean() > 0.7 * frame.pixels[stars].mean()
    assert stack.pixels.min() > 10, "the empty border is filled"


@pytest.mark.thorough
def test_frames_without_scenery_are_bridged_and_said_to_be():
    phone = replace(PHONE, lift_deg=20, seed=22)
    recording = steadied(recorded(phone.film(scene("day"))))
    misses, errors = phone.misses_px(recording.motion), np.array(recording.motion.error_px)
    assert errors[20] > 10 > 1.5 > errors[[0, -1]].max() and np.mean(misses < 2.5 * errors) > 0.85
    assert any("places are guessed" in text for text in recording.warnings)


@pytest.mark.thorough
@pytest.mark.parametrize(("change", "words"), [({"zoom": 1.4}, "zooms"), ({"pan_deg": 150}, "turns too far")])
def test_a_zoom_and_too_wide_a_pan_are_named(change, words):
    recording = steadied(recorded(replace(PHONE, seed=23, **change).film(scene("day"), has_fireball=False)))
    assert any(words in text for text in recording.warnings)
    assert np.prod(recording.size) <= 5 * np.prod(PHONE.size)


@pytest.mark.thorough
def test_a_drive_is_told_by_its_parallax_and_its_fireball_is_found():
    phone = replace(DASHCAM, size=(480, 272), count=50, seed=24)
    recording = steadied(recorded(phone.film(drive(24, px_per_deg=6))))
    motion = recording.motion
    assert motion.is_travelling and "moving vehicle" in recording.warnings[0]
    assert motion.error_px[0] > 2 * motion.error_px[25] and np.all(
        phone.misses_px(motion) < 2 * np.array(motion.error_px)
    )
    assert phone.is_its_fireball(detect(recording).tracks[0], motion)


def traffic(seed):
    """A road that is full of traffic going one way, between verges that stay still."""
    road, land = drive(seed, px_per_deg=6), drive(seed, 0, px_per_deg=6)
    return lambda rays, frame: np.where(abs(rays[..., 0]) < 2 * rays[..., 1], road(rays, frame), land(rays, frame))


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("phone", "seen", "travels"),
    [
        (DASHCAM, lambda: drive(41, 10, px_per_deg=6), True),
        (Phone(zoom=1.5, barrel=0.08), lambda: drive(41, 0, px_per_deg=6), False),
        (Phone(), lambda: traffic(42), False),
    ],
    ids=["a slow, smooth drive", "a zoom along a road", "traffic from a bridge"],
)
def test_a_bare_road_tells_of_a_vehicle_but_a_zoom_and_traffic_do_not(tmp_path, phone, seen, travels):
    clip = replace(phone, size=(480, 272), count=30, seed=41 if travels else 42).clip(tmp_path / "a.mp4", seen())
    assert (survey(open_footage(clip), force=False).camera.ahead is not None) == travels


def test_it_can_be_forced_and_says_when_there_is_nothing_to_follow():
    short = replace(TRIPOD, count=8)
    forced = steadied(recorded(short.film(scene("day"), has_fireball=False)), force=True)
    assert short.misses_px(forced.motion).max() < 0.3
    empty = recorded(noisy(np.full((90, 160), 20.0), np.random.default_rng(seed)) for seed in range(8))
    assert steadied(empty, force=True) is empty and "could not be steadied" in empty.warnings[0]


def test_a_saved_motion_gives_the_same_frames_and_fits_no_other_clip():
    phone, recording = panned()
    saved = Motion.model_validate_json(recording.motion.model_dump_json())
    again = with_motion(recording.unsteadied, saved)
    assert np.array_equal(again.frame(30).pixels, recording.frame(30).pixels)
    colour = next(again.colour_frames(30))
    assert colour.pixels.shape == (*recording.size[::-1], 3)
    assert np.array_equal(colour.pixels[again.frame(30).seen, 1], again.frame(30).pixels[again.frame(30).seen])
    with pytest.raises(InputError, match="not the recording"):
        with_motion(recorded(recording.unsteadied.pictures[1:]), saved)
    sky = np.ones(phone.size[::-1], bool)
    sky[100:140, 200:240] = False
    x, y = saved.steady_px(np.array([220, 120]), 5)[0].astype(int)
    assert again.frame(5).seen[y, x] and not with_motion(again, saved, sky).frame(5).seen[y, x]


@pytest.mark.parametrize("change", [{}, {"is_travelling": True, "ahead_px": (190, 120), "stuck": ()}])
def test_a_motion_comes_back_from_a_camera_file(change):
    motion = panned()[1].motion.but(**change)
    bare = FootageLink(path="a.mp4", size=motion.size, first_point_s=0, x_px=(1,), y_px=(1,))
    plate = Plate(model="linear", size=motion.size, axes=np.eye(3).tolist(), xi=(0, 1, 0), eta=(0, 0, 1))
    entries = entries_of(bare.but(plate=plate, motion=motion), 1.6)
    read = with_entries(bare, {key: str(value) for key, value in entries.items()}).motion
    assert read.but(homographies=motion.homographies) == motion
    assert np.array(read.homographies) == pytest.approx(np.array(motion.homographies), rel=1e-6)


def test_progress_can_cancel():
    def cancel(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        steadied(panned()[1].unsteadied, progress=cancel)


@given(st.floats(-MOST_BARREL, MOST_BARREL), st.floats(0, 639), st.floats(0, 359))
def test_a_pixel_comes_back_from_the_steady_picture(barrel, x, y):
    matrix = (1.1, 0.1, 50, -0.1, 1, 20, 1e-4, 0, 1)
    motion = Motion(
        frame_size=(640, 360), size=(900, 500), centre_px=(450, 250), homographies=[matrix], error_px=[1], barrel=barrel
    )
    assert motion.frame_px(motion.steady_px(np.array([x, y]), 0), 0)[0] == pytest.approx((x, y), abs=1e-6)
