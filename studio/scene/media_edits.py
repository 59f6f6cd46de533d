"""Changes to a film's photographs, clips, figures and insets. Each returns a new film."""

from studio.errors import InputError
from studio.scene import edits
from studio.scene.director import SHOTS
from studio.scene.film import LONGEST_SHOT_S, MOST_INSETS, SHORTEST_SHOT_S, Film, Shot, Timing
from studio.scene.shown_media import clip_time_s
from studio.scene.story.media import Inset, Media

_PLACES = ((0.66, 0.08), (0.66, 0.48), (0.36, 0.48), (0.06, 0.48))
_UNDER_A_LOGO, _STAGGER = 0.11, 0.04


def media_shot(media: Media, length_s: float | None = None) -> Shot:
    shot = SHOTS[media.kind]
    return shot.but(media=media, length_s=min(max(length_s or shot.length_s, SHORTEST_SHOT_S), LONGEST_SHOT_S))


def _free_place(film: Film, shot: Shot) -> tuple[float, float]:
    """The first of the usual places that no inset has. Later insets are staggered, so that each can be seen."""
    drop = _UNDER_A_LOGO * (film.look.logo is not None)
    places = [(x - step, y + step + drop * (y < 0.3)) for step in (0, _STAGGER) for x, y in _PLACES]
    taken = {(inset.x, inset.y) for inset in shot.insets}
    return next((place for place in places if place not in taken), places[0])


def add_inset(film: Film, index: int, media: Media, length_s: float | None = None) -> Film:
    """The inset shows from the start of the trimmed shot, to its end or for `length_s` if that is sooner."""
    shot = film.shots[index]
    if len(shot.insets) >= MOST_INSETS:
        raise InputError(f"A shot can hold {MOST_INSETS} insets", "Delete one first")
    (x, y), usual = _free_place(film, shot), Inset(media=media).timing
    timing = usual.but(start=shot.progress(0), end=shot.progress(min(length_s or shot.duration_s, shot.duration_s)))
    fade_s = min(usual.fade_in_s, (timing.end - timing.start) * shot.length_s / 4)
    inset = Inset(media=media, x=x, y=y, timing=timing.but(fade_in_s=fade_s, fade_out_s=fade_s))
    return edits.with_shot(film, index, insets=(*shot.insets, inset))


def with_inset(film: Film, index: int, place: int, **changes: object) -> Film:
    insets = list(film.shots[index].insets)
    insets[place] = insets[place].but(**changes)
    return edits.with_shot(film, index, insets=tuple(insets))


def delete_inset(film: Film, index: int, place: int) -> Film:
    insets = film.shots[index].insets
    return edits.with_shot(film, index, insets=insets[:place] + insets[place + 1 :])


def media_at(film: Film, index: int, place: int | None) -> Media | None:
    """The media of one of a shot's insets, or of the shot itself if `place` is None."""
    return film.shots[index].media if place is None else film.shots[index].insets[place].media


def with_media(film: Film, index: int, place: int | None, media: Media) -> Film:
    """A shot becomes the kind that shows its new media."""
    if place is None:
        return edits.with_shot(film, index, media=media, kind=media.kind)
    return with_inset(film, index, place, media=media)


def with_file(film: Film, index: int, place: int | None, **changes: object) -> Film:
    """Change the settings of a photograph or a clip."""
    media = media_at(film, index, place)
    assert media is not None and media.file is not None
    return with_media(film, index, place, media.but(**{media.kind: media.file.but(**changes)}))


def clip_points_s(film: Film, index: int, place: int | None) -> tuple[float, float]:
    """The times in the video at which it starts and stops being shown."""
    shot, media = film.shots[index], media_at(film, index, place)
    assert media is not None and media.clip is not None
    inset = None if place is None else shot.insets[place]
    span = inset.timing if inset else Timing(start=shot.progress(0), end=shot.progress(shot.duration_s))
    return clip_time_s(media.clip, shot, span.start, inset), clip_time_s(media.clip, shot, span.end, inset)


def with_clip_points(film: Film, index: int, place: int | None, in_s: float, out_s: float) -> Film:
    """A shot takes the length between the points. An inset takes as much of it as its shot has left."""
    shot, in_s = film.shots[index], max(in_s, 0)
    length_s = max(out_s - in_s, SHORTEST_SHOT_S)
    if place is not None:
        timing = shot.insets[place].timing
        timing = edits.spanning(timing, end=timing.start + length_s / shot.length_s)
        return with_file(with_inset(film, index, place, timing=timing), index, place, in_s=in_s)
    film = edits.with_shot(film, index, length_s=min(length_s, LONGEST_SHOT_S), trim_s=(0.0, 0.0))
    return with_file(film, index, None, in_s=in_s)


def with_moved_inset(film: Film, index: int, place: int, start_by_s: float, end_by_s: float) -> Film:
    """Move the ends of an inset's time. Moving only the start of a clip trims it, as it would trim a shot."""
    shot = film.shots[index]
    timing, clip = shot.insets[place].timing, shot.insets[place].media.clip
    start_by, end_by, least = start_by_s / shot.length_s, end_by_s / shot.length_s, SHORTEST_SHOT_S / shot.length_s
    if start_by == end_by:
        by = min(max(start_by, -timing.start), 1 - timing.end)
        return with_inset(film, index, place, timing=timing.but(start=timing.start + by, end=min(timing.end + by, 1)))
    moved = edits.spanning(timing, start=min(timing.start + start_by, max(timing.end - least, timing.start)))
    moved = edits.spanning(moved, end=max(timing.end + end_by, min(timing.start + least, timing.end)))
    film = with_inset(film, index, place, timing=moved)
    if clip:
        film = with_file(film, index, place, in_s=max(clip.in_s + (moved.start - timing.start) * shot.length_s, 0))
    return film
