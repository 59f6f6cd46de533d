"""What brightens in each frame: blur, difference from a reference, threshold, erosion, dilation and contours."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, islice

import cv2
import numpy as np

from studio.astro.vectors import Array
from studio.reduction.footage.recording import Frame, Packed, Recording, is_saturated

X, Y, STRENGTH, RADIUS = range(4)
"""The columns of a frame's blobs. Strength is in standard deviations of the noise."""

_MOST_PIXELS, _MOST_PACKED_PIXELS = 0.6e6, 2.1e6
"""A blurred frame loses little by keeping every other pixel, so larger ones do. The track is measured at full size."""
_BLUR_PX = 1.1
_THRESHOLD, _OUTLINE = 4.0, 1.8
"""A blob must peak above the first, and be above the second over enough pixels to survive erosion."""
_MEMORY_S = 2.0
_FIRST_FRAMES = 13
_QUIETEST = 0.35
"""In 8-bit levels: compression can leave a dark sky with no noise at all."""
_GLARE_CELL_PX = 16
_MOST_BLOBS = 24
_LARGEST_SHARE = 0.25


def smooth_level(pixels: np.ndarray, cell_px: int = _GLARE_CELL_PX) -> np.ndarray:
    """The broad light in a picture, such as glare or a lit sky, without anything under about three cells wide."""
    height, width = pixels.shape
    step = max(cell_px // 4, 1)
    cells = cv2.resize(
        pixels[step // 2 :: step, step // 2 :: step].astype(np.float32),
        (max(width // cell_px, 1), max(height // cell_px, 1)),
        interpolation=cv2.INTER_AREA,
    )
    return cv2.resize(cv2.medianBlur(cells, 5), (width, height), interpolation=cv2.INTER_LINEAR)


def _blurred(pixels: np.ndarray, binning: int) -> np.ndarray:
    """Pixel n of the result lies at pixel n × `binning`."""
    blurred = pixels.astype(np.float32)
    for _ in range(binning.bit_length() - 1):
        blurred = cv2.pyrDown(blurred)
    return cv2.GaussianBlur(blurred, (5, 5), _BLUR_PX) if binning == 1 else blurred


def _running_changes(recording: Recording, binning: int) -> Iterator[tuple[Frame, np.ndarray | None]]:
    """The reference and each pixel's noise follow the scene, so drifting cloud and twinkling stars raise no alarm."""
    frames = recording.frames()
    first = list(islice(frames, _FIRST_FRAMES))
    if not first:
        return
    stack = np.array([_blurred(frame.pixels, binning) for frame in first])
    reference = np.median(stack, axis=0)
    quietest = _QUIETEST * min(recording.full_scale / 255, 4)
    noise = cv2.blur(1.6 * np.median(np.abs(stack - reference), axis=0), (7, 7)) + quietest
    rate = float(np.clip(recording.step_s / _MEMORY_S, 0.01, 0.2))
    del stack
    for frame in chain((first.pop(0) for _ in range(len(first))), frames):
        if is_saturated(frame.pixels, recording.full_scale):
            yield frame, None
            continue
        blurred = _blurred(frame.pixels, binning)
        change = cv2.subtract(blurred, reference)
        cv2.subtract(change, smooth_level(change), dst=change)
        cv2.accumulateWeighted(blurred, reference, rate)
        sigmas = cv2.divide(change, noise)
        if frame.index % 2:
            seen = cv2.min(cv2.absdiff(change, 0.0), cv2.multiply(noise, 3.0))
            cv2.accumulateWeighted(cv2.multiply(seen, 1.25), noise, rate)
            cv2.max(noise, quietest, dst=noise)
        # A key frame, or a jump of the gain, makes the whole picture noisier at once.
        spread = float(np.percentile(sigmas[::9, ::9], 97.7)) / 2
        yield frame, cv2.multiply(sigmas, 1 / spread) if spread > 1 else sigmas


def packed_excess(recording: Packed) -> tuple[np.ndarray, np.ndarray]:
    """Each pixel's maximum over its mean, and what noise or the flash alone would make of that."""
    excess = recording.maximum.astype(np.float32) - recording.mean
    return excess, np.maximum(smooth_level(excess, 8), 1.0)


def _packed_changes(recording: Packed, binning: int) -> Iterator[tuple[Frame, np.ndarray | None]]:
    """Every pixel has its maximum in some frame, so only what rises above the usual maximum counts."""
    excess, usual = packed_excess(recording)
    spread = np.maximum(1.25 * smooth_level(np.abs(excess - usual), 8), _QUIETEST * recording.full_scale / 128)
    sigmas = np.maximum((excess - usual) / spread + 1, 0).ravel()
    order = np.argsort(recording.frame_of_maximum.ravel(), kind="stable")
    ends = np.searchsorted(recording.frame_of_maximum.ravel()[order], np.arange(len(recording.time_s) + 1))
    white = is_saturated(recording.maximum, recording.full_scale)
    for index, time_s in enumerate(recording.time_s.tolist()):
        own, pixels = order[ends[index] : ends[index + 1]], np.zeros(excess.shape, np.float32)
        pixels.ravel()[own] = 3 * sigmas[own]
        yield Frame(index, time_s, pixels), None if white else _blurred(pixels, binning)


def _contours(sigmas: np.ndarray) -> Array:
    solid = cv2.erode(cv2.compare(sigmas, _OUTLINE, cv2.CMP_GT), np.ones((2, 2), np.uint8), anchor=(0, 0))
    above = cv2.compare(sigmas, _THRESHOLD, cv2.CMP_GT) & cv2.dilate(solid, np.ones((2, 2), np.uint8), anchor=(1, 1))
    above = cv2.dilate(above, None)
    boxes = [cv2.boundingRect(c) for c in cv2.findContours(above, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]]
    patches = [(sigmas[y : y + h, x : x + w], x, y) for x, y, w, h in boxes if w * h < _LARGEST_SHARE * sigmas.size]
    peaks = np.array([patch.max() for patch, _, _ in patches])
    blobs = []
    for index in np.argsort(-peaks)[:_MOST_BLOBS]:
        (patch, left, top), peak = patches[index], peaks[index]
        core = np.maximum(patch - 0.5 * peak, 0)
        x, y = (sums @ np.arange(len(sums)) / sums.sum() for sums in (core.sum(axis=0), core.sum(axis=1)))
        blobs.append((left + x, top + y, peak, np.sqrt(np.count_nonzero(core) / np.pi)))
    return np.array(blobs).reshape(-1, 4)


def _ahead(changes: Iterator[tuple[Frame, np.ndarray | None]]) -> Iterator[tuple[Frame, np.ndarray | None]]:
    """The next is made on another core while this one is looked at."""
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, changes, None)
        while (change := coming.result()) is not None:
            coming = thread.submit(next, changes, None)
            yield change


def find_blobs(recording: Recording, sky: np.ndarray | None) -> Iterator[tuple[int, Array | None]]:
    """Each frame's index and its blobs, or None if it is saturated. `sky` is false where the mask hides."""
    packed = isinstance(recording, Packed)
    excess = recording.size[0] * recording.size[1] / (_MOST_PACKED_PIXELS if packed else _MOST_PIXELS)
    binning = 2 ** max(int(np.ceil(np.log2(excess) / 2)), 0)
    shown = None if sky is None else (_blurred(sky.astype(np.uint8), binning) > 0.99).astype(np.float32)
    changes = (
        _packed_changes(recording, binning) if isinstance(recording, Packed) else _running_changes(recording, binning)
    )
    for frame, sigmas in _ahead(changes):
        if sigmas is None:
            yield frame.index, None
        else:
            blobs = _contours(sigmas if shown is None else cv2.multiply(sigmas, shown))
            yield frame.index, blobs * [binning, binning, 1, binning]
