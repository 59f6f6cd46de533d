"""The mass that a meteor's slowing implies, if it implies one.

This is the dynamic mass, from the α and β of `flight`. It is withheld, with the reason, where the path is too shallow
or the meteor slowed too little to fix them. Even then, a body that was not slowed cannot have been very light, which
gives a least mass.
"""

from dataclasses import dataclass

import numpy as np

from studio.astro.vectors import Array
from studio.reduction import flight
from studio.reduction.solved_path import SolvedPath, Version

_SHALLOWEST_DEG = 5.0
_LEAST_BRAKING_SIGMAS = 3.0
_WORST_LOG_SIGMA = np.log(3)
_LAST_PART = (0.7, 0.95)
"""Of the flight's time. The very end says little of the speed."""
_NAMES = ("alpha", "beta", "initial_mass_kg", "final_mass_kg", "initial_diameter_m", "final_diameter_m")


@dataclass(frozen=True)
class Body:
    """Values with their errors, which leave out any error in the assumptions."""

    values: dict[str, tuple[float, float]]
    fate: flight.Fate
    """What α and β alone would say. The event's own fate also weighs how its path ended."""

    def __getitem__(self, name: str) -> float:
        return self.values[name][0]

    def log_sigma(self, name: str) -> float:
        return self.values[name][1] / self[name]


def _why_not_fitted(solution: SolvedPath) -> str | None:
    if given := solution.event.published:
        return "The mass is as published." if given.mass_kg else "Its source gives no mass, nor how it slowed."
    if solution.trajectory.azimuth_and_slope_deg[1] < _SHALLOWEST_DEG:
        return "The path is too shallow for the α–β model, so there is no mass from slowing."

    def braking(version: Version) -> float:
        return 1 - flight.braked_ratio(version.trajectory)[-1]

    # The paper's error is already a maximum.
    sigmas = 1 if solution.event.method == "paper" else _LEAST_BRAKING_SIGMAS
    if braking(solution) < max(sigmas * float(solution.sigma(braking)), 0.005):
        return "It did not slow measurably, so there is no mass from slowing."
    return None


def least_mass_left_kg(solution: SolvedPath, air: flight.Air) -> float:
    """Anything lighter would have been slowed more than it was, over the last part of the path."""
    path, assumed = solution.trajectory, solution.event.assumptions
    last = slice(*(int(part * len(path.time_s)) for part in _LAST_PART))

    def braking(version: Version) -> float:
        ratio = np.maximum(flight.braked_ratio(version.trajectory)[last], 1e-3)
        return float(np.log(ratio[0] / ratio[-1]))

    column_kg_m2 = np.trapezoid(air.density_at(path.height_msl_km[last]), 1000 * path.distance_km[last])
    most_m2_kg = max(braking(solution) + 2 * float(solution.sigma(braking)), 1e-3) / column_kg_m2
    return float((assumed.drag_coefficient * assumed.shape_factor / (2 * most_m2_kg)) ** 3 / assumed.density_kg_m3**2)


def body_from_slowing(solution: SolvedPath, air: flight.Air) -> Body | str:
    """The body that the slowing implies, or why it implies none."""
    if why := _why_not_fitted(solution):
        return why
    assumed, fit = solution.event.assumptions, flight.AlphaBeta(solution.trajectory, air)
    if fit.is_at_a_bound:
        return "The α–β fit of its slowing runs to a bound, so there is no mass from slowing."

    def logs(version: Version, shift: Array | float = 0.0) -> Array:
        path = version.trajectory
        is_far = solution.has_worst_cases and version is not solution
        alpha, beta = np.exp((flight.AlphaBeta(path, air, fit.logs).logs if is_far else fit.logs_near(path)) + shift)
        initial = flight.initial_mass_kg(alpha, max(path.azimuth_and_slope_deg[1], 1), assumed)
        final = flight.final_mass_kg(initial, beta, flight.braked_ratio(path)[-1], assumed.mu)
        sizes = [flight.diameter_m(mass, assumed.density_kg_m3) for mass in (initial, final)]
        return np.log(np.maximum([alpha, beta, initial, final, *sizes], 1e-300))

    middle = logs(solution)
    misfits = [(logs(solution, 1e-3 * shift) - middle) / 1e-3 for shift in np.diag(fit.misfit_sigmas)]
    relative = np.sqrt(solution.sigma(logs) ** 2 + np.square(misfits).sum(axis=0))
    if relative[_NAMES.index("initial_mass_kg")] > _WORST_LOG_SIGMA * (2 if solution.has_worst_cases else 1):
        return "Its slowing leaves the mass uncertain by more than a factor of three, so there is no mass from slowing."
    values = {
        name: (float(value), float(value * part))
        for name, value, part in zip(_NAMES, np.exp(middle), relative, strict=True)
    }
    return Body(values, flight.fate(values["initial_mass_kg"][0], values["beta"][0]))
