"""The two tracks that belong to no tool: the captions, and the cues of the selected layer."""

from collections.abc import Callable
from functools import partial

from studio.editor.state.document import Document
from studio.editor.state.selection import Selection
from studio.editor.state.text_edits import shown_text
from studio.editor.state.tool import Bar, Part, Track
from studio.editor.vocabulary import LAYER_NAMES
from studio.scene import edits
from studio.scene.film import Film, Shot, Timing

NO_LAYER = "Layer"
"""The name of the layer's track while no layer is selected."""


def _dragged(shot: Shot, timing: Timing, part: Part, by_s: float) -> Timing:
    """An end that trimming has hidden moves from where the bar is seen to end."""
    by = by_s / shot.length_s
    if part == "start":
        return edits.spanning(timing, start=max(timing.start, shot.progress(0)) + by)
    if part == "end":
        return edits.spanning(timing, end=min(timing.end, shot.progress(shot.duration_s)) + by)
    by = min(max(by, -timing.start), 1 - timing.end)
    return timing.but(start=max(timing.start + by, 0), end=min(timing.end + by, 1))


def timed_bar(
    film: Film, index: int, timing: Timing, which: Selection, text: str, retimed: Callable[[Timing], Film]
) -> Bar | None:
    """The bar of something that shows for a part of a shot, or None if trimming has left nothing of it."""
    shot, zero_s = film.shots[index], film.start_s(index)
    start_s, end_s = (part * shot.length_s - shot.trim_s[0] for part in (timing.start, timing.end))
    if end_s < 0 or start_s > shot.duration_s:
        return None
    return Bar(
        which,
        zero_s + max(start_s, 0),
        zero_s + min(end_s, shot.duration_s),
        text,
        lambda part, by_s: retimed(_dragged(shot, timing, part, by_s)),
        fade_in_s=max(timing.fade_in_s + min(start_s, 0), 0),
        fade_out_s=max(timing.fade_out_s + min(shot.duration_s - end_s, 0), 0),
    )


def caption_track(document: Document) -> Track:
    film = document.film

    def bar(index: int, place: int) -> Bar | None:
        def retimed(timing: Timing) -> Film:
            return edits.with_caption(film, index, place, timing=timing)

        which = Selection("caption", shot=index, place=place)
        text = shown_text(document, which, "heading") or shown_text(document, which, "text") or "(empty)"
        return timed_bar(film, index, film.shots[index].captions[place].timing, which, text, retimed)

    bars = (bar(index, place) for index, shot in enumerate(film.shots) for place in range(len(shot.captions)))
    return Track("Captions", "#3b3566", tuple(filter(None, bars)))


def layer_track(document: Document) -> Track:
    film, which = document.film, document.selection
    if which.kind != "layer" or which.key not in LAYER_NAMES:
        return Track(NO_LAYER, "#27574b", (), 16)
    bars = (
        timed_bar(film, index, timing, which, "", partial(edits.with_cue, film, index, which.key))
        for index, shot in enumerate(film.shots)
        if (timing := shot.timing(which.key))
    )
    return Track(LAYER_NAMES[which.key], "#27574b", tuple(filter(None, bars)), 16)
