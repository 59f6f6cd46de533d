"""The map of the directions in which one camera saw the fireball, and of the towns from which to ask for footage."""

import numpy as np

from studio.astro import earth
from studio.scene import lone_words
from studio.scene.camera import View
from studio.scene.film import Caption, Keyframe, Pose, Shot
from studio.scene.lone_stage import LoneStage, lone
from studio.scene.recipe import EARTH_SCENERY, WITHOUT_A_PATH, Recipe, fading, throughout
from studio.scene.viewfinder import Box, Subject, Viewfinder, ring
from studio.scene.words import Words

_LEAST_RADIUS_KM, _ELEVATION_DEG = 90.0, 58.0

_SHOT = Shot(
    kind="direction",
    length_s=9,
    transition="dissolve",
    event_span=(-0.25, 2.5),
    keyframes=(
        Keyframe(at=0, pose=Pose(subject="fan", turn_deg=-14, tilt_deg=-24, zoom=1.12), easing="ease_out"),
        Keyframe(at=1, pose=Pose(subject="fan")),
    ),
    cues=(
        *EARTH_SCENERY,
        *throughout("fan", "stations"),
        *fading("towns", "countries", "scale", start=0.1, out_s=0),
        *fading("usual_heights", start=0.45, out_s=0),
    ),
    captions=(
        Caption(
            heading="Where it may have been", text="One camera shows the direction, but not the distance.\n{appeal}"
        ),
    ),
)


def over_the_fan(finder: Viewfinder, box: Box) -> View:
    """The view, with north at the top, that holds the camera, the band and the towns to ask within a box."""
    if finder.stage.solution.has_path:
        return finder.path_view
    fan = (stage := lone(finder.stage)).fan
    asked = [earth.to_ecef_km(town.lat_deg, town.lon_deg) for town in fan.towns_to_ask]
    room = fan.middle + ring(_LEAST_RADIUS_KM)[::3] @ stage.axes
    return finder.fit("earth", np.vstack([stage.centre, fan.band[::10], room, *asked]), 0, _ELEVATION_DEG, box)


def _fan(finder: Viewfinder, name: str, event_time_s: float) -> View:
    return over_the_fan(finder, (0.14, 0.28, 0.86, 0.82 if finder.aspect > 1.4 else 0.75))


def band_notes(words: Words, shot: Shot) -> list[str]:
    """The note that owns up to the band. These shots have no clock, so it takes the place of the note on their pace."""
    heights = lone_words.usual_heights(words.say)
    note = words.say("The outline is illustrative: it assumes a height of {heights}", heights=heights)
    return [note] if shot.timing("usual_heights") else []


def appeal_values(finder: Viewfinder, words: Words, shot: Shot) -> dict[str, str]:
    return {} if finder.stage.solution.has_path else {"appeal": lone_words.appeal(finder.stage, words.say)}


RECIPE = Recipe(
    shot=_SHOT,
    title="Direction",
    about="Which way it lay from one camera, on a map",
    picture="A map of the directions in which one camera saw the fireball. Its distance is not known.",
    best_moment=0.88,
    kit_place=5,
    subjects={
        "fan": Subject(
            _fan, title="The camera’s fan", needs_path=False, is_offered=lambda stage: isinstance(stage, LoneStage)
        )
    },
    serves=WITHOUT_A_PATH,
    values=appeal_values,
    pace_notes=band_notes,
)
