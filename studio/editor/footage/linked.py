"""A recording as a project links to it, and the recording opened again from that link."""

import os
from pathlib import Path

from studio.errors import InputError
from studio.formats.footage import open_footage
from studio.reduction.footage.recording import Recording
from studio.scene.footage_work import RecordingLink


def link_to(recording: Recording) -> RecordingLink:
    path, count = str(recording.path.absolute()), len(recording.time_s)
    return RecordingLink(path=path, size=recording.size, frame_count=count, fps=recording.given_fps)


def reopened(link: RecordingLink, path: Path) -> Recording:
    """Marks mean nothing on other footage, so a recording of another size or length is refused."""
    if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        raise InputError("The recording is missing", "Put it back, or find it", file=path)
    recording = open_footage(path, link.fps)
    if (recording.size, len(recording.time_s)) != (link.size, link.frame_count):
        size = "{}×{}".format(*link.size)
        shape = f"is {size}" if link.frame_count == 1 else f"has {link.frame_count} frames of {size}"
        raise InputError(f"This is not the recording that was marked, which {shape}", "Find that one", file=path)
    return recording
