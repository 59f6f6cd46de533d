"""Values of the JSON document, written with their errors."""

from typing import Any

import numpy as np

Rows = dict[str, str]


def with_error(section: dict[str, Any], key: str, unit: str = "") -> str:
    """To the error's second digit if its first is 1 or 2, and otherwise to its first."""
    value, sigma = section[key], section[f"{key}_sigma"]
    if value is None:
        return "unknown"
    if not sigma:
        return f"{value:.{3 if sigma == 0 else 4}g}{unit}"
    places = min(-int(np.floor(np.log10(sigma / 3))), 6)
    return f"{round(value, places):.{max(places, 0)}f} ± {round(sigma, places):.{max(places, 0)}f}{unit}"
