"""A picture of the land all round a witness, with what is needed to light it.

Its skyline is the elevation model's. What lies below that line is an illustration: it has made-up ridges and woods, and
is seen from a little higher than the eye, so that more shows than the nearest hedge.
"""

from typing import NamedTuple

import cv2
import numpy as np
from scipy.ndimage import gaussian_filter1d

from studio.astro.earth import EQUATOR_KM
from studio.astro.vectors import norm
from studio.maps.skyline import FURTHEST_KM, Skyline, altitude_deg, places_around
from studio.maps.terrain import height_grid, needs_about
from studio.render.earth import fine_ground
from studio.render.earth.baked import Arrays, baked
from studio.render.earth.bundled_pictures import mixed
from studio.render.earth.region import CORE, Region, on_unit_sphere
from studio.render.earth.relief import made_up_shares, surroundings
from studio.render.earth.snow import snow_share, with_cliffs, with_snow, without_snow
from studio.render.earth.surface import marks, surface_of
from studio.render.earth.trees import HIGHEST_TREE_DEG, plant
from studio.scene.camera import TO_UNIT_SPHERE
from studio.scene.easing import smoothstep

COLUMNS, LOWEST_DEG = 8192, -14.0
STEP_DEG = 360 / COLUMNS
ROUGHNESS_DEG = 0.18
"""Made-up crags and trees move the skyline by no more than this."""
_DISTANCE_M = 1000 * np.geomspace(0.1, FURTHEST_KM, 560).astype(np.float32)[:, None]
_MODEL_COLUMNS = 2048
_RAISED_M, _TREES_M = 32.0, 13.0
_CRAG_TURNS = (1, 3, 9)
"""The tile of ridges is wrapped so many times about the witness. It shrinks toward them, so every distance has some."""
_HIGHEST_RIDGES_RAD = 0.022
_HAZE_M = 42_000.0
_CLOSE_LEVEL = 1
_TREES_BELOW_DEG = (4.0, 1.5)
"""Rows of trees suit level land, so they thin out as the skyline rises between these."""
_TREES_WITHIN_M, _VALLEY_WITHIN_M, _VALLEY_SIDES_M = 1200, 30_000, 700
_FOREGROUND_M = (600, 4000)


class Panorama(NamedTuple):
    """Columns run from north through east, and rows up from the lowest altitude."""

    colour: np.ndarray
    """The day colour in RGB. Alpha is 255 on land and 0 in the sky."""
    lie: np.ndarray
    """The ground's normal toward the east and the north, the haze in front of it, and its lamps."""
    top_deg: np.ndarray
    """The altitude of the skyline in each column, or of any trees in front of it."""


def patches_about(skyline: Skyline, home: Region) -> tuple[Region, Region]:
    """The patches of ground whose colours a panorama takes. The event's own region serves if it is near."""
    place = on_unit_sphere(np.array(skyline.lon_deg), np.array(skyline.lat_deg))
    whole = home if norm(home.to_flat(place)) < CORE else Region.around(place / TO_UNIT_SPHERE)
    return whole, whole.close(_CLOSE_LEVEL + bool(skyline.maps.imagery), whole.to_flat(place))


def _widened(field: np.ndarray) -> np.ndarray:
    """A field on the model's columns, on all of the panorama's."""
    columns = ((np.arange(COLUMNS) + 0.5) * _MODEL_COLUMNS / COLUMNS - 0.5).astype(np.float32)
    where = np.meshgrid(columns, np.arange(len(field), dtype=np.float32))
    return cv2.remap(field, *where, cv2.INTER_LINEAR, borderMode=cv2.BORDER_WRAP)


def _from(region: Region, field: np.ndarray, flat: np.ndarray) -> np.ndarray:
    where = region.flat_to_texels(flat, len(field)).astype(np.float32)
    return cv2.remap(field, where, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)


def _with_a_foreground(heights_m: np.ndarray, eye_m: float) -> np.ndarray:
    """The heights, with the ground about the witness made level. A coarse model would stand them on a bare slope."""
    skyline_m = _DISTANCE_M[altitude_deg(heights_m - eye_m, _DISTANCE_M / 1000).argmax(axis=0)]
    level_m = np.clip(np.percentile(skyline_m, 20), *_FOREGROUND_M)
    kept = smoothstep(0, 1, np.log(_DISTANCE_M / _DISTANCE_M[0]) / np.log(level_m / _DISTANCE_M[0])).astype(np.float32)
    return heights_m - (1 - kept) * np.maximum(heights_m - np.float32(eye_m), 0)


def _with_a_valley(colour: np.ndarray, above_eye_m: np.ndarray, mountains: np.ndarray) -> np.ndarray:
    """The bundled colours smear the peaks over the valleys. So low ground takes the darkest colour that is near."""
    near = colour[(_DISTANCE_M < _VALLEY_WITHIN_M) & (mountains > 0)]
    if not len(near):
        return colour
    valley = colour.copy()
    valley[..., :3] = near[near[:, 2] <= np.percentile(near[:, 2], 1), :3].mean(axis=0)
    low = np.clip(1.15 - above_eye_m / _VALLEY_SIDES_M, 0, 1) * np.clip(2 - 2 * _DISTANCE_M / _VALLEY_WITHIN_M, 0, 1)
    return mixed(colour, valley, (low * mountains).astype(np.float32))


class _Survey:
    """The land on a grid with a row for each distance and a column for each azimuth."""

    def __init__(self, skyline: Skyline, whole: Region, close: Region) -> None:
        place = (skyline.lat_deg, skyline.lon_deg)
        azimuth = (np.arange(_MODEL_COLUMNS) + 0.5) * 2 * np.pi / _MODEL_COLUMNS
        lon_deg, lat_deg = places_around(*place, np.degrees(azimuth), _DISTANCE_M[:, 0] / 1000)
        heights_m, resolution_m = height_grid(skyline.maps, lon_deg, lat_deg, needs_about(*place), smooth=True)
        heights_m = _with_a_foreground(heights_m, skyline.eye_msl_m)
        flat = whole.to_flat(on_unit_sphere(lon_deg, lat_deg)).astype(np.float32)
        far, near = (_from(region, surface_of(region, skyline.maps).colour, flat) for region in (whole, close))
        share = close.share(flat).astype(np.float32)
        colour = mixed(far, near, share)
        dry = 1 - np.clip((9.0 * colour[..., 2] - 11.25 * colour[..., 0]) / 255 - 0.3, 0, 1).astype(np.float32)
        ridges_m = (_from(whole, surroundings(whole)[1], flat) + 8) * cv2.blur(dry, (9, 5)) ** 4
        if not skyline.maps.imagery:
            colour = _with_a_valley(colour, heights_m - skyline.eye_msl_m, dry * np.clip(ridges_m / 150 - 0.7, 0, 1))
        red, green, _, _ = cv2.split(colour.astype(np.float32) / 255)

        outward = np.gradient(heights_m, axis=0) / np.gradient(_DISTANCE_M, axis=0)
        across = (np.roll(heights_m, -1, 1) - np.roll(heights_m, 1, 1)) / (4 * np.pi / _MODEL_COLUMNS * _DISTANCE_M)
        sin, cos = np.sin(azimuth).astype(np.float32), np.cos(azimuth).astype(np.float32)
        self.slope = cv2.merge([outward * sin + across * cos, outward * cos - across * sin])
        self.heights_m, self.colour, self.flat_m = heights_m, colour, flat * np.float32(1000 * EQUATOR_KM)
        widest_m = _HIGHEST_RIDGES_RAD * _DISTANCE_M * np.minimum(_DISTANCE_M / 6000, 1)
        self.ridges_m = np.minimum(ridges_m * made_up_shares(resolution_m, 1)[0], widest_m)
        steep = np.minimum(ridges_m / 2200 + 0.3 * cv2.magnitude(*cv2.split(self.slope)), 0.42)
        self.crags = steep * np.clip(resolution_m / _DISTANCE_M * 12, 0.35, 1)
        """The steepness of the made-up crags. A sharp model needs fewer."""
        self.wooded = np.clip(14 * (green - red) + 0.35, 0, 1) * np.clip(3 - 6.5 * green, 0, 1) * dry


def _woods(east_m: np.ndarray, north_m: np.ndarray) -> np.ndarray:
    return np.clip(2 * fine_ground.laid(fine_ground.mottling, 2, east_m, north_m) - 0.4, 0, 1)


def _wrapped_about(tile: np.ndarray, turns: int, distance_m: np.ndarray) -> np.ndarray:
    """A tile's values at some distances, in every column. Its x runs round the witness, and its y away from them."""
    x = np.arange(COLUMNS, dtype=np.float32) * (turns * len(tile) / COLUMNS) % len(tile)
    x, y = np.broadcast_arrays(x, np.log(distance_m) * np.float32(turns * len(tile) / (2 * np.pi)))
    return cv2.remap(tile, np.ascontiguousarray(x), np.ascontiguousarray(y), cv2.INTER_LINEAR, None, cv2.BORDER_WRAP)


def _altitudes_deg(survey: _Survey, eye_m: float) -> np.ndarray:
    """The highest altitude that the illustrated land has reached by each distance."""
    heights_m, (east_m, north_m) = _widened(survey.heights_m), cv2.split(_widened(survey.flat_m))
    land = fine_ground.eroded_land()
    heights_m += _widened(survey.ridges_m) * fine_ground.laid(fine_ground.eroded_land, 0, east_m, north_m)
    crags = sum(_wrapped_about(land, turns, _DISTANCE_M) / turns for turns in _CRAG_TURNS)
    heights_m += _widened(survey.crags * _DISTANCE_M * (np.pi / len(land) / fine_ground.ERODED_SLOPE)) * crags
    crowns = 1 + 0.16 * fine_ground.laid(fine_ground.mottling, 4, east_m, north_m)
    trees_m = _widened(_TREES_M * survey.wooded * np.minimum(_DISTANCE_M / 600, 1))
    heights_m += trees_m * _woods(east_m, north_m) * crowns
    return np.maximum.accumulate(altitude_deg(heights_m - np.float32(eye_m + _RAISED_M), _DISTANCE_M / 1000))


def _seen_rows(reached_deg: np.ndarray, true_deg: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The survey's row at each pixel, and the skyline. Each column is slid up or down to meet the true skyline."""
    made_up_deg = reached_deg[-1]
    rough_deg = made_up_deg - gaussian_filter1d(made_up_deg, 1.2 / STEP_DEG, mode="wrap")
    skyline_deg = true_deg + ROUGHNESS_DEG * np.tanh(rough_deg / (1.5 * ROUGHNESS_DEG))
    slide_deg = skyline_deg - made_up_deg
    smooth_deg = gaussian_filter1d(slide_deg, 3 / STEP_DEG, mode="wrap")
    rows_deg = np.arange(LOWEST_DEG + STEP_DEG / 2, max(skyline_deg.max(), HIGHEST_TREE_DEG) + 3 * STEP_DEG, STEP_DEG)
    seen, numbers = np.empty((COLUMNS, len(rows_deg)), np.float32), np.arange(len(reached_deg))
    for column, reached in enumerate(np.ascontiguousarray(reached_deg.T)):
        below_deg, last = np.maximum(skyline_deg[column] - rows_deg, 0), reached.argmax() + 1
        slid_deg = smooth_deg[column] + (slide_deg[column] - smooth_deg[column]) * np.exp(-below_deg / 1.5)
        seen[column] = np.interp(rows_deg - slid_deg, reached[:last], numbers[:last])
    return np.ascontiguousarray(seen.T), skyline_deg


def _lamps(lights: np.ndarray, distance_m: np.ndarray) -> np.ndarray:
    """From the ground a town is points of light, which thin out toward the viewer."""
    random = np.random.default_rng(1)
    chance = (lights / np.float32(255)) ** 2 * np.minimum(distance_m / 5000, 1) ** 2 * 0.3
    points = (random.random(lights.shape, np.float32) < chance) * random.random(lights.shape, np.float32) ** 2
    return cv2.GaussianBlur(points, (0, 0), 0.6) * 3 + cv2.GaussianBlur(points, (0, 0), 2.5) * 0.8


def _crags(distance_m: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """How high the made-up crags stand at each pixel, and their slopes to the east and north. Each spreads by 1."""
    tile = cv2.merge([fine_ground.eroded_land(), *cv2.split(fine_ground.eroded_slopes() / fine_ground.ERODED_SLOPE)])
    rise, across, outward = cv2.split(
        sum(_wrapped_about(tile / turns**0.3, turns, distance_m) for turns in _CRAG_TURNS)
    )
    azimuth = np.radians((np.arange(COLUMNS, dtype=np.float32) + 0.5) * STEP_DEG)
    sin, cos = np.sin(azimuth), np.cos(azimuth)
    return rise, outward * sin + across * cos, outward * cos - across * sin


def _bake(skyline: Skyline, patches: tuple[Region, Region]) -> Arrays:
    survey, azimuth_deg = _Survey(skyline, *patches), (np.arange(COLUMNS) + 0.5) * STEP_DEG
    rows, skyline_deg = _seen_rows(_altitudes_deg(survey, skyline.eye_msl_m), skyline.altitude_deg(azimuth_deg))
    columns = np.tile((azimuth_deg * _MODEL_COLUMNS / 360 - 0.5).astype(np.float32), (len(rows), 1))

    def seen(field: np.ndarray) -> np.ndarray:
        return cv2.remap(field, columns, rows, cv2.INTER_LINEAR, borderMode=cv2.BORDER_WRAP)

    distance_m = _DISTANCE_M[0, 0] * np.exp(rows * np.log(_DISTANCE_M[1, 0] / _DISTANCE_M[0, 0]))
    (east, north), crags, (rise, *crag_slopes) = cv2.split(seen(survey.slope)), seen(survey.crags), _crags(distance_m)
    east += crags * crag_slopes[0]
    north += crags * crag_slopes[1]
    steepness, colour, alpine = cv2.magnitude(east, north), seen(survey.colour), np.minimum(5 * crags, 1)
    colour, lights = np.ascontiguousarray(colour[..., :3]), colour[..., 3]
    bare = with_cliffs(without_snow(colour, alpine), steepness + 0.12 * rise)
    colour = with_snow(bare, snow_share(colour), 0.55 * rise, steepness, alpine)
    woods = np.maximum(_woods(*cv2.split(seen(survey.flat_m))), np.clip(0.3 - rise, 0, 1) * alpine) * seen(
        survey.wooded
    )
    grain = _wrapped_about(fine_ground.mottling(), 20, distance_m**0.7) / (1 + distance_m / 9000)
    shade = cv2.convertScaleAbs(1 + 0.22 * crags * rise - 0.33 * woods + (0.025 + 0.07 * woods) * grain, alpha=128)
    rows_deg = LOWEST_DEG + (np.arange(len(rows), dtype=np.float32)[:, None] + 0.5) * STEP_DEG
    cover = cv2.convertScaleAbs(np.clip(0.5 + (skyline_deg.astype(np.float32) - rows_deg) / STEP_DEG, 0, 1), alpha=255)
    upright = 127 / np.sqrt(1 + steepness * steepness)
    haze = 1 - np.exp(-((distance_m / _HAZE_M) ** 0.8) * seen(np.exp(-survey.heights_m / 4000)))
    lie = (128 - east * upright, 128 - north * upright, 255 * haze, 255 * np.sqrt(_lamps(lights, distance_m)))
    colour = cv2.merge([*(cv2.multiply(part, shade, scale=1 / 128) for part in cv2.split(colour)), cover])
    packed = cv2.merge([cv2.convertScaleAbs(part) for part in lie])
    wooded = _widened(survey.wooded[_DISTANCE_M[:, 0] < _TREES_WITHIN_M].mean(axis=0, keepdims=True))[0]
    wooded = wooded * smoothstep(*_TREES_BELOW_DEG, skyline_deg)
    return colour, packed, np.maximum(skyline_deg, plant(colour, packed, rows_deg[:, 0], wooded))


def panorama_of(skyline: Skyline, home: Region) -> Panorama:
    maps, place, patches = skyline.maps, (skyline.lat_deg, skyline.lon_deg), patches_about(skyline, home)
    marked = [marks(maps, region.needs) for region in patches], marks(maps, needs_about(*place), ("terrain",))
    return Panorama(*baked((place, patches, marked), lambda: _bake(skyline, patches)))
