"""The globe's texture and an event's sharp regional one: day colour in RGB, night lights in alpha."""

import os
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import cv2
import numpy as np
from PIL import Image
from platformdirs import user_cache_path

from studio.assets import asset_path
from studio.errors import OutputError
from studio.formats.whole_file import whole_file
from studio.render.earth import fine_ground
from studio.render.earth.region import TEXELS, Region
from studio.render.earth.town_lights import scatter_lights

GLOBE_SIZE = (5400, 2700)
_RECIPE = 2
"""Raise this when baking changes, so that cached textures are not used."""
_MOST_CACHED = 8
_SMOOTH_TEXELS = 2048
_BAKERS, _AHEAD = ThreadPoolExecutor(2), list[Future[tuple[int, ...]]]()
_LEVELS = np.arange(256) / 255
_LAND_TONE = (255 * (0.035 + 0.925 * _LEVELS**0.78 - 0.17 * _LEVELS**3)).astype(np.uint8)
"""Snow is held below white, or its relief would be clipped away."""
_DEEP, _SHELF = np.array([13, 38, 82]), np.array([24, 68, 116])
_SEA_TONE = (_DEEP + np.clip((_LEVELS[:, None] - 0.08) * 2.2, 0, 1) * (_SHELF - _DEEP)).astype(np.uint8)


def cache_folder() -> Path:
    return Path(os.environ.get("FIREBALL_STUDIO_CACHE") or user_cache_path("fireball-studio", appauthor=False))


def globe_texture() -> np.ndarray:
    return _cached("globe", (GLOBE_SIZE[1], GLOBE_SIZE[0], 4), _bake_globe)


def region_texture(region: Region) -> np.ndarray:
    return _cached(f"{region.lat_deg:+.1f}{region.lon_deg:+.1f}", (TEXELS, TEXELS, 4), lambda: _bake_region(region))


def bake_ahead(region: Region | None = None) -> None:
    """Start filling the cache with the globe, or a region, while the other core has start-up to get through."""
    _AHEAD.append(_BAKERS.submit(lambda: (region_texture(region) if region else globe_texture()).shape))


def wait_for_baking() -> None:
    while _AHEAD:
        _AHEAD.pop().exception()


def _cached(name: str, shape: tuple[int, int, int], bake: Callable[[], np.ndarray]) -> np.ndarray:
    """A cache that is damaged or cannot be written only costs time."""
    path = cache_folder() / f"ground-{_RECIPE}-{name}.npy"
    with suppress(OSError, ValueError, EOFError):
        texture = np.load(path, allow_pickle=False)
        if texture.shape == shape and texture.dtype == np.uint8:
            with suppress(OSError):
                path.touch()
            return texture
    texture = bake()
    with suppress(OSError, OutputError):
        with whole_file(path) as draft, draft.open("wb") as file:
            np.save(file, texture)
        for old in sorted(path.parent.glob("ground-*.npy"), key=lambda other: other.stat().st_mtime)[:-_MOST_CACHED]:
            old.unlink()
    return texture


def _image(name: str) -> np.ndarray:
    with Image.open(asset_path(f"earth_textures/{name}")) as image:
        return np.asarray(image)


def _three(grey: np.ndarray) -> np.ndarray:
    return cv2.merge([grey] * 3)


def _paint(land: np.ndarray, relief: np.ndarray, sea: np.ndarray, mask: np.ndarray, lights: np.ndarray) -> np.ndarray:
    shaded = cv2.multiply(cv2.LUT(land, _LAND_TONE), _three(relief), scale=1 / 128)
    water = cv2.multiply(cv2.LUT(_three(sea), _SEA_TONE[None]), _three(255 - mask), scale=1 / 255)
    return np.dstack([cv2.add(cv2.multiply(shaded, _three(mask), scale=1 / 255), water), lights])


def _bake_globe() -> np.ndarray:
    relief = cv2.resize(_image("relief.jpg"), GLOBE_SIZE, interpolation=cv2.INTER_AREA)
    sea, lights = (
        cv2.resize(_image(name), GLOBE_SIZE, interpolation=cv2.INTER_CUBIC) for name in ("sea.jpg", "lights.jpg")
    )
    mask = _image("land_mask.png")
    lights = cv2.multiply(lights, cv2.dilate(mask, np.ones((2, 2))), scale=0.7 / 255)
    return _paint(_image("land.jpg"), cv2.convertScaleAbs(relief, alpha=0.5, beta=64), sea, mask, lights)


def _bake_region(region: Region) -> np.ndarray:
    lon, lat = region.texel_lon_lat_deg(_SMOOTH_TEXELS)
    fray_x, fray_y = (fine_ground.fray(_SMOOTH_TEXELS, seed) for seed in (3, 4))

    def sample(name: str, size: int = TEXELS) -> np.ndarray:
        image = _image(name)
        height, width = image.shape[:2]
        x = (lon + 180) * (width / 360) - 0.5 + fray_x
        y = np.clip((90 - lat) * (height / 180) - 0.5 + fray_y, 1, height - 3)
        return cv2.resize(cv2.remap(image, x, y, cv2.INTER_CUBIC, borderMode=cv2.BORDER_WRAP), (size, size))

    coast = region.land_mask()
    rivers = np.zeros_like(coast)
    cv2.polylines(rivers, region.fixed_point(region.lines("rivers"), TEXELS), False, 130, 1, cv2.LINE_AA, shift=4)
    mask = cv2.subtract(coast, rivers)
    shore = cv2.subtract(mask, cv2.GaussianBlur(coast, (0, 0), 1.6))
    relief = cv2.addWeighted(fine_ground.shading(sample("relief.jpg", _SMOOTH_TEXELS)), 1, shore, 0.5, 0)

    # Satellite imagery says where it is really lit, so a crowded place with no electricity stays dim.
    seen = sample("lights.jpg")
    lamps = cv2.convertScaleAbs(scatter_lights(region), alpha=255)
    lamps = cv2.multiply(lamps, cv2.convertScaleAbs(seen, alpha=2.0, beta=190), scale=1 / 255)
    lights = cv2.multiply(cv2.max(lamps, cv2.convertScaleAbs(seen, alpha=0.1)), mask, scale=1 / 255)
    return _paint(sample("land.jpg"), relief, sample("sea.jpg"), mask, lights)
