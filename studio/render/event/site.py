"""Where the event is while nothing shines: a ring on the globe, which from close by becomes the dashed path."""

import numpy as np

from studio.astro.earth import horizon_axes_at
from studio.astro.vectors import interpolate, norm
from studio.render.event.band import draw_band
from studio.render.event.shine import magnitudes
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import WHITE, layer_colour
from studio.scene.easing import smoothstep
from studio.scene.state import State

_GLOW_OPACITY = 0.6
_GLOW_PX = 90
_RING_PX = 34
_RING_LINE_PX = 2.2
_DOT_PX = 7
_COURSE_WITHIN = (0.04, 0.08)
"""The ring gives way to the course as the path's size grows between these shares of the camera's distance."""
_LIT_BY = 0.12
"""The course is gone once this share of the flight has been flown."""
_DASHES = 16
_COURSE_OPACITY, _COURSE_PX = 0.85, 2.4
_DROP_OPACITY, _DROP_PX = np.array([0.4, 0.15]), 1.2
_ROUGH_COURSE_OPACITY = 0.4
_START_PX = 18
_LOST_FROM_PX, _LOST_FROM_MAG = (170, 120), (-7, -5)
_FINDER_ROOM_PX = 70


def _draw_ring(ink: Ink, state: State, opacity: float) -> None:
    colour, place, size = layer_colour(state.look, "site"), state.stage.ground_track[-1], state.look.layer("site").size
    opacity *= float(horizon_axes_at(place)[2] @ (ink.camera.position - place) > 0)
    ink.dots(place, colour, opacity * _GLOW_OPACITY, _GLOW_PX * size, glow=14)
    ink.ring(place, colour, opacity, _RING_PX * size, _RING_LINE_PX)
    if not state.stage.is_rough:
        ink.dots(place, WHITE, opacity, _DOT_PX * size)


def _draw_course(ink: Ink, state: State, opacity: float) -> None:
    stage, colour, size = state.stage, layer_colour(state.look, "site"), state.look.layer("site").size
    if stage.is_rough:
        draw_band(ink, state, stage.path.duration_s, colour, _ROUGH_COURSE_OPACITY * opacity)
        return
    points = stage.path.position_ecef_km
    dashes = interpolate(np.linspace(0, stage.path.length_km, 2 * _DASHES), stage.path.distance_km, points)
    ink.line(dashes, colour, opacity * _COURSE_OPACITY, _COURSE_PX * size, joined=np.arange(2 * _DASHES - 1) % 2 == 0)
    ink.segments(points[[0, -1]], stage.ground_track[[0, -1]], colour, opacity * _DROP_OPACITY, _DROP_PX * size)
    ink.ring(points[0], colour, opacity, _START_PX * size, _RING_LINE_PX)


def _unlit(state: State) -> float:
    """How far the fireball's own trail is missing from the frame, so that the course must stand in for it."""
    part = state.event_time_s / state.stage.path.duration_s
    return 1 - state.opacity["path"] * float(smoothstep(0, _LIT_BY, part))


def _draw_finder_ring(ink: Ink, state: State) -> None:
    """From the ground, a faint and short meteor is lost among the stars unless it is pointed out."""
    points = state.stage.path.position_ecef_km
    length_px = float(norm(np.diff(ink.camera.project(points[[0, -1]], ink.size)[0], axis=0))[0]) / ink.unit
    is_lost = smoothstep(*_LOST_FROM_PX, length_px) * smoothstep(*_LOST_FROM_MAG, magnitudes(state.stage, 0).min())
    if opacity := state.opacity["site"] * float(is_lost) * _COURSE_OPACITY:
        diameter_px = (length_px + _FINDER_ROOM_PX) * state.look.layer("site").size
        ink.ring(points[[0, -1]].mean(axis=0), layer_colour(state.look, "site"), opacity, diameter_px, _RING_LINE_PX)


def draw_site(ink: Ink, state: State) -> None:
    if state.shot.setting == "ground":
        _draw_finder_ring(ink, state)
        return
    if not (opacity := state.opacity["site"] * _unlit(state)):
        return
    reach_km = max(state.stage.path.length_km, float(state.stage.path.height_msl_km[0]))
    near = float(smoothstep(*_COURSE_WITHIN, reach_km / ink.camera.distance))
    if near < 1:
        _draw_ring(ink, state, opacity * (1 - near))
    if near > 0:
        _draw_course(ink, state, opacity * near)


ARTWORK = (Painter(draw_site, {"earth": 80}),)
