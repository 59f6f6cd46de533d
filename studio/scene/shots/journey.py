"""The shot that makes one unbroken move from the solar system down to the fireball.

Distance falls in its logarithm, and time keeps pace so that the meteoroid stays a like share of the frame from the
Earth. The move is worked out in axes that do not turn: the Earth-fixed ones of the moment of first light.
"""

from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation, Slerp

from studio.astro.earth import SPIN_RAD_S
from studio.astro.ephemeris import planet_state
from studio.astro.frames import ECLIPTIC_FROM_J2000, turn_east
from studio.astro.kepler import AU_KM
from studio.astro.time import DAY_S
from studio.astro.vectors import norm
from studio.reduction.solution import Solution
from studio.scene.camera import Camera
from studio.scene.easing import smoothstep
from studio.scene.film import Caption, Keyframe, Layer, Pose, Shot, Timing
from studio.scene.recipe import EARTH_SCENERY, WITH_AN_EXACT_PATH, Recipe, fading, throughout
from studio.scene.shots.flight import FLIGHT_START
from studio.scene.stage import Stage
from studio.scene.viewfinder import Viewfinder
from studio.scene.words import Figure, Words

ARRIVAL = 0.8
"""The part of the shot after which its keyframes and its event span take over."""
SUN_SPACE_FROM_KM = 1.25e6
"""Here the true Earth is as large on screen as its mark among the planets."""
_LEAD = 0.17
"""The meteoroid's distance from the Earth, as a share of the camera's."""

_SHOT = Shot(
    kind="journey",
    length_s=24,
    transition="dissolve",
    event_span=(0, 1.25),
    keyframes=(Keyframe(at=ARRIVAL, pose=FLIGHT_START.but(subject="path")), Keyframe(at=1, pose=Pose(subject="path"))),
    cues=(
        *EARTH_SCENERY,
        *throughout("planets", "belt", "orbit", "approach", "path", "ground_track"),
        *fading("readouts"),
        *fading("towns", start=0.76, out_s=0),
    ),
    captions=(
        Caption(
            heading="The last two months",
            text="From its orbit about the Sun, past the Moon, and into the air.",
            timing=Timing(end=0.52, fade_in_s=0.6, fade_out_s=0.7),
        ),
    ),
)


def _distance_km(wide: Camera, near_km: float, progress: float) -> float:
    """It lingers where the Moon's orbit and then the whole Earth fill the frame."""
    stops = np.log([wide.distance * AU_KM, 0.8 * AU_KM, 2.6e6, 0.8e6, 45_000, near_km])
    part = np.linspace(0, 1, 201)
    rough = np.interp(part, [0.05, 0.24, 0.46, 0.6, 0.74, 0.95], stops)
    smooth = np.convolve(np.pad(rough, 9, mode="edge"), np.hanning(19) / np.hanning(19).sum(), "valid")
    return float(np.exp(np.interp(progress / ARRIVAL, part, smooth)))


def time_to_go_s(stage: Stage, wide: Camera, near_km: float, progress: float) -> float:
    if (approach := stage.approach) is None:
        return 0.0
    away_km = np.maximum.accumulate(norm(approach.position_j2000_km - approach.position_j2000_km[0]))
    wanted_km = _LEAD * max(_distance_km(wide, near_km, progress) - near_km, 0)
    # The integration ends 60 days out, so the pace eases toward that.
    eased_km = wanted_km / (1 + wanted_km / away_km[-1])
    return float(np.interp(eased_km, away_km, -approach.time_s))


def journey_camera(stage: Stage, wide: Camera, near: Camera, progress: float, time_s: float) -> Camera:
    """The camera on its way from `wide`, among the planets, to `near`, over the ground."""
    from_ecliptic = stage.ecef_from_j2000 @ ECLIPTIC_FROM_J2000.T
    earth_au = planet_state("Earth", stage.tt_days + time_s / DAY_S)[0]
    distance = _distance_km(wide, near.distance, progress)
    far = max((distance - near.distance) / (wide.distance * AU_KM - near.distance), 0) ** 1.7
    turned = float(smoothstep(np.log(4e6), np.log(9000), np.log(distance)))
    axes = Slerp([0, 1], Rotation.from_matrix([wide.axes @ from_ecliptic.T, near.axes]))(turned).as_matrix()
    start = from_ecliptic @ (wide.position + wide.distance * wide.axes[2] - earth_au) * AU_KM
    end = turn_east(near.position + near.distance * near.axes[2], SPIN_RAD_S * time_s)
    end *= smoothstep(np.log(3e5), np.log(2e4), np.log(distance))  # from afar, the Earth's centre
    position = end + far * (start - end) - distance * axes[2]
    settled = float(smoothstep(np.log(2e4), np.log(near.distance * 1.5), np.log(distance)))
    x, y = far * np.array(wide.shift) + settled * np.array(near.shift) + (1 - far) * (1 - settled) * np.array([0, 0.06])
    if distance > SUN_SPACE_FROM_KM:
        return Camera(
            "sun", earth_au + position @ from_ecliptic / AU_KM, axes @ from_ecliptic, distance / AU_KM, (x, y)
        )
    spin = -SPIN_RAD_S * time_s
    return replace(
        near, position=turn_east(position, spin), axes=turn_east(axes, spin), distance=distance, shift=(x, y)
    )


def _among_the_planets(finder: Viewfinder) -> Camera:
    return finder.rigs["sun"].camera(finder.framing("sun", "orbit", 0))


def _event_time_s(finder: Viewfinder, shot: Shot, progress: float) -> float:
    (first, last), stage = shot.event_span, finder.stage
    part = first + (progress - ARRIVAL) / (1 - ARRIVAL) * (last - first)
    to_go_s = time_to_go_s(stage, _among_the_planets(finder), finder.path_view.distance, progress)
    return part * stage.path.duration_s - to_go_s


def _travel(finder: Viewfinder, near: Camera, progress: float, time_s: float) -> tuple[Camera, dict[Layer, float]]:
    if progress >= ARRIVAL:
        return near, {}
    camera = journey_camera(finder.stage, _among_the_planets(finder), near, progress, time_s)
    # Close to the Earth its pull has bent the path from the orbit, and the layer `approach` takes over.
    far = float(smoothstep(0.25, 1.0, camera.distance)) if camera.space == "sun" else 0.0
    return camera, dict.fromkeys(("orbit", "belt", "kin", "bundle"), far)


def _why_not(solution: Solution) -> str | None:
    if solution.analysis.approach is None:
        return "This event’s past runs into the Earth, so it has no approach to show"
    return None


def _pace_note(words: Words, shot: Shot) -> list[str]:
    """The pace changes all the way, so the note gives no figure."""
    return [words.say("Time slows as it nears the Earth")]


def _readouts(words: Words, time_s: float) -> tuple[Figure, ...]:
    """The time until first light, and the meteoroid's height."""
    stage, say = words.stage, words.say
    spans = (
        (2 * DAY_S, DAY_S, say("days")),
        (7200, 3600, say("hours")),
        (120, 60, say("minutes")),
        (-np.inf, 1, say("seconds")),
    )
    _, each_s, name = next(span for span in spans if -time_s > span[0])
    left = Figure(f"{max(-time_s, 0) / each_s:.0f}", name, say("Time to go"))
    km = float(np.interp(time_s, stage.path.time_s, stage.path.height_msl_km))
    if stage.approach and time_s < 0:
        km += float(norm(stage.approach.at(time_s)) - norm(stage.approach.at(0)))
    shown = float(f"{km * say.per_km:.3g}")
    if shown >= 1e6:
        return left, Figure(
            say.digits(f"{shown / 1e6:.1f}"), say("million {unit}", unit=say.km), say("Above the Earth")
        )
    return left, Figure(say.digits(f"{shown:,.0f}"), say.km, say("Above the Earth"))


RECIPE = Recipe(
    shot=_SHOT,
    title="Journey",
    about="From the planets, past the Moon, to the air",
    picture="The meteoroid on its way to the Earth, with the Moon’s orbit for scale.",
    best_moment=0.44,
    kit_place=None,
    serves=WITH_AN_EXACT_PATH,
    needs_orbit=True,
    why_not=_why_not,
    event_time_s=_event_time_s,
    time_hint="Of the flight, in the last fifth of the shot. The way to the first keyframe is automatic.",
    travel=_travel,
    readouts=_readouts,
    pace_notes=_pace_note,
)
