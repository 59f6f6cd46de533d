"""Checks of a published or typed solution against itself."""

from collections.abc import Iterator

import numpy as np

from studio.astro.vectors import angle_deg, norm
from studio.reduction.checks.check import AGAINST_THE_SOURCE, Check, graded
from studio.reduction.flight import JOULES_A_KILOTON
from studio.reduction.light_mass import WATTS_AT_MAGNITUDE_0
from studio.reduction.published import Published
from studio.reduction.published_vectors import other_directions_deg, point_ecef_km
from studio.reduction.solved_path import SolvedPath

_ASSUMED = {"begin": "where it began", "end": "where it ended", "peak_height": "its height", "duration": "its duration"}
_POSSIBLE_EFFICIENCIES = (1e-5, 1.0)


def _directions(solution: SolvedPath, given: Published) -> Iterator[Check]:
    source, path = given.source or "The source", solution.trajectory
    lacking = [words for name, words in _ASSUMED.items() if name in given.assumed]
    finding = f"{source} does not give {', nor '.join(lacking)}" if lacking else f"{source} gives the whole path"
    yield graded("assumed", None, finding, "What is shown there is assumed; do not quote it.", warn=lacking)
    finding = f"{source} gives errors for both speed and direction"
    finding = finding if given.has_errors else finding.replace(" gives errors", " does not give errors")
    yield graded("errors", None, finding, "The orbit is less sure than its digits suggest.", warn=not given.has_errors)
    for doubt in given.doubts:
        yield graded("source", None, doubt, AGAINST_THE_SOURCE, warn=True)
    for fields, turn_deg in other_directions_deg(given).items():
        finding = f"Its {fields} lie {turn_deg:.1f}° from its {' and '.join(given.direction_fields)}, which are used"
        yield graded("source", None, finding, AGAINST_THE_SOURCE, warn=turn_deg > 2, fail=turn_deg > 20)
    if len(given.located) > 1:
        turn_deg = float(angle_deg(path.position_ecef_km[-1] - path.position_ecef_km[0], path.entry_velocity_ecef_km_s))
        finding = f"Its direction lies {turn_deg:.1f}° from the line through its ends"
        yield graded("source", None, finding, AGAINST_THE_SOURCE, warn=turn_deg > 5, fail=turn_deg > 20)
    if given.duration_s and not {"begin", "end"} & {*given.assumed}:
        share = path.length_km / given.duration_s / path.entry_speed_km_s
        finding = f"Its length and duration give a mean speed of {share:.0%} of the entry speed"
        yield graded(
            "source", None, finding, AGAINST_THE_SOURCE, warn=not 0.4 < share < 1.1, fail=not 0.2 < share < 1.5
        )


def _speeds(solution: SolvedPath, given: Published) -> Iterator[Check]:
    speed, geocentric = solution.trajectory.entry_speed_km_s, solution.origin.geocentric
    if given.speed_km_s and given.geocentric_speed_km_s:
        implied = geocentric.speed_km_s if geocentric else 0.0
        # Near the escape speed the geocentric speed is very sensitive, so they are compared as entry speeds.
        share = abs(implied**2 - given.geocentric_speed_km_s**2) / (2 * speed**2)
        finding = f"Its entry speed gives a geocentric speed of {implied:.1f} km/s"
        finding += f", against its own {given.geocentric_speed_km_s:.1f}"
        yield graded("source", None, finding, AGAINST_THE_SOURCE, warn=share > 0.05, fail=share > 0.25)
    if given.end_speed_km_s:
        share = given.end_speed_km_s / speed
        finding = f"Its end speed is {share:.0%} of its entry speed"
        yield graded(
            "source",
            None,
            finding,
            f"Air only slows a meteor. {AGAINST_THE_SOURCE}",
            warn=share > 1.03,
            fail=share > 1.2,
        )


def _peak(solution: SolvedPath, given: Published) -> Iterator[Check]:
    path = solution.trajectory
    if given.peak_height_km is not None and not {"begin", "end"} & {*given.assumed}:
        beyond_km = max(
            path.height_msl_km.min() - given.peak_height_km, given.peak_height_km - path.height_msl_km.max()
        )
        finding = f"Its peak is {beyond_km:.1f} km outside" if beyond_km > 0.05 else "Its peak is within"
        yield graded("source", None, f"{finding} the heights of its path", AGAINST_THE_SOURCE, warn=beyond_km > 1)
    if len(given.located) == 3:
        begin, peak, end = (point_ecef_km(given, point) for point in given.located)
        aside_km = float(norm(np.cross(peak - begin, end - begin)) / norm(end - begin))
        finding = f"Its peak lies {aside_km:.1f} km from the line through its ends"
        yield graded("source", None, finding, AGAINST_THE_SOURCE, warn=aside_km > 8 + 0.02 * path.length_km)


def _energies(solution: SolvedPath, given: Published) -> Iterator[Check]:
    path, stated_kt = solution.trajectory, solution.event.assumptions.impact_energy_kt
    joules = (given.mass_kg or 0) * (1000 * path.entry_speed_km_s) ** 2 / 2
    if joules and stated_kt:
        finding = f"Its mass and speed give {joules / JOULES_A_KILOTON:.2g} kt, against its own {stated_kt:.2g} kt"
        yield graded(
            "source", None, finding, AGAINST_THE_SOURCE, warn=not 1 / 3 < joules / JOULES_A_KILOTON / stated_kt < 3
        )
    if (joules := joules or (stated_kt or 0) * JOULES_A_KILOTON) and given.peak_absolute_magnitude is not None:
        # A flare may last only a twentieth of a second, and a steady meteor shines for all of its flight.
        watts = WATTS_AT_MAGNITUDE_0 * 10 ** (-0.4 * given.peak_absolute_magnitude)
        is_too_bright = watts * 0.05 > _POSSIBLE_EFFICIENCIES[1] * joules
        is_too_faint = watts * path.duration_s < _POSSIBLE_EFFICIENCIES[0] * joules
        how = "too bright for" if is_too_bright else "too faint for" if is_too_faint else "possible with"
        finding = f"Its magnitude, {given.peak_absolute_magnitude:+.1f}, is {how} its energy"
        yield graded("source", None, finding, AGAINST_THE_SOURCE, warn=is_too_bright or is_too_faint)


def source_checks(solution: SolvedPath, given: Published) -> Iterator[Check]:
    for checks in (_directions, _speeds, _peak, _energies):
        yield from checks(solution, given)
