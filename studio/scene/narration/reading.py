"""Written text as it is read aloud. What cannot be read with confidence is left as it was written."""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

from studio.scene.narration import moments
from studio.scene.narration.numerals import spelled
from studio.scene.narration.quantities import quantity_pattern, quantity_words
from studio.scene.speaker import phrases

Reader = Callable[[re.Match[str], str], str]
_UP_TO = {"en": "to", "es": "a", "ca": "a", "fr": "à", "de": "bis"}
_BEARINGS = {"N": "north", "E": "east", "S": "south", "W": "west"}
_STOP = re.compile(r"[.!?…]+[”’»\")]*\s+")
_ABBREVIATION = re.compile(r"(?:\b(?:[^\W\d]|Dra?|Mrs?|Ms|Prof|Ste?|Mt|Sra?|Mme|Nr|No|ca|bzw|approx|vs))\.\s+$")
_GERMAN_ORDINAL = re.compile(r"(?<![\d:,])\d{1,2}\.\s+$")


class Word(NamedTuple):
    """A word, or a whole figure such as a date, with any punctuation that touches it."""

    written: str
    spoken: str


def _bearing_words(match: re.Match[str], language: str) -> str:
    table = phrases(language)
    ways = {table.get(letter, letter): table.get(way, way) for letter, way in _BEARINGS.items()}
    return ways.get(match[0], match[0])


@cache
def _readers(language: str) -> list[tuple[re.Pattern[str], Reader]]:
    """Where two find the same digits, the earlier one reads them."""
    found: list[tuple[str, Reader]] = [
        *((pattern, moments.date_words) for pattern in moments.date_patterns(language)),
        (moments.TIME, moments.time_words),
        (r"\bUTC\b", lambda match, language: moments.UNIVERSAL_TIME[language]),
        (quantity_pattern(language), quantity_words),
        (r"(?<=\d° )[NESWO]\b", _bearing_words),
        (r"(?<=\d)–(?=\d)", lambda match, language: f" {_UP_TO[language]} "),
    ]
    if language == "en":
        found.append((r"(?<![\w.,])([0-9]{1,4})(?:st|nd|rd|th)\b", lambda m, _: spelled(int(m[1]), "en", "ordinal")))
    if language == "de":
        found += [(r"(?<=\d)-mal\b", lambda *_: "mal"), (r"(?<=\d )mag\b", lambda *_: "Magnituden")]
    return [(re.compile(pattern), read) for pattern, read in found]


def _figures(text: str, language: str) -> dict[int, Word]:
    """The figures in a text, by where each begins."""
    found: dict[int, Word] = {}
    taken: set[int] = set()
    for pattern, read in _readers(language):
        for match in pattern.finditer(text):
            if taken.isdisjoint(span := range(*match.span())):
                taken.update(span)
                found[match.start()] = Word(match[0], read(match, language))
    return found


@lru_cache(maxsize=1024)
def words_of(text: str, language: str) -> tuple[Word, ...]:
    figures, words, at = _figures(text, language), [Word("", "")], 0
    while at < len(text):
        piece = figures.get(at) or Word(text[at], text[at])
        at += len(piece.written)
        if piece.written == " ":
            words.append(Word("", ""))
        else:
            words[-1] = Word(words[-1].written + piece.written, words[-1].spoken + piece.spoken)
    return tuple(word for word in words if word.written)


def aloud(text: str, language: str) -> str:
    return " ".join(word.spoken for word in words_of(text, language))


def _ends_a_sentence(before: str, after: str, language: str) -> bool:
    if after[:1].islower() or (language == "de" and _GERMAN_ORDINAL.search(before)):
        return False
    return not _ABBREVIATION.search(before) or bool(re.search(r"\d ?°? ?[\w/]+\.\s+$", before))


def sentences(text: str, language: str) -> list[str]:
    """A new line also ends a sentence. Anything without a letter or a digit is dropped, as it cannot be spoken."""
    found = []
    for line in text.splitlines():
        line, start = re.sub(r"[ \x00-\x1f\x7f\ud800-\udfff]+", " ", line), 0
        for stop in _STOP.finditer(line):
            if _ends_a_sentence(line[start : stop.end()], line[stop.end() :], language):
                found.append(line[start : stop.end()])
                start = stop.end()
        found.append(line[start:])
    return [sentence.strip() for sentence in found if any(letter.isalnum() for letter in sentence)]
