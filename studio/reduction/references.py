"""What a user can point at in footage that shows no stars, and what is known of where each thing lies.

Every pixel is one of the file's own, in the frame that the reference names, before any steadying.
"""

from typing import Annotated, Literal

from pydantic import Field, NonNegativeInt

from studio.record import Latitude, Longitude, Record

MOST_REFERENCES = 200
BodyName = Literal["Sun", "Moon", "Mercury", "Venus", "Mars", "Jupiter", "Saturn"]
Name = Annotated[str, Field(max_length=80)]


class Spot(Record):
    x_px: float
    y_px: float
    frame: NonNegativeInt = 0


class BodySpot(Spot):
    """The centre of the Sun, the Moon or a planet."""

    kind: Literal["body"] = "body"
    name: BodyName


class Landmark(Spot):
    """A thing whose coordinates are known. Without a height, it gives only an azimuth."""

    kind: Literal["landmark"] = "landmark"
    name: Name = ""
    lat_deg: Latitude
    lon_deg: Longitude
    height_msl_m: float | None = Field(default=None, ge=-500, le=9000)
    error_m: float = Field(default=3.0, gt=0, le=5000)


class KnownDirection(Spot):
    """A thing whose direction is known as it is seen, from true north. Without an altitude, it gives an azimuth."""

    kind: Literal["direction"] = "direction"
    name: Name = ""
    azimuth_deg: float = Field(ge=0, le=360)
    altitude_deg: Latitude | None = None
    error_deg: float = Field(default=0.5, gt=0, le=30)


class HorizonPoint(Spot):
    """A point on a level horizon, such as the sea's or a plain's."""

    kind: Literal["horizon"] = "horizon"


class Upright(Spot):
    """A vertical edge, such as a wall's corner or a mast, from one end to the other."""

    kind: Literal["upright"] = "upright"
    to_x_px: float
    to_y_px: float


Reference = Annotated[BodySpot | Landmark | KnownDirection | HorizonPoint | Upright, Field(discriminator="kind")]
