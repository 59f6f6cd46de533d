"""Bringing wide colour and high dynamic range down to sRGB. The codes are those of ITU-T H.273."""

from functools import cache

import numpy as np
from PIL import Image
from PIL.ImageFilter import Color3DLUT

PQ, HLG = 16, 18
BT2020, DISPLAY_P3 = 9, 12
_D65 = (0.3127, 0.3290)
_BT709_XY = ((0.64, 0.33), (0.30, 0.60), (0.15, 0.06))
_WIDE_XY = {
    BT2020: ((0.708, 0.292), (0.170, 0.797), (0.131, 0.046)),
    DISPLAY_P3: ((0.680, 0.320), (0.265, 0.690), (0.150, 0.060)),
}
_WHITE_NITS, _HLG_PEAK_NITS, _HLG_GAMMA = 203.0, 1000.0, 1.2
"""The white of a sheet of paper, and the display for which HLG is made (ITU-R BT.2408)."""
_KNEE = 0.5
"""Light up to this share of paper white is kept as it is. Brighter light is eased toward the screen's white."""
_STEPS = 52
"""The table has an entry for every fifth level of each colour."""


def _to_xyz(primaries_xy: tuple[tuple[float, float], ...]) -> np.ndarray:
    *colours, white = (np.array([x / y, 1, (1 - x - y) / y]) for x, y in (*primaries_xy, _D65))
    return np.transpose(colours) * np.linalg.solve(np.transpose(colours), white)


def _light_of(signal: np.ndarray, transfer: int, luminance: np.ndarray) -> np.ndarray:
    """The light on the screen for rows of RGB, as a share of paper white, after ITU-R BT.2100."""
    if transfer == PQ:
        root = signal ** (1 / 78.84375)
        nits = 10_000 * (np.maximum(root - 0.8359375, 0) / (18.8515625 - 18.6875 * root)) ** (1 / 0.1593017578125)
        return nits / _WHITE_NITS
    if transfer == HLG:
        scene = np.where(signal <= 0.5, signal**2 / 3, (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12)
        return scene * (scene @ luminance)[:, None] ** (_HLG_GAMMA - 1) * _HLG_PEAK_NITS / _WHITE_NITS
    return np.where(signal <= 0.04045, signal / 12.92, ((signal + 0.055) / 1.055) ** 2.4)


@cache
def _table(primaries: int, transfer: int) -> Color3DLUT:
    signal = np.indices([_STEPS] * 3).reshape(3, -1)[::-1].T / (_STEPS - 1)  # red changes fastest
    to_xyz = _to_xyz(_WIDE_XY.get(primaries, _BT709_XY))
    light = np.maximum(_light_of(signal, transfer, to_xyz[1]) @ np.linalg.solve(_to_xyz(_BT709_XY), to_xyz).T, 0)
    if transfer in (PQ, HLG):
        over = np.maximum(light - _KNEE, 0)
        light = np.minimum(light, _KNEE) + (1 - _KNEE) * over / (over + 1 - _KNEE)
    levels = np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    return Color3DLUT(_STEPS, np.minimum(levels, 1).astype(np.float32))


def needs_converting(primaries: int, transfer: int) -> bool:
    return primaries in _WIDE_XY or transfer in (PQ, HLG)


def as_srgb(image: Image.Image, primaries: int, transfer: int) -> Image.Image:
    """An RGB or RGBA picture in sRGB."""
    return image.filter(_table(primaries, transfer)) if needs_converting(primaries, transfer) else image
