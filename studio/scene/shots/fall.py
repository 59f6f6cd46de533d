"""The shot of dark flight, from the end of the path to the line where stones may lie."""

import numpy as np

from studio.reduction.solution import Solution
from studio.scene.camera import View
from studio.scene.film import Caption, Keyframe, Pose, Shot
from studio.scene.recipe import EARTH_SCENERY, Recipe, event_part, fading, steady_time_s, throughout
from studio.scene.viewfinder import Subject, Viewfinder
from studio.scene.words import Figure, Words

_SHOT = Shot(
    kind="fall",
    length_s=10,
    transition="dissolve",
    event_span=(-0.12, 1.15),
    keyframes=(
        Keyframe(at=0, pose=Pose(subject="fall", turn_deg=-8, zoom=0.96)),
        Keyframe(at=1, pose=Pose(subject="fall", turn_deg=8, tilt_deg=6)),
    ),
    cues=(
        *EARTH_SCENERY,
        *throughout("path", "dark_flight"),
        *fading("readouts", "towns", "scale"),
        *fading("fall_line", start=0.6, out_s=0),
    ),
    captions=(
        Caption(
            heading="Dark flight",
            text="Any stones fell the rest of the way unseen. Ask before you search on anyone’s land.",
        ),
    ),
)


def _fall(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The view holds the end of the path and the whole area in which stones may have landed."""
    if (fall := finder.stage.solution.analysis.fall) is None:
        return finder.path_view
    points = np.vstack([fall.area_ecef_km, finder.stage.path.position_ecef_km[-1], finder.stage.ground_track[-1]])
    return finder.fit("earth", points, finder.side_on_deg, 24, (0.2, 0.27, 0.8, 0.76))


def _why_not(solution: Solution) -> str | None:
    if solution.analysis.fall is not None:
        return None
    why = solution.analysis.why_no_fall
    return f"This event has no fall line. {why.removesuffix('.')}" if why else "Dark flight is not switched on"


def _event_time_s(finder: Viewfinder, shot: Shot, progress: float) -> float:
    """In this shot's event span, the light goes out at 0 and the last stone lands at 1. Time speeds up between."""
    if not (fall := finder.stage.solution.analysis.fall):
        return steady_time_s(finder, shot, progress)
    part, duration_s = event_part(shot, progress), finder.stage.path.duration_s
    return duration_s + float(fall.time_s.max()) * max(part, 0) ** 2 + min(part, 0) * duration_s


def _readouts(words: Words, time_s: float) -> tuple[Figure, ...]:
    """The minutes and seconds of dark flight so far."""
    minutes, seconds = divmod(round(max(time_s - words.stage.path.duration_s, 0)), 60)
    say, ending = words.say, words.stage.solution.analysis.ending
    since = say("Since the light went out") if ending and ending.went_out else say("Since it was last seen")
    return (Figure(f"{minutes}:{seconds:02}", say("minutes"), since),)


RECIPE = Recipe(
    shot=_SHOT,
    title="Fall",
    about="Dark flight, and where stones may lie",
    picture="Curves drop from the end of the path to the line along which stones may have landed.",
    best_moment=0.9,
    kit_place=10,
    subjects={
        "fall": Subject(
            _fall,
            title="The fall line",
            menu_place=5,
            is_offered=lambda stage: bool(stage and stage.solution.analysis.fall),
        )
    },
    why_not=_why_not,
    event_time_s=_event_time_s,
    time_hint="The light goes out at 0, and the last stone lands at 100 %.",
    readouts=_readouts,
    pace_notes=lambda words, shot: [],
)
