"""A station's own recording, playing in step with the fireball."""

from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

from studio.astro.vectors import Array
from studio.errors import InputError
from studio.formats.footage import open_linked
from studio.reduction.footage.recording import Packed
from studio.reduction.footage.stretch import Stretch
from studio.reduction.sightings import FootageLink
from studio.reduction.solution import StationFit
from studio.scene.film import Look
from studio.scene.stage import Stage

SHAPE = 16 / 10
_BEYOND_S = 1.5
_WIDEST_PX, _MOST_BYTES = 960, 2**27


@dataclass(frozen=True, eq=False)
class Clip:
    time_s: Array
    """The time of each picture, on the trajectory's clock."""
    pictures: list[np.ndarray]
    is_built_up: bool
    """An FF file keeps only each pixel's maximum, so the trail is shown growing."""

    def index_at(self, time_s: float) -> int:
        return int(np.argmin(np.abs(self.time_s - time_s)))


def inset_station(stage: Stage, look: Look) -> StationFit | None:
    """The chosen one, or else the first that has footage."""
    filmed = [fit for fit in stage.solution.stations if fit.used and fit.rays.sighting.footage]
    return next((fit for fit in filmed if fit.id == look.footage_station), next(iter(filmed), None))


def _crop(link: FootageLink) -> tuple[slice, slice]:
    points, size = np.c_[link.x_px, link.y_px], np.array(link.size)
    extent = np.ptp(points, axis=0) * 1.7
    width = min(max(extent[0], extent[1] * SHAPE, size[0] / 4), size[0], size[1] * SHAPE)
    box = np.maximum(np.array([width, width / SHAPE]).astype(int), 1)
    left, top = np.clip((points.min(axis=0) + points.max(axis=0) - box) / 2, 0, size - box).astype(int)
    return np.s_[top : top + box[1], left : left + box[0]]


@lru_cache(maxsize=2)
def _clip(link: FootageLink, zero_s: float, duration_s: float) -> Clip:
    """`zero_s` is the time in the recording of the meteor's first light."""
    recording, box = open_linked(link), _crop(link)
    first, last = recording.index_at(zero_s - _BEYOND_S), recording.index_at(zero_s + duration_s + _BEYOND_S)
    width = int(min(box[1].stop - box[1].start, _WIDEST_PX, np.sqrt(_MOST_BYTES * SHAPE / (last - first + 1))))
    middle_px = float(np.mean(link.x_px)), float(np.mean(link.y_px))
    times, pictures, stretch, held = [], [], None, None
    for frame in recording.frames(first, last + 1):
        pixels = frame.pixels[box]
        if isinstance(recording, Packed):
            pixels = held = pixels if held is None else np.maximum(held, pixels)
        if stretch is None:
            sky = Stretch.of(pixels, 0.1)
            stretch = Stretch(sky.black, sky.white if recording.is_still else recording.full_scale, 2.5)
        pictures.append(
            cv2.resize(stretch(pixels), (width, max(round(width / SHAPE), 1)), interpolation=cv2.INTER_AREA)
        )
        times.append(frame.time_s + recording.row_delay_s(*middle_px, frame.index) - zero_s)
    if not pictures:
        raise InputError("The meteor’s frames cannot be decoded", "Copy the recording again", file=link.path)
    return Clip(np.array(times), pictures, isinstance(recording, Packed))


def clip_of(stage: Stage, fit: StationFit) -> Clip:
    sighting = fit.rays.sighting
    assert sighting.footage is not None and fit.time_s is not None
    zero_s = sighting.footage.first_point_s + sighting.time_s[fit.rays.rows[0]] - float(fit.time_s[0])
    try:
        return _clip(sighting.footage, round(zero_s, 3), round(stage.path.duration_s, 1))
    except InputError as error:
        remedy = "Put the recording back there, or switch the Footage layer off"
        raise InputError(f"The footage of {fit.id} cannot be shown. {error.cause}", remedy, file=error.file) from error
