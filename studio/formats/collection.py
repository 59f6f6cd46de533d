"""All that the user pointed at: its events, and what was passed over."""

import math
import os
from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property
from pathlib import Path
from typing import Any

from studio.astro.earth import to_geodetic
from studio.errors import InputError
from studio.formats.collected import unpacked
from studio.formats.corrections import Correction, as_options
from studio.formats.entry import Entry, name_by_time
from studio.formats.ledger import Ledger
from studio.formats.other_kinds import KNOWN, NO_HEADER, REPORTS_NEED, TABLES, other_kind, why_skipped, why_unread
from studio.formats.readers import GFE, PLATEPAR, PROJECT, SITES, Reader, reader_for
from studio.formats.reports.gathering import Reported, gathered, joined, mismatch
from studio.formats.sightings import plain_table
from studio.formats.sources import LimitError, Source, sources_under
from studio.reduction.grouping import CLOCK_SLACK_S, Meteor, group
from studio.reduction.joining import wholes
from studio.reduction.sightings import Event, FragmentTrack, Sighting
from studio.reduction.testimony import Testimony
from studio.scene.project import Project

_SAME_METEOR_S = 3.0
_MOST_LISTED = 12


@dataclass(frozen=True)
class Share:
    """The rows that one file gave to a track."""

    file: Path
    used: int
    copies: int = 0


@dataclass(frozen=True, eq=False)
class Track:
    sighting: Sighting
    file: Path
    is_plainly_given: bool
    """In a GFE file that the user named, or that lies directly in a folder that they named."""
    shares: tuple[Share, ...] = ()


@dataclass
class File:
    kind: str | None = None
    ledger: Ledger = field(default_factory=Ledger)
    why_unread: str = ""


@dataclass
class Collection:
    name: str
    tracks: list[Track] = field(default_factory=list)
    published: list[Entry] = field(default_factory=list)
    projects: dict[Path, Project] = field(default_factory=dict)
    testimonies: list[tuple[Path, Testimony]] = field(default_factory=list)
    own_project: Path | None = None
    """The one project directly in a named folder that has no GFE files of its own. It stands for that folder."""
    problems: list[InputError] = field(default_factory=list)
    """Files, or parts of them, that cannot be read."""
    skipped: list[Path] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    insisted: set[Path] = field(default_factory=set)
    """The files that the user named, and the GFE files directly in their folders."""
    files: dict[Path, File] = field(default_factory=dict)
    superseded: list[Entry] = field(default_factory=list)
    """Published solutions of meteors whose sightings are here too."""
    excluded: list[Track] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        return not (self.tracks or self.published or self.projects or self.testimonies)

    def leave_out_reports(self) -> None:
        """This must come before its events are asked for."""
        for path, _ in self.testimonies:
            self.files[path].why_unread = "You left the reports out"
        self.testimonies = []
        if self.is_empty:
            raise InputError("There is nothing here but eyewitness reports", "Leave out --no-reports")

    @cached_property
    def grouped(self) -> tuple[list[Meteor], list[Sighting]]:
        return group([track.sighting for track in self.tracks])

    @cached_property
    def reported(self) -> list[Reported]:
        return gathered(self.testimonies)

    @cached_property
    def measured(self) -> list[Entry]:
        """The events that are not made of this input's eyewitness reports alone."""
        return [*map(_meteor_entry, self.grouped[0]), *self.published, *map(_project_entry, self.projects.values())]

    @cached_property
    def entries(self) -> list[Entry]:
        """In order of time. Reports join the one event that they fit, and are otherwise an event of their own."""
        found, alone = list(self.measured), []
        for each in self.reported:
            projects = {i: entry.content for i, entry in enumerate(found) if isinstance(entry.content, Project)}
            fitting = [index for index, project in projects.items() if not mismatch(each.testimony, project.event)]
            if len(fitting) == 1:
                found[fitting[0]] = replace(found[fitting[0]], content=joined(projects[fitting[0]], [each]))
            else:
                alone.append(each.entry(self.tracks[0].sighting if len(self.tracks) == 1 else None))
        found += alone
        return sorted(found, key=lambda entry: entry.time_utc or datetime.max.replace(tzinfo=UTC))

    def _why_skipped(self, path: Path) -> str:
        why = self.files[path].why_unread
        return why[:1].lower() + why[1:]

    def notes(self, most_listed: int | None = _MOST_LISTED) -> list[str]:
        """What the user should know of how it was read."""
        lists = {
            "files cannot be read": [f"Left out: {problem}" for problem in self.problems],
            "remarks": self.remarks,
            "files are skipped": [f"Skipped {path}: {self._why_skipped(path)}." for path in self.skipped],
        }
        notes = []
        for kind, lines in lists.items():
            shown = lines[:most_listed]
            notes += [*shown, *([f"{len(lines) - len(shown)} more {kind}."] * (len(shown) < len(lines)))]
        return notes


def with_distinct_ids(sightings: Iterable[Sighting]) -> tuple[Sighting, ...]:
    """A copy of a file counts once. Another track from the same camera gets a number."""
    named: dict[str, Sighting] = {}
    for sighting in dict.fromkeys(sightings):
        key, number = sighting.id, 1
        while key in named:
            number += 1
            key = f"{sighting.id}-{number}"
        named[key] = sighting.but(id=key)
    return tuple(named.values())


def _meteor_entry(meteor: Meteor) -> Entry:
    event = Event(name=name_by_time(meteor.time_utc), sightings=with_distinct_ids(meteor.sightings))
    lat_deg, lon_deg, height_km = map(float, to_geodetic(meteor.begin_ecef_km))
    stations = tuple(sighting.id for sighting in event.sightings)
    return Entry(
        meteor.time_utc, Project(event=event), lat_deg, lon_deg, height_km, meteor.speed_km_s, stations=stations
    )


def _project_entry(project: Project) -> Entry:
    event = project.event
    starts = sorted(sighting.start_utc for sighting in event.sightings)
    time_utc = event.published.time_utc if event.published else starts[(len(starts) - 1) // 2] if starts else None
    time_utc = time_utc or event.rough_time_utc
    return Entry(time_utc, project, stations=tuple(sighting.id for sighting in event.sightings))


def _take(collection: Collection, source: Source, reader: Reader, fragment: int) -> None:
    is_plainly_given = reader is GFE and source.depth <= 1
    if is_plainly_given:
        collection.insisted.add(source.path)
    others, ledger, own_rows = [], source.ledger, 0
    everything = list(reader.read(source))
    beside = [FragmentTrack.of(s) for s in everything if isinstance(s, Sighting) and s.fragment != fragment]
    for found in everything:
        if isinstance(found, Sighting) and found.fragment == fragment:
            own_rows += (rows := len(found.time_s) // reader.points_in_a_row)
            sighting = found.but(ends_only=True) if reader is GFE and rows == 2 else found
            sighting = sighting.but(other_fragments=beside) if beside else sighting
            collection.tracks.append(Track(sighting, source.path, is_plainly_given, (Share(source.path, rows),)))
        elif isinstance(found, Sighting):
            others.append(found.fragment)
        elif isinstance(found, Project):
            collection.projects[source.path] = found
        elif isinstance(found, Testimony):
            collection.testimonies.append((source.path, found))
        elif isinstance(found, Entry):
            collection.published.append(replace(found, file=source.path))
        else:
            collection.problems.append(found)
    if reader is GFE or (fragment and others):
        rest = ledger.rows - own_rows - ledger.copies - ledger.left_out.total()
        ledger.leave_out(rest, f"They have no direction{' of this fragment' if others else ''}")
    if any(others) and not fragment:
        numbers = ", ".join(map(str, others))
        fate = "are left out of the solution, and only drawn" if own_rows else "are left out"
        source.remarks.append(f"Its fragments ({numbers}) {fate}. To solve one, give --fragment N")
    collection.remarks += [f"{source.path}: {remark}." for remark in dict.fromkeys(source.remarks)]


def _solve_again(collection: Collection, *, every: bool) -> None:
    """A report’s points join the cameras’ own where both are of one meteor, and its solution then gives way."""
    starts = sorted(track.sighting.start_utc for track in collection.tracks)
    slack, published = timedelta(seconds=CLOCK_SLACK_S), []
    for entry in collection.published:
        time_utc, file = entry.time_utc, entry.file
        is_filmed = time_utc and bisect(starts, time_utc - slack) < bisect(starts, time_utc + slack)
        if entry.points and file and (every or is_filmed):
            collection.tracks += [Track(s, file, False, (Share(file, len(s.time_s)),)) for s in entry.points]
            collection.remarks.append(f"{file}: Its meteor is solved again, from the sight-lines.")
        else:
            published.append(entry)
    collection.published = published
    if every and published and not collection.tracks:
        raise InputError(
            "It has no points to solve again", "Give a whole WMPL report, or camera files", file=published[0].file
        )


def _one_track_each(tracks: list[Track], files: dict[Path, File]) -> list[Track]:
    """The pieces and copies of a camera’s track become one."""
    found = []
    # A table that names no station lends it the file's name, which a copy of the file changes.
    namings = [
        t.file if files[t.file].ledger.tables and t.sighting.id == t.file.stem else files[t.file].kind for t in tracks
    ]
    for whole in wholes([track.sighting for track in tracks], namings):
        kept, shares = Counter(whole.origins.tolist()), []
        for number in whole.reports:
            (share,), points = tracks[number].shares, len(tracks[number].sighting.time_s)
            used = math.ceil(share.used * kept[number] / points)
            shares.append(Share(share.file, used, share.used - used))
        is_plainly_given = any(tracks[number].is_plainly_given for number in whole.reports)
        found.append(Track(whole.sighting, tracks[kept.most_common(1)[0][0]].file, is_plainly_given, tuple(shares)))
    return found


def _supersede(collection: Collection) -> None:
    """A published row that names a camera of a meteor at that time is of that meteor."""
    meteors = collection.grouped[0] if collection.published and collection.tracks else []
    times, slack, published = [meteor.time_utc for meteor in meteors], timedelta(seconds=_SAME_METEOR_S), list[Entry]()
    for entry in collection.published:
        time_utc = entry.time_utc
        near = meteors[bisect(times, time_utc - slack) : bisect(times, time_utc + slack)] if time_utc else []
        is_same = any(sighting.id in entry.stations for meteor in near for sighting in meteor.sightings)
        (collection.superseded if is_same else published).append(entry)
    collection.published = published


def _read(collection: Collection, source: Source, fragment: int) -> bool:
    """False if it is a project in a folder, which is read only if there is nothing else."""
    file, is_alone = collection.files[source.path], len(source.others) == 1
    reader = reader_for(source)
    file.kind = reader.name if reader else None
    if reader is PROJECT and source.depth:
        file.why_unread = "It is a project, beside other input"
        return False
    if reader is PLATEPAR and is_alone:
        raise source.error(f"An {file.kind} holds no meteors", "Give it with the sightings")
    if reader is SITES and is_alone:
        plain_table.glance_at(source)  # reports look like this too, if their directions have unknown names
        raise source.error(f"A {file.kind} holds no meteors", f"Give it with the sightings. {REPORTS_NEED}")
    if reader:
        _take(collection, source, reader, fragment)
        return True
    if source.path.suffix.lower() in TABLES and not other_kind(source) and source.depth <= 1:
        plain_table.glance_at(source)
    if is_alone and not source.depth:
        raise why_unread(source)
    file.why_unread = why_skipped(source)
    collection.skipped.append(source.path)
    if any(
        {"time", "altitude", "height"} & {*table.meanings} and len({*table.meanings}) > 2
        for table in file.ledger.tables
    ):
        file.ledger.warnings.append(f"It looks like a station’s table, but is left out. {NO_HEADER}; give --column")
    return True


@contextmanager
def _as_a_problem(collection: Collection, source: Source) -> Iterator[None]:
    try:
        yield
    except LimitError:
        raise
    except InputError as error:
        collection.problems.append(error)
        collection.files[source.path].why_unread = error.cause


def _read_all(collection: Collection, paths: Sequence[Path], sources: list[Source], fragment: int) -> None:
    saved: list[Source] = []
    for source in sources:
        with _as_a_problem(collection, source):
            saved += [] if _read(collection, source, fragment) else [source]
    beside = [source.path for source in saved if source.depth == 1]
    if len(paths) == len(beside) == 1 and collection.insisted == {*paths}:
        collection.own_project = beside[0]
    nearest = min((source.depth for source in saved), default=0)
    for source in saved if collection.is_empty else ():
        if source.depth == nearest:
            with _as_a_problem(collection, source):
                collection.files[source.path].why_unread = ""
                _take(collection, source, PROJECT, fragment)


def collect(
    paths: Sequence[Path],
    *,
    fragment: int = 0,
    leaving_out: Path | None = None,
    corrections: Sequence[Correction] = (),
    solve_again: bool = False,
) -> Collection:
    """Read all that can be read, if anything. Projects found in a folder count only if it holds nothing else."""
    if not paths:
        raise InputError("No files were given", KNOWN)
    paths = [unpacked(path) for path in paths]
    first = Path(os.path.realpath(paths[0]))
    is_container = os.path.isdir(first) or first.suffix.lower() == ".zip"  # noqa: PTH112 (Path raises on a long name)
    name = (first.name if os.path.isdir(first) else first.stem) if is_container else first.parent.name  # noqa: PTH112
    collection, hidden = Collection(name or "event", insisted=set(paths)), list[Path]()
    with sources_under(paths, leaving_out, hidden) as (sources, collection.problems):
        files = collection.files = {source.path: File(ledger=source.ledger) for source in sources}
        files |= {Path(error.file): File(why_unread=error.cause) for error in collection.problems if error.file}
        files |= {path: File(why_unread="It is hidden") for path in hidden}
        for source in sources:
            source.corrections = [correction for correction in corrections if correction.holds_for(source.path)]
        _read_all(collection, paths, sources, fragment)
    for correction in corrections:
        if not any(correction.holds_for(path) and correction.fits(file.ledger.tables) for path, file in files.items()):
            collection.warnings.append(f"{as_options([correction])} changes nothing: it fits no table of sight-lines.")
    _solve_again(collection, every=solve_again)
    collection.tracks = _one_track_each(collection.tracks, files)
    _supersede(collection)
    return collection


def require_something(collection: Collection, path: Path, fragment: int = 0) -> None:
    if not collection.is_empty:
        return
    if collection.problems:
        raise collection.problems[0]
    if fragment:
        raise InputError(f"No file has a fragment {fragment}", "Give the number that its columns end in", file=path)
    cause = "It holds nothing that Fireball Studio reads"
    cause = f"There is no meteor here. {collection.remarks[0][:-1]}" if collection.remarks else cause
    raise InputError(cause, KNOWN, file=path)


def gather(paths: Sequence[Path], *, fragment: int = 0, leaving_out: Path | None = None, **how: Any) -> Collection:
    """As `collect`, but it is an error if nothing can be read."""
    collection = collect(paths, fragment=fragment, leaving_out=leaving_out, **how)
    require_something(collection, paths[0], fragment)
    return collection
