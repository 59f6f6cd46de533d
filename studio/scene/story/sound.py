"""The music and the voices on a film's timeline."""

from typing import Literal

from pydantic import Field

from studio.record import Record
from studio.scene.story.basics import Decibels, Linked

Role = Literal["music", "voice"]


class Sound(Linked):
    role: Role = "music"
    start_s: float = Field(default=0.0, ge=0, le=1e6)
    """The time in the film at which it starts."""
    in_s: float = Field(default=0.0, ge=0, le=1e6)
    """The time in the file at which it starts."""
    length_s: float | None = Field(default=None, gt=0, le=1e6)
    """None plays it to the end of the file."""
    level_db: Decibels = 0.0
    fade_in_s: float = Field(default=0.0, ge=0, le=60)
    fade_out_s: float = Field(default=0.0, ge=0, le=60)
    """The fade ends with the sound, or with the film if that ends first."""
    loops: bool = False
    """Whether it goes back to its in point at the end of the file. With no length, it then ends with the film."""
    muted: bool = False


class Mixing(Record):
    """How a film's sounds are put together."""

    dip_db: float = Field(default=12.0, ge=0, le=40)
    """How far music is lowered under speech."""
    loudness_lufs: float = Field(default=-16.0, ge=-31, le=-12)
