"""Choosing maps in the window, against a server on loopback."""

import pytest
from PySide6.QtCore import QPointF
from user import pause, until

import studio
from studio.formats import project_file
from studio.maps.choice import Maps

pytestmark = pytest.mark.thorough


def open_dialog(user):
    user.press(user.window, "Sharp ground")
    return planned(user.dialog())


def planned(dialog):
    until(lambda: "Counting" not in dialog.notice.text())
    return dialog


def supplied(user):
    until(lambda: user.window.supply.is_idle and not user.document.solver.busy, 180)
    return user.settle()


def test_nothing_is_asked_before_the_user_agrees_and_the_choice_can_be_undone(tile_server, user):
    window, document = user.window, user.document
    dialog = open_dialog(user)
    assert tile_server.host in dialog.notice.text() and "places that are shown" in dialog.notice.text()
    user.answer("Cancel")
    assert supplied(user).document.project.event.maps == Maps() and tile_server.asked == []

    user.choose(open_dialog(user).rows["imagery"].choice, dialog.rows["imagery"].choice.itemText(2))
    planned(dialog)
    user.answer("Fetch")
    assert not document.drawn.event.maps.chosen
    supplied(user)
    maps = document.project.event.maps
    assert {layer for layer, _ in tile_server.asked} == {"day", "night", "plateau"} and "TrueColor" in maps.imagery
    assert window.preview._sent.event.maps.revision == maps.revision != "" and document.history.count() == 1
    assert window.fetch_status.isHidden() and "not in the cache" not in window.banners.of_ground.text.text()

    asked = len(tile_server.asked)
    user.keys("Ctrl+Z")
    assert not supplied(user).document.project.event.maps.chosen and not document.is_modified
    user.keys("Ctrl+Shift+Z")
    assert supplied(user).document.project.event.maps == maps and len(tile_server.asked) == asked
    open_dialog(user)
    user.answer("Back to the bundled ground")
    assert not document.project.event.maps.chosen and not document.allowed_maps


def test_a_strangers_project_waits_for_leave_and_fetching_can_be_cancelled(tile_server, new_user, cameras, tmp_path):
    path, url = tmp_path / "theirs.fireball", tile_server.url("day")
    project_file.save(studio.configure(studio.load(cameras), imagery=url, shots=["flight"]), path)
    user = supplied(new_user().drop(path).settle())
    window = user.window
    assert tile_server.asked == [] and "choose Sharp Ground" in window.banners.of_ground.text.text()

    tile_server.misbehave = lambda tile: tile_server.stall() if tile.z > 2 else None
    assert open_dialog(user).rows["imagery"].address.text() == url
    user.answer("Fetch")
    until(lambda: any(tile.z > 2 for _, tile in tile_server.asked) and window.fetch_status.isVisible())
    user.press(window.fetch_status, "Cancel")
    until(window.fetch_status.isHidden, 8)
    asked = len(supplied(user) and tile_server.asked)
    user.drag(window.viewport, window.viewport.picture.topRight() + QPointF(-60, 130), (-80, 0))
    supplied(user)
    assert len(tile_server.asked) == asked and not user.document.is_modified

    tile_server.misbehave = lambda _: None
    open_dialog(user)
    user.answer("Fetch")
    assert supplied(user).document.allowed_maps == {url} and len(tile_server.asked) > asked
    user.drop(path).settle()
    assert not user.document.allowed_maps


def test_a_map_of_ones_own(user, shared_data, tile_server):
    dialog = open_dialog(user)
    for kind in ("imagery", "night_lights"):
        user.choose(dialog.rows[kind].choice, "Bundled")
    user.choose((terrain := dialog.rows["terrain"]).choice, "My own GeoTIFF or tiles")
    terrain.address.setText("nothing.tif")
    assert "no such file" in planned(dialog).notice.text() and not dialog.go.isEnabled()
    terrain.address.setText(alps := str(shared_data / "earth/alps_elevation_1km.tif"))
    terrain.credit.setText("NOAA")
    assert planned(dialog).notice.text() == "Nothing will be asked of any server."
    user.answer("Apply")
    assert supplied(user).document.project.event.maps == Maps(terrain=alps, terrain_credit="NOAA")
    assert tile_server.asked == []


def test_moving_the_camera_closer_fetches_more(tile_server, new_user, cameras, tmp_path):
    path, user = tmp_path / "mine.fireball", new_user()
    project_file.save(
        studio.configure(studio.load(cameras), terrain=tile_server.url("plateau"), shots=["flight"]), path
    )
    tile_server.misbehave = lambda tile: (200, tile_server.usual("plateau", tile._replace(z=0))[1])
    user.window.supply.leave_on_opening = lambda _: True
    supplied(user.drop(path).settle())
    deepest, viewport = max(tile.z for _, tile in tile_server.asked), user.window.viewport
    user.scroll(viewport, viewport.picture.center(), 30)
    pause(20)
    supplied(user)
    assert max(tile.z for _, tile in tile_server.asked) > deepest and not user.document.is_modified
