"""A night photograph in the Footage workspace: its scenery is matched, or else the same things are clicked in both."""

import numpy as np
import pytest
from daylight import day_and_night, directions_at
from events import NIGHT
from filming import Optics, noisy
from PIL import Image
from PySide6.QtWidgets import QLineEdit
from test_footage_marks import SECOND, calm
from user import pause, until

from studio.astro.vectors import angle_deg
from studio.editor.footage import survey
from studio.editor.footage.night_photo import NightPhotoDialog
from studio.editor.footage.outcome import lacking
from studio.reduction.footage.candidates import Detection
from studio.reduction.sightings import Site


def with_photograph(new_user, monkeypatch, folder, site, day, night):
    """Give the user and the dialog, once it has done all that it can by itself."""
    monkeypatch.setattr(
        survey,
        "detect",
        lambda *_: Detection(
            candidates=(SECOND.but(track=tuple(point.but(frame=0, time_s=0) for point in SECOND.track)),)
        ),
    )
    for name, pixels in (("day.png", day), ("night.png", night)):
        Image.fromarray(pixels).save(folder / name)
    user = new_user().drop(folder / "day.png")
    page, model = user.window.footage.page, calm(user)
    user.fill(page.settings.controls["Latitude"], f"{site.lat_deg:.4f}, {site.lon_deg:.4f}")
    user.fill(page.settings.controls["Elevation"], f"{site.height_msl_m:.0f}")
    user.fill(page.settings.controls["Start, UTC"], f"{NIGHT:%Y-%m-%d} 12:00:00")
    user.tab("Without stars")
    user.press(page, "Use a night photograph")
    user.dialog().findChild(QLineEdit, "fileNameEdit").setText(str(folder / "night.png"))
    user.keys("Return")
    dialog = user.front(until(lambda: user.window.findChild(NightPhotoDialog)))
    until(lambda: "does not say when" in dialog.status.text())
    user.write(f"{NIGHT:%Y-%m-%d %H:%M:%S}")
    until(lambda: not model.comparer.busy)
    pause(20)
    return user, dialog


def worst_miss_deg(model, optics):
    pixels = np.array([(0.3, 0.2), (0.5, 0.5), (0.7, 0.3)]) * optics.size
    return angle_deg(model.calibration.plate.directions(pixels), directions_at(optics, pixels)).max()


@pytest.mark.thorough
def test_matched_scenery_becomes_marks_in_one_step_of_undo(new_user, monkeypatch, tmp_path):
    optics, day, night = day_and_night(20)
    user, dialog = with_photograph(new_user, monkeypatch, tmp_path, optics.site, day, night)
    assert "The scenery matches" in dialog.status.text() and len(dialog.photo_view.places) > 8
    user.answer("Use these")
    model = calm(user)
    assert lacking(model) is None and worst_miss_deg(model, optics) < 1
    user.keys("Ctrl+Z")
    assert not model.work.references


@pytest.mark.thorough
def test_the_same_things_are_clicked_in_both_when_the_scenery_does_not_match(new_user, monkeypatch, tmp_path):
    site = Site(lat_deg=48, lon_deg=11, height_msl_m=100)
    optics, phone = Optics(site, 170, 40, size=(320, 180), field=50), Optics(site, 180, 42, 5, faintest=5.5)
    night = noisy(phone.sky(NIGHT), np.random.default_rng(0))
    user, dialog = with_photograph(new_user, monkeypatch, tmp_path, site, np.full((180, 320), 170, np.uint8), night)
    assert "the same thing in the other" in dialog.status.text() and not dialog.use.isEnabled()
    user.click(dialog.photo_view, dialog.photo_view.to_screen(5, 5))
    user.press(dialog, "Take back")
    for pixel in np.array([(60, 30), (290, 25), (280, 150), (70, 150), (160, 90)], float):
        user.click(dialog.clip_view, dialog.clip_view.to_screen(*pixel))
        user.click(dialog.photo_view, dialog.photo_view.to_screen(*phone.pixels(directions_at(optics, pixel[None]))[0]))
    user.answer("Use these 5 marks")
    assert worst_miss_deg(calm(user), optics) < 0.3
