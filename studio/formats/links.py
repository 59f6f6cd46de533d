"""Footage is linked by an absolute path in memory, and by a relative one in a file, so that a folder can be moved."""

import os
from pathlib import Path, PurePath

from studio.reduction.sightings import Sighting


def link_from(sighting: Sighting, file: Path) -> Sighting:
    """As `file` should hold it."""
    if sighting.footage is None:
        return sighting
    try:
        path = PurePath(os.path.relpath(sighting.footage.path, file.absolute().parent)).as_posix()
    except ValueError:  # on another drive
        return sighting
    return sighting.but(footage=sighting.footage.but(path=path))


def link_to(sighting: Sighting, file: Path) -> Sighting:
    """As it was meant, when read from `file`."""
    if sighting.footage is None:
        return sighting
    return sighting.but(
        footage=sighting.footage.but(path=os.path.normpath(file.absolute().parent / sighting.footage.path))
    )
