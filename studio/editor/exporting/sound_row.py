"""The row of an export's dialog that says what sound the film has."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from studio.editor.widgets.basics import button, label
from studio.export.sound.arrangement import clip_sounds
from studio.scene.film import Film

_LONGEST_NAME = 32


def _contents(film: Film) -> list[str]:
    contents = []
    for role, several in (("music", "pieces of music"), ("voice", "voices")):
        names = [Path(sound.path).name for sound in film.sounds if sound.role == role and not sound.muted]
        if len(names) > 1:
            contents.append(f"{len(names)} {several}")
        elif names:
            contents.append(f"{role} ({names[0][:_LONGEST_NAME]}{'…' * (len(names[0]) > _LONGEST_NAME)})")
    if clips := len(clip_sounds(film)):
        contents.append("the sound of one clip" if clips == 1 else f"the sound of {clips} clips")
    return [*contents, "the narration"] if film.narration.voice else contents


class SoundRow(QWidget):
    def __init__(self, add_music: Callable[[], object]) -> None:
        super().__init__()
        self.summary = label()
        self.summary.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Minimum)
        self.add = button("Add music…", add_music, tip="It goes on the timeline, and is saved with the project")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.summary, 1)
        layout.addWidget(self.add)

    def describe(self, film: Film, *, is_carried: bool = True) -> None:
        """`is_carried` says whether the chosen format can hold sound."""
        *others, last = _contents(film) or ["none"]
        text = f"{', '.join(others)} and {last}" if others else last
        self.summary.setText(text[0].upper() + text[1:] if is_carried else "None, as this format cannot carry sound")
        self.add.setEnabled(is_carried)
