"""Taking the user to a mark: the playhead goes to where it shows, or the camera to where it lies."""

from PySide6.QtCore import QObject, Signal

from studio.editor.state.document import Document
from studio.editor.state.playhead import Playhead
from studio.editor.tools.marks.moments import best_moment, is_seen
from studio.scene.marks.framing import subject_of
from studio.scene.marks.showing import can_show, timing_of
from studio.scene.story.marks import Mark, MarkKind, PathPoint

_NO_SHOT = "No shot of this film is near the Earth, where marks show. Add one, such as Flight, first."


class Guide(QObject):
    told = Signal(str)

    def __init__(self, document: Document, playhead: Playhead) -> None:
        super().__init__(document)
        self._document, self._playhead = document, playhead

    def sees(self, mark: Mark) -> bool:
        state = self._playhead.state_now()
        return state is not None and is_seen(mark, state, self._document.film.aspect_ratio)

    def whereabouts(self, mark: Mark) -> str:
        """Why a mark cannot be seen at the playhead, or nothing if it can."""
        look, shot, state = self._document.film.look, self._playhead.shot, self._playhead.state_now()
        if not look.layer("marks").visible:
            return "All marks are switched off, under Layers."
        if not look.text and mark.text:
            return "This film shows no text, so the label is left out."
        if state is None or self.sees(mark):
            return ""
        if not timing_of(mark, shot):
            return "It is left out of this shot." if can_show(mark, shot) else "This shot cannot show it."
        flown = state.event_time_s / state.stage.path.duration_s
        if mark.kind == "note" and isinstance(mark.at, PathPoint) and flown < mark.at.part:
            return "It appears when the fireball gets there."
        return "It is not in view at this moment."

    def prepare_for(self, kind: MarkKind) -> bool:
        """Move the playhead to where such a mark can be placed, unless it is there, and say whether there is one."""
        playhead, scene, state = self._playhead, self._document.scene, self._playhead.state_now()
        playhead.pause()
        if scene is None or state is None:
            self.told.emit("Marks can be added once the path is solved.")
            return False
        settings = ("earth", "journey", "ground") if kind == "note" else ("earth", "journey")
        if (
            state.camera.space == "earth"
            and state.shot.setting in settings
            and (kind != "note" or state.event_time_s >= 0)
        ):
            return True
        shots = scene.film.shots
        able = [i for i, shot in enumerate(shots) if scene.bare_state(shot, 0.5).shot.setting == "earth"]
        if not able:
            self.told.emit(_NO_SHOT)
            return False
        index = min(able, key=lambda i: (shots[i].kind != "flight", abs(i - playhead.shot_index)))
        playhead.seek_in_shot(index, shots[index].progress(0.6 * shots[index].duration_s))
        self.told.emit("The playhead has moved to a shot that can show the mark.")
        return True

    def go_to(self, mark: Mark) -> None:
        scene = self._document.scene
        if scene is None or self.sees(mark):
            return
        self._playhead.pause()
        if moment := best_moment(scene, mark, self._playhead.seconds):
            self._playhead.seek_in_shot(*moment)
            self.told.emit("The playhead has moved to where the mark can be seen.")
        elif self.frame(mark):
            self.told.emit("No shot has this mark in view, so the camera has gone to it. Press K to keep this view.")

    def frame(self, mark: Mark) -> bool:
        """Point the camera at a mark, so that a keyframe set now follows it, and say whether any shot allows that."""
        scene, playhead = self._document.scene, self._playhead
        playhead.pause()
        if scene is None or (moment := best_moment(scene, mark, playhead.seconds, to_frame=True)) is None:
            self.told.emit(self.whereabouts(mark) + " No shot above the Earth shows it.")
            return False
        playhead.seek_in_shot(*moment)
        playhead.look(scene.subjects.framing("earth", subject := subject_of(mark), 0), subject)
        self.told.emit("Press K to make the film’s camera follow this mark.")
        return True
