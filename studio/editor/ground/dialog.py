"""The dialog that chooses the maps, and says what will be asked of whom before anything is."""

import math
from functools import partial
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog, QFormLayout, QLayout, QVBoxLayout, QWidget

from studio.editor.background import Background
from studio.editor.ground.map_row import MapRow
from studio.editor.ground.supply import Supply, scenes_in_editor
from studio.editor.state.document import Document
from studio.editor.widgets.basics import button, label, row
from studio.fetching.fetcher import fetchable, tiles_due
from studio.fetching.plan import needs_for
from studio.fetching.request import MapOptions
from studio.maps.address import host_of
from studio.maps.choice import Kind, Maps
from studio.scene.project import Project

_ROWS: dict[Kind, str] = {"imagery": "By day", "night_lights": "By night", "terrain": "Terrain"}
_TYPING_MS, _WIDTH = 250, 580


def _amount(tiles: int, kind: Kind) -> str:
    name = kind.replace("_", " ")
    if not tiles:
        return f"no tiles of {name} for now"
    return f"up to {math.ceil(tiles / 10) * 10} tiles of {name}"


def _foresee(project: Project, options: MapOptions) -> tuple[Maps, str]:
    """The maps that some options choose, and what choosing them would ask of whom. No server is asked."""
    event = options.applied_to(project.event)
    if not (addresses := fetchable(event.maps)):
        return event.maps, "Nothing will be asked of any server."
    due = tiles_due(event.maps, needs_for(event, scenes_in_editor(project.but(event=event))))
    lines = [f"  •  {host_of(address)} for {_amount(due[kind], kind)}" for kind, address in addresses.items()]
    ending = (
        "Each server will see your internet address and the places that are shown, which include the fireball, any "
        "fall and any witness. Until you close this event, moving the camera closer fetches more."
    )
    return event.maps, "\n".join(["Fireball Studio will ask:", *lines, "", ending])


class GroundDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, supply: Supply) -> None:
        super().__init__(parent)
        self.setWindowTitle("Sharp Ground")
        self._document, self._supply = document, supply
        self._foreseen: Maps | None = None
        self.planner, self._typing = Background(self), QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._typing.timeout.connect(self._plan)
        self.rows = {kind: MapRow(kind, title) for kind, title in _ROWS.items()}
        form = QFormLayout()
        for kind, map_row in self.rows.items():
            form.addRow(_ROWS[kind], map_row)
            map_row.changed.connect(self._edited)
        self.notice = label()
        self.notice.setFixedWidth(_WIDTH)
        self.go = button("Fetch", self._agree, primary=True)
        self._back = button("Back to the bundled ground", partial(self._choose, Maps()))
        layout = QVBoxLayout(self)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        layout.setSpacing(14)
        layout.addLayout(form)
        layout.addWidget(self.notice)
        layout.addWidget(row(self._back, None, button("Cancel", self.reject), self.go))
        document.opened.connect(self.reject)

    def present(self) -> None:
        maps = self._document.project.event.maps
        for map_row in self.rows.values():
            map_row.show_maps(maps)
        self._back.setVisible(bool(maps.chosen))
        self._edited()
        self.open()

    def _edited(self) -> None:
        """The button waits for the notice, so that the user agrees only to what it says."""
        self.planner.drop()
        self._say(None, "Counting the tiles…")
        self._typing.start()

    def _plan(self) -> None:
        given: dict[str, Any] = {name: text for each in self.rows.values() for name, text in each.options.items()}
        task = partial(_foresee, self._document.project, MapOptions(**given))
        self.planner.run(task, lambda found: self._say(*found), partial(self._say, None))

    def _say(self, maps: Maps | None, notice: str) -> None:
        self._foreseen = maps
        self.notice.setText(notice)
        self.go.setEnabled(maps is not None)
        self.go.setText("Apply" if maps and not fetchable(maps) else "Fetch")

    def _agree(self) -> None:
        if self._foreseen:
            self._choose(self._foreseen)

    def _choose(self, maps: Maps) -> None:
        project = self._document.project
        event = project.event.but(maps=maps.but(revision=project.event.maps.revision))
        self._document.edit("Choose the maps" if maps.chosen else "Use the bundled ground", project.but(event=event))
        if fetchable(maps):
            self._document.hold_maps(project.event.maps)
        self._supply.allow(fetchable(maps).values())
        self.accept()
