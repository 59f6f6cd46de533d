"""Small pictures among the type: the light curve and the speed as they unfold, and a scale bar with north."""

from functools import lru_cache

import cv2
import numpy as np

from studio.astro.vectors import Array, norm, unit
from studio.render.layout.lines import narrowed
from studio.render.layout.page import Page
from studio.render.palette import layer_colour
from studio.render.type.sprites import Placed, Sprite, text_sprite
from studio.scene.easing import smoothstep
from studio.scene.stage import Stage
from studio.scene.state import State

_RIGHT, _FINE = 0.95, 16
_ROUND_LENGTHS = np.outer(10.0 ** np.arange(-1, 5), [1, 2, 5]).ravel()


def _ink(colour: Array, opacity: float) -> tuple[float, ...]:
    return (*(255 * opacity * colour).tolist(), 255 * opacity)


def _stroke(pixels: np.ndarray, points: Array, ink: tuple[float, ...], width: float) -> None:
    cv2.polylines(pixels, [np.round(points * _FINE).astype(np.int32)], False, ink, max(round(width), 1), cv2.LINE_AA, 4)


@lru_cache(maxsize=2)
def _curves(stage: Stage) -> tuple[Array, Array]:
    """The curves of brightness and speed, each from 0 to 1."""
    faint = stage.light.glow_below_peak_mag
    return 1 - faint / max(float(faint.max()), 1), stage.path.speed_km_s / stage.path.speed_km_s.max()


def _chart(state: State, curve: Array, size: tuple[int, int], scale: float) -> Sprite:
    pixels, colour, pad = (
        np.full((size[1], size[0], 4), (2, 4, 8, 150), np.uint8),
        layer_colour(state.look, "charts"),
        14 * scale,
    )
    time_s, now_s = state.stage.path.time_s, np.clip(state.event_time_s, 0, state.stage.path.duration_s)
    floor = size[1] - pad
    points = np.c_[pad + time_s / time_s[-1] * (size[0] - 2 * pad), floor - curve * (floor - 44 * scale)]
    _stroke(pixels, points, (70, 78, 92, 200), 1.2 * scale)
    so_far = np.vstack([points[time_s < now_s], [np.interp(now_s, time_s, column) for column in points.T]])
    area = np.vstack([so_far, (so_far[-1, 0], floor), (pad, floor)])
    cv2.fillPoly(pixels, [np.round(area * _FINE).astype(np.int32)], (*(55 * colour).tolist(), 175), cv2.LINE_AA, 4)
    _stroke(pixels, so_far, _ink(colour, 1), 2 * scale)
    cv2.circle(
        pixels,
        np.round(so_far[-1] * _FINE).astype(int).tolist(),
        round(4.5 * scale * _FINE),
        (255,) * 4,
        -1,
        cv2.LINE_AA,
        4,
    )
    return Sprite(pixels, 0, *size)


def chart_cards(state: State, page: Page, top: float, *, side_by_side: bool) -> list[Placed]:
    size, say, opacity = page.size, state.say, state.opacity["charts"]
    scale = min(page.unit, 0.44 * size[0] / 330) * state.look.layer("charts").size
    card = (max(round(min(330 * scale, 0.44 * size[0])), 8), max(round(132 * scale), 8))
    light = say("Brightness") if state.stage.light.glow_is_measured else say("Brightness (illustrative)")
    pieces, style = [], page.style("Inter-SemiBold", 15 * scale, page.soft, tracking=0.1)
    for index, (title, curve) in enumerate(zip((light, say("Speed")), _curves(state.stage), strict=True)):
        x = round(_RIGHT * size[0] - card[0] - side_by_side * (1 - index) * (card[0] + 12 * scale))
        y = round(top + (not side_by_side) * index * (card[1] + 12 * scale))
        pieces.append(Placed(_chart(state, curve, card, scale), x, y, opacity, "charts"))
        heading = text_sprite(title.upper(), narrowed(style, title.upper(), card[0] - 14 * scale))
        pieces.append(Placed(heading, round(x + 14 * scale), round(y + 11 * scale), opacity, "charts"))
    return pieces


def _measured_at(state: State) -> Array:
    """The place on the ground at which the scale holds: the search area in a shot of the fall, or under the path."""
    fall = state.stage.solution.analysis.fall if "dark_flight" in state.cued else None
    return fall.line_ecef_km[len(fall.line_ecef_km) // 2] if fall else state.stage.centre


def _px_per_km(state: State, size: tuple[int, int]) -> float:
    return state.camera.focal * min(size) / max(float(state.camera.to_own(_measured_at(state))[2]), 1e-3)


def scale_and_north(state: State, page: Page, foot: float) -> list[Placed]:
    """The bar holds across the view. Its round length is kept through the shot, and suits the end of a dive."""
    size, say, camera = page.size, state.say, state.camera
    scale = page.unit * state.look.layer("scale").size
    scales = [_px_per_km(sample, size) for sample in state.samples or (state,)]
    usual = (scales[-1] if "dark_flight" in state.cued else np.median(scales)) / say.per_km
    length = _ROUND_LENGTHS[np.argmin(np.abs(np.log(_ROUND_LENGTHS * usual / (150 * scale))))]
    bar = length / say.per_km * _px_per_km(state, size)
    box = (max(round(390 * scale), 8), max(round(56 * scale), 8))
    opacity = state.opacity["scale"] * float(smoothstep(330, 290, bar / scale) * smoothstep(30, 50, bar / scale))
    pixels, ink = np.zeros((box[1], box[0], 4), np.uint8), _ink(layer_colour(state.look, "scale"), 0.9)
    left, right, base = 3 * scale, 3 * scale + min(bar, 330 * scale), 48 * scale
    _stroke(
        pixels,
        np.array([(left, base - 7 * scale), (left, base), (right, base), (right, base - 7 * scale)])
        + np.array([56 * scale, 0]),
        ink,
        1.6 * scale,
    )
    here, north = camera.project(_measured_at(state) + np.outer([0, 1], state.stage.axes[1]), size)[0]
    ahead = unit(north - here) if norm(north - here) > 0 else np.array([0.0, -1])
    aside = ahead[::-1] * [-1, 1]
    arrow = np.array([20, 37]) + np.array([15 * ahead, -12 * ahead + 8 * aside, -6 * ahead, -12 * ahead - 8 * aside])
    cv2.fillPoly(pixels, [np.round(arrow * scale * _FINE).astype(np.int32)], ink, cv2.LINE_AA, 4)
    x, y, style = round(0.05 * size[0]), round(foot - box[1]), page.style("Inter-Medium", 18 * scale, page.soft)
    north_word = text_sprite(say("N"), style)
    return [
        Placed(Sprite(pixels, 0, *box), x, y, opacity, "scale"),
        Placed(north_word, round(x + 20 * scale - north_word.width / 2), y, opacity, "scale"),
        Placed(
            text_sprite(
                say.length(length / say.per_km) if length >= 1 else f"{say.digits(f'{length:g}')} {say.km}", style
            ),
            round(x + 66 * scale),
            round(y + 19 * scale),
            opacity,
            "scale",
        ),
    ]
