"""What a user can point at in footage that shows no stars, and what is known of where each thing lies.

Every pixel is one of the file's own, in the frame that the reference names, before any steadying.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field, NonNegativeInt

from studio.record import Latitude, Longitude, Record

MOST_REFERENCES = 200
USUAL_PLACE_ERROR_M = 15.0
"""How far a camera is taken to be from its site, along each level axis, as for a phone's fix or a pin on a map."""
BodyName = Literal["Sun", "Moon", "Mercury", "Venus", "Mars", "Jupiter", "Saturn"]
Name = Annotated[str, Field(max_length=80)]


class Spot(Record):
    x_px: float
    y_px: float
    frame: NonNegativeInt = 0

    @property
    def pixels(self) -> tuple[tuple[float, float], ...]:
        return ((self.x_px, self.y_px),)

    @property
    def measures(self) -> int:
        """How many angles it fixes."""
        return 1


class BodySpot(Spot):
    """The centre of the Sun, the Moon or a planet."""

    kind: Literal["body"] = "body"
    name: BodyName

    @property
    def measures(self) -> int:
        return 2


class Landmark(Spot):
    """A thing whose coordinates are known. Without a height, it gives only an azimuth."""

    kind: Literal["landmark"] = "landmark"
    name: Name = ""
    lat_deg: Latitude
    lon_deg: Longitude
    height_msl_m: float | None = Field(default=None, ge=-500, le=9000)
    error_m: float = Field(default=3.0, gt=0, le=5000)

    @property
    def measures(self) -> int:
        return 1 + (self.height_msl_m is not None)


class KnownDirection(Spot):
    """A thing whose direction is known as it is seen, from true north. Without an altitude, it gives an azimuth."""

    kind: Literal["direction"] = "direction"
    name: Name = ""
    azimuth_deg: float = Field(ge=0, le=360)
    altitude_deg: Latitude | None = None
    error_deg: float = Field(default=0.5, gt=0, le=30)
    shared_error_deg: float = Field(default=0.0, ge=0, le=30)
    """An error that does not average out, since all marks that have one share it, as those from one photograph do."""

    @property
    def measures(self) -> int:
        return 1 + (self.altitude_deg is not None)


class HorizonPoint(Spot):
    """A point on a level horizon, such as the sea's or a plain's."""

    kind: Literal["horizon"] = "horizon"


class Upright(Spot):
    """A vertical edge, such as a wall's corner or a mast, from one end to the other."""

    kind: Literal["upright"] = "upright"
    to_x_px: float
    to_y_px: float

    @property
    def pixels(self) -> tuple[tuple[float, float], ...]:
        return (self.x_px, self.y_px), (self.to_x_px, self.to_y_px)


Reference = Annotated[BodySpot | Landmark | KnownDirection | HorizonPoint | Upright, Field(discriminator="kind")]
NOUNS = {"landmark": "landmark", "direction": "direction", "horizon": "horizon point", "upright": "vertical edge"}


class CheckedMark(Record):
    """How a reference fits a plate."""

    reference: Reference
    miss_deg: float = Field(ge=0, le=180)
    expected_px: tuple[float, float] | None
    """Where the plate puts it, or an upright's second end, in the steady picture. It is None outside the picture."""
    left_out: bool = False
    """It disagrees with the other marks, or with the stars."""


def is_photographed(reference: Reference) -> bool:
    """Whether its direction comes from a later photograph, which is the one source of an error that marks share."""
    return isinstance(reference, KnownDirection) and reference.shared_error_deg > 0


def labels(references: Sequence[Reference]) -> list[str]:
    """What each is called within a sentence, such as "the Sun" or "landmark 2"."""
    counts, found = Counter[str](), []
    names = Counter(getattr(each, "name", "") for each in references)
    for each in references:
        counts[each.kind] += 1
        if isinstance(each, BodySpot):
            found.append(f"the {each.name}" if each.name in ("Sun", "Moon") else each.name)
        else:
            name = getattr(each, "name", "")
            numbered = f"{NOUNS[each.kind]} {counts[each.kind]}"
            found.append(numbered if not name else f"“{name}”" if names[name] == 1 else f"{numbered} (“{name}”)")
    return found


def listed(words: Sequence[str], last_link: str = "and") -> str:
    return f" {last_link} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def tally(references: Sequence[Reference], stars: int = 0) -> str:
    """The references in a few words, such as "the Sun, 3 landmarks and 1 vertical edge"."""
    bodies = dict.fromkeys(labels([each for each in references if isinstance(each, BodySpot)]))
    matched = sum(map(is_photographed, references))
    counts = Counter(NOUNS[each.kind] for each in references if each.kind in NOUNS) + Counter(star=stars)
    counted = [f"{count} {noun}{'s' * (count > 1)}" for noun, count in (counts - Counter(direction=matched)).items()]
    photograph = f"{matched} point{'s' * (matched > 1)} of a night photograph"
    return listed([*bodies, *counted, *[photograph] * (matched > 0)])
