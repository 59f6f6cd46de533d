"""The colour of a patch of ground by day, before any light and shade."""

import cv2
import numpy as np

from studio.maps.source import Sample
from studio.render.earth import fine_ground
from studio.render.earth.bundled_pictures import LAND_TONE, cloud_or_ice, mixed, picture, sampled, sea_colour, three
from studio.render.earth.region import Region, resized
from studio.render.earth.relief import COARSE, Relief
from studio.render.earth.snow import snow_share, with_snow, without_snow
from studio.render.earth.strips import Strip, in_strips

_BUNDLED_M = 7400.0
_MOUNTAINS_M = (60.0, 300.0)
"""Colour follows height more closely as the ridges grow from the first of these heights to the second."""
_MOTTLING = 0.05
_TRACE = 0.01
_PATCH_PX = 8
"""About how many pixels of the mottling make one patch."""
_EASING_TEXELS = 14


def _mountains(relief: Relief) -> np.ndarray:
    low_m, high_m = _MOUNTAINS_M
    return np.clip((relief.ridges_m - low_m) / (high_m - low_m), 0, 1)


def _snowed(bare: np.ndarray, share: np.ndarray, where: np.ndarray, relief: Relief, strip: Strip) -> np.ndarray:
    return with_snow(bare, np.maximum(share, 0), 0.85 * relief.prominence(strip), relief.steepness(strip), where)


def _sharpened(region: Region, relief: Relief) -> np.ndarray:
    """The bundled colours, with edges.

    Each of their pixels is a blend of the darkest and the palest ground nearby. Those are taken apart again: the pale
    goes to the ridges in mountains, and into patches elsewhere.
    """
    smooth = 2 * COARSE >> min(2 * region.level, 3)
    land, near, places = picture("land.jpg"), np.ones((3, 3)), region.texel_lon_lat_deg(smooth)
    usual, dark, pale = (sampled(image, *places) for image in (land, cv2.erode(land, near), cv2.dilate(land, near)))
    blur = 2500 / region.finest_m * smooth / region.texels
    mountains, snow = resized(_mountains(relief), smooth), snow_share(usual)
    alpine = np.minimum(2 * mountains, 1)
    dark, pale = (without_snow(cv2.GaussianBlur(part, (0, 0), blur), alpine) for part in (dark, pale))
    low, middle, high = (part @ np.ones(3, np.float32) for part in (dark, without_snow(usual, alpine), pale))
    usual_paleness = 0.5 + 1.1 * (middle - (low + high) / 2) / (np.abs(high - low) + 6) - 0.15 * mountains

    def sharpen(strip: Strip) -> np.ndarray:
        paleness, rugged = strip.of(usual_paleness, cv2.INTER_CUBIC), strip.of(mountains)
        paleness += (0.16 + 0.42 * rugged) * relief.prominence(strip)
        paleness += (0.26 - 0.16 * rugged) * fine_ground.laid_on(region, fine_ground.mottling, 0, strip)
        colour = mixed(strip.of(dark), strip.of(pale), np.clip(paleness, 0, 1, out=paleness))
        share, where = strip.of(snow, cv2.INTER_CUBIC), strip.of(alpine)
        return _snowed(colour, share, where, relief, strip) if (share * where).max() > _TRACE else colour

    return in_strips(region.texels, sharpen)


def _tint(bundled: np.ndarray, imagery: Sample) -> np.ndarray:
    """What makes the bundled colours like the imagery where it ends, so that no seam shows."""
    weight = resized(imagery.weight, COARSE)
    apart = (resized(imagery.values, COARSE).astype(np.float32) - resized(bundled, COARSE)) * weight[..., None]
    apart, weight = (cv2.GaussianBlur(part, (0, 0), _EASING_TEXELS) for part in (apart, weight))
    return (apart / np.maximum(weight, 0.5)[..., None]).astype(np.int16)


def _with_imagery(
    region: Region, relief: Relief, bundled: np.ndarray, land: np.ndarray, imagery: Sample
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The colours, how far each texel takes them rather than the sea's, and their resolution."""
    given_m, tint = np.maximum(resized(imagery.resolution_m, COARSE), 1), _tint(bundled, imagery)
    # Imagery that is coarser than the bundled colours would only blur them.
    worth = np.clip(3 - 2.5 * given_m / _BUNDLED_M, 0, 1)
    resolution_m = _BUNDLED_M * (given_m / _BUNDLED_M) ** (resized(imagery.weight, COARSE) * worth)
    blurred_snow = fine_ground.lacking(given_m, 14 * region.finest_m) * _mountains(relief) * bool(region.level)
    sharper_coast = (
        (1 - fine_ground.lacking(resolution_m, 400)) * cv2.dilate(resized(land, COARSE), np.ones((7, 7))) / 255
    )

    def colour(strip: Strip) -> np.ndarray:
        given, where = imagery.values[strip.rows], strip.of(blurred_snow)
        if where.max() > _TRACE:
            given = _snowed(without_snow(given, where), snow_share(given), where, relief, strip)
        eased = cv2.add(bundled[strip.rows], strip.of(tint), dtype=cv2.CV_8U)
        return mixed(eased, given, imagery.weight[strip.rows] * strip.of(worth))

    def shown(strip: Strip) -> np.ndarray:
        """The sea keeps its own tone, except under cloud and ice, and where the imagery has the sharper coast."""
        over_sea = np.maximum(cloud_or_ice(imagery.values[strip.rows]), strip.of(sharper_coast))
        used = imagery.weight[strip.rows] * strip.of(worth)
        return cv2.max(land[strip.rows], cv2.convertScaleAbs(used * over_sea, alpha=255))

    return in_strips(region.texels, colour), in_strips(region.texels, shown), resolution_m


def ground_colour(region: Region, relief: Relief, land: np.ndarray, imagery: Sample | None) -> np.ndarray:
    """RGB, for a patch whose `land` is 255 where there is no water."""
    colour, resolution_m = _sharpened(region, relief), np.full((COARSE, COARSE), _BUNDLED_M, np.float32)
    if imagery:
        colour, land, resolution_m = _with_imagery(region, relief, colour, land, imagery)
    sea = sea_colour(sampled(picture("sea.jpg"), *region.texel_lon_lat_deg(COARSE)))
    mottled = _MOTTLING * (1 - resized(colour, COARSE).min(axis=-1) / np.float32(230))
    strengths = [
        mottled
        * (0.55 if octave < region.level else 1 + 0.25 * octave)
        * fine_ground.lacking(resolution_m, _PATCH_PX * fine_ground.pixel_m(octave))
        for octave in range(region.level + 1)
    ]

    def finished(strip: Strip) -> np.ndarray:
        shade = sum(
            strip.of(strength) * fine_ground.laid_on(region, fine_ground.mottling, octave, strip)
            for octave, strength in enumerate(strengths)
        )
        toned = cv2.multiply(
            cv2.LUT(colour[strip.rows], LAND_TONE),
            three(cv2.convertScaleAbs(shade, alpha=128, beta=128)),
            scale=1 / 128,
        )
        return mixed(strip.of(sea), toned, land[strip.rows] * np.float32(1 / 255))

    return in_strips(region.texels, finished)
