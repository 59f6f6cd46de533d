"""The bundled sheet that holds a map of the Moon and of each planet."""

import cv2
import numpy as np

from studio.assets import asset_path
from studio.astro.ephemeris import PLANETS

SHEET_SIZE = (2048, 1536)
TILES = {"Moon": (0, 0, 2048)} | {name: (512 * (n % 4), 1024 + 256 * (n // 4), 512) for n, name in enumerate(PLANETS)}
"""The left, the top and the width of each map. North is up, and longitude runs east from 180° at the left."""


def globe_sheet() -> np.ndarray:
    """Rows of RGBA from the top."""
    data = np.frombuffer(asset_path("sky/globes.jpg").read_bytes(), np.uint8)
    return cv2.cvtColor(cv2.imdecode(data, cv2.IMREAD_COLOR), cv2.COLOR_BGR2RGBA)
