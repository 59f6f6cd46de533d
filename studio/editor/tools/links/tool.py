"""Collecting a project's files, and finding those that have moved."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import ClassVar

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from studio.editor.state.document import Document
from studio.editor.state.playhead import Playhead
from studio.editor.state.tool import Command, Tool
from studio.editor.widgets import choosers
from studio.export.collecting import collect_project
from studio.scene.linking import missing_in, with_links


def _moved_with(path: str, old: Path, new: Path) -> str:
    """Where a missing file is, if it has moved in the same way as another or into the same folder."""
    guesses = [new.parent / Path(path).name]
    if Path(path).anchor == old.anchor:
        guesses.insert(0, new.parent / os.path.relpath(path, old.parent))
    return next((os.path.normpath(guess) for guess in guesses if os.path.isfile(guess)), path)  # noqa: PTH113


class LinkTool(Tool):
    lacking = Signal(str)
    """The files that are missing, in a sentence, which is empty if none is."""
    collected = Signal(list)
    """What the user should be told about a zip that was just written."""
    MENU = "File"
    COMMANDS: ClassVar[dict[str, Command]] = {
        "collect": (
            "Co&llect into One Zip…",
            "package-variant-closed",
            "",
            "Pack the project with its media, to send or keep",
        ),
        "locate": ("Locate Missing Media…", "", "", "Show where a picture, video, sound or font has moved to"),
    }

    def __init__(self, window: QWidget, document: Document, playhead: Playhead) -> None:
        super().__init__(window, document, playhead)
        self._missing: list[str] = []
        document.changed.connect(self._look)
        if isinstance(application := QGuiApplication.instance(), QGuiApplication):
            application.applicationStateChanged.connect(self._look)  # the user may have moved files meanwhile

    def calls(self) -> dict[str, Callable[[], object]]:
        return {"collect": self._choose_zip, "locate": self.locate}

    def _look(self) -> None:
        if (missing := missing_in(self.document.project)) != self._missing:
            self._missing = missing
            more = f", and {len(missing) - 1} more" if missing[1:] else ""
            self.lacking.emit(f"{Path(missing[0]).name} is missing{more}. It was at {missing[0]}." if missing else "")

    def locate(self) -> None:
        self._look()
        if not self._missing:
            self.told.emit("No file of this project is missing.")
            return
        old = Path(self._missing[0])
        choosers.choose_to_open(
            self.window, f"Where is {old.name}?", "All files (*)", lambda new: self._relink(old, new[0])
        )

    def _relink(self, old: Path, new: Path) -> None:
        before = self._missing
        found = {path: _moved_with(path, old, new) for path in before} | {str(old): str(new)}
        self.document.edit("Locate media", with_links(self.document.project, lambda path: found.get(path, path)))
        self.told.emit(f"Found {len(before) - len(self._missing)} of {len(before)}.")

    def _choose_zip(self) -> None:
        document = self.document
        name = document.path or choosers.output_folder() / f"{document.project.file_stem}.zip"
        choosers.choose_to_save(
            self.window, "Collect the project", "Zips (*.zip)", name.with_suffix(".zip"), self._collect
        )

    def _collect(self, path: Path) -> None:
        def done(told: list[str]) -> None:
            self.told.emit(f"Collected into {path}. Fireball Studio opens that zip on any computer.")
            self.collected.emit(told)

        project = self.document.whole
        self.told.emit("Collecting…")
        self.reader.run(lambda: collect_project(project, path), done, self.failed.emit)
