"""Made-up detail, for what is finer than the maps: tiles of ridges and of mottling, laid on the ground at many scales.

They are fixed to the region's flat coordinates, so a close patch has the same detail as the region, and more.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache

import cv2
import numpy as np

from studio.assets import asset_path
from studio.astro.earth import EQUATOR_KM
from studio.render.earth.region import LEVEL_RATIO, Region, resized
from studio.render.earth.strips import Strip

VALLEYS_APART_PX, ERODED_SLOPE = 50, 0.19
"""These describe the tile of ridges. The second is the spread of its rise in one pixel."""
_WIDEST_PIXEL_M = 240.0
_MOTTLE_PX = 512
_TURN_RAD = 0.6
"""Each octave is turned by so much from the last, so that their repeats do not line up."""


@cache
def eroded_land() -> np.ndarray:
    """Heights with a spread of 1, which repeat."""
    heights = cv2.imread(str(asset_path("earth_textures/eroded_land.png")), cv2.IMREAD_UNCHANGED).astype(np.float32)
    return (heights - heights.mean()) / heights.std()


def eroded_slopes() -> np.ndarray:
    """How much those heights rise in a pixel, along x and along y."""
    return cv2.merge([(np.roll(eroded_land(), -1, axis) - np.roll(eroded_land(), 1, axis)) / 2 for axis in (1, 0)])


@cache
def mottling() -> np.ndarray:
    """Noise with a spread of 1, which repeats. It has patches with edges, as woods and fields do."""
    cycles = np.hypot(np.fft.fftfreq(_MOTTLE_PX)[:, None], np.fft.rfftfreq(_MOTTLE_PX))
    spectrum = np.exp(-((cycles / 0.3) ** 2)) * cycles / (cycles**2 + 0.03**2) ** 1.05
    noises = np.fft.irfft2(np.fft.rfft2(np.random.default_rng(2).standard_normal((2, *[_MOTTLE_PX] * 2))) * spectrum)
    noises /= noises.std()
    field = np.tanh(2.5 * noises[0]) + 0.6 * noises[1]
    return (field / field.std()).astype(np.float32)


def pixel_m(octave: int) -> float:
    return _WIDEST_PIXEL_M / LEVEL_RATIO**octave


@lru_cache(maxsize=8)
def _shrunk(tile: Callable[[], np.ndarray], texels: int) -> np.ndarray:
    return resized(tile(), texels)


def laid(
    source: Callable[[], np.ndarray], octave: int, east_m: np.ndarray, north_m: np.ndarray, spacing_m: float = 0
) -> np.ndarray:
    """The values at some points of the tile that `source` gives. It is averaged down if they lie `spacing_m` apart."""
    texels = max(round(len(source()) * min(1.2 * pixel_m(octave) / max(spacing_m, 1e-9), 1)), 4)
    tile, scale = _shrunk(source, texels), texels / len(source()) / pixel_m(octave)
    cos, sin = scale * math.cos(_TURN_RAD * octave), scale * math.sin(_TURN_RAD * octave)

    def wrapped(pixels: np.ndarray) -> np.ndarray:
        """OpenCV wraps only small coordinates, and single precision blurs large ones."""
        return (pixels - np.floor(pixels / texels) * texels).astype(np.float32, copy=False)

    x, y = wrapped(cos * east_m) + wrapped(sin * north_m), wrapped(-sin * east_m) + wrapped(cos * north_m)
    how = cv2.INTER_CUBIC if 0 < 2 * spacing_m < pixel_m(octave) else cv2.INTER_LINEAR
    return cv2.remap(tile, x, y, how, borderMode=cv2.BORDER_WRAP)


def laid_on(region: Region, source: Callable[[], np.ndarray], octave: int, strip: Strip) -> np.ndarray:
    east_m, north_m = (1000 * EQUATOR_KM * part for part in region.texel_flat(region.texels))
    return laid(source, octave, east_m[None], north_m[strip.rows, None], region.finest_m)


def lacking(resolution_m: np.ndarray, feature_m: float) -> np.ndarray:
    """How far a map fails to show features of a size: 1 if they span under 3 of its pixels, and 0 if over 8."""
    return np.clip(np.log(8 * resolution_m / feature_m) / np.float32(np.log(8 / 3)), 0, 1)
