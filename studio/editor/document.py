"""The open project: its edits, their undoing, and its solution."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from studio.editor.background import Background
from studio.editor.selection import Selection
from studio.formats.summary import summary_rows
from studio.reduction.sightings import Event
from studio.scene.director import SHOTS, direct
from studio.scene.film import Film
from studio.scene.project import Project
from studio.scene.scene import Scene
from studio.scene.stage import Stage
from studio.scene.staging import stage_for

_EVERY_SHOT = Film(shots=tuple(SHOTS.values()))


class _Edit(QUndoCommand):
    """Projects are frozen, so an edit is just the project before and the project after."""

    def __init__(self, document: "Document", text: str, after: Project, gesture: object) -> None:
        super().__init__(text)
        self._document, self._before, self._after, self._gesture = document, document.project, after, gesture

    def id(self) -> int:
        return -1 if self._gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other._gesture is not self._gesture:
            return False
        self._after = other._after
        return True

    def redo(self) -> None:
        self._document._become(self._after)

    def undo(self) -> None:
        self._document._become(self._before)


def _prepare(event: Event, film: Film) -> Stage:
    """Solve, analyse, and frame every shot once, so that the window finds all that already done."""
    stage = stage_for(event)
    summary_rows(stage.solution)
    scene = Scene(stage, film, film.aspect_ratio)
    for shot in film.shots:
        for keyframe in shot.keyframes:
            scene.view(shot, keyframe.at)
    return stage


class Document(QObject):
    opened = Signal()
    changed = Signal()
    """The project, its solution, or whether it is being solved."""
    selected = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.project = Project(event=Event(name="", sightings=()), film=_EVERY_SHOT)
        self.path: Path | None = None
        self.history = QUndoStack(self)
        self.selection = Selection()
        self.stage: Stage | None = None
        """Of the last state of the event that could be solved."""
        self.problem: str | None = None
        """Why the event as it stands cannot be solved."""
        self.solver = Background(self)
        self._scene: Scene | None = None
        self._left_to_director = False

    @property
    def is_open(self) -> bool:
        return bool(self.project.event.sightings)

    @property
    def is_modified(self) -> bool:
        return not self.history.isClean()

    @property
    def film(self) -> Film:
        return self.project.film or _EVERY_SHOT

    @property
    def scene(self) -> Scene | None:
        if self._scene is None and self.stage:
            self._scene = Scene(self.stage, self.film, self.film.aspect_ratio, self.project.title)
        return self._scene

    def open(self, project: Project | None, path: Path | None = None, *, modified: bool = False) -> None:
        """None closes what is open."""
        project = project or Project(event=Event(name="", sightings=()))
        self._left_to_director = project.film is None
        self.project, self.path = project.but(film=project.film or _EVERY_SHOT), path
        self.stage = self._scene = self.problem = None
        self.selection = Selection()
        self.history.clear()
        if modified:
            self.history.resetClean()
        self._solve()
        self.opened.emit()
        self.selected.emit()
        self.changed.emit()

    def edit(self, text: str, project: Project, gesture: object = None) -> None:
        """Edits in a row with the same `gesture` object, such as the steps of one drag, undo as one."""
        if project != self.project:
            self.history.push(_Edit(self, text, project, gesture))

    def edit_film(self, text: str, film: Film, gesture: object = None) -> None:
        self.edit(text, self.project.but(film=film), gesture)

    def edit_station(self, text: str, station: str, gesture: object = None, **changes: object) -> None:
        self.edit(text, self.project.but(event=self.project.event.choosing(station, **changes)), gesture)

    def select(self, selection: Selection) -> None:
        if selection != self.selection:
            self.selection = selection
            self.selected.emit()

    def _become(self, project: Project) -> None:
        before, self.project, self._scene = self.project, project, None
        if project.event != before.event:
            self._solve()
        if not self.selection.exists_in(self.film):
            self.select(Selection())
        self.changed.emit()

    def _solve(self) -> None:
        event, film = self.project.event, self.film
        if self.is_open:
            self.solver.run(lambda: _prepare(event, film), self._solved, self._unsolved)
        else:
            self.solver.run(int, lambda _: None, lambda _: None)

    def _solved(self, stage: Stage) -> None:
        self.stage, self.problem, self._scene = stage, None, None
        if self._left_to_director and not self.history.count():
            self.project = self.project.but(film=direct(stage.solution))
            if not self.selection.exists_in(self.film):
                self.select(Selection())
        self._left_to_director = False
        self.changed.emit()

    def _unsolved(self, message: str) -> None:
        self.problem = message
        self.changed.emit()
