"""Every section of the document, as measurements by cameras fill it."""

import math
from collections.abc import Callable

import numpy as np

from studio.astro.earth import to_geodetic
from studio.astro.showers import d_sh, tisserand
from studio.astro.time import iso_utc
from studio.astro.vectors import Array
from studio.reduction import flight
from studio.reduction.analysis import Analysis
from studio.reduction.document.values import Section, all_of, estimates, pair
from studio.reduction.document.witnesses import witnesses_section
from studio.reduction.solved_path import SolvedPath, StationFit, Version

SCHEMA = 1
_ELEMENTS = ("a_au", "e", "q_au", "i_deg", "peri_deg", "node_deg")
_BODY = ("alpha", "beta", "initial_mass_kg", "final_mass_kg", "initial_diameter_m", "final_diameter_m")
_CURVE_STRIDE = 4


def _point(solution: SolvedPath, index: int) -> Section:
    keys = ("lat_deg", "lon_deg", "height_km")
    return all_of(solution, keys, lambda version: to_geodetic(version.trajectory.position_ecef_km[index]))


def _fields(solution: SolvedPath, name: str, fields: dict[str, str]) -> Section:
    def measure(field: str) -> Callable[[Version], float]:
        return lambda version: getattr(getattr(version.origin, name), field, np.nan)

    return estimates(solution, **{key: measure(field) for key, field in fields.items()})


def _trajectory(analysis: Analysis) -> Section:
    solution = analysis.solution
    steps_s = [fit.rays.frame_s for fit in solution.stations if fit.used and fit.rays.is_timed]
    ending = analysis.ending
    return {
        "begin": _point(solution, 0),
        "end": _point(solution, -1),
        "ending": ending.name if ending else None,
        "ending_note": ending.why if ending else None,
        **estimates(
            solution,
            entry_speed_km_s=lambda version: version.trajectory.entry_speed_km_s,
            end_speed_km_s=lambda version: version.trajectory.speed_km_s[-1],
            slope_deg=lambda version: version.trajectory.azimuth_and_slope_deg[1],
            azimuth_deg=lambda version: version.trajectory.azimuth_and_slope_deg[0],
            length_km=lambda version: version.trajectory.length_km,
        ),
        **pair("convergence_deg", solution.convergence_deg, solution.convergence_deg_sigma),
        # Each end is known to within a frame.
        **pair("duration_s", solution.trajectory.duration_s, np.median(steps_s) / np.sqrt(6) if steps_s else None),
    }


def _orbit(analysis: Analysis) -> Section:
    solution = analysis.solution
    section = _fields(solution, "orbit", {key: key for key in _ELEMENTS})
    section |= estimates(solution, tisserand=lambda v: tisserand(v.origin.orbit) if v.origin.orbit else np.nan)
    integrated: Section = {}
    for key in _ELEMENTS:  # the two orbits differ far less than they err, so they share their errors
        integrated |= pair(key, getattr(analysis.integrated_orbit, key, None), section[f"{key}_sigma"])
    return section | {"integrated": integrated}


def _station(solution: SolvedPath, fit: StationFit) -> Section:
    points = len(fit.rays.clock_s)
    return {
        "id": fit.id,
        "used": fit.used,
        "points": points,
        "stray_points": None if fit.inliers is None else int((~fit.inliers).sum()),
        **estimates(solution, clock_offset_s=lambda version: version.clock_offsets_s.get(fit.id, np.nan)),
        **pair("scatter_arcmin", fit.scatter_arcmin, 1.17 * (fit.scatter_arcmin or 0) / np.sqrt(max(points, 1))),
    }


def _flight(analysis: Analysis) -> Section:
    solution = analysis.solution
    assumed, lit = solution.event.assumptions, analysis.light_mass
    section: Section = {}
    for key in _BODY:
        section |= pair(key, *(analysis.body.values[key] if analysis.body else (None, None)))

    def energy_diameter(version: Version) -> float:
        energy_kt = assumed.impact_energy_kt or np.nan
        return flight.diameter_from_energy_m(energy_kt, version.trajectory.entry_speed_km_s, assumed.density_kg_m3)

    def peak_pressure(version: Version) -> float:
        return np.nan if solution.event.published else float(analysis.dynamic_pressure_mpa(version).max())

    return section | {
        **pair("peak_absolute_magnitude", *(analysis.light.peak or (None, None))),
        "peak_is_lower_limit": bool(analysis.light.peak and analysis.was_lost) or analysis.light.peak_is_lower_limit,
        "peak_dynamic_pressure_is_lower_limit": None if solution.event.published else analysis.pressure_is_lower_limit,
        **estimates(
            solution,
            peak_dynamic_pressure_mpa=peak_pressure,
            diameter_from_energy_m=energy_diameter,
        ),
        **pair("photometric_mass_kg", lit and lit.kg, lit and lit.sigma_kg),
        "photometric_mass_is_lower_limit": lit and lit.why_lower_limit is not None,
        "luminous_efficiency": lit and lit.efficiency,
        "masses_disagree": analysis.masses_disagree if analysis.body and lit else None,
        "fate": analysis.verdict.fate,
        "fate_note": analysis.verdict.why,
        "assumptions": assumed.model_dump(),
        "note": analysis.why_no_body or flight.assumptions_words(assumed),
    }


def _curves(analysis: Analysis) -> Section:
    solution = analysis.solution
    light = analysis.light
    measures: dict[str, Callable[[Version], Array]] = {
        "height_km": lambda version: version.trajectory.height_msl_km,
        "speed_km_s": lambda version: version.trajectory.speed_km_s,
        "deceleration_km_s2": lambda version: version.trajectory.deceleration_km_s2,
        "dynamic_pressure_mpa": analysis.dynamic_pressure_mpa,
    }
    columns = {"time_s": solution.trajectory.time_s}
    for key, measure in measures.items():
        sigma = np.full(len(light.magnitude), np.nan) if solution.event.published else solution.sigma(measure)
        columns |= {key: measure(solution), f"{key}_sigma": sigma}
    absolute = light.magnitude if light.peak else light.magnitude * np.nan
    columns |= {"absolute_magnitude": absolute, "absolute_magnitude_sigma": absolute * 0 + (light.peak or (0, 0))[1]}
    return {
        key: [value if math.isfinite(value) else None for value in column[::_CURVE_STRIDE].tolist()]
        for key, column in columns.items()
    }


def _shower(analysis: Analysis) -> Section | None:
    solution = analysis.solution
    shower = analysis.shower
    if shower is None:
        return None
    likeness = estimates(solution, d_sh=lambda v: d_sh(v.origin.orbit, shower.orbit) if v.origin.orbit else np.nan)
    return {"code": shower.code, "name": shower.name, **likeness, "parent": shower.parent}


def _fall(analysis: Analysis) -> Section | None:
    fall = analysis.fall
    if fall is None:
        return None
    line = zip(
        fall.masses_kg.tolist(),
        *(part.tolist() for part in to_geodetic(fall.line_ecef_km)[:2]),
        fall.sigma_km.tolist(),
        strict=True,
    )
    return {
        "windless": fall.windless,
        "ground_msl_m": fall.start.ground_msl_m,
        "line": [dict(zip(("mass_kg", "lat_deg", "lon_deg", "position_sigma_km"), row, strict=True)) for row in line],
        "area": [
            {"lat_deg": lat, "lon_deg": lon} for lat, lon, _ in np.transpose(to_geodetic(fall.area_ecef_km)).tolist()
        ],
    }


def as_measured(analysis: Analysis) -> Section:
    solution = analysis.solution
    event, fall, speed = solution.event, analysis.fall, {"speed_km_s": "speed_km_s"}
    time_utc = iso_utc(solution.stated_utc)
    equatorial = {"ra_deg": "lon_deg", "dec_deg": "lat_deg", **speed}
    return {
        "schema": SCHEMA,
        "event": {"name": event.name, "time_utc": time_utc, "date_utc": time_utc[:10], "simulated": event.simulated},
        "method": event.method,
        "source": None,
        "assumed": list(solution.assumed),
        "trajectory": _trajectory(analysis),
        "track": None,
        "radiant": {
            "apparent": _fields(solution, "apparent", equatorial),
            "geocentric": _fields(solution, "geocentric", equatorial),
            "heliocentric": _fields(solution, "heliocentric", {"lon_deg": "lon_deg", "lat_deg": "lat_deg", **speed}),
        },
        "orbit": _orbit(analysis),
        "stations": [_station(solution, fit) for fit in solution.stations],
        "witnesses": witnesses_section(analysis),
        "flight": _flight(analysis),
        "shower": _shower(analysis),
        "shower_note": analysis.why_shower_is_unknown,
        "dark_flight": _fall(analysis),
        "dark_flight_note": " ".join(fall.start.assumptions) if fall else analysis.why_no_fall,
        "curves": _curves(analysis),
        "checks": [vars(check).copy() for check in analysis.checks],
        "warnings": analysis.warnings,
    }
