"""The rows that sum up a path from cameras, or a published one."""

from typing import Any

from studio.formats.summary.values import Rows, coordinates_words, time_words, with_error
from studio.reduction.fall_start import to_two_figures
from studio.reduction.orbit_size import is_size_swamped
from studio.reduction.solution import Solution
from studio.scene.places import compass, place_words

_HIGH = " km above sea level"


def _mass(section: dict[str, Any], key: str) -> str:
    if section[key] < 1e-6:
        return "under 1 mg"
    grams = {key: section[key] * 1000, f"{key}_sigma": (section[f"{key}_sigma"] or 0) * 1000}
    return with_error(section, key, " kg") if section[key] >= 1 else with_error(grams, key, " g")


def _named(section: dict[str, Any], **names: str) -> str:
    units = {"deg": "°", "au": " au", "s": " km/s"}
    return "\n".join(
        f"{name} {with_error(section, key, units.get(key.split('_')[-1], ''))}".strip() for key, name in names.items()
    )


def _path(solution: Solution, result: dict[str, Any]) -> Rows:
    path = result["trajectory"]
    ends = zip(("begin", "end"), solution.trajectory.position_ecef_km[[0, -1]], strict=True)
    rows = {
        "Time" if solution.trajectory.stated_at_s else "First seen": time_words(result["event"]),
        **{
            end.title(): "\n".join(
                [with_error(path[end], "height_km", _HIGH), coordinates_words(path[end]), place_words(at)]
            )
            for end, at in ends
        },
        "Entry speed": with_error(path, "entry_speed_km_s", " km/s"),
        "End speed": with_error(path, "end_speed_km_s", " km/s"),
        "Came from": f"{with_error(path, 'azimuth_deg', '°')}\n{compass(path['azimuth_deg'])}",
        "Slope": with_error(path, "slope_deg", "°"),
        "Length": f"{path['length_km']:.1f} km in {path['duration_s']:.2f} s",
        "Convergence": "unknown" if path["convergence_deg"] is None else f"{path['convergence_deg']:.1f}°",
    }
    if path["ending"]:
        rows["Ending"] = f"{path['ending']}. {path['ending_note']}"
    if (peak := path.get("peak")) and peak["lat_deg"] is not None:
        rows["Peak"] = f"{with_error(peak, 'height_km', _HIGH)}\n{coordinates_words(peak)}"
    resting = {"Begin": {"begin"}, "End": {"end"}, "Length": {"begin", "end", "duration"}}
    return rows | {name: f"Assumed: {rows[name]}" for name, parts in resting.items() if parts & {*solution.assumed}}


def _orbit(result: dict[str, Any], *, has_size: bool) -> Rows:
    orbit, shower = result["orbit"], result["shower"]
    size = _named(orbit, a_au="a") if has_size else "its size is not determined"
    rows = {
        "Shape": f"{size}\n{_named(orbit, e='e', q_au='q')}",
        "Angles": _named(orbit, i_deg="i", peri_deg="ω", node_deg="Ω"),
        "Tisserand": with_error(orbit, "tisserand"),
        "Shower": f"{shower['name']}\nD_SH {shower['d_sh']:.2f}\nparent {shower['parent'] or 'unknown'}"
        if shower
        else f"not known\n{result['shower_note']}"
        if result["shower_note"]
        else "none of the established ones (sporadic)",
    }
    if orbit["integrated"]["e"] is not None and result["method"] != "eyewitnesses":  # it is given without errors
        elements = "a {a_au:.3f} au, " * has_size + "e {e:.3f}\ni {i_deg:.2f}°, 60 days before"
        rows["Integrated"] = elements.format(**orbit["integrated"])
    return rows


def _flight(solution: Solution, result: dict[str, Any]) -> Rows:
    flight, fall = result["flight"], result["dark_flight"]
    rows = {"Pressure": with_error(flight, "peak_dynamic_pressure_mpa", " MPa")}
    rows["Pressure"] += "\nor more: its end was not seen" if flight["peak_dynamic_pressure_is_lower_limit"] else ""
    if flight["peak_absolute_magnitude"] is not None:
        limit = {True: "\nor brighter: it is saturated", False: "", None: "\nbrighter if saturated"}
        doubt = "" if result["source"] else limit[flight["peak_is_lower_limit"]]
        doubt = "\nor brighter: its end was not seen" if solution.analysis.was_lost else doubt
        rows["Peak light"] = with_error(flight, "peak_absolute_magnitude", f" mag{doubt}")
    if flight["alpha"]:
        doubt = "\nits light disagrees" if flight["masses_disagree"] else ""
        rows |= {
            "Fit": _named(flight, alpha="α", beta="β"),
            "On entry": f"{_mass(flight, 'initial_mass_kg')} from its slowing\n"
            + with_error(flight, "initial_diameter_m", f" m across{doubt}"),
            "At the end": _mass(flight, "final_mass_kg"),
        }
    elif flight["initial_mass_kg"]:
        rows["On entry"] = _mass(flight, "initial_mass_kg")
    if lit := solution.analysis.light_mass:
        mass = _mass(flight, "photometric_mass_kg")
        mass = f"at least {to_two_figures(lit.kg)}\nsince {lit.why_lower_limit}" if lit.why_lower_limit else mass
        rows["From light"] = f"{mass}\nif {100 * lit.efficiency:.3g} % of its energy became light"
    rows["Fate"] = f"{flight['fate'] or 'not known'}. {flight['fate_note']}"
    if flight["diameter_from_energy_m"]:
        rows["From energy"] = f"{flight['diameter_from_energy_m']:.2f} m across"
    rows["Note"] = flight["note"]
    if note := result["dark_flight_note"]:
        rows["Fall line"] = note if fall else f"none. {note}"
    for stone in fall["line"] if fall else ():
        wind = ", no wind" if fall["windless"] else ""
        rows[f"{stone['mass_kg']:g} kg lands"] = (
            f"{coordinates_words(stone)}\n± {stone['position_sigma_km']:.1f} km{wind}"
        )
    return rows


def origin_rows(solution: Solution, result: dict[str, Any]) -> dict[str, Rows]:
    speed = {"speed_km_s": ""} if solution.has_speed else {}
    radiants = {"Apparent": _named(result["radiant"]["apparent"], ra_deg="RA", dec_deg="Dec", **speed)}
    sections = {"Radiant (J2000)": radiants}
    if orbit := solution.origin.orbit:
        radiants["Geocentric"] = _named(result["radiant"]["geocentric"], ra_deg="RA", dec_deg="Dec", speed_km_s="")
        radiants["Heliocentric"] = _named(result["radiant"]["heliocentric"], lon_deg="λ", lat_deg="β", speed_km_s="")
        has_size = not is_size_swamped(solution)
        sections[f"Orbit (J2000{', open' if orbit.is_open and has_size else ''})"] = _orbit(result, has_size=has_size)
    return sections


def measured_rows(solution: Solution, result: dict[str, Any]) -> dict[str, Rows]:
    return {"Path": _path(solution, result), **origin_rows(solution, result), "Flight": _flight(solution, result)}
