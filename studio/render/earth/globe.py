"""The texture of the whole Earth: day colour in RGB, night lights in alpha."""

import cv2
import numpy as np

from studio.maps.choice import Kind, Maps
from studio.maps.source import Need, Sample
from studio.maps.sources import source_for
from studio.render.earth.baked import Arrays, baked
from studio.render.earth.bundled_pictures import LAND_TONE, cloud_or_ice, lamplight, mixed, picture, sea_colour, three
from studio.render.earth.surface import marks

GLOBE_SIZE = (5400, 2700)
GLOBE_NEEDS = (Need(0, 0, 20_100, 12_000),)
_BAND_ROWS = 150
_OVER_THE_BUNDLED = 0.8
"""A map's share of the globe. The bundled picture is sharper there, so a little of it is kept."""


def _sample(maps: Maps, kind: Kind, rows: slice) -> Sample | None:
    if (source := source_for(maps, kind)) is None:
        return None
    lon_deg, lat_deg = ((np.arange(count, dtype=np.float32) + 0.5) * (360 / GLOBE_SIZE[0]) for count in GLOBE_SIZE)
    lon_deg, lat_deg = np.meshgrid(lon_deg - 180, 90 - lat_deg[rows])
    return source.sample(lon_deg, lat_deg, GLOBE_NEEDS, smooth=True)


def _bake(maps: Maps) -> Arrays:
    relief = cv2.convertScaleAbs(
        cv2.resize(picture("relief.jpg"), GLOBE_SIZE, None, 0, 0, cv2.INTER_AREA), None, 0.5, 64
    )
    sea, lamps = (
        cv2.resize(picture(name), GLOBE_SIZE, None, 0, 0, cv2.INTER_CUBIC) for name in ("sea.jpg", "lights.jpg")
    )
    mask, colours = picture("land_mask.png"), picture("land.jpg")
    ashore = cv2.dilate(mask, np.ones((2, 2)))

    def band(rows: slice) -> np.ndarray:
        land = cv2.multiply(cv2.LUT(colours[rows], LAND_TONE), three(relief[rows]), scale=1 / 128)
        dry, lights = mask[rows] * np.float32(1 / 255), lamps[rows]
        if imagery := _sample(maps, "imagery", rows):
            cover = imagery.weight * cloud_or_ice(imagery.values)
            share = np.maximum(_OVER_THE_BUNDLED * imagery.weight * dry, cover)
            land, dry = mixed(land, cv2.LUT(imagery.values, LAND_TONE), share), np.maximum(dry, cover)
        if night := _sample(maps, "night_lights", rows):
            lights = mixed(lights, cv2.convertScaleAbs(np.sqrt(lamplight(night.values)), alpha=255), night.weight)
        colour = mixed(sea_colour(sea[rows]), land, dry)
        return cv2.merge([*cv2.split(colour), cv2.multiply(lights, ashore[rows], scale=0.7 / 255)])

    return (np.concatenate([band(slice(top, top + _BAND_ROWS)) for top in range(0, GLOBE_SIZE[1], _BAND_ROWS)]),)


def globe_texture(maps: Maps) -> np.ndarray:
    return baked(("globe", marks(maps, GLOBE_NEEDS, ("imagery", "night_lights"))), lambda: _bake(maps))[0]
