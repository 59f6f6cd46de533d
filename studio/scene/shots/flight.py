"""The shot in which the fireball crosses the sky, seen from the side and above."""

from dataclasses import replace

from studio.scene.camera import View
from studio.scene.film import Caption, Keyframe, Pose, Shot
from studio.scene.recipe import EARTH_SCENERY, Recipe, fading
from studio.scene.viewfinder import Subject, Viewfinder

FLIGHT_START = Pose(subject="path", turn_deg=-6, zoom=0.95)
FLIGHT_END = Pose(subject="path", turn_deg=6, zoom=1.04)
"""The shots on either side of the flight share these poses, so that the camera runs on without a cut."""

_SHOT = Shot(
    kind="flight",
    length_s=10,
    event_span=(-0.1, 1.17),
    keyframes=(Keyframe(at=0, pose=FLIGHT_START), Keyframe(at=1, pose=FLIGHT_END)),
    cues=(*EARTH_SCENERY, *fading("path", "ground_track", "towns", "readouts")),
    captions=(Caption(heading="Through the atmosphere", text="It came {whence} at {speed}."),),
)


def _path(finder: Viewfinder, name: str, event_time_s: float) -> View:
    return finder.over_the_horizon(finder.path_points, finder.side_on_deg, (0.16, 0.23, 0.84, 0.79))


def _fireball(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The view of the path, brought closer and centred on the head."""
    head, whole = finder.stage.path.position_at(event_time_s), finder.path_view
    return replace(whole, target=head, distance=0.6 * whole.distance, shift=(0.0, 0.0))


RECIPE = Recipe(
    shot=_SHOT,
    title="Flight",
    about="The fireball crosses the sky",
    picture="A glowing streak slants over the ground, from {begin_height} to {end_height} above sea level.",
    best_moment=0.6,
    kit_place=1,
    subjects={
        "path": Subject(_path, title="The path", menu_place=1),
        "fireball": Subject(_fireball, moves=True, title="The fireball’s head", menu_place=2),
    },
)
