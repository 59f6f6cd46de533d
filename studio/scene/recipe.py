"""What a module of `studio/scene/shots` says about its kind of shot, and the cues that such modules share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import get_args

from studio.reduction.sightings import Event
from studio.reduction.solution import Solution
from studio.reduction.solved_path import Basis
from studio.scene.camera import Camera
from studio.scene.film import Cue, Layer, Shot, Timing
from studio.scene.flight_readouts import flight_readouts, pace_notes
from studio.scene.pacing import Pacing
from studio.scene.stage import Stage
from studio.scene.viewfinder import LAST, Subject, Viewfinder
from studio.scene.witness import witness_values
from studio.scene.words import Figure, Words

EVERY_BASIS: frozenset[Basis] = frozenset(get_args(Basis))
WITH_A_PATH = EVERY_BASIS - {"one_camera"}
WITHOUT_A_PATH = EVERY_BASIS - WITH_A_PATH
WITH_AN_EXACT_PATH = WITH_A_PATH - {"eyewitnesses"}


def throughout(*layers: Layer) -> tuple[Cue, ...]:
    """Cues that show the layers for the whole of a shot."""
    return tuple(Cue(layer=layer) for layer in layers)


def fading(*layers: Layer, start: float = 0, end: float = 1, out_s: float = 0.5) -> tuple[Cue, ...]:
    """Cues that fade the layers in at `start` and out by `end`, which are fractions of the shot."""
    timing = Timing(start=start, end=end, fade_in_s=0.6, fade_out_s=out_s)
    return tuple(Cue(layer=layer, timing=timing) for layer in layers)


EARTH_SCENERY = throughout("atmosphere", "stars", "borders", "graticule", "labels")


def event_part(shot: Shot, progress: float) -> float:
    """How far through its event span a shot has come, at a steady pace."""
    first, last = shot.event_span
    return first + progress * (last - first)


def flight_time_s(finder: Viewfinder, shot: Shot, progress: float) -> float:
    """The time since first light, in a shot whose event span is a part of the flight."""
    return Pacing.of(shot, finder.stage.flare).part_at(progress) * finder.stage.path.duration_s


def _values_if_witnessed(finder: Viewfinder, words: Words, shot: Shot) -> dict[str, str]:
    subject = shot.keyframes[0].pose.subject
    return witness_values(words, subject) if subject.startswith(("witness", "whole_sky")) else {}


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """One kind of shot. Only the first five fields must be given; the rest default to a plain shot of the flight."""

    shot: Shot
    """The shot as the director makes it. Its kind is the name of its module."""
    title: str
    """The shot's name in the gallery and on the timeline."""
    about: str
    """The line under that name in the gallery."""
    picture: str
    """The alt text of a still from the shot. It may hold the same placeholders as a caption."""
    best_moment: float
    """The fraction of the shot at which it makes the best still and thumbnail."""

    subjects: Mapping[str, Subject] = field(default_factory=dict)
    """The subjects that this shot introduces, by name. The keyframes of any shot may aim at them."""
    kit_place: int | None = LAST
    """The place of the shot's still in the press kit, counting from 1. None leaves it out."""

    serves: frozenset[Basis] = WITH_A_PATH
    """What an event's solution may rest on, for the shot to have something to show."""
    needs_orbit: bool = False
    """Whether the shot is refused for an event that has no orbit about the Sun."""
    why_not: Callable[[Solution], str | None] = lambda solution: None
    """Says what else an event lacks for the shot, as "This event has no X: why". The gallery shows "Has no X"."""
    suits: Callable[[Event], bool] = lambda event: True
    """Whether a template keeps the shot for an event, which may not have been solved yet."""
    fitted: Callable[[Solution], Shot] | None = None
    """Makes the shot for one event, where its length or timing depends on the event."""

    event_time_s: Callable[[Viewfinder, Shot, float], float] = flight_time_s
    """Gives the time since first light at a fraction of the shot."""
    time_hint: str = ""
    """What the event span means, if it is not seconds of the flight. The inspector then shows it in percent."""
    travel: Callable[[Viewfinder, Camera, float, float], tuple[Camera, Mapping[Layer, float]]] | None = None
    """Takes the keyframes' camera, the fraction of the shot and the event time. It gives the camera to use instead,
    and a factor for the opacity of any layers that the move dims."""

    values: Callable[[Viewfinder, Words, Shot], dict[str, str]] = _values_if_witnessed
    """Gives the values of any placeholders that the shot has beyond those of the event."""
    readouts: Callable[[Words, float], tuple[Figure, ...]] = flight_readouts
    """Gives the running numbers at an event time."""
    pace_notes: Callable[[Words, Shot], list[str]] = pace_notes
    """Gives the note that says how fast the shot plays, or none."""
    only_notes: Callable[[Words], tuple[str, ...]] | None = None
    """Gives notes that replace all of the usual ones. The first is on screen, and all are in the credits."""

    best_moment_of: Callable[[Stage, Shot], float] | None = None
    """Gives the best moment as a fraction of the trimmed shot, where that moves with the event or the event span."""
    as_a_still: Callable[[Stage, Shot], tuple[Shot, float] | None] | None = None
    """Gives another shot and a fraction of it, where the best still is not one of the shot's own frames."""
