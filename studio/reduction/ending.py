"""Whether a meteor went out, or its cameras lost it.

A track also ends at a picture's edge, behind a cloud or a roof, or where a detector gave up. So a meteor counts as
having gone out only on evidence: it became too slow to shine, it faded away, or it vanished for two sites at once.
"""

from dataclasses import dataclass

import numpy as np

from studio.reduction.brightness import LightCurve, Photometry
from studio.reduction.planes import are_apart
from studio.reduction.solved_path import SolvedPath, StationFit

DARK_KM_S = 7.0
"""Fireballs that drop meteorites go out at 3 to 7 km/s."""
DEEP_KM = 30.0
"""Only a strong body gets this low, and it stops shining within a few kilometres."""
FASTEST_DROPPER_KM_S = 30.0
"""The fastest recovered meteorite, Maribo, entered at 28 km/s."""
_STILL_SHINING_KG, _SHINING_AT_ANY_SPEED_KG = 0.01, 1.0
_TOGETHER_FRAMES, _FADING_FRAMES = 2.5, 3
_FADED_MAG, _NEAR_THE_LIMIT_MAG, _DIMMED_MAG = 1.0, 1.5, 1.0
_LEAST_RANGE_MAG, _HAZY_DEG = 3.5, 5.0


@dataclass(frozen=True)
class Ending:
    went_out: bool
    why: str
    is_cut_off: bool = False
    """Its light shows that the cameras lost it. Without photometry that is only possible."""

    @property
    def name(self) -> str:
        return "went out" if self.went_out else "last seen"


def _last_s(fit: StationFit) -> float:
    assert fit.time_s is not None
    return float(fit.time_s.max())


def _faded(fit: StationFit, light: Photometry) -> bool:
    """It ended near the camera's limit, and had begun to fade some frames before, which no edge would cause."""
    if len(light.magnitude) < 2 * _FADING_FRAMES or fit.rays.altitude_deg[light.indices[-1]] < _HAZY_DEG:
        return False
    before = float(np.median(light.magnitude[-_FADING_FRAMES - 1 : -_FADING_FRAMES + 2]))
    # Its first points show the camera's limit, unless it was already bright when it came into view.
    limit = max(light.magnitude[:2].max(), light.magnitude.min() + _LEAST_RANGE_MAG)
    return bool(
        before > light.magnitude.min() + _FADED_MAG and light.magnitude[-2:].max() > limit - _NEAR_THE_LIMIT_MAG
    )


def _has_dimmed(light: Photometry) -> bool:
    """The last frame does not count: one that is cut short, by an edge or a shutter, is dim too."""
    return bool(light.magnitude[-2:].min() > light.magnitude.min() + _DIMMED_MAG)


def ending_of(solution: SolvedPath, light: LightCurve, left_kg: float, *, is_weighed: bool) -> Ending:
    """`left_kg` is the mass at the end of the path if its slowing weighs it, and otherwise a lower limit."""
    path = solution.trajectory
    speed, sigma = path.speed_km_s[-1], solution.sigma(lambda version: version.trajectory.speed_km_s[-1])
    if speed + sigma < DARK_KM_S:
        return Ending(True, f"It had slowed to {speed:.1f} km/s, at which a meteor stops shining.")
    timed = [fit for fit in solution.stations if fit.used and fit.rays.is_timed and not fit.rays.sighting.ends_only]
    last = [fit for fit in timed if _last_s(fit) > path.duration_s - _TOGETHER_FRAMES * fit.rays.frame_s]
    lit = [(fit, curve) for fit in last for curve in light.stations if curve.station == fit.id]
    faded = [fit.rays for fit, curve in lit if _faded(fit, curve)]
    is_deep, is_cut_off = path.height_msl_km[-1] < DEEP_KM, bool(lit)
    is_heavy = left_kg > _SHINING_AT_ANY_SPEED_KG and not are_apart(faded)
    has_more_to_burn = is_heavy if speed > FASTEST_DROPPER_KM_S else left_kg > _STILL_SHINING_KG
    if has_more_to_burn and speed > DARK_KM_S + 1 and not is_deep:
        why = f"The tracks end while it still flew at {speed:.0f} km/s, and its slowing does not show it to be spent."
        return Ending(False, why, is_cut_off)
    if faded:
        return Ending(True, "Its light faded away.")
    is_spent = is_deep or is_weighed or path.entry_speed_km_s > FASTEST_DROPPER_KM_S
    if are_apart([fit.rays for fit in last]) and (any(_has_dimmed(curve) for _, curve in lit) if lit else is_spent):
        return Ending(True, "It vanished for two sites at once.")
    if lit and not any(_has_dimmed(curve) for _, curve in lit):
        return Ending(False, f"The tracks end while it was still bright, at {speed:.0f} km/s.", is_cut_off)
    why = f"The tracks end while it still flew at {speed:.0f} km/s, and nothing shows that it faded away."
    return Ending(False, why, is_cut_off)
