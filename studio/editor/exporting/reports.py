"""Writing the report and single figures, in a process of their own."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from studio.editor import messages
from studio.editor.exporting.dialog import cut_ending
from studio.editor.state.document import Document
from studio.editor.widgets import choosers
from studio.export.documents.account_page import account_section
from studio.formats.account import Account


class SideExports(QObject):
    told = Signal(str)
    failed = Signal(str)
    _replied = Signal(object)

    def __init__(self, window: QWidget, document: Document, account: Callable[[], Account | None]) -> None:
        super().__init__(window)
        self._window, self._document, self._account = window, document, account
        self._links: list[messages.Link] = []
        self._replied.connect(self._take_reply, Qt.ConnectionType.QueuedConnection)

    def report(self) -> None:
        reading = account_section(account) if (account := self._account()) else ""
        self._ask("Save the report", "Web pages (*.html)", "checks.html", {"report": True, "reading": reading})

    def document(self) -> None:
        kinds = "Google Earth (*.kmz);;GeoJSON (*.geojson);;3D model (*.glb *.gltf)"
        kinds += ";;Subtitles (*.srt *.vtt);;Facts (*.txt *.csv)"
        self._ask("Save a map, a model, subtitles or facts", kinds, "path.kmz", {"document": True})

    def figure(self, name: str) -> None:
        self._ask("Save the figure", "Figures (*.png *.svg *.pdf)", f"{name}.png", {"figure": name})

    def stop(self) -> None:
        """They are short, so they are let finish."""
        for link in self._links:
            link.wait(30)

    def _ask(self, title: str, kinds: str, ending: str, request: messages.Message) -> None:
        def start(path: Path) -> None:
            self._links.append(link := messages.Link("export", lambda reply: self._replied.emit([reply])))
            link.send({**request, "project": self._document.as_cut.model_dump_json(), "path": str(path)})
            self.told.emit(f"Writing {path.name}…")

        stem = self._document.project.file_stem + cut_ending(self._document.cut)
        suggestion = choosers.output_folder() / f"{stem}-{ending}"
        choosers.choose_to_save(self._window, title, kinds, suggestion, start)

    def _take_reply(self, wrapped: list[messages.Message | None]) -> None:
        (reply,) = wrapped
        if reply is None:
            if any(link.process.returncode for link in self._links):
                self.failed.emit("Writing stopped unexpectedly. Earlier files are unharmed.")
            self._links = [link for link in self._links if link.process.returncode is None]
        elif "error" in reply:
            self.failed.emit(reply["error"])
        else:
            self.told.emit(f"Saved {reply['written']}")
