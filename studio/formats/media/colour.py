"""Bringing wide colour and high dynamic range down to sRGB. The codes are those of ITU-T H.273."""

from functools import cache

import cv2
import numpy as np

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
_BRIGHTEST, _STEPS = 8.0, 65535


def _to_xyz(primaries_xy: tuple[tuple[float, float], ...]) -> np.ndarray:
    *colours, white = (np.array([x / y, 1, (1 - x - y) / y]) for x, y in (*primaries_xy, _D65))
    return np.transpose(colours) * np.linalg.solve(np.transpose(colours), white)


@cache
def _light_of_signal(transfer: int, levels: int) -> np.ndarray:
    """The light of each level of a signal, after ITU-R BT.2100. That of HLG is the scene's, from 0 to 1."""
    signal = np.linspace(0, 1, levels)
    if transfer == PQ:
        root = signal ** (1 / 78.84375)
        nits = 10_000 * (np.maximum(root - 0.8359375, 0) / (18.8515625 - 18.6875 * root)) ** (1 / 0.1593017578125)
        light = nits / _WHITE_NITS
    elif transfer == HLG:
        light = np.where(signal <= 0.5, signal**2 / 3, (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12)
    else:
        light = np.where(signal <= 0.04045, signal / 12.92, ((signal + 0.055) / 1.055) ** 2.4)
    return light.astype(np.float32)


@cache
def _level_of_light(*, is_high_range: bool) -> np.ndarray:
    light = np.linspace(0, _BRIGHTEST, _STEPS + 1)
    if is_high_range:
        over = np.maximum(light - _KNEE, 0)
        light = np.minimum(light, _KNEE) + (1 - _KNEE) * over / (over + 1 - _KNEE)
    signal = np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    return np.round(255 * np.minimum(signal, 1)).astype(np.uint8)


def needs_converting(primaries: int, transfer: int) -> bool:
    return primaries in _WIDE_XY or transfer in (PQ, HLG)


def as_srgb(rgb: np.ndarray, primaries: int, transfer: int) -> np.ndarray:
    """Rows of RGB with 8 or 16 bits, as 8-bit sRGB."""
    light = _light_of_signal(transfer, 256**rgb.itemsize)[rgb]
    to_xyz = _to_xyz(_WIDE_XY.get(primaries, _BT709_XY))
    if transfer == HLG:
        gain = cv2.pow(cv2.transform(light, to_xyz[1:2]), _HLG_GAMMA - 1) * (_HLG_PEAK_NITS / _WHITE_NITS)
        light *= gain[..., None]
    steps = cv2.transform(light, np.linalg.solve(_to_xyz(_BT709_XY), to_xyz) * _STEPS / _BRIGHTEST)
    levels = _level_of_light(is_high_range=transfer in (PQ, HLG))
    return levels[np.clip(steps + 0.5, 0, _STEPS, out=steps).astype(np.uint16)]
