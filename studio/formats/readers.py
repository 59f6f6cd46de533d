"""Opening whatever the user points at. A file is recognised by its content first, then by its name."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from studio.astro.time import iso_utc
from studio.errors import InputError
from studio.formats import footage, gfe, project_file
from studio.formats.text import decode, read_bytes, read_text
from studio.reduction.sightings import Event, Sighting
from studio.scene.film import Film
from studio.scene.project import Project

MOST_FILES = 2000
LONGEST_CLOCK_GAP = timedelta(hours=15)
"""More than any time zone. Within it, the solver tells a wrong clock from another meteor."""


@dataclass(frozen=True)
class Reader:
    name: str
    suffix: str
    recognises: Callable[[str], bool]
    read: Callable[[str, Path], Sighting | Project]


PROJECT = Reader("project", project_file.SUFFIX, project_file.recognises, project_file.read)
READERS = (Reader("GFE camera file", ".ecsv", gfe.recognises, gfe.read), PROJECT)
_KNOWN = " or ".join(f"{reader.name}s ({reader.suffix})" for reader in READERS)


def reader_for(path: Path) -> Reader | None:
    head = decode(read_bytes(path, 4096))
    by_name = next((reader for reader in READERS if reader.suffix == path.suffix.lower()), None)
    return next((reader for reader in READERS if reader.recognises(head)), by_name)


def load(paths: Sequence[Path]) -> Project:
    """One project, or the camera files of one meteor, named one by one or by their folder."""
    found = {file.resolve(): (file, reader) for path in paths for file, reader in _files(path)}
    if not found:
        raise InputError("No files were given", f"Give {_KNOWN}")
    contents = [(file, reader.read(read_text(file), file)) for file, reader in found.values()]
    for file, content in contents:
        if isinstance(content, Project):
            if len(contents) > 1:
                raise InputError("A project cannot be opened together with other files", "Open it alone", file=file)
            return content
    sightings = [(file, content) for file, content in contents if isinstance(content, Sighting)]
    _require_one_meteor(sightings)
    name = next(iter(found)).parent.name or "event"
    return Project(event=Event(name=name, sightings=_with_distinct_ids([sighting for _, sighting in sightings])))


def recordings_among(paths: Sequence[Path]) -> list[Path]:
    """By name alone, and only where there are no camera files. A folder of pictures is one recording."""
    found = []
    for path in paths:
        with suppress(OSError):
            files = sorted(path.iterdir()) if path.is_dir() else [path]
            if any(file.suffix.lower() == reader.suffix for file in files for reader in READERS):
                return []
            filmed = [file for file in files if file.suffix.lower() in footage.SUFFIXES]
            frames = [
                f for f in filmed if f.suffix.lower() in footage.PICTURE_SUFFIXES and not f.name.startswith("FF_")
            ]
            found += [path] if len(frames) == len(filmed) > 1 else filmed
    return found


def load_template(path: Path) -> Film:
    film = load([path]).film
    if film is None:
        raise InputError(
            "There is no film here to use as a template", "Give a project that was saved with one", file=path
        )
    return film


def _files(path: Path) -> list[tuple[Path, Reader]]:
    if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        raise InputError("There is no such file or folder", "Check the name", file=path)
    if not path.is_dir():
        reader = reader_for(path) if path.is_file() else None
        if reader is None and path.suffix.lower() in footage.SUFFIXES:
            raise InputError(
                "This is footage, not yet measured", "Run `measure` on it, or open it in the editor", file=path
            )
        if reader is None:
            raise InputError("This is not a kind of file that Fireball Studio reads", f"Give {_KNOWN}", file=path)
        return [(path, reader)]
    try:
        files = sorted(file for file in path.iterdir() if file.is_file() and not file.name.startswith("."))
    except OSError as error:
        raise InputError(f"The folder cannot be read ({error.strerror})", "Check its permissions", file=path) from error
    if len(files) > MOST_FILES:
        raise InputError(f"The folder holds over {MOST_FILES} files", "Put one meteor’s files in a folder", file=path)
    known = [(file, reader) for file in files if (reader := reader_for(file))]
    if not known:
        raise InputError("The folder holds nothing that Fireball Studio reads", f"Give {_KNOWN}", file=path)
    # A project saved beside its camera files does not stop the folder from opening.
    return [(file, reader) for file, reader in known if reader is not PROJECT] or known


def _require_one_meteor(sightings: list[tuple[Path, Sighting]]) -> None:
    middle = sorted(sighting.start_utc for _, sighting in sightings)[len(sightings) // 2]
    for file, sighting in sightings:
        if abs(sighting.start_utc - middle) > LONGEST_CLOCK_GAP:
            raise InputError(
                f"It begins at {iso_utc(sighting.start_utc)}, but another file begins at {iso_utc(middle)}",
                "Give the files of one meteor only, with times in UTC",
                file=file,
            )


def _with_distinct_ids(sightings: list[Sighting]) -> tuple[Sighting, ...]:
    """A copy of a file counts once. Another track from the same camera gets a number."""
    named: dict[str, Sighting] = {}
    for sighting in dict.fromkeys(sightings):
        key, number = sighting.id, 1
        while key in named:
            number += 1
            key = f"{sighting.id}-{number}"
        named[key] = sighting.but(id=key)
    return tuple(named.values())
