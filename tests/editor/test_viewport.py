import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication, QColorDialog
from user import RIGHT, until

from studio.editor.state.selection import Selection


def test_clicks_select_and_one_key_frames(user):
    viewport, document = user.window.viewport, user.document
    user.scrub(25)
    user.click(viewport, user.in_picture("path"))
    assert document.selection == Selection("layer", "path")
    user.click(viewport, user.in_picture("station:CAM2"))
    assert document.selection == Selection("station", "CAM2")
    user.drag(viewport, viewport.picture.center() + QPointF(250, -150), (500, 0), RIGHT)
    user.keys("F")
    assert viewport.picture.contains(user.in_picture("station:CAM2"))
    user.keys("Esc")
    assert user.playhead.free_view is None

    user.scrub(33)
    user.click(viewport, user.in_picture("planet:Earth"))
    user.keys("F", "K")
    assert (user.in_picture("planet:Earth") - viewport.picture.center()).manhattanLength() < 1
    assert "planet:Earth" in [key.pose.subject for key in document.film.shots[3].keyframes]


def test_captions_labels_and_a_logo_are_dragged_and_retyped(user, tmp_path):
    viewport, document = user.window.viewport, user.document
    Image.new("RGB", (300, 200), "#ff00ff").save(tmp_path / "logo.jpg")
    user.drop(tmp_path / "logo.jpg").answer("The logo")
    user.settle().scrub(16.5)
    caption, label = Selection("caption", shot=1), Selection("label", "path:begin")
    for thing, by in ((Selection("logo"), (-60, 40)), (caption, (0, 150)), (label, (90, -30))):
        before, edits = viewport.type_boxes()[thing], document.history.count()
        if thing == label:
            user.drag(viewport, before.center(), by)
            assert user.playhead.free_view and document.history.count() == edits  # that drag was the camera's
            user.keys("Esc")
            user.settle().click(viewport, before.center())
        user.drag(viewport, before.center(), by)
        after = user.settle().window.viewport.type_boxes()[thing]
        assert (after.center() - before.center()).toTuple() == pytest.approx(by, abs=1.5)
        assert document.history.count() == edits + 1
    x, y = viewport.in_picture(viewport.type_boxes()[Selection("logo")].center()).astype(int)
    assert user.window.preview.frame.pixels[y, x, :3] == pytest.approx([255, 0, 255], abs=3)

    user.double_click(viewport, viewport.type_boxes()[label].center())
    user.write("<b>First light")
    assert user.settle().window.preview.frame.labels["label:path:begin"][2] == "<b>First light"

    user.double_click(viewport, viewport.type_boxes()[caption].center())
    user.keys("Tab")
    user.write(f"A mere {document.scene.placeholders['speed']}!")
    assert document.film.shots[1].captions[0].text == "A mere {speed}!"

    user.keys("T", "Esc")
    assert len(document.film.shots[1].captions) == 1
    user.keys("T")
    user.write("Look up")
    assert user.settle().document.film.shots[1].captions[1].heading == "Look up"
    user.double_click(viewport, viewport.type_boxes()[Selection("caption", shot=1, place=1)].center())
    user.keys("X", "Esc")
    assert document.film.shots[1].captions[1].heading == "Look up"
    user.keys("Del")
    assert len(document.film.shots[1].captions) == 1


def test_each_setting_changes_the_picture(user):
    window, layers = user.window, user.window.layers
    pictures = [user.scrub(24).window.preview.frame.pixels]

    def changed():
        pictures.append(user.settle().window.preview.frame.pixels)
        return not np.array_equal(*pictures[-2:])

    for style in ("Daylight", "Plain map"):
        user.choose(user.control("Earth"), style)
        assert changed()
    for layer in ("atmosphere", "stars", "planes"):
        layers.scrollToItem(layers.rows[layer])
        row = layers.visualItemRect(layers.rows[layer])
        user.click(layers.viewport(), QPointF(row.left() + 9, row.center().y()))
        assert not user.document.film.look.layer(layer).visible
        assert changed()
    user.click(window.viewport, user.in_picture("station:CAM1"))
    user.tick("Show its sight-lines")
    assert changed()
    user.click(window.viewport, user.in_picture("path"))
    user.control("Size").setFocus()
    user.keys("PgUp", "PgUp")
    assert changed()
    user.click(user.control("Colour"))
    dialog = user.dialog()
    assert isinstance(dialog, QColorDialog)
    dialog.setCurrentColor("#00ff00")
    user.answer("OK")
    assert changed()
    user.click(user.control("Colour of the light"))
    user.dialog().setCurrentColor("#4060ff")
    user.answer("OK")
    assert user.document.film.look.fireball_colour == "#4060ff"
    assert user.document.film.look.layer("path").colour == "#00ff00"
    assert changed()

    plain = window.viewport.grab().toImage()
    user.keys("G")
    assert window.viewport.grab().toImage() != plain
    assert not changed()  # safe areas are never part of the frame

    window.viewport.setFocus()
    user.keys("Esc")
    user.choose(user.control("Shape"), "9:16 vertical")
    width, height = user.settle().window.preview.frame.size
    assert width * 16 == height * 9
    user.keys("Ctrl+Shift+C")
    assert until(lambda: QApplication.clipboard().image().size().toTuple() == (1080, 1920))
