"""The panels around the viewport, and the remembering of their layout."""

from typing import Any

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabBar, QTabWidget, QWidget

_LAYOUT, _LAYOUT_VERSION = "window/layout", 1
_MOST_FOR_TIMELINE, _MOST_UNDER_A_TALL_FILM = 0.37, 0.28
"""The share of the window's height, tabs and all, beyond which the timeline scrolls instead of growing."""


class Docks:
    """They live in a main window of their own, which the start page covers without disturbing them."""

    def __init__(self, desk: QMainWindow, panels: dict[str, QWidget]) -> None:
        self._desk, self._usual_height = desk, 0
        self._lent_px = 0
        """How much of the timeline's height was taken from the picture for its tracks, and not by the user."""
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
        self._lent_px = 0
        self._tidy()

    def fit_timeline(self, lacking_px: int, *, is_tall: bool = False) -> None:
        """Lend the timeline the height that its tracks lack, as far as the picture can spare it, or take it back."""
        dock, share = self.docks["Timeline"], _MOST_UNDER_A_TALL_FILM if is_tall else _MOST_FOR_TIMELINE
        tabs = self._desk.findChild(QTabBar) if self._desk.tabifiedDockWidgets(dock) else None
        before, tabs_px = dock.height(), tabs.sizeHint().height() if tabs else 0
        wanted = max(min(before + lacking_px, round(self._desk.height() * share) - tabs_px), before - self._lent_px)
        if wanted != before and not self._usual_height:
            self._desk.resizeDocks([dock], [wanted + tabs_px], Qt.Orientation.Vertical)  # Qt counts its tabs too
            if layout := self._desk.layout():
                layout.activate()
            self._lent_px = max(self._lent_px + dock.height() - before, 0)

    def is_covered(self, widget: QWidget | None) -> bool:
        """Whether a widget is in a panel behind another's tab. Qt keeps such a panel shown, but out of sight."""
        return widget is not None and any(dock.x() < 0 and dock.isAncestorOf(widget) for dock in self.docks.values())

    def bring_up(self, name: str) -> None:
        self.docks[name].show()
        self.docks[name].raise_()

    def remember(self) -> None:
        self.fit_timeline(-self._lent_px)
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
