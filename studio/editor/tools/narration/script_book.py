"""The script of the cut in hand, and the edits that can be made to it."""

from PySide6.QtCore import QObject, Signal

from studio.editor.state.document import Document
from studio.editor.tools.narration.voicing import Voicing
from studio.editor.tools.sound.shelf import Shelf
from studio.export.narration.clashes import Clashes, clashes_in
from studio.export.narration.narrating import fitted_film, with_voice
from studio.export.narration.speaking import Recordings, utterances
from studio.scene import edits
from studio.scene.narration import script
from studio.scene.narration.pace import LEAD_S, TAIL_S
from studio.scene.narration.timing import Utterance, overruns_s
from studio.scene.scene import Scene
from studio.scene.story.narration import LONGEST_SPEECH


class ScriptBook(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, document: Document, voicing: Voicing, shelf: Shelf) -> None:
        super().__init__(parent)
        self.document, self.voicing, self._shelf = document, voicing, shelf
        self._timed: tuple[Scene, list[Utterance]] | None = None
        self._clashes: tuple[Scene, Clashes] | None = None
        document.changed.connect(self.changed)
        voicing.changed.connect(self._time_again)
        shelf.changed.connect(self._time_again)

    def _time_again(self) -> None:
        self._timed = self._clashes = None
        self.changed.emit()

    @property
    def utterances(self) -> list[Utterance]:
        if (scene := self.document.scene) is None:
            return []
        if self._timed is None or self._timed[0] is not scene:
            self._timed = (scene, utterances(scene))
        return self._timed[1]

    @property
    def clashes(self) -> Clashes:
        """Where the words talk over a recorded voice, or would once they were spoken and the shots fitted to them."""
        scene = self.document.scene
        if scene is None or not any(sound.role == "voice" for sound in scene.film.sounds):
            return {}
        if self._clashes is None or self._clashes[0] is not scene:
            film = scene.film if scene.film.narration.voice else fitted_film(scene)
            fitted = scene if film is scene.film else Scene(scene.stage, film, scene.subjects.aspect, scene.title)
            self._clashes = (scene, clashes_in(film, utterances(fitted), self._shelf.recording))
        return self._clashes[1]

    def talks_over(self, index: int) -> str:
        """The name of the recording that the synthetic voice talks over in a shot, if there is one."""
        return self.clashes.get(index, "") if self.document.film.narration.voice else ""

    def said_over(self, index: int) -> list[Utterance]:
        return [each for each in self.utterances if each.shot == index]

    @property
    def overruns_s(self) -> dict[int, float]:
        return overruns_s(self.document.scene, self.utterances) if self.document.scene else {}

    def words(self, index: int) -> str:
        return script.written_words(self.document.scene, index) if self.document.scene else ""

    def as_spoken(self, index: int) -> str:
        return " ".join(each.line.spoken for each in self.said_over(index))

    def can_speak_over(self, index: int) -> bool:
        scene = self.document.scene
        return scene is not None and not script.is_left_out(scene, scene.film.shots[index])

    def is_edited(self, index: int) -> bool:
        return self.document.film.shots[index].speech.text is not None

    def timing_words(self, index: int) -> str:
        film, said = self.document.film, self.said_over(index)
        if not said:
            return "Silent" if self.can_speak_over(index) or not self.document.scene else "Left out of exports"
        about = "" if all(Recordings(film).find(each.line) for each in said) else "about "
        room_s, takes_s = script.room_ends_s(film, index) - film.start_s(index), said[-1].end_s - said[0].start_s
        if LEAD_S + takes_s > room_s:
            return f"Needs {about}{LEAD_S + takes_s + TAIL_S:.1f} s, has {room_s:.1f} s"
        if self.talks_over(index):
            return "Talks over a recorded voice"
        return f"Takes {about}{takes_s:.1f} s of {room_s:.1f} s"

    def is_faulty(self, index: int) -> bool:
        return bool(self.fault(index))

    def fault(self, index: int) -> str:
        """Words that run on are no fault until someone is to speak them, since speaking lengthens the shots."""
        if script.is_performed(self.document.film) and index in self.overruns_s:
            return "Runs on"
        return "Over a voice" if self.talks_over(index) else ""

    def change(self, name: str, index: int, **changes: object) -> None:
        """Change a shot's speech. In a film that is narrated, the shots then lengthen to fit, in the same step."""
        film, gesture = self.document.film, object()
        if (speech := film.shots[index].speech.but(**changes)) == film.shots[index].speech:
            return
        self.document.edit_film(name, edits.with_shot(film, index, speech=speech), gesture)
        if script.is_performed(film):
            self.voicing.fit_once_spoken(name, gesture)

    def write(self, index: int, words: str) -> None:
        if (scene := self.document.scene) and index < len(scene.film.shots) and words != self.words(index):
            saved = script.as_saved(scene, index, words)
            self.change("Edit the script", index, text=saved and saved[:LONGEST_SPEECH])

    def reset(self, index: int) -> None:
        self.change("Use the automatic words", index, text=None)

    def silence(self, index: int) -> None:
        self.change("Silence the shot", index, text="")

    def silence_clashes(self) -> None:
        """The opening words pass to the next shot when theirs is silenced, so the shots may need fitting again."""
        film, name, gesture = self.document.film, "Silence shots", object()
        for index in self.clashes:
            film = edits.with_shot(film, index, speech=film.shots[index].speech.but(text=""))
        self.document.edit_film(name, film, gesture)
        if script.is_performed(film):
            self.voicing.fit_once_spoken(name, gesture)

    @property
    def fitted_length_s(self) -> float:
        return (fitted_film(self.document.scene) if self.document.scene else self.document.film).duration_s

    def fit(self) -> None:
        if scene := self.document.scene:
            self.document.edit_film("Fit the shots to the words", fitted_film(scene))

    def use_as_subtitles(self, is_on: bool) -> None:
        film = self.document.film
        self.document.edit_film("Choose the subtitles", film.but(narration=film.narration.but(subtitles=is_on)))

    def remove_voice(self) -> None:
        self.document.edit_film("Remove the voice", with_voice(self.document.film, None))
