"""The shape of a patch of ground: the elevation model, with made-up ridges where it is too coarse to have any."""

from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

from studio.maps.bundled_terrain import bundled_heights_m
from studio.maps.choice import Maps
from studio.maps.terrain import height_grid
from studio.render.earth import fine_ground
from studio.render.earth.region import PROBE_TEXELS, Region, resized
from studio.render.earth.strips import Strip, in_strips

COARSE = 512
"""Fields that vary slowly have so many texels a side."""
_MODEL_TEXELS = 1024
_SURROUNDINGS_TEXELS = 5
_RIDGES_M_PER_SLOPE, _HIGHEST_RIDGES_M = 5600.0, 520.0
"""The spread of the widest ridges' heights follows the bundled model's mean slope, up to a limit."""
_FINER_RIDGES = 0.6
"""Once wider ridges have been made up, each finer octave adds this share of their steepness."""
_KEPT_A_LEVEL = 0.93
_PICTURED_SHARE = 0.75
"""Where there is sharp imagery, so much of the widest ridges follows it."""
_SHARP_MODEL_M = 2000.0
"""A model that is sharper than this leaves room for one more octave, as any close patch has."""
_SHORE_M, _EASING_M = 900.0, 600.0


@dataclass(frozen=True, eq=False)
class Relief:
    heights_m: np.ndarray
    """Above sea level, by the model alone."""
    fine_m: np.ndarray
    """The same at every texel, with the made-up ridges."""
    slope_east: np.ndarray
    slope_north: np.ndarray
    around_m: np.ndarray
    """The mean height of the surroundings."""
    ridges_m: np.ndarray
    """The spread of the heights about that."""

    def prominence(self, strip: Strip) -> np.ndarray:
        """How far each texel stands above its surroundings, with a spread of about 1."""
        return (self.fine_m[strip.rows] - strip.of(self.around_m)) / (1.15 * strip.of(self.ridges_m) + 15)

    def steepness(self, strip: Strip) -> np.ndarray:
        return cv2.magnitude(self.slope_east[strip.rows], self.slope_north[strip.rows])


def slopes(region: Region, heights_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rise of the ground toward the east, and toward the north."""
    across_m = 2 * region.texel_m(len(heights_m))
    east, north = (cv2.Sobel(heights_m, -1, *way, ksize=1, borderType=cv2.BORDER_REPLICATE) for way in ((1, 0), (0, 1)))
    east /= across_m
    north /= across_m[:, None]
    return east, north


@lru_cache(maxsize=2)
def surroundings(whole: Region) -> tuple[np.ndarray, np.ndarray]:
    """The mean height of the land around each point of a region, and the spread of its ridges, both in metres."""
    heights_m = bundled_heights_m(*whole.texel_lon_lat_deg(_MODEL_TEXELS), smooth=True)
    steepness = cv2.GaussianBlur(cv2.magnitude(*slopes(whole, heights_m)), (0, 0), _SURROUNDINGS_TEXELS)
    ridges_m = _HIGHEST_RIDGES_M * np.tanh(steepness * (_RIDGES_M_PER_SLOPE / _HIGHEST_RIDGES_M))
    return cv2.GaussianBlur(heights_m, (0, 0), _SURROUNDINGS_TEXELS), ridges_m


def _modelled(region: Region, maps: Maps) -> tuple[np.ndarray, np.ndarray]:
    """The heights and their resolution, on a grid that is no finer than they call for."""
    probe_m = height_grid(maps, *region.texel_lon_lat_deg(PROBE_TEXELS), region.needs, smooth=False)[1]
    texels = region.texels_for(float(probe_m.min()))
    heights_m, resolution_m = height_grid(
        maps,
        *region.texel_lon_lat_deg(texels),
        region.needs,
        smooth=True,
        easing=_EASING_M / region.finest_m / region.texels,
    )
    return cv2.GaussianBlur(heights_m, (0, 0), 0.7) if texels < region.texels else heights_m, resolution_m


def made_up_shares(resolution_m: np.ndarray, octaves: int) -> list[np.ndarray]:
    """The height of each octave of ridges, as a share of that of the widest."""
    shares, before = [], np.zeros_like(resolution_m)
    for octave in range(octaves):
        lacks = fine_ground.lacking(resolution_m, fine_ground.VALLEYS_APART_PX * fine_ground.pixel_m(octave) / 1.2)
        size = fine_ground.pixel_m(octave) / fine_ground.pixel_m(0)
        shares.append(size * lacks * (1 - (1 - _FINER_RIDGES) * before) * 0.85**octave)
        before = lacks
    return shares


def _pictured_ridges(region: Region, picture: np.ndarray) -> np.ndarray:
    """In mountains, what is paler than its surroundings is mostly higher. So made-up ridges can follow real ones."""
    texels = min(round(region.texels * region.finest_m / 480), region.texels)
    pale = np.log(resized(picture[..., 0], texels).astype(np.float32) + 12)
    pale = cv2.GaussianBlur(pale, (0, 0), 1.3) - cv2.GaussianBlur(pale, (0, 0), 9)
    spread = np.sqrt(cv2.GaussianBlur(pale * pale, (0, 0), 20) + 0.01)
    return pale / spread


def relief_of(region: Region, maps: Maps, land: np.ndarray, pictured: tuple[np.ndarray, np.ndarray] | None) -> Relief:
    """`land` is 255 where there is no water. `pictured` is any imagery, and how far it shows the ridges."""
    texels, (true_m, resolution_m) = region.texels, _modelled(region, maps)
    around_m, ridges_m = surroundings(region.whole)
    ridges_m = region.taken_from(region.whole, ridges_m, COARSE)
    shore_texels = _SHORE_M / region.finest_m * 2 * COARSE / texels
    inland = cv2.GaussianBlur(resized(land, 2 * COARSE).astype(np.float32) / 255, (0, 0), shore_texels) ** 6
    shares = made_up_shares(
        resized(resolution_m, COARSE), region.level + 1 + bool(region.level or resolution_m.min() < _SHARP_MODEL_M)
    )
    # Close up, a wide made-up ridge would pass for a real one, and it is a blur. So it gives way to the finer ones.
    shares = [share * _KEPT_A_LEVEL ** max(region.level - octave, 0) for octave, share in enumerate(shares)]
    sizes_m = [resized(ridges_m * share, 2 * COARSE) * inland for share in shares]
    heights_m = resized(true_m, texels, cv2.INTER_CUBIC).copy()
    if pictured:
        following_m = sizes_m[0] * resized(pictured[1], 2 * COARSE) * _PICTURED_SHARE
        sizes_m[0] -= following_m
        ridges = _pictured_ridges(region, pictured[0])
        heights_m += resized(resized(following_m, len(ridges)) * ridges, texels, cv2.INTER_CUBIC)

    def made_up_m(strip: Strip) -> np.ndarray:
        octaves = (
            strip.of(size_m) * fine_ground.laid_on(region, fine_ground.eroded_land, octave, strip)
            for octave, size_m in enumerate(sizes_m)
            if size_m.any()
        )
        return sum(octaves, heights_m[strip.rows])

    heights_m = in_strips(texels, made_up_m)
    return Relief(
        resized(true_m, min(len(true_m), 2 * COARSE)),
        heights_m,
        *slopes(region, heights_m),
        region.taken_from(region.whole, around_m, 2 * COARSE),
        ridges_m,
    )
