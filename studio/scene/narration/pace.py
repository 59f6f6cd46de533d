"""How long words take to say."""

from studio.scene.narration.reading import aloud, sentences

LEAD_S, PAUSE_S, TAIL_S = 0.3, 0.35, 0.3
"""The silences before a shot's first sentence, between two sentences, and after the last."""
_LETTERS_A_SECOND = 15.0
"""An unhurried presenter, who reads about 155 English words a minute."""


def sentence_s(spoken: str) -> float:
    return max(len(spoken) / _LETTERS_A_SECOND, 0.8)


def needed_s(text: str, language: str) -> float:
    """The time from the start of a shot to the end of its last sentence."""
    return LEAD_S - PAUSE_S + sum(sentence_s(aloud(each, language)) + PAUSE_S for each in sentences(text, language))
