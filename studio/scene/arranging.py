"""Changes to the order and the number of a film's shots. Most act on several shots at once."""

from collections.abc import Collection

from studio.errors import InputError
from studio.scene.film import MOST_SHOTS, SHORTEST_SHOT_S, Film, Shot
from studio.scene.split_captions import shared_out
from studio.scene.story.narration import Speech

Arranged = tuple[Film, tuple[int, ...]]
"""A film, and the places in it of the shots that were moved or made."""


def _picked(film: Film, indices: Collection[int], *, among: bool = True) -> tuple[Shot, ...]:
    return tuple(shot for index, shot in enumerate(film.shots) if (index in indices) == among)


def _joined(film: Film, before: tuple[Shot, ...], new: tuple[Shot, ...], after: tuple[Shot, ...]) -> Arranged:
    shots = (*before, *new, *after)
    if len(shots) > MOST_SHOTS:
        raise InputError(f"A film can hold {MOST_SHOTS} shots", "Delete one first")
    return film.but(shots=shots), tuple(range(len(before), len(before) + len(new)))


def move_shots(film: Film, indices: Collection[int], to: int) -> Arranged:
    """Put the shots side by side, in their own order, after `to` of the others."""
    others = _picked(film, indices, among=False)
    return _joined(film, others[:to], _picked(film, indices), others[to:])


def nudge_shots(film: Film, indices: Collection[int], by: int) -> Arranged:
    """Move each shot one place earlier (-1) or later (1), unless one of them is already at that end."""
    if not all(0 <= index + by < len(film.shots) for index in indices):
        return film, tuple(indices)
    shots = list(film.shots)
    for index in sorted(indices, reverse=by > 0):
        shots.insert(index + by, shots.pop(index))
    return film.but(shots=tuple(shots)), tuple(index + by for index in indices)


def duplicate_shots(film: Film, indices: Collection[int]) -> Arranged:
    """The copies follow the last of the shots."""
    place = max(indices) + 1
    return _joined(film, film.shots[:place], _picked(film, indices), film.shots[place:])


def delete_shots(film: Film, indices: Collection[int]) -> Film:
    return film.but(shots=_picked(film, indices, among=False))


def with_transitions(film: Film, indices: Collection[int], transition: str) -> Film:
    shots = (shot.but(transition=transition) if index in indices else shot for index, shot in enumerate(film.shots))
    return film.but(shots=tuple(shots))


def split_shot(film: Film, seconds: float) -> Arranged:
    """Cut the shot at a time of the film in two. Each half is the whole shot, trimmed, and the first has its speech."""
    index, into_s = film.locate(seconds)
    shot = film.shots[index]
    rest_s, (start_s, end_s) = shot.duration_s - into_s, shot.trim_s
    if min(into_s, rest_s) < SHORTEST_SHOT_S - 1e-10:
        raise InputError("The playhead is too near a cut to split there", "Move it further into the shot")
    earlier, later = shared_out(shot, shot.progress(into_s))
    first = shot.but(trim_s=(start_s, end_s + rest_s), captions=earlier)
    second = shot.but(trim_s=(start_s + into_s, end_s), captions=later, transition="cut", speech=Speech(text=""))
    return _joined(film, (*film.shots[:index], first), (second,), film.shots[index + 1 :])
