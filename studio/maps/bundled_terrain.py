"""The bundled elevation model: 10800 by 5400 heights, kept in bands of latitude that are unpacked when needed."""

from functools import cache

import cv2
import numpy as np

from studio.assets import asset_path

COLUMNS, ROWS, BAND_ROWS = 10_800, 5400, 150
RESOLUTION_M = 3700.0
SEA_LEVEL_CODE, ROOT_METRES_PER_CODE = 30, 0.37
"""A height is stored by its square root, so that plains keep fine steps."""
_STEPS = (np.arange(256, dtype=np.float32) - SEA_LEVEL_CODE) * ROOT_METRES_PER_CODE
_METRES = _STEPS * np.abs(_STEPS) * np.where(_STEPS < 0, 4, 1).astype(np.float32)
"""Steps below sea level are four times as large, to reach the Dead Sea."""


def encoded(heights_m: np.ndarray) -> np.ndarray:
    return np.searchsorted((_METRES[1:] + _METRES[:-1]) / 2, heights_m).astype(np.uint8)


@cache
def _band(number: int) -> np.ndarray:
    with np.load(asset_path("geography/elevation.npz"), allow_pickle=False) as bands:
        return cv2.imdecode(bands[str(number)], cv2.IMREAD_GRAYSCALE)


def bundled_heights_m(lon_deg: np.ndarray, lat_deg: np.ndarray, *, smooth: bool) -> np.ndarray:
    """The heights above sea level at a grid of points. The sea is at 0."""
    x, y = (lon_deg + 180) * (COLUMNS / 360) - 0.5, np.clip((90 - lat_deg) * (ROWS / 180) - 0.5, 0, ROWS - 1)
    rows = np.clip(np.arange(int(y.min()) - 2, int(y.max()) + 4), 0, ROWS - 1)
    bands = range(rows[0] // BAND_ROWS, rows[-1] // BAND_ROWS + 1)
    columns = np.arange(int(x.min()) - 3, int(x.max()) + 4)
    codes = np.vstack([_band(number)[:, columns % COLUMNS] for number in bands])[rows - bands[0] * BAND_ROWS]
    x, y = (x - columns[0]).astype(np.float32), (y - (int(y.min()) - 2)).astype(np.float32)
    return cv2.remap(_METRES[codes], x, y, cv2.INTER_CUBIC if smooth else cv2.INTER_LINEAR)
