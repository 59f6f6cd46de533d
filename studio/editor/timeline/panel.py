"""The timeline, under its transport controls."""

from math import log

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QAction, QFont, QResizeEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QSlider, QToolBar, QToolButton, QVBoxLayout, QWidget

from studio.editor.actions import fill_menu
from studio.editor.state.document import Document
from studio.editor.state.playhead import Playhead
from studio.editor.timeline.tracks import MOST_ZOOM, Timeline
from studio.editor.vocabulary import clock
from studio.editor.widgets import theme
from studio.editor.widgets.basics import label

_ROOMY_PX = 1280
_MENU_ICONS = {"Insert": "image-plus-outline", "Sound": "music-note"}
_OF_SHOTS = "split duplicate delete | hard_cut dissolve | earlier later | add_shot add_caption keyframe"
_OF_OTHERS = "delete | split add_shot add_caption keyframe"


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


def _menu_button(name: str, picture: str, menu: QMenu) -> QToolButton:
    button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setText(name)
    button.setIcon(theme.icon(picture))
    button.setIconSize(QSize(18, 18))
    button.setMenu(menu)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    button.setStyleSheet("QToolButton::menu-indicator { image: none; }")
    return button


def _zoom_slider(timeline: Timeline) -> QSlider:
    slider = QSlider(Qt.Orientation.Horizontal)
    slider.setMaximum(100)
    slider.setToolTip("Zoom the timeline")
    slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    slider.setFixedWidth(100)
    slider.actionTriggered.connect(lambda: timeline.set_zoom(MOST_ZOOM ** (slider.sliderPosition() / 100)))
    timeline.zoomed.connect(lambda zoom: slider.setValue(round(100 * log(zoom, MOST_ZOOM))))
    return slider


class TimelinePanel(QWidget):
    def __init__(
        self,
        document: Document,
        playhead: Playhead,
        timeline: Timeline,
        actions: dict[str, QAction],
        menus: dict[str, QMenu],
        chooser: QWidget,
    ) -> None:
        """`chooser` is the control that chooses the cut."""
        super().__init__()
        self._document, self._playhead, self._actions, self._menus = document, playhead, actions, menus
        self.bar = QToolBar()
        self.bar.setStyleSheet("QToolBar { spacing: 0; }")
        fill_toolbar(self.bar, actions, "to_start back play forward to_end loop")
        self.clock = label(wraps=False)
        font = self.clock.font()
        font.setFeature(QFont.Tag("tnum"), 1)
        self.clock.setFont(font)
        self.clock.setContentsMargins(8, 0, 4, 0)
        self.bar.addWidget(self.clock)
        fill_toolbar(self.bar, actions, "| add_shot+ add_caption+")
        for name, picture in _MENU_ICONS.items():
            self.bar.addWidget(_menu_button(name, picture, menus[name]))
        fill_toolbar(self.bar, actions, "keyframe+ | split delete >")
        chooser.setMaximumWidth(130)
        self.bar.addWidget(chooser)
        fill_toolbar(self.bar, actions, "zoom_out")
        self._slider = self.bar.addWidget(_zoom_slider(timeline))
        fill_toolbar(self.bar, actions, "zoom_in")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.bar)
        layout.addWidget(timeline)
        timeline.menu_wanted.connect(self._pop_up)
        for signal in (playhead.moved, document.changed):
            signal.connect(self._show_time)

    def _show_time(self) -> None:
        self.clock.setText(f"{clock(self._playhead.seconds)} / {clock(self._document.film.duration_s)}")

    def _pop_up(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        fill_menu(menu, self._actions, _OF_SHOTS if self._document.selection.shots else _OF_OTHERS)
        for name in _MENU_ICONS:
            menu.addMenu(name).addActions(self._menus[name].actions())
        menu.popup(at)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a small screen, the zoom's slider and the keyframe's words make way for the rest."""
        is_roomy, style = self.width() >= _ROOMY_PX, Qt.ToolButtonStyle
        self._slider.setVisible(is_roomy)
        if isinstance(button := self.bar.widgetForAction(self._actions["keyframe"]), QToolButton):
            button.setToolButtonStyle(style.ToolButtonTextBesideIcon if is_roomy else style.ToolButtonIconOnly)
