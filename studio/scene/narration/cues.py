"""Spoken sentences as subtitles of readable length."""

import math
from itertools import accumulate, pairwise

from studio.scene.narration.reading import Word, words_of
from studio.scene.narration.timing import Utterance

Cue = tuple[float, float, list[str]]
"""A start, an end and the lines."""
_LINGER_S = 0.8
"""A cue stays for so long after its words, if nothing follows sooner."""
_WORTH_OF_A_COMMA = 12
"""A break after punctuation is taken even if it is so many letters further from the middle."""


def _text(words: tuple[Word, ...]) -> str:
    return " ".join(word.written for word in words)


def _halves(words: tuple[Word, ...], parts: int, longest: int) -> tuple[tuple[Word, ...], tuple[Word, ...]]:
    """The words, broken near the end of the first of so many equal parts. A figure is one word, so it stays whole."""

    def cost(at: int) -> tuple[int, float]:
        before, after = len(_text(words[:at])), len(_text(words[at:]))
        excess = max(before - longest, 0) + max(after - longest * (parts - 1), 0)
        return excess, abs(before - (before + after) / parts) - _WORTH_OF_A_COMMA * (words[at - 1].written[-1] in ",;:")

    at = min(range(1, len(words)), key=cost)
    return words[:at], words[at:]


def _lines(words: tuple[Word, ...], width: int) -> list[str]:
    is_one = len(words) == 1 or len(_text(words)) <= width
    return [_text(words)] if is_one else [_text(half) for half in _halves(words, 2, width)]


def _chunks(words: tuple[Word, ...], width: int) -> list[tuple[Word, ...]]:
    """Runs of words that each fit on two lines."""
    if len(words) < 3 or max(map(len, _lines(words, width))) <= width:
        return [words]
    parts = max(math.ceil(len(_text(words)) / (1.8 * width)), 2)
    return [chunk for half in _halves(words, parts, 2 * width) for chunk in _chunks(half, width)]


def cues_of(utterances: list[Utterance], language: str, width: int, end_s: float) -> list[Cue]:
    """Each sentence's time is shared among its cues by the length of their spoken words. None passes `end_s`."""
    found: list[Cue] = []
    for each, following in zip(utterances, [*utterances[1:], None], strict=False):
        chunks = _chunks(words_of(each.line.written, language), width)
        letters = [0, *accumulate(sum(len(word.spoken) + 1 for word in chunk) for chunk in chunks)]
        times_s = [each.start_s + (each.end_s - each.start_s) * count / letters[-1] for count in letters]
        times_s[-1] = min(each.end_s + _LINGER_S, following.start_s if following else math.inf)
        found += [(*span, _lines(chunk, width)) for span, chunk in zip(pairwise(times_s), chunks, strict=True)]
    return [(start_s, min(stop_s, end_s), lines) for start_s, stop_s, lines in found if start_s < end_s]
