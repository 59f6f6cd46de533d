"""The dialog that carries directions from a starry photograph to the clip, by matched scenery or by clicks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QDialog, QGridLayout, QLineEdit, QWidget

from studio.astro.earth import from_azimuth_altitude
from studio.astro.time import iso_utc
from studio.editor.footage import spots
from studio.editor.footage.model import FootageModel
from studio.editor.footage.pair_view import PairView
from studio.editor.footage.spots import Place
from studio.editor.footage.zoom_view import USUAL_CONTRAST, image_of, is_daylit
from studio.editor.widgets.basics import button, label, row
from studio.errors import StudioError
from studio.formats import times
from studio.formats.footage import open_footage
from studio.reduction.footage.later_photo import StarryPhoto, calibrate_photograph, match_scenery, paired_direction
from studio.reduction.footage.recording import Recording
from studio.reduction.references import KnownDirection, Reference, is_photographed

Taken = Callable[[Sequence[Reference], Sequence[Reference]], object]
"""It is given the new marks, and those that they replace."""
_WHITE_SKIES = 4
"""The photograph is shown white at this many times the brightness of its sky."""
_BY_HAND = "Click a far thing in one picture, and then the same thing in the other. Four or more, far apart, are best."


@dataclass(frozen=True)
class _Pair:
    """One thing, in the clip's picture as it is shown and in the photograph."""

    in_clip: Place
    in_photo: Place
    matched: KnownDirection | None = None


class NightPhotoDialog(QDialog):
    def __init__(self, parent: QWidget, model: FootageModel, path: Path, taken: Taken) -> None:
        super().__init__(parent)
        self._model, self._taken, self._frame = model, taken, model.frame
        self._earlier = list(filter(is_photographed, model.work.references))
        """The marks of an earlier try are replaced, since they would count the same scenery twice."""
        self._file: Recording | None = None
        self._photo: StarryPhoto | None = None
        self._pairs: list[_Pair] = []
        self._half: dict[PairView, Place] = {}
        """A click that still waits for its fellow in the other picture."""
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("A night photograph from the same spot")
        self.resize(parent.size() * 0.92)
        self.clip_view, self.photo_view = PairView("The clip"), PairView("The photograph")
        self.time = QLineEdit(placeholderText="2023-02-13 21:40:05")
        self.time.setAccessibleName("Taken at, UTC")
        self.time.setFixedWidth(190)
        self.status, self.time_doubt = label("Opening the photograph…"), label(role="warning")
        self.status.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 4)
        self.use = button("", self.accept, primary=True)
        self._back = button("Take back the last", lambda: self._keep(len(self._pairs) - (not self._half)))
        self._clear = button("Clear", lambda: self._keep(0))
        self._lay_out()

        assert model.survey and model.recording
        pixels = model.survey.stack.pixels if model.frames.pixels is None else model.frames.pixels
        self.clip_view.image = image_of(pixels, USUAL_CONTRAST, by_day=is_daylit(pixels, model.recording.full_scale))
        for view in (self.clip_view, self.photo_view):
            view.clicked.connect(lambda x, y, view=view: self._click(view, (x, y)))
        self.time.editingFinished.connect(self._take_time)
        self.finished.connect(lambda: model.comparer.drop())
        model.comparer.run(lambda: _opened(path), self._show_file, self.status.setText)
        self._refresh()

    def _lay_out(self) -> None:
        grid = QGridLayout(self)
        taken_at = label("Taken at, UTC", wraps=False)
        grid.addWidget(label("The clip", "heading"), 0, 0)
        grid.addWidget(row(label("The photograph", "heading", wraps=False), None, taken_at, self.time), 0, 1)
        for column, view in enumerate((self.clip_view, self.photo_view)):
            grid.addWidget(view, 1, column)
            grid.setColumnStretch(column, 1)
        grid.setRowStretch(1, 1)
        replacing = label(
            "They replace the marks of the earlier photograph." if self._earlier else "", "hint", wraps=False
        )
        buttons = row(self._back, self._clear, None, replacing, button("Cancel", self.reject), self.use)
        for line, part in enumerate((self.status, self.time_doubt, buttons), 2):
            grid.addWidget(part, line, 0, 1, 2)

    def _show_file(self, opened: tuple[Recording, QImage]) -> None:
        self._file, self.photo_view.image = opened
        if (start_utc := self._file.start_utc) is None:
            self.status.setText("The photograph does not say when it was taken. Type the time at which it began.")
            self.time.setFocus()
        else:
            self.time.setText(iso_utc(start_utc)[:-1].replace("T", " "))
            if doubt := self._file.time_doubt:
                self.time_doubt.setText(
                    f"The time is from {doubt}. Check it, since 4 minutes turn the sky by a degree."
                )
            self._calibrate(start_utc)
        self._refresh()

    def _take_time(self) -> None:
        if self.time.isModified() and self._file:
            self.time.setModified(False)
            self.time_doubt.clear()
            try:
                self._calibrate(times.time_utc(self.time.text()))
            except StudioError as error:
                self._model.comparer.drop()
                self._photo = None
                self.status.setText(str(error))
            self._refresh()

    def _calibrate(self, start_utc: datetime) -> None:
        file, site = self._file, self._model.work.site
        assert file and site
        self._photo, self._pairs = None, [pair for pair in self._pairs if pair.matched is None]
        self.status.setText("Matching the photograph’s stars…")
        self._model.comparer.run(lambda: calibrate_photograph(file, site, start_utc), self._match, self.status.setText)

    def _match(self, photo: StarryPhoto) -> None:
        self._photo, survey, motion = photo, self._model.survey, self._model.motion
        stars = f"{len(photo.calibration.stars)} stars place the photograph."
        assert survey

        def match() -> tuple[list[_Pair], str]:
            found = match_scenery(survey.stack.pixels, photo, motion)
            pairs = [_Pair(tuple(spots.ends(m, motion)[0]), _in_photo(m, photo), m) for m in found.references]
            check = "The scenery matches. Check that each number is on the same thing in both."
            return pairs, " ".join((stars, check, *found.warnings))

        def done(result: tuple[list[_Pair], str]) -> None:
            self._pairs = result[0] + self._pairs
            self.status.setText(result[1])
            self._refresh()

        self.status.setText(f"{stars} Matching the scenery…")
        self._model.comparer.run(match, done, lambda why: self.status.setText(f"{stars} {why} {_BY_HAND}"))
        self._refresh()

    def _click(self, view: PairView, place: Place) -> None:
        if view is self.photo_view or spots.in_frame(place, self._frame, self._model.motion):
            self._half[view] = place
        if len(self._half) == 2:
            self._pairs.append(_Pair(self._half.pop(self.clip_view), self._half.pop(self.photo_view)))
        self._refresh()

    def _keep(self, count: int) -> None:
        self._pairs, self._half = self._pairs[:count], {}
        self._refresh()

    def _refresh(self) -> None:
        self.clip_view.places = [pair.in_clip for pair in self._pairs]
        self.photo_view.places = [pair.in_photo for pair in self._pairs]
        for view, place in self._half.items():
            view.places.append(place)
        count = len(self._pairs)
        self.use.setText(f"Use these {count} marks" if count > 1 else "Use this mark" if count else "Use the marks")
        self.use.setEnabled(self._photo is not None and count > 0)
        for undoing in (self._back, self._clear):
            undoing.setEnabled(bool(count or self._half))
        self.time_doubt.setVisible(bool(self.time_doubt.text()))
        self.update()

    def _mark(self, pair: _Pair) -> KnownDirection:
        own = spots.in_frame(pair.in_clip, self._frame, self._model.motion)
        assert self._photo and own
        return paired_direction(self._photo.calibration, pair.in_photo, own, self._frame)

    def accept(self) -> None:
        self._taken([pair.matched or self._mark(pair) for pair in self._pairs], self._earlier)
        super().accept()


def _opened(path: Path) -> tuple[Recording, QImage]:
    """The photograph, with its shadows lifted. The usual stretch is for stars, and would turn the scenery black."""
    file = open_footage(path)
    pixels = next(file.colour_frames(0, 1)).pixels
    white = max(_WHITE_SKIES * float(np.percentile(pixels[::8, ::8], 75)), 1e-6)
    lifted = 255 * np.sqrt(np.clip(pixels.astype(np.float32) / white, 0, 1))
    return file, image_of(lifted.astype(np.uint8), USUAL_CONTRAST, by_day=True)


def _in_photo(mark: KnownDirection, photo: StarryPhoto) -> Place:
    toward = from_azimuth_altitude([mark.azimuth_deg], [mark.altitude_deg or 0], np.eye(3))
    x, y = np.nan_to_num(photo.calibration.plate.pixels(toward)[0])
    return float(x), float(y)
