"""Placing a new mark: a bar over the picture says what to click, and takes a town instead."""

import math
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout

from studio.editor.inspector.town_box import TownSuggestions
from studio.editor.viewport.mark_guides import Draft
from studio.editor.viewport.pointer import Pointer
from studio.editor.widgets import theme
from studio.editor.widgets.basics import button, label
from studio.errors import StudioError
from studio.formats import typed_marks
from studio.scene.marks import picking
from studio.scene.story.marks import Mark, MarkKind, PathPoint, Point

_PROMPTS = {
    "pin": ("Click where the pin goes, or type a town.",),
    "note": ("Click the path where the note belongs.",),
    "arrow": ("Click where the arrow starts, or what it points at.", "Click where the arrow ends."),
    "distance": ("Click where the distance starts: on the ground or the path.", "Click where the distance ends."),
}
_WIDTH, _MARGIN, _NOTE_REACH_PX = 440, 14, 30


class PlacingBar(QFrame):
    placed = Signal(object, bool)
    """The mark, and whether it still needs its words."""

    def __init__(self, pointer: Pointer) -> None:
        super().__init__(viewport := pointer.viewport)
        self._pointer, self._viewport = pointer, viewport
        self._document, self._playhead = viewport.document, viewport.playhead
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setStyleSheet(
            f"PlacingBar {{ background: {theme.PANEL}; border: 1px solid {theme.INFO}; border-radius: 6px; }}"
        )
        self.prompt, self.problem = label(), label(role="warning")
        self.town = QLineEdit(maxLength=300)
        self.town.setAccessibleName("Town or position")
        self.suggestions = TownSuggestions(self.town, self._document)
        self.suggestions.chosen.connect(self._take_typed)
        self.town.returnPressed.connect(self._take_typed)
        self._now = button("At the playhead", self._take_playhead, tip="Where the fireball is in this frame")
        self._only_point = button("Just point here", self._finish_pointing)
        choices, column = QHBoxLayout(), QVBoxLayout(self)
        for part in (self.town, self._now, self._only_point, button("Cancel", self.close_up)):
            choices.addWidget(part)
            part.installEventFilter(self)
        column.setContentsMargins(10, 7, 10, 8)
        column.addWidget(self.prompt)
        column.addLayout(choices)
        column.addWidget(self.problem)
        viewport.installEventFilter(self)
        self._document.opened.connect(self.close_up)
        self._document.selected.connect(self.close_up)
        self._playhead.moved.connect(lambda: self._now.setEnabled(self._flown() is not None) if self.isVisible() else 0)
        self.hide()

    def begin(self, kind: MarkKind) -> None:
        self._pointer.placing = (self._aim, self._click)
        self._show(Draft(kind))

    def close_up(self) -> None:
        if self._viewport.draft:
            self._pointer.placing = self._viewport.draft = None
            self._viewport.setFocus()
            self._viewport.update()
            self.hide()

    def _show(self, draft: Draft, problem: str = "") -> None:
        self._viewport.draft = draft
        self._viewport.update()
        self.prompt.setText(_PROMPTS[draft.kind][draft.start is not None])
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))
        self.town.setVisible(draft.kind != "note")
        self._now.setVisible(draft.kind == "note")
        self._now.setEnabled(self._flown() is not None)
        self._only_point.setVisible(draft.kind == "arrow" and draft.start is not None)
        self._fit()
        self.show()
        (self.town if draft.kind != "note" else self._now if self._now.isEnabled() else self._viewport).setFocus()

    def _fit(self) -> None:
        width = min(_WIDTH, self._viewport.width() - 2 * _MARGIN)
        self.setGeometry((self._viewport.width() - width) // 2, _MARGIN, width, self.heightForWidth(width))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and watched is self._viewport and self.isVisible():
            self._fit()
        if not (isinstance(event, QKeyEvent) and self.isVisible()):
            return False
        calls: dict[int, Callable[[], None]] = {Qt.Key.Key_Escape: self.close_up}
        if isinstance(watched, QPushButton):
            calls |= dict.fromkeys((Qt.Key.Key_Return, Qt.Key.Key_Enter), watched.click)
        if event.key() in calls:
            event.accept()  # or the window's own shortcut would take the key
            if event.type() == QEvent.Type.KeyPress:
                calls[event.key()]()
        return event.key() in calls

    def _flown(self) -> float | None:
        """The part of the flight at the playhead, if the fireball is shining there."""
        state = self._playhead.state_now()
        part = state.event_time_s / state.stage.path.duration_s if state and state.shot.can_show("marks") else -1
        return math.floor(part * 1e4) / 1e4 if 0 <= part <= 1 else None

    def _under(self, point: QPointF) -> Point | None:
        viewport, state = self._viewport, self._playhead.state_now()
        if not (state and viewport.draft and viewport.picture.contains(point)):
            return None
        pixel = viewport.in_picture(point)
        return picking.point_under(viewport.draft.kind, state, pixel, viewport.picture_size, _NOTE_REACH_PX)

    def _aim(self, point: QPointF) -> None:
        if draft := self._viewport.draft:
            self._viewport.draft = replace(draft, aim=self._under(point))
            self._viewport.update()

    def _click(self, point: QPointF) -> None:
        if found := self._under(point):
            self._take(found)
        elif draft := self._viewport.draft:
            self._show(draft, "That is not on the path." if draft.kind == "note" else "That is not on the Earth.")

    def _take_playhead(self) -> None:
        if (part := self._flown()) is not None:
            self._take(PathPoint(part=part))

    def _take_typed(self) -> None:
        scene, draft, text = self._document.scene, self._viewport.draft, self.town.text()
        if not (scene and draft and text.strip()):
            return
        try:
            typed = typed_marks.pin(text, scene.stage, scene.words.say)
        except StudioError as error:
            self._show(draft, str(error))
        else:
            self._take(typed.at, typed.text)

    def _take(self, point: Point, name: str = "") -> None:
        if (draft := self._viewport.draft) is None:
            return
        self.town.clear()
        if draft.kind in ("pin", "note"):
            self._finish(Mark(kind=draft.kind, at=point, text=name), needs_words=not name)
        elif draft.start is None:
            self._show(Draft(draft.kind, point))
        elif point != draft.start:
            self._finish(Mark(kind=draft.kind, start=draft.start, at=point), needs_words=False)
        elif draft.kind == "arrow":
            self._finish_pointing()

    def _finish_pointing(self) -> None:
        if (draft := self._viewport.draft) and draft.start:
            self._finish(Mark(kind="arrow", at=draft.start), needs_words=True)

    def _finish(self, mark: Mark, *, needs_words: bool) -> None:
        self.close_up()
        self.placed.emit(mark, needs_words)
