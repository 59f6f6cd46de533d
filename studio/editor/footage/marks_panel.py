"""The column for footage without stars: what can be marked, whether it is enough, and how well each mark fits."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QToolButton, QWidget

from studio.editor.footage import cautions, spots
from studio.editor.footage.mark_list import MarkList
from studio.editor.footage.marking import Marking
from studio.editor.footage.model import FootageModel
from studio.editor.footage.picture import Tool
from studio.editor.footage.side_form import SideForm
from studio.editor.widgets import theme
from studio.editor.widgets.basics import NumberBox
from studio.reduction.references import USUAL_PLACE_ERROR_M
from studio.reduction.sightings import MOST_PLACE_ERROR_M

_WORDS: dict[Tool, tuple[str, str]] = {
    "landmark": ("Landmark", "Click a thing that you can find on a map, or whose direction you know. Scroll to zoom."),
    "body": ("Sun, Moon, planet", "Click the middle of the Sun, the Moon or a planet."),
    "horizon": (
        "Horizon",
        "Click points far apart on a level horizon, such as the sea’s. Hills will not do.",
    ),
    "upright": ("Vertical edge", "Drag along a wall’s corner or a mast, from one end to the other."),
}
TOOLS = {tool: (text, spots.ICONS[tool], tip) for tool, (text, tip) in _WORDS.items()}
_BUTTONS = f"""
QToolButton {{ background: {theme.RAISED}; border: 1px solid transparent; padding: 6px; }}
QToolButton:hover {{ background: {theme.LINE}; }}
QToolButton:checked {{ background: {theme.LINE}; border-color: {theme.ACCENT}; }}
"""
_PHOTOGRAPH, _PLACE = "Use a night photograph…", "Camera’s place known to"


def _tool_buttons(choices: Mapping[str, QAction]) -> QWidget:
    grid = QGridLayout(whole := QWidget(styleSheet=_BUTTONS))
    grid.setContentsMargins(0, 0, 0, 0)
    for index, tool in enumerate(TOOLS):
        choice = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        choice.setDefaultAction(choices[tool])
        choice.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        grid.addWidget(choice, *divmod(index, 2))
    return whole


class MarksPanel(SideForm):
    def __init__(self, model: FootageModel, marking: Marking, choices: Mapping[str, QAction]) -> None:
        super().__init__("Mark what you can see", model)
        self.rows.addRow(_tool_buttons(choices))
        self.buttons({_PHOTOGRAPH: marking.choose_photograph})
        self.controls[_PHOTOGRAPH].setToolTip("A starry photograph that was taken later from the same spot")
        self.controls[_PHOTOGRAPH].setIcon(theme.icon("weather-night"))
        self.enable([_PHOTOGRAPH], self._can_take_photograph)
        self.advice = self._caution(cautions.about_marks, "")
        self.listed = MarkList(model)
        self.listed.itemActivated.connect(lambda item: marking.open(self.listed.indexOfTopLevelItem(item)))
        self.add("Marks", self.listed, self.listed.refresh, wide=True)
        self.buttons({"Edit…": lambda: marking.open(model.picked), "Delete": marking.delete})
        self.enable(["Edit…"], lambda: marking.can_open(model.picked))
        self.enable(["Delete"], lambda: model.picked is not None)
        self.warnings = self._caution(lambda model: cautions.about_plate(model) if model.match.is_by_marks else [])
        tip = "How far it may have been from the latitude and longitude given. It matters most with near landmarks"
        self.number(
            _PLACE, NumberBox(0, MOST_PLACE_ERROR_M, 0, " m", 5), self._place_error_m, self._set_place_error, tip
        )
        self.facts = self._caution(cautions.plate_facts, "hint")
        model.changed.connect(self.refresh)
        self.refresh()

    def _can_take_photograph(self) -> bool:
        """A step that is still running could change the picture's pixels while they are being paired."""
        model = self._model
        return bool(model.survey and model.clip and not (model.clip.is_travelling or model.searcher.busy))

    def _place_error_m(self) -> float:
        return USUAL_PLACE_ERROR_M if (given_m := self._model.work.place_error_m) is None else given_m

    def _set_place_error(self, error_m: float) -> None:
        self._model.edit("Change the place’s error", self._model.work.but(place_error_m=error_m), self.gesture)

    def refresh(self) -> None:
        super().refresh()
        for part in (self.listed, self.controls["Delete"].parentWidget()):
            self.rows.setRowVisible(part, bool(self._model.work.references))
