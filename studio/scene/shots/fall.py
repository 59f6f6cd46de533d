"""The shot of dark flight, from the end of the path to the line where stones may lie."""

import numpy as np

from studio.astro.earth import to_geodetic
from studio.astro.gazetteer import is_land, towns
from studio.astro.vectors import Array
from studio.maps.address import is_url
from studio.maps.choice import Maps
from studio.maps.source import Need
from studio.maps.sources import source_for
from studio.reduction.solution import Solution
from studio.scene.camera import View
from studio.scene.film import Caption, Cue, Keyframe, Pose, Shot, Timing
from studio.scene.recipe import EARTH_SCENERY, WITH_AN_EXACT_PATH, Recipe, event_part, fading, flight_time_s, throughout
from studio.scene.stage import Stage
from studio.scene.viewfinder import Subject, Viewfinder, ring
from studio.scene.words import Figure, Words

_SEARCH_BOX = (0.14, 0.3, 0.86, 0.76)
_SEARCH_DEG = 38
_TURNS_DEG = range(-60, 61, 15)
_VILLAGE_WITHIN_KM = 15
_LEAST_RADIUS_KM = 1.5
_SHARP_M = 50

_SHOT = Shot(
    kind="fall",
    length_s=11,
    transition="dissolve",
    event_span=(-0.12, 1.25),
    keyframes=(
        Keyframe(at=0, pose=Pose(subject="fall", turn_deg=-8, zoom=0.96)),
        Keyframe(at=0.3, pose=Pose(subject="fall")),
        Keyframe(at=0.8, pose=Pose(subject="search_area", turn_deg=-3, zoom=0.94)),
        Keyframe(at=1, pose=Pose(subject="search_area")),
    ),
    cues=(
        *EARTH_SCENERY,
        *throughout("path"),
        Cue(layer="dark_flight", timing=Timing(end=0.9, fade_out_s=0.7)),
        *fading("readouts", "towns", "scale"),
        *fading("fall_line", start=0.45, out_s=0),
    ),
    captions=(
        Caption(
            heading="Dark flight",
            text="Any stones fell the rest of the way unseen. Ask before you search on anyone’s land.",
        ),
    ),
)
AT_SEA = Caption(heading="Dark flight", text="Any stones fell the rest of the way unseen, into the water.")


def _fall(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The view holds the end of the path and the whole area in which stones may have landed."""
    if (fall := finder.stage.solution.analysis.fall) is None:
        return finder.path_view
    points = np.vstack([fall.area_ecef_km, finder.stage.path.position_ecef_km[-1], finder.stage.ground_track[-1]])
    return finder.fit("earth", points, finder.side_on_deg, 24, (0.2, 0.27, 0.8, 0.76))


def _has_sharp_imagery(maps: Maps, place_ecef_km: Array) -> bool:
    """A server's tiles are taken on trust, since this view decides which of them are fetched."""
    if maps.imagery and is_url(maps.imagery):
        return True
    if (source := source_for(maps, "imagery")) is None:
        return False
    lat_deg, lon_deg, _ = map(float, to_geodetic(place_ecef_km))
    need = Need(lat_deg, lon_deg, _LEAST_RADIUS_KM, _SHARP_M)
    sample = source.sample(np.full((2, 2), lon_deg), np.full((2, 2), lat_deg), [need], smooth=False)
    return bool(sample.weight.all() and sample.resolution_m.max() <= 2 * _SHARP_M)


def _is_a_blank(solution: Solution) -> bool:
    """Whether a close view of the fall would show nothing to place it by: no land, or no village and only a blur."""
    assert solution.analysis.fall is not None
    middle = solution.analysis.fall.area_ecef_km.mean(axis=0)
    has_village = towns().within(middle, _VILLAGE_WITHIN_KM)
    return not is_land(middle) or not (has_village or _has_sharp_imagery(solution.event.maps, middle))


def _search_area(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The area fills the frame, from the side that shows it largest within a modest turn of the wide view."""
    stage = finder.stage
    if (fall := stage.solution.analysis.fall) is None:
        return finder.path_view
    if _is_a_blank(stage.solution):
        return _fall(finder, name, event_time_s)
    middle = fall.area_ecef_km.mean(axis=0)
    points = np.vstack([fall.area_ecef_km, middle + ring(_LEAST_RADIUS_KM)[::3] @ stage.axes])
    views = (finder.fit("earth", points, finder.side_on_deg + turn, _SEARCH_DEG, _SEARCH_BOX) for turn in _TURNS_DEG)
    return min(views, key=lambda view: view.distance * (1 + abs(view.azimuth_deg - finder.side_on_deg) / 180))


def _on_land_or_at_sea(solution: Solution) -> Shot:
    """Where the camera stays back, the stones' curves stay too."""
    fall = solution.analysis.fall
    if fall is None or not _is_a_blank(solution):
        return _SHOT
    cues = tuple(Cue(layer=cue.layer) if cue.layer == "dark_flight" else cue for cue in _SHOT.cues)
    return _SHOT.but(captions=_SHOT.captions if any(map(is_land, fall.area_ecef_km)) else (AT_SEA,), cues=cues)


def _has_a_fall(stage: Stage | None) -> bool:
    return bool(stage and stage.solution.analysis.fall)


def _why_not(solution: Solution) -> str | None:
    if solution.analysis.fall is not None:
        return None
    why = solution.analysis.why_no_fall
    return f"This event has no fall line. {why.removesuffix('.')}" if why else "Dark flight is not switched on"


def _event_time_s(finder: Viewfinder, shot: Shot, progress: float) -> float:
    """In this shot's event span, the light goes out at 0 and the last stone lands at 1. Time speeds up between."""
    if not (fall := finder.stage.solution.analysis.fall):
        return flight_time_s(finder, shot, progress)
    part, duration_s = event_part(shot, progress), finder.stage.path.duration_s
    return duration_s + float(fall.time_s.max()) * max(part, 0) ** 2 + min(part, 0) * duration_s


def _readouts(words: Words, time_s: float) -> tuple[Figure, ...]:
    """The minutes of dark flight so far."""
    minutes = max(time_s - words.stage.path.duration_s, 0) / 60
    say, ending = words.say, words.stage.solution.analysis.ending
    since = say("Since the light went out") if ending and ending.went_out else say("Since it was last seen")
    return (Figure(say.digits(f"{minutes:.1f}"), say("minutes"), since),)


RECIPE = Recipe(
    shot=_SHOT,
    title="Fall",
    about="Dark flight, and where stones may lie",
    picture="The line along which stones of different masses may have landed, within the area to search.",
    best_moment=0.92,
    kit_place=10,
    subjects={
        "fall": Subject(_fall, title="The fall line", menu_place=5, is_offered=_has_a_fall),
        "search_area": Subject(_search_area, title="The search area", menu_place=5, is_offered=_has_a_fall),
    },
    serves=WITH_AN_EXACT_PATH,
    why_not=_why_not,
    fitted=_on_land_or_at_sea,
    event_time_s=_event_time_s,
    time_hint="The light goes out at 0, and the last stone lands at 100 %.",
    readouts=_readouts,
    pace_notes=lambda words, shot: [],
)
