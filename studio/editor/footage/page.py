"""The workspace's page: tools above the picture, frames below it, and settings beside it."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import (
    QCheckBox,
    QCompleter,
    QGridLayout,
    QInputDialog,
    QLineEdit,
    QScrollArea,
    QSlider,
    QTabWidget,
    QToolBar,
    QVBoxLayout,
    QWidget,
)

from studio.astro.catalogues import star_names
from studio.editor.footage import cautions, outcome
from studio.editor.footage.marking import Marking
from studio.editor.footage.marks import RESIDUAL_SCALE
from studio.editor.footage.marks_panel import TOOLS, MarksPanel
from studio.editor.footage.model import FootageModel
from studio.editor.footage.picture import MARKING_TOOLS, Picture, Shown, Tool
from studio.editor.footage.reference_drawing import COLOURS
from studio.editor.footage.settings import Settings
from studio.editor.widgets import theme
from studio.editor.widgets.basics import button, label, row
from studio.errors import StudioError
from studio.reduction.footage.calibration import star_name, star_number

_TOOLS: dict[Tool, tuple[str, str, str]] = {
    "move": (
        "Move",
        "cursor-default-outline",
        "Drag a point to move it; Delete removes it. Scroll to zoom, drag to slide.",
    ),
    "add": ("Add points", "plus-circle-outline", "Click the meteor’s head. The next frame then comes up."),
    "name": ("Name stars", "star-outline", "Click a star that you know. Three are often enough to find the rest."),
    "hide": ("Hide", "eye-off-outline", "Drag a box over a clock or an obstacle. Click a box to remove it."),
    "clock": (
        "Hide a clock",
        "clock-remove-outline",
        "Drag a box over a clock or a logo. It moves with the frames, and not with the scenery.",
    ),
}
_VIEWS: dict[Shown, tuple[str, str]] = {
    "trail": ("Trail", "Each pixel’s brightest"),
    "frame": ("Frame", "One frame at a time"),
    "stars": ("Stars", "The frames without the meteor, stacked"),
}


class FootagePage(QWidget):
    told = Signal(str)
    adding = Signal()
    saving = Signal()
    leaving = Signal()
    finding = Signal()
    skipping = Signal()

    def __init__(self, window: QWidget, model: FootageModel) -> None:
        super().__init__()
        self.model, self.picture, self.settings = model, Picture(model), Settings(window, model, self.told.emit)
        self.slider, self._clock = QSlider(Qt.Orientation.Horizontal), label("", "hint", wraps=False)
        self.slider.setAccessibleName("Frame")
        self.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._clock.setMinimumWidth(170)
        self._name = label("", "hint", wraps=False)
        self._hint, self.status = label("", "hint", wraps=False), label()
        self.add = button("Add to event", self.adding.emit, primary=True)
        self.save = button("Save as GFE…", self.saving.emit, tip="Write a camera file for other programs")
        self.locate = button("Find the recording…", self.finding.emit)
        self.skip = button("", self.skipping.emit, tip="Go on without adding this one")
        self.lead_on = button("No stars? Mark what you can see", self._begin_marking, primary=True)
        self.choices: dict[str, QAction] = {}
        toolbar, self.marking = self._toolbar(), Marking(window, self.picture)
        self.marks = MarksPanel(model, self.marking, self.choices)
        self.motion_note = label("", "warning", wraps=False)

        self.side = side = QTabWidget(documentMode=True)
        for name, form in (("Camera and stars", self.settings), ("Without stars", self.marks)):
            scrolled = QScrollArea(widgetResizable=True)
            scrolled.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            scrolled.setWidget(form.at_top())
            side.addTab(scrolled, name)
        side.tabBar().setDrawBase(False)
        side.tabBar().setExpanding(True)
        side.setFixedWidth(330)
        side.currentChanged.connect(self._turn_tab)
        below, finish = QVBoxLayout(), QVBoxLayout()
        self._frames = row(self.motion_note, self.slider, self._clock)
        for column, parts in (
            (below, (self._frames, row(self._hint, None, self._name))),
            (finish, (self.status, self.locate, self.lead_on, row(self.save, self.add), self.skip)),
        ):
            column.setContentsMargins(12, 8, 12, 8)
            column.setSpacing(8)
            for part in parts:
                column.addWidget(part)
        right = QVBoxLayout()
        right.addWidget(side, 1)
        right.addLayout(finish)
        self.status.setMaximumWidth(306)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(toolbar, 0, 0, 1, 2)
        grid.addWidget(self.picture, 1, 0)
        grid.addLayout(below, 2, 0)
        grid.addLayout(right, 1, 1, 2, 1)
        grid.setRowStretch(1, 1)
        grid.setColumnStretch(0, 1)

        self.slider.valueChanged.connect(self._seek)
        self.picture.star_clicked.connect(self._name_star)
        model.changed.connect(self._refresh)
        model.opened.connect(self._begin)
        self.show_waiting(0)

    def _toolbar(self) -> QToolBar:
        bar = QToolBar(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.addAction(theme.icon("arrow-left"), "Back", self.leaving.emit).setToolTip("Your work here is kept")
        bar.addSeparator()
        tools, views = QActionGroup(self), QActionGroup(self)
        for tool, (text, picture, tip) in _TOOLS.items():
            self.choices[tool] = tools.addAction(bar.addAction(theme.icon(picture), text, partial(self._use, tool)))
            self.choices[tool].setToolTip(tip)
        for tool, (text, picture, tip) in TOOLS.items():  # their buttons are beside the list of marks
            self.choices[tool] = tools.addAction(theme.icon(picture, COLOURS[tool]), text)
            self.choices[tool].setToolTip(tip)
            self.choices[tool].triggered.connect(lambda _=False, tool=tool: self._use(tool))
        bar.addSeparator()
        for view, (text, tip) in _VIEWS.items():
            self.choices[view] = views.addAction(bar.addAction(text, partial(self._show, view)))
            self.choices[view].setToolTip(tip)
        for choice in self.choices.values():
            choice.setCheckable(True)
        bar.addSeparator()
        self.contrast, residuals = QSlider(Qt.Orientation.Horizontal), QCheckBox(f"Residuals ×{RESIDUAL_SCALE}")
        self.contrast.setAccessibleName("Contrast")
        self.contrast.setFixedWidth(130)
        self.contrast.setValue(round(100 * self.picture.contrast))
        self.contrast.valueChanged.connect(lambda percent: self._set("contrast", percent / 100))
        residuals.setChecked(True)
        residuals.toggled.connect(partial(self._set, "residuals"))
        for part in (label("Contrast  ", wraps=False), self.contrast, label("   "), residuals):
            bar.addWidget(part)
        return bar

    def show_waiting(self, count: int) -> None:
        self.skip.setText(f"Skip to the next ({count} waiting)")
        self.skip.setVisible(count > 0)

    def _set(self, name: str, value: object) -> None:
        setattr(self.picture, name, value)
        self.picture.update()

    def _use(self, tool: Tool) -> None:
        self.choices[tool].setChecked(True)
        self.picture.tool = tool
        self.picture.setCursor(Qt.CursorShape.ArrowCursor if tool == "move" else Qt.CursorShape.CrossCursor)
        self._hint.setText((_TOOLS | TOOLS)[tool][2])
        if tool in ("add", "name", "clock", *MARKING_TOOLS):
            self._show("stars" if tool == "name" else "frame")

    def _begin_marking(self) -> None:
        self.side.setCurrentIndex(1)
        self._use("landmark")

    def _turn_tab(self, index: int) -> None:
        if index == 0 and self.picture.tool in MARKING_TOOLS:
            self._use("move")
        self._refresh()

    def _show(self, view: Shown) -> None:
        self.choices[view].setChecked(True)
        self._set("shown", view)

    def _begin(self) -> None:
        self._use("move")
        self._show("trail")
        self.side.setCurrentIndex(1 if self.model.work.references else 0)

    def _seek(self, index: int) -> None:
        self.picture.selected = None
        self._show("frame")
        self.model.seek(index)

    def step(self, frames: int) -> None:
        self._seek(self.model.frame + frames)

    def _name_star(self, x: float, y: float) -> None:
        def name(text: str) -> None:
            try:
                self.model.edit(
                    "Name a star", self.model.work.naming(star_number(text) if text.strip() else None, x, y)
                )
            except StudioError as error:
                self.model.failed.emit(str(error))

        dialog = QInputDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("Name this star")
        dialog.setLabelText("Its name, such as Vega, or its Hipparcos number. Clear it to forget it.")
        known = [star for star in self.model.work.named if abs(star.x_px - x) + abs(star.y_px - y) < 4]
        dialog.setTextValue(star_name(known[0].hip) if known else "")
        if field := dialog.findChild(QLineEdit):
            field.setCompleter(completer := QCompleter(list(star_names().values()), dialog))
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
        dialog.textValueSelected.connect(name)
        dialog.open()

    def _refresh(self) -> None:
        model, recording, lacking = self.model, self.model.recording, outcome.lacking(self.model)
        is_marking = self.side.currentIndex() == 1
        needs_marks = model.survey is not None and model.match.is_refused and not model.searcher.busy
        if is_marking and lacking == " ".join(model.match.notes):  # the advice above says more
            self.status.setText("The marks do not place the picture yet.")
        else:
            also = ", and that the horizon looks right" if model.match.grid else ""
            self.status.setText(lacking or f"Ready. Check that the points lie on the meteor{also}.")
        self.lead_on.setVisible(needs_marks and not is_marking)
        self.choices["clock"].setVisible(model.motion is not None)
        if self.picture.tool == "clock" and model.motion is None:
            self._use("hide")
        self.motion_note.setText(cautions.about_motion(model))
        self.motion_note.setVisible(bool(self.motion_note.text()))
        for finish in (self.add, self.save):
            finish.setEnabled(lacking is None)
        self.locate.setVisible(model.why_unopened is not None)
        name = Path(model.link.path).name if model.link else ""
        self._name.setText(self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, 330))
        self._frames.setVisible(recording is not None and not recording.is_still)
        if recording:
            with QSignalBlocker(self.slider):
                self.slider.setMaximum(len(recording.time_s) - 1)
                self.slider.setValue(model.frame)
            self._clock.setText(
                f"Frame {model.frame} of {len(recording.time_s) - 1}  ·  {recording.time_s[model.frame]:.2f} s"
            )
