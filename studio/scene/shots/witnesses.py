"""The shot in which eyewitnesses' reports light up across the map as the fireball passes."""

import numpy as np

from studio.reduction.solution import Solution
from studio.scene.camera import View
from studio.scene.film import Caption, Keyframe, Pose, Shot
from studio.scene.recipe import EARTH_SCENERY, Recipe, fading, throughout
from studio.scene.shots.flight import FLIGHT_END
from studio.scene.viewfinder import Box, Subject, Viewfinder, ring
from studio.scene.words import Figure, Words

_ELEVATION_DEG, _TALL_ELEVATION_DEG = 46, 56
"""From this high, bearings read as they do on a map, and the path still stands clear of the ground."""
_LEAST_RADIUS_KM = 110.0
_TURNS_DEG = range(-30, 31, 10)
_NORTH_UP, _SIDE_ON = 1.0, 0.3
"""What each is worth to a view, in the logarithm of its distance."""

_SHOT = Shot(
    kind="witnesses",
    length_s=12,
    event_span=(-0.35, 1.85),
    keyframes=(
        Keyframe(at=0, pose=FLIGHT_END),
        Keyframe(at=0.24, pose=Pose(subject="reports", turn_deg=-3, zoom=0.98)),
        Keyframe(at=1, pose=Pose(subject="reports", turn_deg=3, zoom=1.06)),
    ),
    cues=(
        *EARTH_SCENERY,
        *throughout("site", "path", "ground_track"),
        *fading("reports", "bearings", out_s=0),
        *fading("readouts", "key", "towns", "stations", start=0.16, out_s=0),
    ),
    captions=(
        Caption(
            heading="What people saw",
            text="Each light is a report, with rays toward what was seen.\nThe reports play no part in this path.",
        ),
    ),
)


def _box(aspect: float) -> Box:
    """The part of the frame that the caption, the key and the count leave clear."""
    if aspect > 1.4:
        return 0.27, 0.2, 0.94, 0.88
    return (0.08, 0.22, 0.92, 0.66) if aspect > 0.8 else (0.06, 0.24, 0.94, 0.72)


def _reports(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The view holds the path and the crowd. It turns a little from north, to fit them or to see the path's side."""
    stage = finder.stage
    if stage.reports is None:
        return finder.path_view
    room = stage.centre + ring(_LEAST_RADIUS_KM)[::3] @ stage.axes
    points = np.vstack([finder.path_points, room, np.unique(stage.reports.crowd, axis=0)])

    elevation_deg = _ELEVATION_DEG if finder.aspect > 0.8 else _TALL_ELEVATION_DEG

    def cost(view: View) -> float:
        end_on = np.cos(np.radians(view.azimuth_deg - stage.path.azimuth_and_slope_deg[0])) ** 2
        return float(np.log(view.distance) - _NORTH_UP * np.cos(np.radians(view.azimuth_deg)) + _SIDE_ON * end_on**2)

    return min((finder.fit("earth", points, turn, elevation_deg, _box(finder.aspect)) for turn in _TURNS_DEG), key=cost)


def _readouts(words: Words, time_s: float) -> tuple[Figure, ...]:
    """The reports so far, and how many of them point toward the path."""
    reports, say = words.stage.reports, words.say
    if reports is None:
        return ()
    count = reports.count_at(time_s / words.stage.path.duration_s)
    total = Figure(say.digits(f"{count:,}"), "", say("Reports"))
    agreeing = Figure(say.digits(f"{np.count_nonzero(reports.agrees[:count]):,}"), "", say("Toward the path"))
    return (total, agreeing) if np.isfinite(reports.bearings).any() else (total,)


def _notes(words: Words, shot: Shot) -> list[str]:
    return [words.say("Places are rounded; the timing is illustrative")]


def _why_not(solution: Solution) -> str | None:
    return None if solution.event.testimony else "This event has no eyewitness reports: open a file of them with it"


RECIPE = Recipe(
    shot=_SHOT,
    title="Eyewitness reports",
    about="Reports light up across the map",
    picture="A map on which each light is an eyewitness’s report, with rays toward where the fireball was seen.",
    best_moment=0.86,
    kit_place=2,
    subjects={
        "reports": Subject(
            _reports,
            title="The eyewitnesses",
            menu_place=4,
            is_offered=lambda stage: bool(stage and stage.solution.event.testimony),
        )
    },
    why_not=_why_not,
    suits=lambda event: event.testimony is not None,
    readouts=_readouts,
    pace_notes=_notes,
)
