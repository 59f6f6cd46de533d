"""What lies behind the captions of a card."""

from functools import lru_cache

import numpy as np

from studio.render.ink import rgb
from studio.render.palette import as_painted, card_ground, chosen_ground
from studio.scene.state import State

_NIGHT_SKY = ("#060912", "#111c33")
"""The usual ground runs from the one at the top to the other at the foot, as the sky does towards the horizon."""
_GRAIN_PX = 128


@lru_cache(maxsize=2)
def _night_sky(height: int) -> np.ndarray:
    """A strip of the usual ground. It is dithered, or so dark a gradient would show bands."""
    top, foot = (255 * rgb(colour) for colour in _NIGHT_SKY)
    levels = top + np.linspace(0, 1, height)[:, None, None] ** 1.6 * (foot - top)
    strip = np.full((height, _GRAIN_PX, 4), 255, np.uint8)
    strip[..., :3] = levels + np.random.default_rng(0).random((height, _GRAIN_PX, 1))
    return strip


def fill_card(frame: np.ndarray, state: State) -> None:
    """Paint the ground. A colour that was chosen is flat, and comes out the same in either theme."""
    look, strip = state.look, _night_sky(len(frame))
    if look.theme == "light" or chosen_ground(look, state.shot):
        colour = rgb(as_painted(card_ground(look, state.shot), look.theme))
        strip = np.full_like(strip, (*np.round(255 * colour), 255))
    for left in range(0, frame.shape[1], _GRAIN_PX):
        frame[:, left : left + _GRAIN_PX] = strip[:, : frame.shape[1] - left]
