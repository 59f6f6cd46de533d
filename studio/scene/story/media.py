"""Photographs, clips and figures in a film."""

from pydantic import Field

from studio.record import Record
from studio.scene.story.basics import Decibels, Fraction, Linked, Timing


class Photo(Linked):
    credit: str = Field(default="", max_length=300)


class Clip(Linked):
    """A video, at its own speed. Its in point plays at the start of its inset, or of its shot before trimming."""

    credit: str = Field(default="", max_length=300)
    in_s: float = Field(default=0.0, ge=0, le=1e6)
    has_sound: bool = False
    """Whether its own sound is heard."""
    level_db: Decibels = 0.0


class Media(Record):
    """What a shot or an inset shows. One of the three is given."""

    photo: Photo | None = None
    clip: Clip | None = None
    figure: str | None = None


class Inset(Record):
    media: Media
    x: Fraction = 0.66
    y: Fraction = 0.08
    timing: Timing = Timing(fade_in_s=0.5, fade_out_s=0.5)
