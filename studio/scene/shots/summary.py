"""The closing shot, with the key figures and the credits beside the whole path."""

from studio.scene.camera import View
from studio.scene.film import Caption, Keyframe, Pose, Shot, Timing
from studio.scene.recipe import EARTH_SCENERY, Recipe, fading, throughout
from studio.scene.viewfinder import Subject, Viewfinder

_SHOT = Shot(
    kind="summary",
    length_s=7.5,
    transition="dissolve",
    event_span=(3, 3),
    keyframes=(
        Keyframe(at=0, pose=Pose(subject="overview", turn_deg=4, zoom=0.97), easing="ease_out"),
        Keyframe(at=1, pose=Pose(subject="overview", turn_deg=-4)),
    ),
    cues=(
        *EARTH_SCENERY,
        *throughout("path", "ground_track"),
        *fading("figures", "credits", "towns", start=0.07, out_s=0),
    ),
    captions=(Caption(heading="{title}", text="{date}, {time}", size=1.2, timing=Timing(start=0.07, fade_in_s=0.6)),),
)


def _overview(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The path lies to one side of the summary's figures."""
    box = (0.56, 0.24, 0.92, 0.72) if finder.aspect > 1.4 else (0.2, 0.55, 0.8, 0.76)
    return finder.over_the_horizon(finder.path_points, finder.side_on_deg, box)


RECIPE = Recipe(
    shot=_SHOT,
    title="Summary",
    about="Key figures and credits",
    picture="The fireball’s path beside its key figures: {speed}, for {duration}, along {length}.",
    best_moment=0.8,
    kit_place=9,
    subjects={"overview": Subject(_overview, title="The path, beside figures", menu_place=6)},
)
