"""The toolbar across the top of the window."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolBar

from studio.editor.state.playhead import Playhead
from studio.editor.timeline.panel import fill_toolbar
from studio.editor.widgets import theme
from studio.editor.widgets.basics import button, label, row
from studio.scene.inspection import Inspection


class Toolbar(QToolBar):
    """In its middle, a notice says when the view is not the film's own."""

    def __init__(self, actions: dict[str, QAction], playhead: Playhead, step_back: Callable[[], object]) -> None:
        super().__init__(movable=False)
        self._playhead, self._play = playhead, actions["play"]
        self.setObjectName("Toolbar")
        fill_toolbar(self, actions, "open save footage | undo redo | frame safe_areas | ground+ >")
        self._keep_view = button("Keep as keyframe (K)", actions["keyframe"].trigger)
        back = button("Back to the film (Esc)", step_back)
        moved = label("This view is not in the film", wraps=False)
        moved.setStyleSheet(f"color: {theme.INFO}")
        for choice in (self._keep_view, back):
            choice.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            choice.setStyleSheet("padding: 3px 10px")
        self._notice = self.addWidget(row(moved, self._keep_view, back))
        fill_toolbar(self, actions, "> copy_frame still+ kit+ export+")
        actions["export"].setIcon(theme.icon("export-variant", theme.ON_ACCENT))
        actions["export"].setIconVisibleInMenu(False)
        if export := self.widgetForAction(actions["export"]):
            export.setProperty("primary", True)
        playhead.moved.connect(self._follow_playhead)
        self._follow_playhead()

    def _follow_playhead(self) -> None:
        playhead, words = self._playhead, "&Pause" if self._playhead.is_playing else "&Play"
        if self._play.text() != words:
            self._play.setText(words)
            self._play.setIcon(theme.icon(words[1:].lower()))
        self._notice.setVisible(playhead.free_view is not None or playhead.inspection != Inspection())
        self._keep_view.setVisible(playhead.free_view is not None)
