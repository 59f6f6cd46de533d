"""Made-up rows of trees in front of a witness, which give a plain some depth and a scale."""

import cv2
import numpy as np
from scipy.ndimage import gaussian_filter1d

from studio.render.earth.bundled_pictures import mixed

HIGHEST_TREE_DEG = 1.0
_ROWS = ((-0.25, 0.55, 7000, 0.22), (-0.55, 1.0, 3200, 0.12), (-1.3, 1.5, 1700, 0.04))
"""From far to near: the altitude of a row's foot and its trees' height in degrees, their number, and their haze."""
_FOLIAGE = np.array([44, 62, 34], np.float32)
_CLUMP_DEG, _LEAVES_PX = 3.5, 1.3


def _noise(random: np.random.Generator, count: int, width: float) -> np.ndarray:
    values = gaussian_filter1d(random.standard_normal(count), width, mode="wrap")
    return values / values.std()


def _crowns(random: np.random.Generator, wooded: np.ndarray, tall_deg: float, count: int) -> np.ndarray:
    """The height of a row in each column. It has more gaps where the land is less wooded."""
    columns, per_deg = len(wooded), len(wooded) / 360
    grown = np.clip(_noise(random, columns, _CLUMP_DEG * per_deg) + 3.4 * np.sqrt(wooded) - 1.7, 0, 1) * (wooded > 0.05)
    places = random.integers(0, columns, count)
    heights_deg = tall_deg * grown[places] * random.uniform(0.45, 1, count)
    across = np.arange(-round(0.7 * tall_deg * per_deg), round(0.7 * tall_deg * per_deg) + 1)
    inside = 1 - (across / (0.65 * per_deg * heights_deg[:, None] + 1e-3)) ** 2
    outline, tops_deg = np.zeros(columns), heights_deg[:, None] * (0.15 + 0.85 * np.sqrt(np.abs(inside))) * (inside > 0)
    np.maximum.at(outline, (places[:, None] + across) % columns, tops_deg)
    return gaussian_filter1d(outline, 1, mode="wrap") * (1 + 0.035 * _noise(random, columns, _LEAVES_PX))


def plant(colour: np.ndarray, lie: np.ndarray, rows_deg: np.ndarray, wooded: np.ndarray) -> np.ndarray:
    """Paint the rows into a panorama, given how wooded each column is. It gives the altitude of their tops."""
    random, step_deg, highest_deg = np.random.default_rng(3), rows_deg[1] - rows_deg[0], np.full(len(wooded), -90.0)
    for foot_deg, tall_deg, count, haze in _ROWS:
        height_deg = _crowns(random, wooded, tall_deg, count)
        band = slice(*np.searchsorted(rows_deg, [foot_deg - 0.15 * tall_deg, foot_deg + 1.2 * tall_deg]))
        up_deg = rows_deg[band, None] - foot_deg
        cover = np.clip(0.5 + (height_deg - up_deg) / step_deg, 0, 1) * np.clip(8 * height_deg / tall_deg, 0, 1)
        cover = (cover * np.clip(1 + up_deg / (0.15 * tall_deg), 0, 1)).astype(np.float32)
        leaves = cv2.GaussianBlur(random.standard_normal(cover.shape, np.float32), (0, 0), 1 + tall_deg / 2)
        shade = 0.6 + 0.5 * np.clip(up_deg / (height_deg + 0.1), 0, 1) + 0.09 * leaves / leaves.std()
        foliage = np.dstack([shade[..., None] * _FOLIAGE, np.full(shade.shape, 255)]).astype(np.uint8)
        colour[band] = mixed(colour[band], foliage, cover)
        upright = np.full_like(foliage, (128, 128, 0, 0))
        upright[..., 2] = np.minimum(0.7 * lie[band, :, 2], 255 * haze)
        lie[band] = mixed(lie[band], upright, cover)
        highest_deg = np.maximum(highest_deg, foot_deg + height_deg)
    return highest_deg
