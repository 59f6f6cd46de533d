"""A tile of made-up ridges and valleys, which illustrates relief that is finer than the elevation model.

It is the steady state of the stream-power law: the more land a stream drains, the gentler its bed. The tile repeats.
"""

from pathlib import Path

import cv2
import numpy as np
from scipy.ndimage import gaussian_filter, map_coordinates
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

_SIZE, _OUTLETS, _ROUNDS = 1024, 14, 24
_STEPS = [(down, right) for down in (-1, 0, 1) for right in (-1, 0, 1) if down or right]
_LENGTHS = np.hypot(*np.transpose(_STEPS))
_CONCAVITY, _HILLSLOPE_CELLS = 0.55, 22
_WIDEST_PX = 20
"""Anything wider than this is left to the real model."""


def _noise(random: np.random.Generator, width_px: float) -> np.ndarray:
    field = gaussian_filter(random.standard_normal((_SIZE, _SIZE)), width_px, mode="wrap")
    return field / field.std()


def _heights(receiver: np.ndarray, length: np.ndarray, hardness: np.ndarray) -> np.ndarray:
    """The heights at which erosion balances uplift, given the cell into which each one drains."""
    depth, ahead = (receiver != np.arange(len(receiver))).astype(int), receiver
    while (ahead != ahead[ahead]).any():
        depth, ahead = depth + depth[ahead], ahead[ahead]
    order = np.argsort(depth, kind="stable")
    ranks = np.split(order, np.cumsum(np.bincount(depth))[:-1])[1:]
    area, heights = np.ones(len(receiver)), np.zeros(len(receiver))
    for cells in reversed(ranks):
        np.add.at(area, receiver[cells], area[cells])
    rise = length * hardness * (1 + area / _HILLSLOPE_CELLS) ** -_CONCAVITY
    for cells in ranks:
        heights[cells] = heights[receiver[cells]] + rise[cells]
    return heights


def write_eroded_land(path: Path) -> None:
    random, cells = np.random.default_rng(1), np.arange(_SIZE**2)
    neighbours = np.array([np.roll(cells.reshape(_SIZE, _SIZE), step, (0, 1)).ravel() for step in _STEPS])
    cost = np.exp(0.7 * _noise(random, 12) + 0.7 * _noise(random, 3)).ravel() * _LENGTHS[:, None]
    graph = coo_array((cost.ravel(), (np.tile(cells, len(_STEPS)), neighbours.ravel()))).tocsr()
    heights = dijkstra(graph, indices=random.choice(cells, _OUTLETS), min_only=True)
    hardness = np.exp(0.25 * _noise(random, 14) + 0.2 * _noise(random, 2)).ravel()
    for _ in range(_ROUNDS):
        # Chance keeps the streams off the grid's eight directions.
        fall = (heights - heights[neighbours]) / _LENGTHS[:, None] * random.uniform(0.45, 1, neighbours.shape)
        way = fall.argmax(axis=0)
        heights = _heights(np.where(fall.max(axis=0) > 0, neighbours[way, cells], cells), _LENGTHS[way], hardness)
    land = gaussian_filter(heights.reshape(_SIZE, _SIZE), 0.7, mode="wrap")
    bent = np.indices(land.shape) + 2.5 * np.array([_noise(random, 14), _noise(random, 14)])
    land = map_coordinates(land - gaussian_filter(land, _WIDEST_PX, mode="wrap"), bent, mode="grid-wrap")
    cv2.imwrite(str(path), np.round((land - land.min()) / np.ptp(land) * 1023).astype(np.uint16))
