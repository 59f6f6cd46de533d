"""The mass that a meteor's light implies: the radiated energy, over a luminous efficiency, is its kinetic energy."""

from dataclasses import dataclass

import numpy as np

from studio.reduction.brightness import DISAGREEING_MAG, LightCurve
from studio.reduction.flight import JOULES_A_KILOTON
from studio.reduction.solved_path import SolvedPath

WATTS_AT_MAGNITUDE_0 = 1500.0
"""For a source at 4500 K (Ceplecha et al. 1998)."""
_LEAST_EFFICIENCY = 0.007
"""The usual value for faint meteors."""
_EFFICIENCY_AT_1_KT, _EFFICIENCY_POWER = 0.1212, 0.115
"""Against the radiated energy (Brown et al. 2002)."""
_LEAST_COVERAGE, _WHOLE_COVERAGE = 0.3, 0.8


@dataclass(frozen=True)
class LightMass:
    kg: float
    sigma_kg: float
    """From the photometry alone. The efficiency is uncertain by a factor of several."""
    efficiency: float
    why_lower_limit: str | None


def radiated_j(kinetic_j: float, efficiency: float | None = None) -> float:
    """The part of a body's energy that becomes light. Without an efficiency, it takes the usual one."""
    if efficiency:
        return efficiency * kinetic_j
    radiated_kt = (_EFFICIENCY_AT_1_KT * kinetic_j / JOULES_A_KILOTON) ** (1 / (1 - _EFFICIENCY_POWER))
    return float(max(radiated_kt * JOULES_A_KILOTON, _LEAST_EFFICIENCY * kinetic_j))


def _why_lower_limit(light: LightCurve, went_out: bool) -> str | None:
    reasons = {
        "its end was not seen": not went_out,
        "it saturated the cameras": light.peak_is_lower_limit,
        "it probably saturated the cameras": light.may_be_saturated,
        "part of its light was not measured": np.isfinite(light.magnitude).mean() < _WHOLE_COVERAGE,
    }
    return ", and ".join(reason for reason, holds in reasons.items() if holds) or None


def mass_from_light(solution: SolvedPath, light: LightCurve, went_out: bool) -> LightMass | None:
    """None without magnitudes over a fair part of the path, on which the stations agree."""
    path, known = solution.trajectory, np.isfinite(light.magnitude)
    if light.peak is None or known.mean() < _LEAST_COVERAGE or light.spread_mag > DISAGREEING_MAG:
        return None
    joules = np.trapezoid(WATTS_AT_MAGNITUDE_0 * 10 ** (-0.4 * light.magnitude[known]), path.time_s[known])
    usual = max(_EFFICIENCY_AT_1_KT * (joules / JOULES_A_KILOTON) ** _EFFICIENCY_POWER, _LEAST_EFFICIENCY)
    efficiency = solution.event.assumptions.luminous_efficiency or float(f"{usual:.2g}")
    kg = float(2 * joules / (efficiency * (1000 * path.entry_speed_km_s) ** 2))
    return LightMass(kg, kg * 0.4 * np.log(10) * light.peak[1], efficiency, _why_lower_limit(light, went_out))
