"""Finding and changing the links from a project's films to the user's media, sounds and fonts."""

import os
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from studio.record import Record
from studio.scene.project import Project
from studio.scene.story.basics import Linked

Part = TypeVar("Part")


def _fields(part: Record) -> dict[str, object]:
    """A project's event is large, and holds no such links."""
    return {"film": part.film, "cuts": part.cuts} if isinstance(part, Project) else vars(part)


def _paths(part: object) -> Iterator[str]:
    if isinstance(part, Linked):
        yield part.path
    for inner in _fields(part).values() if isinstance(part, Record) else part if isinstance(part, tuple) else ():
        yield from _paths(inner)


def links_in(part: object) -> list[str]:
    """The files that a project, a film or any part of one links to, each once."""
    return list(dict.fromkeys(_paths(part)))


def missing_in(part: object) -> list[str]:
    return [path for path in links_in(part) if not os.path.isfile(path)]  # noqa: PTH113 (Path's raises on a long name)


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
