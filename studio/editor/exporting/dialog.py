"""Exporting a film, a still or a kit, in a process of its own, while editing goes on."""

import os
import re
from pathlib import Path

from PySide6.QtCore import QElapsedTimer, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QDialog,
    QFormLayout,
    QLineEdit,
    QMessageBox,
    QProgressBar,
    QVBoxLayout,
    QWidget,
)

from studio.editor import messages
from studio.editor.state.document import Document
from studio.editor.state.playhead import Playhead
from studio.editor.widgets import choosers
from studio.editor.widgets.basics import button, label, row
from studio.scene.project import Project


def cut_ending(cut: str) -> str:
    """What a cut adds to a file's name. The cut's own name may be someone else's text, so it cannot choose a folder."""
    words = re.sub(r"\W+", "-", cut).strip("-").lower()
    return f"-{words or 'cut'}" if cut else ""


class ExportDialog(QDialog):
    """A kind of export adds its rows to `form`, and says what it asks for."""

    told = Signal(str)
    music_wanted = Signal()
    _replied = Signal(object)
    folder_ending = "-frames"
    cancelled_words = "Cancelled. Nothing was written."

    def __init__(self, parent: QWidget, document: Document, playhead: Playhead) -> None:
        super().__init__(parent)
        self._document, self._playhead = document, playhead
        self._link: messages.Link | None = None
        self._outcome: str | None = None
        self._clock, self._first = QElapsedTimer(), ("", 0)
        self._written = Path()
        self._suggested, self._named_for = "", ""
        """The name that was last offered, without its ending, and the cut that was in hand then."""
        self.setMinimumWidth(500)
        self._settings, self.file = QWidget(), QLineEdit()
        self.form = QFormLayout(self._settings)
        self.form.setContentsMargins(0, 0, 0, 0)
        self._add_rows()
        self.form.addRow("Save as", row(self.file, button("Browse…", self._browse)))
        self.status, self.bar = label("", "hint"), QProgressBar(textVisible=False)
        self.status.setMinimumHeight(36)
        self.reveal = button("Open folder", lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(self._written.parent)))
        self.watch = button("View", lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(self._written)))
        self.cancel, self.start = button("Close", self._cancel_or_close), button("Export", self._confirm, primary=True)
        self.start.setDefault(True)
        layout = QVBoxLayout(self)
        for part in (
            self._settings,
            self.bar,
            self.status,
            row(self.watch, self.reveal, None, self.cancel, self.start),
        ):
            layout.addWidget(part)

        self._replied.connect(self._take_reply, Qt.ConnectionType.QueuedConnection)
        document.opened.connect(self._forget)
        document.changed.connect(self._follow_film)
        self._reset()
        self._show_running()

    def _add_rows(self) -> None:
        raise NotImplementedError

    def _suffixes(self) -> tuple[str, ...]:
        """The usual one first. A folder's is empty."""
        raise NotImplementedError

    def _request(self) -> messages.Message:
        raise NotImplementedError

    def _exported(self) -> Project:
        return self._document.as_cut

    def _prepare(self) -> None:
        """Bring the dialog up to date, just before it is shown."""

    def _reset(self) -> None:
        """Put every setting back as it is at first."""

    def _show_film(self) -> None:
        """Bring up to date whatever the dialog says of the film, which may be edited while it is open."""

    def _cut(self) -> str:
        """The name of the cut that is exported."""
        return self._document.cut

    def _result(self) -> Path:
        return self._path()

    @property
    def is_running(self) -> bool:
        return self._link is not None

    def present(self) -> None:
        self._playhead.pause()
        if not self.is_running:
            self._prepare()
            self._show_film()
            self._suggest_name()
            self._show_running()
        self.show()
        self.activateWindow()

    def _suggest_name(self) -> None:
        """A name that the user gave is kept for the cut that it was given for, so that another cannot replace it."""
        document, ending = self._document, self._suffixes()[0] or self.folder_ending
        is_the_users = self.file.text() not in ("", self._suggested + ending)
        if is_the_users and self._named_for == self._cut():
            return
        stem = document.path.with_suffix("") if document.path else choosers.output_folder() / document.project.file_stem
        folder = self._path().parent if is_the_users else stem.parent
        self._suggested, self._named_for = str(folder / (stem.name + cut_ending(self._cut()))), self._cut()
        self.file.setText(self._suggested + ending)

    def _follow_film(self) -> None:
        if self.isVisible() and not self.is_running:
            if self._named_for != self._cut():
                self._prepare()
                self._suggest_name()
                self._show_running()
            self._show_film()

    def _forget(self) -> None:
        """Nothing that was chosen for one project is carried into the next. An export that is running goes on."""
        self.hide()
        self.file.clear()
        said = self.status.text()
        self._reset()
        self.status.setText(said if self.is_running else "")

    def stop(self) -> None:
        """Cancel, and wait for the draft to be cleared away."""
        if self._link:
            self._outcome = self.cancelled_words
            self._link.wait(15)

    def _path(self) -> Path:
        path = choosers.output_folder() / os.path.expanduser(self.file.text().strip())  # noqa: PTH111 (Path's raises on ~nobody)
        return path if path.suffix.lower() in self._suffixes() else Path(f"{path}{self._suffixes()[0]}")

    def _browse(self) -> None:
        kinds = " ".join(f"*{suffix}" for suffix in self._suffixes())
        choosers.choose_to_save(
            self, self.windowTitle(), kinds, self._path(), lambda path: self.file.setText(str(path)), confirm=False
        )

    def _confirm(self) -> None:
        if not self.file.text().strip():
            self.status.setText("Give the file a name.")
        elif os.path.exists(self._path()):  # noqa: PTH110 (Path.exists raises on a name that is too long)
            box = QMessageBox(QMessageBox.Icon.NoIcon, self.windowTitle(), f"Replace {self._path().name}?", parent=self)
            box.setTextFormat(Qt.TextFormat.PlainText)
            box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            box.addButton("Replace", QMessageBox.ButtonRole.AcceptRole).clicked.connect(self._export)
            box.addButton(QMessageBox.StandardButton.Cancel)
            box.open()
        else:
            self._export()

    def _export(self) -> None:
        request = {"project": self._exported().model_dump_json(), "path": str(self._path()), **self._request()}
        request["allowed_maps"] = sorted(self._document.allowed_maps)
        self._first, self._written = ("", 0), self._result()
        self._outcome, self._link = None, messages.Link("export", lambda reply: self._replied.emit([reply]))
        self._link.send(request)
        self.bar.setRange(0, 0)
        self.status.setText("Preparing… You can go on editing; later changes are not in this export.")
        self._show_running()

    def _cancel_or_close(self) -> None:
        if self._link:
            self._outcome = self.cancelled_words
            self.status.setText("Cancelling…")
            self._link.hang_up()
        else:
            self.close()

    def _take_reply(self, wrapped: list[messages.Message | None]) -> None:
        (reply,) = wrapped
        if reply is None:
            outcome, self._link = self._outcome or "The export stopped unexpectedly. Earlier files are unharmed.", None
            if not self.file.text() and self._document.is_open:  # another project was opened meanwhile
                self._prepare()
                self._suggest_name()
            self._show_film()
            self._show_running(written=outcome.startswith("Saved"))
            self.status.setText(outcome)
            self.told.emit(outcome.replace("\n", ". "))
            if "\n" in outcome or not outcome.startswith(("Saved", "Cancelled")):
                self.show()
        elif "done" not in reply:
            self._outcome = reply.get("error") or "\n".join([f"Saved {reply['written']}", *reply["told"]])
        elif self._outcome is None:
            self._show_progress(reply["step"], reply["done"], reply["total"])

    def _show_progress(self, step: str, done: int, total: int) -> None:
        if step != self._first[0]:
            self._first = (step, done)
            self._clock.start()
        self.bar.setRange(0, total)
        self.bar.setValue(done)
        minutes, seconds = divmod(
            round(self._clock.elapsed() / 1000 / max(done - self._first[1], 1) * (total - done)), 60
        )
        left = "" if done < self._first[1] + 9 else f" · about {f'{minutes} min ' if minutes else ''}{seconds} s left"
        self.status.setText(f"{step} {done} of {total}{left}")
        if not self.isVisible():
            self.told.emit(f"Exporting: {self.status.text()}")

    def _show_running(self, *, written: bool = False) -> None:
        self._settings.setEnabled(not self.is_running)
        self.start.setEnabled(not self.is_running)
        self.cancel.setText("Cancel" if self.is_running else "Close")
        self.bar.setVisible(self.is_running)
        for offer in (self.watch, self.reveal):
            offer.setVisible(written)
