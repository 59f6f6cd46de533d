"""The light and shade that the Sun and the Moon put on a patch of ground. They stand still, so it is baked."""

from functools import lru_cache
from typing import NamedTuple

import cv2
import numpy as np

from studio.astro.earth import EQUATOR_KM
from studio.astro.ephemeris import moon_j2000_km
from studio.astro.vectors import Array, unit
from studio.render.earth.region import Region, resized
from studio.render.earth.relief import COARSE
from studio.render.earth.strips import Strip, in_strips
from studio.render.earth.surface import STEEPEST, Surface
from studio.scene.easing import smoothstep
from studio.scene.stage import Stage

Direction = tuple[float, float, float]
_DAWN_SINE = (-0.09, 0.02)
_LOWEST_SINE, _HIGHEST_SINE = 0.2, 0.56
"""Slopes are shaded as if the light stood between these, since a grazing one is too harsh and a high one too flat."""
_SKY_SHARE = np.array([0.1, 0.14, 0.23], np.float32)
"""The part of the light that comes from the whole sky, which is why shade is blue."""
_STARLIT_SHARE, _STEPS_TO_LEVEL, _LOWEST_CASTER_M = 0.22, 64, 300.0
_SHADOWS_BELOW_SINE, _LONGEST_SHADOW_M, _PENUMBRA = 0.5, 60_000.0, 0.04
_WRAPPING, _SHADOW_DEPTH = 0.35, 0.8
_NIGHT_DETAIL = 4.5
_SQUARES = np.minimum(((np.arange(256) - 128) * STEEPEST / 127) ** 2 * 100, 255).astype(np.uint8)
_FORESHORTENING = (1 + np.arange(256, dtype=np.float32) / 100) ** -0.75
_MAP_LIGHT = (-0.5, 0.5, 0.7)


class Lights(NamedTuple):
    """Directions are in the axes of the region's middle."""

    sun: Direction
    moon: Direction
    moon_strength: float
    """From 0 to 1 at full Moon, as the eye judges it."""


ILLUSTRATIVE = Lights(_MAP_LIGHT, _MAP_LIGHT, 0.0)
"""Light from the north-west, as on a map."""


@lru_cache(maxsize=8)
def moon_of(stage: Stage) -> tuple[Array, float]:
    """The Moon's direction in Earth-fixed axes, and its strength. Where the hour is not known, it gives no light."""
    if not stage.solution.has_time:
        return -stage.axes[2], 0.0
    moon = unit(stage.ecef_from_j2000 @ moon_j2000_km(stage.tt_days))
    return moon, float((1 - moon @ stage.sun_direction) / 2) ** 1.5


def lights_of(stage: Stage, region: Region, step: float) -> Lights:
    """The true lights. They are rounded to a step, so that events which differ little can share their shading."""

    def rounded(direction: Array) -> Direction:
        east, north, up = (np.round(region.axes @ direction / step) * step + 0.0).tolist()
        return east, north, up

    moon, strength = moon_of(stage)
    sun, is_moonlit = rounded(stage.sun_direction), region.axes[2] @ moon > -0.3 and strength > 0.02
    return Lights(sun, rounded(moon), round(strength, 1)) if is_moonlit else Lights(sun, (0.0, 0.0, -1.0), 0.0)


def _unshadowed(region: Region, heights_m: np.ndarray, toward: Array, sine: float) -> np.ndarray:
    """How much of a low light reaches each texel, past the higher ground between."""
    flat, rise = np.stack(region.texel_flat(len(heights_m)), axis=-1), sine / np.sqrt(1 - sine**2)
    step_m = first_m = float(region.texel_m(len(heights_m)).min())

    def ahead(field: np.ndarray, distance_m: float) -> np.ndarray:
        there = region.flat_to_texels(flat + toward * distance_m / 1000 / EQUATOR_KM, len(field)).astype(np.float32)
        moved = cv2.remap(field, *np.meshgrid(*there.T), cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
        return moved - np.float32(distance_m * rise)

    shadow_m = ahead(heights_m, step_m)
    while step_m < _LONGEST_SHADOW_M / 2:
        shadow_m, step_m = np.maximum(shadow_m, ahead(shadow_m, step_m)), 2 * step_m
    return np.clip(1 + (heights_m - shadow_m) / np.float32(_PENUMBRA * first_m + 60), 0, 1)


def _field(region: Region, light: Direction) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The sine of a light's altitude over the patch, and how a slope to the east and to the north changes its light."""
    east, north, up = region.texel_up(COARSE // 4)
    x, y, z = unit(np.array(light)).tolist()
    sine = east * x + north * y + up * z
    x_level, y_level, shaded = x - sine * east, y - sine * north, np.clip(sine, _LOWEST_SINE, _HIGHEST_SINE)
    gain = -np.sqrt(1 - shaded**2) / shaded / np.maximum(np.hypot(x_level, y_level), 0.15)
    return sine, x_level * gain, y_level * gain


def _light_factors() -> np.ndarray:
    """What each of 256 steps of direct light does to a texel. Bright slopes are held back, and a texel is a root."""
    steps = np.arange(256, dtype=np.float32)[:, None] / _STEPS_TO_LEVEL
    steps = np.where(steps > 1, 1 + 0.9 * np.tanh((steps - 1) / 0.9), steps)
    return np.c_[128 * np.sqrt(_SKY_SHARE + (1 - _SKY_SHARE) * steps), np.full(256, 128)].round().astype(np.uint8)[None]


def _shadows(
    region: Region, heights_m: np.ndarray, light: Direction, sine: np.ndarray, share: np.ndarray
) -> np.ndarray:
    """The part of the direct light that is left by the shadows of one light, which has a share of it."""
    height = float(sine[len(sine) // 2, len(sine) // 2])
    if not (-0.1 < height < _SHADOWS_BELOW_SINE and np.ptp(heights_m) > _LOWEST_CASTER_M):
        return np.ones_like(sine)
    reached = resized(_unshadowed(region, heights_m, unit(np.array(light[:2])), max(height, 0.05)), 2 * COARSE)
    return 1 - resized(share.astype(np.float32), len(reached)) * (1 - reached) * _SHADOW_DEPTH


def _night_detail(colour: np.ndarray, night: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A desert has little but its colour, which it loses at night, so its detail is strengthened.

    This gives the usual green about each point, and the gain for a texel's difference from that.
    """
    small = resized(colour, COARSE)
    grey, around = (small[..., 0] / 510 + small[..., 1] / 510), cv2.medianBlur(small[..., 1], 21)
    gain = _NIGHT_DETAIL * np.clip(cv2.GaussianBlur(grey, (0, 0), 3) - 0.3, 0, 0.22) * (grey < 0.72)
    return around, (gain * resized(night, COARSE) * 128 / (around + 8.0)).astype(np.float32)


def lit(region: Region, surface: Surface, lights: Lights) -> np.ndarray:
    """The surface's colours, with each texel's light as a share of what level ground would get."""
    (sun_sine, *by_sun), (moon_sine, *by_moon) = _field(region, lights.sun), _field(region, lights.moon)
    day = smoothstep(*_DAWN_SINE, sun_sine)
    moonlit = smoothstep(0, 0.1, moon_sine) * min(4 * lights.moon_strength, 1) * (1 - day)
    # With no Moon, the sky is palest over the hidden Sun.
    sunward = day + (1 - day - moonlit) * _STARLIT_SHARE
    gains = [
        ((sunward * sun + moonlit * moon) * STEEPEST / 127).astype(np.float32)
        for sun, moon in zip(by_sun, by_moon, strict=True)
    ]
    caster = (
        (lights.sun, sun_sine, day) if day[len(day) // 2, len(day) // 2] > 0.5 else (lights.moon, moon_sine, moonlit)
    )
    reached, factors = _shadows(region, surface.heights_m, *caster), _light_factors()
    around, night_gain = _night_detail(surface.colour, 1 - day)

    def shaded(strip: Strip) -> np.ndarray:
        east, north, colour = (field[strip.rows] for field in (surface.slope_east, surface.slope_north, surface.colour))
        direct = 1 + (east - np.float32(128)) * strip.of(gains[0]) + (north - np.float32(128)) * strip.of(gains[1])
        # A face that is turned away from the light keeps a little, or it would have no shape.
        direct = (direct + cv2.sqrt(direct * direct + _WRAPPING)) * np.float32(1 / (1 + np.sqrt(1 + _WRAPPING)))
        # A steep face has less of the sky, and its light is spread more thinly.
        direct *= cv2.LUT(cv2.add(cv2.LUT(east, _SQUARES), cv2.LUT(north, _SQUARES)), _FORESHORTENING)
        step = cv2.multiply(direct, strip.of(reached), scale=_STEPS_TO_LEVEL, dtype=cv2.CV_8U)
        colour = cv2.multiply(colour, cv2.LUT(cv2.merge([step] * 4), factors), scale=1 / 128)
        detail = np.clip(cv2.subtract(colour[..., 1], strip.of(around), dtype=cv2.CV_32F), -24, 24)
        factor = cv2.add(detail * strip.of(night_gain), 128, dtype=cv2.CV_8U)
        return cv2.multiply(colour, cv2.merge([factor, factor, factor, np.full_like(factor, 128)]), scale=1 / 128)

    return in_strips(region.texels, shaded)
