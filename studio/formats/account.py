"""An account of the input: what became of every file, sheet, row and title line, and what was assumed."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path
from typing import Any

from studio.astro.time import iso_utc
from studio.formats.collection import Collection, File, Track
from studio.formats.ledger import Ledger, Part
from studio.reduction.sightings import Event, Sighting

UNEXPLAINED = "No reason is recorded"
_SAME_MOMENT = timedelta(seconds=2)
_MOST_SAID = 4


@dataclass
class FileAccount:
    path: Path
    kind: str | None
    ledger: Ledger
    used: int = 0
    copies: int = 0
    left_out: Counter[str] = field(default_factory=Counter)
    why_unread: str = ""
    serves: str = ""

    @property
    def status(self) -> str:
        return "used" if self.used or self.serves else "copy" if self.copies else "left out"

    @property
    def reason(self) -> str:
        """Of the file as a whole, where its rows do not say it."""
        if self.used or self.serves:
            return self.serves
        if self.copies:
            is_of_reports = "eyewitness" in (self.kind or "")
            return (
                "Another file holds the same reports"
                if is_of_reports
                else "A fuller or equal report of the same track is used"
            )
        return self.why_unread or max(self.left_out, key=self.left_out.__getitem__, default="Nothing in it is needed")

    def to_dict(self) -> dict[str, Any]:
        def told(part: Part) -> dict[str, str]:
            return {"status": "used" if part.is_used else "left out", "reason": part.reason}

        ledger = self.ledger
        return {
            "path": str(self.path),
            "kind": self.kind,
            "status": self.status,
            "reason": self.reason or None,
            "rows": ledger.rows,
            "used": self.used,
            "copies": self.copies,
            "left_out": [{"rows": rows, "reason": reason} for reason, rows in self.left_out.items()],
            "sheets": [{"name": name, **told(part)} for name, part in ledger.sheets.items()],
            "lines": [{"sheet": s, "line": n, "text": p.text, **told(p)} for (s, n), p in ledger.lines.items()],
            "assumptions": list(ledger.assumptions),
        }

    def sentences(self) -> list[str]:
        ledger, rows = self.ledger, [f"{self.used:,} used"] + [f"{self.copies:,} copies"] * bool(self.copies)
        return [
            *[self.reason] * bool(self.reason and self.reason not in self.left_out),
            *[f"{_many(ledger.rows, 'row')}: {', '.join(rows)}"] * bool(ledger.rows),
            *(f"{count:,} left out. {reason}" for reason, count in self.left_out.items()),
            *(f"Sheet {name!r}{'' if p.is_used else ' is left out'}. {p.reason}" for name, p in ledger.sheets.items()),
            *(_line_words(sheet, number, part) for (sheet, number), part in ledger.lines.items()),
            *ledger.assumptions,
        ]


@dataclass(frozen=True)
class Account:
    files: list[FileAccount]
    warnings: list[str]

    @property
    def totals(self) -> dict[str, int]:
        return {
            "rows": sum(file.ledger.rows for file in self.files),
            "used": sum(file.used for file in self.files),
            "copies": sum(file.copies for file in self.files),
            "left_out": sum(file.left_out.total() for file in self.files),
        }

    def to_dict(self) -> dict[str, Any]:
        return {**self.totals, "files": [file.to_dict() for file in self.files], "warnings": self.warnings}

    def summary(self) -> list[str]:
        """A line of counts, and one of the assumptions that are most likely to be wrong."""
        statuses, totals = Counter(file.status.replace("copy", "copies") for file in self.files), self.totals

        def shares(counts: Iterable[tuple[str, int]]) -> str:
            return ", ".join(f"{count:,} {name.replace('_', ' ')}" for name, count in counts if count)

        counts = f"Read {_many(len(self.files), 'file')} ({shares(sorted(statuses.items(), reverse=True))})"
        counts += f" and {_many(rows, 'row')} ({shares(totals.items())})" if (rows := totals.pop("rows")) else ""
        read = (file.ledger for file in self.files if file.status == "used")
        assumed = list(
            dict.fromkeys(text for ledger in read for text, notable in ledger.assumptions.items() if notable)
        )
        assumed[_MOST_SAID:] = [f"See --json for {len(assumed) - _MOST_SAID} more"] * (len(assumed) > _MOST_SAID)
        return [f"{counts}.", *[f"{'. '.join(assumed)}."] * bool(assumed)]


def _line_words(sheet: str | None, number: int, part: Part) -> str:
    """A line of eyewitnesses' reports has no text here, since it may name someone."""
    return f"Line {number}{f' of {sheet!r}' if sheet else ''}{f', {part.text!r}' if part.text else ''}. {part.reason}"


def _many(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def _key(sighting: Sighting) -> tuple[object, ...]:
    """An event may have renamed it."""
    return sighting.site, sighting.start_utc, sighting.azimuth_deg


def _doubled(tracks: Sequence[Track], used: set[tuple[object, ...]]) -> list[str]:
    """A warning for each track of a camera that has another in use at that moment."""
    by_camera, warnings = defaultdict[str, list[Track]](list), {}
    for track in sorted(tracks, key=lambda track: track.sighting.start_utc):
        by_camera[track.sighting.id.casefold()].append(track)
    for own in by_camera.values():
        for index, track in enumerate(own):
            until_utc = track.sighting.start_utc + timedelta(seconds=track.sighting.time_s[-1]) + _SAME_MOMENT
            for later in own[index + 1 : index + 50]:
                if later.sighting.start_utc > until_utc:
                    break
                lesser, kept = sorted((track, later), key=lambda each: _key(each.sighting) in used)
                if _key(kept.sighting) in used:
                    one, is_used = lesser.sighting, _key(lesser.sighting) in used
                    fate = "It counts as another station" if is_used else "It is left out"
                    warnings[id(lesser)] = (
                        f"{lesser.file}: {one.id} has a second track at {iso_utc(one.start_utc)}, of "
                        f"{_many(len(one.time_s), 'point')}, that neither repeats nor continues its other one. {fate}."
                    )
    return list(warnings.values())


def _file_account(path: Path, file: File) -> FileAccount:
    """Before its tracks and solutions are shared out."""
    ledger = file.ledger
    if file.why_unread:
        return FileAccount(path, file.kind, ledger, 0, 0, +Counter({file.why_unread: ledger.rows}), file.why_unread)
    return FileAccount(path, file.kind, ledger, 0, ledger.copies, ledger.left_out.copy(), serves=ledger.serves)


def _share_out_tracks(collection: Collection, used: set[tuple[object, ...]], files: dict[Path, FileAccount]) -> None:
    unused = [track for track in collection.tracks if _key(track.sighting) not in used]
    elsewhere = {_key(s) for meteor in collection.grouped[0] for s in meteor.sightings} if unused else set()
    for track in (*collection.tracks, *collection.excluded):
        key = _key(track.sighting)
        reason = "Their track is of another meteor" if key in elsewhere else "Their track matches no other site’s"
        reason = "You left their station out" if track in collection.excluded else reason
        for share in track.shares:
            if key in used:
                files[share.file].used += share.used
                files[share.file].copies += share.copies
            else:
                files[share.file].left_out[reason] += share.used + share.copies


def _share_out_solutions(collection: Collection, events: Sequence[Event], files: dict[Path, FileAccount]) -> None:
    chosen, superseded = {id(event.published) for event in events}, {*map(id, collection.superseded)}
    for entry in (*collection.published, *collection.superseded):
        file, rows = files[entry.file or Path()], entry.rows
        if isinstance(entry.content, Exception):
            file.left_out["They give no path, or cannot be read"] += rows
        elif id(entry.content.event.published) in chosen:
            file.used, file.serves = file.used + rows, file.serves or "Its solution is used, as published"
        elif id(entry) in superseded:
            file.copies += rows
        else:
            file.left_out["They are of another event"] += rows
        file.left_out = +file.left_out
    for path, project in collection.projects.items():
        is_chosen = any(_is_same(project.event, event) for event in events)
        files[path].serves = "It is the project that is opened" if is_chosen else ""


def _is_same(saved: Event, taken: Event) -> bool:
    """Reports may have joined it since, or been given their time."""
    if saved.testimony and not (taken.testimony and taken.testimony.holds(saved.testimony)):
        return False
    return all(value is getattr(taken, name) for name, value in vars(saved).items() if name != "testimony")


def _share_out_reports(collection: Collection, events: Sequence[Event], files: dict[Path, FileAccount]) -> None:
    for reported in collection.reported:
        is_used = any(map(reported.is_in, events))
        for path, added, copies in reported.shares:
            if is_used:
                files[path].used += added
                files[path].copies += copies
            else:
                files[path].left_out["They are of another event"] += added + copies


def account_of(collection: Collection, events: Sequence[Event]) -> Account:
    """`events` are those that were taken from it, before any option changed them."""
    files = {path: _file_account(path, file) for path, file in collection.files.items()}
    used = {_key(sighting) for event in events for sighting in event.sightings}
    _share_out_tracks(collection, used, files)
    _share_out_solutions(collection, events, files)
    _share_out_reports(collection, events, files)
    warnings = _doubled(collection.tracks, used)
    for path, file in files.items():
        if lost := file.ledger.rows - file.used - file.copies - file.left_out.total():
            file.left_out[UNEXPLAINED] = lost
            warnings.append(f"{path}: {_many(lost, 'row')} cannot be accounted for. Please report this.")
        warnings += [f"{path}: {warning}." for warning in dict.fromkeys(file.ledger.warnings)]
    return Account(list(files.values()), [*warnings, *collection.warnings])
