"""The fireball, its trail and its ground track."""

from functools import lru_cache

import numpy as np
from scipy.ndimage import gaussian_filter1d

from studio.astro.earth import horizon_axes_at
from studio.astro.vectors import Array, interpolate
from studio.render.opengl.ink import Ink
from studio.render.palette import WHITE, layer_colour
from studio.scene.easing import smoothstep
from studio.scene.stage import Stage
from studio.scene.state import State

_FLASH = np.array([0.8, 1.0, 0.86])
_HOT = np.array([1.0, 0.97, 0.88])
_EMBER_ON_PAPER = np.array([1.0, 0.33, 0.05])
_DROP_LINES = 12


def _strength(below_peak_mag: Array | float) -> Array:
    """Apparent size follows magnitude rather than flux, as it does on a photograph."""
    return 0.12 + 0.88 * np.exp(-below_peak_mag / 3.2)


@lru_cache(maxsize=8)
def _faintness(stage: Stage, softening_s: float) -> Array:
    """Magnitudes below the peak, at each of the path's times."""
    below, samples = stage.light.glow_below_peak_mag, softening_s / stage.path.time_s[1]
    return gaussian_filter1d(below, min(samples, len(below)), mode="nearest") if samples > 0.1 else below


def head_strength(state: State, time_s: float | None = None) -> float:
    """1 at the peak of the light curve, and 0 before and after the flight."""
    path, now = state.stage.path, state.event_time_s if time_s is None else time_s
    part = now / path.duration_s
    shining = smoothstep(0, 0.02, part) * smoothstep(1.03, 0.99, part)
    return float(_strength(np.interp(now, path.time_s, _faintness(state.stage, state.softening_s))) * shining)


def _flown(state: State) -> Array:
    """The times of the path so far, ending at the head."""
    path = state.stage.path
    now = min(state.event_time_s, path.duration_s)
    return np.r_[path.time_s[::2][path.time_s[::2] < now - 1e-3 * path.duration_s], now]


def draw_ground_track(ink: Ink, state: State) -> None:
    stage, opacity, size = state.stage, state.opacity["ground_track"], state.look.layer("ground_track").size
    if state.event_time_s <= 0:
        return
    times, colour = _flown(state), layer_colour(state.look, "ground_track")
    above, below = stage.path.position_at(times), interpolate(times, stage.path.time_s, stage.ground_track)
    opacity *= float(smoothstep(0, 0.04 * stage.path.duration_s, state.event_time_s))
    ink.sheet(above, below, colour, opacity * np.array([0.1, 0.03]))
    drops = np.linspace(0, stage.path.duration_s, _DROP_LINES + 1)
    drops = drops[drops <= times[-1]]
    feet = interpolate(drops, stage.path.time_s, stage.ground_track)
    ink.segments(stage.path.position_at(drops), feet, colour, opacity * np.array([0.34, 0.16]), 1.1 * size)
    ink.segments(above[-1:], below[-1:], colour, opacity * 0.6, 1.3 * size)
    ink.line(below, colour, opacity * 0.85, 2.2 * size)
    ink.dots(below[[0, -1]], colour, opacity, 6.5 * size)


def draw_fireball(ink: Ink, state: State) -> None:
    stage, opacity = state.stage, np.asarray(state.opacity["path"])
    if state.event_time_s <= 0:
        return
    path, times, ember = stage.path, _flown(state), layer_colour(state.look, "path")
    points = path.position_at(times)
    # The glow is mostly glare, so it shrinks with distance, but only a little.
    size = state.look.layer("path").size * float(np.clip(ink.pixels_per_length(points[-1]) / 5.5, 0.1, 2)) ** 0.5
    if state.look.theme == "light":  # ink cannot glow, and only a pure colour survives the turn to paper
        width = size * (2 + 7 * _strength(np.interp(times, path.time_s, _faintness(stage, 0))))
        ink.line(points, _EMBER_ON_PAPER, opacity, width)
        ink.dots(points[-1], _EMBER_ON_PAPER, opacity, 20 * size * head_strength(state))
        return
    strength = _strength(np.interp(times, path.time_s, _faintness(stage, state.softening_s)))
    heat = np.exp(-(state.event_time_s - times) / (0.2 * path.duration_s))
    tips = smoothstep(0, 0.05, times / path.duration_s) * smoothstep(0, 0.012, (times[-1] - times) / path.duration_s)
    colour = ember + (_HOT - ember) * heat[:, None] ** 1.5
    if state.captions and state.cued & {"heights", "dark_flight"}:  # these shots' trail runs up into the caption
        opacity = opacity * smoothstep(0.13, 0.3, ink.camera.project(points, ink.size)[0][:, 1] / ink.size[1])
    if "horizon" in state.cued:  # an eye sees only a wake that fades
        opacity_left = np.exp(-(state.event_time_s - times) / min(0.35 * path.duration_s, 1.2))
        ink.line(points, ember, 0.5 * opacity * tips * opacity_left, size * (10 + 50 * strength * heat), glow=22)
        ink.line(
            points,
            colour,
            opacity * (0.22 + 1.1 * opacity_left) * np.sqrt(tips),
            size * (1.6 + 9 * strength * heat),
            glow=1,
        )
        if shine := head_strength(state):
            _draw_head(ink, points[-1], state.opacity["path"] * min(shine * 8, 1), 0.8 * size * (0.15 + shine))
        return
    ink.line(points, ember, opacity * tips * (0.42 + 0.5 * heat), size * (22 + 70 * strength * (0.35 + heat)), glow=22)
    ink.line(
        points,
        colour,
        opacity * (0.75 + 0.5 * heat),
        size * (6 + 20 * strength * (0.3 + heat)) * (0.4 + 0.6 * tips),
        glow=4,
    )
    ink.line(points, (colour + _HOT) / 2, opacity * (0.7 + 0.3 * heat), size * (1.4 + 4.5 * strength * heat))
    if shine := head_strength(state):
        short = float(np.clip(path.length_km * ink.pixels_per_length(points[-1]) / 380, 0.3, 1)) ** 0.6
        _draw_head(ink, points[-1], state.opacity["path"] * min(shine * 8, 1), size * short * (0.25 + shine))


def _draw_head(ink: Ink, head: Array, opacity: float, size: float) -> None:
    ink.dots(head, _FLASH * [0.85, 0.92, 1], opacity * 0.4, 640 * size, glow=45)
    ink.dots(head, _FLASH, opacity * 1.1, 150 * size, glow=16)
    ink.dots(head, WHITE, opacity * 2.2, 44 * size, glow=4)


def draw_site(ink: Ink, state: State) -> None:
    """A ring that finds the event on the globe."""
    stage, colour = state.stage, layer_colour(state.look, "site")
    place, size = stage.ground_track[-1], state.look.layer("site").size
    opacity = state.opacity["site"] * float(horizon_axes_at(place)[2] @ (ink.camera.position - place) > 0)
    ink.dots(place, colour, opacity * 0.6, 90 * size, glow=14)
    ink.ring(place, colour, opacity, 34 * size, 2.2)
    ink.dots(place, WHITE, opacity, 7 * size)
