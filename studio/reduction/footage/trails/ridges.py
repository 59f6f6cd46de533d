"""A photograph at several scales, and the places in it that look like a short piece of a bright line."""

from dataclasses import dataclass

import cv2
import numpy as np

from studio.astro.vectors import Array
from studio.reduction.footage.glare import smooth_level

SIDE_PX = 4
"""How far to each side of a line the sky is read, in the pixels of a layer."""
_LARGEST_SIDE_PX, _SMALLEST_SIDE_PX = 2000, 600
"""A picture is binned or enlarged until its longer side is between these."""
_COARSEST_SIDE_PX = 70
_NOISE_CELL_PX = 10
_ANGLES = 12
_ARM_PX = 4
"""A piece of line must show this far to both sides of its middle, which a star does not."""
_SEED_SIGMAS = 1.7
_MOST_SEEDS = 1000
"""For each layer."""


@dataclass(frozen=True, eq=False)
class Layer:
    """The working picture, binned by `scale` and blurred by a pixel."""

    scale: int
    light: np.ndarray
    noise: np.ndarray
    """The scatter of the light about its surroundings, so that cloud and trees raise their own threshold."""

    def read(self, image: np.ndarray, places: np.ndarray) -> np.ndarray:
        """One of its images, at a grid of places in the working picture."""
        return sample(image, (places + 0.5) / self.scale - 0.5)


@dataclass(frozen=True, eq=False)
class Pyramid:
    """Light is in parts of full scale. Every length in the search is in the pixels of the working picture."""

    pixels: np.ndarray
    """The working picture."""
    sky: np.ndarray
    """It is 0 where a mask hides the working picture."""
    zoom: float
    """The photograph's pixels to one of the working picture's."""
    layers: tuple[Layer, ...]

    @property
    def size(self) -> Array:
        return np.array(self.pixels.shape[::-1], float)

    def shows(self, places: Array) -> np.ndarray:
        """Whether each place is in the picture and not hidden."""
        return cv2.remap(self.sky, places[None].astype(np.float32), None, cv2.INTER_NEAREST)[0] > 0


@dataclass(frozen=True, eq=False)
class Seeds:
    """Short pieces of line, one to a row."""

    places: Array
    headings: Array
    sigmas: Array
    scales: Array
    purity: Array
    """From 0, for a spot or a few stars together, to 1 for a clean line."""


def sample(image: np.ndarray, places: np.ndarray) -> np.ndarray:
    """An image at a grid of (x, y), with its border carried on outwards."""
    return cv2.remap(image, places.astype(np.float32), None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)


def _binned(pixels: np.ndarray, by: int) -> np.ndarray:
    """Band by band, so that a large photograph is never held as floating-point numbers."""
    height, width = (max(side // by, 1) for side in pixels.shape)
    bands = (pixels[top * by : min(top + 128, height) * by, : width * by] for top in range(0, height, 128))
    return np.vstack(
        [
            cv2.resize(band.astype(np.float32), (width, max(len(band) // by, 1)), interpolation=cv2.INTER_AREA)
            for band in bands
        ]
    )


def _layer(pixels: np.ndarray, scale: int, least_noise: float) -> Layer:
    light = cv2.GaussianBlur(pixels, (0, 0), 1)
    noise = 1.5 * smooth_level(np.abs(light - cv2.blur(light, (2 * SIDE_PX + 1,) * 2)), _NOISE_CELL_PX)
    return Layer(scale, light, np.maximum(noise, max(0.5 * float(np.median(noise[::4, ::4])), least_noise)))


def build_pyramid(photograph: np.ndarray, full_scale: float, sky: np.ndarray | None, coarser: int = 1) -> Pyramid:
    """The working picture is binned `coarser` times more than its size alone asks."""
    binning = coarser * -(-max(photograph.shape) // _LARGEST_SIDE_PX)
    pixels, zoom = _binned(photograph, binning) / np.float32(full_scale), float(binning)
    if max(pixels.shape) < _SMALLEST_SIDE_PX:
        pixels, zoom = cv2.resize(pixels, None, fx=2, fy=2, interpolation=cv2.INTER_CUBIC), 0.5
    shown = np.ones((1, 1), np.uint8) if sky is None else sky.astype(np.uint8)
    # Compression wipes out the noise of a dark sky, and leaves steps of one level.
    least_noise = 0.4 / max(full_scale, 255) if full_scale > 1 else 1e-5
    layers, coarse = [_layer(pixels, 1, least_noise)], pixels
    while max(coarse.shape) >= 2 * _COARSEST_SIDE_PX and min(coarse.shape) >= 32:
        coarse = _binned(coarse, 2)
        layers.append(_layer(coarse, 2 * layers[-1].scale, least_noise))
    return Pyramid(pixels, cv2.resize(shown, pixels.shape[::-1], interpolation=cv2.INTER_NEAREST), zoom, tuple(layers))


def _pair(image: np.ndarray, step: Array, margin: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Views of an image without its margin: as it is, and moved a step each way."""
    (dx, dy), (height, width) = np.round(step).astype(int), image.shape
    here, ahead, behind = (
        image[margin + y : height - margin + y, margin + x : width - margin + x]
        for x, y in ((0, 0), (dx, dy), (-dx, -dy))
    )
    return here, ahead, behind


def _ridge(padded: np.ndarray, heading: Array) -> np.ndarray:
    """How far each pixel stands above both sides of a line through it, all along that line. Stars and edges do not."""
    here, ahead, behind = _pair(padded, 2 * heading, 2)
    here, left, right = _pair(cv2.add(cv2.add(ahead, behind), here), SIDE_PX * heading[::-1] * (-1, 1), SIDE_PX)
    here, ahead, behind = _pair(cv2.subtract(here, cv2.max(left, right)), _ARM_PX * heading, _ARM_PX)
    arms = cv2.min(ahead, behind)
    return cv2.min(cv2.min(arms, here), cv2.addWeighted(arms, 3, here, -1, 0))  # a bright star's arms are far dimmer


def _headings(light: np.ndarray, places: Array) -> tuple[Array, Array]:
    """The way in which the light changes least around each place, and how markedly, from the structure tensor."""
    grid = places[:, None] + np.mgrid[-4:5, -4:5].reshape(2, -1).T
    dx, dy = (sample(light, grid + step) - sample(light, grid - step) for step in np.eye(2))
    doubled = ((dx + 1j * dy) ** 2).sum(axis=1)
    angle = np.angle(doubled) / 2 + np.pi / 2
    return np.c_[np.cos(angle), np.sin(angle)], np.abs(doubled) / np.maximum((dx**2 + dy**2).sum(axis=1), 1e-20)


def _layer_seeds(layer: Layer) -> Array:
    """Rows of x, y, heading, significance, scale and purity."""
    padded, best = np.pad(layer.light, 2 + SIDE_PX + _ARM_PX, mode="edge"), np.zeros_like(layer.light)
    for angle in np.arange(_ANGLES) * np.pi / _ANGLES:
        cv2.max(best, _ridge(padded, np.array([np.cos(angle), np.sin(angle)])), dst=best)
    sigmas = best / (3 * layer.noise)
    rows, columns = np.nonzero((sigmas > _SEED_SIGMAS) & (sigmas == cv2.dilate(sigmas, np.ones((9, 9), np.uint8))))
    if not len(rows):
        return np.empty((0, 7))
    best_first = np.argsort(-sigmas[rows, columns])[:_MOST_SEEDS]
    places, strengths = np.c_[columns, rows][best_first], sigmas[rows, columns][best_first]
    (headings, purity), scales = _headings(layer.light, places), np.full(len(places), layer.scale)
    return np.c_[(places + 0.5) * layer.scale - 0.5, headings, strengths, scales, purity]


def find_seeds(pyramid: Pyramid) -> Seeds:
    rows = np.vstack([_layer_seeds(layer) for layer in pyramid.layers])
    rows = rows[pyramid.shows(rows[:, :2])] if len(rows) else rows
    return Seeds(rows[:, :2], rows[:, 2:4], rows[:, 4], rows[:, 5], rows[:, 6])
