"""Numbers in words, from the Unicode CLDR's rules for each language."""

import re
from functools import cache
from typing import Any

_POINT = {"en": "point", "es": "coma", "ca": "coma", "fr": "virgule", "de": "Komma"}


@cache
def _engine(language: str) -> Any:
    from unicode_rbnf import RbnfEngine

    return RbnfEngine.for_language(language)


def _mended(words: str, language: str, *, is_feminine: bool) -> str:
    """The rules leave Catalan's hundreds singular before a smaller number, and most large numbers masculine."""
    if language == "ca":
        words = re.sub(r"-cent\b", "-cents", words).replace("cent-", "cent ").replace("cents-", "cents ")
    if language == "ca" and is_feminine:
        return re.sub(r"\bdos\b", "dues", words).replace("-cents", "-centes")
    return words.replace("ientos", "ientas") if language == "es" and is_feminine else words


def spelled(number: int, language: str, form: str = "numbering") -> str:
    """`form` ends the name of a rule set, such as 'cardinal-feminine' or 'ordinal'. English has no gender."""
    if language == "en" and form != "numbering-year":
        form = "ordinal-verbose" if form == "ordinal" else "cardinal-verbose"
    words = _engine(language).format_number(number, ruleset_names=[f"spellout-{form}"]).text.replace(",", "")
    return _mended(words, language, is_feminine=form.endswith("feminine") and number < 1_000_000)


def decimal(whole: int, decimals: str, language: str, form: str = "numbering") -> str:
    """A number with the digits after its point. Nobody says the zeros at their end."""
    if not (decimals := decimals.rstrip("0")):
        return spelled(whole, language, form)
    as_one = language not in ("en", "de") and len(decimals) == 2 and decimals[0] != "0"
    after = (spelled(int(digits), language) for digits in ([decimals] if as_one else decimals))
    return " ".join([spelled(whole, language), _POINT[language], *after])


def year(number: int, language: str) -> str:
    return spelled(number, language, "numbering-year" if language in ("en", "de") else "numbering").replace(
        "oh-", "oh "
    )
