"""The window says what an edit will do, and shows nothing that is untrue or beside the point."""

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QLabel
from sounds import tone, wav
from user import pause, until

from studio.editor.state.selection import Selection
from studio.scene import edits
from studio.scene.director import SHOTS
from studio.scene.film import Caption, Timing
from studio.scene.marks.showing import timing_of
from studio.scene.story.marks import GroundPoint, Mark
from studio.scene.story.sound import Sound


def page_text(user):
    pause(20)
    return " ".join(each.text() for each in user.window.inspector.form.findChildren(QLabel) if each.isVisible())


def test_a_project_closes_with_a_late_shot_selected(user):
    document = user.document
    document.open(document.project.but(film=document.film.but(shots=[SHOTS["flight"]] * 8)))
    user.settle().click(user.window.timeline.viewport(), user.on_timeline("shot", 7).center())
    document.opened.connect(user.window.inspector.form.refresh)
    user.keys("Ctrl+W")
    assert not document.is_open


def test_words_that_are_half_typed_go_with_their_caption(user):
    document, before = user.document, user.document.project
    user.scrub(12).window.commands.add_caption()
    user.click(user.control("Heading"))
    user.keys("x")
    document.history.undo()
    pause(20)
    assert document.project == before and document.history.canRedo()


def test_a_caption_stays_one_through_a_split(user):
    document, early = user.document, Caption(heading="Early", y=0.5, timing=Timing(end=0.2))
    document.edit_film("Add", edits.with_shot(document.film, 1, captions=(early, Caption(heading="All through"))))
    user.scrub(11).keys("S")
    user.scrub(14).keys("S")
    user.click(user.window.timeline.viewport(), user.on_timeline("caption", 2).center())
    assert user.control("Appears at").value() == 0
    assert user.control("Gone at").value() == pytest.approx(document.film.shots[2].duration_s, abs=0.06)
    assert "shots 2 to 4" in page_text(user)
    user.fill(user.control("Heading"), "Retyped")
    user.choose(user.control("Style"), "Title")
    parts = [[(caption.heading, caption.style) for caption in shot.captions] for shot in document.film.shots[1:4]]
    assert parts == [[("Early", "caption"), ("Retyped", "title")], [("Retyped", "title")], [("Retyped", "title")]]

    document.select(Selection("shot", shot=2))
    user.window.action["duplicate"].trigger()
    assert edits.with_caption(document.film, 3, 0, heading="A copy").shots[2].captions[0].heading == "Retyped"


def test_a_pin_is_kept_to_one_shot_or_put_in_all(user):
    def shown_in():
        return [index for index, shot in enumerate(film().shots) if timing_of(film().look.marks[0], shot)]

    def film():
        return user.document.film

    user.scrub(14).window.tools.marks.add(Mark(kind="pin", text="Here", at=GroundPoint(lat_deg=51.6, lon_deg=-3)))
    every = shown_in()
    user.click(user.control("Only in this shot"))
    assert shown_in() == [user.playhead.shot_index] and len(every) == 4
    user.click(user.control("In every shot"))
    assert shown_in() == every and not user.control("In every shot").isEnabled()


def test_the_timeline_takes_only_its_share_and_gives_it_back(user, tmp_path):
    window, document = user.window, user.document
    window.resize(1366, 768)
    pause(50)
    usual = window.viewport.height()
    document.edit_film("Add", document.film.but(sounds=[Sound(path=wav(tmp_path / "a.wav", tone(4)), muted=True)] * 5))
    pause(20)
    assert usual - 50 < window.viewport.height() < usual and window.timeline.verticalScrollBar().maximum() > 0
    document.edit_film("Turn", document.film.but(aspect=(9, 16)))
    pause(20)
    assert window.viewport.height() == usual
    for _ in range(2):
        document.history.undo()
    pause(20)
    assert window.viewport.height() == pytest.approx(usual, abs=1)


def test_the_layers_of_dark_flight_are_not_ticked_while_it_is_off(user):
    layers, before = user.window.layers, user.document.project
    layers.scrollToItem(row := layers.rows["dark_flight"])
    assert row.checkState(0) == layers.rows["fall_line"].checkState(0) == Qt.CheckState.Unchecked
    box = layers.visualItemRect(row)
    user.click(layers.viewport(), QPointF(box.left() + 10, box.center().y()))
    user.answer("Cancel")
    assert row.checkState(0) == Qt.CheckState.Unchecked and user.document.project == before
    user.document.select(Selection("layer", "dark_flight"))
    assert "Dark flight is off" in page_text(user) and not user.control("Show in the film").isChecked()
    user.document.edit("Switch", before.but(event=before.event.but(dark_flight=True)))
    assert row.checkState(0) == Qt.CheckState.Checked and "Dark flight is off" not in page_text(user)


def test_music_that_ends_early_says_so_and_repeats_at_a_click(user, tmp_path):
    user.drop(wav(tmp_path / "short.wav", tone(5))).answer("Music")
    words = f"ends {user.settle().document.film.duration_s - 5:.0f} s before the film"
    until(lambda: not user.window.tools.sound.shelf.reader.busy)
    assert words in page_text(user) and words in user.window.statusBar().currentMessage()
    user.click(user.control("Repeat it to the end"))
    assert user.document.film.sounds[0].loops and words not in page_text(user)
