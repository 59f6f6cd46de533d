"""The line along which stones may have landed, the area around it, and the masses at its ends."""

import numpy as np

from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import layer_colour, layer_hex
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.state import State

_AREA_OPACITY = 0.25
_OUTLINE_OPACITY = 0.7
_OUTLINE_PX = 1.2
_LINE_PX = 2
_STONES_PX = (3, 8)
"""The dots grow with the stones' masses, from the first of these sizes to the second."""
_TYPE_PX = 21
_LABEL_GAP_PX = 12


def draw_fall(ink: Ink, state: State) -> None:
    if (fall := state.stage.solution.analysis.fall) is None:
        return
    opacity, colour, size = (
        state.opacity["fall_line"],
        layer_colour(state.look, "fall_line"),
        state.look.layer("fall_line").size,
    )
    outline = np.vstack([fall.area_ecef_km, fall.area_ecef_km[0]])
    ink.sheet(outline, outline.mean(axis=0), colour, _AREA_OPACITY * opacity)
    ink.line(outline, colour, _OUTLINE_OPACITY * opacity, _OUTLINE_PX * size)
    ink.line(fall.line_ecef_km, colour, opacity, _LINE_PX * size)
    ink.dots(fall.line_ecef_km, colour, opacity, size * np.linspace(*_STONES_PX, len(fall.masses_kg)))


def mass_names(state: State, scale: float) -> list[LabelRequest]:
    if (fall := state.stage.solution.analysis.fall) is None:
        return []
    style = label_style(state, "labels", _TYPE_PX * scale, layer_hex(state.look, "fall_line"))
    opacity = state.opacity["fall_line"]
    return [
        LabelRequest(
            f"path:fall{end}",
            state.say.mass(fall.masses_kg[end]),
            style,
            fall.line_ecef_km[end],
            opacity,
            _LABEL_GAP_PX,
        )
        for end in (0, -1)[: len(fall.masses_kg)]
    ]


ARTWORK = (
    Painter(draw_fall, {"earth": 150}),
    Labeller(mass_names, {"earth": 30}, always=True),
)
