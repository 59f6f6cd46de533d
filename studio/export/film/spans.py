"""Where a film is divided into parts, and a key for each that changes whenever its frames would."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields
from itertools import pairwise
from math import ceil
from pathlib import Path

from studio.export.film.delivery import Delivery
from studio.export.film.parts import program_mark
from studio.fetching.plan import as_drawn
from studio.formats.media.stamp import stamps
from studio.maps.digests import digest
from studio.reduction.sightings import Event
from studio.render.layout.whole_frame import lay_out
from studio.render.type.house_font import BOLD, REGULAR
from studio.render.type.inter import lacking_letters
from studio.scene.film import Shot, Timing
from studio.scene.linking import links_in
from studio.scene.scene import DISSOLVE_S, Scene
from studio.scene.state import State
from studio.scene.story.narration import Speech
from studio.scene.story.wording import Wording

_FEWEST_FRAMES = 3
"""A shorter part would be encoded with no delay for reordering, and the gap in decoding times would lower the rate
that an MP4 states."""
_SHORTEST_APART_S = 0.5
"""Each part starts an encoder and a key frame, so less than this of a shot is not worth a part of its own."""
_SET_APART = ("stage", "say", "camera", "showing", "samples", "shot", "captions", "cued", "look", "credits", "figures")
"""The fields of a state that follow from the others, or that count only at times. Any other field is in the key."""


def _breaks_s(scene: Scene) -> Iterator[float]:
    """The starts of the shots, and the times at which their captions come and go."""
    for index, shot in enumerate(scene.film.shots):
        yield (start_s := scene.film.start_s(index))
        for part in {end for caption in shot.captions for end in (caption.timing.start, caption.timing.end)}:
            if (
                _SHORTEST_APART_S
                <= (into_s := part * shot.length_s - shot.trim_s[0])
                <= shot.duration_s - _SHORTEST_APART_S
            ):
                yield start_s + into_s


def spans_of(scene: Scene, numbers: range, fps: float, most_frames: int) -> list[range]:
    """The frames of each part. A change to one shot or caption then leaves the other parts as they were."""
    breaks = {ceil(seconds * fps - 1e-6) for seconds in _breaks_s(scene)}
    edges = sorted({numbers.start, numbers.stop, *(number for number in breaks if number in numbers)})
    firsts = [numbers.start]
    for first in (first for start, stop in pairwise(edges) for first in range(start, stop, most_frames)):
        if first - firsts[-1] >= min(_FEWEST_FRAMES, most_frames) and numbers.stop - first >= _FEWEST_FRAMES:
            firsts.append(first)
    return [range(first, stop) for first, stop in pairwise([*firsts, numbers.stop])]


def _facts(scene: Scene, shot: Shot, *, with_words: bool = True) -> object:
    """All that a shot's frames depend on, beyond the event, the size and the time."""
    state, is_flat = scene.bare_state(shot, 0.5), shot.setting == "flat"
    drawn = shot.but(speech=Speech(), captions=shot.captions if with_words else ())
    look = state.look.but(wording=Wording(), marks=state.look.marks if shot.can_show("marks") else ())
    return (
        drawn,
        [getattr(state, field.name) for field in fields(state) if field.name not in _SET_APART],
        sorted(state.cued),
        look,
        state.figures if "figures" in state.cued else (),
        [(shown.heading, shown.text) for shown in state.captions if with_words],
        state.credits if is_flat or "credits" in state.cued else (),
        scene.title if is_flat else None,
        stamps(links_in((shot, state.look))),
    )


def _placing(scene: Scene, span: range, delivery: Delivery) -> object:
    """Where the type lies in each frame. A caption keeps its room while it is not on show, and so can move the rest.

    It can also move a figure, or hide the ring of a star on footage, and neither of those is a piece of the layout.
    """

    def places(state: State) -> object:
        layout = lay_out(state, delivery.size)
        unseen = layout.panels if state.shot.media or state.showing else []
        return [(piece.key, piece.box, piece.opacity) for piece in (*layout.pieces, *unseen)]

    return [places(scene.state_at(number / delivery.fps)) for number in span]


def _may_show(timing: Timing, start: float, end: float) -> bool:
    """Whether something can be seen between two fractions of its shot. A fade has reached nothing at its end."""
    return timing.start <= end and (start < timing.end or (start == timing.end and not timing.fade_out_s))


def _content(scene: Scene, span: range, delivery: Delivery) -> object:
    film = scene.film
    moments = [film.locate(number / delivery.fps) for number in span]
    (first, into_s), last = moments[0], moments[-1][0]
    dissolves_in = first > 0 and film.shots[first].transition == "dissolve" and into_s < DISSOLVE_S
    shots, times = film.shots[first - dissolves_in : last + 1], [(i - first, round(s, 9)) for i, s in moments]
    start, end = (shots[-1].progress(moment[1]) for moment in (moments[0], moments[-1]))
    shown = [_may_show(caption.timing, start, end) for caption in shots[-1].captions]
    is_wordless = first == last and bool(shown) and not any(shown) and not delivery.dome
    facts = [*(_facts(scene, shot) for shot in shots[:-1]), _facts(scene, shots[-1], with_words=not is_wordless)]
    return facts, times, _placing(scene, span, delivery) if is_wordless else None


def borrowed_fonts(content: object) -> object:
    """The installed fonts that would draw any words in it. A user who is warned of boxes installs another."""
    if not (letters := lacking_letters(repr(content), "Inter-Regular")):
        return None
    from studio.render.type.system_fonts import fallback_for  # it loads matplotlib

    return [fallback_for(letters, weight) for weight in (REGULAR, BOLD)]


def _footage_files(event: Event) -> Iterator[str]:
    """A recording may be a folder, whose own time does not change when a picture in it is written over."""
    for path in (sighting.footage.path for sighting in event.sightings if sighting.footage):
        yield path
        with suppress(OSError):
            yield from sorted(map(str, Path(path).iterdir()))


def keys_of(scene: Scene, spans: list[range], delivery: Delivery, tools: object) -> dict[range, str]:
    """A key holds no time in the film, so a part is found again after its shot has moved by whole frames.

    `tools` names what draws and encodes the frames.
    """
    event = as_drawn(scene.stage.solution.event, [scene])
    files = (stamps(_footage_files(event)), borrowed_fonts(event), program_mark())
    how = (scene.subjects.aspect, scene.softening_s, delivery.size, delivery.fps, delivery.dome, tools)
    common = digest([ascii((event, files, how))])
    contents = {span: _content(scene, span, delivery) for span in spans}
    return {span: digest([common, ascii((content, borrowed_fonts(content)))]) for span, content in contents.items()}
