"""What dark flight starts from: the stones, the end state and the ground, or why there can be no fall line."""

from dataclasses import dataclass

import numpy as np

from studio.astro.vectors import Array
from studio.reduction.ending import FASTEST_DROPPER_KM_S
from studio.reduction.fate import HIGHEST_DROPPER_KM, Verdict
from studio.reduction.landing import Terrain
from studio.reduction.solved_path import SolvedPath

MASSES_KG = np.array([0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000])
ABLATION_ENDS_KM_S = 3.0
_FEWEST_MASSES, _USUAL_HEAVIEST_KG = 4, 10.0
_BY_ITS_SLOWING = "up to the most that its slowing allows"


@dataclass(frozen=True, eq=False)
class FallStart:
    masses_kg: Array
    """As they land."""
    is_weighed: bool
    """The heaviest comes from the slowing."""
    speed_km_s: float
    ground_msl_m: float
    """As it was given, or else the terrain's: under the end of the path, and then where the stones land."""
    terrain: Terrain | None
    """None where the ground was given, and so is flat."""
    assumptions: tuple[str, ...]
    """A sentence for each thing that was not measured."""


def grams_or_kg(mass_kg: float) -> str:
    return f"{1000 * mass_kg:.3g} g" if mass_kg < 0.9995 else f"{float(f'{mass_kg:.3g}'):,.10g} kg"


def to_two_figures(mass_kg: float) -> str:
    return grams_or_kg(float(f"{mass_kg:.2g}"))


def _masses_kg(solution: SolvedPath, surviving_kg: float | None) -> tuple[Array, str]:
    assumed, given = solution.event.assumptions, solution.event.published
    if assumed.lightest_stone_kg or assumed.heaviest_stone_kg:
        lightest = assumed.lightest_stone_kg or min(MASSES_KG[0], assumed.heaviest_stone_kg or np.inf)
        heaviest = assumed.heaviest_stone_kg or max(_USUAL_HEAVIEST_KG, lightest)
        between = MASSES_KG[(1.2 * lightest < MASSES_KG) & (heaviest / 1.2 > MASSES_KG)]
        return np.unique([lightest, *between, heaviest]), "as you asked"
    if surviving_kg is not None:
        count = max(int(np.searchsorted(MASSES_KG, surviving_kg)) + 1, _FEWEST_MASSES)
        return MASSES_KG[:count], _BY_ITS_SLOWING
    heaviest = min(given.mass_kg or np.inf, _USUAL_HEAVIEST_KG) if given else _USUAL_HEAVIEST_KG
    return MASSES_KG[heaviest >= MASSES_KG], "an assumed range, since nothing measures what was left"


def _why_none(solution: SolvedPath, verdict: Verdict, speed_km_s: float) -> str | None:
    path, assumed = solution.trajectory, solution.event.assumptions
    height_km, is_chosen = path.height_msl_km[-1], assumed.lightest_stone_kg or assumed.heaviest_stone_kg
    if height_km > path.height_msl_km[-2]:
        return "The path is climbing where it ends, so it leads to no place on the ground."
    if "end" in solution.assumed:
        return "Its source does not say where it ended. Give the end’s height, or its position too."
    if speed_km_s > FASTEST_DROPPER_KM_S:
        return f"It was still flying at {speed_km_s:.0f} km/s, which no stone survives."
    if verdict.fate == "no meteorite" and not is_chosen:
        return f"No meteorite is expected. {verdict.why}"
    if solution.event.published and height_km > HIGHEST_DROPPER_KM and not is_chosen:
        return f"It ends {height_km:.0f} km above sea level, higher than any fireball that left stones."
    return None


def fall_start(solution: SolvedPath, verdict: Verdict, surviving_kg: float | None) -> FallStart | str:
    """Or why there is none. `surviving_kg` is the most that could be left, if that is known."""
    path, notes = solution.trajectory, []
    speed_km_s = float(path.speed_km_s[-1])
    if "end_speed" in solution.assumed and path.height_msl_km[-1] <= HIGHEST_DROPPER_KM:
        speed_km_s = ABLATION_ENDS_KM_S
        notes.append(f"The end speed is not given, and is assumed to be {speed_km_s:g} km/s.")
    if why := _why_none(solution, verdict, speed_km_s):
        return why
    masses_kg, source = _masses_kg(solution, surviving_kg)
    terrain, ground_m = None, solution.event.assumptions.ground_msl_m
    if ground_m is None:
        terrain = Terrain.about(solution.event.maps, path.position_ecef_km[-1])
        ground_m = float(terrain.under_m(path.position_ecef_km[-1]))
    else:
        notes.append(f"The ground is taken as flat, {round(ground_m):,} m above sea level: as you gave it.")
    if not len(masses_kg):
        return f"Its mass is under {grams_or_kg(MASSES_KG[0])}, the lightest stone that is followed."
    if 1000 * path.height_msl_km[-1] <= ground_m:
        return f"The path ends below the ground, which is taken to be {ground_m:.0f} m above sea level."
    stones = " to ".join(dict.fromkeys(map(grams_or_kg, masses_kg[[0, -1]])))
    assumptions = (f"It is for stones of {stones}: {source}.", *notes)
    return FallStart(masses_kg, source == _BY_ITS_SLOWING, speed_km_s, ground_m, terrain, assumptions)
