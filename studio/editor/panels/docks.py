"""The panels around the viewport, and the remembering of their layout."""

from typing import Any

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabBar, QTabWidget, QWidget

_LAYOUT, _LAYOUT_VERSION = "window/layout", 1
_MOST_FOR_TIMELINE = 0.42
"""The share of the window's height beyond which the timeline scrolls instead of growing."""


class Docks:
    """They live in a main window of their own, which the start page covers without disturbing them."""

    def __init__(self, desk: QMainWindow, panels: dict[str, QWidget]) -> None:
        self._desk, self._usual_height = desk, 0
        self.docks = {name: QDockWidget(name, desk) for name in panels}
        for name, dock in self.docks.items():
            dock.setObjectName(name)
            dock.setWidget(panels[name])
            dock.setFeatures(
                QDockWidget.DockWidgetFeature.DockWidgetMovable | QDockWidget.DockWidgetFeature.DockWidgetClosable
            )
            dock.dockLocationChanged.connect(self._tidy)
        desk.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        desk.setCorner(Qt.Corner.BottomRightCorner, Qt.DockWidgetArea.RightDockWidgetArea)
        desk.setAnimated(False)
        self.reset()
        self.docks["Figures"].visibilityChanged.connect(self._make_room_for_figures)
        if isinstance(layout := QSettings().value(_LAYOUT), QByteArray):
            desk.restoreState(layout, _LAYOUT_VERSION)
        self._tidy()

    def reset(self) -> None:
        desk, docks, area = self._desk, self.docks, Qt.DockWidgetArea
        places = {area.LeftDockWidgetArea: ["Layers"], area.RightDockWidgetArea: ["Inspector", "Results", "Checks"]}
        for place, (first, *others) in (
            places | {area.BottomDockWidgetArea: ["Timeline", "Stations", "Figures"]}
        ).items():
            for name in (first, *others):
                desk.addDockWidget(place, docks[name])
                docks[name].show()
            for name in others:
                desk.tabifyDockWidget(docks[first], docks[name])
            docks[first].raise_()
        desk.resizeDocks([docks["Layers"], docks["Inspector"]], [200, 300], Qt.Orientation.Horizontal)
        desk.resizeDocks([docks["Timeline"]], [1], Qt.Orientation.Vertical)
        self._tidy()

    def fit_timeline(self, lacking_px: int) -> None:
        """Give the timeline the height that its tracks lack, as far as the picture can spare it."""
        dock = self.docks["Timeline"]
        height = min(dock.height() + lacking_px, round(self._desk.height() * _MOST_FOR_TIMELINE))
        if height > dock.height() and not self._usual_height:
            tabs = self._desk.findChild(QTabBar) if self._desk.tabifiedDockWidgets(dock) else None
            height += tabs.sizeHint().height() if tabs else 0  # Qt sizes the dock together with its tabs
            self._desk.resizeDocks([dock], [height], Qt.Orientation.Vertical)
            if layout := self._desk.layout():
                layout.activate()

    def is_covered(self, widget: QWidget | None) -> bool:
        """Whether a widget is in a panel behind another's tab. Qt keeps such a panel shown, but out of sight."""
        return widget is not None and any(dock.x() < 0 and dock.isAncestorOf(widget) for dock in self.docks.values())

    def bring_up(self, name: str) -> None:
        self.docks[name].show()
        self.docks[name].raise_()

    def remember(self) -> None:
        QSettings().setValue(_LAYOUT, self._desk.saveState(_LAYOUT_VERSION))

    def _make_room_for_figures(self, shown: bool) -> None:
        """A plot needs more height than the timeline, which gets its own back afterwards."""
        dock = self.docks["Figures"]
        if shown:
            self._usual_height = dock.height()
        if height := max(self._desk.height() * 2 // 5, self._usual_height) if shown else self._usual_height:
            self._desk.resizeDocks([dock, self.docks["Timeline"]], [height, height], Qt.Orientation.Vertical)
        self._usual_height *= shown

    def _tidy(self) -> None:
        """A tab already names its panel, and can be dragged, so the title bar would only take room."""
        for dock in self.docks.values():
            bare, old = bool(self._desk.tabifiedDockWidgets(dock)), dock.titleBarWidget()
            if bare != (old is not None):
                title_bar: Any = QWidget() if bare else None  # Qt takes None for its own, though its stubs do not
                dock.setTitleBarWidget(title_bar)
