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
