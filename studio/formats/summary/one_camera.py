"""The rows that sum up what one camera saw."""

from typing import Any

from studio.formats.summary.values import Rows, time_words, with_error
from studio.reduction.solution import Solution
from studio.scene.places import compass, place_words


def _direction(end: dict[str, Any]) -> str:
    azimuth = f"azimuth {with_error(end, 'azimuth_deg', '°')} ({compass(end['azimuth_deg'])})"
    return f"{azimuth}\naltitude {with_error(end, 'altitude_deg', '°')}"


def one_camera_rows(solution: Solution, result: dict[str, Any]) -> dict[str, Rows]:
    track, is_timed = result["track"], "duration" not in solution.assumed
    names = ("Begin", "End") if is_timed else ("One end", "Other end")
    camera = next(fit.rays.origin_ecef_km for fit in solution.stations if fit.used)
    rows = {
        "Camera": place_words(camera, country=True),
        "First seen" if is_timed else "Time": f"{time_words(result['event'])}\nby the camera’s clock",
        **{name: _direction(track[end]) for name, end in zip(names, ("begin", "end"), strict=True)},
        "Length": with_error(track, "length_deg", "° of sky"),
        "In view": with_error(track, "duration_s", " s"),
    }
    if track["peak_apparent_magnitude"] is not None:
        limit = {True: "\nor brighter: it is saturated", False: "", None: "\nbrighter if saturated"}[
            track["is_saturated"]
        ]
        rows["Peak light"] = with_error(track, "peak_apparent_magnitude", f" mag, as the camera saw it{limit}")
    lacking = {
        "Path": "One camera cannot tell how far away it was, so it gives no height, speed, radiant, orbit or mass.",
        "Second camera": "One that stood some tens of kilometres to one side of the track would give all of those.",
        "Eyewitnesses": f"{'More' if result['witnesses'] else 'Their'} reports could give a rough path, but no speed.",
    }
    return {"Track across the sky": rows, "Not known, and what would help": lacking}
