"""The stones as they fall, each with the curve that it has flown."""

import numpy as np

from studio.astro.vectors import interpolate
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import layer_colour
from studio.scene.state import State

_CURVE_OPACITY = 0.5
_CURVE_PX = 1.4
_STONES_PX = (5, 10)
"""The dots grow with the stones' masses, from the first of these sizes to the second."""


def draw_dark_flight(ink: Ink, state: State) -> None:
    if (fall := state.stage.solution.analysis.fall) is None or (
        since_s := state.event_time_s - state.stage.path.duration_s
    ) <= 0:
        return
    colour, size = layer_colour(state.look, "dark_flight"), state.look.layer("dark_flight").size
    for time_s, points, width in zip(
        fall.time_s, fall.flights_ecef_km, np.linspace(*_STONES_PX, len(fall.time_s)), strict=True
    ):
        flown = np.vstack([points[time_s < since_s], interpolate(since_s, time_s, points)])
        ink.line(flown, colour, _CURVE_OPACITY * state.opacity["dark_flight"], _CURVE_PX * size)
        ink.dots(flown[-1], colour, state.opacity["dark_flight"], width * size)


ARTWORK = (Painter(draw_dark_flight, {"earth": 110}),)
