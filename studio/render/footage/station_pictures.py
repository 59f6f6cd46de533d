"""A station's footage in colour, with its contrast set for the eye: one frame of it, or the meteor's frames stacked."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import cv2
import numpy as np

from studio.errors import InputError
from studio.formats.footage import open_linked
from studio.reduction.footage.fingerprint import fingerprint
from studio.reduction.footage.recording import SATURATED, Packed, Recording
from studio.reduction.sightings import FootageLink
from studio.scene.easing import smoothstep
from studio.scene.overlay import Overlay

_BLOCK_BYTES, _BLOCK_FRAMES = 2**26, 25
_AROUND_S = 0.5
_SKY_LEVEL, _GAMMAS = 0.15, (0.35, 1.3)
"""The sky around the track is brought as near to this share of white as a gamma in this range allows."""
_SKY_REACHES, _DARKEST_PERCENT = 12, 0.5
_WHITE_OVER_SKY = 8
_FRONT_BLUR_PX = 0.8
_NOISE_SIGMAS = (3.0, 7.0)
"""An FF file's maximum is mostly noise. It comes in between so many of its deviations above the usual."""
_SIGMAS_A_MEDIAN_DEVIATION = 1.48


class FootageError(InputError):
    """A station's footage is missing, or is not what was measured."""


@dataclass(frozen=True)
class _Tone:
    black: float
    white: float
    gamma: float

    def __call__(self, pixels: np.ndarray) -> np.ndarray:
        share = np.clip((np.nan_to_num(pixels.astype(np.float32)) - self.black) / (self.white - self.black), 0, 1)
        return (255 * share**self.gamma + 0.5).astype(np.uint8)


class Pictures:
    """Each picture is rows × columns × (red, green, blue), in bytes."""

    def __init__(self, recording: Recording, link: FootageLink) -> None:
        self.recording, self._link = recording, link
        self._block_frames = int(np.clip(_BLOCK_BYTES // (3 * link.size[0] * link.size[1]), 1, _BLOCK_FRAMES))
        self._block = lru_cache(maxsize=2)(self._read_block)

    def index_at(self, time_s: float) -> int:
        """The frame that shows the meteor's rows at a time in the recording."""
        x_px, y_px = float(np.mean(self._link.x_px)), float(np.mean(self._link.y_px))
        late_s = self.recording.row_delay_s(x_px, y_px, self.recording.index_at(time_s))
        return self.recording.index_at(time_s - late_s)

    def _undecodable(self) -> FootageError:
        return FootageError("The meteor’s frames cannot be decoded", "Copy the recording again", file=self._link.path)

    @cached_property
    def _first(self) -> int:
        return self.index_at(self._link.first_point_s - _AROUND_S)

    @cached_property
    def _tone(self) -> _Tone:
        """The tone is taken from just before the meteor, and is the same for every frame and colour."""
        recording, link = self.recording, self._link
        if (frame := recording.frame(self._first)) is None:
            raise self._undecodable()
        pixels, points = frame.pixels, np.clip(np.c_[link.y_px, link.x_px], 0, np.array(link.size[::-1]) - 1)
        reach = max(link.size) // _SKY_REACHES
        (top, left), (bottom, right) = np.maximum(points.min(axis=0) - reach, 0), points.max(axis=0) + reach + 1
        around = pixels[int(top) : int(bottom), int(left) : int(right)]
        sky = float(np.median(around))
        darkest = min(float(np.percentile(pixels[::4, ::4], _DARKEST_PERCENT)), sky)
        black = max(2 * darkest - sky, min(darkest, 0))
        white = recording.full_scale
        if recording.is_still:  # a deep exposure may use only a sliver of its range
            white = min(max(float(around.max()), sky + _WHITE_OVER_SKY * (sky - black)), float(pixels.max()))
        white = max(white, sky + abs(sky - black), black + 1e-6)
        gamma = np.log(_SKY_LEVEL) / np.log(max((sky - black) / (white - black), 1e-6))
        return _Tone(black, white, float(np.clip(gamma, *_GAMMAS)))

    def _shown(self, pixels: np.ndarray) -> np.ndarray:
        shown = cv2.LUT(pixels, self._tone(np.arange(256))) if pixels.dtype == np.uint8 else self._tone(pixels)
        return shown if shown.ndim == 3 else cv2.cvtColor(shown, cv2.COLOR_GRAY2RGB)

    def _read_block(self, number: int) -> dict[int, np.ndarray]:
        frames = self.recording.colour_frames(number * self._block_frames, (number + 1) * self._block_frames)
        return {frame.index: self._shown(frame.pixels) for frame in frames}

    @cached_property
    def _light(self) -> tuple[np.ndarray, np.ndarray]:
        """What an FF file's maximum adds to its mean where that stands clear of the noise, and the frame it came in.

        A pixel that stayed white is stamped with any one of those frames, so it takes its neighbours' earliest.
        """
        packed = self.recording
        assert isinstance(packed, Packed)
        excess, frames = packed.maximum.astype(np.float32) - packed.mean, packed.frame_of_maximum.astype(np.float32)
        usual = np.median(excess[::4, ::4])
        sigma = max(_SIGMAS_A_MEDIAN_DEVIATION * np.median(np.abs(excess[::4, ::4] - usual)), packed.full_scale / 255)
        low, high = usual + sigma * np.array(_NOISE_SIGMAS)
        share = smoothstep(low, high, cv2.blur(excess, (3, 3))) * (frames >= self._first)
        white = (packed.maximum >= SATURATED * packed.full_scale) & (share > 0.5)
        earliest = cv2.erode(np.where(white, frames, np.float32(len(packed.time_s))), np.ones((3, 3), np.uint8))
        return (share * excess).astype(np.float32), np.minimum(frames, earliest)

    def _built_up(self, packed: Packed, last: int) -> np.ndarray:
        """An FF file keeps only each pixel's maximum, so its frames make sense only laid over one another."""
        light, frames = self._light
        come = cv2.GaussianBlur((frames <= last).astype(np.float32), (0, 0), _FRONT_BLUR_PX)
        return self._shown((packed.mean + light * come).astype(packed.mean.dtype))

    def frame(self, index: int) -> np.ndarray:
        """A frame of the recording. If it cannot be decoded, its nearest neighbour stands in."""
        if isinstance(self.recording, Packed):
            return self._built_up(self.recording, index)
        if not (block := self._block(index // self._block_frames)):
            raise self._undecodable()
        return block[min(block, key=lambda other: abs(other - index))]

    def stack(self, track_s: float) -> np.ndarray:
        """Each pixel at its brightest, over a track of that duration. Frames that a flare turned white are left out."""
        recording, last = self.recording, self.index_at(self._link.first_point_s + track_s + _AROUND_S)
        if isinstance(recording, Packed):
            return self._built_up(recording, last)
        held = None
        for frame in recording.colour_frames(self._first, last + 1):
            if held is None or not frame.is_white(recording.full_scale):
                held = frame.pixels if held is None else np.maximum(held, frame.pixels)
        if held is None:
            raise self._undecodable()
        return self._shown(held)


@lru_cache(maxsize=3)
def _opened(link: FootageLink) -> Pictures:
    return Pictures(open_linked(link), link)


def pictures_of(overlay: Overlay) -> Pictures:
    path, remedy = Path(overlay.link.path), "Put the measured recording back, or leave out the camera shot"
    cannot = f"The footage of {overlay.id} cannot be shown"
    if not overlay.is_at_hand:
        cause = "It has changed since it was measured" if fingerprint(path) else "It is missing"
        raise FootageError(f"{cannot}. {cause}", remedy, file=path)
    try:
        return _opened(overlay.link)
    except InputError as error:
        raise FootageError(f"{cannot}. {error.cause}", remedy, file=path) from error
