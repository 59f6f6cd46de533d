"""The shot of the fireball as a person on the ground saw it.

It plays in real time, unless the flight was very brief or nobody timed it.
"""

import numpy as np

from studio.astro.vectors import angle_deg
from studio.reduction.solution import Solution
from studio.scene.camera import View
from studio.scene.film import LONGEST_SHOT_S, Caption, Keyframe, Pose, Shot
from studio.scene.gaze import LINGER_S, WAIT_S, gaze_at, slowing_of, whole_sky
from studio.scene.recipe import Recipe, fading, flight_time_s, throughout
from studio.scene.stage import Stage
from studio.scene.viewfinder import Subject, Viewfinder
from studio.scene.witness import witness_of

_BEST_PART_OF_FLIGHT = 0.75
_BEST_MOMENT = 0.6
_HIGHEST_OVER_LAND_DEG, _HEIGHT_PER_SWEEP = (35, 55), 4
"""A wide lens would lose a flight that is so many times as high as it is long, within these limits of its height."""

_SHOT = Shot(
    kind="witness",
    length_s=9,
    transition="dissolve",
    event_span=(-0.4, 1.5),
    keyframes=(Keyframe(at=0, pose=Pose(subject="witness")),),
    cues=(
        *throughout("atmosphere", "stars", "labels", "horizon", "constellations", "path"),
        *fading("readouts", "site"),
    ),
    captions=(Caption(heading="As seen from {witness}", text="{sight}"),),
)


def _witness(finder: Viewfinder, name: str, event_time_s: float) -> View:
    return gaze_at(finder, witness_of(finder.stage, f"witness:{name}"), event_time_s)


def _whole_sky(finder: Viewfinder, name: str, event_time_s: float) -> View:
    return whole_sky(finder, witness_of(finder.stage, f"witness:{name}"))


def _timed_to_the_flight(solution: Solution) -> Shot:
    flight_s = solution.trajectory.duration_s * slowing_of(solution.trajectory.duration_s)
    length_s = min(WAIT_S + flight_s + LINGER_S, LONGEST_SHOT_S)
    return _SHOT.but(length_s=length_s, event_span=(-WAIT_S / flight_s, 1 + LINGER_S / flight_s))


def _event_time_s(finder: Viewfinder, shot: Shot, progress: float) -> float:
    """Where a brief flight is slowed, the time before and after it still passes as it does in life."""
    time_s, duration_s = flight_time_s(finder, shot, progress), finder.stage.path.duration_s
    shown_s = abs(shot.event_span[1] - shot.event_span[0]) * duration_s
    slowed = min(max(shot.length_s / shown_s, 1), slowing_of(duration_s)) if shown_s else 1
    lit_s = min(max(time_s, 0), duration_s)
    return lit_s + slowed * (time_s - lit_s)


def _best_moment_of(stage: Stage, shot: Shot) -> float:
    first, last = shot.shown_span
    return min(max((_BEST_PART_OF_FLIGHT - first) / (last - first), 0), 1) if last != first else _BEST_MOMENT


def _over_the_land(stage: Stage, shot: Shot) -> tuple[Shot, float] | None:
    """A still cannot tilt down to show the land, so it takes a wider lens. A camera that the user has moved is kept."""
    pose = shot.keyframes[0].pose
    kind, colon, place = pose.subject.partition(":")
    if kind != "witness" or len(shot.keyframes) > 1 or pose != Pose(subject=pose.subject):
        return None
    witness = witness_of(stage, f"witness:{place}")
    highest_deg, sweep_deg = witness.azimuth_altitude_deg[1].max(), angle_deg(*witness.directions[[0, -1]])
    if highest_deg > np.clip(_HEIGHT_PER_SWEEP * sweep_deg, *_HIGHEST_OVER_LAND_DEG):
        return None
    wide = shot.but(keyframes=(Keyframe(at=0, pose=Pose(subject=f"whole_sky{colon}{place}")),))
    return wide, shot.progress(_best_moment_of(stage, shot) * shot.duration_s)


RECIPE = Recipe(
    shot=_SHOT,
    title="From the ground",
    about="The sky, as one person would see it",
    picture="The fireball in the sky, as it would have looked from {witness}.",
    best_moment=_BEST_MOMENT,
    kit_place=5,
    subjects={"witness": Subject(_witness, moves=True), "whole_sky": Subject(_whole_sky)},
    fitted=_timed_to_the_flight,
    event_time_s=_event_time_s,
    best_moment_of=_best_moment_of,
    as_a_still=_over_the_land,
)
