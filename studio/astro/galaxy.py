"""Galactic axes, and the bundled photograph of the Milky Way, which is laid out in them."""

from functools import cache

import cv2
import erfa
import numpy as np

from studio.assets import asset_path
from studio.astro.vectors import Array

GALACTIC_FROM_J2000: Array = erfa.s2c(*erfa.g2icrs(np.radians([0, 90, 0]), np.radians([0, 0, 90])))
PICTURE_SIZE, PICTURE_REACH_DEG = (4320, 1152), 48
"""Longitude runs from 0° at the left to 360°. Latitude reaches far enough either way to hold the Magellanic Clouds."""


@cache
def milky_way_picture() -> np.ndarray:
    """Rows of RGBA from the north."""
    data = np.frombuffer(asset_path("sky/milky_way.jpg").read_bytes(), np.uint8)
    return cv2.cvtColor(cv2.imdecode(data, cv2.IMREAD_COLOR), cv2.COLOR_BGR2RGBA)
