"""Footage without stars in the Footage workspace. The cameras' places and aims are invented, so the truth is known."""

from dataclasses import replace
from datetime import UTC, datetime

import cv2
import numpy as np
import pytest
from astropy.table import Table
from events import body, seen
from filming import encode, toward
from hand_held import DASHCAM, drive
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication, QToolButton
from scipy.spatial.transform import Rotation
from test_footage_marks import SECOND, calm, save_as
from user import pause, until

import studio
from studio.astro import earth
from studio.astro.vectors import angle_deg
from studio.editor.footage import clip, pasted_place, spots, survey
from studio.editor.footage.outcome import lacking
from studio.errors import InputError
from studio.formats import gfe_writer, project_file
from studio.formats.footage import open_footage
from studio.reduction import testimony
from studio.reduction.camera_motion import Motion
from studio.reduction.footage.candidates import Detection
from studio.reduction.footage.stacking import stack_frames
from studio.reduction.sightings import Event

LAT, LON, HEIGHT_M = 37.42, -122.22, 110
DUSK = "2024-06-21 02:30:00"
"""The Sun was then 10° up, at azimuth 292°, and the Moon had not risen."""


class Pinhole:
    def __init__(self, size, azimuth=300.0, altitude=1.5, field=62.0):
        self.middle, self.focal = (np.array(size) - 1) / 2, size[0] / 2 / np.tan(np.radians(field / 2))
        ahead, right = toward(azimuth, altitude), toward(azimuth + 90, 0)
        self.axes = np.array([right, np.cross(ahead, right), ahead])

    def direction(self, pixel):
        ray = np.r_[np.subtract(pixel, self.middle), self.focal] @ self.axes
        return ray / np.linalg.norm(ray)

    def pixel(self, direction):
        x, y, z = self.axes @ direction
        return self.middle + self.focal * np.array([x, y]) / z

    def angles(self, pixel):
        return [float(angle) for angle in earth.to_azimuth_altitude(self.direction(pixel), np.eye(3))]

    def on_map(self, pixel, km):
        away = km * self.direction(pixel) @ earth.horizon_axes(LAT, LON)
        lat, lon, height_km = earth.to_geodetic(earth.to_ecef_km(LAT, LON, HEIGHT_M / 1000) + away)
        return {"Coordinates": f"{lat:.6f}, {lon:.6f}", "Height": f"{1000 * height_km:.0f}"}

    def by_direction(self, pixel, off_deg=0):
        azimuth, altitude = self.angles(pixel)
        return {"Azimuth": f"{azimuth + off_deg:.2f}", "Altitude": f"{altitude:.2f}"}


def state(user, time=DUSK):
    controls = user.window.footage.page.settings.controls
    for name, text in (("Latitude", f"{LAT}, {LON}"), ("Elevation", str(HEIGHT_M)), ("Start, UTC", time)):
        user.fill(controls[name], text)
    return calm(user)


def answer(user, fields):
    dialog = user.dialog()
    user.click(dialog.ways, dialog.ways.tabRect("Azimuth" in fields).center())
    for name, text in fields.items():
        pause(5)
        user.click(dialog.lines[name])
        user.keys("Ctrl+A")
        QApplication.clipboard().setText(text)
        user.keys("Ctrl+V")
    user.keys("Return")
    pause(20)
    if not QApplication.activeModalWidget():
        user.front(user.window)
    return dialog


def landmark(user, pixel, fields):
    picture = user.window.footage.page.picture
    user.click(picture, picture.to_screen(*pixel))
    return answer(user, fields)


def misses(page):
    listed = page.marks.listed
    return [listed.topLevelItem(row).text(1) for row in range(listed.topLevelItemCount())]


@pytest.fixture
def marking(new_user, tmp_path, monkeypatch):
    """A small daylit clip with a track, whose place and time are given, at the tool for landmarks."""
    monkeypatch.setattr(survey, "detect", lambda *_: Detection(candidates=(SECOND,)))
    user = new_user().drop(encode(np.full((10, 180, 320), 170, np.uint8), tmp_path / "door.mp4"))
    calm(user)
    state(user)
    user.press(user.window.footage.page, "No stars?")
    return user


SMALL = Pinhole((320, 180))
CORNERS = ((20, 30), (300, 25), (290, 150), (30, 140), (160, 100))


def test_the_tools_stay_where_they_are_as_marks_are_made(marking):
    user, page = marking, marking.window.footage.page
    places = []
    for pixel in CORNERS[:4]:
        places.append([tool.mapTo(user.window, tool.rect().topLeft()) for tool in page.marks.findChildren(QToolButton)])
        landmark(user, pixel, SMALL.by_direction(pixel))
        calm(user)
        pause(20)
    assert places[0] and places == [places[0]] * 4


@pytest.mark.parametrize("command", ["cameras", "footage"])
def test_a_second_camera_file_joins_the_first_from_the_menu(command, new_user, tmp_path):
    paths = [tmp_path / "first.ecsv", tmp_path / "second.ecsv"]
    for sighting, path in zip(seen(body()).sightings, paths, strict=False):
        gfe_writer.write(sighting, path)
    user = new_user().drop(paths[0])
    document = user.window.document
    until(lambda: document.is_open)
    user.window.action[command].trigger()
    user.name_file(paths[1])
    until(lambda: len(document.project.event.sightings) == 2)
    assert [each.id for each in document.project.event.sightings] == ["CAM1", "CAM2"]


def test_marks_are_made_edited_moved_deleted_undone_and_kept(marking, tmp_path):
    user, page = marking, marking.window.footage.page
    model, picture = calm(user), page.picture
    assert picture.grab().toImage().pixelColor(picture.to_screen(250, 90).toPoint()).red() == pytest.approx(170, abs=4)
    dialog = landmark(user, CORNERS[0], {"Coordinates": "the church"})
    assert "not a latitude and a longitude" in dialog.echo.text() and not model.work.references
    answer(user, SMALL.on_map(CORNERS[0], 2) | {"Name": "<b>Spire"})
    calm(user)
    first_advice = page.marks.advice.text()
    assert first_advice and not page.save.isEnabled() and page.marks.listed.topLevelItem(0).text(0) == "<b>Spire"

    for pixel in CORNERS[1:4]:
        landmark(user, pixel, SMALL.by_direction(pixel))
    assert lacking(calm(user)) is None and page.marks.advice.text() != first_advice
    assert np.vstack(model.match.grid.levels[0])[:, 1] == pytest.approx(SMALL.pixel(toward(300, 0))[1], abs=1.5)
    assert model.match.grid.bearings["NW"] == pytest.approx(SMALL.pixel(toward(315, 0)), abs=4)  # the lens may bend

    landmark(user, CORNERS[4], SMALL.by_direction(CORNERS[4], off_deg=9))
    calm(user)
    assert ["left out" in text for text in misses(page)] == [False] * 4 + [True]
    due_px = model.match.misses[model.work.references[4]].expected_px
    assert due_px == pytest.approx(SMALL.pixel(toward(*np.add(SMALL.angles(CORNERS[4]), (9, 0)))), abs=5)
    user.double_click(picture, picture.to_screen(*CORNERS[4]))
    answer(user, SMALL.by_direction(CORNERS[4]))
    good = calm(user).work
    assert len(good.references) == 5 and not any("left out" in text for text in misses(page))

    user.drag(picture, picture.to_screen(*CORNERS[4]), (0, -10 * picture.scale))
    assert model.work.references[4].y_px == pytest.approx(90, abs=0.6)
    user.keys("Del", "Del")
    assert model.work == good.with_mark(4, None)
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert calm(user).work == good

    user.drop(encode(np.zeros((5, 120, 160), np.uint8), tmp_path / "other.mp4")).answer("Cancel")
    user.fill(page.marks.controls["Camera’s place known to"], "40")
    project, work = save_as(user, tmp_path / "p.fireball"), calm(user).work
    user.keys("Ctrl+W")
    assert calm(user.drop(project)).work == work and 20 < model.calibration.place_error_m <= 40
    assert page.marks.isVisible() and not user.window.isWindowModified()
    with pytest.raises(InputError, match="beyond the last frame"):
        project_file.read(project.read_text().replace('"frame_count": 10', '"frame_count": 2'), project)


def test_the_sun_the_horizon_and_an_edge_are_marked_and_only_what_was_up_is_offered(marking):
    user, page = marking, marking.window.footage.page
    model, picture = calm(user), page.picture
    user.press(page.marks, "Sun, Moon")
    user.click(picture, picture.to_screen(*SMALL.pixel(toward(291.6, 10.2))))
    menu = until(QApplication.activePopupWidget, 5)
    offered = [action.text() for action in menu.actions()]
    assert "Sun\t10° up in the west" in offered and not any("Moon" in text or "Saturn" in text for text in offered)
    user.pick(menu, "Sun")
    user.press(page.marks, "Horizon")
    for azimuth in (275, 300, 325):
        user.click(picture, picture.to_screen(*SMALL.pixel(toward(azimuth, -0.3))))
    user.press(page.marks, "Vertical edge")
    foot, top = (picture.to_screen(*SMALL.pixel(toward(320, altitude))) for altitude in (-10, 15))
    user.drag(picture, foot, (top - foot).toTuple())
    user.drag(picture, foot - QPointF(60, 0), (0, 6))
    assert [mark.kind for mark in model.work.references] == ["body", "horizon", "horizon", "horizon", "upright"]
    assert lacking(calm(user)) is None and model.has_hand_work
    assert model.calibration.centre_azimuth_altitude_deg == pytest.approx((300, 1.5), abs=1)


@pytest.mark.parametrize("reported_utc", [None, datetime(2024, 6, 21, 2, 33, tzinfo=UTC)])
def test_a_first_clip_joins_an_event_that_has_only_reports(marking, reported_utc):
    user, told = (
        marking,
        testimony.Testimony(reports=(testimony.Report(lat_deg=37, lon_deg=-122),), time_utc=reported_utc),
    )
    for pixel in CORNERS[:3]:
        landmark(user, pixel, SMALL.by_direction(pixel))
    calm(user)
    user.document.begin(Event(name="reported", sightings=(), testimony=told))
    user.window.footage.enter()
    user.press(user.window.footage.page, "Add to event")
    event = user.document.project.event
    assert (event.name, event.testimony, [seen.id for seen in event.sightings]) == ("reported", told, ["door"])


@pytest.mark.thorough
def test_a_plate_from_marks_is_remembered_and_serves_at_another_size(marking, tmp_path):
    user, page = marking, marking.window.footage.page
    for pixel in CORNERS:
        landmark(user, pixel, SMALL.by_direction(pixel))
    before = calm(user).calibration.plate.directions(np.array([50.0, 30.0]))
    user.press(page, "Add to event")
    user.drop(encode(np.full((10, 360, 640), 170, np.uint8), tmp_path / "larger.mp4"))
    until(lambda: page.model.link.size == (640, 360))
    calm(user)
    user.choose(page.settings.stations, page.settings.stations.currentText())
    user.keys("Down")
    user.fill(page.settings.controls["Start, UTC"], DUSK)
    assert lacking(model := calm(user)) is None and "unchecked" in page.settings.warnings.text()
    assert angle_deg(model.calibration.plate.directions(np.array([100.5, 60.5])), before) < 0.01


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


def switch_steadying(user):
    user.tab("Camera and stars")
    user.click(box := user.window.footage.page.settings.controls["Steady the picture"], QPointF(8, box.height() / 2))
    return calm(user)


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


@pytest.mark.parametrize(
    "text",
    [
        "51.8831, -1.3062",
        "(51,8831; -1,3062)",
        "51°52'59.2\"N 1°18'22.3\"W",
        "51.8831° N, 1.3062° W",
        "https://maps.example/maps/place/Spire/@51.9,-1.4,17z/data=!4m6!8m2!3d51.8831!4d-1.3062!16s",
        "https://maps.example/?mlat=51.8831&mlon=-1.3062#map=17/51.9/-1.4",
        "https://maps.example/?q=51.8831%2C-1.3062",
        "geo:51.8831,-1.3062?z=19",
    ],
)
def test_a_place_is_read_as_map_sites_give_it(text):
    assert pasted_place.is_pair(text)
    assert pasted_place.position_deg(text) == pytest.approx((51.8831, -1.3062), abs=2e-5)


@pytest.mark.parametrize("text", ["51,8831", "51 52 59.2 N", "51 52.9", "0.1625798 W", "51° 52.9' N", "51.5"])
def test_one_coordinate_is_not_taken_for_a_place(text):
    assert not pasted_place.is_pair(text)


def test_the_middle_of_a_maps_view_is_not_taken_for_a_pin():
    with pytest.raises(InputError, match="pin"):
        pasted_place.position_deg("https://maps.example/maps/@51.9,-1.4,17z")


@given(st.text("0123456789.,;- °'NSEWgeo:", max_size=24))
def test_any_text_gives_a_place_on_earth_or_a_clear_error(text):
    try:
        lat_deg, lon_deg = pasted_place.position_deg(text)
    except InputError as error:
        assert error.remedy
    else:
        assert abs(lat_deg) <= 90 and abs(lon_deg) <= 180
