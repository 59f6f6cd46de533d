"""The automatic film."""

from itertools import pairwise

from studio.errors import InputError
from studio.reduction.solution import Solution
from studio.scene.camera_shot import camera_shot, shot_of
from studio.scene.film import (
    EVENT_SPAN,
    FROM_SIGHTINGS,
    LONGEST_SHOT_S,
    MOST_SHOTS,
    SHOT_KINDS,
    Caption,
    Cue,
    Film,
    Keyframe,
    Layer,
    Pose,
    Shot,
    ShotKind,
    Timing,
)
from studio.scene.journey import ARRIVAL
from studio.scene.overlay import best_overlay

_FLIGHT_START = Pose(subject="path", turn_deg=-6, zoom=0.95)
_FLIGHT_END = Pose(subject="path", turn_deg=6, zoom=1.04)


def _on(*layers: Layer) -> tuple[Cue, ...]:
    return tuple(Cue(layer=layer) for layer in layers)


def _fading(*layers: Layer, start: float = 0, end: float = 1, out_s: float = 0.5) -> tuple[Cue, ...]:
    timing = Timing(start=start, end=end, fade_in_s=0.6, fade_out_s=out_s)
    return tuple(Cue(layer=layer, timing=timing) for layer in layers)


_EARTH = _on("atmosphere", "stars", "borders", "graticule", "labels")

SHOTS: dict[ShotKind, Shot] = {
    "approach": Shot(
        kind="approach",
        length_s=7.5,
        transition="dissolve",
        event_span=(-0.1, -0.1),
        keyframes=(
            Keyframe(at=0, pose=Pose(subject="globe")),
            Keyframe(at=0.18, pose=Pose(subject="globe", zoom=1.02)),
            Keyframe(at=1, pose=_FLIGHT_START),
        ),
        cues=(
            *_EARTH,
            Cue(layer="site", timing=Timing(end=0.85, fade_out_s=0.8)),
            *_fading("countries", start=0.4, end=0.88),
        ),
        captions=(
            Caption(
                heading="{title}",
                text="{date}, {time}\n{place}",
                style="title",
                timing=Timing(end=0.66, fade_out_s=0.7),
            ),
        ),
    ),
    "flight": Shot(
        kind="flight",
        length_s=10,
        event_span=(-0.1, 1.17),
        keyframes=(Keyframe(at=0, pose=_FLIGHT_START), Keyframe(at=1, pose=_FLIGHT_END)),
        cues=(*_EARTH, *_fading("path", "ground_track", "towns", "readouts")),
        captions=(Caption(heading="Through the atmosphere", text="It came {whence} at {speed}."),),
    ),
    "stations": Shot(
        kind="stations",
        length_s=9,
        event_span=(-0.35, 1.35),
        keyframes=(
            Keyframe(at=0, pose=_FLIGHT_END),
            Keyframe(at=0.3, pose=Pose(subject="stations", turn_deg=-5, zoom=0.97)),
            Keyframe(at=1, pose=Pose(subject="stations", turn_deg=7)),
        ),
        cues=(
            *_EARTH,
            *_on("path", "sight_lines", "planes"),
            *_fading("stations", start=0.14, out_s=0),
            *_fading("scale", start=0.3, out_s=0),
        ),
        captions=(
            Caption(
                heading="{cameras}, one path",
                text="Each camera’s {measured} sight-lines sweep out a plane.\n"
                "The planes meet where the fireball flew.",
            ),
        ),
    ),
    "orbit": Shot(
        kind="orbit",
        length_s=9,
        transition="dissolve",
        event_span=(0, 1.08),
        keyframes=(
            Keyframe(at=0, pose=Pose(subject="orbit", zoom=0.97)),
            Keyframe(at=0.55, pose=Pose(subject="orbit", turn_deg=3)),
            Keyframe(at=1, pose=Pose(subject="meeting")),
        ),
        cues=(*_on("stars", "planets", "belt", "orbit", "kin", "labels"), *_fading("readouts", start=0.05)),
        captions=(
            Caption(
                heading="Where it came from", text="{origin}", timing=Timing(start=0.05, fade_in_s=0.6, fade_out_s=0.5)
            ),
        ),
    ),
    "summary": Shot(
        kind="summary",
        length_s=7.5,
        transition="dissolve",
        event_span=(3, 3),
        keyframes=(
            Keyframe(at=0, pose=Pose(subject="overview", turn_deg=4, zoom=0.97), easing="ease_out"),
            Keyframe(at=1, pose=Pose(subject="overview", turn_deg=-4)),
        ),
        cues=(*_EARTH, *_on("path", "ground_track"), *_fading("figures", "credits", "towns", start=0.07, out_s=0)),
        captions=(
            Caption(heading="{title}", text="{date}, {time}", size=1.2, timing=Timing(start=0.07, fade_in_s=0.6)),
        ),
    ),
    "journey": Shot(
        kind="journey",
        length_s=24,
        transition="dissolve",
        event_span=(0, 1.25),
        keyframes=(Keyframe(at=ARRIVAL, pose=_FLIGHT_START), Keyframe(at=1, pose=Pose(subject="path"))),
        cues=(
            *_EARTH,
            *_on("planets", "belt", "orbit", "approach", "path", "ground_track"),
            *_fading("readouts"),
            *_fading("towns", start=0.76, out_s=0),
        ),
        captions=(
            Caption(
                heading="The last two months",
                text="From its orbit about the Sun, past the Moon, and into the air.",
                timing=Timing(end=0.52, fade_in_s=0.6, fade_out_s=0.7),
            ),
        ),
    ),
    "witness": Shot(
        kind="witness",
        length_s=9,
        transition="dissolve",
        event_span=(-0.4, 1.5),
        keyframes=(Keyframe(at=0, pose=Pose(subject="witness")),),
        cues=(*_on("atmosphere", "stars", "labels", "horizon", "constellations", "path"), *_fading("readouts")),
        captions=(Caption(heading="As seen from {witness}", text="{sight}"),),
    ),
    "chase": Shot(
        kind="chase",
        length_s=11,
        transition="dissolve",
        event_span=(-0.04, 1.12),
        keyframes=(
            Keyframe(at=0, pose=Pose(subject="chase", turn_deg=-8)),
            Keyframe(at=1, pose=Pose(subject="chase", turn_deg=8)),
        ),
        cues=(*_EARTH, *_on("path", "heights"), *_fading("readouts", "charts")),
        captions=(
            Caption(heading="Alongside the fireball", text="From {begin_height} to {end_height} in {duration}."),
        ),
    ),
    "radiant": Shot(
        kind="radiant",
        length_s=9,
        transition="dissolve",
        event_span=(-0.2, 2.8),
        keyframes=(
            Keyframe(at=0, pose=Pose(subject="radiant", zoom=0.96)),
            Keyframe(at=1, pose=Pose(subject="radiant")),
        ),
        cues=_on("stars", "constellations", "tracks", "labels"),
        captions=(
            Caption(
                heading="One point in the sky",
                text="Traced backward, every camera’s track leads to the radiant, in {constellation}.",
            ),
        ),
    ),
    "fall": Shot(
        kind="fall",
        length_s=10,
        transition="dissolve",
        event_span=(-0.12, 1.15),
        keyframes=(
            Keyframe(at=0, pose=Pose(subject="fall", turn_deg=-8, zoom=0.96)),
            Keyframe(at=1, pose=Pose(subject="fall", turn_deg=8, tilt_deg=6)),
        ),
        cues=(
            *_EARTH,
            *_on("path", "dark_flight"),
            *_fading("readouts", "towns", "scale"),
            *_fading("fall_line", start=0.6, out_s=0),
        ),
        captions=(
            Caption(
                heading="Dark flight",
                text="Any stones fell the rest of the way unseen. Ask before you search on anyone’s land.",
            ),
        ),
    ),
    "camera": camera_shot(),
}
USUAL_SHOTS: tuple[ShotKind, ...] = ("approach", "flight", "stations", "orbit", "summary")
BEST_MOMENT: dict[ShotKind, float] = {
    "approach": 0.1,
    "flight": 0.6,
    "stations": 0.85,
    "orbit": 0.55,
    "summary": 0.8,
    "journey": 0.44,
    "witness": 0.6,
    "chase": 0.68,
    "radiant": 0.85,
    "fall": 0.9,
    "camera": 0.5,
}
"""The part of the way through each shot at which it makes the best still."""
_WAIT_S = 2.0


def why_not(kind: ShotKind, solution: Solution) -> str | None:
    """What the event lacks for a shot."""
    if kind in ("orbit", "journey") and solution.origin.orbit is None:
        return "This event has no orbit to show: it was slower than escape speed"
    if kind in FROM_SIGHTINGS and solution.event.published:
        return "This event has no sightings: it is a published solution"
    if kind == "camera" and best_overlay(solution) is None:
        if any(fit.used and fit.rays.sighting.footage for fit in solution.stations):
            return "This event has no plate for its footage: earlier releases did not keep it, so measure it again"
        return "This event has no footage: no station in use was measured here from a recording"
    if kind == "journey" and solution.analysis.approach is None:
        return "This event’s past runs into the Earth, so it has no approach to show"
    if kind == "fall" and solution.analysis.fall is None:
        why = solution.analysis.why_no_fall
        return f"This event has no fall line. {why.removesuffix('.')}" if why else "Dark flight is not switched on"
    return None


def shot_for(kind: ShotKind, solution: Solution) -> Shot:
    """A witness sees it in real time, so that shot's length is the event's. A camera's is timed to its footage."""
    if kind == "camera" and (overlay := best_overlay(solution)):
        return shot_of(overlay)
    if kind != "witness":
        return SHOTS[kind]
    duration_s = solution.trajectory.duration_s
    wait = min(_WAIT_S / duration_s, EVENT_SPAN[1] - 1)
    return SHOTS[kind].but(length_s=min((1 + 2 * wait) * duration_s, LONGEST_SHOT_S), event_span=(-wait, 1 + wait))


def with_shots(film: Film, names: list[str], solution: Solution) -> Film:
    """Those kinds, in that order: the film's own where it has one. Shots that did not adjoin now dissolve."""
    shots: list[Shot] = []
    for name in names[:MOST_SHOTS]:
        kind = next((kind for kind in SHOT_KINDS if kind == name), None)
        if kind is None:
            raise InputError(f"There is no shot called {name!r}", f"Choose from {', '.join(SHOT_KINDS)}")
        if lacking := why_not(kind, solution):
            raise InputError(lacking, "Add --dark-flight" if "switched" in lacking else "Choose another shot")
        shot = next((own for own in film.shots if own.kind == kind), None) or shot_for(kind, solution)
        adjoins = not shots or (shots[-1], shot) in pairwise(film.shots)
        shots.append(shot if adjoins else shot.but(transition="dissolve"))
    return film.but(shots=tuple(shots))


def direct(solution: Solution) -> Film:
    """The usual shots that the event has the material for. Good footage follows the stations' shot."""
    kinds = [kind for kind in USUAL_SHOTS if not why_not(kind, solution)]
    if (overlay := best_overlay(solution)) and overlay.is_good:
        kinds.insert(kinds.index("stations") + 1, "camera")
    return Film(shots=tuple(shot_for(kind, solution) for kind in kinds))
