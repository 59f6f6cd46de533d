"""The documents of events whose trajectories are partly stand-ins.

Each starts from nothing known and puts back what its evidence gives, so that a key added later cannot leak a stand-in.
"""

from studio.reduction.analysis import Analysis
from studio.reduction.document.values import Section, blanked

_ALWAYS = ("schema", "assumed", "witnesses", "shower_note", "dark_flight_note", "checks", "warnings")


def _without_stand_ins(whole: Section, analysis: Analysis) -> Section:
    solution = analysis.solution
    dates = (*["time_utc"] * solution.has_time, *["date_utc"] * ("date" not in solution.assumed))
    return blanked(whole, *_ALWAYS) | {
        "method": solution.basis,
        "event": blanked(whole["event"], "name", "simulated", *dates),
        "stations": [blanked(station, "id", "used", "points", "stray_points") for station in whole["stations"]],
        "flight": blanked(whole["flight"], "assumptions", "note", "fate_note"),
    }


def as_reported(whole: Section, analysis: Analysis) -> Section:
    """A path from eyewitnesses has a speed only if one is stated, and a radiant only if its time is known."""
    solution, known = analysis.solution, _without_stand_ins(whole, analysis)
    path = ("begin", "end", "slope_deg", "azimuth_deg", "length_km", *["entry_speed_km_s"] * solution.has_speed)
    apparent = (*["ra_deg", "dec_deg"] * solution.has_time, *["speed_km_s"] * solution.has_speed)
    known["trajectory"] = blanked(whole["trajectory"], *path)
    known["radiant"]["apparent"] = blanked(whole["radiant"]["apparent"], *apparent)
    if solution.has_speed:
        known["flight"] |= {key: whole["flight"][key] for key in whole["flight"] if key.startswith("diameter_from")}
    if solution.origin.orbit:
        known |= {key: whole[key] for key in ("radiant", "orbit", "shower")}
    return known
