"""A form for the values in a paper."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QGridLayout, QLineEdit, QVBoxLayout, QWidget

from studio.editor.state.document import Document
from studio.editor.widgets.basics import button, label, row
from studio.errors import StudioError
from studio.formats.solutions.typed_values import entry_from, texts_of
from studio.reduction.solve import solve
from studio.scene.project import Project

_POINT = {"lat_deg": "Latitude", "lon_deg": "Longitude", "height_km": "Above sea level, km"}
_SECTIONS: dict[str, dict[str, dict[str, str]]] = {
    "The event": {"": {"time_utc": "Time, UTC", "name": "Name", "source": "Source, for the credits"}},
    "Where: at least one point": {
        point.title(): {f"{point}_{key}": hint for key, hint in _POINT.items()} for point in ("begin", "peak", "end")
    },
    "Speed and direction: one row, or a speed and two points": {
        "Observed": {"speed_km_s": "Entry speed, km/s", "azimuth_deg": "Azimuth it came from", "slope_deg": "Slope"},
        "or its radiant": {"": "", "ra_deg": "RA, J2000", "dec_deg": "Dec"},
        "Geocentric": {
            "geocentric_speed_km_s": "Speed, km/s",
            "geocentric_ra_deg": "RA, J2000",
            "geocentric_dec_deg": "Dec",
        },
    },
    "If known": {
        "Flight": {
            "duration_s": "Duration, s",
            "end_speed_km_s": "End speed, km/s",
            "convergence_deg": "Convergence angle",
        },
        "Size": {
            "peak_absolute_magnitude": "Absolute magnitude",
            "mass_kg": "Mass, kg",
            "impact_energy_kt": "Impact energy, kt",
        },
    },
}


class SolutionForm(QDialog):
    """It stays open, with what was typed, until the values make a path."""

    def __init__(self, parent: QWidget, texts: Mapping[str, str], done: Callable[[Project], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle("A published solution")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._done, self.fields, grid = done, dict[str, QLineEdit](), QGridLayout()
        for section, lines in _SECTIONS.items():
            grid.addWidget(label(section.upper(), "section", wraps=False), grid.rowCount(), 0, 1, 4)
            for name, hints in lines.items():
                at = grid.rowCount()
                grid.addWidget(label(name, wraps=False), at + 1, 0)
                for place, (key, hint) in ((place, pair) for place, pair in enumerate(hints.items(), 1) if pair[0]):
                    self.fields[key] = field = QLineEdit(texts.get(key, ""), maxLength=200)
                    field.setAccessibleName(f"{name} {hint}".strip())
                    field.setMinimumWidth(200)
                    if name not in ("Peak", "End"):  # they are under the begin's
                        grid.addWidget(label(hint, "hint", wraps=False), at, place)
                    grid.addWidget(field, at + 1, place)
        grid.setVerticalSpacing(3)
        self.problem, accept = label("", "warning"), button("Use these values", self._try, primary=True)
        accept.setDefault(True)
        column = QVBoxLayout(self)
        column.addWidget(
            label(
                "Write 38°54'21\"N, 1.5 W, 15h12m or 15.1 ± 0.2 as the paper does. "
                "What a film needs and you leave blank is assumed, and the film says so.",
                "hint",
            )
        )
        column.addLayout(grid)
        column.addWidget(self.problem)
        column.addWidget(row(None, button("Cancel", self.reject), accept))

    def _try(self) -> None:
        try:
            project = entry_from({key: field.text() for key, field in self.fields.items()}).project()
            solve(project.event)
        except StudioError as error:
            self.problem.setText(str(error))
            if named := max((key for key in self.fields if key in error.cause), key=len, default=None):
                self.fields[named].setFocus()
            return
        self.accept()
        self._done(project)


def edit_values(parent: QWidget, document: Document) -> None:
    event = document.project.event
    if (old := event.published) is None:
        return

    def change(typed: Project) -> None:
        new = typed.event
        assert new.published is not None
        assumptions = event.assumptions.but(impact_energy_kt=new.assumptions.impact_energy_kt)
        changed = event.but(name=new.name, published=new.published.but(stations=old.stations), assumptions=assumptions)
        document.edit("Change the published values", document.project.but(event=changed))

    SolutionForm(parent, texts_of(event, old), change).open()
