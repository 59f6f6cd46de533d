"""A report's figures as people write them: compass points, ranges, units, and marks for what is not known."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress

from studio.errors import InputError
from studio.formats import typed
from studio.formats.table import BLANKS
from studio.formats.word_lists import folded

_UNKNOWN = re.compile(
    r"\W*|(?:-1|-99|-?9999?)(?:[.,]0*)? ?(?:°|s|deg)?|unknown|not sure|unsure|don.?t know|"
    r"desconocid[oa]|desconegut|inconnue?|unbekannt|k\. ?a\.|n[./]? ?[ad]\.?"
)
_NUMBER = r"(\d+(?:[.,]\d*)?|[.,]\d+)"
_ROUGHLY = r"(?:[~≈<>≤≥]|about|approx\.?|around|ca?\.?|env\.?|environ|etwa|unos|uns)?"
_RANGE = re.compile(
    rf"{_ROUGHLY} ?([-+]?){_NUMBER}(?: ?[°s]? ?(?:-|to|a|bis|or) ?{_NUMBER})? ?([°o]|[a-z]*)\.? ?[?+]?", re.ASCII
)
_DEGREES = re.compile(r"|[°o]|deg\w*|grad\w*|graus")
_SECONDS = {"|s|se[ckg].*": 1.0, "ms": 0.001, "min.*": 60.0}
_POINTS = ("n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw")
_WINDS = re.compile(
    r"(?P<w>west(?:en)?|oeste?|ouest)|(?P<e>east|este?|ost(?:en)?)|"
    r"(?P<n>north|norte|nord(?:en)?|nor)|(?P<s>south|sue?d(?:en)?|sur)"
)
_HEIGHTS_DEG = {"overhead|zenith?|cenit": 90.0, "horizon(?:te?)?|horitzo": 0.0}


def _plain(text: str) -> str:
    return " ".join(folded(text[:80].replace("−", "-").replace("–", "-")).split())


def is_unknown(text: str) -> bool:
    return (plain := _plain(text)) in BLANKS or bool(_UNKNOWN.fullmatch(plain))


def _ends(text: str) -> tuple[float, float, str] | None:
    """The two ends of a range, which are equal for one number, and the unit."""
    if not (match := _RANGE.fullmatch(_plain(text))):
        return None
    low = float(match[1] + match[2].replace(",", "."))
    return low, float(match[3].replace(",", ".")) if match[3] else low, match[4]


def _angles_deg(text: str, unit_deg: float) -> tuple[float, float] | None:
    if (ends := _ends(text)) and _DEGREES.fullmatch(ends[2]):
        return ends[0] * unit_deg, ends[1] * unit_deg
    with suppress(InputError):
        return (angle_deg := typed.angle_deg(text, "angle") * unit_deg), angle_deg
    return None


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", _WINDS.sub(lambda word: word.lastgroup or "", _plain(text)))


def meaning_of_o(cells: Iterable[str], *, is_german: bool) -> str:
    """O is east beside a W, as in German, and west beside an E, as in French. Failing those, the header decides."""
    used = "".join(cell.lower() for cell in cells if re.fullmatch("[NSEWOnsewo]{1,3}", cell))
    return "e" if "w" in used and "e" not in used else "w" if "e" in used or not is_german else "e"


def compass_deg(text: str, o_means: str = "w") -> float | None:
    letters = _letters(text).replace("o", o_means)
    return _POINTS.index(letters) * 22.5 if letters in _POINTS else None


def bearing_deg(text: str, unit_deg: float = 1) -> float | None:
    """From 0 to 360. A range is taken the short way round, and a compass point beside a number is passed over."""
    bare = re.sub(r"^[NSEWO]{1,3} *\((.*)\)$|^(.*[\d°]) *\(?[NSEWO]{1,3}\)?$", r"\1\2", text[:80])
    if not (ends := _angles_deg(bare, unit_deg)) or max(map(abs, ends)) >= 361:
        return None
    return round((ends[0] + ((ends[1] - ends[0] + 180) % 360 - 180) / 2) % 360, 1) % 360


def altitude_deg(text: str, unit_deg: float = 1) -> float | None:
    if not (ends := _angles_deg(text, unit_deg)):
        return next((height for words, height in _HEIGHTS_DEG.items() if re.fullmatch(words, _plain(text))), None)
    middle_deg = round(sum(ends) / 2, 1)
    return middle_deg if -10 <= middle_deg <= 90 else None


def duration_s(text: str) -> float | None:
    if clock := re.fullmatch(r"(?:0?0:)?(0?\d):([0-5]\d(?:\.\d*)?)", text):
        seconds = 60 * int(clock[1]) + float(clock[2])
    elif ends := _ends(text):
        unit_s = next((each for unit, each in _SECONDS.items() if re.fullmatch(unit, ends[2])), 0)
        seconds = round((ends[0] + ends[1]) / 2 * unit_s, 2)
    else:
        return None
    return seconds if 0 < seconds <= 600 else None


def experience(text: str) -> int | None:
    level = re.fullmatch(r"(?:level )?([1-5])(?:[.,]0*)?(?: ?(?:/|of) ?5)?", _plain(text))
    return int(level[1]) if level else None


def place_deg(latitude: str, longitude: str) -> tuple[float, float] | None:
    """The societies repeat each in brackets, as a decimal. Forms fill an unknown place with two zeros, or two -1s."""
    texts = [re.sub(r"^.*\d.*\((.*\d.*)\)\s*$", r"\1", text[:80]) for text in (latitude, longitude)]
    with suppress(InputError):
        place = typed.latitude_deg(texts[0]), typed.longitude_deg(texts[1])
        return None if place in ((0, 0), (-1, -1)) else place
    return None


def place_in(texts: Mapping[str, str]) -> tuple[float, float] | None:
    """`texts` are a report's, by meaning. Its place is in two of them, or in one."""
    both = typed.parts_of(texts.get("coordinates", "")[:80].strip("()[] "), 2) or ["", ""]
    return place_deg(texts.get("latitude", ""), texts.get("longitude", "")) or place_deg(*both)
