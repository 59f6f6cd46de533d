"""The shot that plays a station's own footage, and can dissolve into the scene as seen from there.

Its subjects are 'camera:ID', the view that matches the footage, and 'camera_sky:ID', which takes in the horizon.
Without an ID, or with another event's, they stand for the station that makes the best shot.
"""

import numpy as np

from studio.scene.easing import smoothstep
from studio.scene.film import EVENT_SPAN, LONGEST_SHOT_S, Caption, Cue, Keyframe, Layer, Pose, Shot, Timing
from studio.scene.overlay import Overlay

SUBJECTS = ("camera", "camera_sky")
_SCENE: tuple[Layer, ...] = ("atmosphere", "stars", "labels", "horizon", "constellations", "path")
_LEAD_S, _SHORTEST_FLIGHT_S, _HOLD_S, _PULL_BACK_S = 1.6, 6.0, 1.8, 3.6
_DISSOLVE_S, _STRAIGHTENING_S = 1.2, 2.5
_DISSOLVE_ENDS = 0.97
"""As a share of what the station saw, so that the fireball shines right through the dissolve."""
_HEADING, _TEXT = "As seen from {witness}", "{sight}"
RECONSTRUCTED = "The same view, reconstructed from the solution."


def subjects_for(station: str) -> list[str]:
    return [f"{kind}:{station}" if station else kind for kind in SUBJECTS]


def station_of(shot: Shot) -> str:
    """The ID that the shot asks for, which may be empty."""
    subjects = (key.pose.subject.partition(":") for key in shot.keyframes)
    return next((station for kind, _, station in subjects if kind in SUBJECTS), "")


def dissolves(shot: Shot) -> bool:
    timing = shot.timing("recording")
    return timing is not None and (timing.end < 1 or timing.fade_out_s > 0)


def straightening(shot: Shot, progress: float) -> float:
    """How far the footage has gone from its own lens to the scene's. It is all the way whenever the scene shows."""
    timing, now_s = shot.timing("recording") or Timing(), progress * shot.length_s
    shown_s, going_s = timing.start * shot.length_s + timing.fade_in_s, timing.end * shot.length_s - timing.fade_out_s
    before = smoothstep(shown_s + _STRAIGHTENING_S, shown_s, now_s) if shown_s else 0
    return float(max(before, smoothstep(going_s - _STRAIGHTENING_S, going_s, now_s) if dissolves(shot) else 0))


def seen_span(overlay: Overlay) -> tuple[float, float]:
    """The part of the flight that the station measured. A photograph holds all of it."""
    first, last = np.clip(overlay.row_time_s[[0, -1]] / overlay.path.duration_s, 0, 1).tolist()
    return (first, last) if overlay.is_timed and last > first else (0.0, 1.0)


def _best_part(overlay: Overlay) -> float:
    """Of the flight: when a trail is whole, or when a video's meteor is brightest."""
    (begin, end), sighting = seen_span(overlay), overlay.fit.rays.sighting
    light = np.array(sighting.brightness, float) * (-1 if sighting.brightness_kind == "magnitude" else 1)
    if overlay.is_timed and not overlay.link.is_built_up and np.isfinite(light).any():
        return float(overlay.row_time_s[np.nanargmax(light)]) / overlay.path.duration_s
    return begin + _DISSOLVE_ENDS * (end - begin)


def as_a_still(shot: Shot, overlay: Overlay) -> tuple[Shot, float]:
    """The shot held on the footage in its own lens, and the part of the way through it that makes the best still."""
    first, last = shot.event_span
    progress = (_best_part(overlay) - first) / (last - first) if last != first else 0.5
    held = shot.but(
        keyframes=shot.keyframes[:1],
        cues=[Cue(layer=cue.layer) for cue in shot.cues],
        captions=[caption.but(timing=Timing()) for caption in shot.captions if caption.text != RECONSTRUCTED],
    )
    return held, min(max(progress, 0.0), 1.0)


def camera_shot(
    seen: tuple[float, float] = (0.0, 1.0), duration_s: float = 4.0, station: str = "", *, dissolve: bool = True
) -> Shot:
    """`seen` is the part of the flight that the station saw. It plays in real time, or slower if it is brief."""
    flight_s = min(max((seen[1] - seen[0]) * duration_s, _SHORTEST_FLIGHT_S), LONGEST_SHOT_S / 2)
    pace = (seen[1] - seen[0]) / flight_s
    after_s = min((1 - seen[1]) / pace, _HOLD_S) + _PULL_BACK_S if dissolve else _HOLD_S
    length_s = _LEAD_S + flight_s + after_s
    gone = (_LEAD_S + _DISSOLVE_ENDS * flight_s) / length_s
    close, wide = (Pose(subject=subject) for subject in subjects_for(station))
    keyframes, captions, footage = [Keyframe(at=0, pose=close)], [Caption(heading=_HEADING, text=_TEXT)], Timing()
    if dissolve:
        footage = Timing(end=gone, fade_out_s=_DISSOLVE_S)
        keyframes += [Keyframe(at=gone, pose=close), Keyframe(at=1, pose=wide)]
        turn = gone - _DISSOLVE_S / 2 / length_s
        captions = [
            captions[0].but(timing=captions[0].timing.but(end=turn)),
            Caption(heading=_HEADING, text=RECONSTRUCTED, timing=captions[0].timing.but(start=turn)),
        ]
    drawn = Timing(fade_in_s=0.6, fade_out_s=0.5)
    return Shot(
        kind="camera",
        length_s=length_s,
        transition="dissolve",
        event_span=tuple(np.clip([seen[0] - _LEAD_S * pace, seen[1] + after_s * pace], *EVENT_SPAN)),
        keyframes=keyframes,
        cues=(
            *(Cue(layer=layer) for layer in _SCENE),
            Cue(layer="recording", timing=footage),
            Cue(layer="overlay", timing=drawn),
            Cue(layer="readouts", timing=drawn),
        ),
        captions=captions,
    )


def shot_of(overlay: Overlay, station: str = "", *, dissolve: bool = True) -> Shot:
    return camera_shot(seen_span(overlay), overlay.path.duration_s, station, dissolve=dissolve)


def refilmed(shot: Shot, overlay: Overlay, *, dissolve: bool) -> Shot:
    """Timed and aimed anew for a station. It keeps its other layers, and any captions that the user has worded."""
    fresh = shot_of(overlay, overlay.id, dissolve=dissolve)
    stock = {(_HEADING, _TEXT), (_HEADING, RECONSTRUCTED)}
    is_stock = bool(shot.captions) and all((caption.heading, caption.text) in stock for caption in shot.captions)
    cues = [cue for cue in shot.cues if cue.layer != "recording"] + [c for c in fresh.cues if c.layer == "recording"]
    return fresh.but(transition=shot.transition, cues=cues, captions=fresh.captions if is_stock else shot.captions)
