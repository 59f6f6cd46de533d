"""All that a patch of ground is, whatever lights it: its colour, its lamps, its slopes and its heights."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple, get_args

import cv2
import numpy as np

from studio.maps.choice import Kind, Maps
from studio.maps.source import Need, Sample
from studio.maps.sources import source_for
from studio.render.earth import fine_ground
from studio.render.earth.baked import Arrays, baked
from studio.render.earth.land_colour import ground_colour
from studio.render.earth.region import PROBE_TEXELS, Region, resized
from studio.render.earth.relief import COARSE, Relief, relief_of
from studio.render.earth.strips import Strip, in_strips
from studio.render.earth.town_lights import town_lights

STEEPEST = 1.5
"""A slope is stored as 128 plus 127 times its share of this."""
_GENTLE_GAIN, _GENTLE_SLOPE = 2.9, 0.1
"""Gentle slopes are shaded as if they were steeper, or hills would not show from space."""
_RIDGE_M = 5000.0


class Surface(NamedTuple):
    colour: np.ndarray
    """The day colour in RGB, and the lamps in alpha."""
    slope_east: np.ndarray
    slope_north: np.ndarray
    heights_m: np.ndarray
    """Above sea level, on a coarser grid."""


def marks(maps: Maps, needs: Sequence[Need], kinds: Sequence[Kind] = get_args(Kind)) -> tuple[str, ...]:
    """A mark of what the user's maps hold for some needs, to tell whether something baked from them is still right."""
    return tuple(source.mark(needs) if (source := source_for(maps, kind)) else "" for kind in kinds)


def _sample(region: Region, maps: Maps, kind: Kind, most_texels: int) -> Sample | None:
    """A picture on the region's texels. A coarse one is read onto fewer, and enlarged."""
    if (source := source_for(maps, kind)) is None:
        return None
    probe = source.sample(*region.texel_lon_lat_deg(PROBE_TEXELS), region.needs, smooth=False)
    texels = region.texels_for(probe.resolution_m[probe.weight > 0].min(initial=np.inf))
    sample = source.sample(*region.texel_lon_lat_deg(min(texels, most_texels)), region.needs, smooth=True)
    values, weight = resized(sample.values, most_texels, cv2.INTER_CUBIC), resized(sample.weight, most_texels)
    return Sample(values, weight, resized(sample.resolution_m, COARSE)) if weight.any() else None


def _shaded_slopes(relief: Relief, land: np.ndarray, strip: Strip) -> np.ndarray:
    gain = (1 + (_GENTLE_GAIN - 1) * _GENTLE_SLOPE / (_GENTLE_SLOPE + relief.steepness(strip))) * land[strip.rows]
    slopes = (slope[strip.rows] * gain for slope in (relief.slope_east, relief.slope_north))
    return cv2.merge([cv2.addWeighted(slope, 127 / 255 / STEEPEST, slope, 0, 128, dtype=cv2.CV_8U) for slope in slopes])


def _bake(region: Region, maps: Maps) -> Arrays:
    coast, imagery, pictured = region.land_mask(), _sample(region, maps, "imagery", region.texels), None
    rivers = region.river_mask()
    if imagery:
        sharp = resized(imagery.weight, COARSE)
        sharp *= 1 - fine_ground.lacking(np.maximum(resized(imagery.resolution_m, COARSE), 1), _RIDGE_M)
        pictured = imagery.values, sharp
        rivers = cv2.multiply(
            rivers, resized(1 - sharp * min(0.4 + 0.6 * region.level, 1), len(rivers)), dtype=cv2.CV_8U
        )
    land = cv2.subtract(coast, rivers)
    valley = 1 + 4 * region.level**2  # made-up ridges keep out of the real valleys
    relief = relief_of(region, maps, cv2.subtract(coast, cv2.dilate(rivers, np.ones((valley, valley)))), pictured)
    colour = ground_colour(region, relief, land, imagery)
    east, north = cv2.split(in_strips(region.texels, partial(_shaded_slopes, relief, coast)))
    heights_m = relief.heights_m
    del relief, imagery, pictured
    lamps = cv2.multiply(
        town_lights(region, _sample(region, maps, "night_lights", region.texels // 2)), land, scale=1 / 255
    )
    return cv2.merge([*cv2.split(colour), lamps]), east, north, heights_m


def surface_of(region: Region, maps: Maps) -> Surface:
    return Surface(*baked((region, marks(maps, region.needs)), lambda: _bake(region, maps)))
