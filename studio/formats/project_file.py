"""The .fireball project: one versioned JSON document."""

from pathlib import Path
from typing import Any

from studio.errors import OutputError
from studio.formats.links import link_from, link_to
from studio.formats.versioned import Format
from studio.formats.whole_file import write_whole
from studio.scene.project import Project

SUFFIX = ".fireball"


def _only_added_to(document: dict[str, Any]) -> dict[str, Any]:
    """The next version's new fields have defaults that mean what their absence did."""
    return document


_FORMAT = Format("project", Project, "Restore it from a backup, or open the camera files again", (_only_added_to,) * 5)
VERSION, recognises, dumps = _FORMAT.version, _FORMAT.recognises, _FORMAT.dumps


def save(project: Project, path: Path) -> None:
    if path.suffix.lower() != SUFFIX:
        raise OutputError(f"A project’s name must end in {SUFFIX}", f"Call it {path.stem or 'NAME'}{SUFFIX}", file=path)
    event = project.event.but(sightings=tuple(link_from(sighting, path) for sighting in project.event.sightings))
    write_whole(path, dumps(project.but(event=event)).encode(errors="replace"))


def read(text: str, file: Path) -> Project:
    project = _FORMAT.loads(text, file)
    return project.but(event=project.event.but(sightings=tuple(link_to(s, file) for s in project.event.sightings)))
