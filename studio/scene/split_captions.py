"""A caption that runs on through the parts of a split shot."""

from studio.scene.film import Caption, Film, Shot


def _leads_into(before: Shot, after: Shot) -> bool:
    """Whether one shot is a later part of the other. A copy is not, since it shows the same part again."""
    is_later = after.progress(0) >= before.progress(before.duration_s) - 1e-6
    return is_later and (before.kind, before.media) == (after.kind, after.media)


def _place_of(caption: Caption, shot: Shot) -> int | None:
    """Each part may have been given its own times."""
    alike = [place for place, other in enumerate(shot.captions) if other.but(timing=caption.timing) == caption]
    return min(alike, key=lambda place: shot.captions[place] != caption, default=None)


def parts_of(film: Film, index: int, place: int) -> dict[int, int]:
    """The place of a caption in each shot that it runs through, its own included."""
    shots, parts = film.shots, {index: place}
    for step in (-1, 1):
        here = index
        while 0 <= (there := here + step) < len(shots) and _leads_into(*shots[min(here, there) :][:2]):
            if (found := _place_of(shots[index].captions[place], shots[there])) is None:
                break
            parts[there], here = found, there
    return parts


def shared_out(shot: Shot, progress: float) -> tuple[tuple[Caption, ...], tuple[Caption, ...]]:
    """The captions that show before a point of a shot, and those that show after it. A card is laid out by them all."""
    if shot.kind == "card":
        return shot.captions, shot.captions
    return (
        tuple(caption for caption in shot.captions if caption.timing.start < progress),
        tuple(caption for caption in shot.captions if caption.timing.end > progress),
    )
