"""The dialogs for a film, a still and a press kit."""

from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QComboBox, QSpinBox

from studio.editor import messages
from studio.editor.exporting.dialog import ExportDialog
from studio.editor.exporting.sound_row import SoundRow
from studio.editor.widgets.basics import label, row
from studio.export.film.codecs import CODECS
from studio.scene.cut import LARGEST_SIDE, SMALLEST_SIDE
from studio.scene.cuts import MAIN
from studio.scene.project import Project

_RATES = (24, 25, 30, 50, 60)
_DOME_SIDE = 4096


class _SizedDialog(ExportDialog):
    presets: tuple[tuple[str, int], ...]
    """Each preset's name, and the length of its short side in pixels."""

    def _add_rows(self) -> None:
        self.preset, self.dome = QComboBox(placeholderText="Your own size"), QCheckBox("Fulldome fisheye")
        self.across, self.down = (
            QSpinBox(minimum=SMALLEST_SIDE, maximum=LARGEST_SIDE, singleStep=2, suffix=" px") for _ in "xy"
        )
        self.form.addRow("Preset", self.preset)
        self.form.addRow("Size", row(self.across, label("×"), self.down, None, self.dome))
        self.preset.activated.connect(self._take_preset)
        self.dome.toggled.connect(self._prepare)
        for side in (self.across, self.down):
            side.valueChanged.connect(self._describe)

    def _about(self) -> str:
        raise NotImplementedError

    def _reset(self) -> None:
        self.dome.setChecked(False)
        self.preset.setCurrentIndex(0)

    def _prepare(self) -> None:
        chosen, film = max(self.preset.currentIndex(), 0), self._document.film
        domes = {f"{side // 1024}K dome": (side, side) for side in (_DOME_SIDE, _DOME_SIDE // 2, _DOME_SIDE // 4)}
        self.preset.clear()
        for name, size in (
            domes if self.dome.isChecked() else {n: film.size(side) for n, side in self.presets}
        ).items():
            self.preset.addItem(f"{name}: {size[0]} × {size[1]}", size)
        self.preset.setCurrentIndex(min(chosen, self.preset.count() - 1))
        self._take_preset()

    def _take_preset(self) -> None:
        width, height = self.preset.currentData()
        self.across.setValue(width)
        self.down.setValue(height)
        self._describe()

    def _describe(self) -> None:
        size = (self.across.value(), self.down.value())
        presets = [tuple(self.preset.itemData(index)) for index in range(self.preset.count())]
        self.preset.setCurrentIndex(presets.index(size) if size in presets else -1)
        reshaped = abs(size[0] / size[1] / self._document.film.aspect_ratio - 1) > 0.01 and not self.dome.isChecked()
        anew = " This is not the viewport’s shape, so the picture will be laid out anew." if reshaped else ""
        self.status.setText(f"{self._about()}.{anew}")

    def _request(self) -> messages.Message:
        return {"size": (self.across.value(), self.down.value()), "dome": self.dome.isChecked()}


class StillDialog(_SizedDialog):
    presets = (("Full HD", 1080), ("4K", 2160), ("Print", 3375), ("Poster", 6750), ("HD, for the web", 720))

    def _add_rows(self) -> None:
        self.setWindowTitle("Export this frame")
        super()._add_rows()

    def _about(self) -> str:
        return "The frame in the viewport, as PNG, JPEG or TIFF"

    def _suffixes(self) -> tuple[str, ...]:
        return ".png", ".jpg", ".jpeg", ".tif", ".tiff"

    def _request(self) -> messages.Message:
        return super()._request() | self._playhead.frame_request()


class FilmDialog(_SizedDialog):
    presets = (("Full HD", 1080), ("4K", 2160), ("HD, for the web", 720), ("Quick draft", 360))

    def _add_rows(self) -> None:
        self.setWindowTitle("Export the film")
        super()._add_rows()
        self.format, self.rate, self.part = QComboBox(), QComboBox(), QComboBox()
        for name, codec in CODECS.items():
            self.format.addItem(codec.about.partition(",")[0].partition(";")[0], name)
        self.rate.addItems([f"{rate} a second" for rate in _RATES])
        self.part.addItems(["The whole film", "The shot at the playhead"])
        for name, box in (("Format", self.format), ("Frames", self.rate), ("What", self.part)):
            self.form.addRow(name, box)
        self.sound = SoundRow(self.music_wanted.emit)
        self.form.addRow("Sound", self.sound)
        self.format.activated.connect(self._take_format)

    def _reset(self) -> None:
        super()._reset()
        for box, index in ((self.format, 0), (self.rate, _RATES.index(30)), (self.part, 0)):
            box.setCurrentIndex(index)

    def _show_film(self) -> None:
        self.sound.describe(self._document.film, is_carried=bool(CODECS[self.format.currentData()].sound))

    def _take_format(self) -> None:
        stem = self.file.text()
        for ending in (self.folder_ending, *(codec.suffix for codec in CODECS.values())):
            stem = stem.removesuffix(ending)
        self.file.setText(stem + (self._suffixes()[0] or self.folder_ending))
        self._describe()
        self._show_film()

    def _about(self) -> str:
        return CODECS[self.format.currentData()].about

    def _suffixes(self) -> tuple[str, ...]:
        return (CODECS[self.format.currentData()].suffix,)

    def _request(self) -> messages.Message:
        film, index = self._document.film, self._playhead.shot_index
        start, end = (film.start_s(index + n) if self.part.currentIndex() else None for n in (0, 1))
        timing = {"fps": _RATES[self.rate.currentIndex()], "start": start, "end": end}
        return super()._request() | timing | {"format": self.format.currentData()}


class KitDialog(ExportDialog):
    folder_ending = "-kit"
    cancelled_words = "Cancelled. Export again to go on from here."

    def _add_rows(self) -> None:
        self.setWindowTitle("Export a press kit")
        self.failures, self.draft = label("", "warning"), QCheckBox("Draft: small and quick")
        self.form.addRow(self.failures)
        self.form.addRow(self.draft)
        self.sound = SoundRow(self.music_wanted.emit)
        self.form.addRow("Sound", self.sound)

    def _reset(self) -> None:
        self.draft.setChecked(False)

    def _show_film(self) -> None:
        self.sound.describe(self._document.film)

    def _cut(self) -> str:
        return MAIN

    def _prepare(self) -> None:
        checks = self._document.stage.solution.analysis.checks if self._document.stage else []
        self.failures.setText("\n".join(f"Failed check: {check.message}" for check in checks if check.status == "fail"))
        self.form.setRowVisible(self.failures, bool(self.failures.text()))
        self.status.setText(
            "Films, stills, figures, facts and maps in one folder. Its language and units are the film’s."
        )

    def _suffixes(self) -> tuple[str, ...]:
        return ("",)

    def _exported(self) -> Project:
        """A kit has every cut."""
        return self._document.project

    def _result(self) -> Path:
        return self._path() / "index.html"

    def _request(self) -> messages.Message:
        return {"kit": "draft" if self.draft.isChecked() else "full"}
