"""Finding the pixels of a picture that a smooth map sends to given places."""

from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree

from studio.astro.vectors import Array
from studio.reduction.footage.plate import grid_pixels

_STARTS_A_SIDE, _STEPS = 25, 5
_NUDGES_PX = 0.5 * np.array([[(0, 0)], [(1, 0)], [(0, 1)]])


def pixels_sent_to(places: Array, send: Callable[[Array], Array], size: tuple[int, int]) -> Array:
    """Gauss–Newton from the nearest point of a grid. Beyond the picture, the map goes on as it leaves the edge.

    A plate is asked only about its own picture, since outside it a polynomial may fold back.
    """
    starts = grid_pixels(size, _STARTS_A_SIDE)
    found = starts[KDTree(send(starts)).query(places)[1]]
    for _ in range(_STEPS):
        inside = np.clip(found, 0, np.array(size) - 1)
        here, *nudged = np.split(send((inside + _NUDGES_PX).reshape(-1, 2)), len(_NUDGES_PX))
        slopes = (np.stack(nudged, axis=1) - here[:, None]) / _NUDGES_PX.max()
        step = np.linalg.solve(slopes @ slopes.mT + 1e-18 * np.eye(2), slopes @ (places - here)[..., None])
        found = inside + step[..., 0]
    return found
