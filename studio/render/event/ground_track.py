"""The line on the ground under the path, and the curtain that hangs between the two."""

import numpy as np

from studio.astro.vectors import interpolate
from studio.render.event.fireball import times_flown
from studio.render.event.ground_area import area_names, draw_ground_area
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import layer_colour
from studio.render.type.label_request import Labeller
from studio.scene.easing import smoothstep
from studio.scene.state import State

_DROP_LINES = 12
_FADE_IN = 0.04
"""The track appears over this share of the flight."""
_CURTAIN_OPACITY = np.array([0.1, 0.03])
_DROP_OPACITY = np.array([0.34, 0.16])
"""Each pair of opacities is at the path, and then at the ground."""
_DROP_PX = 1.1
_HEAD_DROP_OPACITY = 0.6
_HEAD_DROP_PX = 1.3
_TRACK_OPACITY = 0.85
_TRACK_PX = 2.2
_END_PX = 6.5


def draw_ground_track(ink: Ink, state: State) -> None:
    stage, opacity, size = state.stage, state.opacity["ground_track"], state.look.layer("ground_track").size
    if state.event_time_s <= 0:
        return
    if stage.is_rough:
        draw_ground_area(ink, state)
        return
    times, colour = times_flown(state), layer_colour(state.look, "ground_track")
    above, below = stage.path.position_at(times), interpolate(times, stage.path.time_s, stage.ground_track)
    opacity *= float(smoothstep(0, _FADE_IN * stage.path.duration_s, state.event_time_s))
    ink.sheet(above, below, colour, opacity * _CURTAIN_OPACITY)
    drops = np.linspace(0, stage.path.duration_s, _DROP_LINES + 1)
    drops = drops[drops <= times[-1]]
    feet = interpolate(drops, stage.path.time_s, stage.ground_track)
    ink.segments(stage.path.position_at(drops), feet, colour, opacity * _DROP_OPACITY, _DROP_PX * size)
    ink.segments(above[-1:], below[-1:], colour, opacity * _HEAD_DROP_OPACITY, _HEAD_DROP_PX * size)
    ink.line(below, colour, opacity * _TRACK_OPACITY, _TRACK_PX * size)
    ink.dots(below[[0, -1]], colour, opacity, _END_PX * size)


ARTWORK = (Painter(draw_ground_track, {"earth": 120}), Labeller(area_names, {"earth": 30}))
