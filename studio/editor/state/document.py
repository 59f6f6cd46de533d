"""The open project: its edits, their undoing, and its solution."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from studio.editor.background import Background
from studio.editor.state.selection import Selection
from studio.editor.state.undo_step import EditStep
from studio.fetching.fetcher import new_revision, with_revision
from studio.formats.summary import summary_rows
from studio.maps.choice import Maps
from studio.reduction.sightings import Event
from studio.reduction.solution import Solution
from studio.reduction.solved_path import Basis
from studio.scene import cuts
from studio.scene.director import SHOTS, USUAL_SHOTS, direct
from studio.scene.film import Film
from studio.scene.footage_work import FootageWork
from studio.scene.project import Project
from studio.scene.scene import Scene
from studio.scene.stage import Stage
from studio.scene.staging import stage_for

_USUAL_FILM = Film(shots=tuple(SHOTS[kind] for kind in USUAL_SHOTS))


def _prepare(event: Event, film: Film) -> Stage:
    """Solve, analyse, and frame every shot once, so that the window finds all that already done."""
    stage = stage_for(event)
    summary_rows(stage.solution)
    scene = Scene(stage, film, film.aspect_ratio)
    for shot in film.shots:
        for keyframe in shot.keyframes:
            scene.view(shot, keyframe.at)
    return stage


def _evidence(solution: Solution) -> tuple[object, ...]:
    return solution.basis, solution.has_speed, solution.has_time, solution.event.testimony is None


class Document(QObject):
    replacing = Signal()
    """Another project, or none, is about to take this one's place."""
    opened = Signal()
    changed = Signal()
    """The project, its solution, or whether it is being solved."""
    selected = Signal()
    restationed = Signal()
    """A station was added, or taken away by an undo."""
    footage_work_opened = Signal()
    """The work in the Footage workspace is now that of a project just opened, which may have none."""
    footage_work_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.project = Project(event=Event(name="", sightings=()), film=_USUAL_FILM)
        self.path: Path | None = None
        self.cut = cuts.MAIN
        """The name of the cut that is in hand."""
        self.history = QUndoStack(self)
        self.footage_work: FootageWork | None = None
        """It is held apart from `project`, since it has a history of its own, and no export should see it."""
        self._saved_footage_work: FootageWork | None = None
        self.selection = Selection()
        self.stage: Stage | None = None
        """The stage of the last state of the event that could be solved."""
        self.problem: str | None = None
        """Why the event as it stands cannot be solved."""
        self.allowed_maps: frozenset[str] = frozenset()
        """The addresses from which the user has agreed to fetch. They are never saved."""
        self._revision = ""
        self._held: tuple[Maps, Event, Event] | None = None
        """The maps that the viewport keeps to, with an event and its copy that has them."""
        self.solver = Background(self)
        self._scene: Scene | None = None
        self._left_to_director = False
        self._last_solution: Solution | None = None

    @property
    def is_open(self) -> bool:
        event = self.project.event
        return bool(event.sightings or event.published or event.testimony)

    @property
    def basis(self) -> Basis:
        """What the event rests on. Until it is solved, that is judged by what it holds."""
        event = self.project.event
        if self.stage and not self.problem:
            return self.stage.solution.basis
        is_reported = event.testimony and len(event.sightings) < 2
        return "published" if event.published else "eyewitnesses" if is_reported else "cameras"

    @property
    def is_measured(self) -> bool:
        """Whether instruments gave the path, so that masses and a fall can follow from it."""
        return self.basis in ("cameras", "published")

    @property
    def flight_s(self) -> float | None:
        """How long the meteor shone. It is None where the solution's duration only stands in for one."""
        return self.stage.path.duration_s if self.stage and "duration" not in self.stage.solution.unknown else None

    @property
    def is_modified(self) -> bool:
        return not self.history.isClean() or self.footage_work != self._saved_footage_work

    @property
    def whole(self) -> Project:
        """The project as it is saved."""
        return self.project.but(footage_work=self.footage_work)

    def mark_saved(self, path: Path) -> None:
        self.path, self._saved_footage_work = path, self.footage_work
        self.history.setClean()
        self.footage_work_changed.emit()

    def keep_footage_work(self, work: FootageWork, *, is_edit: bool) -> None:
        """What is not an edit, such as the result of a search, leaves a saved project saved."""
        if not is_edit and self.footage_work == self._saved_footage_work:
            self._saved_footage_work = work
        self.footage_work = work
        self.footage_work_changed.emit()

    @property
    def film(self) -> Film:
        """The film of the cut that is in hand."""
        return cuts.film_of(self.project, self.cut) or _USUAL_FILM

    @property
    def as_cut(self) -> Project:
        """The project with only the cut that is in hand, as it is drawn and exported."""
        return cuts.alone(self.project, self.cut)

    def take_up(self, cut: str) -> None:
        """Show and edit another cut."""
        if cut != self.cut:
            self.cut, self._scene, self.selection = cut, None, Selection()
            self.selected.emit()
            self.changed.emit()

    @property
    def scene(self) -> Scene | None:
        if self._scene is None and self.stage:
            self._scene = Scene(self.stage, self.film, self.film.aspect_ratio, self.project.title)
        return self._scene

    def open(
        self, project: Project | None, path: Path | None = None, *, modified: bool = False, keeps_marks: bool = False
    ) -> None:
        """Open a project, or close the open one if given None. With `keeps_marks`, the footage's marks join it."""
        self.replacing.emit()
        project = project or Project(event=Event(name="", sightings=()))
        project = with_revision(project, self._revision)
        if not keeps_marks:
            self.footage_work = self._saved_footage_work = project.footage_work
        self._left_to_director = project.film is None
        self.project, self.path = project.but(film=project.film or _USUAL_FILM, footage_work=None), path
        self.stage = self._scene = self.problem = self._held = self._last_solution = None
        self.cut, self.selection = cuts.MAIN, Selection()
        self.history.clear()
        # Clearing a history that is empty would leave it marked as it was.
        self.history.resetClean() if modified else self.history.setClean()
        self._solve()
        self.opened.emit()
        self.selected.emit()
        self.changed.emit()
        if not keeps_marks:
            self.footage_work_opened.emit()

    def begin(self, event: Event) -> None:
        """Start an event from the Footage workspace. A project that held only marks keeps its file."""
        self.open(Project(event=event), None if self.is_open else self.path, modified=True, keeps_marks=True)

    def edit(self, text: str, project: Project, gesture: object = None) -> None:
        """Edits in a row with the same `gesture` object, such as the steps of one drag, undo as one."""
        if project != self.project:
            self.history.push(EditStep(text, partial(self._become, cut=self.cut), self.project, project, gesture))

    def edit_film(self, text: str, film: Film, gesture: object = None) -> None:
        self.edit(text, cuts.with_film(self.project, self.cut, film), gesture)

    def edit_station(self, text: str, station: str, gesture: object = None, **changes: object) -> None:
        self.edit(text, self.project.but(event=self.project.event.choosing(station, **changes)), gesture)

    def select(self, selection: Selection) -> None:
        if selection != self.selection:
            self.selection = selection
            self.selected.emit()

    def hold_maps(self, maps: Maps | None) -> None:
        """Keep the viewport on earlier maps while tiles come, since ground is slow to bake. None lets it go on."""
        if maps or self._held:
            event = self.project.event
            self._held = (maps, event, event.but(maps=maps)) if maps else None
            self.changed.emit()

    @property
    def drawn(self) -> Project:
        """The project as the viewport shows it."""
        if self._held is None:
            return self.as_cut
        maps, event = self._held[0], self.project.event
        if event is not self._held[1]:
            self._held = (maps, event, event.but(maps=maps))
        return self.as_cut.but(event=self._held[2])

    def notice_tiles(self) -> None:
        """Work out again all that rests on the maps, since tiles have come. That is not an edit to be undone."""
        self._revision = new_revision()
        self._become(self.project)

    def _become(self, project: Project, cut: str | None = None) -> None:
        """An edit that is undone or redone brings up the cut in which it was made."""
        project, in_hand = with_revision(project, self._revision), self.cut
        wanted = in_hand if cut is None else cut
        self.cut = wanted if any(other.name == wanted for other in project.cuts) else cuts.MAIN
        before, self.project, self._scene = self.project, project, None
        if project.event.maps.chosen != before.event.maps.chosen:
            self._held = None
        if project.event != before.event:
            self._solve()
        if restationed := project.event.sightings != before.event.sightings:
            self.stage = None
        # This comes before any other signal, so that nothing is told of a selection that has gone.
        if restationed or self.cut != in_hand or not self.selection.exists_in(self.film):
            self.select(Selection())
        if restationed:
            self.restationed.emit()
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
        else:
            self._follow_evidence(stage.solution)
        if not self.selection.exists_in(self.film):
            self.select(Selection())
        self._left_to_director, self._last_solution = False, stage.solution
        self.changed.emit()

    def _follow_evidence(self, solution: Solution) -> None:
        """Evidence of another kind calls for other shots. The director chooses again, unless the user has chosen."""
        before, film = self._last_solution, self.project.film
        if before and film and _evidence(before) != _evidence(solution) and film.shots == direct(before).shots:
            self.select(Selection())
            self.project, self._scene = self.project.but(film=film.but(shots=direct(solution).shots)), None

    def _unsolved(self, message: str) -> None:
        self.problem = message
        self.changed.emit()
