"""Lengthening shots to fit their words."""

import math

import numpy as np

from studio.scene.film import EVENT_SPAN, LONGEST_SHOT_S, Film, Shot
from studio.scene.narration.pace import TAIL_S
from studio.scene.narration.script import is_brief, is_continued, script_of
from studio.scene.narration.timing import Measure, Utterance, estimated_s, first_word_s, shot_schedule
from studio.scene.scene import Scene
from studio.scene.story.sound import Sound

_LATEST_S = 1e6


def _lengthened(shot: Shot, duration_s: float) -> Shot:
    """The shot plays the same part more slowly, except that a witness's keeps to real time and lingers afterwards."""
    scale = min(duration_s / shot.duration_s, LONGEST_SHOT_S / shot.length_s)
    length_s = min(shot.length_s * scale, LONGEST_SHOT_S)
    longer = shot.but(length_s=length_s, trim_s=(shot.trim_s[0] * scale, shot.trim_s[1] * scale))
    if shot.kind == "witness" and len(shot.keyframes) == 1 and not shot.hold:
        first, last = shot.event_span
        length_s = min(duration_s + sum(shot.trim_s), LONGEST_SHOT_S)
        last = min(max(first + (last - first) * length_s / shot.length_s, EVENT_SPAN[0]), EVENT_SPAN[1])
        longer = shot.but(length_s=length_s, event_span=(first, last))
    return longer


def _still_brief(before: Film, after: Film) -> list[Shot]:
    """Brief words stay brief, or a longer shot would get more of them and be too short again."""
    return [
        shot.but(speech=shot.speech.but(brief=True)) if is_brief(before, index) != is_brief(after, index) else shot
        for index, shot in enumerate(after.shots)
    ]


def _kept_in_place(sound: Sound, before: Film, after: Film) -> Sound:
    """A sound starts at the same picture as before. Music that was cut to a length also ends at the same one."""
    old_s, new_s = ([film.start_s(index) for index in range(len(film.shots) + 1)] for film in (before, after))

    def moved_s(seconds: float) -> float:
        return min(seconds + float(np.interp(seconds, old_s, np.subtract(new_s, old_s))), _LATEST_S - 1)

    start_s = moved_s(sound.start_s)
    if sound.role == "music" and sound.length_s:
        return sound.but(
            start_s=start_s, length_s=max(moved_s(sound.start_s + sound.length_s) - start_s, sound.length_s)
        )
    return sound.but(start_s=start_s)


def fitted(scene: Scene, measure: Measure = estimated_s) -> Film:
    """The film with every shot long enough for its words. None is shortened.

    A clip keeps its length, so its words may run on into the next shot, which then makes room for them.
    """
    film, shots, start_s = scene.film, [], 0.0
    spoken: list[Utterance] = []
    for index, (shot, lines) in enumerate(zip(film.shots, script_of(scene), strict=True)):
        spoken += shot_schedule(index, lines, first_word_s(start_s, spoken), measure)
        needed_s = spoken[-1].end_s + TAIL_S - start_s if spoken else 0.0
        if shot.kind != "clip" and not is_continued(film, index) and needed_s > shot.duration_s + 1e-6:
            shot = _lengthened(shot, math.ceil(needed_s * 10) / 10)
        shots.append(shot)
        start_s += shot.duration_s
    if tuple(shots) == film.shots:
        return film
    longer = film.but(shots=shots)
    return longer.but(
        shots=_still_brief(film, longer), sounds=[_kept_in_place(sound, film, longer) for sound in film.sounds]
    )
