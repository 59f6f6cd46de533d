"""A place for banners above a picture, which gives way to them so that nothing around it has to move."""

from PySide6.QtCore import QEvent, QSize
from PySide6.QtWidgets import QWidget


class Shelf(QWidget):
    """Its own size never depends on the banners. They overlap its content only once that can shrink no further."""

    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self._content = content
        self._banners: QWidget | None = None
        if (parent := content.parentWidget()) and (layout := parent.layout()):
            layout.replaceWidget(content, self)
        content.setParent(self)
        self.setSizePolicy(content.sizePolicy())

    def hold(self, banners: QWidget | None) -> None:
        self._banners = banners
        if banners and banners.parentWidget() is not self:
            banners.setParent(self)
            banners.show()
        self._arrange()

    def sizeHint(self) -> QSize:
        return self._content.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._content.minimumSizeHint().expandedTo(self._content.minimumSize())

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize, QEvent.Type.Show):
            self._arrange()
        return super().event(event)

    def _arrange(self) -> None:
        width, height, banners_px = self.width(), self.height(), 0
        if self._banners:
            banners_px = min(max(self._banners.heightForWidth(width), 0), height)
            self._banners.setGeometry(0, 0, width, banners_px)
        given_px = min(banners_px, max(height - self.minimumSizeHint().height(), 0))
        self._content.setGeometry(0, given_px, width, height - given_px)
