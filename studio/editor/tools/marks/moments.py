"""Finding a moment of a film at which a mark can be seen."""

from dataclasses import replace

import numpy as np

from studio.scene.film import Timing
from studio.scene.marks.showing import strength, timing_of, usual_timing
from studio.scene.marks.sketch import sketch_of
from studio.scene.scene import Scene
from studio.scene.state import State
from studio.scene.story.marks import Mark, MarkCue

_WELL = 0.95
_MOMENTS = np.linspace(0.1, 0.94, 15)
_MOST_SHOTS_TRIED = 12


def is_seen(mark: Mark, state: State, aspect: float) -> bool:
    return strength(mark, state) > _WELL and sketch_of(mark, state, (1080 * aspect, 1080)).shown > _WELL


def timing_for_now(state: State) -> Timing:
    """The usual timing, with its fades cut short where they would dim a mark at this moment."""
    usual, shot = usual_timing(state.shot), state.shot
    into_s = state.progress * shot.length_s
    return usual.but(fade_in_s=min(usual.fade_in_s, into_s), fade_out_s=min(usual.fade_out_s, shot.length_s - into_s))


def cue_to_show_now(mark: Mark, state: State, aspect: float) -> MarkCue | None:
    """The cue that a mark needs in order to be seen at this moment, if it needs one and one would do."""
    cue = MarkCue(mark=mark.id, timing=timing_for_now(state))
    cued = replace(state, shot=state.shot.but(mark_cues=(cue,)))
    return cue if not is_seen(mark, state, aspect) and is_seen(mark, cued, aspect) else None


def best_moment(scene: Scene, mark: Mark, seconds: float, *, to_frame: bool = False) -> tuple[int, float] | None:
    """The index of a shot and a fraction of it, as near as may be to a time, at which a mark is seen.

    With `to_frame` the camera may look elsewhere, but must be free to fly to the mark.
    """
    film, (here, into_s) = scene.film, scene.film.locate(seconds)
    able = [
        i for i, shot in enumerate(film.shots) if timing_of(mark, shot) and (shot.setting == "earth" or not to_frame)
    ]
    for index in sorted(able, key=lambda i: (i != here, film.shots[i].kind == "approach", abs(i - here)))[
        :_MOST_SHOTS_TRIED
    ]:
        shot, timing = film.shots[index], timing_of(mark, film.shots[index]) or Timing()
        first, last = max(timing.start, shot.progress(0)), min(timing.end, shot.progress(shot.duration_s))
        wanted = shot.progress(into_s if index == here else 0.7 * shot.duration_s)
        for progress in sorted(
            [wanted, *(first + _MOMENTS * (last - first)).tolist()], key=lambda at: abs(at - wanted)
        ):
            state = scene.bare_state(shot, progress)
            if first < last and (
                strength(mark, state) > _WELL if to_frame else is_seen(mark, state, film.aspect_ratio)
            ):
                return index, progress
    return None
