import json

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from user import pause, until

from studio.editor.footage.outcome import lacking
from studio.formats import project_file


def calm(user):
    model = user.window.footage.model
    until(lambda: model.survey and not model.is_busy and not model.reader.busy)
    return model


def give_place(user, lat, lon, elevation):
    controls = user.window.footage.page.settings.controls
    for name, text in (("Latitude", lat), ("Longitude", lon), ("Elevation", elevation)):
        user.fill(controls[name], str(text))
    return calm(user)


@pytest.mark.thorough
def test_from_two_recordings_to_a_film_with_an_inset(new_user, shared_data, tmp_path):
    folder = shared_data / "footage" / "cx1_2023"
    user = new_user().drop(*folder.glob("*UK0079*025906*"), *folder.glob("*UK0045*"))
    window, page = user.window, user.window.footage.page
    assert "latitude" in lacking(calm(user)) and not page.add.isEnabled()
    user.fill(page.settings.controls["Latitude"], "north")
    assert "cannot be read" in window.banners.error.text.text()
    model = give_place(user, "50 47 03.7 N", 0.080376, 16)
    assert len(model.calibration.stars) > 100 and "matched" in page.settings.facts["Stars"].text()
    user.click(page.add)
    until(lambda: model.recording.camera_id == "UK0045")
    calm(user)
    give_place(user, 51.2364178, "0.1625798 W", 112)
    user.click(page.add)
    assert user.settle().document.stage.path.entry_speed_km_s == pytest.approx(14, abs=0.6)
    assert window.viewport.isVisible()

    plain = user.scrub(12).window.preview.frame
    user.tab("Stations")
    user.click(*user.cell("UK0079", "id"))
    user.tick("Play its footage in the film")
    assert "footage" in user.settle().window.preview.frame.boxes and "footage" not in plain.boxes
    project_file.save(user.document.project, tmp_path / "p.fireball")
    link = json.loads((tmp_path / "p.fireball").read_text())["event"]["sightings"][0]["footage"]["path"]
    assert link.startswith("../") and (tmp_path / link).is_file()

    window.viewport.setFocus()
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert window.stations.model().rowCount() == 1
    user.drop(*folder.glob("*UK0079*025916*"))
    until(lambda: "025916" in model.recording.path.name)
    assert calm(user).work.lat_deg == pytest.approx(50.78436, abs=1e-4)  # the camera is now a saved station
    assert "saturated white" in page.status.text()


def test_points_are_moved_added_and_deleted_and_a_part_is_hidden(new_user, shared_data):
    user = new_user().drop(shared_data / "footage" / "allsky_flare.avi")
    page, model = user.window.footage.page, calm(user)
    picture, found = page.picture, model.work.track
    user.press(page, "Hide")
    user.drag(
        picture, picture.to_screen(300, 280), (picture.to_screen(420, 400) - picture.to_screen(300, 280)).toTuple()
    )
    assert "No meteor" in lacking(calm(user))
    user.keys("Ctrl+Z")
    assert calm(user).work.track == found

    user.press(page, "Move")
    user.scroll(picture, picture.to_screen(360, 355), 7)
    point = found[20]
    user.drag(picture, picture.to_screen(point.x_px, point.y_px), (30, 0))
    assert model.frame == int(point.frame) and 1 < model.work.track[20].x_px - point.x_px < 6
    user.keys("Del")
    assert len(model.work.track) == len(found) - 1
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert model.work.track == found

    def shown():
        calm(user)
        return np.array(picture.grab().toImage().constBits()).copy()

    before = shown()
    user.keys(*["Right"] * 30)
    assert model.frame == int(point.frame) + 30 and (shown() != before).mean() > 0.2
    before = shown()
    page.contrast.setValue(95)
    assert shown().mean() > before.mean() + 10
    user.press(page, "Add points")
    user.click(picture, picture.to_screen(366, 362))
    last = model.work.track[-1]
    assert (last.frame, last.x_px, last.y_px) == pytest.approx((model.frame - 1, 366, 362), abs=0.3)
    user.window.close()
    user.answer("Cancel")
    assert user.window.isVisible()


@pytest.mark.thorough
def test_stars_are_named_by_hand_where_the_blind_match_gives_up(new_user, shared_data):
    user = new_user().drop(next((shared_data / "footage" / "cx1_2023").glob("*UK0079*025906*")))
    page = user.window.footage.page
    calm(user)
    model = give_place(user, 50.784372, 0.080376, 16)
    whole = model.calibration
    brightest = sorted(whole.stars, key=lambda star: star.magnitude)[:6]
    sources = model.survey.sources  # as if cloud hid all but six
    keep = [np.argmin(np.hypot(*(sources.pixels - (star.x_px, star.y_px)).T)) for star in brightest]
    for name in ("pixels", "flux", "saturated", "sigmas"):
        object.__setattr__(sources, name, getattr(sources, name)[keep])
    assert "Name a few stars" in lacking(give_place(user, 50.784372, 0.080376, 17))
    user.press(page, "Name stars")
    for star in brightest:
        user.click(page.picture, page.picture.to_screen(star.x_px, star.y_px) + QPointF(2, 2))
        user.dialog()
        user.write(f"HIP {star.hip}")
        pause(20)
        user.front(user.window)
    assert lacking(calm(user)) is None
    track = np.array([(point.x_px, point.y_px) for point in model.work.track])
    miss_arcmin = 3438 * np.linalg.norm(
        model.calibration.plate.directions(track) - whole.plate.directions(track), axis=1
    )
    assert np.all(miss_arcmin < 3 * model.calibration.plate.errors_arcmin(track))
    assert miss_arcmin.max() < 30
