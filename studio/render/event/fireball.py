"""The fireball, its trail, and the heights that are written at the ends of its path."""

from functools import lru_cache

import numpy as np
from scipy.ndimage import gaussian_filter1d

from studio.astro.vectors import Array, norm
from studio.render.opengl.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import WHITE, layer_colour
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.camera import STANDING_KM
from studio.scene.easing import smoothstep
from studio.scene.stage import Stage
from studio.scene.state import State

_FLASH = np.array([0.8, 1.0, 0.86])
_HOT = np.array([1.0, 0.97, 0.88])
_EMBER_ON_PAPER = np.array([1.0, 0.33, 0.05])
_FAINTEST_STRENGTH = 0.12
_MAGNITUDES_TO_FADE = 3.2
"""The part of the strength that varies falls by a factor of e over so many magnitudes."""
_LIGHTING_UP = (0, 0.02)
_GOING_OUT = (1.03, 0.99)
_COOLING = 0.2
_WAKE_LASTS = 0.35
"""These four are shares of the flight's duration."""
_LONGEST_WAKE_S = 1.2
_USUAL_PX_PER_KM = 5.5
"""At this scale, the glow has the sizes that are written below."""
_FULL_HEAD_PATH_PX = 380
"""A path that is shorter than this on screen gets a smaller head."""
_UNDER_THE_CAPTION = (0.13, 0.3)
"""The trail fades in between these fractions of the frame's height."""
_BEGIN_LABEL_IN = (0.06, 0.12)
_END_LABEL_IN = (1, 1.04)
_PEAK_LABEL_IN = (0.08, 0.14)
"""Each label fades in between these shares of the flight, which for the peak are counted from the peak."""
_LABELLED_WITHIN_KM = 4000
_TYPE_PX = 27
_LABEL_GAP_PX = 15
_HALO_PX = 640
_FLASH_PX = 150
_CORE_PX = 44


def _strength(below_peak_mag: Array | float) -> Array:
    """Apparent size follows magnitude rather than flux, as it does on a photograph."""
    return _FAINTEST_STRENGTH + 0.88 * np.exp(-below_peak_mag / _MAGNITUDES_TO_FADE)


@lru_cache(maxsize=8)
def _faintness(stage: Stage, softening_s: float) -> Array:
    """The magnitudes below the peak, at each of the path's times."""
    below, samples = stage.light.glow_below_peak_mag, softening_s / stage.path.time_s[1]
    return gaussian_filter1d(below, min(samples, len(below)), mode="nearest") if samples > 0.1 else below


def head_strength(state: State, time_s: float | None = None) -> float:
    """How strongly the head shines: 1 at the peak of the light curve, and 0 before and after the flight."""
    path, now = state.stage.path, state.event_time_s if time_s is None else time_s
    part = now / path.duration_s
    shining = smoothstep(*_LIGHTING_UP, part) * smoothstep(*_GOING_OUT, part)
    return float(_strength(np.interp(now, path.time_s, _faintness(state.stage, state.softening_s))) * shining)


def times_flown(state: State) -> Array:
    """The times of the path so far, ending at the head."""
    path = state.stage.path
    now = min(state.event_time_s, path.duration_s)
    return np.r_[path.time_s[::2][path.time_s[::2] < now - 1e-3 * path.duration_s], now]


def draw_fireball(ink: Ink, state: State) -> None:
    stage, opacity = state.stage, np.asarray(state.opacity["path"])
    if state.event_time_s <= 0:
        return
    path, times, ember = stage.path, times_flown(state), layer_colour(state.look, "path")
    points = path.position_at(times)
    # The glow is mostly glare, so it shrinks with distance, but only a little.
    size = (
        state.look.layer("path").size
        * float(np.clip(ink.pixels_per_length(points[-1]) / _USUAL_PX_PER_KM, 0.1, 2)) ** 0.5
    )
    if state.look.theme == "light":  # ink cannot glow, and only a pure colour survives the turn to paper
        width = size * (2 + 7 * _strength(np.interp(times, path.time_s, _faintness(stage, 0))))
        ink.line(points, _EMBER_ON_PAPER, opacity, width)
        ink.dots(points[-1], _EMBER_ON_PAPER, opacity, 20 * size * head_strength(state))
        return
    strength = _strength(np.interp(times, path.time_s, _faintness(stage, state.softening_s)))
    heat = np.exp(-(state.event_time_s - times) / (_COOLING * path.duration_s))
    tips = smoothstep(0, 0.05, times / path.duration_s) * smoothstep(0, 0.012, (times[-1] - times) / path.duration_s)
    colour = ember + (_HOT - ember) * heat[:, None] ** 1.5
    if state.captions and state.cued & {"heights", "dark_flight"}:  # these shots' trail runs up into the caption
        opacity = opacity * smoothstep(*_UNDER_THE_CAPTION, ink.camera.project(points, ink.size)[0][:, 1] / ink.size[1])
    if "horizon" in state.cued:  # an eye sees only a wake that fades
        wake = np.exp(-(state.event_time_s - times) / min(_WAKE_LASTS * path.duration_s, _LONGEST_WAKE_S))
        ink.line(points, ember, 0.5 * opacity * tips * wake, size * (10 + 50 * strength * heat), glow=22)
        ink.line(
            points,
            colour,
            opacity * (0.22 + 1.1 * wake) * np.sqrt(tips),
            size * (1.6 + 9 * strength * heat),
            glow=1,
        )
        if shine := head_strength(state):
            _draw_head(ink, points[-1], state.opacity["path"] * min(shine * 8, 1), 0.8 * size * (0.15 + shine))
        return
    # Three lines lie on one another: a wide ember, a glow and a thin hot core. Each swells with strength and heat.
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
        short = float(np.clip(path.length_km * ink.pixels_per_length(points[-1]) / _FULL_HEAD_PATH_PX, 0.3, 1)) ** 0.6
        _draw_head(ink, points[-1], state.opacity["path"] * min(shine * 8, 1), size * short * (0.25 + shine))


def _draw_head(ink: Ink, head: Array, opacity: float, size: float) -> None:
    ink.dots(head, _FLASH * [0.85, 0.92, 1], opacity * 0.4, _HALO_PX * size, glow=45)
    ink.dots(head, _FLASH, opacity * 1.1, _FLASH_PX * size, glow=16)
    ink.dots(head, WHITE, opacity * 2.2, _CORE_PX * size, glow=4)


def end_height_names(state: State, scale: float) -> list[LabelRequest]:
    """The heights of the beginning, the end and any stated peak. Each appears once the head has left its place."""
    stage, path = state.stage, state.stage.path
    part = state.event_time_s / path.duration_s
    marks = {"begin": (0, smoothstep(*_BEGIN_LABEL_IN, part)), "end": (-1, smoothstep(*_END_LABEL_IN, part))}
    if stage.peak is not None:
        index = int(np.argmin(norm(path.position_ecef_km - stage.peak)))
        marks["peak_height"] = (index, smoothstep(*_PEAK_LABEL_IN, part - path.time_s[index] / path.duration_s))
    style, opacity = label_style(state, "labels", _TYPE_PX * scale), state.opacity["path"] * state.opacity["labels"]
    is_near = STANDING_KM != state.camera.distance < _LABELLED_WITHIN_KM
    return [
        LabelRequest(
            f"path:{key}",
            state.say.length(path.height_msl_km[index]),
            style,
            path.position_ecef_km[index],
            opacity * float(shown) * is_near,
            _LABEL_GAP_PX,
        )
        for key, (index, shown) in marks.items()
        if key not in stage.solution.assumed  # a height that nobody measured is not put in writing
    ]


ARTWORK = (
    Painter(draw_fireball, {"earth": 170}),
    Labeller(end_height_names, {"earth": 20}, always=True),
)
