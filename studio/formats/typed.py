"""Times and coordinates as people type them."""

import re
from datetime import UTC, datetime

from studio.astro.gazetteer import towns
from studio.errors import InputError
from studio.scene.stage import Stage
from studio.scene.witness import witness_of, witness_subject

_YEARS = range(1800, 2200)
_NUMBER = r"(\d+(?:\.\d*)?|\.\d+)"
_ANGLE = re.compile(
    rf"([-+]?)\s*{_NUMBER}\s*(?:[°d: ]\s*(?:{_NUMBER}\s*(?:['′m: ]\s*(?:{_NUMBER}\s*(?:\"|″|'')?)?)?)?)?"
)


def time_utc(text: str) -> datetime:
    """ISO 8601, in UTC unless it gives an offset."""
    plain = re.sub(r"\s*(UTC|UT|GMT)\s*(?=$|[-+])", "", text.strip().upper()).replace("/", "-")
    try:
        time = datetime.fromisoformat(plain)
    except ValueError:
        time = None
    if time is None or time.year not in _YEARS or sum(character.isdigit() for character in plain) < 12:
        raise InputError(f"The time {text[:40]!r} cannot be read", "Write it as 2021-02-28T21:54:16.5, in UTC")
    return time.replace(tzinfo=UTC) if time.tzinfo is None else time.astimezone(UTC)


def _degrees(text: str, name: str, letters: str, limit: float) -> float:
    plain = text.strip().replace("−", "-").replace("’", "'").replace("”", '"').replace("º", "°").replace(",", ".")
    letter = next((end for end in (plain[-1:].upper(), plain[:1].upper()) if end and end in letters), "")
    plain = (plain[:-1] if plain[-1:].upper() == letter else plain[1:] if letter else plain).strip()
    example = f"Write it as 38.9058, -1.5 or 38°54'21\"{letters[0]}"
    if not (match := _ANGLE.fullmatch(plain)):
        raise InputError(f"The {name} {text[:40]!r} cannot be read", example)
    parts = [part for part in match.groups()[1:] if part]
    if (letter and match[1] == "-") or any(float(p) >= 60 for p in parts[1:]) or any("." in p for p in parts[:-1]):
        raise InputError(f"The {name} {text[:40]!r} is ambiguous", example)
    degrees = sum(float(part) / 60**index for index, part in enumerate(parts))
    if degrees > limit:
        raise InputError(f"The {name} {text[:40]!r} is beyond {limit:g}°", example)
    return -degrees if match[1] == "-" or letter == letters[1] else degrees


def latitude_deg(text: str) -> float:
    return _degrees(text, "latitude", "NS", 90)


def longitude_deg(text: str) -> float:
    """East is positive."""
    degrees = _degrees(text, "longitude", "EW", 360)
    return degrees if abs(degrees) <= 180 else (degrees + 180) % 360 - 180


def witness(text: str, stage: Stage) -> str:
    """The subject for a person at a town, or at 'LAT, LON', who could see the meteor."""
    parts = text.split(";") if ";" in text else text.split(",")
    if len(parts) == 2 and all(any(map(str.isdigit, part)) for part in parts):
        subject = witness_subject(latitude_deg(parts[0]), longitude_deg(parts[1]))
    elif town := towns().named(text, stage.centre):
        subject = witness_subject(town.lat_deg, town.lon_deg, town.name)
    else:
        raise InputError(f"No town is called {text[:60]!r}", "Give its name alone, or its position as 51.45,-2.59")
    if witness_of(stage, subject).azimuth_altitude_deg[1].max() <= 0:
        raise InputError(f"The fireball was below the horizon at {text[:60]}", "Choose a nearer place")
    return subject
