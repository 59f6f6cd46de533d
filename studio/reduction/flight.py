"""The α–β description of a flight (Gritsevich 2009), and the masses and fate that follow from it.

For one body in an exponential atmosphere, speed against height depends on two numbers. The ballistic coefficient α says
how strongly the air slows the body, and the mass-loss parameter β says how quickly it ablates. Both are fitted with no
assumption about the body. A mass follows only once its density, its shape and its drag coefficient are assumed.
"""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import numpy as np
from scipy.optimize import least_squares
from scipy.special import expi

from studio.astro import atmosphere
from studio.astro.atmosphere import SCALE_HEIGHT_KM, SEA_LEVEL_KG_M3
from studio.astro.earth import GM_EARTH_KM3_S2, to_geodetic
from studio.astro.vectors import Array, norm
from studio.reduction.sightings import Assumptions
from studio.reduction.trajectory import Trajectory

Fate = Literal["likely dropper", "possible dropper", "no meteorite"]
SMALLEST_METEORITE_KG = 0.05
JOULES_A_KILOTON = 4.184e12
_LOG_BOUNDS, _NEAR_A_BOUND = np.array([[-10, np.log(0.01)], [30, np.log(200)]]), 0.1
"""The least ln α and ln β, and the greatest."""
_SPEEDS = 1 - np.geomspace(1e-7, 0.99, 400)
_INDEPENDENT_MISFITS = 4


@dataclass(frozen=True)
class Air:
    height_km: Array
    density_kg_m3: Array

    @classmethod
    def over(cls, path: Trajectory, time_utc: datetime, model: str) -> "Air":
        height_km = np.linspace(0, 250, 501)
        if model == "exponential":
            return cls(height_km, atmosphere.exponential_density_kg_m3(height_km))
        lat, lon, _ = to_geodetic(path.position_ecef_km[len(path.time_s) * 3 // 4])
        return cls(height_km, atmosphere.msis_density_kg_m3(time_utc, float(lat), float(lon), height_km))

    def density_at(self, height_km: Array) -> Array:
        return np.exp(np.interp(height_km, self.height_km, np.log(self.density_kg_m3)))

    def scale_heights(self, height_km: Array) -> Array:
        """y, where the exponential air has as much mass overhead (Lyytinen & Gritsevich 2016)."""
        layers = (self.density_kg_m3[1:] + self.density_kg_m3[:-1]) / 2 * np.diff(self.height_km)
        overhead = np.cumsum(layers[::-1])[::-1] / (SEA_LEVEL_KG_M3 * SCALE_HEIGHT_KM)
        return np.interp(height_km, self.height_km[:-1], -np.log(overhead))


def speed_ratio(alpha: float, beta: float, y: Array) -> Array:
    """v/vₑ at each y, from y = ln α + β - ln(Δ/2) with Δ = Ei(β) - Ei(βv²)."""
    heights = np.log(alpha) + beta - np.log((expi(beta) - expi(beta * _SPEEDS**2)) / 2)
    return np.interp(-y, -heights, _SPEEDS)


def braked_ratio(path: Trajectory) -> Array:
    """v/vₑ without what gravity added on the way down, which the α–β model leaves out."""
    radius_km = norm(path.position_ecef_km)
    gained = 2 * GM_EARTH_KM3_S2 * (1 / radius_km - 1 / radius_km[0])
    ratio = path.speed_km_s / path.entry_speed_km_s
    return ratio * np.sqrt(np.maximum(1 - gained / path.entry_speed_km_s**2, 0.01))


class AlphaBeta:
    """The α and β that best fit a path's speed against its height."""

    def __init__(self, path: Trajectory, air: Air, start: Array | None = None) -> None:
        self._air = air
        y, ratio = self._samples(path)
        if start is None:
            start = np.array([np.log(max(-np.log(np.clip(ratio[-1], 0.3, 1)), 1e-3) / 2) + y[-1], 0.5])
        fit = least_squares(
            lambda logs: speed_ratio(np.exp(logs[0]), np.exp(logs[1]), y) - ratio,
            np.clip(start, *_LOG_BOUNDS),
            bounds=_LOG_BOUNDS,
            diff_step=1e-4,
            gtol=1e-14,
            max_nfev=60,
        )
        variance = (fit.fun**2).sum() / _INDEPENDENT_MISFITS
        self.logs: Array = fit.x
        """ln α and ln β."""
        self.misfit_sigmas = np.sqrt(np.minimum(np.diag(np.linalg.pinv(fit.jac.T @ fit.jac)) * variance, 100))
        """Their errors from the ways in which the flight departs from one steadily ablating body."""
        self.is_at_a_bound = bool((np.abs(fit.x - _LOG_BOUNDS) < _NEAR_A_BOUND).any())
        self._misfit, self._per_misfit = fit.fun, -np.linalg.pinv(fit.jac)

    def _samples(self, path: Trajectory) -> tuple[Array, Array]:
        """Short of the very end, where the speed is least sure."""
        return self._air.scale_heights(path.height_msl_km[:-4:4]), braked_ratio(path)[:-4:4]

    def logs_near(self, path: Trajectory) -> Array:
        """The fit to a path that differs very little."""
        y, ratio = self._samples(path)
        misfit = speed_ratio(np.exp(self.logs[0]), np.exp(self.logs[1]), y) - ratio
        return self.logs + self._per_misfit @ (misfit - self._misfit)


def initial_mass_kg(alpha: float, slope_deg: float, assumed: Assumptions) -> float:
    column = assumed.drag_coefficient * assumed.shape_factor * SEA_LEVEL_KG_M3 * SCALE_HEIGHT_KM * 1000 / 2
    return float((column / (alpha * assumed.density_kg_m3 ** (2 / 3) * np.sin(np.radians(slope_deg)))) ** 3)


def final_mass_kg(initial_kg: float, beta: float, ratio: float, mu: float) -> float:
    return float(initial_kg * np.exp(-beta / (1 - mu) * (1 - min(ratio, 1) ** 2)))


def dropper_beta(initial_kg: Array | float, mu: float) -> Array:
    """The β below which 50 g is left when the body has stopped ablating (Sansom et al. 2019)."""
    return (1 - mu) * np.log(np.asarray(initial_kg) / SMALLEST_METEORITE_KG)


def fate(initial_kg: float, beta: float) -> Fate:
    """Likely if 50 g survives however the body spins; possible if it does only without spin."""
    if beta < dropper_beta(initial_kg, 2 / 3):
        return "likely dropper"
    return "possible dropper" if beta < dropper_beta(initial_kg, 0) else "no meteorite"


def diameter_m(mass_kg: float, density_kg_m3: float) -> float:
    return float((6 * mass_kg / (np.pi * density_kg_m3)) ** (1 / 3))


def diameter_from_energy_m(energy_kt: float, speed_km_s: float, density_kg_m3: float) -> float:
    return diameter_m(2 * energy_kt * JOULES_A_KILOTON / (speed_km_s * 1000) ** 2, density_kg_m3)


def assumptions_words(assumed: Assumptions) -> str:
    air = "exponential air" if assumed.atmosphere == "exponential" else "NRLMSIS air"
    shape = f"shape factor {assumed.shape_factor:g}, drag coefficient {assumed.drag_coefficient:g}"
    return f"Masses assume {assumed.density_kg_m3:g} kg/m³, {shape}, μ {assumed.mu:.2g} and {air}."
