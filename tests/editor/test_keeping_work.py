from pathlib import Path

import pytest
from PIL import Image
from PySide6.QtWidgets import QApplication
from user import until

import studio
from studio.editor.opening import recovery
from studio.editor.widgets import choosers


def retitle(user, title):
    user.fill(user.control("Title"), title)
    user.window.viewport.setFocus()


def test_unsaved_changes_are_asked_about(user, tmp_path):
    window = user.window
    user.click(user.control("Title"))
    user.keys("End", "X", "Ctrl+Q")  # typed, but not yet entered
    user.answer("Cancel")
    assert window.isVisible()
    title = user.document.project.title
    assert title.lower().endswith("x")
    user.keys("Ctrl+Q")
    user.answer("Save")
    user.name_file(tmp_path / "kept v1.2")
    assert not window.isVisible()
    assert studio.load(tmp_path / "kept v1.2.fireball").title == title
    assert recovery.orphan() is None


def test_failures_are_shown_and_the_work_stays(user, tmp_path):
    window, document = user.window, user.document
    user.keys("Ctrl+S")
    (tmp_path / "gone").mkdir()
    user.name_file(tmp_path / "gone" / "p.fireball")
    (tmp_path / "gone").rename(tmp_path / "elsewhere")
    (tmp_path / "gone").write_text("now a file")
    retitle(user, "Mine")
    user.keys("Ctrl+S")
    assert "was not saved" in window.banners.error.text.text()
    assert document.is_modified

    (tmp_path / "empty.ecsv").touch()
    user.drop(tmp_path / "empty.ecsv").answer("Discard")
    until(lambda: "empty.ecsv: The file is empty" in window.banners.error.text.text())
    (tmp_path / "logo.png").write_text("not a picture")
    user.drop(tmp_path / "logo.png").answer("The logo")
    until(lambda: "logo.png: It cannot be read" in window.banners.error.text.text())

    window.preview._link.process.kill()
    until(lambda: "preview stopped" in window.banners.error.text.text())
    user.press(window.banners.error, "Dismiss")
    assert user.scrub(13).window.preview.frame.seconds > 12
    assert document.project.title == "Mine"


@pytest.mark.thorough
def test_an_export_can_be_cancelled_and_never_harms_an_earlier_file(user, tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    (out / "film.mp4").write_text("earlier")
    user.keys("Ctrl+E")
    export = user.front(user.window.film_export)
    user.fill(export.file, str(out / "film.mp4"))
    user.press(user.dialog(), "Replace")
    until(lambda: export.status.text().startswith("Frame"))
    user.front(user.window)
    retitle(user, "Edited meanwhile")
    user.click(export.cancel)
    until(lambda: not export.is_running)
    assert export.status.text().startswith("Cancelled")
    assert [(path.name, path.read_text()) for path in out.iterdir()] == [("film.mp4", "earlier")]

    user.front(user.window).viewport.setFocus()
    user.keys("Ctrl+Shift+E")
    still = user.front(user.window.still_export)
    still.across.setValue(1001)
    still.down.setValue(777)
    user.fill(still.file, str(out / "film.mp4" / "frame.png"))
    until(lambda: "cannot be written" in still.status.text())
    user.fill(still.file, str(out / "frame.jpg"))
    until(lambda: still.status.text().startswith("Saved"))
    with Image.open(out / "frame.jpg") as image:
        assert (image.size, image.format) == ((1001, 777), "JPEG")


def test_a_template_brings_film_and_branding_but_not_the_title(user, tmp_path, cameras, cli):
    house_style = tmp_path / "style.fireball"
    Image.new("RGB", (40, 40), "red").save(tmp_path / "logo.png")
    retitle(user, "The first event")
    user.choose(user.control("Earth"), "Plain map")
    user.drop(tmp_path / "logo.png").answer("The logo")
    user.settle().scrub(12).keys("K", "Ctrl+D", "Ctrl+S")
    user.name_file(house_style)
    film = user.document.film

    user.keys("Ctrl+W")
    user.press(user.window.start_page, "Winchcombe")
    user.settle()
    assert user.document.project.event.simulated
    user.click(user.control("Template…"))
    user.name_file(house_style)
    assert user.settle().document.film == film
    assert user.document.scene.placeholders["title"] == "The Winchcombe fireball"

    assert cli("reduce", cameras, "--template", house_style, "-o", tmp_path / "next.fireball")[0] == 0
    assert (studio.load(tmp_path / "next.fireball").film, studio.load(tmp_path / "next.fireball").title) == (film, None)


@pytest.mark.thorough
def test_the_layout_is_remembered_and_can_be_reset(new_user, cameras):
    first = new_user().drop(cameras).settle()
    first.window.docks.docks["Layers"].toggleViewAction().trigger()
    first.keys("Ctrl+Q")
    second = new_user().drop(cameras).settle()
    assert not second.window.layers.isVisible()
    second.window.action["reset_layout"].trigger()
    assert second.window.layers.isVisible()
    assert not QApplication.activeModalWidget()


def test_a_running_editors_autosave_is_not_offered_to_another(user):
    retitle(user, "Still open")
    until(user.window.files.autosave.copy.path.exists)
    assert recovery.orphan() is None


def test_a_discarded_solution_leaves_no_unsaved_mark_and_no_empty_project(new_user, cameras, tmp_path):
    user = new_user()
    user.press(user.window.start_page, "Type values")
    form = user.dialog()
    typed = {"time_utc": "2021-02-28 21:54:16", "speed_km_s": "14", "azimuth_deg": "270", "slope_deg": "42"}
    for key, text in (typed | {"begin_lat_deg": "51.6", "begin_lon_deg": "-3", "begin_height_km": "90"}).items():
        form.fields[key].setText(text)
    user.answer("Use these values")
    assert user.window.isWindowModified()
    user.keys("Ctrl+W")
    user.answer("Discard")
    assert not user.window.isWindowModified()
    user.window.files.save_as()
    user.name_file(tmp_path / "empty.fireball")
    assert not (tmp_path / "empty.fireball").exists()
    user.drop(cameras)
    assert not QApplication.activeModalWidget() and not user.settle().window.isWindowModified()


def test_the_first_save_and_export_go_to_the_users_documents(user, tmp_path, monkeypatch):
    for name in ("HOME", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    assert choosers.output_folder() == tmp_path
    (tmp_path / "Documents").mkdir()
    user.keys("Ctrl+E")
    assert Path(user.window.film_export.file.text()).parent == tmp_path / "Documents"
    user.window.film_export.hide()
    user.front(user.window)
    user.keys("Ctrl+S")
    user.name_file("first")
    assert user.document.path == tmp_path / "Documents" / "first.fireball"
