"""The .fireball project: one versioned JSON document."""

from pathlib import Path
from typing import Any

from studio.errors import OutputError
from studio.formats.links import links_from, links_to
from studio.formats.versioned import Format
from studio.formats.whole_file import write_whole
from studio.scene.project import Project

SUFFIX = ".fireball"


def _only_added_to(document: dict[str, Any]) -> dict[str, Any]:
    """The next version's new fields have defaults that mean what their absence did."""
    return document


_FORMAT = Format("project", Project, "Restore it from a backup, or open the camera files again", (_only_added_to,) * 8)
VERSION, recognises, dumps = _FORMAT.version, _FORMAT.recognises, _FORMAT.dumps


def save(project: Project, path: Path) -> None:
    if path.suffix.lower() != SUFFIX:
        raise OutputError(f"A project’s name must end in {SUFFIX}", f"Call it {path.stem or 'NAME'}{SUFFIX}", file=path)
    write_whole(path, dumps(links_from(project, path)).encode(errors="replace"))


def read(text: str, file: Path) -> Project:
    return links_to(_FORMAT.loads(text, file), file)
