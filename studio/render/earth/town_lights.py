"""Night lights at street scale: an illustration, scattered around real towns by their population."""

import cv2
import numpy as np

from studio.astro.earth import EQUATOR_KM
from studio.astro.gazetteer import towns
from studio.astro.vectors import to_angles
from studio.render.earth.region import REACH, TEXELS, Region, on_unit_sphere

_PEOPLE_PER_LAMP = 220
_MOST_LAMPS = 2_500_000
_PEOPLE_PER_KM2 = 3600
_HALF_BRIGHT_PEOPLE_PER_KM2 = 6000


def scatter_lights(region: Region) -> np.ndarray:
    """The brightness of each texel, from 0 to 1.

    Each town is a core, with lobes and strings of lamps along roads that leave it.
    """
    random, gazetteer = np.random.default_rng(1), towns()
    near = gazetteer.up @ region.axes[2] > np.sqrt(1 - 1.1 * REACH**2)
    centres = on_unit_sphere(*to_angles(gazetteer.up[near])) @ region.axes[:2].T
    people = np.maximum(gazetteer.population[near], 400).astype(float)
    lamps = people / _PEOPLE_PER_LAMP / (1 + (np.hypot(*centres.T) * EQUATOR_KM / 500) ** 2)
    lamps = np.ceil(lamps * min(1, _MOST_LAMPS / max(lamps.sum(), 1))).astype(int)
    town = np.repeat(np.arange(len(people)), lamps)
    count, radius_km = len(town), np.sqrt(people / _PEOPLE_PER_KM2 / np.pi / (1 + people / 4e6))[town]

    roads = np.clip(np.log10(people) * 3 - 8, 2, 14).astype(int)[town]
    road = random.integers(0, roads)
    quirk = np.sin((town * 16 + road) * 12.9898) * 43758.5453 % 1  # one fixed random number for each road
    on_road = random.random(count) < 0.3 / (1 + people / 2e5)[town]
    out = np.where(
        on_road,
        np.minimum(random.gamma(1.6, 0.45 + 0.6 * quirk), random.uniform(1.5, 3.5, count)),
        random.gamma(2, 0.3 + 0.25 * quirk),
    )
    angle = town + 2 * np.pi * (road + 0.8 * quirk) / roads + 0.12 * np.sin(2.2 * out + 40 * quirk)
    angle += np.where(on_road, 0, random.normal(0, 2.2 / roads))
    offset_km = (out * radius_km)[:, None] * np.c_[np.cos(angle), np.sin(angle)] + random.normal(0, 0.1, (count, 2))

    column, row = np.round(region.flat_to_texels(centres[town] + offset_km / EQUATOR_KM)).astype(int).T
    inside = (np.minimum(column, row) >= 0) & (np.maximum(column, row) < TEXELS)
    density = np.zeros((TEXELS, TEXELS), np.float32)
    weight = (people / lamps)[town] * random.lognormal(-0.5, 1.0, count)
    np.add.at(density, (row[inside], column[inside]), weight[inside].astype(np.float32))
    texel_km = (np.diff(region.texel_edges(TEXELS)) * EQUATOR_KM).astype(np.float32)
    density /= texel_km
    density /= texel_km[:, None]
    halo = cv2.GaussianBlur(cv2.resize(density, None, fx=0.25, fy=0.25, interpolation=cv2.INTER_AREA), (0, 0), 1.6)
    density = cv2.addWeighted(cv2.GaussianBlur(density, (0, 0), 0.6), 0.9, cv2.resize(halo, density.shape), 0.13, 0)
    density /= density + _HALF_BRIGHT_PEOPLE_PER_KM2
    return cv2.sqrt(density)
