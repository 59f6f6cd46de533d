"""All the tools, and the passing of a command to whichever of them it concerns."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from studio.editor.state.document import Document
from studio.editor.state.film_commands import FilmCommands
from studio.editor.state.playhead import Playhead
from studio.editor.state.tool import Tool
from studio.editor.tools.cards.tool import CardTool
from studio.editor.tools.cuts.tool import CutTool
from studio.editor.tools.links.tool import LinkTool
from studio.editor.tools.marks.tool import MarkTool
from studio.editor.tools.media.tool import MediaTool
from studio.editor.tools.narration.tool import NarrationTool
from studio.editor.tools.sound.tool import SoundTool
from studio.editor.viewport.pointer import Pointer
from studio.scene.film import ShotKind


class Toolbox:
    def __init__(
        self, window: QWidget, document: Document, playhead: Playhead, commands: FilmCommands, pointer: Pointer
    ) -> None:
        self._document, self._commands, usual = document, commands, (window, document, playhead)
        self.cards, self.media = CardTool(*usual, commands), MediaTool(*usual, commands)
        self.marks, self.sound = MarkTool(*usual, pointer), SoundTool(*usual)
        self.narration = NarrationTool(*usual, self.sound.shelf)
        self.cuts, self.links = CutTool(*usual), LinkTool(*usual)
        self.all: list[Tool] = [self.cards, self.media, self.marks, self.sound, self.narration, self.cuts, self.links]
        self.media.sound_chosen.connect(self.sound.add)

    def calls(self) -> dict[str, Callable[[], object]]:
        return {name: call for tool in self.all for name, call in tool.calls().items()}

    def _owner(self) -> Tool | None:
        return next((tool for tool in self.all if self._document.selection.kind in tool.KINDS), None)

    @property
    def can_delete(self) -> bool:
        return self._owner() is not None or self._commands.can_delete

    def delete(self) -> None:
        owner = self._owner()
        owner.delete(self._document.selection) if owner else self._commands.delete()

    def add_shot(self, kind: ShotKind) -> None:
        if not any(tool.add_shot(kind) for tool in self.all):
            self._commands.add_shot(kind)

    def take_drop(self, paths: list[Path]) -> bool:
        return any(tool.take_drop(paths) for tool in self.all)
