"""A thing in the frame that asks for a label."""

from dataclasses import dataclass

from studio.astro.vectors import Array
from studio.render.palette import layer_hex
from studio.render.type.sprites import Style
from studio.scene.film import Layer
from studio.scene.state import State


@dataclass(eq=False, slots=True)
class LabelRequest:
    key: str
    text: str
    style: Style
    position: Array
    opacity: float
    clearance: float
    """Between the point and its label, in pixels of a 1080-line frame. With 0 the label is centred on the point."""
    optional: bool = False
    """Left out of a shot unless it has room to spare throughout."""
    dot: bool = False


def label_style(state: State, layer: Layer, size_px: float, colour: str | None = None, *, bold: bool = True) -> Style:
    size = size_px * state.look.layer(layer).size
    return Style("Inter-Medium" if bold else "Inter-Regular", size, colour or layer_hex(state.look, layer))
