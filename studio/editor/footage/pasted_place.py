"""A place as people copy it from a map site: two coordinates, or the link to a pin. The link is never opened."""

import re
from urllib.parse import unquote_plus

from studio.errors import InputError
from studio.formats import typed

_NUMBER = r"(-?\d{1,3}(?:\.\d+)?)"
_PINS = (
    rf".*!3d{_NUMBER}!4d{_NUMBER}",
    rf".*[?&]mlat={_NUMBER}&mlon={_NUMBER}",
    rf".*(?:[?&](?:q|query|coordinate)=|/(?:place|search)/){_NUMBER}, *{_NUMBER}",
    rf"geo:{_NUMBER},{_NUMBER}",
)
_REMEDY = "Right-click the place on the map, and copy its coordinates, such as 51.88310, -1.30620"


def is_pair(text: str) -> bool:
    """Whether a text holds a whole place. A lone 51,5 or 51 30 is one coordinate, so a pair must show more."""
    parts = typed.parts_of(text.strip("()[] "), 2) or ()
    return _is_link(text) or (bool(parts) and all(re.search(r"\d[.,]\d|[NSEW]", part) for part in parts))


def _is_link(text: str) -> bool:
    return bool(re.match(r"\s*(?:https?://|www\.|geo:)", text))


def position_deg(text: str) -> tuple[float, float]:
    """The latitude and the longitude. The middle of a map's view is refused, since it is seldom the place meant."""
    if _is_link(text):
        link = unquote_plus(text.strip()[:2000])
        if not (pin := next(filter(None, (re.match(pattern, link) for pattern in _PINS)), None)):
            raise InputError("That link does not hold the coordinates of a pin", _REMEDY)
        return typed.latitude_deg(pin[1]), typed.longitude_deg(pin[2])
    if (parts := typed.parts_of(text.strip("()[] "), 2)) is None or re.fullmatch(r"\s*-?\d+,\d+\s*", text):
        raise InputError(f"{text[:40]!r} is not a latitude and a longitude", _REMEDY)
    return typed.latitude_deg(parts[0]), typed.longitude_deg(parts[1])
