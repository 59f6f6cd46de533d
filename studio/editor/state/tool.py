"""What a tool offers to the window: commands, pages of the inspector, tracks of the timeline, and so on."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Literal

from PySide6.QtCore import QObject, QRectF, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QWidget

from studio.editor.background import Background
from studio.editor.state.document import Document
from studio.editor.state.playhead import Playhead
from studio.editor.state.selection import Kind, Selection
from studio.editor.widgets.forms import Form
from studio.scene.film import Film, ShotKind

Part = Literal["body", "start", "end"]
Command = tuple[str, str, str, str]
"""Menu text, icon, keys and tooltip."""


@dataclass(frozen=True)
class Bar:
    """A thing on a track of the timeline. Its times are the film's."""

    selection: Selection
    start_s: float
    end_s: float
    text: str
    dragged: Callable[[Part, float], Film] | None = None
    """Gives the film with the bar, or one of its ends, moved by so many seconds from where it was at the press."""
    fade_in_s: float = 0.0
    fade_out_s: float = 0.0
    paint: Callable[[QPainter, QRectF], None] | None = None
    """Paints inside the whole bar, under its text. The painter is clipped to what is on show."""


@dataclass(frozen=True)
class Track:
    """A row of the timeline. It grows where its bars overlap, and is left out if it has none."""

    name: str
    colour: str
    bars: tuple[Bar, ...]
    height: int = 20


class Tool(QObject):
    """A tool overrides only what it needs."""

    told = Signal(str)
    failed = Signal(str)
    redrawn = Signal()
    """Its tracks look different, though the project is the same."""
    MENU: ClassVar[str] = "Insert"
    COMMANDS: ClassVar[Mapping[str, Command]] = {}
    KINDS: ClassVar[tuple[Kind, ...]] = ()
    """The kinds of selection that are this tool's to show and delete."""

    def __init__(self, window: QWidget, document: Document, playhead: Playhead) -> None:
        super().__init__(window)
        self.window, self.document, self.playhead = window, document, playhead
        self.reader = Background(self)

    def calls(self) -> dict[str, Callable[[], object]]:
        """What each of its commands does."""
        return {}

    def form(self, which: Selection) -> Form | None:
        """The inspector's page for a selection, if this tool has one in place of the usual."""
        return None

    def add_rows(self, form: Form, which: Selection) -> None:
        """Add to any page of the inspector."""

    def rows_key(self, which: Selection) -> object:
        """A value that changes whenever its page or its rows must be built again."""
        return None

    def delete(self, which: Selection) -> None:
        """Delete a selection of one of its kinds."""

    def tracks(self) -> list[Track]:
        return []

    def add_shot(self, kind: ShotKind) -> bool:
        """Take over the adding of a shot from the gallery, and say whether it did."""
        return False

    def take_drop(self, paths: list[Path]) -> bool:
        """Take files that were dropped on an open project, and say whether it did."""
        return False

    def stop(self) -> None:
        self.reader.drain()
