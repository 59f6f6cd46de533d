"""Changes to the sounds of a film, each kept within what the sound's file and the film allow."""

from collections.abc import Callable
from math import inf

from studio.editor.state.tool import Part
from studio.scene.film import Film
from studio.scene.story.sound import Sound

SHORTEST_S = 0.1
_NOTICED_SILENCE_S = 2.0


def with_sound(film: Film, place: int, sound: Sound | None) -> Film:
    """The film with one of its sounds replaced, or taken out if given None."""
    return film.but(sounds=(*film.sounds[:place], *([sound] if sound else []), *film.sounds[place + 1 :]))


def _most_s(sound: Sound, file_s: float | None) -> float:
    """How long it could last. `file_s` is None while the file's length is not known."""
    return inf if file_s is None or sound.loops else max(file_s - sound.in_s, 0.0)


def heard_s(sound: Sound, file_s: float | None, film_s: float) -> float:
    """How long it lasts in the film."""
    return max(min(sound.length_s or inf, _most_s(sound, file_s), film_s - sound.start_s), 0.0)


def early_end(film: Film, place: int, file_s: Callable[[str], float | None]) -> str:
    """What to say of the film's last music if it runs out well before the end, unless it was cut to that length."""

    def end_s(sound: Sound) -> float:
        return sound.start_s + heard_s(sound, file_s(sound.path), film.duration_s)

    own, music = film.sounds[place], [sound for sound in film.sounds if sound.role == "music" and not sound.muted]
    if own not in music or own.length_s or end_s(own) < max(map(end_s, music)):
        return ""
    silent_s = film.duration_s - end_s(own)
    return f"The music ends {silent_s:.0f} s before the film does." if silent_s >= _NOTICED_SILENCE_S else ""


def lasting(sound: Sound, length_s: float, file_s: float | None, film_s: float) -> Sound:
    """A sound that is drawn out as far as it can go is given no length, so that it grows with the film."""
    is_whole = length_s >= min(_most_s(sound, file_s), film_s - sound.start_s) - 1e-6
    return sound.but(length_s=None if is_whole else max(length_s, SHORTEST_S))


def dragged(sound: Sound, part: Part, by_s: float, file_s: float | None, film_s: float) -> Sound:
    """Dragging its start leaves what is heard later where it was."""
    length_s = heard_s(sound, file_s, film_s)
    if part == "body" or not length_s:
        return sound.but(start_s=min(max(min(sound.start_s, film_s) + by_s, 0.0), film_s - SHORTEST_S))
    if part == "end":
        return lasting(sound, length_s + by_s, file_s, film_s)
    most_s = min(length_s, (file_s or inf) - sound.in_s) - SHORTEST_S
    by_s = max(min(by_s, max(most_s, 0.0)), -sound.in_s, -sound.start_s)
    own_s = sound.length_s and sound.length_s - by_s
    return sound.but(start_s=sound.start_s + by_s, in_s=sound.in_s + by_s, length_s=own_s)
