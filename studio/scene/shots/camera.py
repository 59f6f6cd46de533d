"""The shot that plays a station's own footage, and can dissolve into the scene as seen from there.

Its subjects are 'camera:ID', the view that matches the footage, and 'camera_sky:ID', which takes in the horizon.
Without an ID, or with another event's, they stand for the station that makes the best shot.
"""

from dataclasses import replace

import numpy as np

from studio.reduction.sightings import Event
from studio.reduction.solution import Solution
from studio.scene.camera import View
from studio.scene.easing import smoothstep
from studio.scene.film import EVENT_SPAN, LONGEST_SHOT_S, Caption, Cue, Keyframe, Layer, Pose, Shot, Timing
from studio.scene.overlay import Overlay, best_overlay
from studio.scene.recipe import EVERY_BASIS, Recipe
from studio.scene.stage import Stage
from studio.scene.viewfinder import Subject, Viewfinder
from studio.scene.witness import witness_subject, witness_values
from studio.scene.words import Words

SUBJECTS = ("camera", "camera_sky")
_SCENE: tuple[Layer, ...] = ("atmosphere", "stars", "labels", "horizon", "constellations", "path")
_LEAD_S, _SHORTEST_FLIGHT_S, _HOLD_S, _PULL_BACK_S = 1.6, 6.0, 1.8, 3.6
_DISSOLVE_S, _STRAIGHTENING_S = 1.2, 2.5
_DISSOLVE_ENDS = 0.97
"""The share of what the station saw at which the dissolve ends, so that the fireball shines right through it."""
_HEADING, _TEXT = "As seen from {witness}", "{sight}"
_TITLED = ("{title}", "{when}\n{sight}")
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
    """The part of the flight at which a trail is whole, or at which a video's meteor is brightest."""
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
    """With no path, it carries the title, the scene shows the measured track, and a photograph has no read-outs."""
    shot = camera_shot(seen_span(overlay), overlay.path.duration_s, station, dissolve=dissolve)
    if overlay.solution.has_path:
        return shot
    cues = [cue.but(layer="sky_track") if cue.layer == "path" else cue for cue in shot.cues]
    opening = shot.captions[0].but(heading=_TITLED[0], text=_TITLED[1], size=1.15)
    cues = [cue for cue in cues if overlay.is_timed or cue.layer != "readouts"]
    return shot.but(cues=cues, captions=(opening, *shot.captions[1:]))


def refilmed(shot: Shot, overlay: Overlay, *, dissolve: bool) -> Shot:
    """The shot, timed and aimed anew for a station. It keeps its other layers, and captions that the user worded."""
    fresh = shot_of(overlay, overlay.id, dissolve=dissolve)
    stock = {(_HEADING, _TEXT), (_HEADING, RECONSTRUCTED), _TITLED}
    is_stock = bool(shot.captions) and all((caption.heading, caption.text) in stock for caption in shot.captions)
    cues = [cue for cue in shot.cues if cue.layer != "recording"] + [c for c in fresh.cues if c.layer == "recording"]
    return fresh.but(transition=shot.transition, cues=cues, captions=fresh.captions if is_stock else shot.captions)


def _through_the_lens(finder: Viewfinder, station: str, event_time_s: float) -> View:
    """The view that matches the footage. With no footage to show, a witness stands in."""
    framing = finder.footage(station)
    return framing.view if framing else finder.framing("earth", "whole_sky", 0)


def _down_to_the_horizon(finder: Viewfinder, station: str, event_time_s: float) -> View:
    """The view of a witness who stands where the camera does."""
    if (framing := finder.footage(station)) is None:
        return finder.framing("earth", "whole_sky", 0)
    if not finder.stage.solution.has_path:
        return replace(finder.framing("earth", "sky_track", 0), target=framing.eye)
    site = framing.overlay.fit.rays.site
    subject = witness_subject(site.lat_deg, site.lon_deg).replace("witness", "whole_sky", 1)
    return replace(finder.framing("earth", subject, 0), target=framing.eye)


def _why_not(solution: Solution) -> str | None:
    if best_overlay(solution) is not None:
        return None
    if any(fit.used and fit.rays.sighting.footage for fit in solution.stations):
        return "This event has no plate for its footage: earlier releases did not keep it, so measure it again"
    return "This event has no footage: no station in use was measured here from a recording"


def _has_a_plate(event: Event) -> bool:
    return any(sighting.footage and sighting.footage.plate for sighting in event.sightings)


def _timed_to_the_footage(solution: Solution) -> Shot:
    overlay = best_overlay(solution)
    # Only a path that cameras have fixed is exact enough to take the place of their footage.
    return shot_of(overlay, dissolve=solution.basis == "cameras") if overlay else camera_shot()


def _values(finder: Viewfinder, words: Words, shot: Shot) -> dict[str, str]:
    stage, say = finder.stage, words.say
    if (framing := finder.footage(station_of(shot))) is None:
        if stage.solution.has_path:
            return witness_values(words, "witness")
        return {"witness": stage.stations[0].name, "sight": words.placeholders["notable"]}
    shows_path, is_steadied = framing.overlay.shows_path, framing.overlay.link.motion is not None
    if shows_path and is_steadied:
        sight = say("The camera’s own picture, steadied, with the solved path and its heights drawn on it.")
    elif shows_path:
        sight = say("The camera’s own picture, with the solved path and its heights drawn on it.")
    elif is_steadied:
        sight = say("The camera’s own picture, steadied, with the track that was measured in it.")
    else:
        sight = say("The camera’s own picture, with the track that was measured in it.")
    return {"witness": stage.station_names[framing.overlay.id], "sight": sight}


def _held_on_the_footage(stage: Stage, shot: Shot) -> tuple[Shot, float] | None:
    overlay = stage.overlay(station_of(shot))
    return as_a_still(shot, overlay) if overlay else None


RECIPE = Recipe(
    shot=camera_shot(),
    title="Camera",
    about="A station’s own footage, under the path",
    picture="The fireball in the sky from {witness}. {sight}",
    best_moment=0.5,
    kit_place=3,
    subjects={
        "camera": Subject(_through_the_lens, needs_path=False),
        "camera_sky": Subject(_down_to_the_horizon, needs_path=False),
    },
    serves=EVERY_BASIS,
    why_not=_why_not,
    suits=_has_a_plate,
    fitted=_timed_to_the_footage,
    values=_values,
    as_a_still=_held_on_the_footage,
)
