"""Photographs, clips and figures in a film."""

from typing import Literal, NamedTuple, Self

from pydantic import Field, model_validator

from studio.record import Record
from studio.scene.story.basics import Decibels, Fraction, Linked, Size, Timing

MOST_ZOOM, LONGEST_CREDIT = 8.0, 300
Fit = Literal["auto", "fill", "whole"]


class Framing(Record):
    """The part of a photograph that is on show. It suits a frame of any shape."""

    x: Fraction = 0.5
    y: Fraction = 0.5
    """The point that is brought as near to the middle of the frame as the photograph's edges allow."""
    zoom: float = Field(default=1.0, ge=1, le=MOST_ZOOM)


class Photo(Linked):
    """A shot moves from one framing to the other. An inset shows all of it."""

    credit: str = Field(default="", max_length=LONGEST_CREDIT)
    start: Framing = Framing()
    end: Framing = Framing(zoom=1.12)


class Clip(Linked):
    """A video, at its own speed. Its in point plays at the start of its inset, or of its shot before trimming."""

    credit: str = Field(default="", max_length=LONGEST_CREDIT)
    in_s: float = Field(default=0.0, ge=0, le=1e6)
    """The time after the video's first frame."""
    has_sound: bool = False
    """Whether its own sound is heard."""
    level_db: Decibels = 0.0


class Media(Record):
    """What a shot or an inset shows. One of the three is given."""

    photo: Photo | None = None
    clip: Clip | None = None
    figure: str | None = Field(default=None, pattern=r"^[a-z0-9-]{1,40}$")
    fit: Fit = "auto"
    """Whether a shot's picture fills the frame or is shown whole. With `auto`, it fills if that crops little."""

    @model_validator(mode="after")
    def _is_one_thing(self) -> Self:
        if sum(part is not None for part in (self.photo, self.clip, self.figure)) != 1:
            raise ValueError("give one of a photo, a clip and a figure")
        return self

    @property
    def file(self) -> Photo | Clip | None:
        return self.photo or self.clip

    @property
    def kind(self) -> str:
        """The kind of shot that shows it."""
        return "photo" if self.photo else "clip" if self.clip else "figure"


class Opened(NamedTuple):
    """Media that are ready to join a film, with what was learned from their file."""

    media: Media
    length_s: float | None = None
    """How long it plays, if it moves."""
    aspect: float | None = None


class Inset(Record):
    media: Media
    x: Fraction = 0.66
    y: Fraction = 0.08
    """Its top left corner, in fractions of the frame. It is kept inside the frame."""
    size: Size = 1.0
    timing: Timing = Timing(fade_in_s=0.5, fade_out_s=0.5)
