"""Exporting a film or a still, in a process of its own, while editing goes on."""

import os
from pathlib import Path

from PySide6.QtCore import QElapsedTimer, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFormLayout,
    QLineEdit,
    QMessageBox,
    QProgressBar,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from studio.editor import choosers, wire
from studio.editor.document import Document
from studio.editor.playhead import Playhead
from studio.editor.widgets import button, label, row
from studio.scene.cut import LARGEST_SIDE, SMALLEST_SIDE

_FILM_PRESETS = {"Full HD": 1080, "4K": 2160, "HD, for the web": 720, "Quick draft": 360}
_STILL_PRESETS = {"Full HD": 1080, "4K": 2160, "Print": 3375, "HD, for the web": 720}
_RATES = (24, 25, 30, 50, 60)


class ExportDialog(QDialog):
    told = Signal(str)
    _replied = Signal(object)

    def __init__(self, parent: QWidget, document: Document, playhead: Playhead, *, still: bool) -> None:
        super().__init__(parent)
        self._document, self._playhead, self._still = document, playhead, still
        self._suffixes = (".png", ".jpg", ".jpeg") if still else (".mp4",)
        self._link: wire.Link | None = None
        self._outcome: str | None = None
        self._clock = QElapsedTimer()
        self.setWindowTitle("Export this frame" if still else "Export the film")
        self.setMinimumWidth(480)

        self.preset, self.rate, self.part, self.file = QComboBox(), QComboBox(), QComboBox(), QLineEdit()
        self.across, self.down = (
            QSpinBox(minimum=SMALLEST_SIDE, maximum=LARGEST_SIDE, singleStep=2, suffix=" px") for _ in "xy"
        )
        self.rate.addItems([f"{rate} a second" for rate in _RATES])
        self.rate.setCurrentIndex(_RATES.index(30))
        self.part.addItems(["The whole film", "The shot at the playhead"])
        self._settings = QWidget()
        form = QFormLayout(self._settings)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow("Preset", self.preset)
        form.addRow("Size", row(self.across, label("×"), self.down, None))
        if not still:
            form.addRow("Frames", self.rate)
            form.addRow("What", self.part)
        form.addRow("File", row(self.file, button("Browse…", self._browse)))
        self.status, self.bar = label("", "hint"), QProgressBar(textVisible=False)
        self.status.setMinimumHeight(36)
        self.reveal = button("Open folder", lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(self._path().parent)))
        self.watch = button(
            "View" if still else "Play", lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(self._path()))
        )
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

        self.preset.activated.connect(self._take_preset)
        for side in (self.across, self.down):
            side.valueChanged.connect(self._describe)
        self._replied.connect(self._take_reply, Qt.ConnectionType.QueuedConnection)
        document.opened.connect(self.file.clear)
        self._show_running()

    @property
    def is_running(self) -> bool:
        return self._link is not None

    def present(self) -> None:
        self._playhead.pause()
        if not self.is_running:
            film, document = self._document.film, self._document
            sizes = {name: film.size(side) for name, side in (_STILL_PRESETS if self._still else _FILM_PRESETS).items()}
            chosen = max(self.preset.currentIndex(), 0)
            self.preset.clear()
            for name, size in sizes.items():
                self.preset.addItem(f"{name}: {size[0]} × {size[1]}", size)
            self.preset.setCurrentIndex(chosen)
            self._take_preset()
            if not self.file.text():
                stem = (
                    document.path.with_suffix("")
                    if document.path
                    else choosers.output_folder() / document.project.file_stem
                )
                self.file.setText(f"{stem}{self._suffixes[0]}")
            self._show_running()
        self.show()
        self.activateWindow()

    def stop(self) -> None:
        """Cancel, and wait for the draft to be cleared away."""
        if self._link:
            self._outcome = "Cancelled. Nothing was written."
            self._link.wait(15)

    def _take_preset(self) -> None:
        width, height = self.preset.currentData()
        self.across.setValue(width)
        self.down.setValue(height)
        self._describe()

    def _describe(self) -> None:
        size, (across, down) = (self.across.value(), self.down.value()), self._document.film.aspect
        presets = [tuple(self.preset.itemData(index)) for index in range(self.preset.count())]
        self.preset.setPlaceholderText("Your own size")
        self.preset.setCurrentIndex(presets.index(size) if size in presets else -1)
        what = (
            "The frame in the viewport, as PNG or JPEG." if self._still else "H.264 in MP4, for browsers and QuickTime."
        )
        reshaped = abs(size[0] * down / (size[1] * across) - 1) > 0.01
        self.status.setText(
            what + (" This is not the viewport’s shape, so the picture will be laid out anew." if reshaped else "")
        )

    def _path(self) -> Path:
        path = choosers.output_folder() / os.path.expanduser(self.file.text().strip())  # noqa: PTH111 (Path's raises on ~nobody)
        return path if path.suffix.lower() in self._suffixes else Path(f"{path}{self._suffixes[0]}")

    def _browse(self) -> None:
        kinds = f"{'Pictures' if self._still else 'Films'} ({' '.join(f'*{suffix}' for suffix in self._suffixes)})"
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
        document, playhead = self._document, self._playhead
        request: wire.Message = {"project": document.project.model_dump_json(), "path": str(self._path())}
        request["size"] = (self.across.value(), self.down.value())
        if self._still:
            request |= playhead.frame_request()
        else:
            span = [
                document.film.start_s(playhead.shot_index + n) if self.part.currentIndex() else None for n in (0, 1)
            ]
            request |= {"fps": _RATES[self.rate.currentIndex()], "start": span[0], "end": span[1]}
        self._outcome, self._link = None, wire.Link("export", lambda reply: self._replied.emit([reply]))
        self._link.send(request)
        self.bar.setRange(0, 0)
        self.status.setText("Preparing… You can go on editing; later changes are not in this export.")
        self._show_running()

    def _cancel_or_close(self) -> None:
        if self._link:
            self._outcome = "Cancelled. Nothing was written."
            self.status.setText("Cancelling…")
            self._link.hang_up()
        else:
            self.close()

    def _take_reply(self, wrapped: list[wire.Message | None]) -> None:
        (reply,) = wrapped
        if reply is None:
            outcome, self._link = self._outcome or "The export stopped unexpectedly. Earlier files are unharmed.", None
            self._show_running(written=outcome.startswith("Saved"))
            self.status.setText(outcome)
            self.told.emit(outcome)
            if not outcome.startswith(("Saved", "Cancelled")):
                self.show()
        elif "done" not in reply:
            self._outcome = reply.get("error") or f"Saved {reply['written']}"
        elif self._outcome is None:
            self._show_progress(reply["done"], reply["total"])

    def _show_progress(self, done: int, total: int) -> None:
        if done == 1:
            self._clock.start()
        self.bar.setRange(0, total)
        self.bar.setValue(done)
        minutes, seconds = divmod(round(self._clock.elapsed() / 1000 / max(done - 1, 1) * (total - done)), 60)
        left = "" if done < 10 else f" · about {f'{minutes} min ' if minutes else ''}{seconds} s left"
        self.status.setText(f"Frame {done} of {total}{left}")
        if not self.isVisible():
            self.told.emit(f"Exporting: {self.status.text()}")

    def _show_running(self, *, written: bool = False) -> None:
        self._settings.setEnabled(not self.is_running)
        self.start.setEnabled(not self.is_running)
        self.cancel.setText("Cancel" if self.is_running else "Close")
        self.bar.setVisible(self.is_running)
        for offer in (self.watch, self.reveal):
            offer.setVisible(written)
