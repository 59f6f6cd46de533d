"""Every event of a night or a table, each in a folder of its own. What is already made is not made again."""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

from studio.errors import InputError, StudioError
from studio.export.batch.event import FILM, SHARED_GROUND_DEG, SOLUTION, Made, Order, make_event
from studio.export.batch.ground import Ground
from studio.export.workers import Pool, Task
from studio.formats import project_file
from studio.formats.entry import Entry, name_by_time
from studio.formats.media.stamp import stamps
from studio.formats.sources import Source
from studio.formats.text import read_bytes
from studio.formats.whole_file import write_whole
from studio.scene.linking import links_in
from studio.scene.project import Project

_NOTE = ".made.json"
_SENT_AT_ONCE = 48
"""The tiles of this many events are held in memory while a cluster draws them."""


@dataclass(frozen=True)
class Treatment:
    """What the user's options do to each project, and words that change whenever they do."""

    apply: Callable[[Project], Project]
    recipe: str
    ground: Ground | None = None


@dataclass
class Outcome:
    entry: Entry
    name: str = ""
    """The name of the event's folder."""
    solution: dict[str, Any] | None = None
    place: str = ""
    files: list[str] = field(default_factory=list)
    failure: StudioError | None = None
    told: list[str] = field(default_factory=list)
    is_new: bool = False


def _digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()


def _json_in(path: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError, RecursionError):
        if isinstance(document := json.loads(path.read_bytes()), dict):
            return document
    return {}


class _Folder:
    """An event's folder, with a note of what each file was made from. An edited project is never written over."""

    def __init__(self, outcome: Outcome, root: Path, treatment: Treatment, order: Order) -> None:
        self.outcome, self.path, self._treatment, self._order = outcome, root / outcome.name, treatment, order
        self._own = self.path / f"{outcome.name}{project_file.SUFFIX}"
        self._note = _json_in(self.path / _NOTE)
        self._source = _digest(outcome.entry.project().model_dump_json(), treatment.recipe)
        saved = _digest(read_bytes(self._own)) if self._own.exists() else None
        self._is_edited = saved not in (None, self._note.get("saved"))
        basis = saved if self._is_edited else self._source
        if self._is_edited and (links := links_in(self._edited())):
            basis = _digest(basis, stamps(links))
        self._recipes = {SOLUTION: basis} | {name: _digest(basis, order.size, order.fps) for name in order.pictures}
        if self._is_edited and self._note.get("source", self._source) != self._source:
            outcome.told.append(
                "Its input or options have changed, but its edited project is kept. Delete that to redo it."
            )

    def _edited(self) -> Project:
        return project_file.read(Source.of(self._own).text(), self._own)

    def _is_made(self, name: str) -> bool:
        return (self.path / name).is_file() and self._note.get(name) == self._recipes[name]

    def _is_final(self, name: str) -> bool:
        """What was made while tiles could not be had is made again."""
        return self._is_made(name) and not self._note.get("lacks tiles")

    def is_complete(self) -> bool:
        return all(map(self._is_final, self._recipes)) and self._own.exists() and self.collect()

    def task(self) -> Task:
        """The task that makes what the folder lacks."""
        order = replace(self._order, pictures=tuple(name for name in self._order.pictures if not self._is_final(name)))
        if self._is_edited:
            project, prepare = self._edited(), None
        else:
            project, prepare = self.outcome.entry.project(), self._treatment.apply
        if (ground := self._treatment.ground) and ground.concerns(project):
            return ground.task(self.outcome.name, project, prepare, order)
        return partial(make_event, project, prepare, order)

    def keep(self, made: Made) -> None:
        is_current = self._is_final(SOLUTION) and bool(_json_in(self.path / SOLUTION))
        if not (self._is_edited or (is_current and self._own.exists())):
            project_file.save(made.project, self._own)
            self._note |= {"source": self._source, "saved": _digest(read_bytes(self._own))}
        for name, data in made.files.items():
            if name != SOLUTION or not is_current:
                write_whole(self.path / name, data)
            self._note[name] = self._recipes[name]
        self._note["place"] = made.place
        if ground := self._treatment.ground:
            self._note["lacks tiles"] = ground.lacks_tiles(self.outcome.name)
        if FILM in made.files:  # so that a run which skips the film still warns of its flashes
            self._note["told"] = "\n".join(made.told)
        write_whole(self.path / _NOTE, json.dumps(self._note).encode())
        self.outcome.failure, self.outcome.is_new = made.failure, True
        self.collect()

    def collect(self) -> bool:
        outcome, solution = self.outcome, _json_in(self.path / SOLUTION)
        outcome.solution, outcome.place = solution if "checks" in solution else None, str(self._note.get("place", ""))
        outcome.files = [self._own.name, *filter(self._is_made, self._recipes)]
        if FILM in outcome.files:
            told = str(self._note.get("told", "")).splitlines()
            outcome.told += [text for text in told if text not in outcome.told]
        return outcome.solution is not None


def folders_made(root: Path) -> set[str]:
    return {note.parent.name for note in root.glob(f"*/{_NOTE}")}


def _named(entries: list[Entry], root: Path) -> Iterator[Outcome]:
    """A camera more or less can move a meteor's time, so it keeps a folder that is a few seconds off."""
    taken, made = set[str](), folders_made(root)
    spare = made - {entry.content.file_stem for entry in entries if isinstance(entry.content, Project)}
    for entry in entries:
        if isinstance(entry.content, InputError):
            yield Outcome(entry, failure=entry.content)
            continue
        name, number = entry.content.file_stem, 1
        if entry.time_utc and name not in made:
            near = (name_by_time(entry.time_utc + timedelta(seconds=seconds)) for seconds in (-1, 1, -2, 2, -3, 3))
            name = next((other for other in near if other in spare and other.casefold() not in taken), name)
        while name.casefold() in taken:
            number += 1
            name = f"{entry.content.file_stem}-{number}"
        taken.add(name.casefold())
        yield Outcome(entry, name)


def _cell(folder: _Folder) -> tuple[int, int]:
    entry = folder.outcome.entry
    return round((entry.lat_deg or 0) / SHARED_GROUND_DEG), round((entry.lon_deg or 0) / SHARED_GROUND_DEG)


@contextmanager
def _failing(outcome: Outcome) -> Iterator[None]:
    """An error in the block is that one event's failure."""
    try:
        yield
    except StudioError as error:
        outcome.failure = error


def run_batch(
    entries: list[Entry],
    root: Path,
    treatment: Treatment,
    order: Order,
    pool: Pool,
    progress: Callable[[int, int], None],
) -> list[Outcome]:
    """Make every event, and give the outcomes in the entries' order. Only a failure to write stops the batch."""
    outcomes, folders = list(_named(entries, root)), []
    for outcome in (outcome for outcome in outcomes if outcome.name):
        with _failing(outcome):
            folder = _Folder(outcome, root, treatment, order)
            folders += [] if folder.is_complete() else [folder]
    folders.sort(key=_cell)
    ground = treatment.ground
    at_once = _SENT_AT_ONCE if ground and ground.is_named and ground.is_sent else max(len(folders), 1)
    for first in range(0, len(folders), at_once):
        work = []
        for folder in folders[first : first + at_once]:
            with _failing(folder.outcome):
                work.append((folder, folder.task()))
        done = min(first + at_once, len(folders)) - len(work)
        for number, result in pool([task for _, task in work]):
            folder = work[number][0]
            if isinstance(result, StudioError):
                folder.outcome.failure = result
            else:
                folder.keep(result)
            progress(done := done + 1, len(folders))
    return outcomes
