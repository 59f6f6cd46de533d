"""Darkening behind the type, so that it reads over any ground."""

from functools import lru_cache

import cv2
import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array, norm, unit
from studio.render.earth.surroundings import skyline_of
from studio.render.ink import Ink
from studio.render.layout.page import FOOT, WIDE, page_of
from studio.render.layout.panels import caption_boxes
from studio.render.layout.small_type import credit_block
from studio.render.palette import BLACK
from studio.render.sky.seeing import darkness
from studio.render.type.sprites import Box
from studio.scene.camera import STANDING_KM, TO_UNIT_SPHERE, Camera
from studio.scene.easing import smoothstep
from studio.scene.state import State

_STEPS = np.linspace(0, 1, 9)
_BAND_STRENGTH = np.r_[smoothstep(0, 1, _STEPS), 1][:, None]
_ON_GROUND, _ON_DAY_SKY, _UNDER_NOTES, _UNDER_CREDITS = 0.7, 0.45, 0.5, 0.82
"""The opacities behind type. The first is enough for town lights and for sunlit snow."""
_DAY_SKY_BAND, _STANDING_BAND = (0.36, 0.1), (0.72, 0.94)
_BESIDE_FIGURES, _OVER_FIGURES, _UNDER_FIGURES = (0.62, 0.4), (0.66, 0.5), 0.74
_FEATHER = (0.6, 0.2)
"""A plate fades out over these shares of the frame's short side, sideways and downward."""
_NEAR_AN_EDGE = 0.12
_LIMB_GLOW_RAD = 0.03
_FOOT_FROM, _HIGHER_BY_DAY, _FOOT_FEATHER = 0.94, 0.04, 0.17
_HIGHER_IF_NARROW, _LOWER_A_SIZE = 0.04, 0.2
_DAY_SINE = (0.0, 0.2)
_NEAR_KM = (9000, 4000)


@lru_cache(maxsize=16)
def _band_edges(clear: float, dark: float, size: tuple[int, int]) -> Array:
    return np.array([[(0, y), (1, y)] for y in np.r_[clear + _STEPS * (dark - clear), float(dark > clear)]]) * size


def _band(ink: Ink, clear: float, dark: float, opacity: float) -> None:
    """Draw a band that is clear at one fraction of the frame's height, and dark from another to the edge."""
    if opacity:
        ink.flat_sheet(_band_edges(clear, dark, ink.size), BLACK, opacity * _BAND_STRENGTH)


@lru_cache(maxsize=2)
def _factors(
    clear: float, dark: float, opacity: float, size: tuple[int, int], across: bool
) -> tuple[slice, np.ndarray]:
    """The rows or columns that a band covers, and what it leaves of each pixel there, out of 255."""
    length, breadth = size if across else size[::-1]
    covered = slice(round(clear * length), None) if dark > clear else slice(round(clear * length))
    left = 255 * (1 - opacity * smoothstep(clear, dark, (np.arange(length)[covered] + 0.5) / length))
    line = np.c_[left, left, left, np.full(len(left), 255)].round().astype(np.uint8)
    return covered, cv2.repeat(line[None], breadth, 1) if across else cv2.repeat(line[:, None], 1, breadth)


def _darken(frame: np.ndarray, clear: float, dark: float, opacity: float, *, across: bool = False) -> None:
    """A band like the ink's, but on the finished frame, which costs a software renderer a tenth as much."""
    if opacity:
        covered, factors = _factors(clear, dark, opacity, (frame.shape[1], frame.shape[0]), across)
        part = frame[:, covered] if across else frame[covered]
        cv2.multiply(part, factors, part, 1 / 255)


def _falling_off(start: float, end: float, feather: float, side: float) -> tuple[Array, Array]:
    """Places along one side of the frame, and a plate's strength at each. Near an edge, the plate runs out to it."""
    rise = smoothstep(0, 1, _STEPS)
    before = ([0.0], [1.0]) if start < _NEAR_AN_EDGE * side else (start - feather * (1 - _STEPS), rise)
    return np.r_[before[0], end + feather * _STEPS], np.r_[before[1], rise[::-1]]


@lru_cache(maxsize=16)
def _plate(box: Box, size: tuple[int, int]) -> tuple[Array, Array, np.ndarray]:
    """A soft-edged plate behind a box, as strips laid end to end: their points, strengths, and which are joined."""
    (xs, across), (ys, down) = (
        _falling_off(box[axis], box[axis + 2], _FEATHER[axis] * min(size), size[axis]) for axis in (0, 1)
    )
    grid, strength = np.stack(np.meshgrid(xs, ys), axis=-1), np.outer(down, across)
    pairs, strengths = (np.stack([part[:-1], part[1:]], axis=2) for part in (grid, strength))
    return pairs.reshape(-1, 2, 2), strengths.reshape(-1, 2), np.arange(1, strengths.size // 2) % len(xs) != 0


def _over_ground(state: State, camera: Camera, box: Box, size: tuple[int, int]) -> float:
    """How far the Earth is behind a box: 0 while its lower edge is well above the limb, and 1 once that touches it."""
    rays = unit(camera.ray(np.array([(box[0], box[3]), ((box[0] + box[2]) / 2, box[3]), box[2:]]), size))
    if state.opacity["horizon"]:
        azimuth_deg, altitude_deg = earth.to_azimuth_altitude(rays, earth.horizon_axes_at(camera.position))
        above_deg = (altitude_deg - skyline_of(state).altitude_deg(azimuth_deg)).min()
        return float(smoothstep(_LIMB_GLOW_RAD, -_LIMB_GLOW_RAD, np.radians(above_deg)))
    radius_km = float(norm(camera.position))
    limb_rad = np.arcsin(min(1 / float(norm(camera.position * TO_UNIT_SPHERE)), 1))
    above_rad = np.arccos(-(rays @ camera.position).min() / radius_km) - limb_rad
    return float(smoothstep(_LIMB_GLOW_RAD, 0, above_rad))


def _back_captions(ink: Ink, state: State) -> None:
    """Darken any ground that is behind a caption."""
    for shown, box in caption_boxes(state, ink.size):
        opacity = _ON_GROUND * shown.opacity * (1 - state.opacity["figures"])
        if opacity := opacity and opacity * _over_ground(state, ink.camera, box, ink.size):
            pairs, strength, joined = _plate(box, ink.size)
            ink.flat_sheet(pairs, BLACK, opacity * strength, joined)


def _lower_for_large_type(state: State) -> float:
    """How much further down the frame the captions at its top reach, as a fraction of its height."""
    return _LOWER_A_SIZE * max(state.look.type_size - 1, 0)


def draw_day_band(ink: Ink, state: State) -> None:
    """Darken a daylit sky behind the captions. A plate would be a blot there, so it gets a full band."""
    if day := (1 - darkness(state)) * max((shown.opacity for shown in state.captions), default=0):
        lower = _lower_for_large_type(state)
        _band(ink, _DAY_SKY_BAND[0] + lower, _DAY_SKY_BAND[1] + lower, _ON_DAY_SKY * day)


def _back_the_foot(frame: np.ndarray, state: State, size: tuple[int, int]) -> None:
    """Darken the foot of the frame, up to the top of any credits. Sunlit ground needs more than a sky or the night."""
    page = page_of(state, size)
    raised = FOOT - page.foot / size[1] if page.is_for_phone else 0
    if state.camera.distance == STANDING_KM:
        _darken(frame, _STANDING_BAND[0] - raised, _STANDING_BAND[1] - raised, _ON_DAY_SKY)
        return
    sine = state.stage.sun_direction @ state.stage.axes[2] + state.stage.sun_lift
    dark = _FOOT_FROM - raised - _HIGHER_BY_DAY * float(smoothstep(*_DAY_SINE, sine))
    dark -= _HIGHER_IF_NARROW * (not page.is_wide or page.is_enlarged)  # there, the read-outs stand above the notes
    if "credits" in state.cued:
        dark += state.opacity["credits"] * min(
            min((line.y for line in credit_block(state, page)), default=size[1]) / size[1] - dark, 0
        )
    opacity = max(_UNDER_NOTES, _ON_GROUND * state.opacity["readouts"], _UNDER_CREDITS * state.opacity["credits"])
    near = 1.0 if state.stage.is_rough else float(smoothstep(*_NEAR_KM, state.camera.distance))
    _darken(frame, dark - _FOOT_FEATHER, dark, opacity * near)


def back_the_panels(frame: np.ndarray, state: State) -> None:
    """Darken a drawn frame where its key figures, read-outs and credits are to go."""
    size = (frame.shape[1], frame.shape[0])
    wide = size[0] >= WIDE * size[1]
    clear, dark = _BESIDE_FIGURES if wide else (height + _lower_for_large_type(state) for height in _OVER_FIGURES)
    _darken(frame, clear, dark, _UNDER_FIGURES * state.opacity["figures"], across=wide)
    if state.camera.space == "earth" and (state.look.text or state.stage.is_rough):
        _back_the_foot(frame, state, size)


def draw_backing(ink: Ink, state: State) -> None:
    if ink.camera.space == "earth":
        _back_captions(ink, state)
    elif captions := max((shown.opacity for shown in state.captions if shown.caption.y < 0.1), default=0):
        lower = _lower_for_large_type(state)
        _band(ink, 0.22 + lower, 0.14 + lower, 0.8 * captions)
