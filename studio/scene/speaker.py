"""Phrases, numbers, dates and units for one audience. The English is the key to each language's table."""

import json
import re
from datetime import UTC, datetime, tzinfo
from datetime import date as calendar_date
from functools import cache
from pathlib import Path

from babel import Locale
from babel.dates import format_date

from studio.scene.film import Audience

LOCALES = {"en": "en_GB", "es": "es", "ca": "ca", "fr": "fr", "de": "de"}
_MARKS = {"en": ",.", "es": "\u202f,", "ca": "\u202f,", "fr": "\u202f,", "de": "\u202f,"}
"""Between thousands, and before decimals."""
_KM_A_MILE = 1.609344
AS_ONCE_SAVED = {"It came from the {direction} at {speed}.": "It came {whence} at {speed}."}
"""A caption of projects of format 1 and 2, and its wording in formats 3 to 6, which the languages keep."""
_VALUE_STARTS = "\uffff"
_BEFORE_A_VOWEL = re.compile(rf"\b([Dd])e {_VALUE_STARTS}(?=[AEIOUÀÁÂÈÉÊÍÎÒÓÔÚ])")


@cache
def phrases(language: str) -> dict[str, str]:
    path = Path(__file__).parent / "languages" / f"{language}.json"
    return {} if language == "en" else json.loads(path.read_bytes())


def fill(text: str, values: dict[str, str]) -> str:
    """Replace known placeholders, once. Any other braces stay as they were typed."""
    return re.sub(r"\{(\w+)\}", lambda match: values.get(match[1], match[0]), text)


def unfill(text: str, original: str, values: dict[str, str]) -> str:
    """Put back the original's placeholders wherever their values survive in an edited text."""
    used = {values[key]: f"{{{key}}}" for key in re.findall(r"\{(\w+)\}", original) if values.get(key)}
    pattern = "|".join(re.escape(value) for value in sorted(used, key=len, reverse=True))
    return re.sub(rf"(?<![\w.-])(?:{pattern})(?![\w-])", lambda match: used[match[0]], text) if used else text


class Speaker:
    def __init__(self, audience: Audience, zone: tzinfo | None = None) -> None:
        self.language, self.zone = audience.language, zone
        self._shown_zone = zone if audience.clock == "local" and zone else UTC
        self.is_metric = audience.units == "metric"
        self.per_km = 1.0 if self.is_metric else 1 / _KM_A_MILE
        self.km, self.km_s = ("km", "km/s") if self.is_metric else (self("miles"), self("miles/s"))

    def __call__(self, english: str, **values: str) -> str:
        """A text that the table lacks, such as the user's own, is kept as it is."""
        known = phrases(self.language).get(AS_ONCE_SAVED.get(english, english))
        if not known or self.language not in ("fr", "ca"):
            return fill(known or english, values)
        # "De" is shortened only where a value starts, since a name or a credit must stay as it was written.
        marked = fill(known, {key: _VALUE_STARTS + value for key, value in values.items()})
        return _BEFORE_A_VOWEL.sub(r"\1’", marked).replace(_VALUE_STARTS, "")

    def digits(self, english: str) -> str:
        return english.translate(str.maketrans(",.", _MARKS[self.language]))

    def length(self, km: float) -> str:
        return f"{self.digits(f'{km * self.per_km:,.0f}')} {self.km}"

    def mass(self, kg: float, digits: int = 2) -> str:
        large, small = ((kg, "kg"), (kg * 1000, "g")) if self.is_metric else ((kg * 2.20462, "lb"), (kg * 35.274, "oz"))
        value, unit = large if large[0] >= 1 else small
        figure = float(f"{value:.{digits}g}")
        return f"{self.digits(f'{figure:,.10g}')} {unit}"

    def local(self, time_utc: datetime) -> datetime:
        return time_utc.astimezone(self._shown_zone)

    def zone_words(self, time_utc: datetime) -> str:
        return self("local time") if self.local(time_utc).utcoffset() else "UTC"

    def date(self, time_utc: datetime, style: str = "long") -> str:
        return self.day(self.local(time_utc).date(), style)

    def day(self, day: calendar_date, style: str = "long") -> str:
        return format_date(day, style, LOCALES[self.language])

    def country(self, english: str) -> str:
        if self.language == "en":
            return english
        code = _country_codes().get(english.removeprefix("The "))
        return Locale(self.language).territories.get(code or "", english)

    def country_in_a_phrase(self, english: str) -> str:
        """Its name with any article that English gives it, as in 'over the United Kingdom'."""
        name = self.country(english).replace("The ", "the ")
        has_article = name.startswith("United") or name.endswith(("Islands", "Republic", "ines"))
        return f"the {name}" if self.language == "en" and has_article else name


@cache
def _country_codes() -> dict[str, str]:
    codes = {name.replace("&", "and"): code for code, name in Locale("en").territories.items()}
    return codes | {"Turkey": "TR", "Ivory Coast": "CI", "Democratic Republic of the Congo": "CD", "Myanmar": "MM"}


ENGLISH = Speaker(Audience())
