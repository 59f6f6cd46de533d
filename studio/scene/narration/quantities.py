"""Numbers with their units or nouns, as people say them."""

import re
from functools import cache

from babel.units import format_unit

from studio.scene.narration.numerals import decimal, spelled, year
from studio.scene.speaker import LOCALES

_SYMBOLS = {
    "km": "length-kilometer",
    "m": "length-meter",
    "cm": "length-centimeter",
    "mm": "length-millimeter",
    "ft": "length-foot",
    "kg": "mass-kilogram",
    "g": "mass-gram",
    "lb": "mass-pound",
    "oz": "mass-ounce",
    "s": "duration-second",
    "min": "duration-minute",
    "km/h": "speed-kilometer-per-hour",
    "mph": "speed-mile-per-hour",
    "°C": "temperature-celsius",
    "°F": "temperature-fahrenheit",
    "°": "angle-degree",
    "%": "concentr-percent",
}
_NAMED = ("length-mile", *(f"duration-{unit}" for unit in ("second", "minute", "hour", "day", "month", "year")))
"""The units that films write out in full."""
_PER_SECOND = {"en": "per second", "es": "por segundo", "ca": "per segon", "fr": "par seconde", "de": "pro Sekunde"}
_MINUS = {"en": "minus", "es": "menos", "ca": "menys", "fr": "moins", "de": "minus"}
_FEMININE = {
    "en": "",
    "es": "milla libra onza hora cámara vez veces",
    "ca": "milla milles lliura lliures unça unces hora hores càmera càmeres vegada vegades quilotona quilotones",
    "fr": "livre once seconde minute heure caméra fois kilotonne",
    "de": "Meile Meilen Unze Unzen Sekunde Sekunden Minute Minuten Stunde Stunden Kamera Kilotonne Kilotonnen",
}
_MASCULINE = ("kilotón", "kilotones")
_GERMAN_DATIVE = re.compile(r"\b(?:mit|von|in|aus|nach|bei|zu) (?:etwa |rund |nur )?$", re.IGNORECASE)
_YEARS = range(1100, 2100)


def _unit_name(unit: str, count: float, language: str) -> str:
    return " ".join(format_unit(count, unit, "long", format="0", locale=LOCALES[language]).lstrip("0123456789").split())


@cache
def _units(language: str) -> dict[str, str]:
    return _SYMBOLS | {_unit_name(unit, 2, language): unit for unit in _NAMED}


def quantity_pattern(language: str) -> str:
    """It leaves alone the digits in codes, prices, addresses and anything else that is not plainly a number."""
    thousands, point = (",", r"\.") if language == "en" else ("[\u202f\u00a0 .]", ",")
    units = "|".join(map(re.escape, sorted(_units(language), key=len, reverse=True)))
    return (
        r"(?<![\w.,:/#£$€@+−-])(?P<minus>[−-])?"
        rf"(?P<whole>[1-9][0-9]{{0,2}}(?:{thousands}[0-9]{{3}}){{1,3}}|[1-9][0-9]{{0,8}}|0)"
        rf"(?:{point}(?P<decimals>[0-9]{{1,6}}))?(?![.,:/-]?\d)"
        rf"(?:\s?(?P<unit>{units})(?P<rate>/s)?(?![\w/’'])|(?![\w/@]|\s?[£$€°]))"
    )


def _is_feminine(noun: str, language: str) -> bool:
    return bool({noun, noun.removesuffix("s")} & {*_FEMININE[language].split()})


def _with_unit(match: re.Match[str], whole: int, decimals: str, language: str) -> str:
    written = match["unit"]
    before, after = match.string[: match.start()][-20:], match.string[match.end() :]
    is_adjective = language == "en" and re.search(r"\b[Aa]n? $", before) and re.match(r" [a-z]", after)  # a 3 kg stone
    name = _unit_name(_units(language)[written], 1 if is_adjective else float(f"{whole}.{decimals}"), language)
    is_feminine = _is_feminine(name.split()[0], language)
    form = "cardinal-feminine" if is_feminine else "cardinal-masculine"
    if language == "de" and _GERMAN_DATIVE.search(before):
        form = ("cardinal-r" if is_feminine else "cardinal-m") if whole == 1 else form
        name = name if (whole, decimals) == (1, "") else re.sub(r"^(\w*[Mm]eter|Tage|Monate|Jahre)\b", r"\1n", name)
    if language in ("es", "ca", "fr") and whole and not whole % 1_000_000 and not decimals:
        name = f"de {name}"
    return " ".join([decimal(whole, decimals, language, form), name, *[_PER_SECOND[language]] * bool(match["rate"])])


def _bare(match: re.Match[str], whole: int, decimals: str, language: str) -> str | None:
    """None is for a number whose words depend on grammar that is not known here."""
    after = match.string[match.end() : match.end() + 40]
    noun = found[1] if (found := re.match(r"\s(\w+)", after)) else ""
    if re.match(r" \d", after) or re.search(r"\d $", match.string[: match.start()][-2:]):  # a telephone number
        return None
    if language == "de" and re.match(r"\. \w", after):  # an ordinal
        return None
    if _is_feminine(noun, language) or noun in _MASCULINE:
        return decimal(whole, decimals, language, "cardinal-masculine" if noun in _MASCULINE else "cardinal-feminine")
    if match[0].isdigit() and whole in _YEARS and not (noun and language == "es" and whole < 2000):
        return year(whole, language)
    genders = {spelled(whole, language, f"cardinal-{gender}") for gender in ("masculine", "feminine")}
    return None if noun and not decimals and len(genders) > 1 else decimal(whole, decimals, language)


def quantity_words(match: re.Match[str], language: str) -> str:
    whole, decimals = int(re.sub(r"\D", "", match["whole"])), (match["decimals"] or "").rstrip("0")
    words = (_with_unit if match["unit"] else _bare)(match, whole, decimals, language)
    return match[0] if words is None else f"{_MINUS[language]} {words}" if match["minus"] else words
