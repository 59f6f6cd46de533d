"""One unbroken move from the solar system down to the fireball.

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
from studio.scene.camera import Camera
from studio.scene.easing import smoothstep
from studio.scene.stage import Stage

ARRIVAL = 0.8
"""The part of the shot after which its keyframes and its event span take over."""
SUN_SPACE_FROM_KM = 1.25e6
"""Here the true Earth is as large on screen as its mark among the planets."""
_LEAD = 0.17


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
    """From `wide`, among the planets, to `near`, over the ground."""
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
