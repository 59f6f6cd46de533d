"""A rough path, drawn as the broad estimate that it is: a soft band in the air, and another on the ground."""

import numpy as np

from studio.astro.vectors import Array, interpolate, norm, unit
from studio.render.event.exposure import exposure_of
from studio.render.haze import haze_of
from studio.render.ink import Ink
from studio.render.palette import layer_colour
from studio.scene.easing import smoothstep
from studio.scene.film import Look
from studio.scene.state import State

_POINTS = 40
_FADE_IN = 0.12
"""The band appears over this share of the flight."""
_HOT, _CORE_HEAT = np.array([1.0, 0.86, 0.6]), 0.55
_DEEP = np.array([1.0, 0.62, 0.62])
"""The band deepens toward its edge by this factor, since a thin orange alone turns brown."""
_OPACITY_BY_SIGMA_PX = ((20, 70, 200), (0.9, 0.55, 0.42))
"""A band that is small in the frame is stronger, or it would be lost. A wide one is weaker, or it would hide all."""
_FROM_THE_GROUND, _BLUR_FROM_THE_GROUND = 0.6, 2.25
"""In a witness's sky the band is fainter, and its strands are blurred so that they do not pass for fragments."""
_COVERS = (0.8, 1.0)
"""How much of the ground the band hides, by night and by day. At night it adds some light too."""
_STRAND_PX, _STRAND_OPACITY, _STRAND_GLOW, _STRAND_HEAT = 20.0, 0.09, 4, 0.3
"""Strands are broad and dull, so that they give the band a grain and do not pass for meteors."""
_ALONG_A_STRAND, _STRAND_TAPER = np.linspace(0, 1, 17), 0.35
_COHERENCE = ((0.5, 1.2), (1, 0.3))
_GROUND_OPACITY, _GROUND_STRAND_OPACITY, _CURTAIN_OPACITY = 0.42, 0.08, np.array([0.0, 0.07])
_SKY_BLUE = np.array([0.42, 0.66, 1.0])
"""The band on the ground is tinted by this factor, since a pale one would pass for fog."""


def _times(state: State, until_s: float) -> Array:
    return np.linspace(0, min(until_s, state.stage.path.duration_s), _POINTS)


def _begun(state: State, until_s: float) -> float:
    return float(smoothstep(0, _FADE_IN * state.stage.path.duration_s, until_s))


def _tapered(along: Array, share: float) -> Array:
    return smoothstep(0, share, np.minimum(along, 1 - along))


def _possible_paths(state: State, until_s: float) -> Array:
    """Other paths that the errors allow, as far as each has come: paths × points × 3."""
    spread = state.stage.spread
    by_time = spread.possible_ecef_km.swapaxes(0, 1).reshape(len(spread.time_s), -1)
    first, last = interpolate([0, until_s], spread.time_s, by_time).reshape(2, -1, 1, 3)
    return first + _ALONG_A_STRAND[:, None] * (last - first)


def _coherence(state: State) -> float:
    """Where the errors dwarf the path, its strands would be scattered like scratches, so they fade into the band."""
    return float(np.interp(state.stage.spread.widest_sigma_km / state.stage.path.length_km, *_COHERENCE))


def _draw_strands(ink: Ink, paths: Array, colour: Array, opacity: float, size: float) -> None:
    """None of the strands is the best path, and all fade at their ends."""
    points, fade = paths.reshape(-1, 3), np.tile(_tapered(_ALONG_A_STRAND, _STRAND_TAPER), len(paths))
    joined = np.arange(1, len(points)) % len(_ALONG_A_STRAND) > 0
    ink.line(points, colour, opacity * fade, _STRAND_PX * size, glow=_STRAND_GLOW, joined=joined)


def draw_band(ink: Ink, state: State, until_s: float, colour: Array, opacity: float) -> None:
    """Draw the space that the path may have crossed by a time."""
    exposure, times = exposure_of(ink, state), _times(state, until_s)
    opacity *= _begun(state, until_s) * (_FROM_THE_GROUND if exposure.is_witnessed else 1)
    centres, covariances = state.stage.path.position_at(times), state.stage.spread.covariance_at(times)
    if not opacity or (haze := haze_of(ink, centres, covariances)) is None:
        return
    pixels, strength = haze
    core = strength[..., None]
    tint = colour * (_DEEP + (1 - _DEEP) * core) + _CORE_HEAT * core**3 * (_HOT - colour)
    covers = 1.0 if state.look.theme == "light" else float(np.interp(exposure.daylight, (0, 1), _COVERS))
    sigma_px = state.stage.spread.widest_sigma_km * exposure.focal_px / exposure.range_km
    ink.flat_mesh(pixels, tint, np.interp(sigma_px, *_OPACITY_BY_SIGMA_PX) * opacity * strength, covers)
    paths, heated = _possible_paths(state, until_s), colour + _STRAND_HEAT * (_HOT - colour)
    blur = _BLUR_FROM_THE_GROUND if exposure.is_witnessed else 1
    _draw_strands(ink, paths, heated, _STRAND_OPACITY * opacity * _coherence(state) / blur**0.75, blur * exposure.size)


def ground_band_colour(look: Look) -> Array:
    return _SKY_BLUE * layer_colour(look, "ground_track")


def draw_ground_band(ink: Ink, state: State) -> None:
    """Draw the ground that the path may have passed over so far, and a faint curtain that rises from it."""
    stage, times = state.stage, _times(state, state.event_time_s)
    colour = layer_colour(state.look, "ground_track")
    opacity = state.opacity["ground_track"] * _begun(state, state.event_time_s)
    below = interpolate(times, stage.path.time_s, stage.ground_track)
    if haze := haze_of(ink, below, stage.spread.level_covariance_at(times)):
        ink.flat_mesh(haze[0], ground_band_colour(state.look), _GROUND_OPACITY * opacity * haze[1])
    shadows = unit(_possible_paths(state, state.event_time_s)) * norm(below).mean()
    size = exposure_of(ink, state).size * state.look.layer("ground_track").size
    _draw_strands(ink, shadows, colour, _GROUND_STRAND_OPACITY * opacity * _coherence(state), size)
    above, fade = stage.path.position_at(times), opacity * _tapered(np.linspace(0, 1, _POINTS), 0.5)[:, None]
    middle = below + 0.4 * (above - below)
    for edge in (above, below):
        ink.sheet(edge, middle, colour, fade * _CURTAIN_OPACITY)
