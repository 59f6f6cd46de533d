"""Changes to the sounds of a film, each kept within what the sound's file and the film allow."""

from math import inf

from studio.editor.state.tool import Part
from studio.scene.film import Film
from studio.scene.story.sound import Sound

SHORTEST_S = 0.1


def with_sound(film: Film, place: int, sound: Sound | None) -> Film:
    """The film with one of its sounds replaced, or taken out if given None."""
    return film.but(sounds=(*film.sounds[:place], *([sound] if sound else []), *film.sounds[place + 1 :]))


def _most_s(sound: Sound, file_s: float | None) -> float:
    """How long it could last. `file_s` is None while the file's length is not known."""
    return inf if file_s is None or sound.loops else max(file_s - sound.in_s, 0.0)


def heard_s(sound: Sound, file_s: float | None, film_s: float) -> float:
    """How long it lasts in the film."""
    return max(min(sound.length_s or inf, _most_s(sound, file_s), film_s - sound.start_s), 0.0)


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
