"""Finding and changing the links from a project's films to the user's media, sounds and fonts."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from studio.errors import InputError
from studio.record import Record
from studio.scene.project import Project
from studio.scene.story.basics import Linked

Part = TypeVar("Part")


def _fields(part: Record) -> dict[str, object]:
    """A project's event is large, and holds no such links."""
    return {"film": part.film, "cuts": part.cuts} if isinstance(part, Project) else vars(part)


def _links(part: object) -> Iterator[Linked]:
    if isinstance(part, Linked):
        yield part
    for inner in _fields(part).values() if isinstance(part, Record) else part if isinstance(part, tuple) else ():
        yield from _links(inner)


def links_in(part: object) -> list[str]:
    """The files that a project, a film or any part of one links to, each once."""
    return list(dict.fromkeys(link.path for link in _links(part)))


def missing_in(part: object) -> list[str]:
    needed = dict.fromkeys(link.path for link in _links(part) if link.IS_NEEDED)
    return [path for path in needed if not os.path.isfile(path)]  # noqa: PTH113 (Path's raises on a long name)


def require_linked(*parts: object) -> None:
    """Stop an export that would lack any of the user's files."""
    if missing := missing_in(parts):
        others = f", and so {'are' if missing[2:] else 'is'} {', '.join(missing[1:])}" if missing[1:] else ""
        raise InputError(f"It is missing{others}", "Put it back, or use Locate in the editor", file=Path(missing[0]))


def with_links(part: Part, change: Callable[[str], str]) -> Part:
    """A project, a film or any part of one, with every link changed."""
    return _changed(part, change) if links_in(part) else part


def _changed(part: Any, change: Callable[[str], str]) -> Any:
    if isinstance(part, tuple):
        return tuple(_changed(inner, change) for inner in part)
    fields = (
        {name: with_links(inner, change) for name, inner in _fields(part).items()} if isinstance(part, Record) else {}
    )
    if isinstance(part, Linked):
        fields["path"] = change(part.path)
    return part.but(**fields) if fields else part
