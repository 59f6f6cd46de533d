"""The small pieces that the parts of a film share."""

from typing import Annotated, ClassVar

from pydantic import Field

from studio.record import Record

Fraction = Annotated[float, Field(ge=0, le=1)]
Colour = Annotated[str, Field(pattern=r"^#[0-9a-fA-F]{6}$")]
Size = Annotated[float, Field(ge=0.2, le=5)]
Decibels = Annotated[float, Field(ge=-60, le=20)]


class Timing(Record):
    """When something shows, in fractions of its shot. The fades lie inside that span."""

    start: Fraction = 0.0
    end: Fraction = 1.0
    fade_in_s: float = Field(default=0.0, ge=0, le=60)
    fade_out_s: float = Field(default=0.0, ge=0, le=60)


class Linked(Record):
    """A user's file, which stays outside the project. Saving, collecting and locating find all such records."""

    path: str = Field(min_length=1, max_length=4096, pattern=r"^[^\x00]+$")
    """It is absolute in memory, and relative to the project in a file."""
    IS_NEEDED: ClassVar[bool] = True
    """Whether the film lacks something without the file. If it does not, the file is never called missing."""
