"""The list of layers, each with a switch."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from studio.editor.state.document import Document
from studio.editor.state.fall_offer import FallOffer, awaits_dark_flight
from studio.editor.state.playhead import Playhead
from studio.editor.state.selection import Selection
from studio.editor.vocabulary import LAYER_GROUPS
from studio.editor.widgets import theme
from studio.scene import edits
from studio.scene.film import Layer, Shot


class LayersPanel(QTreeWidget):
    def __init__(self, document: Document, playhead: Playhead, fall: FallOffer) -> None:
        super().__init__()
        self._document, self._playhead, self._fall = document, playhead, fall
        self._shown_for: Shot | None = None
        self.rows: dict[Layer, QTreeWidgetItem] = {}
        self.setHeaderHidden(True)
        self.setIndentation(12)
        self.setMinimumWidth(186)
        self.setAccessibleName("Layers")
        self.film_row = QTreeWidgetItem(self, ["Film settings"])
        self.film_row.setIcon(0, theme.icon("movie-open-outline"))
        for title, layers in LAYER_GROUPS.items():
            group = QTreeWidgetItem(self, [title])
            group.setFlags(Qt.ItemFlag.ItemIsEnabled)
            group.setForeground(0, QColor(theme.SOFT))
            self.rows |= {layer: QTreeWidgetItem(group, [name]) for layer, name in layers.items()}
        for row in (self.film_row, *self.rows.values()):
            row.setSizeHint(0, QSize(0, 21))
        self.expandAll()
        self.itemChanged.connect(self._switch)
        self.itemSelectionChanged.connect(self._choose)
        document.changed.connect(self._refresh)
        document.selected.connect(self._show_selection)
        playhead.moved.connect(lambda: self._refresh() if playhead.shot is not self._shown_for else None)

    def _layer_of(self, item: QTreeWidgetItem) -> Layer | None:
        return next((layer for layer, row in self.rows.items() if row is item), None)

    def _switch(self, item: QTreeWidgetItem) -> None:
        if (layer := self._layer_of(item)) and awaits_dark_flight(self._document, layer):
            self._refresh()
            self._fall.ask({"Switch it on": lambda: self._fall.show_layer(layer)}, "This layer")
        elif layer:
            on = item.checkState(0) == Qt.CheckState.Checked
            self._document.edit_film(
                f"{'Show' if on else 'Hide'} a layer", edits.with_layer(self._document.film, layer, visible=on)
            )

    def _choose(self) -> None:
        for item in self.selectedItems():
            layer = self._layer_of(item)
            self._document.select(Selection("layer", layer) if layer else Selection())

    def _refresh(self) -> None:
        self._shown_for = shot = self._playhead.shot
        with QSignalBlocker(self):
            for layer, row in self.rows.items():
                here = shot.can_show(layer) if layer == "marks" else shot.timing(layer) is not None  # marks have no cue
                waits = awaits_dark_flight(self._document, layer)
                on = self._document.film.look.layer(layer).visible and not waits
                row.setCheckState(0, Qt.CheckState.Checked if on else Qt.CheckState.Unchecked)
                row.setForeground(0, QColor(theme.TEXT if here else theme.FAINT))
                tip = "Untick to hide it in the whole film" if here else "Not in this shot. Select it to add it."
                row.setToolTip(0, "Dark flight is off. Tick this to switch it on." if waits else tip)

    def _show_selection(self) -> None:
        selection = self._document.selection
        with QSignalBlocker(self):
            self.film_row.setSelected(selection == Selection())
            for layer, row in self.rows.items():
                row.setSelected(selection == Selection("layer", layer))
        self.viewport().update()
