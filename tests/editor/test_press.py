import zipfile

import pytest
from PySide6.QtCore import QPointF
from user import until

from studio.editor.state.selection import Selection


@pytest.mark.thorough
def test_a_witness_shot_in_german_is_turned_kept_and_exported(user, tmp_path):
    window, document = user.window, user.document
    user.choose(user.control("Language"), "Deutsch")
    user.keys("Ctrl+N")
    gallery = user.dialog()
    assert not gallery.cards["camera"].isEnabled()
    user.click(gallery.cards["witness"])
    user.front(window).viewport.setFocus()
    user.fill(user.control("Seen from"), "birmingham")
    assert user.playhead.state_now().captions[0].heading == "Von Birmingham aus gesehen"
    before = user.settle().playhead.state_now().camera
    user.drag(window.viewport, window.viewport.picture.topRight() + QPointF(-60, 130), (-80, 0))
    user.scroll(window.viewport, window.viewport.picture.center(), 2)
    user.keys("K")
    after = user.settle().playhead.state_now().camera
    assert (after.position == before.position).all() and after.focal > 1.2 * before.focal
    assert 0.05 < after.axes[2] @ before.axes[0] < 0.5 and document.selection == Selection("keyframe", shot=1, place=1)

    user.keys("Ctrl+E")
    dialog = user.front(window.film_export)
    user.choose(dialog.format, "VP9 in WebM")
    user.choose(dialog.part, "The shot at the playhead")
    assert dialog.file.text().endswith("night.webm")
    dialog.across.setValue(160)
    dialog.down.setValue(90)
    dialog.file.setText(str(tmp_path / "a.webm"))
    user.click(dialog.start)
    until(lambda: dialog.status.text().startswith("Saved"))
    dialog.close()
    user.front(window).action["document"].trigger()
    user.name_file(tmp_path / "a.kmz")
    until((tmp_path / "a.kmz").exists)
    assert "Bodenspur" in zipfile.Path(tmp_path / "a.kmz", "doc.kml").read_text(encoding="utf-8")

    user.keys("Ctrl+Shift+K")
    dialog = user.front(window.kit_export)
    dialog.file.setText(str(tmp_path / "kit"))
    user.click(dialog.start)
    until(lambda: dialog.status.text().startswith("film.mp4"))
    user.click(dialog.cancel)
    until(lambda: not dialog.is_running)
    assert not (tmp_path / "kit" / "index.html").exists()
