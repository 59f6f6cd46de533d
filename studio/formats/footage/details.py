"""What a file says about its own taking, and one picture as its reader gives it."""

import math
from dataclasses import dataclass

import numpy as np

from studio.formats.footage.clocks import Stamp
from studio.reduction.footage.recording import Place

SMALLEST_SIDE = 32


@dataclass(frozen=True)
class Details:
    stamp: Stamp | None = None
    exposure_s: float | None = None
    place: Place | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Picture:
    pixels: np.ndarray
    full_scale: float
    details: Details


def place_at(lat_deg: float | None, lon_deg: float | None, height_msl_m: float | None) -> Place | None:
    """None for what cannot be a place, and for 0°, 0°, which is what devices write when they have no fix."""
    if lat_deg is None or lon_deg is None or lat_deg == lon_deg == 0:
        return None
    if not (abs(lat_deg) <= 90 and abs(lon_deg) <= 360):
        return None
    is_possible = height_msl_m is not None and -500 <= height_msl_m <= 50_000
    return Place(
        lat_deg=lat_deg, lon_deg=math.remainder(lon_deg, 360), height_msl_m=height_msl_m if is_possible else None
    )


def full_scale_of(pixels: np.ndarray) -> float:
    """A 12- or 14-bit sensor does not fill the 16 bits that hold it."""
    top = float(pixels.max())
    if pixels.dtype == np.uint8:
        return 255.0
    return 1.0 if top <= 1 else 2.0 ** max(np.ceil(np.log2(top + 1)), 8) - 1
