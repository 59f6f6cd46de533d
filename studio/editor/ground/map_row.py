"""The choice of one kind of map."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QVBoxLayout, QWidget

from studio.editor.widgets import choosers
from studio.editor.widgets.basics import button, row
from studio.fetching.request import BUNDLED, names_for
from studio.maps import services
from studio.maps.choice import Kind, Maps

_TITLES = {
    **{name: f"{service.title} ({service.sharpness})" for name, service in services.NAMED.items()},
    services.THAT_DAY: "That day’s satellite picture, with its clouds and snow (300 m)",
    BUNDLED: "Bundled",
}


class MapRow(QWidget):
    changed = Signal()

    def __init__(self, kind: Kind, title: str) -> None:
        super().__init__()
        self._kind = kind
        self.choice = QComboBox()
        self.choice.setAccessibleName(title)
        for name in names_for(kind):
            self.choice.addItem(_TITLES[name], name)
        self.choice.addItem("My own GeoTIFF or tiles", "")
        self.address = QLineEdit(placeholderText="A GeoTIFF, or a path or URL with {z}, {x} and {y}")
        self.credit = QLineEdit(placeholderText="Whom to credit", maxLength=300)
        self.address.setAccessibleName(f"{title}: address")
        self.credit.setAccessibleName(f"{title}: credit")
        self._own = (row(self.address, button("Browse…", self._browse)), self.credit)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for part in (self.choice, *self._own):
            layout.addWidget(part)
        self.choice.currentIndexChanged.connect(self._show_fields)
        for signal in (self.choice.currentIndexChanged, self.address.textChanged, self.credit.textChanged):
            signal.connect(lambda _: self.changed.emit())
        self._show_fields()

    @property
    def options(self) -> dict[str, str | None]:
        """The row as arguments of `MapOptions`."""
        name, kind = self.choice.currentData(), self._kind
        return {kind: name or self.address.text(), f"{kind}_credit": None if name else self.credit.text()}

    def show_maps(self, maps: Maps) -> None:
        """An event that has only bundled maps is offered the open services."""
        address = getattr(maps, self._kind)
        if not maps.chosen:
            name = services.ONLINE[self._kind]
        elif service := address and services.service_at(address):
            name = next((name for name, named in services.NAMED.items() if named is service), services.THAT_DAY)
        else:
            name = "" if address else BUNDLED
        self.choice.setCurrentIndex(self.choice.findData(name))
        self.address.setText("" if name else address)
        self.credit.setText(getattr(maps, f"{self._kind}_credit") or "")

    def _show_fields(self) -> None:
        for part in self._own:
            part.setVisible(not self.choice.currentData())

    def _browse(self) -> None:
        kinds = "GeoTIFF (*.tif *.tiff);;All files (*)"
        choosers.choose_to_open(self, "Choose a GeoTIFF", kinds, lambda paths: self.address.setText(str(paths[0])))
