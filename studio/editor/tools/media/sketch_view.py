"""What the inspector's pictures of a photograph and of a clip share."""

from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from studio.editor.tools.media.sketches import Sketch
from studio.editor.tools.media.slot import Slot
from studio.editor.widgets import theme


class SketchView(QWidget):
    """It is blank until its sketch has been made."""

    def __init__(self, slot: Slot, height: int) -> None:
        super().__init__(mouseTracking=True)
        self.setFixedHeight(height)
        self._slot = slot
        self.sketch: Sketch | None = None

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.VOID))
            if self.sketch:
                painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
                self.paint_sketch(painter, self.sketch)

    def paint_sketch(self, painter: QPainter, sketch: Sketch) -> None:
        raise NotImplementedError
