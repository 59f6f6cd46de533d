"""Labels once they are placed, and the boxes by which they are. A box's last axis is left, top, right, bottom."""

from dataclasses import dataclass

import numpy as np

from studio.astro.vectors import Array
from studio.render.type.sprites import Placed

SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
NOWHERE = -1e9
"""The pixel at which a thing that is not on show is in nobody's way."""
# In pixels of a 1080-line frame.
FADE_PX, EDGE_PX = 6.0, 14.0


@dataclass(frozen=True)
class Label:
    placed: Placed
    text: str
    anchor_px: Array
    dot: bool
    colour: str


def gaps(box: Array, others: Array) -> Array:
    """The distance between boxes, negative where they overlap."""
    return np.maximum(others[..., :2] - box[..., 2:], box[..., :2] - others[..., 2:]).max(axis=-1)


def inset(box: Array, size: tuple[int, int]) -> Array:
    return np.minimum(box[..., :2], size - box[..., 2:]).min(axis=-1)


def box_about(centre: Array, half: Array) -> Array:
    return np.concatenate([centre - half, centre + half], axis=-1)


def beside(sides: Array, half: Array, gap_px: float) -> Array:
    """The offsets from a point to the centre of a box that stands on each of some sides of it."""
    return sides * (half + gap_px / np.maximum(np.hypot(*sides.T), 1)[:, None])
