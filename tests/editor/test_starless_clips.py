"""Whole clips without stars, from the user's clicks to a camera file that is compared with the truth."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from astropy.table import Table
from filming import encode, toward
from hand_held import DASHCAM, drive
from scipy.spatial.transform import Rotation
from starless import Pinhole, landmark, state, switch_steadying
from test_footage_marks import calm, save_as

import studio
from studio.astro import earth
from studio.astro.vectors import angle_deg
from studio.editor.footage import spots, survey
from studio.editor.footage.outcome import lacking
from studio.formats.footage import open_footage
from studio.reduction.footage.candidates import Detection

THINGS = {"Fir": (17, 118), "Ridge": (355, 250), "Pylon": (698, 190), "Sign": (644, 47), "Rail": (744, 330)}
"""Pixels of doorbell_simulated.mp4, whose fireball flies from (250, 40) to (700, 190)."""


def clicks_to_camera_file(user, camera, shown, path):
    """`shown` takes a pixel of the doorbell's picture to the workspace's. Give how far the track is from the truth."""
    page = user.window.footage.page
    state(user)
    assert not page.save.isEnabled()
    user.press(page, "No stars?")
    for name, pixel in THINGS.items():
        known = camera.by_direction(pixel) if name == "Rail" else camera.on_map(pixel, 1.5)
        landmark(user, shown(pixel), known | {"Name": name})
    assert lacking(calm(user)) is None
    user.press(page, "Save as GFE")
    user.name_file(path)
    table = Table.read(path, format="ascii.ecsv")
    seen = toward(np.array(table["azimuth"]), np.array(table["altitude"]))
    flight = np.array([camera.direction(at) for at in np.linspace((250, 40), (700, 190), 2000)])
    assert angle_deg(seen[0], seen[-1]) > 0.8 * angle_deg(flight[0], flight[-1])
    return max(angle_deg(flight, point).min() for point in seen)


@pytest.fixture
def doorbell(shared_data):
    return shared_data / "footage" / "strangers" / "doorbell_simulated.mp4"


@pytest.mark.thorough
def test_a_doorbell_clip_goes_from_clicks_to_a_camera_file(new_user, doorbell, tmp_path):
    user = new_user().drop(doorbell)
    model = calm(user)
    assert model.motion is None and not user.window.footage.page.settings.controls["Steady the picture"].isVisible()
    assert clicks_to_camera_file(user, Pinhole((960, 540)), lambda pixel: pixel, tmp_path / "door.ecsv") < 0.3
    assert not model.has_hand_work


def hand_held(doorbell, path):
    """The doorbell's clip as a narrower camera would film it in the hand, with each frame's map from the one to it."""
    wide, frames = Pinhole((960, 540)), list(open_footage(doorbell).frames())
    lens = np.array([[wide.focal, 0, wide.middle[0]], [0, wide.focal, wide.middle[1]], [0, 0, 1]])
    narrow = np.array([[0.6 * wide.focal, 0, 255.5], [0, 0.6 * wide.focal, 139.5], [0, 0, 1]])
    sway_deg = np.sin(np.arange(len(frames))[:, None] * (0.31, 0.13, 0.21) + (0, 1, 2)) * (0.7, 1.5, 1.0)
    maps = narrow @ Rotation.from_rotvec(sway_deg, degrees=True).as_matrix() @ np.linalg.inv(lens)
    shaken = (cv2.warpPerspective(f.pixels, to, (512, 280)) for f, to in zip(frames, maps, strict=True))
    return encode(shaken, path, fps=round(1 / frames[1].time_s)), maps


@pytest.mark.thorough
def test_a_hand_held_clip_is_steadied_marked_and_reopened_in_the_same_pixels(new_user, doorbell, tmp_path, monkeypatch):
    phone, maps = hand_held(doorbell, tmp_path / "phone.mp4")
    user = new_user().drop(phone)
    page, model = user.window.footage.page, calm(user)
    monkeypatch.setitem(THINGS, "Fir", (75, 205))
    monkeypatch.setitem(THINGS, "Sign", (760, 75))
    assert page.motion_note.isVisible() and "Hand-held" in page.motion_note.text()

    def shown(pixel):
        user.keys(*["Right"] * 3)  # each mark is made in another frame
        own = cv2.perspectiveTransform(np.array([[pixel]], float), maps[model.frame])[0]
        return model.motion.steady_px(own, model.frame)[0]

    page.picture.setFocus()
    assert clicks_to_camera_file(user, Pinhole((960, 540)), shown, tmp_path / "phone.ecsv") < 0.5
    for mark, pixel in zip(model.work.references, THINGS.values(), strict=True):
        own = cv2.perspectiveTransform(np.array([[pixel]], float), maps[mark.frame])[0, 0]
        assert (mark.x_px, mark.y_px) == pytest.approx(own, abs=1)

    monkeypatch.setattr(survey, "detect", lambda *_: Detection(candidates=()))  # the user's points stand without it
    user.press(page, "Move")
    point = model.work.track[5]
    user.drag(page.picture, page.picture.to_screen(point.x_px, point.y_px), (0, 6))
    steadied, motion, project = calm(user).work, model.motion, save_as(user, tmp_path / "p.fireball")
    user.keys("Ctrl+W")
    assert calm(user.drop(project)).work == steadied and model.recording.motion == motion

    assert switch_steadying(user).recording.size == (512, 280) and "not steadied" in page.motion_note.text()
    moved, before = model.work.track[5], steadied.track[5]
    assert spots.in_frame((before.x_px, before.y_px), int(before.frame), motion) == pytest.approx(
        (moved.x_px, moved.y_px), abs=0.01
    )
    user.keys("Ctrl+Z")
    assert calm(user).work == steadied and model.motion == motion
    unsteadied = switch_steadying(user).work.track
    user.keys("Ctrl+S", "Ctrl+W")  # it now has no motion, like the work of earlier releases
    assert calm(user.drop(project)).work.track == unsteadied and model.recording.size == (512, 280)
    assert switch_steadying(user).motion and model.work.track[5].x_px == pytest.approx(before.x_px, abs=0.5)


@pytest.mark.thorough
def test_a_drive_goes_from_clicks_in_its_own_frames_to_a_camera_file(new_user, tmp_path):
    dashcam = replace(DASHCAM, size=(480, 272), count=50, seed=24)
    user = new_user().drop(dashcam.clip(tmp_path / "car.mp4", drive(24, px_per_deg=6), "-crf", "18"))
    page, model = user.window.footage.page, calm(user)
    assert "moving vehicle" in page.motion_note.text()
    state(user)
    northward = np.array([(1, 0, 0), (0, 0, -1), (0, 1, 0)])
    user.press(page, "No stars?")
    for frame, pixel in zip(range(15, 40, 5), ((30, 120), (150, 125), (300, 122), (450, 118), (90, 30)), strict=True):
        model.seek(frame)
        azimuth, altitude = earth.to_azimuth_altitude(dashcam.directions(np.array(pixel), frame) @ northward, np.eye(3))
        known = {"Azimuth": f"{azimuth:.2f}", "Altitude": f"{altitude:.2f}"}
        landmark(user, model.motion.steady_px(np.array(pixel), frame)[0], known)
    assert lacking(calm(user)) is None
    user.press(page, "Save as GFE")
    user.name_file(tmp_path / "car.ecsv")
    (seen,) = studio.load(tmp_path / "car.ecsv").event.sightings
    frames = 25 * (seen.footage.first_point_s + np.array(seen.time_s))
    truth = np.array([dashcam.fireball(frame)[0] for frame in frames]) @ northward
    misses_deg = angle_deg(truth, toward(seen.azimuth_deg, seen.altitude_deg))
    assert len(frames) > 15 and misses_deg.max() < 0.5 and np.all(60 * misses_deg < 2 * np.array(seen.error_arcmin))
    assert seen.footage.motion.is_travelling and seen.place_error_m > 100
