"""From whatever the user points at, to one project."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from itertools import groupby
from pathlib import Path

from studio.astro.time import iso_utc
from studio.errors import ChoiceError, InputError
from studio.formats import footage_suffixes, times
from studio.formats.account import Account, account_of
from studio.formats.collection import Collection, Track, gather, with_distinct_ids
from studio.formats.entry import Entry
from studio.formats.readers import PLATEPAR, SITES, SUFFIXES, reader_for
from studio.formats.reports.gathering import joined, mismatch
from studio.formats.reports.stated import at_time, time_text, with_time
from studio.formats.sources import Source
from studio.reduction.grouping import CLOCK_SLACK_S
from studio.reduction.sightings import Event
from studio.scene.film import Film
from studio.scene.project import Project

LONGEST_CLOCK_GAP = timedelta(hours=15)
"""More than any time zone. Within it, the solver tells a wrong clock from another meteor."""
_NEAR_ENOUGH_S = 30.0
_MOST_NAMED = 5
_CORRECT_THEM = "If both are of one fireball, correct the zone or the place that is wrong"


def _as_one_event(tracks: list[Track], name: str) -> Project:
    middle = sorted(track.sighting.start_utc for track in tracks)[len(tracks) // 2]
    for track in tracks:
        if abs((start := track.sighting.start_utc) - middle) > LONGEST_CLOCK_GAP:
            raise InputError(
                f"It begins at {iso_utc(start)}, but another file begins at {iso_utc(middle)}",
                "Give the files of one meteor only, with times in UTC, or pick one with --time",
                file=track.file,
            )
    return Project(event=Event(name=name, sightings=with_distinct_ids(track.sighting for track in tracks)))


def _camera(track: Track) -> str:
    return track.sighting.id


def _tracks_of_one_meteor(collection: Collection) -> list[Track]:
    """Files that each hold one track are taken to be of one meteor, so that the checks can blame a wrong one.

    GFE files that were given plainly always are. Other cameras join those if they saw something at that time.
    """
    tracks = collection.tracks
    given = [track for track in tracks if track.is_plainly_given]
    cameras = {track.sighting.id for track in given}
    if len(cameras) > 1 or len(given) == len(tracks):
        others = sorted((track for track in tracks if track.sighting.id not in cameras), key=_camera)
        for _, own in groupby(others, _camera):
            gaps = {t: min(abs(t.sighting.start_utc - g.sighting.start_utc) for g in given) for t in own}
            nearest = min(gaps, key=lambda track: gaps[track])
            if gaps[nearest].total_seconds() < CLOCK_SLACK_S or nearest.file in collection.insisted:
                given = [*given, nearest]
        return given
    each_once = len({(t.sighting.id, t.sighting.site) for t in tracks}) == len({t.sighting for t in tracks})
    return tracks if each_once and len(collection.grouped[0]) <= 1 else []


def has_one_meteor(collection: Collection) -> bool:
    """Its sightings are taken as one event, and do not fall into more."""
    return len(collection.grouped[0]) <= 1 and bool(collection.tracks and _tracks_of_one_meteor(collection))


def as_one_event(collection: Collection) -> Project | None:
    """Where files that seem to be of several meteors could be one, seen with wrong clocks."""
    with suppress(InputError):
        if collection.tracks and (tracks := _tracks_of_one_meteor(collection)):
            return joined(_as_one_event(tracks, collection.name), collection.reported)
    return None


def _times_of(entries: list[Entry]) -> str:
    stamps = [entry.stamp for entry in entries if entry.time_utc] or ["none has a time"]
    return ", ".join(stamps) if len(stamps) <= _MOST_NAMED else f"from {stamps[0]} to {stamps[-1]}"


def _reported_at(collection: Collection, text: str) -> Entry | None:
    """The eyewitnesses' event that may have been then, with that time, since it is better known than theirs."""
    found = []
    for entry in (entry for entry in collection.entries if entry.is_only_reported):
        project = entry.project()
        if (told := project.event.testimony) and (timed := at_time(told, text)):
            event = project.event.model_copy(update={"testimony": timed})
            gap = abs(told.time_utc - timed.time_utc) if told.time_utc and timed.time_utc else None
            rank = (told.vagueness, None if told.vagueness else gap)
            found.append((rank, replace(entry, content=project.model_copy(update={"event": event}))))
    found.sort(key=lambda each: each[0])
    if len(found) > 1 and found[0][0] == found[1][0]:
        names = ", ".join(entry.project().event.name for _, entry in found[:_MOST_NAMED])
        raise ChoiceError(f"The reports of {len(found)} fireballs fit {text}: {names}", "Give the files of one only")
    return found[0][1] if found else None


def _corrected_to(collection: Collection, text: str) -> Entry | None:
    """If one fireball's reports are all that there is, a time has nothing to pick from, and replaces theirs."""
    if len(collection.entries) != 1 or collection.tracks or collection.problems:
        return None
    entry = collection.entries[0]
    if not (entry.is_only_reported and (told := (project := entry.project()).event.testimony)):
        return None
    timed = with_time(told, text)
    collection.warnings.append(
        f"The reports are of {time_text(told)} UTC, but are taken to be of {time_text(timed)} UTC, as you said."
    )
    event = project.event.model_copy(update={"testimony": timed})
    return replace(entry, content=project.model_copy(update={"event": event}))


def _at(collection: Collection, text: str) -> Entry:
    """The event within the day, minute or second that is written, or else the nearest."""
    moment = times.moment(text)
    timed = [entry for entry in collection.entries if not entry.is_only_reported or moment.width_s > 60]
    after_s = [((e.time_utc - moment.utc).total_seconds(), e) for e in timed if e.time_utc]
    inside = [entry for seconds, entry in after_s if 0 <= seconds < moment.width_s]
    if len({entry.time_utc for entry in inside}) > 1:
        raise ChoiceError(f"{len(inside)} events are at {text}: {_times_of(inside)}", "Give the time more exactly")
    gaps = [
        (max(-seconds, seconds - moment.width_s, 0), isinstance(e.content, InputError), e) for seconds, e in after_s
    ]
    gap_s, _, nearest = min(gaps, key=lambda gap: gap[:2], default=(0, False, None))
    if nearest and gap_s <= _NEAR_ENOUGH_S and not nearest.is_only_reported:
        return nearest
    if reported := _reported_at(collection, text) or _corrected_to(collection, text):
        return reported
    dated = [(abs(entry.time_utc - moment.utc), entry) for entry in collection.entries if entry.time_utc]
    nearest = min(dated, key=lambda each: each[0], default=(0, None))[1]
    alone = [s.id for s in collection.grouped[1] if abs((s.start_utc - moment.utc).total_seconds()) < _NEAR_ENOUGH_S]
    damaged = [e.content for e in collection.entries if not e.time_utc and isinstance(e.content, InputError)]
    cause = f"There is no event at {text}" + (f"; the nearest is at {_times_of([nearest])}" if nearest else "")
    cause += f". {', '.join(dict.fromkeys(alone))} saw something then that no other site matches" if alone else ""
    if damaged and not nearest:
        raise damaged[0]
    cause += "".join(
        f". It may be in what cannot be read: {str(error).removesuffix(f'. {error.remedy}.')}"
        for error in [*damaged, *collection.problems][:1]
    )
    raise ChoiceError(cause, "Give its time in UTC")


def one_project(collection: Collection, time: str | None = None) -> Project:
    """The event that is meant, with the eyewitness reports that fit it. A warning names those that do not."""
    project = _chosen(collection, time)
    if project.event.sightings or project.event.published or collection.projects:
        project = joined(project, collection.reported)
    for each in collection.reported if time is None or len(collection.measured) <= 1 else ():
        why = None if each.is_in(project.event) else mismatch(each.testimony, project.event)
        if why and (collection.tracks or collection.measured or collection.projects):
            collection.warnings.append(f"{each.shares[0][0]}: {why}, so they are left out. {_CORRECT_THEM}.")
    return project


def _chosen(collection: Collection, time: str | None) -> Project:
    """A damaged file stops one meteor from opening, but not a choice among many."""
    if collection.own_project and not collection.projects and time is None:
        collection.remarks.append(f"{collection.own_project} is opened. For the rest, name them, or give --time.")
        collection.projects[collection.own_project] = project = load([collection.own_project])
        collection.files[collection.own_project].why_unread = ""
        return project
    if collection.projects and (collection.tracks or collection.published) and time is None:
        path = next(iter(collection.projects))
        raise InputError("A project cannot be opened together with other files", "Open it alone", file=path)
    tracks = _tracks_of_one_meteor(collection) if collection.tracks else []
    if time is not None:
        moment = times.moment(time)
        after_s = [(track.sighting.start_utc - moment.utc).total_seconds() for track in tracks]
        is_that = any(-_NEAR_ENOUGH_S < seconds < moment.width_s + _NEAR_ENOUGH_S for seconds in after_s)
        if not (is_that and len(collection.grouped[0]) <= 1 and max(after_s) - min(after_s) < 2 * _NEAR_ENOUGH_S):
            return _at(collection, time).project()
    entries = [] if tracks else collection.measured if len(collection.measured) == 1 else collection.entries
    if len(entries) > 1:
        cause = f"The input holds {len(entries):,} events ({_times_of(entries)})"
        raise ChoiceError(cause, "Pick one with --time, or run `batch` for them all")
    is_plain = sum(track.is_plainly_given for track in tracks) > 1
    if problem := next((p for p in collection.problems if not is_plain or p.file in collection.insisted), None):
        raise problem
    if tracks:
        unused = {track.file for track in collection.tracks} - {s.file for track in tracks for s in track.shares}
        collection.remarks += [
            f"{file}: It is left out, since it adds no camera at this meteor’s time." for file in sorted(unused)
        ]
        collection.remarks += ["The published solutions are passed over for the sightings."] * bool(
            collection.published or collection.superseded
        )
        return _as_one_event(tracks, collection.name)
    if collection.tracks and any(entry.is_only_reported for entry in entries):
        collection.warnings.append(
            f"The cameras’ {len(collection.tracks)} detections match none from another site, so only the "
            "reports are used. To use one camera too, give only its track of the fireball."
        )
    if not entries:
        cause = f"None of the {len(collection.tracks)} detections matches one from another site"
        raise InputError(cause, "Add the same night’s files from another camera", file=collection.tracks[0].file)
    return entries[0].project()


def chosen_from(collection: Collection, time: str | None = None) -> tuple[Project, Account]:
    project = one_project(collection, time)
    return project, account_of(collection, [project.event])


def load(
    paths: Sequence[Path], time: str | None = None, fragment: int = 0, tell: Callable[[str], object] = len
) -> Project:
    """`tell` is given each note on how the files were read."""
    collection = gather(paths, fragment=fragment)
    project, account = chosen_from(collection, time)
    for note in (*collection.notes(), *account.warnings):
        tell(note)
    return project


def load_template(path: Path) -> Film:
    film = load([path]).film
    if film is None:
        raise InputError(
            "There is no film here to use as a template", "Give a project that was saved with one", file=path
        )
    return film


def _holds_data(file: Path) -> bool:
    try:
        is_named_so = file.suffix.lower() in SUFFIXES and file.is_file()
        return is_named_so and (
            file.suffix.lower() == ".zip" or reader_for(Source.of(file)) not in (None, PLATEPAR, SITES)
        )
    except InputError:
        return True


def recordings_among(paths: Sequence[Path]) -> list[Path]:
    """By name alone, and only where there are no camera files. A folder of pictures is one recording."""
    found = []
    for path in paths:
        with suppress(OSError):
            files = sorted(path.iterdir()) if path.is_dir() else [path]
            filmed = [file for file in files if file.suffix.lower() in footage_suffixes.SUFFIXES]
            if (filmed or len(paths) > 1) and any(map(_holds_data, [*files, *path.glob("*/*")])):
                return []
            frames = [
                f
                for f in filmed
                if f.suffix.lower() in footage_suffixes.PICTURE_SUFFIXES and not f.name.startswith("FF_")
            ]
            found += [path] if len(frames) == len(filmed) > 1 else filmed
    return found
