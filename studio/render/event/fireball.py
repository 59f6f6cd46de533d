"""The path layer: the measured line, the fireball and what it leaves behind, and the heights at the line's ends."""

import numpy as np

from studio.astro.vectors import Array, norm
from studio.render.event.band import draw_band, draw_tail
from studio.render.event.dust_trail import draw_dust_trail
from studio.render.event.exposure import Exposure, exposure_of
from studio.render.event.head import draw_glare, draw_head, head_of
from studio.render.event.shine import Body, bodies_of, magnitudes, shining
from studio.render.event.train import draw_train
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import layer_colour
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.camera import STANDING_KM
from studio.scene.easing import smoothstep
from studio.scene.state import State

_HOT = np.array([1.0, 0.97, 0.88])
_EMBER_ON_PAPER = np.array([1.0, 0.33, 0.05])
_FAINTEST_STRENGTH, _VARYING_STRENGTH = 0.12, 0.88
_MAGNITUDES_TO_FADE = 3.2
"""The part of the strength that varies falls by a factor of e over so many magnitudes."""
_BEGIN_LABEL_IN = (0.06, 0.12)
_END_LABEL_IN = (1, 1.04)
_PEAK_LABEL_IN = (0.08, 0.14)
"""Each label fades in between these shares of the flight, which for the peak are counted from the peak."""
_LABELLED_WITHIN_KM = 4000
_TYPE_PX = 27
_LABEL_GAP_PX = 15
_HEAD_ON_PAPER_PX, _ROUGH_HEAD_ON_PAPER_PX = 20, 70
_LINE_PX, _BOLD_LINE_PX = 2.0, 3.6
_LINE_STEP = 4
"""The line passes through one in so many of the path's points."""
_LINE_OPACITY = 0.8
_LINE_GLOW_PX, _LINE_GLOW_OPACITY, _LINE_GLOW = (11, 24), 0.7, 6
"""The glow about a bold line has the first width, and gains the second at the peak of the light curve."""
_LINE_HEAT = 0.45
"""A bold line is this much nearer to white than its layer's colour."""
_FRAGMENT_LINE = 0.6
"""A fragment's line has this share of the main line's width."""


def _strength(state: State, body: Body, time_s: Array | float) -> Array:
    below_peak_mag = body.magnitude_at(time_s) - magnitudes(state.stage, 0).min()
    return _FAINTEST_STRENGTH + _VARYING_STRENGTH * np.exp(-np.maximum(below_peak_mag, 0) / _MAGNITUDES_TO_FADE)


def times_flown(state: State) -> Array:
    """The times of the path so far, ending at the head."""
    return bodies_of(state.stage, state.softening_s)[0].times_until(state.event_time_s)


def draw_fireball(ink: Ink, state: State) -> None:
    bodies = [body for body in bodies_of(state.stage, state.softening_s) if state.event_time_s > body.time_s[0]]
    if not bodies:
        return
    if state.stage.is_rough:
        _draw_roughly(ink, state, bodies[0])
        return
    if state.look.theme == "light":
        for body in bodies:
            _draw_on_paper(ink, state, body)
        return
    exposure = exposure_of(ink, state)
    heads = [head for body in bodies if (head := head_of(ink, state, exposure, body))]
    for head in heads:
        draw_glare(ink, head)
    for body in bodies:
        draw_train(ink, state, exposure, body)
        if not (exposure.is_witnessed or exposure.is_diagram):
            _draw_line(ink, state, exposure, body)
    draw_dust_trail(ink, state, exposure)
    for body in bodies if exposure.is_diagram else ():
        _draw_line(ink, state, exposure, body)
    for head in heads:
        draw_head(ink, state, head)


def _draw_roughly(ink: Ink, state: State, body: Body) -> None:
    """Draw the head in a band. It leaves no lasting line, train or dust, which would mark one path as the true one."""
    draw_band(ink, state, state.event_time_s, layer_colour(state.look, "path"), state.opacity["path"])
    exposure, opacity = exposure_of(ink, state), state.opacity["path"] * float(shining(body, state.event_time_s))
    if state.look.theme == "light":
        width_px = _ROUGH_HEAD_ON_PAPER_PX * exposure.size
        ink.dots(body.position_at(state.event_time_s), _EMBER_ON_PAPER, opacity, width_px, glow=2)
    elif head := head_of(ink, state, exposure, body):
        draw_glare(ink, head)
        draw_tail(ink, state, layer_colour(state.look, "path"), opacity)
        draw_head(ink, state, head)


def _draw_on_paper(ink: Ink, state: State, body: Body) -> None:
    """Draw one plain line and a dot, since ink cannot glow and only a pure colour survives the turn to paper."""
    times, opacity = body.times_until(state.event_time_s), state.opacity["path"]
    points, strength = body.position_at(times), _strength(state, body, times)
    size = exposure_of(ink, state).size * (1 if body.is_main else _FRAGMENT_LINE)
    ink.line(points, _EMBER_ON_PAPER, opacity, width=size * (2 + 7 * strength))
    head_px = _HEAD_ON_PAPER_PX * size * strength[-1] * shining(body, state.event_time_s)
    ink.dots(points[-1], _EMBER_ON_PAPER, opacity, head_px)


def _draw_line(ink: Ink, state: State, exposure: Exposure, body: Body) -> None:
    """Draw the measured path, which never drifts or fades."""
    times, colour = body.times_until(state.event_time_s, _LINE_STEP), layer_colour(state.look, "path")
    pixels, visible = ink.camera.project(body.position_at(times), ink.size)
    opacity, usable = visible * exposure.opacity_at(pixels), visible > 0
    size = exposure.size * (1 if body.is_main else _FRAGMENT_LINE)
    if not exposure.is_diagram:
        ink.flat_line(pixels, colour, _LINE_OPACITY * opacity, _LINE_PX * size, usable=usable)
        return
    glow_px = size * (_LINE_GLOW_PX[0] + _LINE_GLOW_PX[1] * _strength(state, body, times))
    ink.flat_line(pixels, colour, _LINE_GLOW_OPACITY * opacity, glow_px, glow=_LINE_GLOW, usable=usable)
    ink.flat_line(pixels, colour + _LINE_HEAT * (_HOT - colour), opacity, _BOLD_LINE_PX * size, usable=usable)


def end_height_names(state: State, scale: float) -> list[LabelRequest]:
    """The heights of the beginning, the end and any stated peak. Each appears once the head has left its place."""
    stage, path = state.stage, state.stage.path
    if stage.is_rough:
        return []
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
