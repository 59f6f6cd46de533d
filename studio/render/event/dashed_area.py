"""An area of the ground that is not measured, which is therefore outlined in dashes."""

import numpy as np

from studio.astro.vectors import Array
from studio.render.ink import Ink
from studio.render.palette import BLACK

DASH_POINTS, _DRAWN_POINTS = 5, 3
LINE_PX, _EDGE_PX = 2.2, 5.0


def draw_dashes(ink: Ink, outline: Array, colour: Array, size: float, *, opacity: float, edge_opacity: float) -> None:
    """The outline's steps must be even. Each dash has a dark edge, so that it shows on pale ground too."""
    dashes = np.arange(len(outline) - 1) % DASH_POINTS < _DRAWN_POINTS
    ink.line(outline, BLACK, edge_opacity, _EDGE_PX * size, joined=dashes)
    ink.line(outline, colour, opacity, LINE_PX * size, joined=dashes)
