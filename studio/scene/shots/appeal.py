"""The closing shot of an event that one camera saw: what is known, and a request for a second recording."""

from studio.scene.camera import View
from studio.scene.film import Caption, Keyframe, Pose, Shot, Timing
from studio.scene.recipe import EARTH_SCENERY, WITHOUT_A_PATH, Recipe, fading, throughout
from studio.scene.shots.direction import appeal_values, band_notes, over_the_fan
from studio.scene.viewfinder import Subject, Viewfinder

_SHOT = Shot(
    kind="appeal",
    length_s=8.5,
    transition="dissolve",
    event_span=(3, 3),
    keyframes=(
        Keyframe(at=0, pose=Pose(subject="fan_aside", turn_deg=4, zoom=0.97), easing="ease_out"),
        Keyframe(at=1, pose=Pose(subject="fan_aside")),
    ),
    cues=(
        *EARTH_SCENERY,
        *throughout("fan", "usual_heights", "stations"),
        *fading("figures", "credits", "towns", start=0.07, out_s=0),
    ),
    captions=(
        Caption(
            heading="Did you film it?",
            text="{when}\n{appeal}\n{contact}",
            size=1.1,
            timing=Timing(start=0.07, fade_in_s=0.6),
        ),
    ),
)


def _beside_the_figures(finder: Viewfinder, name: str, event_time_s: float) -> View:
    return over_the_fan(finder, (0.54, 0.3, 0.92, 0.72) if finder.aspect > 1.4 else (0.16, 0.56, 0.84, 0.75))


RECIPE = Recipe(
    shot=_SHOT,
    title="Appeal",
    about="What one camera shows, and a call for more",
    picture="What one camera measured of the fireball, beside a map, with an appeal for a second recording.",
    best_moment=0.8,
    kit_place=9,
    subjects={"fan_aside": Subject(_beside_the_figures, needs_path=False)},
    serves=WITHOUT_A_PATH,
    values=appeal_values,
    pace_notes=band_notes,
)
