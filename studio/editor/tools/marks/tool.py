"""Pins, notes, arrows and distances in the scene."""

from PySide6.QtWidgets import QWidget

from studio.editor.state.document import Document
from studio.editor.state.playhead import Playhead
from studio.editor.state.tool import Tool
from studio.editor.viewport.pointer import Pointer


class MarkTool(Tool):
    def __init__(self, window: QWidget, document: Document, playhead: Playhead, pointer: Pointer) -> None:
        super().__init__(window, document, playhead)
        self._pointer = pointer
