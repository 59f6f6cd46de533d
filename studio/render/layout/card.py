"""What lies behind the captions of a card."""

import numpy as np

from studio.render.ink import rgb
from studio.scene.state import State

_USUAL_BACKGROUND = "#0a0e16"


def fill_card(frame: np.ndarray, state: State) -> None:
    card = state.shot.card
    frame[:] = (*np.round(255 * rgb((card and card.background) or _USUAL_BACKGROUND)), 255)
