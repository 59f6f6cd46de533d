"""Ground texture finer than the imagery: an illustration, which follows the real relief where there is one."""

import cv2
import numpy as np

from studio.render.earth.region import TEXELS


def fractal(size: int, strengths: dict[int, float], seed: int) -> np.ndarray:
    """A sum of smooth noises, each given by its number of cells across and its standard deviation."""
    random, field = np.random.default_rng(seed), np.zeros((2, 2), np.float32)
    for cells, strength in strengths.items():
        field = cv2.resize(field, (cells, cells), interpolation=cv2.INTER_CUBIC)
        field += strength * random.standard_normal((cells, cells), np.float32)
    return cv2.resize(field, (size, size), interpolation=cv2.INTER_CUBIC)


def fray(size: int, seed: int) -> np.ndarray:
    """Offsets of a fraction of a source pixel, which turn its round blobs into ragged shapes."""
    return fractal(size, {160: 0.14, 400: 0.13, 1000: 0.08}, seed)


def shading(relief: np.ndarray) -> np.ndarray:
    """The real hill shading (128 is flat), softened, with ridges where the land is rugged and mottling everywhere."""
    slope = (relief.astype(np.float32) - 128) / 128
    rugged = cv2.GaussianBlur(np.abs(cv2.resize(slope, (512, 512), interpolation=cv2.INTER_AREA)), (0, 0), 2)
    rugged = cv2.resize(np.tanh(7 * rugged), relief.shape)
    ridges = sum(np.abs(fractal(len(relief), {cells: 1.0}, cells)) * (130 / cells) ** 1.1 for cells in (130, 300, 700))
    lit = cv2.filter2D(np.asarray(ridges), -1, np.array([[0, -1, 0], [1, 0, -1], [0, 1, 0]], np.float32))
    mottle = fractal(len(relief), {256: 0.012, 512: 0.016, 1024: 0.022, 2048: 0.026}, 2)
    shade = 0.26 * np.tanh(slope * 4.2) + 0.4 * rugged * lit + mottle
    return cv2.resize(cv2.convertScaleAbs(shade, alpha=128, beta=128), (TEXELS, TEXELS), interpolation=cv2.INTER_CUBIC)
