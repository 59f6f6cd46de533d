"""The timeline, under its transport controls."""

from math import log

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QFont
from PySide6.QtWidgets import QSizePolicy, QSlider, QToolBar, QToolButton, QVBoxLayout, QWidget

from studio.editor.state.document import Document
from studio.editor.state.playhead import Playhead
from studio.editor.timeline.tracks import MOST_ZOOM, Timeline
from studio.editor.vocabulary import clock
from studio.editor.widgets.basics import label


def fill_toolbar(bar: QToolBar, actions: dict[str, QAction], plan: str) -> None:
    """In the plan, '|' is a separator, '>' a stretch, and a name with '+' also shows its words."""
    bar.setIconSize(QSize(18, 18))
    for name in plan.split():
        if name == "|":
            bar.addSeparator()
        elif name == ">":
            stretch = QWidget()
            stretch.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
            bar.addWidget(stretch)
        else:
            bar.addAction(action := actions[name.rstrip("+")])
            if name.endswith("+") and isinstance(button := bar.widgetForAction(action), QToolButton):
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)


class TimelinePanel(QWidget):
    def __init__(self, document: Document, playhead: Playhead, timeline: Timeline, actions: dict[str, QAction]) -> None:
        super().__init__()
        self._document, self._playhead = document, playhead
        self.bar = QToolBar()
        fill_toolbar(self.bar, actions, "to_start back play forward to_end loop")
        self.clock = label(wraps=False)
        font = self.clock.font()
        font.setFeature(QFont.Tag("tnum"), 1)
        self.clock.setFont(font)
        self.clock.setContentsMargins(8, 0, 4, 0)
        self.bar.addWidget(self.clock)
        fill_toolbar(self.bar, actions, "| add_shot+ keyframe+ add_caption+ | duplicate delete > zoom_out")
        slider = QSlider(Qt.Orientation.Horizontal)
        slider.setMaximum(100)
        slider.setToolTip("Zoom the timeline")
        slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        slider.setFixedWidth(100)
        slider.actionTriggered.connect(lambda: timeline.set_zoom(MOST_ZOOM ** (slider.sliderPosition() / 100)))
        timeline.zoomed.connect(lambda zoom: slider.setValue(round(100 * log(zoom, MOST_ZOOM))))
        self.bar.addWidget(slider)
        fill_toolbar(self.bar, actions, "zoom_in")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.bar)
        layout.addWidget(timeline)
        for signal in (playhead.moved, document.changed):
            signal.connect(self._show_time)

    def _show_time(self) -> None:
        self.clock.setText(f"{clock(self._playhead.seconds)} / {clock(self._document.film.duration_s)}")
