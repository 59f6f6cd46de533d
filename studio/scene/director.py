"""The automatic film."""

from studio.reduction.solution import Solution
from studio.scene.film import SHOT_KINDS, Caption, Cue, Film, Keyframe, Layer, Pose, Shot, ShotKind, Timing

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
        captions=(Caption(heading="Through the atmosphere", text="It came from the {direction} at {speed}."),),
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
        cues=(*_EARTH, *_on("path", "sight_lines", "planes"), *_fading("stations", start=0.14, out_s=0)),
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
        cues=(*_on("stars", "planets", "belt", "orbit", "labels"), *_fading("readouts", start=0.05)),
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
}

BEST_MOMENT: dict[ShotKind, float] = {"approach": 0.1, "flight": 0.6, "stations": 0.85, "orbit": 0.55, "summary": 0.8}
"""The part of the way through each shot at which it makes the best still."""


def direct(solution: Solution) -> Film:
    """Every shot that the event has the material for."""
    return Film(shots=tuple(SHOTS[kind] for kind in SHOT_KINDS if kind != "orbit" or solution.origin.orbit))
