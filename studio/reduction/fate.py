"""Whether anything reached the ground, said only where the evidence supports it."""

from dataclasses import dataclass

import numpy as np

from studio.reduction import flight
from studio.reduction.ending import DARK_KM_S, Ending
from studio.reduction.light_mass import LightMass
from studio.reduction.published import Published
from studio.reduction.slowing_mass import Body
from studio.reduction.solved_path import SolvedPath

HIGHEST_DROPPER_KM = 50.0
"""Fireballs from which meteorites were recovered have all gone out lower than this."""
DISPUTED_RATIO = 30.0
"""The two masses of one body often differ tenfold, through its break-ups and the assumed efficiency and density."""
_MASS_FACTOR = 2.0
"""By which the assumed shape and density may well be out."""
_LEAST_LEFT_KG, _PLENTY_LEFT_KG = 0.02, 1.0
_HEAVY_ABLATION_S2_KM2 = 0.04
"""About three times a stone's usual coefficient, to allow for break-ups."""
_DROPPER_KM, _DROPPER_KM_S = 35.0, 10.0
"""A fireball that ends lower and slower than these may have dropped a meteorite (Brown et al. 2013)."""


@dataclass(frozen=True)
class Verdict:
    fate: flight.Fate | None
    why: str


def masses_disagree(body: Body | None, lit: LightMass | None) -> bool:
    if body is None or lit is None:
        return False
    ratio = lit.kg / body["initial_mass_kg"]
    return ratio > DISPUTED_RATIO or (ratio < 1 / DISPUTED_RATIO and not lit.why_lower_limit)


def _by_its_end(height_km: float, speed_km_s: float) -> Verdict | None:
    if height_km < _DROPPER_KM and speed_km_s < _DROPPER_KM_S:
        return Verdict("possible dropper", f"It ended below {_DROPPER_KM:g} km, at under {_DROPPER_KM_S:g} km/s.")
    return None


def published_verdict(solution: SolvedPath, given: Published) -> Verdict:
    if "end" in given.assumed:
        return Verdict(None, "Its source does not say where it ended.")
    verdict = _by_its_end(solution.trajectory.height_msl_km[-1], given.end_speed_km_s or np.inf)
    return verdict or Verdict(None, "Its source does not say how much of it was left at the end.")


def _by_alpha_and_beta(body: Body) -> Verdict | None:
    """None where even a lucky body would have left nothing."""

    def fate(luck: int) -> flight.Fate:
        beta = body["beta"] * np.exp(-luck * min(body.log_sigma("beta"), 1))
        return flight.fate(body["initial_mass_kg"] * _MASS_FACTOR**luck, beta)

    if fate(0 if body["final_mass_kg"] > _PLENTY_LEFT_KG else -1) == "likely dropper":
        return Verdict("likely dropper", "By its slowing, over 50 g was left.")
    if body.fate != "no meteorite" and body["final_mass_kg"] > _LEAST_LEFT_KG:
        return Verdict("possible dropper", "By its slowing, 50 g may have been left.")
    if fate(1) != "no meteorite":
        return Verdict(None, "By its slowing, little was left, but 50 g cannot be ruled out.")
    return None


def verdict_of(
    solution: SolvedPath, ending: Ending, body: Body | None, lit: LightMass | None, least_left_kg: float
) -> Verdict:
    path = solution.trajectory
    height_km, speed_km_s = path.height_msl_km[-1], path.speed_km_s[-1]
    if not ending.went_out:
        return Verdict(None, "Its end was not seen.")
    if height_km > HIGHEST_DROPPER_KM and (body or any(fit.rays.sighting.brightness_kind for fit in solution.stations)):
        return Verdict(
            "no meteorite", f"It went out {height_km:.0f} km above sea level, higher than any that left stones."
        )
    if (
        body is None
        and height_km < _DROPPER_KM
        and least_left_kg * np.exp(-_HEAVY_ABLATION_S2_KM2 * speed_km_s**2 / 2) > _PLENTY_LEFT_KG
    ):
        return Verdict(
            "likely dropper", "It was low and had slowed so little that far more than 50 g must have been left."
        )
    if body is None:
        return _by_its_end(height_km, speed_km_s) or Verdict(None, "Nothing measures how much of it was left.")
    if verdict := _by_alpha_and_beta(body):
        return verdict
    if masses_disagree(body, lit):
        return Verdict(None, "Its light and its slowing disagree about its mass.")
    if speed_km_s < DARK_KM_S:
        return Verdict(None, "Something slowed enough to survive, but its slowing suggests less than 50 g.")
    return Verdict("no meteorite", "It went out while still fast, and by its slowing less than 50 g was left.")
