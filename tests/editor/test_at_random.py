"""A user who does anything, in any order. No slot may raise, and all of it must undo."""

import random

import pytest
from media_files import write_clip, write_photo
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QCheckBox, QPushButton
from sounds import tone, wav
from user import pause, until

from studio.editor.state.selection import Selection
from studio.formats.logo import read_logo
from studio.scene import cuts, edits, media_edits
from studio.scene.director import SHOTS
from studio.scene.film import LAYERS, Logo
from studio.scene.marks.edits import add_mark
from studio.scene.shots.card import CLOSING_CARD, TITLE_CARD
from studio.scene.story.marks import Find, GroundPoint, Mark, PathPoint
from studio.scene.story.media import Clip, Media, Photo
from studio.scene.story.narration import Narration
from studio.scene.story.sound import Sound

COMMANDS = (
    "delete delete delete split split undo undo undo redo redo duplicate earlier later select_all hard_cut dissolve "
    "keyframe add_caption reset_labels frame film_camera play to_start to_end title_card closing_card house_style "
    "add_figure add_figure_inset add_pin add_note list_marks fit_to_words script_track short_cut copy_cut"
)


def with_everything(project, folder):
    photo = Media(photo=Photo(path=str(write_photo(folder / "stone.png"))))
    clip = Media(clip=Clip(path=str(write_clip(folder / "door.mp4", 25, sound=True)), has_sound=True))
    flats = [media_edits.media_shot(photo), media_edits.media_shot(clip, 1)]
    film = project.film.but(
        shots=(TITLE_CARD, *project.film.shots[1:4], SHOTS["witness"], SHOTS["fall"], *flats, CLOSING_CARD),
        sounds=[Sound(path=str(wav(folder / f"{role}.wav", tone(2))), role=role) for role in ("music", "voice")],
        narration=Narration(subtitles=True),
    )
    film = media_edits.add_inset(media_edits.add_inset(film, 1, photo), 6, clip, 1)
    place = GroundPoint(lat_deg=51.6, lon_deg=-3)
    for mark in (
        Mark(kind="pin", text="Here", at=place),
        Mark(kind="note", text="Now", at=PathPoint(part=0.5)),
        Mark(kind="arrow", at=place),
        Mark(kind="distance", start=place),
        Mark(kind="finds", finds=[Find(lat_deg=51.6, lon_deg=-3, name="First")]),
    ):
        film = add_mark(film, mark)
    film = edits.with_look(film, logo=Logo(png_base64=read_logo(folder / "stone.png")))
    return cuts.with_cut(project.but(film=film), "Brief", film.but(shots=film.shots[:2], sounds=()))


class Monkey:
    def __init__(self, user, seed):
        self.user, self.window, self.document = user, user.window, user.document
        self.dice, self.opened = random.Random(seed), user.document.project

    def select(self):
        """Each kind is as likely as any other, however few there are of it."""
        document, dice = self.document, self.dice
        every = [item.selection for item in self.window.timeline.places.items()]
        every += [Selection("mark", place=place) for place in range(len(document.film.look.marks))]
        every += [Selection(), Selection("house"), Selection("logo"), Selection("planet", "Mars")]
        every += [Selection("layer", dice.choice(LAYERS)), Selection("label", "path:begin")]
        every += [Selection("station", document.project.event.sightings[0].id), Selection("shots", several=(0, 2))]
        every = [which for which in every if which.exists_in(document.film)]
        kind = dice.choice(sorted({which.kind for which in every} | {"shot"}))
        document.select(which := dice.choice([which for which in every if which.kind == kind]))
        if dice.random() < 0.7:  # as a click on the timeline does
            self.user.playhead.seek_in_shot(which.shot or dice.randrange(len(document.film.shots)), 0.5)

    def seek(self):
        self.user.playhead.seek(self.dice.uniform(0, self.document.film.duration_s))

    def command(self):
        self.window.action[self.dice.choice(COMMANDS.split())].trigger()

    def work_the_page(self):
        """A station's page is left alone, since solving again is slow."""
        page = self.window.inspector.form
        buttons = [b for kind in (QCheckBox, QPushButton) for b in page.findChildren(kind) if "…" not in b.text()]
        buttons = [b for b in buttons if b.text() and not any(word in b.text() for word in ("dark flight", "default"))]
        controls = [control for control in (*buttons, *page.findChildren(QAbstractSpinBox)) if control.isEnabled()]
        if controls and self.document.selection.kind != "station":
            control = self.dice.choice(controls)
            control.click() if control in buttons else control.stepBy(self.dice.choice((-30, -1, 1, 30)))

    def half_type(self):
        for name in {"Heading", "Label", "Credit"} & set(controls := self.window.inspector.form.controls):
            controls[name].setFocus()
            self.user.keys("x")

    def change_cut(self):
        self.window.tools.cuts.chooser.activated.emit(self.dice.randrange(len(self.document.project.cuts) + 1))

    def undo_everything(self):
        self.window.pointer.finish_typing()
        self.window.viewport.setFocus()
        self.document.history.setIndex(0)
        assert self.document.project == self.opened

    def reopen(self):
        """The film is closed as it stands, or gives way to a shorter one, and the first is opened again."""
        self.select()
        self.document.open(self.dice.choice((None, None, cuts.alone(self.opened, "Brief"))))
        pause(1)
        self.document.open(self.opened)
        if self.dice.random() < 0.7:
            until(lambda: self.document.stage)

    def act(self, *, may_close):
        deeds = (self.select, self.seek, self.command, self.work_the_page, self.half_type, self.change_cut, self.reopen)
        self.dice.choices(deeds, (30, 8, 30, 20, 5, 3, 12 * may_close))[0]()
        QApplication.processEvents()
        assert self.document.selection.exists_in(self.document.film) and not QApplication.activeModalWidget()


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(2))
def test_anything_can_be_done_in_any_order_and_undone(user, tmp_path, seed):
    user.document.open(with_everything(user.document.project, tmp_path))
    monkey = Monkey(user.settle(), seed)
    for step in range(280):
        monkey.act(may_close=step < 130)
    assert user.document.history.count() > 10
    monkey.undo_everything()
    assert "unexpected" not in user.window.banners.error.text.text()
