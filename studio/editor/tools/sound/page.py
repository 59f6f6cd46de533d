"""The inspector's page for a sound, and its rows for the whole mix."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from studio.editor.state.document import Document
from studio.editor.tools.sound import edits
from studio.editor.tools.sound.shelf import Shelf
from studio.editor.tools.sound.tracks import ROLES
from studio.editor.widgets.basics import NumberBox
from studio.editor.widgets.forms import Form
from studio.export.sound.mix import remark_on
from studio.export.sound.strand import Strand
from studio.scene.story.sound import Mixing, Sound

_LOUDNESSES = {-16.0: "Web (−16 LUFS)", -14.0: "Streaming (−14 LUFS)", -23.0: "Broadcast (−23 LUFS)"}
_LATEST_S = 43_200


def add_mix_rows(form: Form, document: Document) -> None:
    def change(text: str, **changes: object) -> None:
        document.edit_film(text, document.film.but(mixing=document.film.mixing.but(**changes)), form.gesture)

    def dip_db() -> float:
        return document.film.mixing.dip_db

    form.section("All the sound")
    form.check(
        "Music dips under speech",
        lambda: dip_db() > 0,
        lambda on: change("Change the dipping", dip_db=Mixing().dip_db * on),
        "Music is lowered wherever a voice, the narration or a clip is heard",
    )
    form.number("Dip", NumberBox(0, 40, 0, " dB", 1), dip_db, lambda value: change("Change the dipping", dip_db=value))
    form.enable(["Dip"], dip_db)
    own = document.film.mixing.loudness_lufs
    form.choice(
        "Loudness",
        _LOUDNESSES | {own: _LOUDNESSES.get(own, f"−{-own:g} LUFS")},
        lambda: document.film.mixing.loudness_lufs,
        lambda value: change("Change the loudness", loudness_lufs=value),
        "The whole mix is brought to this loudness",
    )


class SoundPage(Form):
    def __init__(self, document: Document, place: int, shelf: Shelf, calls: dict[str, Callable[[], object]]) -> None:
        super().__init__(ROLES[document.film.sounds[place].role])
        self._document, self._place, self._shelf = document, place, shelf
        self.about = self.hint(self._about)
        self.about.setMinimumWidth(1)  # a long name must not widen the page
        self.warning(self._early_end, "Repeat it to the end", partial(self._set, "loops", "repeat", True))
        self.choice("Track", ROLES, lambda: self._sound.role, partial(self._set, "role", "track"))
        level_tip = "Against the other sounds. At 0 dB each is already brought to a level that suits the rest"
        self._number("Level", "level_db", NumberBox(-60, 20, 1, " dB", 1), level_tip)
        self._number(
            "Starts at", "start_s", NumberBox(0, _LATEST_S, 2, " s"), "The time in the film at which it starts"
        )
        self._number("Skip first", "in_s", NumberBox(0, _LATEST_S, 2, " s"), "How much of the file’s start is left out")
        self.number("Length", NumberBox(0, _LATEST_S, 2, " s"), self._length_s, self._set_length)
        self._number("Fade in", "fade_in_s", NumberBox(0, 60, 1, " s", 0.5))
        self._number("Fade out", "fade_out_s", NumberBox(0, 60, 1, " s", 0.5))
        self.check("Repeat", lambda: self._sound.loops, partial(self._set, "loops", "repeat"), "Start again at its end")
        self.check("Mute", lambda: self._sound.muted, partial(self._set, "muted", "muting"))
        self.buttons(calls)
        add_mix_rows(self, document)

    def _early_end(self) -> str:
        return edits.early_end(self._document.film, self._place, self._shelf.length_s)

    @property
    def _sound(self) -> Sound:
        return self._document.film.sounds[self._place]

    def _limits_s(self) -> tuple[float | None, float]:
        return self._shelf.length_s(self._sound.path), self._document.film.duration_s

    def _length_s(self) -> float:
        return edits.heard_s(self._sound, *self._limits_s())

    def _about(self) -> str:
        path, name = self._sound.path, Path(self._sound.path).name
        if trouble := self._shelf.trouble(path):
            return f"{name} is {trouble.lower()}. Choose another file for this sound, or delete it."
        if (recording := self._shelf.recording(path)) is None:
            return f"Reading {name}…"
        remark = remark_on(Strand(self._sound, recording, self._document.film.duration_s))
        minutes, seconds = divmod(round(recording.duration_s), 60)
        length = f"{minutes} min {seconds} s" if minutes else f"{recording.duration_s:.1f} s"
        return f"{name} lasts {length}. {remark or ''}".rstrip()

    def _edit(self, what: str, sound: Sound) -> None:
        film = edits.with_sound(self._document.film, self._place, sound)
        self._document.edit_film(f"Change a sound’s {what}", film, self.gesture)

    def _set(self, field: str, what: str, value: object) -> None:
        self._edit(what, self._sound.but(**{field: value}))

    def _set_length(self, length_s: float) -> None:
        self._edit("length", edits.lasting(self._sound, length_s, *self._limits_s()))
        self.refresh()

    def _number(self, name: str, field: str, box: NumberBox, tip: str = "") -> None:
        what = {"start_s": "start", "in_s": "in point"}.get(field, name.lower())
        self.number(name, box, lambda: getattr(self._sound, field), partial(self._set, field, what), tip)
