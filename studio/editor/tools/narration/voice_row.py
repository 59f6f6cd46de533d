"""The choice of a voice, with what getting it would ask of whom."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QProgressBar, QSizePolicy, QVBoxLayout, QWidget

from studio.editor.tools.narration.script_book import ScriptBook
from studio.editor.widgets import theme
from studio.editor.widgets.basics import button, label, row
from studio.editor.widgets.choosers import choose_to_open
from studio.errors import StudioError
from studio.export.narration import hub, voices
from studio.export.narration.clashes import in_words
from studio.export.narration.narrating import suitable_voice
from studio.export.narration.programs import require_extra
from studio.export.narration.speaking import unspoken

_SPOKEN = "The script is spoken. Play the film to hear it."
_SYNTHETIC = "The voice speaks on this computer, and the film says on screen that it is synthetic."


class VoiceRow(QWidget):
    def __init__(self, book: ScriptBook, hand_over: Callable[[], None]) -> None:
        """`hand_over` takes any words that are still being typed."""
        super().__init__()
        self._book, self._voicing, self._hand_over = book, book.voicing, hand_over
        self.choice = QComboBox(editable=True, minimumContentsLength=24, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.choice.setAccessibleName("Voice")
        self.choice.setToolTip(f"Choose a voice, or type the name of one from {hub.REPOSITORY}")
        self.browse = button("From a File…", self._browse, tip="Use a Piper voice that is on this computer")
        self.remove = button("Remove Voice", book.remove_voice)
        self.cancel = button("Cancel", self._voicing.cancel)
        self.speak = button("Speak", self._speak, primary=True)
        self.notice, self.bar = label(role="hint"), QProgressBar(textVisible=False)
        self.notice.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.notice.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(row(self.choice, self.browse, None, self.remove, self.cancel, self.speak))
        layout.addWidget(self.notice)
        layout.addWidget(self.bar)
        self.clash = label(role="warning")
        self.clash.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Minimum)
        self._clash_row = row(self.clash, button("Silence the Script There", book.silence_clashes))
        layout.addWidget(self._clash_row)
        self.choice.currentTextChanged.connect(self.refresh)
        self._voicing.progressed.connect(self._show_progress)
        self._voicing.installed.connect(self.offer)

    @property
    def name(self) -> str:
        return self.choice.currentText().strip()

    def offer(self, chosen: str = "") -> None:
        """List the voices of the film's language."""
        film = self._book.document.film
        language, chosen = film.look.audience.language, chosen or suitable_voice(film)
        self.choice.clear()
        self.choice.addItems(list(dict.fromkeys([chosen, *voices.installed(language), voices.USUAL_VOICES[language]])))

    def _browse(self) -> None:
        choose_to_open(self, "Choose a voice", "Piper voices (*.onnx)", lambda paths: self._voicing.install(paths[0]))

    def _speak(self) -> None:
        self._hand_over()
        self._voicing.begin(self.name)

    def _show_progress(self, text: str, count: int, total: int) -> None:
        if self._voicing.is_working:
            self.bar.setRange(0, total)
            self.bar.setValue(count)
            self.notice.setText(f"{text}…")

    def _obstacle(self) -> str:
        try:
            require_extra("piper")
            voices.require_language(self.name, self._book.document.film.look.audience.language)
        except StudioError as error:
            return str(error)
        is_known = voices.model_of(self.name) or voices.HUB_NAME.fullmatch(self.name)
        return "" if is_known else f"Give the whole name of a voice, such as {voices.USUAL_VOICES['en']}, or its file."

    def _cost(self) -> str:
        longer_s = self._book.fitted_length_s - self._book.document.film.duration_s
        if longer_s < 1:
            return "Speaking lengthens any shot that proves too short for its words."
        return f"Speaking will make the film about {longer_s:.0f} s longer, so that its shots fit the words."

    def _show_clashes(self, *, has_voice: bool) -> None:
        self._clash_row.setVisible(bool(clashes := self._book.clashes))
        if clashes:
            self.clash.setText(
                f"The synthetic voice {'talks' if has_voice else 'would talk'} over {in_words(clashes)}."
            )

    def refresh(self) -> None:
        scene, is_working = self._book.document.scene, self._voicing.is_working
        voice, asking = self._book.document.film.narration.voice, hub.notice(self.name)
        is_spoken = bool(scene and voice == self.name and not unspoken(scene))
        obstacle = "" if is_spoken else self._obstacle()
        for widget in (self.choice, self.browse, self.remove):
            widget.setEnabled(not is_working)
        self._show_clashes(has_voice=bool(voice))
        self.cancel.setVisible(is_working)
        self.bar.setVisible(is_working)
        self.remove.setVisible(bool(voice))
        self.speak.setText("Download and Speak" if asking and not is_spoken else "Speak")
        self.speak.setEnabled(bool(scene) and not (is_working or is_spoken or obstacle))
        if is_working:
            return
        self.bar.setRange(0, 0)
        problem = obstacle or self._voicing.problem
        state = _SPOKEN if is_spoken else f"{self._cost()} {asking or _SYNTHETIC}"
        self.notice.setText(" ".join(filter(None, (problem, "" if obstacle or (problem and not asking) else state))))
        self.notice.setStyleSheet(f"color: {theme.WARNING if problem else theme.SOFT}")
