"""Night lights at street scale: an illustration, scattered around real towns by their population."""

from functools import lru_cache

import cv2
import numpy as np

from studio.astro.earth import EQUATOR_KM
from studio.astro.gazetteer import towns
from studio.astro.vectors import Array, to_angles
from studio.maps.source import Sample
from studio.render.earth import fine_ground
from studio.render.earth.bundled_pictures import lamplight, picture, sampled
from studio.render.earth.region import REACH, Region, on_unit_sphere, resized
from studio.render.earth.strips import Strip, in_strips

_PEOPLE_PER_LAMP = 220
_MOST_LAMPS = 2_500_000
_PEOPLE_PER_KM2 = 3600
_HALF_BRIGHT_PEOPLE_PER_KM2 = 6000
_STREET_KM, _STREETS_APART_KM = 0.16, 0.09
_SATURATED_PEOPLE_PER_KM2 = 3000
_SHARP_PICTURE_M = (4000.0, 1500.0)
"""A picture of the lights takes over from the towns' populations as its pixels shrink between these sizes."""


@lru_cache(maxsize=1)
def _lamps(whole: Region) -> tuple[Array, Array, Array]:
    """Each lamp's flat coordinates, the people that it stands for, and the bearing of its street.

    Each town is a core, with lobes and strings of lamps along roads that leave it.
    """
    random, gazetteer = np.random.default_rng(1), towns()
    near = gazetteer.up @ whole.axes[2] > np.sqrt(1 - 1.1 * REACH**2)
    centres = on_unit_sphere(*to_angles(gazetteer.up[near])) @ whole.axes[:2].T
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
    bearing = town + 2 * np.pi * (road + 0.8 * quirk) / roads + 0.12 * np.sin(2.2 * out + 40 * quirk)
    angle = bearing + np.where(on_road, 0, random.normal(0, 2.2 / roads))
    offset_km = (out * radius_km)[:, None] * np.c_[np.cos(angle), np.sin(angle)] + random.normal(0, 0.1, (count, 2))
    weight = (people / lamps)[town] * random.lognormal(-0.5, 1.0, count)
    across = ~on_road * (np.arange(count) % 2) * np.pi / 2
    return centres[town] + offset_km / EQUATOR_KM, weight.astype(np.float32), (bearing + across).astype(np.float32)


def _along_streets(region: Region, flat: Array, weight: Array, bearing: Array) -> tuple[Array, Array]:
    """Close up, each lamp becomes a few short streets of smaller ones."""
    near = region.share(flat) > 0
    flat, weight, bearing = flat[near], weight[near], bearing[near]
    random, shape = np.random.default_rng(region.level), (3 ** (region.level + 1) // 2, len(flat))
    along_km = random.normal(0, _STREET_KM, shape)
    across_km = _STREETS_APART_KM * np.round(random.normal(0, _STREET_KM / _STREETS_APART_KM, shape))
    across_km += random.normal(0, _STREETS_APART_KM / 5, shape)
    offset_km = (along_km + 1j * across_km) * np.exp(1j * bearing)
    places = flat + np.stack([offset_km.real, offset_km.imag], axis=-1) / EQUATOR_KM
    weights = weight / shape[0] * random.lognormal(-0.4, 0.9, shape)
    return places.reshape(-1, 2), weights.ravel().astype(np.float32)


def _people_per_km2(region: Region) -> np.ndarray:
    flat, weight, bearing = _lamps(region.whole)
    if region.level:
        flat, weight = _along_streets(region, flat, weight, bearing)
    column, row = np.round(region.flat_to_texels(flat)).astype(int).T
    inside = (np.minimum(column, row) >= 0) & (np.maximum(column, row) < region.texels)
    density = np.zeros((region.texels, region.texels), np.float32)
    np.add.at(density, (row[inside], column[inside]), weight[inside])
    texel_km = region.texel_m(region.texels) / 1000
    density /= texel_km
    density /= texel_km[:, None]
    return density


def _as_pictured(region: Region, density: np.ndarray, pictured: Sample) -> np.ndarray:
    """A picture says where the light is. It is saturated in towns, so there the lamps and a grain give it life."""
    texels, light, (far, near) = region.texels, lamplight(pictured.values), _SHARP_PICTURE_M
    share = pictured.weight * resized(np.clip((far - pictured.resolution_m) / (far - near), 0, 1), len(light))
    inside = resized(cv2.GaussianBlur(resized(light, texels // 4), (0, 0), 500 / region.finest_m), len(light))
    seen, kept = share * light * light * _SATURATED_PEOPLE_PER_KM2 * (0.3 + inside**2), 1 - share * (0.9 - 0.6 * light)

    def grained(strip: Strip) -> np.ndarray:
        octaves = [
            fine_ground.laid_on(region, fine_ground.mottling, octave, strip) for octave in range(region.level + 2)
        ]
        grain = cv2.exp(np.sum(octaves, axis=0) * np.float32(1.5 / np.sqrt(len(octaves))) - 1)
        return strip.of(seen) * grain + strip.of(kept) * density[strip.rows]

    return in_strips(texels, grained)


def town_lights(region: Region, pictured: Sample | None) -> np.ndarray:
    """The brightness of each texel, from 0 to 255."""
    texels, density = region.texels, _people_per_km2(region)
    if pictured:
        density = _as_pictured(region, density, pictured)
    halo = cv2.GaussianBlur(resized(density, texels // 4), (0, 0), 1.6 * 1.5**region.level)
    cv2.GaussianBlur(density, (0, 0), 0.6, density)
    # Satellite imagery says where it is really lit, so a crowded place with no electricity stays dim.
    lit = sampled(picture("lights.jpg"), *region.texel_lon_lat_deg(texels // 4))

    def brightness(strip: Strip) -> np.ndarray:
        people, seen = cv2.addWeighted(density[strip.rows], 0.9, strip.of(halo), 0.13, 0), strip.of(lit)
        lamps = cv2.sqrt(people / (people + _HALF_BRIGHT_PEOPLE_PER_KM2 * 1.2**region.level))
        lamps = cv2.multiply(lamps, cv2.convertScaleAbs(seen, alpha=2.0, beta=190), dtype=cv2.CV_8U)
        return cv2.max(lamps, cv2.convertScaleAbs(seen, alpha=0.1))

    return in_strips(texels, brightness)
