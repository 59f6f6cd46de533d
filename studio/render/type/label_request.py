"""A thing in the frame that asks for a label, and the part of a layer that finds such things."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from studio.astro.vectors import Array
from studio.render.palette import layer_hex
from studio.render.type.house_font import house_font
from studio.render.type.inter import Face
from studio.render.type.sprites import Style
from studio.scene.camera import Space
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
    """The gap between the point and its label, in pixels of a 1080-line frame. With 0 the label is centred on it."""
    optional: bool = False
    """An optional label is left out of a shot unless it has room to spare throughout."""
    dot: bool = False


@dataclass(frozen=True)
class Labeller:
    find: Callable[[State, float], list[LabelRequest]]
    """Takes a state and the frame's unit of type. It must give the same keys, in one order, all through a shot."""
    order: Mapping[Space, int]
    """The spaces in which it labels, and its turn in each. A lower number has the first choice of places."""
    always: bool = False
    """Whether it is asked even in a shot that has no cue for its layer, as an inspection of the evidence needs."""


def label_style(state: State, layer: Layer, size_px: float, colour: str | None = None, *, bold: bool = True) -> Style:
    """A label's type, in the film's size of type and its house font.

    The shot of the fall comes close to town lights, so its labels stand on plates.
    """
    look = state.look
    face: Face = "Inter-Medium" if bold else "Inter-Regular"
    size = size_px * look.layer(layer).size * look.type_size
    return Style(
        face,
        size,
        colour or layer_hex(look, layer),
        font=house_font(look.house, face),
        has_plate=state.shot.kind == "fall",
    )
