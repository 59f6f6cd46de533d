"""Cards, and the house style."""

from PySide6.QtWidgets import QWidget

from studio.editor.state.document import Document
from studio.editor.state.film_commands import FilmCommands
from studio.editor.state.playhead import Playhead
from studio.editor.state.tool import Tool


class CardTool(Tool):
    def __init__(self, window: QWidget, document: Document, playhead: Playhead, commands: FilmCommands) -> None:
        super().__init__(window, document, playhead)
        self._commands = commands
