"""What is taken for a meteor in video, what is set aside, and how to take it anyway."""

import json
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
import pytest
from filming import encode, noisy
from passing_lights import Light, make_clip
from PIL import Image

from studio.astro.vectors import norm
from studio.formats.footage import open_footage
from studio.reduction.footage import detection
from studio.reduction.footage.candidates import Point
from studio.reduction.footage.detection import detect, taken_anyway
from studio.reduction.footage.kalman import Kalman
from studio.reduction.footage.recording import Frame, Recording
from studio.reduction.footage.rough_points import finest

SIZE = (400, 300)


@dataclass(eq=False, kw_only=True)
class Held(Recording):
    pictures: list

    def frames(self, first=0, stop=None):
        for index in range(len(self.pictures))[first:stop]:
            yield Frame(index, float(self.time_s[index]), self.pictures[index])


def pictures(*lights, seconds=4, fps=25, sky=25.0):
    random = np.random.default_rng(1)
    for index in range(int(seconds * fps)):
        picture = np.zeros(SIZE[::-1], np.float32) + np.float32(sky)
        for light in lights:
            light.shine(picture, index / fps, 1 / fps)
        yield noisy(picture, random, 2)


def held(frames, fps=25):
    frames = list(frames)
    return Held(path=Path("held"), size=SIZE, time_s=np.arange(len(frames)) / fps, pictures=frames)


def passing(velocity, level, start=(60, 80)):
    return Light(lambda time_s: start + np.multiply(velocity, time_s), level, 1.1)


def swelling(first_s, last_s, peak):
    def level(time_s):
        part = (time_s - first_s) / (last_s - first_s)
        return peak * (8 / peak) ** ((2 * part - 1) ** 2) if 0 <= part <= 1 else 0

    return level


METEOR = passing((70, 30), swelling(1, 3, 300))
SATELLITE = passing((3, 1), lambda time_s: 60, (200, 240))


def misses_px(light, track):
    return norm(np.array([light.place(point.time_s) - (point.x_px, point.y_px) for point in track]))


@pytest.mark.parametrize(
    ("level", "words"),
    [
        (swelling(0.5, 7.5, 300), None),
        (lambda time_s: 80, "slow and steady"),
        (lambda time_s: 600 if time_s % 1.1 < 0.08 else 80, "blinks"),
    ],
)
def test_at_one_slow_pace_the_light_curve_decides(level, words):
    found = detect(held(pictures(passing((5, 2), level), seconds=8)))
    (candidate,) = found.candidates
    assert bool(found.tracks) == (words is None)
    assert words is None or words in candidate.reason


def test_a_weaving_course_is_set_aside():
    weaving = Light(lambda t: np.array([60 + 70 * t, 150 + 14 * np.sin(6 * t)]), METEOR.level, 1.1)
    found = detect(held(pictures(weaving)))
    assert not found.tracks and "wavers" in found.set_aside["A"].reason


def test_a_reflection_ranks_under_the_fireball():
    ghost = passing((-70, -30), lambda time_s: swelling(1, 3, 1e5)(time_s) / 2000, (340, 280))
    found = detect(held(pictures(passing((70, 30), swelling(1, 3, 1e5), (30, 20)), ghost)))
    assert len(found.tracks) == 1 and "reflection" in found.set_aside["A"].reason


def test_a_blaze_that_spans_a_third_of_the_picture_is_followed_throughout():
    blaze = passing((70, 30), swelling(1, 3, 5e8))
    (track,) = detect(held(pictures(blaze))).tracks
    assert max(point.radius_px for point in track) > 45
    assert len(track) > 45 and np.percentile(misses_px(blaze, track), 90) < 3


def test_the_pieces_on_either_side_of_a_cloud_are_one_track():
    hidden = passing((70, 30), lambda time_s: swelling(0.5, 3.7, 300)(time_s) * (abs(time_s - 2) > 0.5))
    (track,) = detect(held(pictures(hidden))).tracks
    assert track[0].time_s < 0.8 and track[-1].time_s > 3.4


def test_a_floodlit_wall_does_not_hide_the_sky():
    sky = np.where(np.arange(SIZE[1])[:, None] > 180, 300, 25)
    (track,) = detect(held(pictures(METEOR, sky=sky))).tracks
    assert np.median(misses_px(METEOR, track)) < 0.3


def test_a_track_that_the_closer_look_loses_keeps_its_rough_points(monkeypatch):
    monkeypatch.setattr(detection, "measure_heads", lambda *_: ())
    (track,) = detect(held(pictures(METEOR))).tracks
    assert len(track) > 40 and np.all(misses_px(METEOR, track) < [point.rough_px for point in track])


@pytest.mark.parametrize("copies", [2, 3])
def test_repeated_frames_count_once(tmp_path, copies):
    fast = passing((110, 40), swelling(0.8, 2.6, 300))
    frames = (frame for frame in pictures(fast, fps=10, seconds=3) for _ in range(copies))
    recording = open_footage(encode(frames, tmp_path / "copies.mp4", fps=10 * copies))
    (track,) = detect(recording).tracks
    assert 14 <= len(track) <= 19 and np.median(misses_px(fast, track)) < 1.5
    assert "Frames repeat" in recording.warnings[0]


def test_lost_frames_are_warned_of():
    fast, kept = passing((100, 40), swelling(0.5, 3, 300)), np.random.default_rng(0).random(100) > 0.25
    whole, gappy = held(pictures(fast)), held(frame for frame, keep in zip(pictures(fast), kept, strict=True) if keep)
    assert len(detect(gappy).tracks) == len(detect(whole).tracks) == 1
    assert not whole.warnings and "uneven steps" in gappy.warnings[0]


@pytest.mark.parametrize(("fps", "is_taken"), [(0.2, True), (25, False)])
def test_a_trail_in_one_frame_is_a_meteor_only_if_frames_are_slow(fps, is_taken):
    frames, trail = list(pictures(seconds=0.8)), np.full(SIZE[::-1], 25, np.float32)
    for time_s in np.arange(1, 3, 0.01):
        Light(METEOR.place, lambda time_s: METEOR.level(time_s) / 5, 1.1).shine(trail, time_s, 0.01)
    frames[15] = noisy(trail, np.random.default_rng(0), 2)
    found = detect(held(frames, fps))
    assert {point.frame for point in found.candidates[0].track} == {15}
    assert bool(found.tracks) == is_taken


def test_a_video_of_one_picture_is_searched_as_a_photograph(cli, shared_data):
    status, out, errors = cli("detect", shared_data / "footage" / "phones" / "IMG_0002.MOV")
    assert status == 0 and out.count("untimed") == 1 and "the same picture" in errors


def test_what_is_set_aside_is_listed_drawn_and_can_be_measured(cli, tmp_path):
    video = encode(pictures(METEOR, SATELLITE, seconds=6), tmp_path / "both.mp4")
    status, out, _ = cli("detect", video, "--json", "--picture", tmp_path / "all.png")
    (meteor,), (satellite,) = (json.loads(out)[key] for key in ("tracks", "set_aside"))
    assert status == 0 and meteor["weight"] > 0 > satellite["weight"]
    assert satellite["id"] == "A" and "satellite" in satellite["reason"]
    assert "Set aside A" in cli("detect", video)[2]
    warmth = np.asarray(Image.open(tmp_path / "all.png"), int)[:1200] @ [1, 0, -1]
    for light, is_drawn in ((METEOR, warmth > 90), (SATELLITE, warmth < -90)):
        assert norm(np.argwhere(is_drawn)[:, ::-1].mean(axis=0) / 4 - light.place(2)) < 25
    recording = open_footage(video)
    fine = taken_anyway(recording, detect(recording).set_aside["A"].track)
    assert np.mean([point.rough_px == 0 for point in fine]) > 0.8


@pytest.mark.parametrize(("name", "words"), [("night.png", "over footage"), ("night.gif", "PNG or a JPEG")])
def test_the_picture_never_replaces_the_footage(cli, tmp_path, name, words):
    Image.fromarray(next(pictures())).save(photograph := tmp_path / "night.png")
    before, (status, _, errors) = photograph.read_bytes(), cli("detect", photograph, "--picture", tmp_path / name)
    assert status == 2 and words in errors and photograph.read_bytes() == before


@pytest.mark.parametrize("seed", range(500, 504))
def test_a_random_meteor_on_real_frames(shared_data, tmp_path, seed):
    while not (
        clip := make_clip(shared_data / "footage", "chaligny", seed, tmp_path / "clip.mp4", with_meteor=True)
    ).stands_clear:
        seed += 4
    track = detect(clip.recording).tracks[0]
    assert clip.is_meteor(track) and clip.share_found(track) > 0.8


def test_four_dashes_at_two_frames_a_second_are_a_meteor_and_nothing_is_added_to_them():
    hop = passing((120, 40), swelling(0.9, 2.6, 400), (-60, 20))
    dashes = Light(lambda t: hop.place(round(2 * t) / 2) + 8 * (t - round(2 * t) / 2), hop.level, 1.3)
    (track,) = detect(held(pictures(dashes, fps=2, seconds=6), 2)).tracks
    assert [point.frame for point in track] == [2, 3, 4, 5]


def test_a_lamp_that_swells_on_the_road_is_set_aside_and_the_meteor_above_it_is_not():
    lamp, dusk = passing((80, 3), swelling(0.2, 3.8, 600), (20, 250)), np.where(np.arange(SIZE[1]) > 210, 20, 70)
    found = detect(held(pictures(METEOR, lamp, sky=dusk[:, None])))
    assert len(found.tracks) == 1 and found.tracks[0][0].y_px < 200
    assert "skyline" in found.set_aside["A"].reason and "car" in found.set_aside["A"].reason


def test_rough_points_are_solved_only_if_most_are_rough():
    track = tuple(Point(frame=n, time_s=n, x_px=n, y_px=0, rough_px=5 * (n > 5)) for n in range(16))
    assert finest(track[:10]) == track[:6] and finest(track) == track


@pytest.mark.parametrize("dt", [0.04, -0.5])
def test_the_filter_agrees_with_opencvs(dt):
    ours, theirs = Kalman(3 + 4j, 20 - 5j, 2.0, 0.0, 50.0), cv2.KalmanFilter(4, 2, 0, cv2.CV_64F)
    theirs.statePost, theirs.errorCovPost = np.array([[3.0], [4], [20], [-5]]), np.diag([2.0, 2, 50, 50])
    theirs.transitionMatrix, theirs.measurementMatrix = np.eye(4) + dt * np.eye(4, k=2), np.eye(2, 4)
    theirs.processNoiseCov = 36 * abs(dt) * np.kron([[dt**2 / 3, dt / 2], [dt / 2, 1]], np.eye(2))
    theirs.measurementNoiseCov = 1.5 * np.eye(2)
    for place in np.random.default_rng(0).normal(0, 9, (6, 2)):
        ours.predict(dt, 6)
        ours.correct(complex(*place), 1.5)
        theirs.predict()
        x, y, vx, vy = theirs.correct(place[:, None].copy())[:, 0]
        assert (ours.place, ours.velocity) == pytest.approx((complex(x, y), complex(vx, vy)))
