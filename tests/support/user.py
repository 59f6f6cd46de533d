"""Working the real window with mouse and keys, for the tests, the benchmark and the manual's screenshots."""

import time

from PySide6.QtCore import QEventLoop, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit, QTabBar

from studio.editor.panels.stations import KEYS
from studio.scene.navigation import pickable

CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
LEFT, RIGHT, PLAIN = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton, Qt.KeyboardModifier.NoModifier


def pause(milliseconds):
    """Unlike QTest.qWait, this lets the window's threads run."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the window never got there"
        pause(10)
    return result


class User:
    """Events go in through the top-level window, so Qt itself decides which widget is hit and who has the focus."""

    def __init__(self, window):
        self.window, self.document, self.playhead = window, window.document, window.playhead
        self.front(window)

    def front(self, widget):
        widget.activateWindow()
        until(widget.isActiveWindow)
        return widget

    def settle(self):
        """Wait until the viewport shows the project as it stands."""
        window = self.window
        until(lambda: not (window.files.reader.busy or window.commands.reader.busy or self.document.solver.busy))
        until(lambda: not any(tool.reader.busy for tool in window.tools.all))
        until(lambda: window.preview.is_current or window.banners.error.isVisible() or not self.document.stage)
        return self

    def _mouse(self, action, widget, point, button=LEFT, held=PLAIN):
        at = widget.mapTo(widget.window(), QPointF(widget.rect().center() if point is None else point)).toPoint()
        handle = widget.window().windowHandle()
        QTest.mouseMove(handle, at) if action is None else action(handle, button, held, at)

    def click(self, widget, point=None, held=PLAIN):
        self._mouse(QTest.mouseClick, widget, point, held=held)

    def right_click(self, widget, point):
        """Give the menu that comes up."""
        self._mouse(QTest.mouseClick, widget, point, RIGHT)
        return until(QApplication.activePopupWidget, 5)

    def pick(self, menu, text):
        action = next(action for action in menu.actions() if text in action.text().replace("&", ""))
        self.click(menu, menu.actionGeometry(action).center())
        pause(20)

    def double_click(self, widget, point=None):
        self._mouse(QTest.mouseDClick, widget, point)

    def drag(self, widget, start, by, button=LEFT, steps=4, between=None):
        self._mouse(QTest.mousePress, widget, start, button)
        for step in range(1, steps + 1):
            self._mouse(None, widget, start + QPointF(*by) * step / steps)
            between() if between else None
        self._mouse(QTest.mouseRelease, widget, start + QPointF(*by), button)

    def scroll(self, widget, point, notches):
        turn = QPoint(0, 120 * notches)
        phase, none = Qt.ScrollPhase.NoScrollPhase, Qt.MouseButton.NoButton
        QApplication.sendEvent(
            widget, QWheelEvent(point, widget.mapToGlobal(point), QPoint(), turn, none, PLAIN, phase, False)
        )

    def keys(self, *sequences):
        for sequence in sequences:
            QTest.keySequence(QApplication.focusWindow(), QKeySequence(sequence))

    def write(self, text):
        """Replace what is in the focused field, and press Enter."""
        self.keys("Ctrl+A")
        for character in text:
            QTest.keyClick(QApplication.focusWindow(), character)
        self.keys("Return")

    def fill(self, field, text):
        self.click(field, QPointF(12, field.height() / 2))
        self.write(text)

    def control(self, name):
        pause(20)
        return self.window.inspector.form.controls[name]

    def tick(self, name):
        self.click(box := self.control(name), QPointF(8, box.height() / 2))

    def choose(self, box, text):
        box.setFocus()
        while box.currentText() != text:
            self.keys("Down" if box.findText(text) > box.currentIndex() else "Up")

    def press(self, parent, text):
        pause(20)
        buttons = parent.findChildren(QAbstractButton)
        self.click(next(b for b in buttons if b.isVisible() and text in b.text().replace("&", "")))

    def dialog(self):
        return self.front(until(QApplication.activeModalWidget))

    def answer(self, text):
        self.press(self.dialog(), text)
        pause(20)
        if not QApplication.activeModalWidget() and self.window.isVisible():
            self.front(self.window)

    def name_file(self, path):
        self.dialog().findChild(QLineEdit, "fileNameEdit").setText(str(path))
        self.keys("Return")
        until(lambda: not QApplication.activeModalWidget())
        if self.window.isVisible():
            self.front(self.window)

    def drop(self, *paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path) for path in paths])
        for kind in (QDragEnterEvent, QDropEvent):
            QApplication.sendEvent(self.window, kind(QPointF(600, 300), Qt.DropAction.CopyAction, data, LEFT, PLAIN))
        return self

    def tab(self, name):
        for bar in self.window.findChildren(QTabBar):
            for index in range(bar.count()):
                if bar.isVisible() and bar.tabText(index) == name:
                    self.click(bar, bar.tabRect(index).center())
        pause(20)

    def scrub(self, seconds):
        self.click(self.window.timeline.viewport(), QPointF(self.window.timeline.places.x(seconds), 10))
        return self.settle()

    def on_timeline(self, kind, shot, place=0):
        """The box of a shot, keyframe, cue or bar, which is first scrolled into view."""
        timeline = self.window.timeline

        def item():
            return next(i for i in timeline.places.items() if (i.kind, i.shot, i.place) == (kind, shot, place))

        timeline.reveal(item())
        return item().box

    def in_picture(self, subject):
        state, viewport = self.playhead.state_now(), self.window.viewport
        points = pickable(state)[subject]
        return viewport.picture.topLeft() + QPointF(
            *state.camera.project(points[len(points) // 3], viewport.picture_size)[0]
        )

    def cell(self, station, key):
        table, row = self.window.stations, [s.id for s in self.document.project.event.sightings].index(station)
        box = table.visualRect(table.model().index(row, KEYS.index(key)))
        return table.viewport(), QPointF(box.left() + 10, box.center().y())
