"""The shot of one camera's track across the sky, among the true stars and over the true horizon."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from studio.astro import earth
from studio.maps.skyline import skyline_at
from studio.reduction.sky_track import SkyTrack
from studio.reduction.solution import Solution
from studio.scene.camera import FOCAL, STANDING_KM, View, blend
from studio.scene.easing import smoothstep
from studio.scene.film import LONGEST_SHOT_S, Caption, Keyframe, Pose, Shot
from studio.scene.gaze import gaze_at
from studio.scene.lone_stage import LoneStage, lone
from studio.scene.recipe import WITHOUT_A_PATH, Recipe, fading, throughout
from studio.scene.stage import Stage
from studio.scene.viewfinder import Subject, Viewfinder
from studio.scene.witness import Witness

_LEAD_S, _SHORTEST_FLIGHT_S, _HOLD_S = 2.2, 3.0, 3.0
_WITH_THE_LAND, _NARROWEST, _WIDEST_STILL = 2 * FOCAL * STANDING_KM * np.tan(np.radians([54, 25, 55]))
"""The lenses, as a standing view's distances: the widest that is taken to keep the horizon in the frame, the narrowest
for a view without it, and the widest that keeps still while the meteor flies."""
_MOST_SHRUNK = 5.0
"""A track is not made smaller by more than this factor for the sake of the horizon."""
_CLEAR_BOX, _LEAST_SKY_DEG = (0.14, 0.28, 0.86, 0.73), 12.0
"""The horizon stays in the box too, or the read-outs would hide the letters of the compass that hang under it."""
_ANY_WAY_ROUND_DEG = 65.0
_LAND_SHARE = 0.27
_BEST_PARTS = (0.6, 0.9)


def _flight_s(duration_s: float) -> float:
    return min(max(duration_s, _SHORTEST_FLIGHT_S), LONGEST_SHOT_S / 2)


def _shot(duration_s: float = 4.0, *, is_timed: bool = True) -> Shot:
    """It plays in real time, unless the meteor was brief."""
    flight_s = _flight_s(duration_s)
    return Shot(
        kind="sky",
        length_s=_LEAD_S + flight_s + _HOLD_S,
        transition="dissolve",
        event_span=(-_LEAD_S / flight_s, 1 + _HOLD_S / flight_s),
        keyframes=(Keyframe(at=0, pose=Pose(subject="sky_gaze")),),
        cues=(
            *throughout("atmosphere", "stars", "labels", "horizon", "constellations", "sky_track"),
            *(fading("readouts") if is_timed else ()),
        ),
        captions=(Caption(heading="{title}", text="{when}\n{notable}", size=1.15),),
    )


def _timed_to_the_track(solution: Solution) -> Shot:
    return _shot(solution.trajectory.duration_s, is_timed=SkyTrack(solution).is_timed)


def _at_the_camera(stage: LoneStage) -> Witness:
    """Someone who stands where the camera is shown."""
    lat_deg, lon_deg = (round(float(angle), 4) for angle in earth.to_geodetic(stage.centre)[:2])
    skyline = skyline_at(stage.solution.event.maps, lat_deg, lon_deg)
    eye = earth.to_ecef_km(lat_deg, lon_deg, skyline.eye_msl_m / 1000)
    return Witness(lat_deg, lon_deg, "", eye, stage.axes, stage.track.directions[::8], skyline)


def _over_the_land(finder: Viewfinder, witness: Witness, azimuth_deg: float) -> View:
    """The narrowest view that holds the track, and the horizon under it."""
    ahead = earth.from_azimuth_altitude(azimuth_deg, np.array([0, _LEAST_SKY_DEG]), witness.axes)
    aims = np.array([(azimuth_deg + turn, altitude) for turn in range(-20, 21, 5) for altitude in range(4, 56, 2)])
    held = np.vstack([witness.directions, ahead])
    return finder.rigs["earth"].survey(witness.eye, held, aims, _CLEAR_BOX, finder.aspect)


def _whole_track(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The track over the land. One that would be lost in such a view is shown alone, along the frame if it can be."""
    if finder.stage.solution.has_path:
        return finder.framing("earth", "whole_sky", 0)
    rig, witness = finder.rigs["earth"], _at_the_camera(stage := lone(finder.stage))
    azimuth_deg, altitude_deg = earth.to_azimuth_altitude(stage.track.middle, stage.axes)
    wide = _over_the_land(finder, witness, float(azimuth_deg))
    turns_deg = sorted(range(-180, 180, 10) if altitude_deg > _ANY_WAY_ROUND_DEG else range(-20, 21, 5), key=abs)
    aims = [(azimuth_deg + turn, min(altitude_deg + tilt, 89)) for turn in turns_deg for tilt in range(-12, 13, 3)]
    alone = rig.survey(witness.eye, witness.directions, np.array(aims), _CLEAR_BOX, finder.aspect)
    is_lost = wide.distance > max(min(_MOST_SHRUNK * alone.distance, _WITH_THE_LAND), _NARROWEST, 1.1 * alone.distance)
    return rig.above_ground(replace(alone, distance=max(alone.distance, _NARROWEST)) if is_lost else wide)


@lru_cache(maxsize=8)
def _sighting(stage: LoneStage) -> Witness:
    """A gaze is planned toward the stand-in, which lies the right way only from the camera's true place."""
    return replace(_at_the_camera(stage), eye=stage.track.fit.rays.origin_ecef_km)


def _gaze(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The view rises from the land to the track, or follows one that no natural lens can hold."""
    whole = finder.framing("earth", "sky_track", 0)
    if finder.stage.solution.has_path:
        return whole
    track = (stage := lone(finder.stage)).track
    flight_s = _flight_s(float(track.time_s[-1]))
    film_s = event_time_s * flight_s / track.time_s[-1]
    if track.is_timed and whole.distance > _WIDEST_STILL:
        following = replace(gaze_at(finder, _sighting(stage), min(event_time_s, track.time_s[-1])), target=whole.target)
        return blend(following, whole, float(smoothstep(0, 0.7 * _HOLD_S, film_s - flight_s)), "earth")
    below = (0.5 - whole.shift[1] - _LAND_SHARE) / min(finder.aspect, 1) * whole.distance / (FOCAL * STANDING_KM)
    on_the_land = replace(whole, elevation_deg=-float(np.degrees(np.arctan(below))))
    if whole.elevation_deg > on_the_land.elevation_deg:
        return whole
    return blend(on_the_land, whole, float(smoothstep(-_LEAD_S, 0.1, film_s)), "earth")


def _best_moment_of(stage: Stage, shot: Shot) -> float:
    """The moment at which it is brightest, but with most of its track behind it and all of it in the frame."""
    first, last = shot.shown_span
    part = float(np.clip(np.argmin(stage.brilliance.magnitude) / (len(stage.path.time_s) - 1), *_BEST_PARTS))
    return min(max((part - first) / (last - first), 0), 1) if last != first else 0.5


def _held_on_the_track(stage: Stage, shot: Shot) -> tuple[Shot, float] | None:
    if shot.keyframes != _shot().keyframes:
        return None
    held = shot.but(keyframes=(Keyframe(at=0, pose=Pose(subject="sky_track")),))
    return held, shot.progress(_best_moment_of(stage, shot) * shot.duration_s)


RECIPE = Recipe(
    shot=_shot(),
    title="Sky",
    about="One camera’s track among the stars",
    picture="The fireball’s track across the sky, as one camera measured it. {notable}",
    best_moment=0.5,
    kit_place=4,
    subjects={
        "sky_track": Subject(_whole_track, needs_path=False),
        "sky_gaze": Subject(_gaze, moves=True, needs_path=False),
    },
    serves=WITHOUT_A_PATH,
    fitted=_timed_to_the_track,
    best_moment_of=_best_moment_of,
    as_a_still=_held_on_the_track,
)
