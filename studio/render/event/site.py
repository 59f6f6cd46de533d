"""A ring that finds the event on the globe."""

from studio.astro.earth import horizon_axes_at
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import WHITE, layer_colour
from studio.scene.state import State

_GLOW_OPACITY = 0.6
_GLOW_PX = 90
_RING_PX = 34
_RING_LINE_PX = 2.2
_DOT_PX = 7


def draw_site(ink: Ink, state: State) -> None:
    stage, colour = state.stage, layer_colour(state.look, "site")
    place, size = stage.ground_track[-1], state.look.layer("site").size
    opacity = state.opacity["site"] * float(horizon_axes_at(place)[2] @ (ink.camera.position - place) > 0)
    ink.dots(place, colour, opacity * _GLOW_OPACITY, _GLOW_PX * size, glow=14)
    ink.ring(place, colour, opacity, _RING_PX * size, _RING_LINE_PX)
    ink.dots(place, WHITE, opacity, _DOT_PX * size)


ARTWORK = (Painter(draw_site, {"earth": 80}),)
