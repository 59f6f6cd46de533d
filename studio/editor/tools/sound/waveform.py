"""The shape of a sound on the timeline, as it is heard: with its level, its fades and its dips."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from studio.astro.vectors import Array
from studio.export.sound.samples import HOP
from studio.export.sound.strand import Strand

_FULL_POWER = 0.2
"""The K-weighted power that fills the bar. The stressed syllables of a levelled voice come near it."""
_CURVE = 0.4
"""Heights go as this power of the power, which keeps quiet passages in sight."""


class Waveform:
    def __init__(self, strand: Strand, dips: Array | None, colour: str) -> None:
        offsets = np.arange(0, len(strand.span), HOP)
        gains = strand.envelope(offsets)
        if dips is not None and strand.is_music:
            gains *= dips.take((strand.span.start + offsets) // HOP, mode="clip")
        powers = strand.recording.powers[strand.source_hops(offsets)] * gains**2
        self._heights = np.minimum(powers / _FULL_POWER, 1) ** _CURVE
        self._colour = QColor(colour)
        self._drawn: tuple[object, QImage] = (None, QImage())

    def heights(self, edges: Array) -> Array:
        """The height from 0 to 1 in each column, given the columns' edges as fractions of the sound's length."""
        hops = (edges * len(self._heights)).astype(int).clip(0, len(self._heights) - 1)
        return np.maximum.reduceat(self._heights[: hops[-1] + 1], hops[:-1])

    def _image(self, first: float, last: float, width: int, height: int) -> QImage:
        """It stands on the foot of the bar, and pales toward the top, where the file's name is."""
        reach, rise = self.heights(np.linspace(first, last, width + 1)) * height, np.arange(height)[::-1, None]
        pixels = np.empty((height, width, 4), np.uint8)
        pixels[..., :3] = self._colour.red(), self._colour.green(), self._colour.blue()
        pixels[..., 3] = (reach - rise).clip(0, 1) * (1 - 0.8 * rise / height) * self._colour.alpha()
        return QImage(pixels.data, width, height, QImage.Format.Format_RGBA8888).copy()

    def paint(self, painter: QPainter, bar: QRectF) -> None:
        """Only what is on show is drawn, and it is kept, since playback paints it again at every frame."""
        ratio = painter.device().devicePixelRatioF()
        left, right = max(bar.left(), 0.0), min(bar.right(), painter.device().width())
        shown = QRectF(left, bar.top() + 1, right - left, bar.height() - 2)
        width, height = round(shown.width() * ratio), round(shown.height() * ratio)
        if width > 0 and height > 0:
            view = ((left - bar.left()) / bar.width(), (right - bar.left()) / bar.width(), width, height)
            if view != self._drawn[0]:
                self._drawn = (view, self._image(*view))
            painter.drawImage(shown, self._drawn[1])
