"""The shot of the meteoroid's orbit among the planets, until it meets the Earth."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from studio.astro.ephemeris import PLANETS, planet_state
from studio.astro.time import DAY_S
from studio.astro.vectors import interpolate, norm, to_angles
from studio.scene.camera import View
from studio.scene.film import Caption, Keyframe, Pose, Shot, Timing
from studio.scene.recipe import Recipe, event_part, fading, throughout
from studio.scene.viewfinder import Subject, Viewfinder, ring
from studio.scene.words import Figure, Words

_BELT_AU = 3.0
_NO_ORBIT_RUN_IN_DAYS = 180.0

_SHOT = Shot(
    kind="orbit",
    length_s=9,
    transition="dissolve",
    event_span=(0, 1.08),
    keyframes=(
        Keyframe(at=0, pose=Pose(subject="orbit", zoom=0.97)),
        Keyframe(at=0.55, pose=Pose(subject="orbit", turn_deg=3)),
        Keyframe(at=1, pose=Pose(subject="meeting")),
    ),
    cues=(*throughout("stars", "planets", "belt", "orbit", "kin", "labels"), *fading("readouts", start=0.05)),
    captions=(
        Caption(
            heading="Where it came from", text="{origin}", timing=Timing(start=0.05, fade_in_s=0.6, fade_out_s=0.5)
        ),
    ),
)


def _orbit(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The long axis lies across a wide frame, with the meeting point on the near side."""
    track = finder.stage.orbit
    reach_au = (track.orbit.aphelion_au if track else _BELT_AU) or np.inf
    points = ring(min(max(1.1 * reach_au, 1.6), 2.3))
    azimuth = 270 - float(to_angles(planet_state("Earth", finder.stage.tt_days)[0])[0])
    if track:
        drawn = np.vstack([track.run_in_au[::20], track.outline_au])  # a long orbit may leave the frame
        points = np.vstack([points, drawn[norm(drawn) < (5.5 if reach_au < 5.5 else _BELT_AU)]])
        if track.orbit.e > 0.4:
            across = 90 - float(to_angles(track.orbit.position_au(0.0))[0]) + (70 if finder.aspect > 0.8 else 20)
            azimuth = max((across, across + 180), key=lambda a: np.cos(np.radians(a - azimuth)))
    return finder.fit("sun", points, azimuth, 36 if finder.aspect > 1.4 else 55, (0.06, 0.22, 0.94, 0.9))


def _meeting(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The inner planets are seen from a little lower and further round than the whole orbit."""
    track, points = finder.stage.orbit, ring(1.2)
    if track:
        points = np.vstack([points, track.outline_au[norm(track.outline_au) < 2.2]])
    wide = finder.framing("sun", "orbit", 0)
    return finder.fit("sun", points, wide.azimuth_deg + 14, wide.elevation_deg - 9, (0.1, 0.24, 0.9, 0.86))


def _planet(finder: Viewfinder, name: str, event_time_s: float) -> View:
    if name not in PLANETS:
        return finder.framing("sun", "orbit", 0)
    place = planet_state(name, finder.stage.tt_days + event_time_s / DAY_S)[0]
    meeting = finder.framing("sun", "meeting", 0)
    return replace(meeting, target=place, distance=1.5 * float(norm(place)), shift=(0.0, 0.0))


def _event_time_s(finder: Viewfinder, shot: Shot, progress: float) -> float:
    """Time slows toward the meeting with the Earth, and stops there."""
    track = finder.stage.orbit
    run_in_days = -track.run_in_days[0] if track else _NO_ORBIT_RUN_IN_DAYS
    return float(-run_in_days * DAY_S * (1 - min(max(event_part(shot, progress), 0), 1)) ** 1.8)


def _readouts(words: Words, time_s: float) -> tuple[Figure, ...]:
    """The date, and the meteoroid's distance from the Sun."""
    say, track = words.say, words.stage.orbit
    date = Figure(
        say.date(words.stage.solution.time_utc + timedelta(seconds=time_s), "dd MMM y").replace("Sept ", "Sep "),
        "",
        say("Date"),
    )
    if track is None:
        return (date,)
    millions = norm(interpolate(time_s / DAY_S, track.run_in_days, track.run_in_au)) * 149.6 * say.per_km
    return date, Figure(f"{millions:.0f}", say("million {unit}", unit=say.km), say("From the Sun"))


RECIPE = Recipe(
    shot=_SHOT,
    title="Orbit",
    about="Among the planets, until it meets the Earth",
    picture="The meteoroid’s orbit about the Sun, in orange, among those of the planets.",
    best_moment=0.55,
    kit_place=4,
    subjects={
        "orbit": Subject(_orbit, space="sun", title="The whole orbit", menu_place=1),
        "meeting": Subject(_meeting, space="sun", title="The inner planets", menu_place=2),
        "planet": Subject(_planet, space="sun", moves=True),
    },
    needs_orbit=True,
    event_time_s=_event_time_s,
    time_hint="It meets the Earth at 100 %, and time stops there.",
    readouts=_readouts,
)
