"""The window, with eyewitness reports and with one camera."""

import pytest
from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QLabel
from reports import NAME, PLANTED, crowd, kml, table, written
from user import until

from studio.cache import state_folder
from studio.editor.opening.reading_dialog import ReadingDialog
from studio.editor.state.selection import Selection


def kinds(user):
    return [shot.kind for shot in user.document.film.shots]


def results_text(user):
    return " ".join(words.text() for words in user.window.results.findChildren(QLabel) if words.isVisible())


@pytest.mark.thorough
def test_reports_open_as_an_event_whose_time_and_speed_can_be_stated(new_user, tmp_path):
    user = new_user().drop(written(tmp_path / "reports.csv", table(crowd(), "Date: 2021-02-28"))).settle()
    window, fields = user.window, user.window.results.witnesses.controls
    assert "40 reports" in window.stations.notice
    user.press(window.banners.limited, "State the time")
    assert "Of the 40 that give a direction" in results_text(user)
    assert (fields["Time (UTC)"].text(), fields["Speed (km/s)"].text()) == ("2021-02-28", "")
    assert not window.results.assumptions.isVisible()
    assert "orbit" not in kinds(user)

    user.fill(fields["Time (UTC)"], "21:54")
    user.settle().fill(fields["Speed (km/s)"], "900")
    assert "5 to 75" in window.banners.error.text.text()
    user.fill(fields["Speed (km/s)"], "14+-1")
    assert user.settle().document.stage.solution.origin.orbit is not None
    assert window.banners.limited.isHidden()
    assert fields["Time (UTC)"].text() == "2021-02-28 21:54"

    user.document.select(Selection("shot", shot=kinds(user).index("flight")))
    assert user.control("From").suffix() == " %"
    window.action["undo"].trigger()
    assert not user.settle().document.stage.solution.has_speed


def test_reports_join_the_open_event_undoably_and_those_of_another_do_not(user, tmp_path):
    document, time_utc = user.document, user.document.project.event.rough_time_utc
    before, path = document.project, document.stage.solution.to_dict()["trajectory"]
    user.drop(written(tmp_path / "other.csv", table(title="Time: 1999-01-01 01:00"))).settle()
    assert "1999-01-01" in user.dialog().text()
    user.answer("Add all the same")
    assert len(user.settle().document.project.event.testimony.reports) == 3
    user.keys("Ctrl+Z")
    assert document.project == before

    user.drop(written(tmp_path / "event.kml", kml(crowd(), time=("", f"{time_utc:%F %R}")))).settle()
    assert len(document.project.event.testimony.reports) == 40
    assert document.stage.solution.to_dict()["trajectory"] == path
    copies = until(lambda: [copy.read_text("utf-8") for copy in (state_folder() / "recovery").rglob("*.fireball")])
    assert "first_azimuth_deg" in copies[0]
    assert PLANTED[0] not in copies[0]
    user.keys("Ctrl+Z")
    assert user.settle().document.project == before


@pytest.mark.thorough
def test_one_camera_opens_with_no_path_until_reports_give_one(new_user, cameras, tmp_path):
    user = new_user().drop(cameras / "CAM1.ecsv").settle()
    window, alone = user.window, kinds(user)
    assert "One camera gives no path" in window.banners.limited.text.text()
    assert window.action["export"].isEnabled()
    user.tab("Results")
    assert "km/s" not in results_text(user)

    user.drop(written(tmp_path / "reports.csv", table(crowd(), ""))).settle()
    assert (user.document.basis, "witnesses" in kinds(user)) == ("eyewitnesses", True)
    assert window.banners.limited.isHidden()
    user.keys("Ctrl+Z")
    assert (user.settle().document.basis, kinds(user)) == ("one_camera", alone)

    user.drop(cameras / "CAM2.ecsv").settle()
    assert (user.document.basis, "stations" in kinds(user)) == ("cameras", True)
    assert window.banners.shifted.isHidden()


@pytest.mark.thorough
def test_a_table_with_unknown_headings_is_shown_for_correction_and_none_of_it_is_kept(new_user, tmp_path, caplog):
    rows = [(f"{NAME}{n}", *row[:3], row[4]) for n, row in enumerate(crowd())]
    user = new_user().drop(written(tmp_path / "reports.csv", table(rows, header="name,lat,lon,od,do")))
    dialog = until(lambda: user.window.findChild(ReadingDialog))
    assert f"{NAME}0" in [item.text() for item in dialog.grid.findItems(NAME, Qt.MatchFlag.MatchContains)]
    for column, meaning in ((3, "first-azimuth"), (4, "last-azimuth")):
        dialog.grid.cellWidget(0, column).setCurrentText(meaning)
    dialog.again.click()
    until(lambda: user.document.is_open)
    user.settle().document.edit("Retitle", user.document.project.but(title="Edited"))
    until(lambda: list((state_folder() / "recovery").rglob("*.fireball")))
    saved = [path.read_text("utf-8", "replace") for path in state_folder().rglob("*") if path.is_file()]
    settings = [repr(QSettings().value(key)) for key in QSettings().allKeys()]
    assert "first_azimuth_deg" in "".join(saved)
    assert NAME not in "".join([*saved, *settings, caplog.text])
