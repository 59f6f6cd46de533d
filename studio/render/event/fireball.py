"""The fireball, its trail, and the heights that are written at the ends of its path."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.ndimage import gaussian_filter1d

from studio.astro.vectors import Array, norm
from studio.render.ink import Ink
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
_FAINTEST_STRENGTH, _VARYING_STRENGTH = 0.12, 0.88
_MAGNITUDES_TO_FADE = 3.2
"""The part of the strength that varies falls by a factor of e over so many magnitudes."""
_LIGHTING_UP = (0, 0.02)
_GOING_OUT = (1.03, 0.99)
_COOLING = 0.2
_WAKE_LASTS = 0.35
_TAIL_TAPER, _HEAD_TAPER = 0.05, 0.012
"""All of these, from the lighting up to the tapers, are shares of the flight's duration."""
_LONGEST_WAKE_S = 1.2
_USUAL_PX_PER_KM = 5.5
"""At this scale, the glow has the sizes that are written below."""
_SCALE_LIMITS = (0.1, 2)
_OPAQUE_HEAD_GAIN = 8
"""The head is opaque once its strength, multiplied by this, reaches 1."""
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
_HEAD_ON_PAPER_PX = 20


def _strength(below_peak_mag: Array | float) -> Array:
    """Apparent size follows magnitude rather than flux, as it does on a photograph."""
    return _FAINTEST_STRENGTH + _VARYING_STRENGTH * np.exp(-below_peak_mag / _MAGNITUDES_TO_FADE)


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


@dataclass(frozen=True)
class _Trail:
    """The path so far. Each array has a value for each point, from the beginning to the head."""

    points: Array
    age_s: Array
    strength: Array
    heat: Array
    """How hot the trail still is: 1 at the head, and falling toward 0 behind it."""
    taper: Array
    """A factor that is 0 at the trail's two ends, and 1 between them."""
    ember: Array
    """The colour to which the trail cools."""
    opacity: Array
    size: float

    @property
    def colour(self) -> Array:
        return self.ember + (_HOT - self.ember) * self.heat[:, None] ** 1.5


def draw_fireball(ink: Ink, state: State) -> None:
    if state.event_time_s <= 0:
        return
    if state.look.theme == "light":
        _draw_on_paper(ink, state)
    elif "horizon" in state.cued:
        _draw_as_witnessed(ink, state, _trail(ink, state))
    else:
        _draw_glowing(ink, state, _trail(ink, state))


def _size(ink: Ink, state: State, head: Array) -> float:
    """The factor for every width. The glow is mostly glare, so it shrinks with distance, but only a little."""
    scale = float(np.clip(ink.pixels_per_length(head) / _USUAL_PX_PER_KM, *_SCALE_LIMITS))
    return state.look.layer("path").size * scale**0.5


def _trail(ink: Ink, state: State) -> _Trail:
    path, times, opacity = state.stage.path, times_flown(state), np.asarray(state.opacity["path"])
    points, age_s = path.position_at(times), state.event_time_s - times
    if state.captions and state.cued & {"heights", "dark_flight"}:  # these shots' trail runs up into the caption
        opacity = opacity * smoothstep(*_UNDER_THE_CAPTION, ink.camera.project(points, ink.size)[0][:, 1] / ink.size[1])
    from_tail, from_head = times / path.duration_s, (times[-1] - times) / path.duration_s
    return _Trail(
        points=points,
        age_s=age_s,
        strength=_strength(np.interp(times, path.time_s, _faintness(state.stage, state.softening_s))),
        heat=np.exp(-age_s / (_COOLING * path.duration_s)),
        taper=smoothstep(0, _TAIL_TAPER, from_tail) * smoothstep(0, _HEAD_TAPER, from_head),
        ember=layer_colour(state.look, "path"),
        opacity=opacity,
        size=_size(ink, state, points[-1]),
    )


def _draw_on_paper(ink: Ink, state: State) -> None:
    """Draw one plain line and a dot, since ink cannot glow and only a pure colour survives the turn to paper."""
    path, times, opacity = state.stage.path, times_flown(state), state.opacity["path"]
    points = path.position_at(times)
    size, strength = _size(ink, state, points[-1]), _strength(np.interp(times, path.time_s, _faintness(state.stage, 0)))
    ink.line(points, _EMBER_ON_PAPER, opacity, width=size * (2 + 7 * strength))
    ink.dots(points[-1], _EMBER_ON_PAPER, opacity, _HEAD_ON_PAPER_PX * size * head_strength(state))


def _draw_as_witnessed(ink: Ink, state: State, trail: _Trail) -> None:
    """Draw what an eye sees: a soft wake that soon fades, around a thin core."""
    strength, heat, opacity, size = trail.strength, trail.heat, trail.opacity, trail.size
    wake = np.exp(-trail.age_s / min(_WAKE_LASTS * state.stage.path.duration_s, _LONGEST_WAKE_S))
    wake_opacity, wake_px = 0.5 * opacity * trail.taper * wake, size * (10 + 50 * strength * heat)
    core_opacity, core_px = opacity * (0.22 + 1.1 * wake) * np.sqrt(trail.taper), size * (1.6 + 9 * strength * heat)
    ink.line(trail.points, trail.ember, wake_opacity, wake_px, glow=22)
    ink.line(trail.points, trail.colour, core_opacity, core_px, glow=1)
    if shine := head_strength(state):
        _draw_head(ink, state, trail.points[-1], shine, size=0.8 * size * (0.15 + shine))


def _draw_glowing(ink: Ink, state: State, trail: _Trail) -> None:
    """Draw a wide ember, a glow and a thin hot core, one on another. Each swells with the strength and the heat."""
    strength, heat, opacity, size = trail.strength, trail.heat, trail.opacity, trail.size
    ember_opacity, ember_px = opacity * trail.taper * (0.42 + 0.5 * heat), size * (22 + 70 * strength * (0.35 + heat))
    glow_opacity = opacity * (0.75 + 0.5 * heat)
    glow_px = size * (6 + 20 * strength * (0.3 + heat)) * (0.4 + 0.6 * trail.taper)
    core_opacity, core_px = opacity * (0.7 + 0.3 * heat), size * (1.4 + 4.5 * strength * heat)
    ink.line(trail.points, trail.ember, ember_opacity, ember_px, glow=22)
    ink.line(trail.points, trail.colour, glow_opacity, glow_px, glow=4)
    ink.line(trail.points, (trail.colour + _HOT) / 2, core_opacity, core_px)
    if shine := head_strength(state):
        path_px = state.stage.path.length_km * ink.pixels_per_length(trail.points[-1])
        shrinking = float(np.clip(path_px / _FULL_HEAD_PATH_PX, 0.3, 1)) ** 0.6
        _draw_head(ink, state, trail.points[-1], shine, size=size * shrinking * (0.25 + shine))


def _draw_head(ink: Ink, state: State, head: Array, shine: float, size: float) -> None:
    opacity = state.opacity["path"] * min(shine * _OPAQUE_HEAD_GAIN, 1)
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
