"""A rough path, drawn as the broad estimate that it is: one smooth, soft band in the air."""

import numpy as np

from studio.astro.vectors import Array
from studio.render.event.exposure import exposure_of
from studio.render.haze import haze_of
from studio.render.ink import Ink
from studio.scene.easing import smoothstep
from studio.scene.state import State

_POINTS = 40
_FADE_IN = 0.12
"""The band appears over this share of the flight."""
_HOT, _CORE_HEAT = np.array([1.0, 0.86, 0.6]), 0.35
_DEEP = np.array([1.0, 0.62, 0.62])
"""The band deepens toward its edge by this factor, since a thin orange alone turns brown."""
_OPACITY_BY_SIGMA_PX = ((20, 70, 200), (0.9, 0.58, 0.42))
"""A band that is small in the frame is stronger, or it would be lost. A wide one is weaker, or it would hide all."""
_FROM_THE_GROUND = 0.6
"""In a witness's sky the band is fainter."""
_COVERS = (0.6, 1.0)
"""How much of the ground the band hides, by night and by day. At night it adds some light too."""
_TAIL_SHARE, _ALONG_THE_TAIL = 0.55, np.linspace(0, 1, 24)
_TAIL_GLOWS = ((90.0, 0.5, 0.3), (30.0, 0.9, 1.0))
"""The width in pixels, the opacity and the heat of each of the tail's glows, at the head."""
_TAIL_GLOW = 6


def times_until(state: State, until_s: float) -> Array:
    return np.linspace(0, min(until_s, state.stage.path.duration_s), _POINTS)


def begun(state: State, until_s: float) -> float:
    return float(smoothstep(0, _FADE_IN * state.stage.path.duration_s, until_s))


def draw_band(ink: Ink, state: State, until_s: float, colour: Array, opacity: float) -> None:
    """Draw the space that the path may have crossed by a time. It has no grain, which would pass for fragments."""
    exposure, times = exposure_of(ink, state), times_until(state, until_s)
    opacity *= begun(state, until_s) * (_FROM_THE_GROUND if exposure.is_witnessed else 1)
    centres, covariances = state.stage.path.position_at(times), state.stage.spread.covariance_at(times)
    if not opacity or (haze := haze_of(ink, centres, covariances)) is None:
        return
    pixels, strength = haze
    core = strength[..., None]
    tint = colour * (_DEEP + (1 - _DEEP) * core) + _CORE_HEAT * core**3 * (_HOT - colour)
    covers = 1.0 if state.look.theme == "light" else float(np.interp(exposure.daylight, (0, 1), _COVERS))
    sigma_px = state.stage.spread.widest_sigma_km * exposure.focal_px / exposure.range_km
    ink.flat_mesh(pixels, tint, np.interp(sigma_px, *_OPACITY_BY_SIGMA_PX) * opacity * strength, covers)


def draw_tail(ink: Ink, state: State, colour: Array, opacity: float) -> None:
    """Draw one short, soft tail behind the head. It melts into the band, and goes out with the head."""
    path, size = state.stage.path, exposure_of(ink, state).size
    now_s = min(state.event_time_s, path.duration_s)
    points = path.position_at(
        np.interp(_ALONG_THE_TAIL, (0, 1), (max(now_s - _TAIL_SHARE * path.duration_s, 0), now_s))
    )
    fade = opacity * _ALONG_THE_TAIL**1.5 * smoothstep(1, 0.9, _ALONG_THE_TAIL)
    for width_px, strength, heat in _TAIL_GLOWS:
        widths_px = width_px * size * (0.4 + 0.6 * _ALONG_THE_TAIL)
        ink.line(points, colour + heat * (_HOT - colour), strength * fade, widths_px, glow=_TAIL_GLOW)
