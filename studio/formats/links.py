"""Files are linked by absolute paths in memory, and by relative ones in a project, so that a folder can be moved."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePath

from studio.errors import InputError
from studio.maps.address import is_network_path, is_url
from studio.maps.choice import LONGEST_ADDRESS, Maps
from studio.reduction.sightings import Sighting
from studio.scene.linking import with_links
from studio.scene.project import Project


def _relative(path: str, file: Path) -> str:
    try:
        return PurePath(os.path.relpath(path, file.absolute().parent)).as_posix()
    except ValueError:  # on another drive
        return path


def _absolute(path: str, file: Path) -> str:
    return os.path.normpath(file.absolute().parent / path)


def _relinked(sighting: Sighting, change: Callable[[str], str]) -> Sighting:
    link = sighting.footage
    return sighting.but(footage=link.but(path=change(link.path))) if link else sighting


def _maps_relinked(maps: Maps, change: Callable[[str], str]) -> Maps:
    """The revision is left out, since it means nothing to another run."""
    paths = {kind: change(at) for kind, at in maps.chosen.items() if not (is_url(at) or is_network_path(at))}
    if any(len(path) > LONGEST_ADDRESS for path in paths.values()):
        raise InputError("The path of a map is too long", "Move the map or the project to a shorter one")
    return maps.but(revision="", **paths)


def relinked(project: Project, change: Callable[[str], str]) -> Project:
    """The project with every link changed: those to media, to footage and to maps on this computer."""
    event = project.event.but(sightings=tuple(_relinked(sighting, change) for sighting in project.event.sightings))
    event = event.but(maps=_maps_relinked(event.maps, change))
    if work := project.footage_work:
        recording = work.recording.but(path=change(work.recording.path))
        work = work.but(recording=recording, waiting=tuple(map(change, work.waiting)))
    return with_links(project.but(event=event, footage_work=work), change)


def _kept_local(path: str) -> str:
    """Even a look at a network path contacts its host, so such a link counts as missing until the user locates it."""
    return "network/" + path.replace("\\", "/").lstrip("/") if is_network_path(path) else path


def link_from(sighting: Sighting, file: Path) -> Sighting:
    """As `file` should hold it."""
    return _relinked(sighting, partial(_relative, file=file))


def link_to(sighting: Sighting, file: Path) -> Sighting:
    """As it was meant, when read from `file`."""
    return _relinked(sighting, partial(_absolute, file=file))


def links_from(project: Project, file: Path) -> Project:
    """The project with every link as `file` should hold it."""
    return relinked(project, partial(_relative, file=file))


def links_to(project: Project, file: Path) -> Project:
    """The project with every link as it was meant, when read from `file`."""
    if not is_network_path(str(file.absolute())):
        project = with_links(project, _kept_local)
    return relinked(project, partial(_absolute, file=file))
