"""The main window, which joins the document to its panels and commands."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QImage, QUndoStack
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QMenu,
    QStackedWidget,
    QWidget,
)

from studio.editor import help_pages
from studio.editor.actions import IN_FOOTAGE, WITHOUT_A_PROJECT, make_actions, make_menus
from studio.editor.banners import Banners
from studio.editor.drawing.preview import Preview
from studio.editor.exporting.kinds import FilmDialog, KitDialog, StillDialog
from studio.editor.exporting.reports import SideExports
from studio.editor.footage.workspace import Workspace
from studio.editor.ground.dialog import GroundDialog
from studio.editor.ground.status import FetchStatus
from studio.editor.ground.supply import Supply
from studio.editor.inspector.panel import Inspector
from studio.editor.opening.files import Files, recent_paths
from studio.editor.opening.reports import are_reports
from studio.editor.opening.start_page import StartPage
from studio.editor.panels.checks import ChecksPanel
from studio.editor.panels.docks import Docks
from studio.editor.panels.figures import FiguresPanel
from studio.editor.panels.layers import LayersPanel
from studio.editor.panels.results import ResultsPanel
from studio.editor.panels.stations import StationsPanel
from studio.editor.state.document import Document
from studio.editor.state.film_commands import FilmCommands
from studio.editor.state.playhead import FPS, Playhead
from studio.editor.state.selection import Selection
from studio.editor.timeline.gallery import Gallery
from studio.editor.timeline.panel import TimelinePanel
from studio.editor.timeline.tracks import Timeline
from studio.editor.toolbar import Toolbar
from studio.editor.tools.toolbox import Toolbox
from studio.editor.viewport.picture import Viewport
from studio.editor.viewport.pointer import Pointer
from studio.editor.widgets.basics import ask, label
from studio.editor.widgets.shelf import Shelf
from studio.scene.inspection import Inspection

_GEOMETRY = "window/geometry"
_USUAL_SIZE = QSize(1600, 940)


class Window(QMainWindow):
    left = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.document = document = Document(self)
        self.playhead = playhead = Playhead(document)
        self.preview = Preview(document, playhead)
        self.files, self.commands = Files(self, document), FilmCommands(self, document, playhead)
        self.viewport = Viewport(document, playhead, self.preview)
        self.pointer = Pointer(self.viewport)
        self.tools = Toolbox(self, document, playhead, self.commands, self.pointer)
        self.timeline = Timeline(document, playhead, self.preview, self.commands.shots, self.tools.all)
        self.side_exports = SideExports(self, document, lambda: self.files.account)
        self.exports = [kind(self, document, playhead) for kind in (FilmDialog, StillDialog, KitDialog)]
        self.film_export, self.still_export, self.kit_export = self.exports
        self.banners = Banners(document, self.files, lambda panel: self.docks.bring_up(panel))
        self.footage = Workspace(self, document, self.files)
        self.supply = Supply(document, playhead)
        self.ground = GroundDialog(self, document, self.supply)
        self.fetch_status = FetchStatus(self.supply, self.banners.of_ground, self.ground.present)
        self._leaving = False
        self.action = make_actions(self, self._calls() | self.tools.calls(), self.tools.all)
        self._lay_out()
        self._connect()
        self._refresh()
        self._show_page()
        self.banners.offer_recovery()

    @property
    def _in_footage(self) -> bool:
        return self.pages.currentWidget() is self.footage.page

    @property
    def _history(self) -> QUndoStack:
        return self.footage.model.history if self._in_footage else self.document.history

    def _step(self, frames: int) -> None:
        (self.footage.page if self._in_footage else self.playhead).step(frames)

    def _calls(self) -> dict[str, Callable[[], object]]:
        files, commands, playhead, timeline = self.files, self.commands, self.playhead, self.timeline
        steps = {"back": -1, "forward": 1, "second_back": -FPS, "second_forward": FPS}
        return {
            **{name: partial(self._step, frames) for name, frames in steps.items()},
            "open": files.choose_files,
            "open_folder": files.choose_folder,
            "events": files.choose_event,
            "reading": files.show_reading,
            "published": files.type_solution,
            "footage": self.footage.choose,
            "cameras": self.footage.choose_camera_files,
            "reports": files.choose_reports,
            "workspace": self.footage.enter,
            "save": files.save,
            "save_as": files.save_as,
            "template": commands.choose_template,
            "export": self.film_export.present,
            "still": self.still_export.present,
            "kit": self.kit_export.present,
            "document": self.side_exports.document,
            "report": self.side_exports.report,
            "close": files.close,
            "quit": self.close,
            "undo": lambda: self._history.undo(),
            "redo": lambda: self._history.redo(),
            "copy_frame": lambda: self.preview.still(self.document.film.size(), self._copy),
            "duplicate": commands.shots.duplicate,
            "split": commands.shots.split,
            "select_all": commands.shots.select_all,
            "hard_cut": partial(commands.shots.begin_with, "cut"),
            "dissolve": partial(commands.shots.begin_with, "dissolve"),
            "delete": lambda: self.footage.page.picture.delete_point() if self._in_footage else self.tools.delete(),
            "add_shot": lambda: Gallery(self, self.document, self.preview, self.tools.add_shot).open(),
            "earlier": partial(commands.shots.nudge, -1),
            "later": partial(commands.shots.nudge, 1),
            "keyframe": commands.set_keyframe,
            "add_caption": lambda: self.pointer.type_over(commands.add_caption(), cancelled=self.document.history.undo),
            "logo": commands.choose_logo,
            "ground": self.ground.present,
            "reset_labels": commands.reset_labels,
            "play": lambda: playhead.pause() if playhead.is_playing else playhead.play(),
            "loop": lambda: setattr(playhead, "loops", self.action["loop"].isChecked()),
            "to_start": lambda: playhead.seek(0),
            "to_end": lambda: playhead.seek(self.document.film.duration_s),
            "frame": commands.frame_selection,
            "film_camera": self._step_back,
            "safe_areas": lambda: self.viewport.show_safe_areas(self.action["safe_areas"].isChecked()),
            "zoom_in": lambda: timeline.set_zoom(timeline.zoom * 1.5),
            "zoom_out": lambda: timeline.set_zoom(timeline.zoom / 1.5),
            "reset_layout": lambda: self.docks.reset(),
            "help": lambda: help_pages.show_mouse_and_keys(self, self.action),
            "about": lambda: help_pages.show_about(self),
        }

    def _lay_out(self) -> None:
        document, playhead = self.document, self.playhead
        self.layers, self.stations, self.results = (
            LayersPanel(document, playhead, self.commands.fall),
            StationsPanel(document),
            ResultsPanel(document, self.commands, self.files.choose_reports),
        )
        self.inspector = Inspector(document, playhead, self.preview, self.commands, self.tools.all)
        self.checks = ChecksPanel(document, playhead, self.preview, self.commands, self.side_exports)
        self.figures = FiguresPanel(document, playhead, self.preview, self.commands, self.side_exports)
        menus, recent = make_menus(self, self.action, self.tools.all), QMenu("Open &Recent", self)
        self.transport = TimelinePanel(document, playhead, self.timeline, self.action, menus, self.tools.cuts.chooser)
        self._desk = QMainWindow()
        self._desk.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._picture_shelf = Shelf(self.viewport)
        self._desk.setCentralWidget(self._picture_shelf)
        self._desk.addToolBar(Toolbar(self.action, playhead, self._step_back))
        panels = {"Layers": self.layers, "Inspector": self.inspector, "Results": self.results, "Checks": self.checks}
        self.docks = Docks(
            self._desk, panels | {"Timeline": self.transport, "Stations": self.stations, "Figures": self.figures}
        )
        self.start_page, self.pages = StartPage(self.files, self.footage.choose), QStackedWidget()
        self._start_shelf, self._footage_shelf = Shelf(self.start_page), Shelf(self.footage.page.picture)
        for page in (self._start_shelf, self._desk, self.footage.page):
            self.pages.addWidget(page)
        self.setCentralWidget(self.pages)

        recent.aboutToShow.connect(lambda: self._list_recent(recent))
        menus["File"].insertMenu(menus["File"].actions()[2], recent)
        menus["View"].insertActions(
            self.action["reset_layout"], [dock.toggleViewAction() for dock in self.docks.docks.values()]
        )
        self._activity = label(wraps=False)
        self.statusBar().addPermanentWidget(self._activity)
        self.statusBar().addPermanentWidget(self.fetch_status)
        self.fetch_status.hide()
        self.setAcceptDrops(True)
        self.resize(self.screen().availableSize().boundedTo(_USUAL_SIZE))
        if isinstance(geometry := QSettings().value(_GEOMETRY), QByteArray):
            self.restoreGeometry(geometry)
        elif self.size() != _USUAL_SIZE:  # on a small screen, the title bar would push it off the bottom
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _connect(self) -> None:
        document = self.document
        for told in (
            self.files.told,
            self.commands.told,
            *(tool.told for tool in self.tools.all),
            *(dialog.told for dialog in self.exports),
            self.side_exports.told,
            self.footage.page.told,
        ):
            told.connect(lambda text: self.statusBar().showMessage(text, 8000))
        for failed in (
            self.files.failed,
            self.commands.failed,
            *(tool.failed for tool in self.tools.all),
            self.preview.failed,
            self.side_exports.failed,
            self.supply.failed,
        ):
            failed.connect(self.report)
        for signal in (
            document.changed,
            document.selected,
            document.footage_work_changed,
            document.history.indexChanged,
            self.files.saved,
            self.files.listed,
            self.tools.narration.redrawn,
        ):
            signal.connect(self._refresh)
        for dialog in self.exports:
            dialog.music_wanted.connect(self.action["add_music"].trigger)
        self.footage.model.failed.connect(self.report)
        self.footage.model.history.indexChanged.connect(self._refresh)
        self.footage.entered.connect(self._show_footage)
        self.footage.left.connect(self._show_page)
        self.footage.reminded.connect(lambda text: self.banners.offer_footage(text, self.footage.enter))
        self.files.filmed.connect(self.footage.open)
        document.restationed.connect(self._show_page)
        self.timeline.restacked.connect(
            lambda: self.docks.fit_timeline(
                self.timeline.full_height - self.timeline.height(), is_tall=document.film.aspect_ratio < 1
            )
        )
        self.inspector.entered.connect(self.viewport.setFocus)
        self.playhead.dropped_view.connect(
            lambda: self.statusBar().showMessage("Back to the film’s camera. To keep a view, press K first.", 8000)
        )
        self.files.settling.connect(self.pointer.finish_typing)
        self.tools.media.footage_chosen.connect(self.files.open)
        self.tools.links.lacking.connect(self._show_missing)
        self.tools.links.collected.connect(self.banners.note)
        document.opened.connect(self._show_page)
        document.selected.connect(self._show_inspector)

    def _step_back(self) -> None:
        if self.playhead.free_view:
            self.playhead.look(None)
        elif self.playhead.inspection != Inspection():
            self.playhead.inspect()
        else:
            self.document.select(Selection())

    def report(self, message: str) -> None:
        self.statusBar().clearMessage()
        self.banners.error.say(message)

    def _show_missing(self, text: str) -> None:
        choices = {"Locate…": self.tools.links.locate, "Dismiss": self.banners.withdraw}
        self.banners.offer(text, {**choices}) if text else self.banners.withdraw()

    def _copy(self, image: QImage) -> None:
        QApplication.clipboard().setImage(image)
        self.statusBar().showMessage(f"Copied this frame, {image.width()} × {image.height()}", 8000)

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in recent_paths():
            menu.addAction(str(path).replace("&", "&&"), partial(self.files.open, [path]))
        if menu.isEmpty():
            menu.addAction("Nothing yet").setEnabled(False)

    def _show_page(self) -> None:
        self.banners.error.hide()
        self.statusBar().clearMessage()
        self.pages.setCurrentWidget(self._desk if self.document.is_open else self._start_shelf)
        self.banners.move_to(self._picture_shelf if self.document.is_open else self._start_shelf)
        (self.viewport if self.document.is_open else self.start_page).setFocus()
        self._refresh()

    def _show_footage(self) -> None:
        self.banners.error.hide()
        self.statusBar().clearMessage()
        self.playhead.pause()
        self.pages.setCurrentWidget(self.footage.page)
        self.banners.move_to(self._footage_shelf)
        self.footage.page.picture.setFocus()
        self._refresh()

    def _show_inspector(self) -> None:
        """Raise the inspector, except for a station picked in its table, where the user is watching the results."""
        if self.document.selection != Selection() and not self.stations.hasFocus():
            self.docks.docks["Inspector"].raise_()

    def _refresh(self) -> None:
        document, history, in_footage = self.document, self._history, self._in_footage
        solved = document.stage is not None and document.problem is None
        has_work = document.is_open or document.footage_work is not None
        needs = dict.fromkeys(
            ("export", "still", "kit", "document", "report", "copy_frame", "keyframe", "frame", "ground"), solved
        )
        needs |= {
            "undo": history.canUndo(),
            "redo": history.canRedo(),
            "delete": in_footage or self.tools.can_delete,
        }
        for name, action in self.action.items():
            applies = name in IN_FOOTAGE if in_footage else document.is_open
            applies = has_work if name in ("save", "save_as", "close") else applies
            action.setEnabled(name in WITHOUT_A_PROJECT or (applies and needs.get(name, True)))
        self.action["script_track"].setChecked(self.tools.narration.is_shown)
        self.action["cameras"].setEnabled(document.is_open or in_footage)
        self.action["events"].setEnabled(self.files.has_a_list)
        self.action["reading"].setEnabled(self.files.account is not None and not in_footage)
        self.action["workspace"].setEnabled(document.footage_work is not None and not in_footage)
        for name, text in (("undo", history.undoText()), ("redo", history.redoText())):
            self.action[name].setText(f"&{name.title()} {text[:1].lower()}{text[1:]}".strip())
        name = document.path.name if document.path else document.project.event.name
        self.setWindowTitle(
            f"{name}[*] – Fireball Studio" if document.is_open or document.path else "Fireball Studio[*]"
        )
        self.setWindowModified(document.is_modified)
        self._activity.setText("Solving…" if document.is_open and document.solver.busy else "")
        self.banners.refresh(in_footage=in_footage)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab passes over the panels that are behind others."""
        passed: list[QWidget | None] = []
        while (moved := super().focusNextPrevChild(forward)) and self.docks.is_covered(now := self.focusWidget()):
            if now in passed:
                break
            passed.append(now)
        return moved

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        suffix, document = paths[0].suffix.lower() if len(paths) == 1 else "", self.document
        are_cameras = all(path.suffix.lower() == ".ecsv" for path in paths)
        takes_cameras = (document.is_open or document.path) if self._in_footage else not document.is_measured
        if self._in_footage and suffix == ".json":
            self.footage.page.settings.use_plate(paths[0])
        elif document.is_open and paths and are_reports(paths):
            self.files.add_reports(paths)
        elif document.is_open and not self._in_footage and paths and self.tools.take_drop(paths):
            pass
        elif paths and are_cameras and takes_cameras:
            self.files.add_stations(paths)
        elif paths:
            self.files.open(paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._leaving:
            event.ignore()
            self._unless_exporting(lambda: self.files.when_safe(self.leave))

    def _unless_exporting(self, proceed: Callable[[], object]) -> None:
        if not any(dialog.is_running for dialog in self.exports):
            proceed()
            return
        ask(self, "Quit", "An export is still running. Stop it and quit?", {"Stop and quit": proceed})

    def leave(self) -> None:
        """Close without asking."""
        if self._leaving:
            return
        self._leaving = True
        QSettings().setValue(_GEOMETRY, self.saveGeometry())
        self.docks.remember()
        self.playhead.pause()
        for dialog in (self, *self.exports):
            dialog.hide()
        for history in (self.document.history, self.footage.model.history):
            history.indexChanged.disconnect(self._refresh)
        for stop in (
            self.footage.model.stop,
            *(dialog.stop for dialog in self.exports),
            self.side_exports.stop,
            *(tool.stop for tool in self.tools.all),
            self.supply.stop,
            self.preview.stop,
            self.files.autosave.close,
        ):
            stop()
        for background in (self.document.solver, self.files.reader, self.commands.reader, self.ground.planner):
            background.drain()
        self.left.emit()
