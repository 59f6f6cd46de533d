"""The rows that sum up eyewitnesses' reports, and a path that is estimated from them."""

from typing import Any

from studio.formats.summary.measured import origin_rows
from studio.formats.summary.values import Rows, coordinates_words, time_words, with_error, with_errors_rounded_up
from studio.reduction.path_spread import place_sigma_km
from studio.reduction.solution import Solution
from studio.scene.places import compass, rough_place_words
from studio.scene.words.figures import roughly
from studio.scene.words.hedging import NO_SLOPE_DEG, hedged


def witness_rows(witnesses: dict[str, Any]) -> Rows:
    rows = {"Reports": f"{witnesses['reports']:,}\nof which {witnesses['with_direction']:,} give a direction"}
    if witnesses["source"]:
        rows["Gathered by"] = witnesses["source"]
    if witnesses["median_miss_deg"] is not None:
        rows["Agree"] = f"{witnesses['agreeing']:,} point within {witnesses['agrees_within_deg']:g}° of the path"
        rows["Misses"] = f"Half point within {max(witnesses['median_miss_deg'], 1):.0f}° of some part of the path"
    if witnesses["too_far"]:
        rows["Too far"] = f"{witnesses['too_far']:,} could not have seen it"
    if witnesses["reported_duration_s"]:
        rows["They recall"] = (
            f"{witnesses['reported_duration_s']:.2g} s at the median\nwhich is too rough to give a speed"
        )
    return rows


def _end(solution: Solution, point: dict[str, Any], index: int) -> str:
    sigma_km = place_sigma_km(solution, index)
    place = rough_place_words(solution.trajectory.position_ecef_km[index], sigma_km)
    return f"{place}\n{coordinates_words(point, 1)} ± {roughly(0, sigma_km)[1]} km"


def _path(solution: Solution, result: dict[str, Any]) -> Rows:
    path = result["trajectory"]
    begin_km, end_km = (round(path[end]["height_km"], -1) for end in ("begin", "end"))
    way = hedged(compass(path["azimuth_deg"]), path["azimuth_deg_sigma"]) or "too uncertain to name"
    return {
        "Time": time_words(result["event"], to_the_minute=True),
        "Begin": _end(solution, path["begin"], 0),
        "End": _end(solution, path["end"], -1),
        "Came from": f"{with_error(path, 'azimuth_deg', '°')}\n{way}",
        "Slope": with_error(path, "slope_deg", "°")
        + "\ntoo uncertain to quote" * (path["slope_deg_sigma"] > NO_SLOPE_DEG),
        "Heights": f"Assumed: {begin_km:.0f} to {end_km:.0f} km\nwhich are typical, and not measured",
        "Entry speed": f"Stated: {with_error(path, 'entry_speed_km_s', ' km/s')}" if solution.has_speed else "unknown",
    }


def reported_rows(solution: Solution, result: dict[str, Any]) -> dict[str, Rows]:
    result, lacking = with_errors_rounded_up(result), {}
    if not solution.has_time:
        lacking["Radiant"] = "It needs the time of day."
    if not (solution.has_time and solution.has_speed):
        needs = [*["a speed"] * (not solution.has_speed), *["the time of day"] * (not solution.has_time)]
        lacking["Orbit"] = f"It needs {' and '.join(needs)}."
    lacking["Mass and fate"] = result["flight"]["fate_note"]
    lacking["What helps"] = "Videos from two places some tens of kilometres apart would measure all of these."
    sections = {"Path, estimated": _path(solution, result)}
    return sections | (origin_rows(solution, result) if solution.has_time else {}) | {"Not known": lacking}
