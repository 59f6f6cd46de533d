import numpy as np
import pytest
from media_files import corners, number_in, quarters, write_clip, write_photo
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication, QToolButton
from user import pause, until

from studio.editor.state.selection import Selection
from studio.scene.media_edits import clip_points_s, with_file


def sketched(user, name):
    control = user.settle().control(name)
    until(lambda: control.sketch)
    return control


def reach(user, name):
    control, inspector = user.control(name), user.window.inspector
    inspector.ensureVisible(*control.mapTo(inspector.widget(), control.rect().center()).toTuple())
    return control


def undo_all(user, opened):
    user.window.viewport.setFocus()
    user.keys(*["Ctrl+Z"] * user.document.history.index())
    assert user.document.project == opened


def test_a_photograph_is_added_from_the_gallery_framed_credited_and_replaced(user, tmp_path):
    document, opened, preview = user.document, user.document.project, user.window.preview
    user.keys("Ctrl+N")
    user.click(user.dialog().cards["photo"])
    user.name_file(write_photo(tmp_path / "stone.jpg", quarters(640, 360)))
    picker = sketched(user, "Framing")
    assert document.selection == Selection("shot", shot=1) and document.film.shots[1].kind == "photo"
    assert corners(preview.frame.pixels) == pytest.approx(corners(quarters()), abs=3)

    box = picker.box("end")
    user.drag(picker, box.topLeft(), (0.3 * box.width(), 0.3 * box.height()))
    user.drag(picker, picker.box("end").center(), (100, -70))
    assert document.film.shots[1].media.photo.end.zoom == pytest.approx(2.8, abs=0.1)
    assert np.abs(user.settle().window.preview.frame.pixels[..., :3] - corners(quarters())[1]).max() < 6
    user.keys("Left")
    assert picker.box("end").right() < picker.picture().right() - 2 and document.history.count() == 4

    user.fill(reach(user, "Credit"), "The <b>museum</b>")
    assert "Photographs: The <b>museum</b>." in document.scene.credit_lines
    until(lambda: preview.thumbnail(document.film.shots[1]))
    assert preview.thumbnail(with_file(document.film, 1, None, credit="Ours").shots[1])
    assert preview.thumbnail(with_file(document.film, 1, None, path="another.jpg").shots[1]) is None

    user.click(reach(user, "Replace…"))
    user.name_file(write_clip(tmp_path / "doorbell.mp4"))
    assert (user.settle().document.film.shots[1].kind, document.film.shots[1].length_s) == ("clip", 2)
    undo_all(user, opened)


def test_a_dropped_clip_is_trimmed_and_muted(user, tmp_path):
    document, opened = user.document, user.document.project
    user.drop(write_clip(tmp_path / "doorbell.mp4", 100, sound=True)).answer("A shot")
    strip = sketched(user, "Strip")
    assert document.film.shots[1].media.clip.has_sound and clip_points_s(document.film, 1, None) == (0, 4)
    user.drag(strip, QPointF(strip.x_of(0) - 3, 20), (strip.x_of(1) - strip.x_of(0), 0))
    assert clip_points_s(document.film, 1, None) == pytest.approx((1, 4), abs=0.03)
    user.fill(reach(user, "In point"), "0.4")
    user.fill(reach(user, "Out point"), "3")
    user.playhead.seek(document.film.start_s(1) + 1.6)
    assert number_in(user.settle().window.preview.frame.pixels) == 50
    user.click(reach(user, "Out at playhead"))
    assert clip_points_s(document.film, 1, None) == pytest.approx((0.4, 2))
    reach(user, "Play its sound")
    user.tick("Play its sound")
    assert not document.film.shots[1].media.clip.has_sound and not user.control("Level").isEnabled()
    undo_all(user, opened)


def test_insets_are_dropped_together_retimed_moved_and_deleted(user, tmp_path):
    document, opened, viewport = user.document, user.document.project, user.window.viewport
    (bad := tmp_path / "bad.jpg").write_text("No picture")
    user.scrub(11).drop(write_photo(tmp_path / "a.png"), bad, write_clip(tmp_path / "b.mp4", 100)).answer("Insets")
    until(user.window.banners.error.isVisible)
    assert "bad.jpg" in user.window.banners.error.text.text() and document.history.count() == 1
    assert [inset.media.kind for inset in document.film.shots[1].insets] == ["photo", "clip"]
    before, places = document.film.shots[1].insets[1], user.window.timeline.places
    user.drag(user.window.timeline.viewport(), user.on_timeline("inset", 1, 1).center(), (places.x(3) - places.x(0), 0))
    moved = document.film.shots[1].insets[1]
    assert (moved.timing.start - before.timing.start) * document.film.shots[1].length_s == pytest.approx(3, abs=0.3)
    until(lambda: user.window.preview.is_current)
    user.drag(viewport, viewport.type_boxes()[Selection("inset", shot=1)].center(), (-100, 0))
    assert document.film.shots[1].insets[0].x < 0.55
    user.keys("Del")
    assert document.film.shots[1].insets == (moved,)
    undo_all(user, opened)


def test_a_drop_offers_only_what_its_files_can_be(user, tmp_path, cameras):
    def offered(*paths):
        dialog = user.drop(*paths).dialog()
        names = [card.text().splitlines()[0] for card in dialog.findChildren(QToolButton)]
        user.answer("Cancel")
        return names

    photo, clip = write_photo(tmp_path / "a.png"), write_clip(tmp_path / "b.mp4", 10, sound=True)
    assert offered(photo) == ["A shot", "An inset", "The logo", "Footage to measure"]
    assert offered(clip) == ["A shot", "An inset", "Only its sound", "Footage to measure"]
    assert offered(photo, clip) == ["Shots", "Insets", "Footage to measure"]
    assert not user.document.is_modified and not user.window.tools.media.take_drop([photo, *cameras.iterdir()])
    user.drop(photo).dialog()
    user.keys("Return")
    assert not QApplication.activeModalWidget() and user.settle().document.film.shots[1].kind == "photo"
    user.drop(photo).answer("The logo")
    assert user.settle().document.film.look.logo
    user.drop(clip).answer("Only its sound")
    user.answer("Voice")
    assert until(lambda: user.document.film.sounds)[0].path == str(clip)
    user.drop(clip).answer("Footage to measure")
    until(user.window.footage.page.isVisible)


def test_a_file_that_goes_missing_shows_a_placeholder_and_a_figure_can_be_changed(user, tmp_path):
    document, preview = user.document, user.window.preview
    user.drop(path := write_photo(tmp_path / "stone.png")).answer("A shot")
    user.settle().window.action["add_figure"].trigger()
    user.choose(user.settle().control("Shows"), "Lag")
    assert user.playhead.state_now().captions[0].heading == "Lag"
    path.unlink()
    user.click(user.window.timeline.viewport(), user.on_timeline("shot", 1).center())
    user.playhead.seek_in_shot(1, 0.5)
    assert "stone.png" in until(lambda: (pause(10), user.window.inspector.form.controls.get("Problem"))[1]).text()
    assert np.median(user.settle().window.preview.frame.pixels) < 60 and preview.is_current
    assert document.film.shots[2].media.figure == "lag"
    problem = user.control("Problem")
    assert problem.height() >= problem.heightForWidth(problem.width()) and "editor" not in problem.text()
    user.click(user.control("Locate…"))
    user.name_file(moved := write_photo(tmp_path / "moved.png"))
    assert document.film.shots[1].media.photo.path == str(moved)
    assert "Problem" not in user.settle().window.inspector.form.controls


def test_key_figures_and_credits_are_reworded_and_a_typed_value_is_pointed_out(user):
    document, opened = user.document, user.document.project
    measured = document.scene.key_figures
    user.click(user.window.timeline.viewport(), user.on_timeline("shot", len(document.film.shots) - 1).center())
    figures = user.control("Key figures")
    user.click(figures.viewport(), QPointF(10, figures.visualItemRect(figures.item(1)).center().y()))
    assert document.scene.key_figures == measured[:1] + measured[2:]
    user.click(figures.viewport(), figures.visualItemRect(figures.item(0)).center())
    assert not user.control("Typed figures").isVisible()
    user.fill(reach(user, "Value"), "99")
    assert user.control("Typed figures").isVisible() and measured[0].amount in user.control("Typed figures").text()
    user.click(reach(user, "Add a figure"))
    user.write("602 g")
    user.fill(reach(user, "Words"), "Found")
    assert [figure.amount for figure in document.scene.key_figures[::5]] == ["99 km/s", "602 g"]
    user.fill(reach(user, "Your credits"), "Made at the museum")
    user.window.viewport.setFocus()
    assert (
        until(lambda: document.film.look.wording.own_credits) == document.scene.credit_lines[0] == "Made at the museum"
    )
    document.select(Selection())
    assert user.control("Typed figures").isVisible()
    document.select(Selection("layer", "figures"))
    user.click(reach(user, "Reset figure"))
    assert document.scene.key_figures[0] == measured[0] and not user.control("Typed figures").isVisible()
    undo_all(user, opened)
