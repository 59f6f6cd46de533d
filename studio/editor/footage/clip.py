"""The open file and its steadied form, the link to it that a project keeps, and its opening again from that link."""

import os
from dataclasses import dataclass
from pathlib import Path

from studio.errors import InputError
from studio.formats.footage import open_footage
from studio.reduction.camera_motion import Motion
from studio.reduction.footage.detection import Progress
from studio.reduction.footage.recording import Packed, Recording
from studio.reduction.footage.registration import steadied, with_motion
from studio.scene.footage_work import RecordingLink


@dataclass(frozen=True)
class Clip:
    own: Recording
    """The recording in the file's own pixels."""
    steady: Recording | None = None
    is_examined: bool = False
    """The camera's motion has been looked for."""
    remarks: tuple[str, ...] = ()
    """Those of the file's warnings that are untrue once its steadying is switched off."""

    @classmethod
    def examined(cls, own: Recording, progress: Progress, *, force: bool = False) -> "Clip":
        """With `force`, it is steadied even if its camera seems to be fixed."""
        earlier = set(own.warnings)
        found = steadied(own, progress=progress, force=force)
        remarks = tuple(text for text in found.warnings if found.motion and text not in earlier)
        return cls(own, found if found.motion else None, is_examined=True, remarks=remarks)

    @property
    def is_travelling(self) -> bool:
        return bool(self.steady and self.steady.motion and self.steady.motion.is_travelling)

    @property
    def may_move(self) -> bool:
        return self.steady is not None or not (self.is_examined or self.own.is_still or isinstance(self.own, Packed))


def link_to(own: Recording, motion: Motion | None = None) -> RecordingLink:
    path, count = str(own.path.absolute()), len(own.time_s)
    return RecordingLink(path=path, size=own.size, frame_count=count, fps=own.given_fps, motion=motion)


def reopened(link: RecordingLink, path: Path) -> Clip:
    """Marks mean nothing on other footage, so a recording of another size or length is refused."""
    if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        raise InputError("The recording is missing", "Put it back, or find it", file=path)
    recording = open_footage(path, link.fps)
    if (recording.size, len(recording.time_s)) != (link.size, link.frame_count):
        size = "{}×{}".format(*link.size)
        shape = f"is {size}" if link.frame_count == 1 else f"has {link.frame_count} frames of {size}"
        raise InputError(f"This is not the recording that was marked, which {shape}", "Find that one", file=path)
    return Clip(recording, with_motion(recording, link.motion) if link.motion else None)
