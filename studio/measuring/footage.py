"""A recording as the user names it, and the care that no result is written over it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from studio.errors import InputError, OutputError
from studio.formats.footage import SUFFIXES, open_footage, read_mask
from studio.formats.whole_file import require_writable
from studio.reduction.footage.candidates import Detection
from studio.reduction.footage.detection import Progress
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.registration import steadied

Warn = Callable[[str], object]
"""It is given each warning as it arises, since a warning may explain an error that follows."""
Search = Callable[[Recording, np.ndarray | None], Detection]
"""It finds the meteors in a recording, within its mask, and may show its progress."""


@dataclass(frozen=True)
class Footage:
    path: Path
    mask: Path | None = None
    fps: float | None = None
    readout_s: float | None = None
    steady: bool | None = None
    """Whether to steady its frames. With None, they are steadied if the camera moves."""
    progress: Progress | None = None
    """It is told how the steadying goes."""


def require_safe(path: Path, footage: Footage, remedy: str, *, is_picture: bool = False) -> None:
    """Nothing is written over the footage or the mask, nor, unless it is a picture, under a name for footage."""
    require_writable(path)
    is_given = path.exists() and any(given and path.samefile(given) for given in (footage.path, footage.mask))
    if is_given or (path.suffix.lower() in SUFFIXES and not is_picture):
        raise OutputError("That would write over footage", remedy, file=path)
    if is_picture and path.parent.samefile(footage.path):
        raise OutputError("That would put a picture among the frames", "Write it to another folder", file=path)


def open_masked(footage: Footage) -> tuple[Recording, np.ndarray | None]:
    """The recording, and where it shows the sky if there is a mask.

    If the camera moves, the recording is steadied. The mask then moves with the frames, so it is applied within them.
    """
    recording = open_footage(footage.path, footage.fps)
    if footage.readout_s is not None:
        if not 0 <= footage.readout_s <= 1.001 * recording.step_s:
            raise InputError(f"A readout cannot take {footage.readout_s:g} s", f"Give 0 to {recording.step_s:.4g} s")
        recording.readout_s = footage.readout_s
    sky = read_mask(footage.mask, recording.size) if footage.mask else None
    if footage.steady is not False:
        recording = steadied(recording, sky, footage.progress, force=bool(footage.steady))
    return recording, None if recording.motion else sky
