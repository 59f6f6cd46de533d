"""Checks of what the user gave against the solution: pins, fixes, winds, and options that can do nothing."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array, angle_deg, norm, unit
from studio.errors import GeometryError
from studio.reduction.checks.check import Check, graded
from studio.reduction.fall_start import grams_or_kg, to_two_figures
from studio.reduction.physics import Physics
from studio.reduction.sightings import Assumptions, Fix
from studio.reduction.solved_path import SolvedPath, Version
from studio.reduction.triangulation import triangulate

_PIN_SIGMAS, _LEAST_PIN_MISS_S = 4.0, 0.02
_FIX_SIGMAS, _BEYOND_THE_ENDS_KM = 3.5, 15.0
_STALE_H, _FAR_KM, _WINDY_BELOW_KM, _SHORT_BY_KM = 12.0, 500.0, 25.0, 5.0
_OF_THE_SLOWING = {"mu": "μ", "drag_coefficient": "drag coefficient"}
_OF_ANY_STONE = {"density_kg_m3": "density", "shape_factor": "shape factor"}


def _pins(solution: SolvedPath) -> Iterator[Check]:
    """Only differences between clocks are measured, so it takes two pins to disagree."""
    pinned = [
        fit.id for fit in solution.stations if fit.used and fit.rays.is_timed and fit.rays.pinned_offset_s is not None
    ]
    if len(pinned) < 2:
        return
    with suppress(GeometryError):
        free = triangulate(solution.event.but(method="joint"), with_one_pin=True)
        pins_s = np.array([solution.clock_offsets_s[name] for name in pinned])

        def misses_s(version: Version) -> Array:
            """From the pin that is most like the others."""
            apart_s = np.array([version.clock_offsets_s[name] for name in pinned]) - pins_s
            return apart_s - apart_s[usual]

        usual = np.argsort([free.clock_offsets_s[name] for name in pinned] - pins_s)[(len(pinned) - 1) // 2]
        usual = 0 if len(pinned) == 2 else usual
        begin_km, end_km = free.trajectory.height_msl_km[[0, -1]]
        remedy = f"Unpin one of them: the path then runs from {begin_km:.1f} to {end_km:.1f} km above sea level."
        for name, miss_s, sigma_s in zip(pinned, np.abs(misses_s(free)), free.sigma(misses_s), strict=True):
            if name != pinned[usual]:
                finding = f"The pins of {pinned[usual]} and {name} disagree with the sightings by {miss_s:.2f} s"
                is_beyond_chance = miss_s > max(_PIN_SIGMAS * sigma_s, _LEAST_PIN_MISS_S)
                finding = finding if is_beyond_chance else f"The pins of {pinned[usual]} and {name} fit the sightings"
                yield graded(
                    "pins", name, finding, remedy, warn=is_beyond_chance, fail=is_beyond_chance and miss_s > 0.5
                )


def _fix(solution: SolvedPath, fix: Fix) -> Check:
    path = solution.trajectory
    offsets = fix.position_ecef_km - path.position_ecef_km
    nearest = int(np.argmin(norm(offsets)))
    heading = unit(
        path.position_ecef_km[min(nearest + 4, len(offsets) - 1)] - path.position_ecef_km[max(nearest - 4, 0)]
    )
    sigmas, beyond_km = norm(fix.across_sigmas(heading) @ offsets[nearest]), abs(offsets[nearest] @ heading)
    place = f"{fix.lat_deg:g}°, {fix.lon_deg:g}°, {fix.height_msl_km:g} km"
    finding = f"The fix at {place} lies {norm(offsets[nearest]):,.1f} km from the path"
    remedy = "Check that it is of this meteor, that east is positive, and that its height is in km."
    if fix in solution.wild_fixes:
        return Check("fix", "warn", None, f"{finding}, and is left out. {remedy}")
    is_apart = sigmas > _FIX_SIGMAS or beyond_km > _BEYOND_THE_ENDS_KM
    finding += f", and is taken to be good to {fix.horizontal_sigma_km:g} km"
    finding += f" ({fix.vertical_sigma_km:g} in height)"
    finding += ". It does not move the path, since that is as published" if solution.event.published else ""
    finding += ". It does not move a path from eyewitnesses" if solution.basis == "eyewitnesses" else ""
    return graded("fix", None, finding, remedy, warn=is_apart and solution.basis != "eyewitnesses")


def _winds(solution: SolvedPath) -> Iterator[Check]:
    levels, path = solution.event.winds, solution.trajectory
    first, top_km = levels[0], levels[-1].height_msl_m / 1000
    if first.time_utc:
        hours = abs((first.time_utc - solution.time_utc).total_seconds()) / 3600
        finding = f"The winds are of {first.time_utc:%Y-%m-%d %H:%M} UTC, "
        finding += f"{hours:.0f} h from the event" if hours < 72 else f"{hours / 24:,.0f} days from the event"
        yield graded("winds", None, finding, "Use a sounding of that day.", warn=hours > _STALE_H)
    if first.lat_deg is not None and first.lon_deg is not None:
        turn_deg = angle_deg(earth.to_ecef_km(first.lat_deg, first.lon_deg), path.position_ecef_km[-1])
        apart_km = earth.MEAN_RADIUS_KM * np.radians(turn_deg)
        finding = f"The winds were measured {apart_km:,.0f} km from the end of the path"
        yield graded("winds", None, finding, "Use a nearer sounding, or a model’s profile.", warn=apart_km > _FAR_KM)
    finding = f"The winds run from {first.height_msl_m / 1000:.1f} to {top_km:.1f} km above sea level"
    is_short = (
        top_km < min(path.height_msl_km[-1], _WINDY_BELOW_KM) - _SHORT_BY_KM or first.height_msl_m > 1000 * _SHORT_BY_KM
    )
    remedy = "Stones fall through air beyond that, where the nearest wind is assumed. Use a fuller profile."
    yield graded("winds", None, finding, remedy, warn=is_short)


def _stones(physics: Physics) -> Iterator[Check]:
    """No stone outweighs the body that entered."""
    given, asked_kg = physics.solution.event.published, physics.solution.event.assumptions.heaviest_stone_kg
    body, lit = physics.body, physics.light_mass
    whole_kg = given.mass_kg if given else max(body["initial_mass_kg"], lit.kg if lit else 0) if body else None
    if asked_kg and whole_kg:
        finding = f"The heaviest stone that you asked for is {grams_or_kg(asked_kg)}"
        finding += f", from a body of about {to_two_figures(whole_kg)}"
        yield graded("dark_flight", None, finding, "Ask for lighter stones.", warn=asked_kg > whole_kg)


def _dark_flight(physics: Physics) -> Iterator[Check]:
    solution = physics.solution
    if physics.why_no_fall:
        yield Check("dark_flight", "warn", None, f"There is no fall line. {physics.why_no_fall}")
    elif physics.fall:
        finding = "The fall line starts from the end of the path"
        if physics.was_lost:
            finding = "The fall line starts where it was last seen, and assumes that nothing broke up after that"
        elif physics.verdict.fate == "no meteorite":
            finding = "The fall line is for the stones that you asked for, though none is expected"
        is_doubtful = physics.was_lost or physics.verdict.fate == "no meteorite"
        yield graded(
            "dark_flight", None, finding, "It shows where stones would land, not that any did.", warn=is_doubtful
        )
        yield from _stones(physics)
        yield from _winds(solution) if solution.event.winds else ()


def _idle_options(physics: Physics) -> Iterator[Check]:
    event, usual = physics.solution.event, Assumptions()
    assumed, idle = event.assumptions, dict[str, str]()
    if physics.why_no_body:
        idle = _OF_THE_SLOWING | ({} if physics.fall else _OF_ANY_STONE)
        idle = {field: name for field, name in idle.items() if not (assumed.impact_energy_kt and name == "density")}
    if names := [name for field, name in idle.items() if getattr(assumed, field) != getattr(usual, field)]:
        yield Check(
            "option", "warn", None, f"Nothing rests on the {' or '.join(names)} that you gave. {physics.why_no_body}"
        )
    if assumed.luminous_efficiency and not physics.light_mass:
        finding = "Nothing rests on the luminous efficiency that you gave. The light gives no mass."
        yield Check("option", "warn", None, finding)
    if event.published and event.method == "paper":
        yield Check(
            "option", "warn", None, "The method changes nothing. A published solution has no sightings to solve."
        )
    elif physics.solution.basis != "cameras" and event.method == "paper":
        yield Check("option", "warn", None, "The method changes nothing. It solves the tracks of two or more cameras.")


def given_checks(physics: Physics) -> Iterator[Check]:
    solution = physics.solution
    yield from _pins(solution)
    yield from (_fix(solution, fix) for fix in solution.event.fixes if solution.has_path)
    yield from _dark_flight(physics)
    yield from _idle_options(physics)
