"""The user's own marks in the scene."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from studio.record import Latitude, Longitude, Record
from studio.scene.story.basics import Colour, Fraction, Size, Timing

MOST_FINDS, LONGEST_TEXT, HEAVIEST_FIND_KG, FURTHEST_OFFSET_PX = 2000, 200, 1e5, 5000
MarkKind = Literal["pin", "note", "arrow", "distance", "finds"]
MarkId = Annotated[int, Field(ge=0, le=10**9)]
_Pixels = Annotated[float, Field(ge=-FURTHEST_OFFSET_PX, le=FURTHEST_OFFSET_PX)]


class GroundPoint(Record):
    """A place on the terrain."""

    lat_deg: Latitude
    lon_deg: Longitude
    within_km: float = Field(default=0.5, gt=0, le=1000)
    """How well the place is known, which limits the digits of any distance from it."""


class PathPoint(Record):
    """Where the fireball was at a moment, so that it stays on the path when the solution changes."""

    part: Fraction
    """0 is the first light, and 1 is the last."""


Point = GroundPoint | PathPoint


class Find(Record):
    """Where a meteorite was picked up."""

    lat_deg: Latitude
    lon_deg: Longitude
    mass_kg: float | None = Field(default=None, gt=0, le=HEAVIEST_FIND_KG)
    name: str = Field(default="", max_length=60)


class Mark(Record):
    kind: MarkKind
    text: str = Field(default="", max_length=LONGEST_TEXT)
    id: MarkId = 0
    """The number by which shots and keyframes know the mark."""
    at: Point = PathPoint(part=1)
    """Where it stands or points, or where a distance ends. Finds have their own places."""
    start: Point | None = None
    """Where an arrow or a distance begins. An arrow without it only points."""
    over_ground: bool = True
    """Whether a distance is measured along the ground under its ends, and not straight between them."""
    finds: tuple[Find, ...] = Field(default=(), max_length=MOST_FINDS)
    colour: Colour | None = None
    size: Size = 1.0
    offset: tuple[_Pixels, _Pixels] | None = None
    """Where the user dragged its label, or the tail of an arrow that only points, in pixels of a 1080-line frame."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.kind != "arrow" and (self.start is not None) != (self.kind == "distance"):
            raise ValueError("a distance needs a start, and only an arrow may have one too")
        if bool(self.finds) != (self.kind == "finds"):
            raise ValueError("a mark of finds needs some, and no other may have any")
        if self.kind == "note" and not isinstance(self.at, PathPoint):
            raise ValueError("a note must be on the path")
        return self

    @property
    def points(self) -> tuple[Point, ...]:
        """Its one or two ends, in order. Finds have none."""
        return () if self.finds else (self.at,) if self.start is None else (self.start, self.at)

    @property
    def only_points(self) -> bool:
        return self.kind == "arrow" and self.start is None


class MarkCue(Record):
    """The user's choice of when one mark shows in one shot, in place of the usual."""

    mark: MarkId
    timing: Timing | None = None
    """None keeps the mark out of the shot."""
