import json

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPointF
from user import until

from studio.editor.state.selection import Selection


def test_winchcombe_from_its_files_to_a_film(new_user, shared_data, tmp_path, cli):
    user = new_user()
    window, document, viewport = user.window, user.document, user.window.viewport
    user.press(window.start_page, "Open folder")
    user.name_file(shared_data / "winchcombe")
    user.settle()
    opened, first_result = document.project, document.stage.solution.to_dict()
    assert (window.width(), window.height()) == (1366, 700)
    assert len(document.film.shots) == 5
    assert "a 2.6" in window.results.form.controls["Shape"].text()

    # Scrub, move the camera, and keep the view.
    tracks, places = window.timeline.viewport(), window.timeline.places
    user.drag(tracks, QPointF(places.x(2), 10), (places.x(13) - places.x(2), 0))
    assert user.playhead.seconds == pytest.approx(13, abs=0.1)
    moment, directed = user.playhead.seconds, user.settle().window.preview.frame.pixels
    user.drag(viewport, viewport.picture.center() + QPointF(200, -120), (70, 25))
    user.scroll(viewport, viewport.picture.center(), 1)
    moved = user.settle().window.preview.frame.pixels
    assert np.abs(moved - directed.astype(int)).mean() > 3
    assert not document.is_modified
    free_camera = user.playhead.state_now().camera
    user.keys("K")
    assert len(document.film.shots[1].keyframes) == 3
    assert user.playhead.free_view is None
    assert user.playhead.state_now().camera.position == pytest.approx(free_camera.position, abs=1e-6)

    # Retitle in place. The keys K, T, L and Space must type here, not act.
    user.scrub(1)
    user.double_click(viewport, viewport.type_boxes()[Selection("caption")].center())
    user.write("Kit's last fall")
    assert document.project.title == "Kit's last fall"
    assert document.scene.state_at(41).captions[0].heading == "Kit's last fall"

    user.tab("Stations")
    user.click(*user.cell("AMS100", "used"))
    user.settle()
    edited, edited_result = document.project, document.stage.solution.to_dict()
    assert [station.id for station in document.stage.stations] == ["GBWL01", "Loughborou_SW", "DFNEXT065", "UK000X"]
    assert edited_result["trajectory"] != first_result["trajectory"]

    assert document.history.count() == 3
    user.keys(*["Ctrl+Z"] * 3)
    assert user.settle().document.project == opened
    assert document.stage.solution.to_dict() == first_result
    assert not window.isWindowModified()
    user.keys(*["Ctrl+Shift+Z"] * 3)
    assert user.settle().document.project == edited
    assert window.isWindowModified()

    project = tmp_path / "mine.fireball"
    user.keys("Ctrl+S")
    user.name_file(project.with_suffix(""))
    assert not window.isWindowModified()
    user.keys("Ctrl+W")
    recent = window.start_page.recent
    until(recent.isVisible)
    user.click(recent.viewport(), recent.visualItemRect(recent.item(0)).center())
    assert user.settle().document.project == edited
    assert document.path == project
    assert json.loads(cli("reduce", project, "--json")[1]) | {"input": None} == edited_result | {"input": None}

    # The command line draws the very pixels that the viewport shows.
    user.tab("Timeline")
    for seconds in (1, moment, 26.7):
        frame, still = user.scrub(seconds).window.preview.frame, tmp_path / "still.png"
        assert cli("still", project, "-o", still, "--at", frame.seconds, "--size", "{}x{}".format(*frame.size))[0] == 0
        with Image.open(still) as image:
            assert np.array_equal(np.asarray(image), frame.pixels[..., :3])

    user.scrub(13).keys("Ctrl+E")
    export = user.front(window.film_export)
    user.choose(export.preset, "Quick draft: 640 × 360")
    user.choose(export.rate, "24 a second")
    user.choose(export.part, "The shot at the playhead")
    user.click(export.start)
    until(lambda: "s left" in export.status.text())
    assert not project.with_suffix(".mp4").exists()
    until(lambda: not export.is_running)
    assert export.status.text().startswith("Saved")
    assert imageio_ffmpeg.count_frames_and_secs(project.with_suffix(".mp4"))[0] == 240
