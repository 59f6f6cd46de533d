"""Checks of the light, the ending and the masses."""

from collections.abc import Iterator

from studio.reduction.brightness import DISAGREEING_MAG, LightCurve
from studio.reduction.checks.check import Check, graded
from studio.reduction.ending import FASTEST_DROPPER_KM_S
from studio.reduction.fall_start import to_two_figures
from studio.reduction.fate import HIGHEST_DROPPER_KM
from studio.reduction.flight import JOULES_A_KILOTON
from studio.reduction.physics import Physics

_ENERGY_RATIO = 30.0


def light_checks(light: LightCurve) -> Iterator[Check]:
    for station, why in light.set_aside.items():
        yield Check(
            "magnitudes",
            "warn",
            station,
            f"The photometry of {station} is set aside: {why}. Its directions are still used.",
        )
    if light.spread_mag > DISAGREEING_MAG:
        finding = f"The stations’ magnitudes at the peak spread by {light.spread_mag:.1f}, so the light gives no mass"
        yield Check(
            "magnitudes", "warn", None, f"{finding}. Some are saturated or not calibrated; do not quote the peak."
        )
    for curve in light.stations:
        yield Check("magnitudes", "pass", curve.station, f"The photometry of {curve.station} is used.")


def physics_checks(physics: Physics) -> Iterator[Check]:
    solution, path = physics.solution, physics.solution.trajectory
    body, lit = physics.body, physics.light_mass
    if ending := physics.ending:
        # Nobody would look for the end of a faint, fast meteor, so losing it is no cause for a warning.
        is_slight = path.entry_speed_km_s > FASTEST_DROPPER_KM_S and path.height_msl_km[-1] > HIGHEST_DROPPER_KM
        finding = ending.why if ending.went_out else f"Its end was not seen, so its fate is not known. {ending.why}"
        remedy = "Look for a camera that followed it further."
        yield graded("ending", None, finding.removesuffix("."), remedy, warn=ending.is_cut_off and not is_slight)
    if body and lit:
        light = f"{'at least ' * bool(lit.why_lower_limit)}{to_two_figures(lit.kg)}"
        slowing = to_two_figures(body["initial_mass_kg"])
        finding = f"Its light gives a mass of {light}, and its slowing {slowing}"
        cause = (
            "It probably broke up, and the slowing is that of a piece"
            if lit.kg > body["initial_mass_kg"]
            else "Its magnitudes may be too faint"
        )
        yield graded("masses", None, finding, f"{cause}. Do not quote either alone.", warn=physics.masses_disagree)
    energy_kt = solution.event.assumptions.impact_energy_kt
    if energy_kt and (masses_kg := [*([body["initial_mass_kg"]] if body else []), *([lit.kg] if lit else [])]):
        own_kt = max(masses_kg) * (1000 * path.entry_speed_km_s) ** 2 / 2 / JOULES_A_KILOTON
        finding = f"Its mass and speed give {own_kt:.2g} kt, against the {energy_kt:.2g} kt that you gave"
        is_apart = not 1 / _ENERGY_RATIO < own_kt / energy_kt < _ENERGY_RATIO
        yield graded("energy", None, finding, "Check that the energy is this event’s, and in kilotons.", warn=is_apart)
