"""What a layer's module gives the renderer to draw with."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from studio.render.ink import Ink
from studio.scene.camera import Space
from studio.scene.state import State


@dataclass(frozen=True)
class Painter:
    paint: Callable[[Ink, State], None]
    """Draws on the ink. Its widths are in pixels of a 1080-line frame, and it applies its layer's opacity itself."""
    order: Mapping[Space, int]
    """The spaces in which it paints, and its turn in each. A higher number is painted later, and so lies in front."""
    over_land: bool = False
    """Whether it paints in front of the land about a witness, which hides everything else."""
