"""The work on a recording that is being measured, as a project keeps it."""

from typing import Annotated, Self

from pydantic import AwareDatetime, Field, NonNegativeInt, PositiveInt, model_validator

from studio.record import Latitude, Longitude, Record
from studio.reduction.camera_motion import Motion
from studio.reduction.footage.candidates import Point, Track
from studio.reduction.references import MOST_REFERENCES, Reference
from studio.reduction.sightings import MOST_PLACE_ERROR_M

LinkedPath = Annotated[str, Field(min_length=1, pattern=r"^[^\x00]+$")]
Box = tuple[int, int, int, int]
"""The left, top, right and bottom of a box of pixels."""


class RecordingLink(Record):
    """Its size and its length tell the recording from another of the same name."""

    path: LinkedPath
    size: tuple[PositiveInt, PositiveInt]
    frame_count: PositiveInt
    fps: float | None = Field(default=None, gt=0)
    """The rate, if the user gave it."""
    motion: Motion | None = None
    """How it was steadied when its tracks were marked. They are then in the steady picture's pixels."""

    @model_validator(mode="after")
    def _motion_fits(self) -> Self:
        if self.motion and (self.motion.frame_size, len(self.motion.homographies)) != (self.size, self.frame_count):
            raise ValueError("the motion is that of another recording")
        return self


class MarkedTrack(Record):
    points: Track = ()
    doubts: tuple[str, ...] = ()
    """What the search held against it."""
    found_at: Point | None = None
    """Its first point as the search found it, by which its candidate is known after any edit."""


class Marks(Record):
    station: str = ""
    lat_deg: Latitude | None = None
    lon_deg: Longitude | None = None
    height_msl_m: float | None = Field(default=None, ge=-500, le=50_000)
    start_utc: AwareDatetime | None = None
    tracks: tuple[MarkedTrack, ...] = (MarkedTrack(),)
    chosen: NonNegativeInt = 0
    by_hand: bool = False
    """The user has changed the tracks, so no search may replace them."""
    hidden: tuple[Box, ...] = ()
    """The boxes that are not searched. In a steady picture, they stay with the scenery."""
    hidden_in_frames: tuple[Box, ...] = ()
    """Boxes in the file's own pixels, which move with a steadied clip's frames as a burnt-in clock does."""
    trail_s: float = Field(default=0.0, ge=0)
    references: tuple[Reference, ...] = Field(default=(), max_length=MOST_REFERENCES)
    place_error_m: float | None = Field(default=None, ge=0, le=MOST_PLACE_ERROR_M)
    """How far the camera may have been from its stated place."""

    @model_validator(mode="after")
    def _chosen_exists(self) -> Self:
        if self.chosen >= len(self.tracks):
            raise ValueError("the chosen track is not among its tracks")
        return self


class MarkedStar(Record):
    hip: int
    x_px: float
    y_px: float


class FootageWork(Marks):
    """It names none of the calibration's types, so that reading a project need not load their slow libraries."""

    recording: RecordingLink
    named: tuple[MarkedStar, ...] = ()
    plate: str | None = None
    """The text of a plate file, which has versions of its own."""
    is_finished: bool = False
    """Whether the work, as it stands, has been added to the event or written as a camera file."""
    waiting: tuple[LinkedPath, ...] = ()
    """The recordings that come up next."""

    @model_validator(mode="after")
    def _marks_have_frames(self) -> Self:
        if any(reference.frame >= self.recording.frame_count for reference in self.references):
            raise ValueError("a mark lies beyond the last frame")
        return self
