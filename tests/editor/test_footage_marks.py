"""The Footage workspace's marks in the project, what the search set aside, and the site in words."""

import json
import shutil

import numpy as np
import pytest
from cameras import GPS, exif
from filming import encode
from PIL import Image
from PySide6.QtCore import QPointF
from user import pause, until

import studio
from studio.editor.footage import matching, survey
from studio.editor.footage.outcome import lacking
from studio.editor.footage.whereabouts import whereabouts
from studio.editor.opening import recovery
from studio.errors import InputError
from studio.formats import plate_file, project_file
from studio.formats.footage import open_footage
from studio.reduction.footage.candidates import Candidate, Detection, Point


def line(y, rough_from=99):
    return tuple(
        Point(frame=n, time_s=n / 25, x_px=30 + 12 * n, y_px=y, rough_px=2.0 * (n >= rough_from)) for n in range(8)
    )


METEOR = Candidate(track=line(20, rough_from=5), weight=4, doubts=("it is slow",))
SECOND = Candidate(track=line(40), weight=2)
AIRCRAFT = Candidate(track=line(70), weight=-1, doubts=("it blinks",))
SPECK = Candidate(track=line(100), weight=-3)


@pytest.fixture
def found(monkeypatch):
    """What every search gives. A test may change it."""
    candidates = [METEOR, SECOND, AIRCRAFT, SPECK]
    monkeypatch.setattr(survey, "detect", lambda *_: Detection(candidates=tuple(candidates)))
    return candidates


@pytest.fixture
def clips(tmp_path, found):
    (folder := tmp_path / "work").mkdir()
    first = encode(np.random.default_rng(0).integers(20, 40, (12, 120, 160), np.uint8), folder / "north.mp4")
    return first, shutil.copy(first, folder / "south.mp4")


def calm(user):
    model = user.window.footage.model
    until(lambda: not user.window.files.reader.busy)
    until(lambda: (model.survey or model.why_unopened) and not any(thread.busy for thread in model.threads))
    pause(20)
    return model


def mark(user):
    """One of each kind of mark."""
    page, model = user.window.footage.page, calm(user)
    picture, controls = page.picture, page.settings.controls
    user.press(page, "Hide")
    user.drag(picture, picture.to_screen(130, 5), (60, 40))
    calm(user)
    user.choose(page.settings.tracks, page.settings.tracks.currentText())
    user.keys("Down")
    user.press(page, "Move")
    user.drag(picture, picture.to_screen(54, 40), (0, 20))
    for name, text in (("Name", "Roof"), ("Latitude", "50.7844"), ("Start, UTC", "2023-02-13 02:59:06.4")):
        user.fill(controls[name], text)
    user.press(page, "Name stars")
    user.click(picture, picture.to_screen(140, 100))
    user.dialog()
    user.write("Vega")
    pause(20)
    user.front(user.window)
    work = calm(user).work
    assert work.chosen == 1 and work.track[2].y_px > 42 and work.named and work.hidden and work.start_utc
    return model.work


def save_as(user, path):
    user.keys("Ctrl+S")
    user.name_file(path)
    assert path.is_file() and not user.window.isWindowModified()
    return path


def test_marks_with_no_event_are_saved_and_come_back_from_a_moved_folder(new_user, clips, found, tmp_path, cli):
    user = new_user().drop(*clips)
    calm(user)
    assert not user.window.isWindowModified()
    work = mark(user)
    assert user.window.isWindowModified()
    kept = json.loads(save_as(user, tmp_path / "work" / "p.fireball").read_text())["footage_work"]
    assert (kept["recording"]["path"], kept["waiting"]) == ("north.mp4", ["south.mp4"])
    user.window.footage.page.picture.setFocus()
    user.keys("Ctrl+Z")
    assert user.window.isWindowModified()
    user.keys("Ctrl+Y")
    assert not user.window.isWindowModified()
    user.keys("Ctrl+W")
    assert user.window.start_page.isVisible() and user.document.footage_work is None

    moved = (tmp_path / "work").rename(tmp_path / "moved")
    found[:] = [AIRCRAFT]  # as a later release might
    page, model = user.drop(moved / "p.fireball").window.footage.page, calm(user)
    assert model.work == work and model.recording.path == moved / "north.mp4"
    assert page.isVisible() and not user.window.isWindowModified()
    assert "no sightings" in cli("reduce", moved / "p.fireball")[2]
    user.press(page, "Skip to the next (1 waiting)")
    user.answer("Discard")
    until(lambda: model.recording.path == moved / "south.mp4")
    assert user.window.isWindowModified() and not page.skip.isVisible()


def test_a_missing_recording_loses_no_marks_and_is_found_again(new_user, clips, tmp_path):
    user = new_user().drop(clips[0])
    work, project = mark(user), save_as(user, tmp_path / "p.fireball")
    before, elsewhere = project.read_text(), clips[0].rename(tmp_path / "north.mp4")
    page, model = user.drop(project).window.footage.page, calm(user)
    assert "north.mp4: The recording is missing" in page.status.text() and model.work == work
    project.unlink()
    user.keys("Ctrl+S")
    assert project.read_text() == before

    user.press(page, "Find the recording")
    user.name_file(encode(np.zeros((5, 120, 160), np.uint8), tmp_path / "other.mp4"))
    assert "not the recording that was marked" in lacking(calm(user))
    user.drop(elsewhere)
    assert calm(user).recording.path == elsewhere and model.work == work and user.window.isWindowModified()


def test_marks_are_recovered_after_a_crash(new_user, clips, monkeypatch):
    monkeypatch.setattr(recovery, "AUTOSAVE_MS", 50)
    user = new_user().drop(*clips)
    work, copy = mark(user), user.window.files.autosave.copy.path
    until(lambda: copy.exists() and studio.load(copy).footage_work.named)
    for suffix in (".fireball", ".json"):  # as a crash leaves them, with no live lock
        shutil.copy(copy.with_suffix(suffix), copy.with_name("crashed").with_suffix(suffix))
    user = new_user()
    assert "the marks on north.mp4" in user.window.banners.recovered.text.text()
    user.press(user.window.banners.recovered, "Recover")
    assert calm(user).work == work and user.window.isWindowModified() and user.window.footage.page.skip.isVisible()


@pytest.mark.thorough
def test_marks_join_the_camera_files_opened_next_and_are_kept_out_of_exports(new_user, clips, cameras, tmp_path):
    user = new_user().drop(clips[0])
    work = mark(user)
    user.drop(cameras).settle()
    assert user.document.stage and user.window.isWindowModified() and user.document.project.footage_work is None
    user.drop(save_as(user, tmp_path / "p.fireball")).settle()
    banner = user.window.banners.unfinished
    assert user.window.viewport.isVisible() and "north.mp4 is not finished" in banner.text.text()
    user.press(banner, "Show the marks")
    assert calm(user).work == work and not user.window.isWindowModified()


def test_a_kept_plate_comes_back_and_a_wrong_choice_of_track_is_refused(new_user, clips, tmp_path, request):
    user = new_user().drop(clips[0])
    calm(user)
    plate = user.drop(
        next((request.config.rootpath / "tests" / "plates").glob("*.json"))
    ).window.footage.model.work.saved
    project = save_as(user, tmp_path / "p.fireball")
    user.keys("Ctrl+W")
    assert plate and calm(user.drop(project)).work.saved == plate
    with pytest.raises(InputError, match="footage_work"):
        project_file.read(project.read_text().replace('"chosen": 0', '"chosen": 2'), project)


def test_what_was_set_aside_is_listed_and_one_click_takes_it(new_user, clips):
    user = new_user().drop(clips[0])
    page, model = user.window.footage.page, calm(user)
    listed, picture, warnings = page.settings.set_aside, page.picture, page.settings.track_warnings
    assert [listed.item(row).text() for row in (0, 1)] == ["A: it blinks", "B: it is too faint to be sure of"]
    assert "it is slow" in warnings.text() and "3 of 8 points are only roughly" in warnings.text()
    user.click(picture, picture.to_screen(60, 85))
    assert model.work.track == METEOR.track
    user.click(picture, picture.to_screen(60, 70) + QPointF(0, 4))
    assert model.work.track == AIRCRAFT.track and "it blinks" in warnings.text() and "taken" in listed.item(0).text()
    (left,) = picture.asides()
    user.click(picture, left.letter_at)
    assert model.work.track == SPECK.track
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert model.work.all_points == (METEOR.track, SECOND.track) and not user.window.isWindowModified()
    user.double_click(listed.viewport(), listed.visualItemRect(listed.item(0)).center())
    assert model.work.all_points == (METEOR.track, SECOND.track, AIRCRAFT.track) and model.work.chosen == 2


def test_the_tracks_follow_the_verdicts_given_once_the_stars_match(new_user, clips, monkeypatch, request):
    plate = plate_file.read(next((request.config.rootpath / "tests" / "plates").iterdir()))
    plate = plate.but(plate=plate.plate.but(size=open_footage(clips[0]).size))
    demoted = Detection(candidates=(SECOND, METEOR.but(weight=-1, doubts=("it is on the skyline",))))
    monkeypatch.setattr(matching, "calibrate_recording", lambda *_: (plate, []))
    monkeypatch.setattr(matching, "reweigh", lambda *_: demoted)
    user = new_user().drop(clips[0])
    settings, model = user.window.footage.page.settings, calm(user)
    for name, text in (
        ("Latitude", "50"),
        ("Longitude", "1"),
        ("Elevation", "0"),
        ("Start, UTC", "2023-02-13 02:59:06"),
    ):
        user.fill(settings.controls[name], text)
    assert calm(user).work.all_points == (SECOND.track,) and "skyline" in settings.set_aside.item(0).text()

    user.click(user.window.footage.page.add)
    assert len(user.document.project.event.sightings) == 1 and user.document.footage_work.is_finished
    assert model.work.track == SECOND.track and user.window.footage.page.isVisible()


def test_a_photograph_shows_its_colour_and_its_town_and_asks_for_its_elevation(new_user, found, tmp_path):
    scene = np.full((120, 160, 3), 30, np.uint8)
    scene[105:, :20] = (40, 200, 60)
    Image.fromarray(scene).save(tmp_path / "a.png", exif=exif(gps=GPS | {6: None}).tobytes())
    found[:] = [SECOND.but(track=tuple(point.but(frame=0, time_s=0) for point in SECOND.track))]
    user = new_user().drop(tmp_path / "a.png")
    page, model = user.window.footage.page, calm(user)
    colour = page.picture.grab().toImage().pixelColor(page.picture.to_screen(8, 112).toPoint())
    assert colour.green() > colour.red() + 60
    assert "elevation" in lacking(model) and page.settings.controls["Elevation"].text() == ""
    assert "Seaford, United Kingdom" in page.settings.town.text()
    assert "give or take" in lacking(model) and model.work.height_msl_m is None
    user.click(page.settings.terrain)
    assert 0 <= calm(user).work.height_msl_m < 100 and not page.settings.terrain.isVisible()
    user.fill(page.settings.controls["Latitude"], "-50.7844")
    assert page.settings.town.text().startswith("At sea")


def test_a_folder_is_asked_for_its_rate_only_if_it_has_no_times(new_user, found, tmp_path):
    found.clear()
    for name, tags in (("burst", lambda n: exif({0x9003: "2023:02:13 03:59:06", 0x9291: f"{n}"})), ("bare", None)):
        (tmp_path / name).mkdir()
        for n in (1, 3):
            Image.new("L", (64, 48), 30).save(tmp_path / name / f"{n}.jpg", exif=tags(n) if tags else b"")
    user = new_user().drop(tmp_path / "burst")
    assert calm(user).recording.time_s == pytest.approx([0, 0.2])
    user.drop(tmp_path / "bare").dialog()
    user.write("10")
    until(lambda: user.window.footage.model.recording.given_fps == 10)


@pytest.mark.parametrize(
    ("lat_deg", "lon_deg", "words"),
    [(50.795, 0.285, "3 km north of Eastbourne, United Kingdom"), (50.4, -0.5, "At sea"), (-25, 126, "Far from any")],
)
def test_a_site_is_put_in_words(lat_deg, lon_deg, words):
    assert whereabouts(lat_deg, lon_deg).startswith(words)
