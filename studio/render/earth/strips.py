"""Working on a large texture a few rows at a time, which takes less memory and less time than working on the whole."""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

_ROWS, _MARGIN = 128, 2


@dataclass(frozen=True)
class Strip:
    texels: int
    rows: slice

    def of(self, field: np.ndarray, how: int = cv2.INTER_LINEAR) -> np.ndarray:
        """These rows of a square field, enlarged to the texture's size. Its own size must be a power of two."""
        if (ratio := self.texels // len(field)) == 1:
            return field[self.rows]
        first = max(self.rows.start // ratio - _MARGIN, 0)
        enlarged = cv2.resize(field[first : self.rows.stop // ratio + _MARGIN], None, None, ratio, ratio, how)
        return enlarged[self.rows.start - first * ratio : self.rows.stop - first * ratio]


def in_strips(texels: int, make: Callable[[Strip], np.ndarray]) -> np.ndarray:
    return np.concatenate([make(Strip(texels, slice(top, top + _ROWS))) for top in range(0, texels, _ROWS)])
