"""What the user states of a fireball that its witnesses cannot: its time, and its speed."""

import re

from pydantic import ValidationError

from studio.errors import InputError
from studio.formats import times, typed
from studio.formats.reports.timing import has_a_year, read_time
from studio.reduction.testimony import Testimony

_SPEED = re.compile(r"([\d.,]+) ?(?:km/s)? ?(?:(?:±|\+/?-) ?([\d.,]+) ?(?:km/s)?)?")


def time_text(testimony: Testimony) -> str:
    """As it would be typed, with no more than is known."""
    if (time_utc := testimony.time_utc) is None:
        return ""
    return f"{time_utc:%Y-%m-%d}" if testimony.is_date_only else f"{time_utc:%Y-%m-%d %H:%M:%S}".removesuffix(":00")


def with_time(testimony: Testimony, text: str) -> Testimony:
    """A date alone leaves the time of day unknown, and a time alone is on the date that is known. Nothing clears it."""
    if not text.strip():
        return testimony.but(time_utc=None, is_date_only=False)
    if testimony.time_utc and not has_a_year(text):
        text = f"{testimony.time_utc:%Y-%m-%d} {text}"
    times.moment(text)  # for its error, which may quote what the user typed
    time_utc, is_date_only = read_time(text)
    return testimony.but(time_utc=time_utc, is_date_only=is_date_only)


def at_time(testimony: Testimony, text: str) -> Testimony | None:
    """The reports with the time that picks them, unless theirs is finer. None if they cannot be of that time."""
    timed = with_time(testimony, text)
    if not testimony.fits_time(timed.time_utc, is_date_only=timed.is_date_only):
        return None
    return testimony if testimony.vagueness < timed.vagueness else timed


def speed_text(testimony: Testimony) -> str:
    return " ± ".join(f"{value:g}" for value in (testimony.speed_km_s, testimony.speed_km_s_sigma) if value)


def with_speed(testimony: Testimony, text: str) -> Testimony:
    """The text is in km/s, perhaps with an error. Nothing clears it."""
    if not text.strip():
        return testimony.but(speed_km_s=None, speed_km_s_sigma=None)
    if not (match := _SPEED.fullmatch(" ".join(text.split()))):
        raise InputError(f"The speed {text[:40]!r} cannot be read", "Write it in km/s, as 17, 17±2 or 17+-2")
    speed_km_s, sigma_km_s = (part and typed.number(part, "speed") for part in match.groups())
    try:
        return testimony.but(speed_km_s=speed_km_s, speed_km_s_sigma=sigma_km_s)
    except ValidationError as error:
        remedy = "Give from 5 to 75 km/s, with any error above 0 and up to 30"
        raise InputError(f"The speed cannot be {text[:40].strip()}", remedy) from error
