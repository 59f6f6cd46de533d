"""The reports of several files, gathered by fireball and joined to the events that they are of."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from studio.astro.time import iso_utc
from studio.formats.entry import Entry, name_by_time
from studio.reduction.sightings import Event, Sighting
from studio.reduction.testimony import Testimony
from studio.scene.project import Project


@dataclass(frozen=True, eq=False)
class Reported:
    """One fireball's reports."""

    testimony: Testimony
    shares: tuple[tuple[Path, int, int], ...]
    """Each file, with the number of reports that it added and the number that were copies."""
    name: str

    def entry(self, lone: Sighting | None) -> Entry:
        """`lone` is the input's only track, if it has just one. It joins the reports if they fit it."""
        own = (lone,) if lone and not mismatch(self.testimony, Event(name="", sightings=(lone,))) else ()
        event = Event(name=self.name, sightings=own, testimony=self.testimony)
        stations = tuple(sighting.id for sighting in own)
        return Entry(event.rough_time_utc, Project(event=event), *self.testimony.middle_deg, stations=stations)

    def is_in(self, event: Event) -> bool:
        return event.testimony is not None and event.testimony.holds(self.testimony)


def gathered(read: Sequence[tuple[Path, Testimony]]) -> list[Reported]:
    """Reports with a time come first, so that vaguer ones join a fireball only where just one fits."""
    found: list[Reported] = []
    for path, testimony in sorted(read, key=lambda each: each[1].vagueness):
        fitting = [
            index
            for index, other in enumerate(found)
            if other.testimony.may_be_of_one_fireball(testimony)
            and not (testimony.time_utc and other.testimony.time_utc and _were_parted(other, path, testimony))
        ]
        if len(fitting) == 1:
            before = found[fitting[0]]
            whole = before.testimony.merged(testimony)
            added = len(whole.reports) - len(before.testimony.reports)
            share = (path, added, len(testimony.reports) - added)
            found[fitting[0]] = Reported(whole, (*before.shares, share), before.name)
        else:
            is_one_of_many = sum(other == path for other, _ in read) > 1
            name = name_by_time(testimony.time_utc) if testimony.time_utc and is_one_of_many else path.stem
            found.append(Reported(testimony, ((path, len(testimony.reports), 0),), name))
    return found


def _were_parted(other: Reported, path: Path, testimony: Testimony) -> bool:
    """A file that gives two times of its own tells of two fireballs, however close they are."""
    return any(share[0] == path for share in other.shares) and other.testimony.time_utc != testimony.time_utc


def _places_deg(event: Event) -> list[tuple[float, float]]:
    places = [(each.site.lat_deg, each.site.lon_deg) for each in event.sightings]
    given = vars(event.published) if event.published else {}
    points = [(given.get(f"{point}_lat_deg"), given.get(f"{point}_lon_deg")) for point in ("begin", "peak", "end")]
    return places + [(lat, lon) for lat, lon in points if lat is not None and lon is not None]


def _when(time_utc: datetime | None, *, is_date_only: bool = False) -> str:
    return "" if time_utc is None else f"{time_utc:%Y-%m-%d}" if is_date_only else f"{iso_utc(time_utc)[:16]} UTC"


def mismatch(testimony: Testimony, event: Event) -> str | None:
    """Why the reports cannot be of the event, or None if they may be."""
    own, is_measured = event.testimony, bool(event.sightings or event.published)
    if is_measured or own is None:
        time_utc, is_date_only, places = event.rough_time_utc, False, _places_deg(event)
    else:
        time_utc, is_date_only, places = own.time_utc, own.is_date_only, [own.middle_deg]
    if not testimony.fits_time(time_utc, is_date_only=is_date_only):
        theirs = _when(testimony.time_utc, is_date_only=testimony.is_date_only)
        return f"The reports are of {theirs}, but the event is of {_when(time_utc, is_date_only=is_date_only)}"
    if places and not any(testimony.fits_place(*place) for place in places):
        return "The witnesses were too far from the event to have seen it"
    return None


def with_reports(event: Event, testimony: Testimony) -> Event:
    return event.model_copy(update={"testimony": event.testimony.merged(testimony) if event.testimony else testimony})


def joined(project: Project, reported: Sequence[Reported]) -> Project:
    """The project with all the reports that may be of its event."""
    event = project.event
    for each in reported:
        if not each.is_in(event) and not mismatch(each.testimony, event):
            event = with_reports(event, each.testimony)
    return project if event is project.event else project.model_copy(update={"event": event})
