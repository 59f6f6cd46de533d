"""The opening shot, which falls from the whole Earth to where the flight begins."""

import numpy as np

from studio.astro import earth
from studio.astro.vectors import unit
from studio.scene.camera import FOCAL, View
from studio.scene.film import Caption, Keyframe, Pose, Shot, Timing
from studio.scene.recipe import EARTH_SCENERY, Recipe, fading, throughout
from studio.scene.shots.flight import FLIGHT_START
from studio.scene.viewfinder import Subject, Viewfinder

_SHOT = Shot(
    kind="approach",
    length_s=7.5,
    transition="dissolve",
    event_span=(-0.1, -0.1),
    keyframes=(
        Keyframe(at=0, pose=Pose(subject="globe")),
        Keyframe(at=0.18, pose=Pose(subject="globe", zoom=1.02)),
        Keyframe(at=1, pose=FLIGHT_START),
    ),
    cues=(
        *EARTH_SCENERY,
        *throughout("site"),
        *fading("countries", start=0.4, end=0.92),
    ),
    captions=(
        Caption(
            heading="{title}",
            text="{date}, {time}\n{place}",
            style="title",
            timing=Timing(end=0.8, fade_out_s=0.7),
        ),
    ),
)


def _globe(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """North is up, and the view is turned toward the Sun far enough that a night event's Earth shows its lit edge."""
    stage = finder.stage
    up, sun = stage.axes[2], stage.sun_direction
    turn = np.radians(np.clip(np.degrees(np.arccos(up @ sun)) - 75, 0, 22))
    below = np.cos(turn) * up + np.sin(turn) * unit(sun - (sun @ up) * up)
    target = earth.ground_below(below * earth.MEAN_RADIUS_KM)
    north = earth.to_azimuth_altitude(np.array([0, 0, 1.0]), finder.rigs["earth"].level_axes(target))[0]
    radius, shift = (0.31, (0.1, 0.12)) if finder.aspect > 0.8 else (0.44, (0.0, 0.07))
    if finder.aspect > 1.4:
        radius, shift = 0.42, (0.17, 0.0)
    distance = earth.MEAN_RADIUS_KM * (np.hypot(1, FOCAL / radius) - 1)
    return View(target, float(north), 90.0, float(distance), shift)


RECIPE = Recipe(
    shot=_SHOT,
    title="Approach",
    about="From the whole Earth down to the region",
    picture="The Earth from space, lit as it was at {time} on {date}. A ring marks where the fireball flew.",
    best_moment=0.1,
    kit_place=8,
    subjects={"globe": Subject(_globe, title="The globe", menu_place=7)},
)
