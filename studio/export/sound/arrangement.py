"""Which stretch of which file is heard when, as far as that is known without reading any of them."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isclose

from studio.scene.film import Film, Shot
from studio.scene.story.sound import Mixing, Sound


@dataclass(frozen=True)
class Arrangement:
    """Two films with equal arrangements sound the same."""

    sounds: tuple[Sound, ...]
    clips: tuple[Sound, ...]
    duration_s: float
    mixing: Mixing


def _clips_in(shot: Shot, start_s: float) -> Iterator[Sound]:
    whole = [(shot.media, 0.0, 1.0)] if shot.media else []
    for media, start, end in (*whole, *((inset.media, inset.timing.start, inset.timing.end) for inset in shot.insets)):
        first_s, last_s = (
            max(start * shot.length_s, shot.trim_s[0]),
            min(end * shot.length_s, shot.length_s - shot.trim_s[1]),
        )
        if (clip := media.clip) and clip.has_sound and first_s < last_s:
            yield Sound(
                path=clip.path,
                start_s=start_s + first_s - shot.trim_s[0],
                in_s=min(clip.in_s + first_s - start * shot.length_s, 1e6),
                length_s=last_s - first_s,
                level_db=clip.level_db,
            )


def _runs_into(before: Sound, after: Sound) -> bool:
    length_s = before.length_s or 0.0
    return (before.path, before.level_db) == (after.path, after.level_db) and all(
        isclose(earlier_s + length_s, later_s, abs_tol=1e-3)
        for earlier_s, later_s in ((before.start_s, after.start_s), (before.in_s, after.in_s))
    )


def clip_sounds(film: Film) -> tuple[Sound, ...]:
    """The sound of the clips in shots and insets. That of a clip which was only split runs on unbroken."""
    sounds: list[Sound] = []
    for index, shot in enumerate(film.shots):
        for sound in _clips_in(shot, film.start_s(index)):
            place = next((place for place, before in enumerate(sounds) if _runs_into(before, sound)), None)
            if place is None:
                sounds.append(sound)
            else:
                sounds[place] = sounds[place].but(length_s=(sounds[place].length_s or 0) + (sound.length_s or 0))
    return tuple(sounds)


def has_sound(film: Film) -> bool:
    return bool(film.narration.voice or any(not sound.muted for sound in film.sounds) or clip_sounds(film))


def arrangement_of(film: Film, narration: tuple[Sound, ...] = ()) -> Arrangement:
    sounds = tuple(sound for sound in film.sounds if not sound.muted)
    return Arrangement(sounds + narration, clip_sounds(film), film.duration_s, film.mixing)
