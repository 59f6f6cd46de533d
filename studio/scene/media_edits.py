"""Changes to a film's photographs, clips, figures and insets. Each returns a new film."""

from studio.errors import InputError
from studio.scene import edits
from studio.scene.director import SHOTS
from studio.scene.film import LONGEST_SHOT_S, MOST_INSETS, SHORTEST_SHOT_S, Film, Shot, Timing
from studio.scene.shown_media import clip_time_s, inset_size
from studio.scene.story.media import Inset, Media

_SIDE, _TOP, _FOOT, _UNDER_A_LOGO = 0.05, 0.07, 0.88, 0.11
_STAGGER = 0.06
_LOWER_THIRD, _LOWER_THIRD_IF_TALL, _CAPTION_STEP = 0.76, 0.68, 0.16


def media_shot(media: Media, length_s: float | None = None) -> Shot:
    shot = SHOTS[media.kind]
    return shot.but(media=media, length_s=min(max(length_s or shot.length_s, SHORTEST_SHOT_S), LONGEST_SHOT_S))


def new_caption_y(film: Film, shot: Shot) -> float:
    """Where one more caption starts. On a picture that is the lower third, and later ones stack upward."""
    if not (shot.media and shot.media.file):
        return min(0.3 + 0.12 * max(len(shot.captions) - 1, 0), 0.8)
    lowest = _LOWER_THIRD_IF_TALL if film.aspect_ratio < 1 else _LOWER_THIRD
    return round(max(lowest - _CAPTION_STEP * len(shot.captions), _TOP), 2)


def _placed(inset: Inset, aspect: float | None, film: Film, shot: Shot) -> Inset:
    """The inset in a corner away from the heading. Once those are taken, insets are staggered inward."""
    frame = film.size()
    width, height = (side / whole for side, whole in zip(inset_size(inset, aspect, frame), frame, strict=True))
    top = _TOP + _UNDER_A_LOGO * (film.look.logo is not None or film.aspect_ratio < 1)
    corners = (
        (1 - _SIDE - width, top, -1, 1),
        (1 - _SIDE - width, _FOOT - height, -1, -1),
        (_SIDE, _FOOT - height, 1, -1),
    )
    turn, corner = divmod(len(shot.insets), len(corners))
    x, y, rightward, downward = corners[corner]
    x, y = (min(max(at + way * turn * _STAGGER, 0), 1) for at, way in ((x, rightward), (y, downward)))
    return inset.but(x=round(x, 4), y=round(y, 4))


def add_inset(film: Film, index: int, media: Media, length_s: float | None = None, aspect: float | None = None) -> Film:
    """The inset shows from the start of the trimmed shot, to its end or for `length_s` if that is sooner."""
    shot = film.shots[index]
    if len(shot.insets) >= MOST_INSETS:
        raise InputError(f"A shot can hold {MOST_INSETS} insets", "Delete one first")
    usual = Inset(media=media).timing
    timing = usual.but(start=shot.progress(0), end=shot.progress(min(length_s or shot.duration_s, shot.duration_s)))
    fade_s = min(usual.fade_in_s, (timing.end - timing.start) * shot.length_s / 4)
    inset = Inset(media=media, timing=timing.but(fade_in_s=fade_s, fade_out_s=fade_s))
    return edits.with_shot(film, index, insets=(*shot.insets, _placed(inset, aspect, film, shot)))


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


def with_inset_timing(film: Film, index: int, place: int, timing: Timing) -> Film:
    """Moving only the start of a clip trims it, as it would trim a shot, so its frames keep their times."""
    shot = film.shots[index]
    before, clip = shot.insets[place].timing, shot.insets[place].media.clip
    film = with_inset(film, index, place, timing=timing)
    if clip and timing.end == before.end:
        return with_file(film, index, place, in_s=max(clip.in_s + (timing.start - before.start) * shot.length_s, 0))
    return film
