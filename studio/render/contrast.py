"""Keeping type legible, by the contrast ratio of WCAG 2."""

import colorsys

import numpy as np

from studio.astro.vectors import Array
from studio.render.ink import rgb

LARGE_TYPE, SMALL_TYPE = 3.0, 4.5
"""The least contrasts that WCAG allows."""
_LUMINANCE = np.array([0.2126, 0.7152, 0.0722])


def _hex(levels: Array) -> str:
    return "#" + bytes(np.round(255 * levels).astype(np.uint8)).hex()


def _luminance(colour: str) -> float:
    levels = rgb(colour)
    return float(np.where(levels <= 0.04045, levels / 12.92, ((levels + 0.055) / 1.055) ** 2.4) @ _LUMINANCE)


def contrast(one: str, other: str) -> float:
    dark, light = sorted(map(_luminance, (one, other)))
    return (light + 0.05) / (dark + 0.05)


def mixed(one: str, other: str, share: float) -> str:
    """A colour with a share of another in it."""
    return _hex(rgb(one) + share * (rgb(other) - rgb(one)))


def takes_light_type(ground: str) -> bool:
    return contrast("#ffffff", ground) >= SMALL_TYPE


def legible(colour: str, ground: str, least: float) -> str:
    """The colour itself if it stands out enough from the ground, or else the nearest tint or shade of it that does."""
    if contrast(colour, ground) >= least:
        return colour
    hue, lightness, saturation = colorsys.rgb_to_hls(*rgb(colour))
    steps = np.linspace(lightness, float(takes_light_type(ground)), 33)
    tints = [_hex(np.array(colorsys.hls_to_rgb(hue, step, saturation))) for step in steps]
    return next((tint for tint in tints if contrast(tint, ground) >= least), tints[-1])
