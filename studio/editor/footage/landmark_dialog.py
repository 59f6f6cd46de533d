"""The dialog that asks where a landmark is: on a map, or in which direction from the camera."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QTabBar, QWidget

from studio.astro.earth import to_azimuth_altitude
from studio.astro.vectors import norm
from studio.editor.footage.pasted_place import position_deg
from studio.editor.widgets.basics import NumberBox, label
from studio.errors import InputError, StudioError
from studio.formats import typed
from studio.reduction.footage.starless.marks import FARTHEST_M, offset_m
from studio.reduction.references import KnownDirection, Landmark, Spot
from studio.reduction.sightings import Site
from studio.scene.places import compass

_HIGHEST_M = 9000
_WAYS = {"On a map": ("Coordinates", "Height", "Known to"), "By its direction": ("Azimuth", "Altitude", "Good to")}
_EXAMPLES = {
    "Name": "Such as Church spire, if you like",
    "Coordinates": "51.88310, -1.30620, or the link to a pin",
    "Height": "Of the very point, above sea level, if known",
    "Azimuth": "Degrees from true north, through east",
    "Altitude": "Degrees above level, if known",
}


def _bearing(landmark: Landmark, site: Site) -> str:
    """Where a landmark lies from the camera, in words, so that a slipped sign or digit shows."""
    away_m = offset_m(landmark, site)
    azimuth_deg, km = float(to_azimuth_altitude(away_m, np.eye(3))[0]), float(norm(away_m)) / 1000
    far = f"{1000 * km:.0f} m" if km < 1 else f"{km:,.1f} km"
    words = f"It is {far} {compass(azimuth_deg)} of the camera, at azimuth {azimuth_deg:.1f}°."
    return f"{words} That is too far to see, so check the signs and the order." if 1000 * km > FARTHEST_M else words


class LandmarkDialog(QDialog):
    """It stays open, and says why, until what is typed can be read. A `Spot` of no kind starts a new mark."""

    def __init__(
        self, parent: QWidget, spot: Spot, site: Site | None, taken: Callable[[Landmark | KnownDirection], object]
    ) -> None:
        super().__init__(parent)
        self._spot, self._site, self._taken = spot, site, taken
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Where is this landmark?")
        self.setMinimumWidth(460)
        self.ways, self.echo = QTabBar(expanding=False, drawBase=False), label()
        self.lines = {name: QLineEdit(placeholderText=text) for name, text in _EXAMPLES.items()}
        self.lines["Name"].setMaxLength(80)
        self._error_m, self._error_deg = NumberBox(0.1, 5000, 1, " m", 1), NumberBox(0.01, 30, 2, "°")
        self._fields: dict[str, QWidget] = {**self.lines, "Known to": self._error_m, "Good to": self._error_deg}
        self.echo.setMinimumHeight(3 * self.fontMetrics().lineSpacing() + 4)
        self.echo.setAlignment(Qt.AlignmentFlag.AlignTop)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        self._rows = QFormLayout(self)
        self._rows.addRow(self.ways)
        for way, names in _WAYS.items():
            self.ways.addTab(way)
            for name in names:
                self._rows.addRow(name, self._fields[name])
        self._rows.addRow("Name", self.lines["Name"])
        self._rows.addRow(self.echo)
        self._rows.addRow(buttons)
        self._fill()
        self.ways.currentChanged.connect(self._show_way)
        for line in self.lines.values():
            line.textChanged.connect(self._echo)
        self._show_way()

    def _fill(self) -> None:
        spot, texts = self._spot, {"Name": getattr(self._spot, "name", "")}
        self._error_m.setValue(getattr(spot, "error_m", Landmark.model_fields["error_m"].default))
        self._error_deg.setValue(getattr(spot, "error_deg", KnownDirection.model_fields["error_deg"].default))
        if isinstance(spot, Landmark):
            texts["Coordinates"] = f"{spot.lat_deg:.7f}, {spot.lon_deg:.7f}"
            texts["Height"] = "" if spot.height_msl_m is None else f"{spot.height_msl_m:g} m"
        elif isinstance(spot, KnownDirection):
            self.ways.setCurrentIndex(1)
            texts["Azimuth"] = f"{spot.azimuth_deg:.4f}"
            texts["Altitude"] = "" if spot.altitude_deg is None else f"{spot.altitude_deg:.4f}"
        for name, text in texts.items():
            self.lines[name].setText(text)

    def _show_way(self) -> None:
        for index, names in enumerate(_WAYS.values()):
            for name in names:
                self._rows.setRowVisible(self._fields[name], index == self.ways.currentIndex())
        self.lines["Azimuth" if self.ways.currentIndex() else "Coordinates"].setFocus()
        self._echo()

    def _read(self) -> Landmark | KnownDirection:
        text = {name: line.text().strip() for name, line in self.lines.items()}
        shared = {name: getattr(self._spot, name) for name in Spot.model_fields} | {"name": text["Name"]}
        if self.ways.currentIndex():
            azimuth_deg = typed.angle_deg(text["Azimuth"], "azimuth", 360) % 360
            altitude_deg = typed.angle_deg(text["Altitude"], "altitude", 90) if text["Altitude"] else None
            error_deg = self._error_deg.value()
            shared = dict(self._spot) | shared if isinstance(self._spot, KnownDirection) else shared
            return KnownDirection(
                **shared | {"azimuth_deg": azimuth_deg, "altitude_deg": altitude_deg, "error_deg": error_deg}
            )
        lat_deg, lon_deg = position_deg(text["Coordinates"])
        height_m = typed.site_height_m(text["Height"]) if text["Height"] else None
        if height_m is not None and height_m > _HIGHEST_M:
            raise InputError(f"No landmark is {height_m:.0f} m high", "Give metres above sea level")
        error_m = self._error_m.value()
        return Landmark(**shared, lat_deg=lat_deg, lon_deg=lon_deg, height_msl_m=height_m, error_m=error_m)

    def _say(self, text: str, role: str) -> None:
        self.echo.setText(text)
        self.echo.setProperty("role", role)
        self.echo.style().polish(self.echo)

    def _echo(self) -> None:
        if self.ways.currentIndex():
            self._say("A compass points to magnetic north, so add the local declination to what it reads.", "hint")
            return
        try:
            mark = self._read()
        except StudioError:
            self._say("Find it on a map site, right-click it and copy its coordinates. Far things serve best.", "hint")
        else:
            assert isinstance(mark, Landmark)
            level = " With no height, it gives only an azimuth." if mark.height_msl_m is None else ""
            self._say(((_bearing(mark, self._site) if self._site else "") + level).strip(), "hint")

    def accept(self) -> None:
        for box in (self._error_m, self._error_deg):
            box.interpretText()
        try:
            mark = self._read()
        except StudioError as error:
            self._say(str(error), "warning")
        else:
            super().accept()
            self._taken(mark)
