"""Dates and times of day, as people say them."""

import re
from functools import cache

from babel.dates import get_month_names

from studio.scene.narration.numerals import spelled, year
from studio.scene.speaker import LOCALES

UNIVERSAL_TIME = {
    "en": "universal time",
    "es": "tiempo universal",
    "ca": "temps universal",
    "fr": "temps universel",
    "de": "Weltzeit",
}
TIME = (
    r"(?<![\w:.])(?P<article>(?:[Ll]as?|[Ll]es) )?(?P<hour>[01]?[0-9]|2[0-3]):(?P<minute>[0-5][0-9])(?![:.]?\d)"
    r"(?: ?(?P<half>[ap])(?:m\b|\.m\.)| Uhr\b| h\b)?(?P<utc> (?:UTC|UT)\b)?(?!\w)"
)
_DAY = r"(?P<day>3[01]|[12][0-9]|0?[1-9])"
_YEAR = r"(?P<year>[12][0-9]{3})(?!\w|[.,]\d)"
_PARTS_OF_THE_DAY = {5: "at night", 12: "in the morning", 18: "in the afternoon", 24: "in the evening"}


@cache
def _months(language: str) -> str:
    """In Catalan, each name begins with its 'de'."""
    return "|".join(name.replace("’", "[’']") for name in get_month_names("wide", locale=LOCALES[language]).values())


def date_patterns(language: str) -> list[str]:
    month = rf"(?P<month>{'de ' * (language == 'es')}(?:{_months(language)}))\b"
    day_first = rf"(?<![\w.,])(?P<lead>(?:[Tt]he|[Dd]er|[Ee]l) )?{_DAY}(?:st|nd|rd|th|er|\.)?(?: of)? {month}"
    day_first += rf"(?:(?P<joint>,? | del? ){_YEAR})?"
    month_first = rf"\b(?P<lead>){month} {_DAY}(?:st|nd|rd|th)?(?!\w|[.,:]\d)(?:(?P<joint>,? ){_YEAR})?"
    return [day_first, month_first] if language == "en" else [day_first]


def date_words(match: re.Match[str], language: str) -> str:
    day, lead, month = int(match["day"]), match["lead"] or "", match["month"]
    if language == "en":
        words = f"{lead or 'the '}{spelled(day, language, 'ordinal')} of {month}"
    elif language == "de":
        is_governed = re.search(r"\b(?:[av]o?m|zum|de[mn]) $", match.string[: match.start()][-5:], re.IGNORECASE)
        words = f"{lead}{spelled(day, language, 'ordinal' if lead else 'ordinal-n' if is_governed else 'ordinal-r')} "
        words += month
    elif language == "ca" and day in (1, 11) and lead:
        words = f"{lead[1] if lead[0] == 'e' else 'L'}’{spelled(day, language)} {month}"
    else:
        words = f"{lead}{'premier' if (language, day) == ('fr', 1) else spelled(day, language)} {month}"
    if not match["year"]:
        return words
    return f"{words}{', ' if language == 'en' else match['joint']}{year(int(match['year']), language)}"


def _english_time(match: re.Match[str], hour: int, minute: int) -> str:
    """Universal time keeps its 24 hours, since it may be morning by that clock and afternoon at the place."""
    minutes = f"{'oh ' * (minute < 10)}{spelled(minute, 'en')}" if minute else ""
    if match["utc"] and not match["half"]:
        return f"{'oh ' * (0 < hour < 10)}{spelled(hour, 'en')} {minutes or 'hundred hours'}"
    clock = spelled((hour - 1) % 12 + 1, "en")
    if match["half"]:
        return " ".join(filter(None, (clock, minutes, f"{match['half'].upper()}M")))
    is_of_24_hours = hour > 12 or match["hour"].startswith("0") or match.string[match.end() :].startswith(" local")
    part = next(words for before, words in _PARTS_OF_THE_DAY.items() if hour < before) if is_of_24_hours else ""
    return " ".join(filter(None, (clock, minutes or "o’clock", part)))


def time_words(match: re.Match[str], language: str) -> str:
    hour, minute, article = int(match["hour"]), int(match["minute"]), match["article"] or ""
    if language == "en":
        words = _english_time(match, hour, minute)
    elif language == "de":
        words = f"{spelled(hour, language, 'cardinal-neuter')} Uhr {spelled(minute, language) if minute else ''}"
    elif language == "fr":
        minutes = spelled(minute, language, "cardinal-feminine") if minute else ""
        words = f"{spelled(hour, language, 'cardinal-feminine')} heure{'s' * (hour > 1)} {minutes}"
    else:
        article = article and (f"{article[0]}a " if hour == 1 else article)
        joint, sharp = ("y", "en punto") if language == "es" else ("i", "en punt")
        minutes = f"{joint} {spelled(minute, language)}" if minute else sharp
        words = f"{spelled(hour, language, 'cardinal-feminine')} {minutes}"
    return f"{article}{words.strip()}" + (f" {UNIVERSAL_TIME[language]}" if match["utc"] else "")
