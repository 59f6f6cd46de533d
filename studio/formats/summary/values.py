"""Values of the JSON document, written with their errors."""

from typing import Any

import numpy as np

Rows = dict[str, str]
_HAIR = 0.02


def _places(sigma: float) -> int:
    return min(-int(np.floor(np.log10(sigma / 3))), 6)


def with_errors_rounded_up(section: dict[str, Any]) -> dict[str, Any]:
    """A copy whose errors `with_error` cannot round down. A stated error, found again to a hair, stays as stated."""

    def raised(key: str, value: Any) -> Any:
        if isinstance(value, dict):
            return with_errors_rounded_up(value)
        if not (key.endswith("_sigma") and isinstance(value, float) and value > 0):
            return value
        step = 10.0 ** -_places(value)
        return step * float(np.ceil(value / step - _HAIR))

    return {key: raised(key, value) for key, value in section.items()}


def with_error(section: dict[str, Any], key: str, unit: str = "") -> str:
    """To the error's second digit if its first is 1 or 2, and otherwise to its first."""
    value, sigma = section[key], section[f"{key}_sigma"]
    if value is None:
        return "unknown"
    if not sigma:
        return f"{value:.{3 if sigma == 0 else 4}g}{unit}"
    places = _places(sigma)
    return f"{round(value, places):.{max(places, 0)}f} ± {round(sigma, places):.{max(places, 0)}f}{unit}"


def coordinates_words(point: dict[str, Any], decimals: int = 4) -> str:
    lat, lon = point["lat_deg"], point["lon_deg"]
    return f"{abs(lat):.{decimals}f}° {'N' if lat >= 0 else 'S'}, {abs(lon):.{decimals}f}° {'E' if lon >= 0 else 'W'}"


def time_words(event: dict[str, Any], *, to_the_minute: bool = False) -> str:
    """As much of the date and the time as is known."""
    if event["time_utc"] is None:
        return f"{event['date_utc']}\nat an unknown time of day" if event["date_utc"] else "unknown"
    date, _, time = event["time_utc"].removesuffix("Z").partition("T")
    return f"{date}\n{time[:5] if to_the_minute else time} UTC"
