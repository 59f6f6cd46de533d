"""When each sentence of a script is spoken."""

from collections.abc import Callable
from typing import NamedTuple

from studio.scene.narration.pace import LEAD_S, PAUSE_S, sentence_s
from studio.scene.narration.script import Line, room_ends_s, script_of
from studio.scene.scene import Scene

Measure = Callable[[Line], float]
"""Gives the seconds that a sentence takes."""


class Utterance(NamedTuple):
    shot: int
    line: Line
    start_s: float
    end_s: float


def estimated_s(line: Line) -> float:
    return sentence_s(line.spoken)


def shot_schedule(index: int, lines: tuple[Line, ...], from_s: float, measure: Measure) -> list[Utterance]:
    found = []
    for line in lines:
        found.append(Utterance(index, line, from_s, from_s + measure(line)))
        from_s = found[-1].end_s + PAUSE_S
    return found


def first_word_s(shot_start_s: float, earlier: list[Utterance]) -> float:
    """A shot's words wait for any that have run on into it, so that two sentences never overlap."""
    return max(shot_start_s + LEAD_S, earlier[-1].end_s + PAUSE_S if earlier else 0.0)


def schedule(scene: Scene, measure: Measure = estimated_s) -> list[Utterance]:
    found: list[Utterance] = []
    for index, lines in enumerate(script_of(scene)):
        found += shot_schedule(index, lines, first_word_s(scene.film.start_s(index), found), measure)
    return found


def overruns_s(scene: Scene, utterances: list[Utterance]) -> dict[int, float]:
    """The shots whose own words are too long for them, and by how much. One that is only delayed is not to blame."""
    film, first_s = scene.film, {each.shot: each.start_s for each in reversed(utterances)}
    takes_s = {each.shot: each.end_s - first_s[each.shot] for each in utterances}
    late = {index: film.start_s(index) + LEAD_S + takes_s[index] - room_ends_s(film, index) for index in takes_s}
    return {index: seconds for index, seconds in late.items() if seconds > 1e-6}
