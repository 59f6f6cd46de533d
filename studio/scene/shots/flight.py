"""The shot in which the fireball crosses the sky, seen from the side and above."""

from dataclasses import replace

import numpy as np

from studio.scene.camera import Camera, View
from studio.scene.easing import smoothstep
from studio.scene.film import Caption, Cue, Keyframe, Layer, Pose, Shot, Timing
from studio.scene.marks.framing import MARK_SUBJECTS
from studio.scene.pacing import USUAL_HOLD, Pacing
from studio.scene.recipe import EARTH_SCENERY, Recipe, fading, throughout
from studio.scene.stage import Stage
from studio.scene.viewfinder import Subject, Viewfinder, ring

FLIGHT_START = Pose(subject="flight", turn_deg=-6, zoom=0.95)
FLIGHT_END = Pose(subject="flight", turn_deg=6, zoom=1.04)
"""The shots on either side of the flight share these poses, so that the camera runs on without a cut."""
_BOX = (0.16, 0.28, 0.84, 0.79)
"""The path keeps under a caption of four lines."""
_SHALLOW_BOX = (0.13, 0.36, 0.87, 0.66)
_SHALLOW_DEG, _STEEP_DEG, _SHORT_DEG = 8, 16, 22
"""The highest elevations from which each kind of path is seen."""
_ROOM_ABOUT_A_SHORT_PATH, _LEAST_ROOM_KM = 0.7, 4.0
"""The radius of the room about a short path, as a share of its length and at the least."""
_ROOM_ON_THE_GROUND_KM = 22.0
_TOWNS_FROM = (1.1, 1.5)
"""The towns behind a short path appear as the camera draws back between these multiples of the path's height."""
_BEST_MOMENT, _EARLIEST_BEST_PART = 0.6, 0.4
_FADING_S = 0.5
"""A still is not taken so near the end of the shot, where its type is fading."""

_SHOT = Shot(
    kind="flight",
    length_s=10,
    event_span=(-0.01, 1.1),
    hold=USUAL_HOLD,
    keyframes=(Keyframe(at=0, pose=FLIGHT_START), Keyframe(at=1, pose=FLIGHT_END)),
    cues=(
        *EARTH_SCENERY,
        *throughout("site"),
        Cue(layer="path", timing=Timing(fade_out_s=0.3)),
        *fading("ground_track", "towns", "readouts", out_s=0.3),
    ),
    captions=(Caption(heading="{headline}", text="{notable}\nIt came {whence} at {speed}."),),
)


def _path(finder: Viewfinder, name: str, event_time_s: float) -> View:
    return finder.over_the_horizon(finder.path_points, finder.side_on_deg, (0.16, 0.23, 0.84, 0.79))


def _flight(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The view that shows this path for what it is.

    A short path is seen from close by, against the land behind it. A shallow one is seen from low down, as a
    straight line over the curve of the Earth. So is a steep one, since a high view would foreshorten its drop.
    The subject `flight:whole` sees any path in that last way.
    """
    stage, side_deg = finder.stage, finder.side_on_deg
    if stage.is_rough:
        return finder.over_the_horizon(finder.path_points, side_deg, _BOX)
    path = stage.path.position_ecef_km[::12]
    match "steep" if name == "whole" else stage.course:
        case "short":
            room = ring(max(_ROOM_ABOUT_A_SHORT_PATH * stage.path.length_km, _LEAST_ROOM_KM))[::3]
            upright = np.outer([-0.6, 0.6], stage.axes[2]) * room[0, 0]
            points = np.vstack([path, path.mean(axis=0) + np.vstack([room @ stage.axes, upright])])
            return finder.over_the_horizon(points, side_deg, _BOX, _SHORT_DEG)
        case "shallow":
            return finder.fit(
                "earth", np.vstack([path, stage.ground_track[::12]]), side_deg, _SHALLOW_DEG, _SHALLOW_BOX
            )
        case "steep":
            return finder.over_the_horizon(np.vstack([path, stage.ground_track[::12]]), side_deg, _BOX, _STEEP_DEG)
    room = stage.centre + ring(_ROOM_ON_THE_GROUND_KM)[::3] @ stage.axes
    return finder.over_the_horizon(np.vstack([path, stage.ground_track[::12], room]), side_deg, _BOX)


def _without_far_towns(
    finder: Viewfinder, camera: Camera, progress: float, time_s: float
) -> tuple[Camera, dict[Layer, float]]:
    """Close to a short path, the ground in view is far behind it, and the meteor would seem to fly over its towns."""
    if finder.stage.course != "short":
        return camera, {}
    shown = float(smoothstep(*_TOWNS_FROM, camera.distance / finder.stage.path.height_msl_km[0]))
    return camera, {"towns": shown}


def _best_moment_of(stage: Stage, shot: Shot) -> float:
    """The flare makes the best still, unless it came so early that there is hardly a trail."""
    pacing = Pacing.of(shot, stage.flare)
    if not pacing.hold or pacing.flare < _EARLIEST_BEST_PART:
        return _BEST_MOMENT
    part = (pacing.progress_at(pacing.flare) * shot.length_s - shot.trim_s[0]) / shot.duration_s
    return part if 0 < part < 1 - _FADING_S / shot.duration_s else _BEST_MOMENT


def _over_its_ground(stage: Stage, shot: Shot) -> tuple[Shot, float] | None:
    """A still has no approach to say where a short path is, so it stands back. A camera that the user moved is kept."""
    if stage.course != "short" or shot.keyframes != _SHOT.keyframes:
        return None
    wide = shot.but(keyframes=(Keyframe(at=0, pose=Pose(subject="flight:whole")),))
    return wide, shot.progress(_BEST_MOMENT * shot.duration_s)


def _fireball(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The view of the path, brought closer and centred on the head."""
    head, whole = finder.stage.path.position_at(event_time_s), finder.path_view
    return replace(whole, target=head, distance=0.6 * whole.distance, shift=(0.0, 0.0))


RECIPE = Recipe(
    shot=_SHOT,
    title="Flight",
    about="The fireball crosses the sky",
    picture="A glowing streak slants over the ground, from {begin_height} to {end_height} above sea level.",
    best_moment=_BEST_MOMENT,
    best_moment_of=_best_moment_of,
    as_a_still=_over_its_ground,
    kit_place=1,
    travel=_without_far_towns,
    subjects={
        "path": Subject(_path, title="The path", menu_place=1),
        "flight": Subject(_flight, title="The path, framed for its shape", menu_place=1),
        "fireball": Subject(_fireball, moves=True, title="The fireball’s head", menu_place=2),
        **MARK_SUBJECTS,
    },
)
