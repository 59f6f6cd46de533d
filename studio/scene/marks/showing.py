"""In which shots a mark shows, and how strongly at any moment."""

from studio.scene.easing import presence, smoothstep
from studio.scene.film import Shot, Timing
from studio.scene.marks.geometry import has_a_place, is_in_the_air
from studio.scene.state import State
from studio.scene.story.marks import Mark, MarkCue, PathPoint

_USUAL = Timing(fade_in_s=0.6, fade_out_s=0.3)
_TO_THE_END = Timing(fade_in_s=0.6)
_CLOSING_SHOTS = ("summary", "fall", "appeal")
"""These end on a picture that is meant to be read, so nothing fades from it."""
_FADE_IN_KM = (4000, 2500)
"""Unless the user says otherwise, marks appear as the camera comes from the first of these distances to the second."""
_NOTE_FADE = 0.025
"""A note fades in over this share of the flight, and is whole as the fireball reaches it."""


def can_show(mark: Mark, shot: Shot) -> bool:
    """A witness sees only what is in the sky."""
    return shot.can_show("marks") and (shot.setting != "ground" or is_in_the_air(mark))


def cue_of(mark: Mark, shot: Shot) -> MarkCue | None:
    return next((cue for cue in shot.mark_cues if cue.mark == mark.id), None)


def usual_timing(shot: Shot) -> Timing:
    return _TO_THE_END if shot.kind in _CLOSING_SHOTS else _USUAL


def timing_of(mark: Mark, shot: Shot) -> Timing | None:
    """When a mark shows in a shot, if it does."""
    if not can_show(mark, shot):
        return None
    return cue.timing if (cue := cue_of(mark, shot)) else usual_timing(shot)


def nearness(state: State) -> float:
    """How far the camera is near enough for the marks that have no cue of their own."""
    return float(smoothstep(*_FADE_IN_KM, state.camera.distance))


def strength(mark: Mark, state: State) -> float:
    """The opacity of a mark, wherever it may lie in the frame."""
    if state.camera.space != "earth" or (timing := timing_of(mark, state.shot)) is None:
        return 0.0
    if not has_a_place(mark, state.stage):
        return 0.0
    shown = state.opacity["marks"] * presence(timing, state.progress, state.shot.length_s)
    if mark.kind == "note" and isinstance(mark.at, PathPoint):
        flown = state.event_time_s / state.stage.path.duration_s
        shown *= float(smoothstep(mark.at.part - _NOTE_FADE, mark.at.part, flown)) * state.look.text
    return shown if cue_of(mark, state.shot) else shown * nearness(state)
