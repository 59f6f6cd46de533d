"""Adding eyewitnesses' reports to the event that is open."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from studio.errors import InputError
from studio.formats.account import account_of
from studio.formats.collection import gather
from studio.formats.readers import REPORTS, reader_for
from studio.formats.reports.gathering import joined, mismatch
from studio.formats.sources import Source
from studio.scene.project import Project

KINDS = "Eyewitness reports (*.kml *.kmz *.csv *.tsv *.txt *.xlsx);;All files (*)"


def are_reports(paths: list[Path]) -> bool:
    with suppress(InputError):
        return all(path.is_file() and reader_for(Source.of(path)) in REPORTS for path in paths)
    return False


class Offered:
    """Files of reports, which are read as this is made."""

    def __init__(self, paths: list[Path]) -> None:
        self._collection = gather(paths)
        if not self._collection.reported:
            raise InputError("It holds no eyewitness reports", "Give a society’s KML, or a table", file=paths[0])

    def added_to(self, project: Project) -> "Addition":
        collection, before = self._collection, project.event.testimony
        project = joined(project, collection.reported)
        after, account = project.event.testimony, account_of(collection, [project.event])
        apart = [each for each in collection.reported if not each.is_in(project.event)]
        whys = [f"{each.shares[0][0].name}: {mismatch(each.testimony, project.event)}." for each in apart]
        return Addition(
            project,
            len(after.reports if after else ()) - len(before.reports if before else ()),
            whys[0] if len(apart) == len(collection.reported) else "",
            [*whys, *account.warnings, *collection.notes(None), *account.summary()[1:]],
        )


@dataclass(frozen=True)
class Addition:
    project: Project
    count: int
    mismatch: str
    """Why none of the reports is of this event, if none is."""
    notes: list[str]
