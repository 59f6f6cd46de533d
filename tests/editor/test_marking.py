import pytest
from PIL import Image
from PySide6.QtCore import QPointF

from studio.editor.state.selection import Selection
from studio.scene import cuts, edits
from studio.scene.director import SHOTS
from studio.scene.film import Caption
from studio.scene.marks.picking import handles
from studio.scene.story.marks import GroundPoint, PathPoint
from studio.scene.story.media import Inset, Media, Photo


def marks(user):
    return user.document.film.look.marks


def label_box(user, place):
    return user.settle().window.viewport.type_boxes().get(Selection("mark", place=place))


def end_of(user, place, field="at"):
    viewport = user.window.viewport
    pixel = handles(marks(user)[place], user.playhead.state_now(), viewport.picture_size)[field]
    return viewport.picture.topLeft() + QPointF(*pixel)


def test_a_pin_is_placed_moved_retyped_and_deleted_in_the_picture(user):
    viewport, document = user.window.viewport, user.document
    user.scrub(14).keys("P", "Esc")
    assert not user.window.tools.marks.bar.isVisible()
    user.keys("P")
    user.click(viewport, viewport.picture.topLeft() + QPointF(20, 8))
    assert user.window.tools.marks.bar.problem.text() == "That is not on the Earth."
    user.click(viewport, viewport.picture.center() + QPointF(0.2, 0.11) * viewport.picture.width())
    user.write("<i>The find")
    spot = user.settle().window.viewport.picture.center() + QPointF(0.2, 0.11) * viewport.picture.width()
    assert (end_of(user, 0) - spot).manhattanLength() < 2
    assert [mark.text for mark in marks(user)] == ["<i>The find"]
    assert document.history.count() == 1

    user.keys("Esc")
    before, head = marks(user), spot - QPointF(0, 12)
    user.settle().drag(viewport, head, (-30, 10))
    assert user.playhead.free_view and marks(user) == before
    user.keys("Esc")
    user.settle().click(viewport, head)
    user.drag(viewport, head, (-30, 10))
    assert (end_of(user, 0) - spot - QPointF(-30, 10)).manhattanLength() < 2

    box = label_box(user, 0)
    user.drag(viewport, box.center(), (20, -50))
    assert (label_box(user, 0).center() - box.center()).toTuple() == pytest.approx((20, -50), abs=1.5)
    user.double_click(viewport, label_box(user, 0).center())
    user.write("Driveway")
    assert marks(user)[0].text == "Driveway"
    user.tick("2. Flight")
    assert label_box(user, 0) is None
    viewport.setFocus()
    user.keys("Del")
    assert not marks(user)
    assert document.history.count() == 6


def test_a_new_mark_is_seen_wherever_the_playhead_was(user):
    playhead, document = user.playhead, user.document
    user.keys("P")
    user.write("Hereford")
    assert playhead.seconds == 0 and label_box(user, 0)

    user.scrub(33).keys("N")
    assert playhead.shot.kind == "flight"
    user.keys("Return")
    user.write("It flares at {height}")
    assert label_box(user, 1) and user.window.preview.frame.labels["mark:1"][2].endswith("km")

    document.edit("Add a cut", cuts.with_cut(document.project, "Other", document.film))
    user.keys("P")
    user.write("Cairo")
    assert playhead.free_view and label_box(user, 2)
    user.keys("K", "End")
    user.window.action["list_marks"].trigger()
    listing = user.control("Marks")
    user.click(listing.viewport(), QPointF(listing.visualItemRect(listing.item(2)).center()))
    assert playhead.free_view is None and label_box(user, 2)
    user.fill(user.control("At"), "Athens")
    assert marks(user)[2].text == "Athens"
    assert playhead.free_view is None and label_box(user, 2)  # the keyframe went with it
    assert document.project.cuts[0].film.look.marks == marks(user)


def test_arrows_distances_and_finds(user, tmp_path):
    viewport, bar = user.window.viewport, user.window.tools.marks.bar
    user.scrub(16).keys("D")
    user.click(viewport, user.in_picture("path"))
    user.write("Cardiff")
    assert [type(point) for point in marks(user)[0].points] == [PathPoint, GroundPoint]
    user.choose(user.control("Measured"), "In a straight line")
    assert user.settle().window.preview.frame.labels["mark:0"][2].endswith("km in a straight line")

    viewport.setFocus()
    user.keys("A")
    user.click(viewport, viewport.picture.center() + QPointF(130, 30))
    user.press(bar, "Just point here")
    user.write("Heard here")
    tip, box = end_of(user, 1), label_box(user, 1)
    user.drag(viewport, box.center(), (15, 10))
    assert (label_box(user, 1).center() - box.center()).toTuple() == pytest.approx((15, 10), abs=1.5)
    assert end_of(user, 1) == tip

    (tmp_path / "finds.csv").write_text("Lat,Lon,Mass (g),Finder\n51.7,-2.6,20,Ada Example\n51.71,-2.62,5,\n,,3,\n")
    user.drop(tmp_path / "finds.csv").settle()
    assert label_box(user, 2) and user.window.preview.frame.labels["mark:2"][2] == "2 finds, 25 g in all"
    assert "Ada" not in user.document.project.model_dump_json()


def test_a_card_has_no_camera_but_its_centred_caption_and_its_inset_move(user, tmp_path):
    Image.new("RGB", (300, 200), "#ff00ff").save(tmp_path / "stone.png")
    inset = Inset(media=Media(photo=Photo(path=str(tmp_path / "stone.png"))), x=0.6, y=0.08)
    viewport, document = user.window.viewport, user.document
    card = SHOTS["card"].but(captions=(Caption(heading="Thank you", align="centre", x=0.5, y=0.7),), insets=(inset,))
    document.edit_film("Add a card", edits.insert_shot(document.film, 0, card))
    user.playhead.seek_in_shot(0, 0.5)
    user.settle().drag(viewport, viewport.picture.topLeft() + QPointF(20, 20), (40, 40))
    assert user.playhead.free_view is None
    for thing in (Selection("caption"), Selection("inset")):
        box = viewport.type_boxes()[thing]
        user.drag(viewport, box.center(), (-40, 20))
        moved = user.settle().window.viewport.type_boxes()[thing]
        assert (moved.center() - box.center()).toTuple() == pytest.approx((-40, 20), abs=1.5)
