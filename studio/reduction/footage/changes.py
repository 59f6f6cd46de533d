"""How each frame differs from a reference that follows the scene, in levels and in each pixel's own noise."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import chain, islice

import cv2
import numpy as np

from studio.reduction.camera_motion import Motion
from studio.reduction.footage.glare import smooth_level
from studio.reduction.footage.recording import ALL_WHITE, SATURATED, Frame, Packed, Recording, is_saturated, white_share

_MOST_PIXELS, _MOST_PACKED_PIXELS = 0.6e6, 2.1e6
"""A blurred frame loses little by keeping every other pixel, so larger ones do. The track is measured at full size."""
_BLUR_PX = 1.1
_MEMORY_S = 2.0
_FIRST_FRAMES = 13
_QUIETEST = 0.35
"""In 8-bit levels: compression can leave a dark sky with no noise at all."""
_DARKER = 0.05
"""Of full scale. A meteor only adds light, so a pixel that has darkened by this much shows that the scene moves."""
_TURNED = 0.15
"""Of full scale. A white pixel that is this far above its mean is not the Moon or a lamp."""
_UNREST_CELLS = 12
_RIM = np.ones((5, 5), np.uint8)
_EDGE_FLICKER, _DARKENING = 0.15, 2.5
"""In steadied footage, noise is at least this share of the step at an edge, and so many times the mean darkening."""
_NEARBY_PX, _FEWEST_SAMPLES = 21, 20
_REPEAT = 0.08
"""A frame repeats the last if no pixel differs by this share of the brightest thing that has appeared."""


@dataclass(frozen=True, eq=False)
class Change:
    """One frame, blurred and perhaps binned. All but `sigmas` are in the recording's own levels."""

    sigmas: np.ndarray
    light: np.ndarray
    """What has appeared, without broad glare."""
    unrest: np.ndarray
    """On a coarse grid, the share of the surroundings that has darkened, as it does where things or the camera move."""
    picture: np.ndarray | None = None
    """The frame itself. A packed recording has none."""
    rise: np.ndarray | None = None
    """What has appeared, with its glare."""
    repeats: bool = False
    white: np.ndarray | None = None
    """In a packed recording, the x and y of the white pixels that fell to this frame."""


def binning_of(recording: Recording) -> int:
    most = _MOST_PACKED_PIXELS if isinstance(recording, Packed) else _MOST_PIXELS
    width, height = recording.unsteadied.size
    return 2 ** max(int(np.ceil(np.log2(width * height / most) / 2)), 0)


def blurred(pixels: np.ndarray, binning: int) -> np.ndarray:
    """Pixel n of the result lies at pixel n × `binning`."""
    result = pixels.astype(np.float32)
    for _ in range(binning.bit_length() - 1):
        result = cv2.pyrDown(result)
    return cv2.GaussianBlur(result, (5, 5), _BLUR_PX) if binning == 1 else result


def _spread(sigmas: np.ndarray, live: np.ndarray | None) -> float:
    """A key frame, or a jump of the gain, makes the whole picture noisier at once, by this factor."""
    sample = sigmas[::9, ::9].ravel() if live is None else np.r_[0, sigmas[::9, ::9][live[::9, ::9] > 0]]
    two_sigmas = int(0.977 * len(sample))
    return float(np.partition(sample, two_sigmas)[two_sigmas]) / 2


def _searched_part(frame: Frame, motion: Motion | None, binning: int) -> np.ndarray | None:
    """Where a steadied frame can show a meteor: within its own edges, and above the road if it travels."""
    if frame.seen is None or motion is None:
        return None
    live = cv2.erode(frame.seen[::binning, ::binning].astype(np.uint8), _RIM)
    if motion.ahead_px:
        live[max(round(motion.steady_px(np.array(motion.ahead_px), frame.index)[0, 1] / binning), 0) :] = 0
    return live


def _exposed_like(reference: np.ndarray, picture: np.ndarray, live: np.ndarray) -> np.ndarray:
    """The reference at the picture's own exposure, which a phone changes as it turns and as the meteor flares."""
    old, new = (pixels[::9, ::9][live[::9, ::9] > 0] for pixels in (reference, picture))
    if len(old) < _FEWEST_SAMPLES:
        return reference
    (old_dark, old_light), (new_dark, new_light) = (np.percentile(it, [10, 80]) for it in (old, new))
    level = 0.05 * abs(old_light) + 1e-6  # an even sky says nothing of the gain
    gain = float(np.clip((new_light - new_dark + level) / (old_light - old_dark + level), 0.4, 2.5))
    return cv2.addWeighted(reference, gain, reference, 0, float(new_light - gain * old_light))


def _steadied_noise(noise: np.ndarray, reference: np.ndarray, change: np.ndarray) -> np.ndarray:
    """Blur and small errors of place make every edge flicker, and what is near slides past what is far.

    Both darken as much as they brighten, as a meteor does not, so the darkening nearby counts as noise.
    """
    edges = cv2.multiply(cv2.morphologyEx(reference, cv2.MORPH_GRADIENT, None), _EDGE_FLICKER)
    darkening = cv2.multiply(cv2.blur(cv2.min(change, 0.0), (_NEARBY_PX, _NEARBY_PX)), -_DARKENING)
    return cv2.max(noise, cv2.max(edges, darkening))


def _unrest(darkened: np.ndarray) -> np.ndarray:
    """What is near counts most, so that a car in the street does not cast doubt on the sky."""
    cells = cv2.resize(darkened.astype(np.float32), (_UNREST_CELLS, _UNREST_CELLS), interpolation=cv2.INTER_AREA)
    return 0.8 * cv2.blur(cells, (3, 3)) + 0.2 * cells.mean()


def _unrest_nearby(darkened: np.ndarray) -> np.ndarray:
    """Steadied footage is seldom calm near the ground, which says nothing against its sky."""
    return cv2.blur(
        cv2.resize(darkened.astype(np.float32), (3 * _UNREST_CELLS,) * 2, interpolation=cv2.INTER_AREA), (3, 3)
    )


def _running_changes(recording: Recording, binning: int) -> Iterator[tuple[int, Change | None]]:
    """The reference and each pixel's noise follow the scene, so drifting cloud and twinkling stars raise no alarm."""
    frames, full_scale = recording.frames(), recording.full_scale
    first = list(islice(frames, _FIRST_FRAMES))
    if not first:
        return
    stack = np.array([blurred(frame.pixels, binning) for frame in first])
    reference = np.median(stack, axis=0)
    quietest = _QUIETEST * min(full_scale / 255, 4)
    noise = cv2.blur(1.6 * np.median(np.abs(stack - reference), axis=0), (7, 7)) + quietest
    if first[0].seen is not None:  # the mosaic around a steadied frame has no noise to measure
        live = np.all([frame.seen[::binning, ::binning] for frame in first if frame.seen is not None], axis=0)
        noise[~live] = np.maximum(noise[~live], np.median(noise[live]) if live.any() else 0)
    rate = float(np.clip(recording.step_s / _MEMORY_S, 0.01, 0.2))
    always_white, previous = min(white_share(frame.pixels, full_scale) for frame in first), None
    del stack
    for frame in chain((first.pop(0) for _ in range(len(first))), frames):
        if is_saturated(frame.pixels, full_scale, always_white):
            yield frame.index, None
            continue
        picture = blurred(frame.pixels, binning)
        live = _searched_part(frame, recording.motion, binning)
        rise = cv2.subtract(picture, reference if live is None else _exposed_like(reference, picture, live))
        light = cv2.subtract(rise, smooth_level(rise))
        cv2.accumulateWeighted(picture, reference, rate)
        if live is None:
            sigmas = cv2.divide(light, noise)
        else:
            sigmas = cv2.divide(light, _steadied_noise(noise, reference, cv2.max(rise, light))) * live
        if frame.index % 2:
            seen = cv2.min(cv2.absdiff(light, 0.0), cv2.multiply(noise, 3.0))
            cv2.accumulateWeighted(cv2.multiply(seen, 1.25), noise, rate, live)
            cv2.max(noise, quietest, dst=noise)
        if (spread := _spread(sigmas, live)) > 1:
            sigmas *= 1 / spread
        darkened = np.maximum(rise[::4, ::4], light[::4, ::4]) < -_DARKER * full_scale
        unrest = _unrest(darkened) if live is None else _unrest_nearby(darkened & (live[::4, ::4] > 0))
        repeats = previous is not None and cv2.norm(picture, previous, cv2.NORM_INF) < _REPEAT * float(light.max())
        previous = previous if repeats else picture
        yield frame.index, Change(sigmas, light, unrest, picture, rise, repeats)


def packed_excess(recording: Packed) -> tuple[np.ndarray, np.ndarray]:
    """Each pixel's maximum over its mean, and what noise or the flash alone would make of that."""
    excess = recording.maximum.astype(np.float32) - recording.mean
    return excess, np.maximum(smooth_level(excess, 8), 1.0)


def _packed_changes(recording: Packed, binning: int) -> Iterator[tuple[int, Change | None]]:
    """Every pixel has its maximum in some frame, so only what rises above the usual maximum counts."""
    if white_share(recording.maximum, recording.full_scale) > ALL_WHITE:
        yield from ((index, None) for index in range(len(recording.time_s)))
        return
    excess, usual = packed_excess(recording)
    spread = np.maximum(1.25 * smooth_level(np.abs(excess - usual), 8), _QUIETEST * recording.full_scale / 128)
    sigmas = np.maximum((excess - usual) / spread + 1, 0).ravel()
    order = np.argsort(recording.frame_of_maximum.ravel(), kind="stable")
    ends = np.searchsorted(recording.frame_of_maximum.ravel()[order], np.arange(len(recording.time_s) + 1))
    is_white = recording.maximum >= SATURATED * recording.full_scale
    turned_white = (is_white & (excess > _TURNED * recording.full_scale)).ravel()
    levels_per_sigma = blurred(spread, binning) / 3
    for index in range(len(recording.time_s)):
        own, pixels = order[ends[index] : ends[index + 1]], np.zeros(excess.shape, np.float32)
        pixels.ravel()[own] = 3 * sigmas[own]
        pixels = blurred(pixels, binning)
        white = np.c_[np.unravel_index(own[turned_white[own]], excess.shape)[::-1]] / binning
        yield index, Change(pixels, cv2.multiply(pixels, levels_per_sigma), np.zeros((1, 1)), white=white)


def find_changes(recording: Recording) -> Iterator[tuple[int, Change | None]]:
    """Each frame's index and its change, or None if it is white. The next is made on another core meanwhile."""
    binning = binning_of(recording)
    changes = (
        _packed_changes(recording, binning) if isinstance(recording, Packed) else _running_changes(recording, binning)
    )
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, changes, None)
        while (change := coming.result()) is not None:
            coming = thread.submit(next, changes, None)
            yield change
