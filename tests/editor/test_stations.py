import pytest
from events import body, seen, write_event
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QLabel, QMenu
from user import pause, until

import studio
from studio.editor.panels.comparison import Comparison
from studio.editor.state.station_change import change_between
from studio.formats import gfe_writer
from studio.reduction.site_height import terrain_height
from studio.scene.staging import stage_for


@pytest.mark.thorough
def test_rename_correct_and_pin_and_nothing_moves_on_solving_again_or_reopening(user, tmp_path):
    document = user.document
    end_before = document.stage.path.position_ecef_km[-1]
    user.tab("Stations")
    user.double_click(*user.cell("CAM1", "clock"))
    user.keys("Return")
    assert not document.is_modified  # looking at a cell is no edit

    latitude = document.project.event.sightings[1].site.lat_deg + 0.01
    for station, key, text in (
        ("CAM1", "name", "Hilltop"),
        ("CAM2", "lat_deg", f"{latitude:.5f}"),
        ("CAM3", "clock", "-1.234"),
    ):
        user.double_click(*user.cell(station, key))
        user.write(text)
        user.settle()
    result = document.stage.solution.to_dict()
    assert document.stage.stations[0].name == "Hilltop"
    assert document.stage.path.position_ecef_km[-1] != pytest.approx(end_before, abs=0.05)
    assert result["stations"][2]["clock_offset_s"] == -1.234
    assert result["stations"][0]["clock_offset_s"] == pytest.approx(-1.234, abs=0.2)

    user.click(*user.cell("CAM1", "used"))
    assert user.settle().document.stage.solution.stations[2].clock_offset_s == -1.234
    user.click(*user.cell("CAM1", "used"))
    assert user.settle().document.stage.solution.to_dict() == result
    user.keys("Ctrl+S")
    user.name_file(tmp_path / "pinned.fireball")
    assert studio.reduce(studio.load(tmp_path / "pinned.fireball")).to_dict() == result


def test_an_unsolvable_edit_is_explained_and_keeps_the_picture_and_the_work(user):
    window = user.window
    user.tab("Stations")
    for station in ("CAM1", "CAM2"):
        user.click(*user.cell(station, "used"))
    assert user.settle().document.basis == "one_camera"
    user.click(*user.cell("CAM3", "used"))
    assert user.settle().document.problem in window.banners.unsolved.text.text()
    assert window.preview.frame is not None
    assert not window.action["export"].isEnabled()
    user.press(window.banners.unsolved, "Undo")
    user.settle().keys("Ctrl+Z")
    assert len(user.settle().document.stage.stations) == 2
    assert window.banners.unsolved.isHidden()


def test_an_event_that_cannot_be_solved_opens_so_that_it_can_be_mended(new_user, tmp_path):
    event = seen(body(51.6, -3.0), places=((10, 120), (150, 130)), frames_per_s=10)
    good, other = event.sightings
    wrong = good.but(site=good.site.but(lon_deg=-good.site.lon_deg + 20))
    user = new_user().drop(write_event(event.but(sightings=(wrong, other)), tmp_path / "night")).settle()
    assert "longitude" in user.window.banners.unsolved.text.text()
    user.press(user.window.banners.unsolved, "Show stations")
    user.tab("Stations")
    user.double_click(*user.cell("CAM1", "lon_deg"))
    user.write(f"{good.site.lon_deg:.5f}")
    assert user.settle().window.preview.frame is not None
    assert user.document.stage.path.entry_speed_km_s == pytest.approx(20, abs=0.2)


@pytest.mark.thorough
def test_a_right_click_offers_the_terrains_height(user):
    user.tab("Stations")
    (viewport, point), site = user.cell("CAM2", "height_msl_m"), user.document.project.event.sightings[1].site
    click = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point.toPoint(), viewport.mapToGlobal(point.toPoint()))
    QApplication.sendEvent(viewport, click)
    menu, offered = user.window.stations.findChild(QMenu), terrain_height(site.lat_deg, site.lon_deg)
    assert str(offered) in menu.actions()[0].text() and not user.document.is_modified
    menu.actions()[0].trigger()
    menu.close()
    assert user.settle().document.project.event.choice("CAM2").site.height_msl_m == offered.height_msl_m


def test_switching_a_station_off_shows_what_changed(user):
    window, before = user.window, user.document.stage.solution.to_dict()["trajectory"]
    user.tab("Stations")
    user.click(*user.cell("CAM1", "used"))
    after = user.settle().document.stage.solution.to_dict()["trajectory"]
    change, sigma = after["entry_speed_km_s"] - before["entry_speed_km_s"], after["entry_speed_km_s_sigma"]
    assert window.banners.shifted.text.text().startswith("Without Shrewsbury, the radiant moved")
    assert f"{change:+z.2f} km/s" in window.banners.shifted.text.text()
    user.press(window.banners.shifted, "Before and after")
    texts = [part.text() for part in window.findChild(Comparison).findChildren(QLabel)]
    assert {"Radiant", "Speed", "Beginning", "End", "Orbit"} < {*texts}
    assert texts[texts.index("on entry") + 3] == f"{abs(change) / sigma:.1f} × error"
    user.front(window)
    user.keys("Ctrl+W")
    user.answer("Discard")
    assert window.banners.shifted.isHidden() and not window.findChild(Comparison)


def test_only_a_change_beyond_the_errors_is_called_one():
    usual, faster = (stage_for(seen(body(speed=speed), frames_per_s=5)) for speed in (20, 23))
    assert change_between(usual, usual, "So").summary.endswith("All is within twice the errors.")
    verdict = change_between(usual, faster, "So").summary.partition("Changed by more than twice the errors:")[2]
    assert "speed" in verdict and "orbit" in verdict


def test_banners_move_no_panel_and_hide_nothing(user):
    window = user.window

    def box(widget):
        pause(30)
        return widget.rect().translated(widget.mapTo(window, widget.rect().topLeft()))

    panels = (window.layers, window.inspector, window.timeline, window.viewport)
    before = [box(panel) for panel in panels]
    window.report("A long message, which needs more than one line. " * 4)
    window.banners.noted.say("A note")
    assert [box(panel) for panel in panels[:3]] == before[:3]
    for banner in (window.banners.error, window.banners.noted):
        assert banner.isVisible() and not any(box(banner).intersects(box(panel)) for panel in panels)
        assert banner.text.height() >= banner.text.heightForWidth(banner.text.width())
    for banner in (window.banners.error, window.banners.noted):
        user.press(banner, "Dismiss")
    assert [box(panel) for panel in panels] == before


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
