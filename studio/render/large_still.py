"""A still of any size, drawn in tiles of one large frame and averaged down."""

from collections.abc import Callable
from itertools import product

import cv2
import numpy as np

from studio.render.layout.whole_frame import lay_out
from studio.render.renderer import Renderer
from studio.scene.state import State

TILE_PX = 2048


def draw_large(
    renderer: Renderer,
    state: State,
    size: tuple[int, int],
    supersample: int,
    progress: Callable[[int, int], None] | None = None,
) -> np.ndarray:
    """The shapes are worked out once, for the whole frame, so tiles cannot disagree. Type is drawn at its own size."""
    layout, frame = lay_out(state, size), np.empty((size[1], size[0], 4), np.uint8)
    draw, step = (
        renderer.windows(state, (size[0] * supersample, size[1] * supersample), layout, supersample),
        TILE_PX // supersample,
    )
    corners = list(product(range(0, size[1], step), range(0, size[0], step)))
    tile = (min(step, size[0]), min(step, size[1]))
    for done, (top, left) in enumerate(corners, 1):
        part = frame[top : top + step, left : left + step]
        fine = draw((left * supersample, top * supersample), (tile[0] * supersample, tile[1] * supersample))
        part[:] = cv2.resize(fine, tile, interpolation=cv2.INTER_AREA)[: part.shape[0], : part.shape[1]]
        if progress:
            progress(done, len(corners))
    renderer.finish(frame, state, layout)
    if state.fading_out:
        before, share = state.fading_out
        cv2.addWeighted(draw_large(renderer, before, size, supersample), share, frame, 1 - share, 0, dst=frame)
    return frame
