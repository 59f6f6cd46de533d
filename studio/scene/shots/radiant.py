"""The star chart on which the cameras' tracks are traced back to the radiant."""

from dataclasses import replace

import numpy as np

from studio.astro.vectors import unit
from studio.scene.camera import View
from studio.scene.film import Caption, Keyframe, Pose, Shot
from studio.scene.recipe import WITH_AN_EXACT_PATH, Recipe, throughout
from studio.scene.viewfinder import Subject, Viewfinder
from studio.scene.words import Words

_SHOT = Shot(
    kind="radiant",
    length_s=9,
    transition="dissolve",
    event_span=(-0.2, 2.8),
    keyframes=(
        Keyframe(at=0, pose=Pose(subject="radiant", zoom=0.96)),
        Keyframe(at=1, pose=Pose(subject="radiant")),
    ),
    cues=throughout("stars", "constellations", "tracks", "labels"),
    captions=(
        Caption(
            heading="One point in the sky",
            text="Traced backward, every camera’s track leads to the radiant, in {constellation}.",
        ),
    ),
)


def _radiant(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The chart holds the radiant and both ends of every station's track."""
    radiant = unit(-finder.stage.path.entry_velocity_ecef_km_s)
    seen = np.vstack([radiant, *(unit(s.passes[[0, -1]] - s.position) for s in finder.stage.stations)])
    aims = np.array([(azimuth, altitude) for azimuth in range(0, 360, 8) for altitude in range(-10, 91, 5)])
    view = finder.rigs["sky"].survey(np.zeros(3), seen, aims, (0.14, 0.26, 0.86, 0.8), finder.aspect)
    return replace(view, distance=max(view.distance, 150))


def _values(finder: Viewfinder, words: Words, shot: Shot) -> dict[str, str]:
    return {"constellation": words.constellation}


def _notes(words: Words) -> tuple[str, ...]:
    return (words.say("Stars at their true places; the Milky Way is brightened"),)


RECIPE = Recipe(
    shot=_SHOT,
    title="Radiant",
    about="The tracks, traced back among the stars",
    picture="A star chart, on which the cameras’ tracks lead back to one point in {constellation}.",
    best_moment=0.85,
    kit_place=6,
    subjects={"radiant": Subject(_radiant, space="sky")},
    serves=WITH_AN_EXACT_PATH,
    suits=lambda event: len(event.sightings) > 1,
    values=_values,
    only_notes=_notes,
)
