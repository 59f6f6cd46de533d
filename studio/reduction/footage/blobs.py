"""What brightens in each frame, as blobs: threshold, erosion, dilation and connected patches."""

from collections.abc import Iterator

import cv2
import numpy as np

from studio.astro.vectors import Array, norm
from studio.reduction.footage.changes import Change, binning_of, blurred, find_changes
from studio.reduction.footage.recording import Recording

X, Y, STRENGTH, RADIUS, PEAK, RELIEF, UNREST, RIVAL = range(8)
"""The columns of a frame's blobs.

Strength is in standard deviations of the noise, and the peak is the same as a share of full scale. Relief is how far
the blob stands above what is around it in the frame itself, as a share of its peak: about 1 for a light in the sky,
and about 0 for the edge of something. Unrest is the share of its surroundings that has darkened, and its rival is
the light of the brightest other blob in its frame.
"""

WHITE_PEAK = 0.45
"""A blob that peaks above this, even though it has been blurred, has probably turned white."""
_THRESHOLD, _OUTLINE = 4.0, 1.8
"""A blob must peak above the first, and be above the second over enough pixels to survive erosion."""
_PLAIN = 12.0
_MOST_BLOBS = 24
_LARGEST_SHARE = 0.25
_BLAZE_RISE, _BLAZE_TOP, _BLAZE_PX = 0.3, 0.93, 7.0
"""A blaze has risen by this share of full scale to this share of the picture's brightest, over such a radius."""
_BLAZE_SIGMAS = 100.0
"""The least strength of a blaze, which its own glare would otherwise hide."""
_FEWEST_WHITE = 25
_BLAZE_REACH = 3.0
"""In its radii. What brightens nearer than this is its halo."""
_AROUND = np.c_[np.cos(np.arange(12) * np.pi / 6), np.sin(np.arange(12) * np.pi / 6)]


def light_of(blobs: Array) -> Array:
    """A measure of each blob's light that goes on growing once it is white."""
    return blobs[:, PEAK] * blobs[:, RADIUS] ** 2


def _spots(sigmas: np.ndarray, light: np.ndarray) -> Array:
    """The place, strength, radius and peak of the strongest patches."""
    solid = cv2.erode(cv2.compare(sigmas, _OUTLINE, cv2.CMP_GT), np.ones((2, 2), np.uint8), anchor=(0, 0))
    above = cv2.compare(sigmas, _THRESHOLD, cv2.CMP_GT) & cv2.dilate(solid, np.ones((2, 2), np.uint8), anchor=(1, 1))
    above = cv2.dilate(above, None)
    count, labels = cv2.connectedComponents(above)
    inside = np.flatnonzero(above > 0)
    patch, own_sigmas, own_light = labels.ravel()[inside] - 1, sigmas.ravel()[inside], light.ravel()[inside]

    def greatest(values: np.ndarray) -> np.ndarray:
        np.maximum.at(found := np.zeros(count - 1, values.dtype), patch, values)
        return found

    def total(values: np.ndarray) -> np.ndarray:
        return np.bincount(patch, values, count - 1)

    # The noise is uneven, and grows where the meteor has been, so a plain blob is shaped by its light alone.
    strengths = greatest(own_sigmas)
    shape = np.where(strengths[patch] > _PLAIN, own_light * (own_sigmas > _THRESHOLD), own_sigmas)
    core = np.maximum(shape - 0.5 * greatest(shape)[patch], 0)
    y, x = (total(core * place) / total(core) for place in np.divmod(inside, sigmas.shape[1]))
    spots = np.c_[x, y, strengths, np.sqrt(total(core > 0) / np.pi), greatest(own_light * (core > 0))]
    spots = spots[np.bincount(patch, minlength=count - 1) < _LARGEST_SHARE * sigmas.size]
    return spots[np.argsort(-spots[:, STRENGTH])[:_MOST_BLOBS]]


def _blaze(change: Change, sigmas: np.ndarray, shown: np.ndarray | None, full_scale: float) -> Array | None:
    """A head so large that it would be taken for glare, as the largest circle within what has turned white.

    Its wake, and the cloud that it lights, are narrower than that circle, so they do not move it.
    """
    if change.picture is None or change.rise is None or change.rise[::4, ::4].max() < _BLAZE_RISE * full_scale:
        return None
    is_white = change.picture > _BLAZE_TOP * change.picture.max()
    is_new = is_white & (change.rise > _BLAZE_RISE * full_scale / 4)
    if shown is not None:
        is_new &= shown > 0
    if np.count_nonzero(is_new) < np.pi * _BLAZE_PX**2:
        return None
    depth = cv2.distanceTransform(np.pad(is_white, 1).view(np.uint8), cv2.DIST_L2, 5)[1:-1, 1:-1] * is_new
    _, radius, _, deepest = cv2.minMaxLoc(depth)
    if radius < _BLAZE_PX:
        return None
    middle = np.argwhere(depth > 0.9 * radius)[:, ::-1]
    x, y = middle[norm(middle - deepest) < 2 * radius].mean(axis=0)
    return np.array([x, y, max(sigmas.max(), _BLAZE_SIGMAS), radius, change.rise[deepest[::-1]]])


def _packed_blaze(white: Array, sigmas: np.ndarray, shown: np.ndarray | None, full_scale: float) -> Array | None:
    """A pixel that was white in many frames falls to only one of them, so a large head is a scatter over its disc."""
    if shown is not None:
        white = white[shown[*white.astype(int).T[::-1]] > 0]
    if len(white) < _FEWEST_WHITE:
        return None
    low, high = np.percentile(white, [3, 97], axis=0)
    radius = 2 * np.sqrt(max(np.linalg.eigvalsh(np.cov(white.T))[0], 0))
    return np.r_[(low + high) / 2, max(sigmas.max(), _BLAZE_SIGMAS), radius, full_scale] if radius > _BLAZE_PX else None


def _relief(picture: np.ndarray, spots: Array) -> Array:
    """The brightest third of a ring around the blob is left out, as its streak or its wake may lie there."""
    ring = spots[:, None, [X, Y]] + (2 * spots[:, RADIUS] + 3)[:, None, None] * _AROUND
    places = np.concatenate([spots[:, None, [X, Y]], ring], axis=1).astype(np.float32)
    levels = cv2.remap(picture, places, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return (levels[:, 0] - np.sort(levels[:, 1:], axis=1)[:, -5]) / np.maximum(spots[:, PEAK], 1e-9)


def _blobs(change: Change, shown: np.ndarray | None, full_scale: float) -> Array:
    sigmas = change.sigmas if shown is None else cv2.multiply(change.sigmas, shown)
    spots = _spots(sigmas, change.light)
    if change.white is None:
        blaze = _blaze(change, sigmas, shown, full_scale)
    else:
        blaze = _packed_blaze(change.white, sigmas, shown, full_scale)
    if blaze is not None:
        apart = norm(spots[:, [X, Y]] - blaze[[X, Y]]) > _BLAZE_REACH * blaze[RADIUS]
        spots = np.vstack([blaze, spots[apart]])
    relief = _relief(change.picture, spots) if change.picture is not None and len(spots) else np.ones(len(spots))
    cells = np.minimum(spots[:, [Y, X]] / sigmas.shape * change.unrest.shape, np.array(change.unrest.shape) - 1)
    spots[:, PEAK] /= full_scale
    light = light_of(spots)
    second, first = np.sort(np.r_[0, 0, light])[-2:]
    return np.c_[spots, relief, change.unrest[*cells.astype(int).T], np.where(light == first, second, first)]


def find_blobs(recording: Recording, sky: np.ndarray | None) -> Iterator[tuple[int, Array | None]]:
    """Each frame's index and its blobs, or None if it is saturated. `sky` is false where the mask hides.

    A frame that repeats the one before it is left out.
    """
    binning = binning_of(recording)
    shown = None if sky is None else (blurred(sky.astype(np.uint8), binning) > 0.99).astype(np.float32)
    for index, change in find_changes(recording):
        if change is None:
            yield index, None
        elif not (len(blobs := _blobs(change, shown, recording.full_scale)) and change.repeats):
            blobs[:, [X, Y, RADIUS, RIVAL]] *= [binning, binning, binning, binning**2]
            yield index, blobs
