"""The elevation model: Marble's fine but uncalibrated one, brought to metres by pvlib's coarser one."""

from pathlib import Path
from textwrap import dedent

import cv2
import h5py
import numpy as np

from studio.maps.bundled_terrain import BAND_ROWS, COLUMNS, ROWS, encoded

_NO_DATA, _STEP_M, _LOWEST_M = 255, 28.0, -450.0
"""These describe pvlib's codes."""
_COAST_CODE = 96
"""Marble's grey at sea level. Darker greys are the sea floor."""
_CORRECTION_PX = 1.5
_ICE_M, _POLAR_ROWS = 250.0, 360


def _marble_grey(source: Path) -> np.ndarray:
    rows = sorted((source / "usr/share/marble/data/maps/earth/srtm/3").iterdir())
    grey = np.block([[cv2.imread(str(tile), cv2.IMREAD_GRAYSCALE) for tile in sorted(row.iterdir())] for row in rows])
    return cv2.GaussianBlur(grey.astype(np.float32), (0, 0), 0.5)  # softens the JPEG's blocks


def _middling(heights_m: np.ndarray) -> float:
    """The mean of the middle half, which is finer than the median of such coarse steps."""
    return float(np.sort(heights_m)[len(heights_m) // 4 : -len(heights_m) // 4].mean())


def write_attributions(source: Path, path: Path) -> None:
    """Mapzen's credits for the heights, as pvlib gives them."""
    text = (source / "pvlib/location.py").read_text(encoding="utf-8").split("Attributions:\n")[1].split("References")[0]
    heading = "The heights in pvlib's Altitude.h5 were gathered by Mapzen, with these attributions:"
    path.write_text(f"{heading}\n{dedent(text).rstrip()}\n", encoding="utf-8")


def write_elevation(source: Path, land_mask: Path, path: Path) -> None:
    grey = _marble_grey(source)
    with h5py.File(source / "pvlib/data/Altitude.h5") as file:
        codes = file["Altitude"][:]
    known, known_m, coarse = codes != _NO_DATA, codes * np.float32(_STEP_M) + np.float32(_LOWEST_M), codes.shape[::-1]
    levels = np.round(cv2.resize(grey, coarse, interpolation=cv2.INTER_AREA))
    greys = [level for level in range(_COAST_CODE, 256) if np.count_nonzero(known & (levels == level)) > 20]
    scale_m = np.maximum.accumulate([max(_middling(known_m[known & (levels == level)]), 0) for level in greys])
    top_m = scale_m[-1] + (255 - greys[-1]) * (scale_m[-1] - scale_m[-9]) / (greys[-1] - greys[-9])
    heights_m = np.interp(grey, [_COAST_CODE - 2, *greys, 255], [0, *scale_m, top_m]).astype(np.float32)

    error_m = (known_m - cv2.resize(heights_m, coarse, interpolation=cv2.INTER_AREA)) * known
    # pvlib gives the rock under Greenland's ice, and Marble the ice.
    under_ice = cv2.dilate((cv2.GaussianBlur(error_m, (0, 0), 4) < -_ICE_M).astype(np.uint8), np.ones((15, 15))) > 0
    under_ice[_POLAR_ROWS:-_POLAR_ROWS] = False
    trusted = (known & ~under_ice).astype(np.float32)
    error_m, share = (cv2.GaussianBlur(part, (0, 0), _CORRECTION_PX) for part in (error_m * trusted, trusted))
    heights_m += cv2.resize(error_m / np.maximum(share, 0.3), (COLUMNS, ROWS), interpolation=cv2.INTER_CUBIC)

    near_land = cv2.resize(cv2.imread(str(land_mask), cv2.IMREAD_GRAYSCALE), (COLUMNS, ROWS)) > 0
    is_sunken = cv2.resize((known & (known_m < -_STEP_M)).astype(np.uint8), (COLUMNS, ROWS)) > 0
    is_inland = cv2.resize(cv2.erode(known.astype(np.uint8), np.ones((3, 3))), (COLUMNS, ROWS)) > 0
    heights_m = np.where(is_sunken & is_inland, heights_m, np.maximum(heights_m, 0)) * (near_land | is_inland)
    bands = encoded(heights_m).reshape(-1, BAND_ROWS, COLUMNS)
    packed = {str(n): cv2.imencode(".png", band, [cv2.IMWRITE_PNG_COMPRESSION, 9])[1] for n, band in enumerate(bands)}
    np.savez(path, **packed)
