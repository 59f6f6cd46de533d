"""Photographs, clips and figures, as shots and as insets."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from studio.editor.state.document import Document
from studio.editor.state.film_commands import FilmCommands
from studio.editor.state.playhead import Playhead
from studio.editor.state.tool import Tool


class MediaTool(Tool):
    sound_chosen = Signal(Path)
    """Only the sound of this video is wanted."""
    footage_chosen = Signal(list)
    """These files are to be measured."""

    def __init__(self, window: QWidget, document: Document, playhead: Playhead, commands: FilmCommands) -> None:
        super().__init__(window, document, playhead)
        self._commands = commands
