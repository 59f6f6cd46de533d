"""The solved path, its heights, the measured points and the matched stars, as the camera shot draws them.

They go over the footage, which is laid on the finished scene, so they are sprites and not ink. Lengths are in pixels
of a 1080-line frame.
"""

from functools import lru_cache
from typing import Any

import cv2
import numpy as np

from studio.astro.catalogues import star_names
from studio.astro.vectors import Array, interpolate, norm, unit
from studio.render.ink import frame_unit, rgb, type_unit
from studio.render.palette import SOFT_TEXT, layer_hex
from studio.render.sky.witness_horizon import compass_letters
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.render.type.sprites import Placed, Sprite, text_width
from studio.scene import lone_words
from studio.scene.camera import STANDING_KM
from studio.scene.easing import smoothstep
from studio.scene.footage_framing import Showing
from studio.scene.lone_stage import LoneStage
from studio.scene.overlay import HeightMark
from studio.scene.state import State

_LINE_WIDTH, _TICK_WIDTH, _RING_WIDTH = 1.8, 1.4, 1.2
_DASH, _AHEAD = 7.0, 0.9
"""The path that is still to be flown is dashed, and fainter."""
_CLEAR_AHEAD, _CLEAR_BEHIND = (14.0, 34.0), (30.0, 130.0)
"""Marks fade in between these distances from the head, so that the meteor itself is seen."""
_TICK, _HEIGHTS_APART, _HEIGHT_TYPE, _LABEL_GAP = (9.0, 62.0), 62.0, 27.0, 9.0
_TICK_OPACITY = 0.8
_POINT_RADIUS, _POINTS_APART = 2.6, 38.0
_POINT_RIM, _RIM_RADII = "#2a303c", 1.3
_STAR_RADIUS, _STAR_OPACITY, _STAR_TYPE, _MOST_STARS, _MOST_STAR_NAMES = 11.0, 0.5, 20.0, 40, 12
_COMPASS_TYPE = 28.0
_NOT_YET = 0.8
"""The opacity of a height that the meteor has not reached."""
_FINE, _SHIFT = 3, 4
"""Shapes are drawn so many times too large and averaged down, with so many bits for fractions of a pixel."""
_MOST_FINE_PIXELS = 2**24


def _in_frame(state: State, pixels: Array) -> Array:
    """Where points of the picture lie in a 1080-line frame, in pixels from its top left corner. NaN stays NaN."""
    assert state.showing is not None
    places, known = np.full(pixels.shape, np.nan), np.isfinite(pixels[:, 0])
    places[known] = state.showing.places(pixels[known], state.camera)
    return places * _lines_high(state.showing)


def _lines_high(showing: Showing) -> float:
    return 1080 / min(showing.framing.frame)


def _frame_1080(showing: Showing) -> tuple[int, int]:
    return round(showing.framing.frame[0] * _lines_high(showing)), round(_lines_high(showing))


def _ticks(state: State) -> list[tuple[HeightMark, Array, Array]]:
    """Each height, with its place on the path and the way from there to its label."""
    assert state.showing is not None
    framing, ticks = state.showing.framing, []
    overlay, path = framing.overlay, _in_frame(state, framing.overlay.path_px)
    apart_px = _HEIGHTS_APART * state.look.layer("labels").size / (framing.scale * _lines_high(state.showing))
    known = np.isfinite(path[:, 0])
    for mark in overlay.height_marks(apart_px, state.say.per_km):
        times = mark.time_s + overlay.path_time_s[1] * np.array([-1, 0, 1])
        before, place, after = interpolate(times, overlay.path_time_s[known], path[known])
        ticks.append((mark, place, framing.label_side * unit(after - before)[::-1] * [-1, 1]))
    return ticks


def _reached(state: State, time_s: Array | float) -> Array:
    assert state.showing is not None
    now_s = state.event_time_s if state.showing.framing.overlay.is_timed else np.inf
    return smoothstep(0, 0.01 * state.stage.path.duration_s, now_s - np.asarray(time_s))


def _strength(state: State, mark: HeightMark) -> float:
    return _NOT_YET + (1 - _NOT_YET) * float(_reached(state, mark.time_s))


class _Sheet:
    """Premultiplied RGBA over the part of the frame that holds some places."""

    def __init__(self, places: Array, reach: float, size: tuple[int, int]) -> None:
        self._unit = frame_unit(size)
        low, high = (places.min(axis=0) - reach) * self._unit, (places.max(axis=0) + reach) * self._unit
        self._corner = np.clip(np.floor(low), 0, np.array(size) - 1).astype(int)
        self._size = np.clip(np.ceil(high), self._corner + 1, size).astype(int) - self._corner
        self._fine = int(np.clip(np.sqrt(_MOST_FINE_PIXELS / self._size.prod()), 1, _FINE))
        self._pixels = np.zeros((*(self._fine * self._size[::-1]), 4), np.uint8)

    def _at(self, places: Array) -> Any:
        return np.round(((places * self._unit - self._corner) * self._fine - 0.5) * 2**_SHIFT).astype(np.int32)

    def lines(self, starts: Array, ends: Array, colour: str, opacity: Array, width: float) -> None:
        across = unit(ends - starts)[:, ::-1] * [-width / 2, width / 2]
        quads = self._at(np.stack([starts + across, ends + across, ends - across, starts - across], axis=1))
        for corners, ink in zip(quads, np.outer(opacity, _solid(colour)).tolist(), strict=True):
            cv2.fillConvexPoly(self._pixels, corners, ink, cv2.LINE_8, _SHIFT)

    def dot(self, place: Array, colour: str, radius: float) -> None:
        fine_radius = round(radius * self._unit * self._fine * 2**_SHIFT)
        cv2.circle(self._pixels, self._at(place).tolist(), fine_radius, _solid(colour), -1, cv2.LINE_8, _SHIFT)

    def placed(self, opacity: float) -> Placed:
        pixels = cv2.resize(self._pixels, self._size.tolist(), interpolation=cv2.INTER_AREA)
        left, top = self._corner.tolist()
        return Placed(Sprite(pixels, 0, *self._size.tolist()), left, top, opacity, "overlay")


def _solid(colour: str) -> list[float]:
    return [*(255 * rgb(colour)).tolist(), 255.0]


def _clearness(state: State, places: Array, flown: Array, path: Array) -> Array:
    """How clearly marks may show: 0 at the head, and 1 away from it."""
    assert state.showing is not None
    overlay = state.showing.framing.overlay
    head = interpolate(state.event_time_s, overlay.path_time_s, path)
    if state.stage.is_rough or not (overlay.is_timed and np.isfinite(head).all()):
        return np.ones(len(places))
    part = state.event_time_s / overlay.path.duration_s
    shining = smoothstep(-0.03, 0.03, part) * smoothstep(1.05, 1, part)
    near, far = np.where(flown[:, None] > 0, _CLEAR_BEHIND, _CLEAR_AHEAD).T
    return 1 - shining * smoothstep(far, near, norm(places - head))


def _draw_path(sheet: _Sheet, state: State, path: Array) -> None:
    assert state.showing is not None
    framing, size = state.showing.framing, state.look.layer("overlay").size
    steps = norm(np.diff(framing.overlay.path_px, axis=0)) * framing.scale * _lines_high(state.showing)
    usual = np.nansum(steps) / max(np.isfinite(steps).sum(), 1)
    on_dash = np.arange(len(steps)) // max(round(_DASH / max(usual, 1e-3)), 1) % 2 == 0
    flown = _reached(state, framing.overlay.path_time_s[1:])
    opacity = np.maximum(flown, _AHEAD * on_dash) * _clearness(state, path[1:], flown, path)
    drawn, colour = np.isfinite(steps) & (opacity > 0), layer_hex(state.look, "overlay")
    sheet.lines(path[:-1][drawn], path[1:][drawn], colour, opacity[drawn], _LINE_WIDTH * size)


def _draw_ticks(sheet: _Sheet, state: State, path: Array) -> None:
    """Draw the ticks of the heights. Each draws back from the path as the head goes by."""
    if not (state.opacity["labels"] and (ticks := _ticks(state))):
        return
    places, ways = np.array([place for _, place, _ in ticks]), np.array([way for _, _, way in ticks])
    gaps = np.interp(_clearness(state, places, np.zeros(len(ticks)), path), [0, 1], [_CLEAR_AHEAD[1], _TICK[0]])
    colour, opacity = layer_hex(state.look, "overlay"), np.array([_strength(state, mark) for mark, _, _ in ticks])
    sheet.lines(places + gaps[:, None] * ways, places + _TICK[1] * ways, colour, _TICK_OPACITY * opacity, _TICK_WIDTH)


def _draw_points(sheet: _Sheet, state: State, path: Array) -> None:
    """Draw the measured points, but only as many as leave the meteor to be seen between them."""
    assert state.showing is not None
    framing = state.showing.framing
    overlay, apart_px = framing.overlay, _POINTS_APART / (framing.scale * _lines_high(state.showing))
    kept = [0]
    for index, pixel in enumerate(overlay.points_px):
        kept += [index] if norm(pixel - overlay.points_px[kept[-1]]) >= apart_px else []
    places, mark = (
        _in_frame(state, overlay.points_px[kept]),
        next(m for m in state.stage.stations if m.id == overlay.id),
    )
    flown = _reached(state, overlay.row_time_s[overlay.fit.rays.rows[kept]])
    shown = flown * _clearness(state, places, flown, path)
    colour, radius = state.look.station(mark.id).colour or mark.colour, _POINT_RADIUS * state.look.layer("overlay").size
    for place, opacity in zip(places, shown * state.opacity["recording"], strict=True):
        if opacity > 0:  # it grows in, since a faint dot would cut a hole in the line
            sheet.dot(place, _POINT_RIM, _RIM_RADII * radius * opacity)
            sheet.dot(place, colour, radius * opacity)


@lru_cache(maxsize=2)
def _ring(radius_px: float, width_px: float) -> Sprite:
    half = int(radius_px + width_px) + 2
    distance = np.hypot(*np.meshgrid(*[np.arange(2 * half) + 0.5 - half] * 2))
    cover = np.clip(width_px / 2 + 0.5 - np.abs(distance - radius_px), 0, min(width_px, 1))
    return Sprite((cover[..., None] * _solid(SOFT_TEXT)).astype(np.uint8), half, 0, 0)


def _star_rings(state: State, size: tuple[int, int], panels: list[Placed]) -> list[Placed]:
    """The rings around the matched stars. They fade out near the captions and read-outs."""
    assert state.showing is not None
    scale = frame_unit(size)
    ring, places = _ring(_STAR_RADIUS * scale, _RING_WIDTH * scale), state.showing.framing.overlay.stars_px
    opacity = _STAR_OPACITY * state.opacity["overlay"] * np.sqrt(state.opacity["recording"])
    places, boxes = _in_frame(state, places[:_MOST_STARS]) * scale, np.reshape([piece.box for piece in panels], (-1, 4))
    gaps = np.maximum(boxes[:, :2] - places[:, None], places[:, None] - boxes[:, 2:]).max(axis=2) / scale
    room = smoothstep(_STAR_RADIUS, 3 * _STAR_RADIUS, gaps.min(axis=1, initial=np.inf))
    shown = zip(places.tolist(), (opacity * room).tolist(), strict=True)
    return [Placed(ring, x, y, strength, "overlay") for (x, y), strength in shown if strength > 0]


def footage_marks(state: State, size: tuple[int, int], panels: list[Placed]) -> list[Placed]:
    if state.showing is None or not state.opacity["overlay"]:
        return []
    overlay = state.showing.framing.overlay
    path, sheet = _in_frame(state, overlay.path_px), _Sheet(_in_frame(state, overlay.track_px), 2 * _TICK[1], size)
    _draw_ticks(sheet, state, path)
    if not state.stage.is_rough:
        _draw_path(sheet, state, path)
    _draw_points(sheet, state, path)
    return [*_star_rings(state, size, panels), sheet.placed(state.opacity["overlay"])]


def _anchor(state: State, place: Array) -> Array:
    """A point that the camera sees at a place in the frame. It is too near for the Earth to hide it."""
    assert state.showing is not None
    ray = state.camera.ray(place / _lines_high(state.showing), state.showing.framing.frame)
    return state.camera.position + 1e-4 * STANDING_KM * ray


def _bearings(state: State, scale: float, opacity: float) -> list[LabelRequest]:
    """What tells a viewer which way the camera looks: the height in the sky of a lone track's ends, and the compass."""
    assert state.showing is not None
    framing, say, names = state.showing.framing, state.say, []
    if isinstance(state.stage, LoneStage):
        style = label_style(state, "labels", _HEIGHT_TYPE * scale)
        for end, place in zip((0, -1), _in_frame(state, framing.overlay.ends_px), strict=True):
            text, strength = lone_words.height_in_the_sky(state.stage.track, end, say), state.opacity["recording"]
            names.append(LabelRequest(f"footage:end{end}", text, style, _anchor(state, place), opacity * strength, 30))
    style, letters = label_style(state, "horizon", _COMPASS_TYPE * scale), compass_letters(say)
    for point, pixel in framing.compass_px.items():
        place, shown = _anchor(state, _in_frame(state, pixel[None])[0]), opacity * state.opacity["recording"]
        names.append(LabelRequest(f"footage:compass{point}", letters[point], style, place, shown, 0))
    return names


def overlay_names(state: State, scale: float) -> list[LabelRequest]:
    """The heights, and then the brightest stars that have names."""
    if state.showing is None:
        return []
    overlay, opacity, names = state.showing.framing.overlay, state.opacity["overlay"] * state.opacity["labels"], []
    style = label_style(state, "labels", _HEIGHT_TYPE * scale)
    at_1080 = label_style(state, "labels", _HEIGHT_TYPE * type_unit(_frame_1080(state.showing)))
    for number, (mark, place, way) in enumerate(_ticks(state)):
        text = f"{mark.height:.0f} {state.say.km}"
        half = np.array([text_width(text, at_1080), at_1080.height]) / 2 + (_LABEL_GAP, 0)
        centre = place + _TICK[1] * way + half * np.clip(2 * way, -1, 1) * (1, abs(way[1]) ** 2)
        shown = opacity * _strength(state, mark)
        names.append(LabelRequest(f"path:height{number}", text, style, _anchor(state, centre), shown, 0))
    if not overlay.shows_path or not overlay.link.stars:
        names += _bearings(state, scale, opacity)
    style = label_style(state, "labels", _STAR_TYPE * scale, SOFT_TEXT, bold=False)
    stars = zip(overlay.link.stars[:_MOST_STAR_NAMES], _in_frame(state, overlay.stars_px), strict=False)
    return names + [
        LabelRequest(
            f"star:{star.hip}", star_names()[star.hip], style, _anchor(state, place), opacity, _STAR_RADIUS + 6, True
        )
        for star, place in stars
        if star.hip in star_names()
    ]


ARTWORK = (Labeller(overlay_names, {"earth": 50}),)
