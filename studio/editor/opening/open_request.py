"""What the user asked to open, and what reading it gave. It is read away from the window's thread."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from studio.editor.opening.event_list import Listing, listings
from studio.errors import InputError
from studio.formats import opening
from studio.formats.account import Account, account_of
from studio.formats.collection import Collection, collect, require_something
from studio.formats.corrections import Correction
from studio.scene.project import Project

Change = Callable[[Project], Project]


@dataclass(frozen=True)
class Request:
    paths: list[Path]
    time: str | None
    fragment: int
    change: Change | None
    corrections: Sequence[Correction]
    solve_again: bool

    def read(self) -> "Found":
        collection = collect(
            self.paths, fragment=self.fragment, corrections=self.corrections, solve_again=self.solve_again
        )
        found = Found(self, collection, listings(collection.entries) if len(collection.entries) > 1 else [])
        try:
            require_something(collection, self.paths[0], self.fragment)
            if self.time is None and found.rows and not opening.has_one_meteor(collection):
                return found
            return found.choosing(opening.one_project(collection, self.time))
        except InputError as error:
            if not ((file := collection.files.get(Path(error.file or ""))) and file.ledger.tables):
                raise
            return replace(found, account=account_of(collection, []), refusal=error)


@dataclass(frozen=True)
class Found:
    request: Request
    collection: Collection
    rows: list[Listing]
    project: Project | None = None
    """The project that was read. Where there are many events, it is None until one is chosen."""
    account: Account = field(default_factory=lambda: Account([], []))
    refusal: InputError | None = None
    """Why a table was refused, if the user can correct how it is read."""

    def choosing(self, project: Project) -> "Found":
        account, change = account_of(self.collection, [project.event]), self.request.change
        return replace(self, project=change(project) if change else project, account=account)
