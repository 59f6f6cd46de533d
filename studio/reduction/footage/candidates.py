"""What a search of a recording gives: everything that might be a meteor, taken or set aside, and why."""

from string import ascii_uppercase

import numpy as np

from studio.record import Record
from studio.reduction.camera_motion import Motion


class Point(Record):
    frame: float
    """A half marks the second field of an interlaced frame."""
    time_s: float
    x_px: float
    y_px: float
    flux: float | None = None
    saturated: bool = False
    radius_px: float = 0.0
    rough_px: float = 0.0
    """The error of a point that could be placed only roughly. It is 0 for one that was measured finely."""


Track = tuple[Point, ...]


def in_file_pixels(track: Track, motion: Motion | None) -> Track:
    """A track of steadied footage, with each point where it lies in its own frame."""
    if motion is None:
        return track
    pixels = (motion.frame_px(np.array([point.x_px, point.y_px]), int(point.frame))[0] for point in track)
    return tuple(point.but(x_px=x_px, y_px=y_px) for point, (x_px, y_px) in zip(track, pixels, strict=True))


class Candidate(Record):
    track: Track
    weight: float
    """The evidence that it is a meteor, as a rough logarithm of the odds. Above 0, it is taken for one."""
    doubts: tuple[str, ...] = ()
    """What counts against it, the gravest first, as clauses such as "it is dashed, like an aircraft’s lights"."""

    @property
    def reason(self) -> str:
        return "; ".join(self.doubts) or "it is too faint to be sure of"


class Detection(Record):
    candidates: tuple[Candidate, ...]
    """The weightiest first."""
    saturated_frames: int = 0
    all_saturated: bool = False

    @property
    def meteors(self) -> tuple[Candidate, ...]:
        return tuple(candidate for candidate in self.candidates if candidate.weight > 0)

    @property
    def tracks(self) -> tuple[Track, ...]:
        """The meteors' tracks, which the user knows by number, from 1."""
        return tuple(meteor.track for meteor in self.meteors)

    @property
    def set_aside(self) -> dict[str, Candidate]:
        """The other candidates, which the user knows by letter."""
        others = (candidate for candidate in self.candidates if candidate.weight <= 0)
        return dict(zip(ascii_uppercase, others, strict=False))

    @property
    def why_none(self) -> str:
        if self.all_saturated:
            return "No meteor can be measured: the picture is saturated white"
        white = f"; {self.saturated_frames} saturated frames were passed over" if self.saturated_frames else ""
        nearest = f"; the likeliest candidate is set aside, as {self.set_aside['A'].reason}" if self.set_aside else ""
        return f"No meteor was found{white}{nearest}"
