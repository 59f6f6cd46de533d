"""Adding eyewitnesses' reports to the event that is open."""

from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

from studio.errors import InputError
from studio.formats.account import account_of
from studio.formats.collection import gather
from studio.formats.opening import LONGEST_CLOCK_GAP
from studio.formats.readers import REPORTS, reader_for
from studio.formats.reports.gathering import joined, mismatch, with_reports
from studio.formats.sources import Source
from studio.reduction.sightings import Event
from studio.scene.project import Project

KINDS = "Eyewitness reports (*.kml *.kmz *.csv *.tsv *.txt *.xlsx);;All files (*)"


def are_reports(paths: list[Path]) -> bool:
    with suppress(InputError):
        return all(path.is_file() and reader_for(Source.of(path)) in REPORTS for path in paths)
    return False


def why_apart(event: Event, filmed: Event) -> str | None:
    """Why camera files seem not to be of an event that rests on reports, or on one camera."""
    if event.testimony and not event.sightings:
        return mismatch(event.testimony, filmed)
    own, other = event.rough_time_utc, filmed.rough_time_utc
    is_apart = own and other and abs(own - other) > LONGEST_CLOCK_GAP
    return f"It is of {other:%Y-%m-%d}, but the event is of {own:%Y-%m-%d}" if is_apart else None


@dataclass(frozen=True)
class Addition:
    project: Project
    count: int
    notes: list[str]
    mismatch: str
    """Why none of the reports is of this event, if none is."""


class Offered:
    """Files of reports, which are read as this is made."""

    def __init__(self, paths: list[Path]) -> None:
        self._collection = gather(paths)
        if not self._collection.reported:
            raise InputError("It holds no eyewitness reports", "Give a society’s KML, or a table", file=paths[0])

    def added_to(self, project: Project) -> Addition:
        return self._addition(project, joined(project, self._collection.reported))

    def forced_on(self, project: Project) -> Addition:
        """The user holds that they are of this event, whatever their time says."""
        event = reduce(with_reports, (each.testimony for each in self._collection.reported), project.event)
        return self._addition(project, project.but(event=event))

    def _addition(self, before: Project, after: Project) -> Addition:
        collection, account = self._collection, account_of(self._collection, [after.event])
        counts = [len(told.reports) if (told := each.event.testimony) else 0 for each in (before, after)]
        apart = [each for each in collection.reported if not each.is_in(after.event)]
        whys = [f"{each.shares[0][0].name}: {mismatch(each.testimony, after.event)}." for each in apart]
        notes = [*whys, *account.warnings, *collection.notes(None), *account.summary()[1:]]
        return Addition(after, counts[1] - counts[0], notes, whys[0] if len(apart) == len(collection.reported) else "")
