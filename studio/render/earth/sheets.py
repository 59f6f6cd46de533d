"""Which patches of ground a camera needs: the event's region, and closer ones about the place that it looks at."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from studio.astro.earth import EQUATOR_KM
from studio.astro.vectors import Array, norm, unit
from studio.maps.choice import Maps
from studio.maps.terrain import ground_m
from studio.render.earth.region import CORE, FADE, REACH, Region
from studio.scene.camera import STANDING_KM, TO_UNIT_SPHERE, Camera
from studio.scene.easing import smoothstep
from studio.scene.state import State

_CLOSEST_LEVEL = 3
_TOO_COARSE_PX = (1.5, 2.3)
"""A finer patch fades in as the texels of the last grow between these sizes, in a frame of 1080 lines."""
_BELOW_THE_MIDDLE = 0.1
_STRAYS_CORES = 0.7


class Sheet(NamedTuple):
    region: Region
    strength: float


@lru_cache(maxsize=16)
def _level_km(whole: Region) -> float:
    """The rough height of a region. It is the bundled model's, so that no fetch changes what is needed."""
    return float(ground_m(Maps(), whole.lat_deg, whole.lon_deg, ())) / 1000


def gaze(camera: Camera, whole: Region) -> tuple[Array, float] | None:
    """The flat coordinates of the ground in the middle of the frame, and the metres that a pixel covers there."""
    eye = camera.position * TO_UNIT_SPHERE
    below = whole.to_flat(unit(eye))
    if camera.distance == STANDING_KM or norm(eye) > 1.1 or norm(below) > REACH - FADE:
        return None
    ray = unit(
        (camera.axes[2] + (_BELOW_THE_MIDDLE - camera.shift[1]) / camera.focal * camera.axes[1]) * TO_UNIT_SPHERE
    )
    radius = min(1 + _level_km(whole) / EQUATOR_KM, float(norm(eye)) - 1 / EQUATOR_KM)
    ahead = -float(eye @ ray)
    if ahead < 0 or (depth := radius**2 - float(eye @ eye) + ahead**2) < 0:
        return None
    reach = ahead - np.sqrt(depth)
    return whole.to_flat(eye + reach * ray), 1000 * EQUATOR_KM * reach / (1080 * camera.focal)


def _strength(coarser: Region, pixel_m: float) -> float:
    return float(smoothstep(*_TOO_COARSE_PX, coarser.finest_m / pixel_m))


@lru_cache(maxsize=16)
def _of_the_shot(samples: tuple[State, ...], whole: Region, level: int) -> Region | None:
    """The patch of a level that suits a whole shot, so that it need not change as the camera moves."""
    coarser = whole.close(level - 1, np.zeros(2))
    gazes = [seen for sample in samples if (seen := gaze(sample.camera, whole))]
    places = [flat for flat, pixel_m in gazes if _strength(coarser, pixel_m)]
    return whole.close(level, np.mean(places, axis=0)) if places else None


def sheets_for(state: State, whole: Region) -> list[Sheet]:
    """From the coarsest to the finest. They do not depend on the frame's size, so a preview shows the same ground."""
    sheets = [Sheet(whole, 1.0)]
    if (seen := gaze(state.camera, whole)) is None:
        return sheets
    flat, pixel_m = seen
    for level in range(1, 1 + _CLOSEST_LEVEL):
        if not (strength := _strength(sheets[-1].region, pixel_m)):
            break
        region = _of_the_shot(state.samples, whole, level)
        if region is None or norm(flat - region.offset) > _STRAYS_CORES * CORE * region.extent:
            region = whole.close(level, flat)
        sheets.append(Sheet(region, strength))
    return sheets
