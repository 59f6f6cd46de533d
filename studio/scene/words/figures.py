"""A number as it is shown, with no more digits than its error supports."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Figure:
    value: str
    unit: str
    label: str
    key: str = ""
    """The name by which the user's wording knows a key figure."""

    @property
    def amount(self) -> str:
        return f"{self.value} {self.unit}".strip()


def rounded(value: float, sigma: float, decimals: int) -> str:
    """The value written with at most so many decimals, and no last digit finer than about a third of the error."""
    supported = -int(np.floor(np.log10(3 * sigma))) if sigma > 0 else decimals
    places = max(min(decimals, supported), min(-int(np.floor(np.log10(abs(value) or 1))), decimals))
    return f"{round(value, places):,.{max(places, 0)}f}"


def roughly(value: float, sigma: float) -> tuple[int, int]:
    """A rough estimate and its error as people would say them. The error is never rounded down.

    So 42.3 ± 7.2 is 40 ± 8, and 263 ± 27 is 260 ± 30.
    """
    step = 1 if sigma < 3 else 5 if sigma < 20 else 10
    error_step = 1 if sigma < 15 else 5 if sigma < 50 else 10
    return step * round(value / step), max(error_step * int(np.ceil(sigma / error_step)), 1)
