"""Marking the Sun, landmarks, the horizon and edges in the Footage workspace."""

from datetime import UTC, datetime

import numpy as np
import pytest
from filming import encode, toward
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication, QToolButton
from starless import DUSK, Pinhole, answer, landmark, state
from test_footage_marks import SECOND, calm, save_as
from user import pause, until

from studio.astro.vectors import angle_deg
from studio.editor.footage import survey
from studio.editor.footage.outcome import lacking
from studio.errors import InputError
from studio.formats import project_file
from studio.reduction import testimony
from studio.reduction.footage.candidates import Detection
from studio.reduction.sightings import Event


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
