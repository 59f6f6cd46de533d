"""Steadying in the Footage workspace: its switch, its notes, and what it does to hidden parts and to undo."""

from dataclasses import replace

import numpy as np
import pytest
from filming import encode
from starless import switch_steadying
from test_footage_marks import calm, save_as

from studio.editor.footage import clip, survey
from studio.formats import project_file
from studio.reduction.camera_motion import Motion
from studio.reduction.footage.candidates import Detection
from studio.reduction.footage.stacking import stack_frames


def test_a_clip_from_a_vehicle_is_said_to_be_one_and_takes_no_photograph(new_user, tmp_path, monkeypatch):
    still = {"homographies": ((1, 0, 0, 0, 1, 0, 0, 0, 1),) * 10, "error_px": (0.5,) * 10, "centre_px": (79.5, 59.5)}
    motion = Motion(frame_size=(160, 120), size=(160, 120), is_travelling=True, **still)
    monkeypatch.setattr(clip, "steadied", lambda own, **_: clip.with_motion(own, motion))
    user = new_user().drop(encode(np.full((10, 120, 160), 170, np.uint8), tmp_path / "car.mp4"))
    page = user.window.footage.page
    assert calm(user).link.motion == user.document.footage_work.recording.motion == motion
    assert "moving vehicle" in page.motion_note.text() and page.motion_note.isVisible()
    assert not page.marks.controls["Use a night photograph…"].isEnabled()
    with pytest.raises(ValueError, match="another recording"):
        page.model.link.but(frame_count=11)


PAN = Motion(
    frame_size=(160, 120),
    size=(250, 120),
    centre_px=(124.5, 59.5),
    homographies=tuple((1, 0, 10 * frame, 0, 1, 0, 0, 0, 1) for frame in range(10)),
    error_px=(0.5,) * 10,
)


@pytest.fixture
def searched(monkeypatch):
    """The recording and the mask of each search, none of which finds anything."""
    searches = []
    monkeypatch.setattr(survey, "detect", lambda *given: searches.append(given[:2]) or Detection(candidates=()))
    return searches


@pytest.fixture
def grey(tmp_path):
    return encode(np.full((10, 120, 160), 170, np.uint8), tmp_path / "phone.mp4")


def test_a_clock_is_hidden_in_each_frame_of_a_steadied_clip(new_user, grey, searched, monkeypatch, tmp_path):
    monkeypatch.setattr(clip, "steadied", lambda own, **_: clip.with_motion(own, PAN))
    user = new_user().drop(grey)
    model, page = calm(user), user.window.footage.page
    picture = page.picture
    model.seek(3)
    user.press(page, "Hide a clock")
    user.drag(picture, picture.to_screen(50, 20), (30 * picture.scale, 20 * picture.scale))
    assert calm(user).work.hidden_in_frames == ((20, 20, 50, 40),)
    recording, sky = searched[-1]
    seen = recording.frame(9).seen
    assert sky is None and not seen[30, 112:138].any() and seen[30, 95:108].all() and seen[30, 142:200].all()
    project = save_as(user, tmp_path / "p.fireball")
    assert project_file.read(project.read_text(), project).footage_work.hidden_in_frames == ((20, 20, 50, 40),)

    model.seek(9)
    user.click(picture, picture.to_screen(125, 30))
    assert not calm(user).work.hidden_in_frames
    user.keys("Ctrl+Z")
    assert switch_steadying(user).motion is None and not page.choices["clock"].isVisible()
    assert np.argwhere(~searched[-1][1])[[0, -1]].tolist() == [[20, 20], [39, 49]]


def test_a_shaking_camera_that_passed_for_fixed_can_be_steadied_and_no_undo_is_lost(
    new_user, grey, searched, monkeypatch
):
    def steadied(own, progress, force):
        if force:
            own.warn("Its frames were steadied.")
        return clip.with_motion(own, PAN if force else None)

    monkeypatch.setattr(clip, "steadied", steadied)
    monkeypatch.setattr(survey, "stack_frames", lambda *given: replace(stack_frames(*given), shake_px=9))
    user = new_user().drop(grey)
    model, page = calm(user), user.window.footage.page
    before = model.work
    user.press(page, "Hide")
    user.drag(page.picture, page.picture.to_screen(20, 20), (60, 40))
    hidden = calm(user).work.hidden
    assert switch_steadying(user).motion == PAN and (model.work.hidden, model.work.hidden_in_frames) == ((), hidden)
    assert "were steadied" in page.settings.recording_warnings.text()
    user.keys("Ctrl+Z")
    assert calm(user).recording.size == (160, 120) and model.work.hidden == hidden
    assert "were steadied" not in page.settings.recording_warnings.text()
    user.keys("Ctrl+Z")
    assert calm(user).work == before and model.motion is None


def test_a_file_that_cannot_be_opened_does_not_end_the_steadying_of_the_last(new_user, grey, searched, monkeypatch):
    user, failures = new_user(), []
    model = user.window.footage.model
    monkeypatch.setattr(clip, "steadied", lambda own, **_: clip.with_motion(own, PAN))
    model.failed.disconnect()
    model.failed.connect(failures.append)
    model.opened.connect(lambda: model.open(grey.with_name("missing.mp4")))
    model.open(grey)
    assert calm(user).motion == PAN and len(failures) == 1
