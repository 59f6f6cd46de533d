"""The shot of the fireball as a person on the ground saw it, in real time."""

import numpy as np

from studio.astro import earth
from studio.reduction.solution import Solution
from studio.scene.camera import View
from studio.scene.film import EVENT_SPAN, LONGEST_SHOT_S, Caption, Keyframe, Pose, Shot
from studio.scene.recipe import Recipe, fading, throughout
from studio.scene.viewfinder import Subject, Viewfinder
from studio.scene.witness import witness_of

_WAIT_S = 2.0
"""The sky is empty for so long before the fireball, and after it."""
_BEST_PART_OF_FLIGHT = 0.75
_BEST_MOMENT = 0.6

_SHOT = Shot(
    kind="witness",
    length_s=9,
    transition="dissolve",
    event_span=(-0.4, 1.5),
    keyframes=(Keyframe(at=0, pose=Pose(subject="witness")),),
    cues=(*throughout("atmosphere", "stars", "labels", "horizon", "constellations", "path"), *fading("readouts")),
    captions=(Caption(heading="As seen from {witness}", text="{sight}"),),
)


def _witness(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The path is seen over the horizon, which stays low in the frame."""
    witness, rig = witness_of(finder.stage, f"witness:{name}"), finder.rigs["earth"]
    azimuth = float(earth.to_azimuth_altitude(witness.directions.mean(axis=0), rig.level_axes(witness.eye))[0])
    ahead = earth.from_azimuth_altitude(azimuth, np.array([0, 30]), rig.level_axes(witness.eye))
    seen = np.vstack([witness.directions[witness.azimuth_altitude_deg[1] > 0], ahead])
    aims = np.array([(azimuth + turn, altitude) for turn in range(-20, 21, 5) for altitude in range(10, 70)])
    view = rig.survey(witness.eye, seen, aims, (0.12, 0.24, 0.88, 0.73 if finder.aspect > 1.4 else 0.68), finder.aspect)
    return rig.above_ground(view)


def _in_real_time(solution: Solution) -> Shot:
    duration_s = solution.trajectory.duration_s
    wait = min(_WAIT_S / duration_s, EVENT_SPAN[1] - 1)
    return _SHOT.but(length_s=min((1 + 2 * wait) * duration_s, LONGEST_SHOT_S), event_span=(-wait, 1 + wait))


def _best_moment_of(shot: Shot) -> float:
    first, last = shot.shown_span
    return min(max((_BEST_PART_OF_FLIGHT - first) / (last - first), 0), 1) if last != first else _BEST_MOMENT


RECIPE = Recipe(
    shot=_SHOT,
    title="Witness",
    about="As seen from the ground, in real time",
    picture="The fireball in the sky over a dark horizon, as it would have looked from {witness}.",
    best_moment=_BEST_MOMENT,
    kit_place=5,
    subjects={"witness": Subject(_witness)},
    fitted=_in_real_time,
    best_moment_of=_best_moment_of,
)
