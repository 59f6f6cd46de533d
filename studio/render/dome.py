"""A fulldome master: 180° in an equidistant circle, with the zenith in the middle and the front at the bottom.

The film's own frame keeps its angular size and its type, and sits above the front of the dome. Five faces of a cube
fill in all around it.
"""

from dataclasses import replace
from functools import lru_cache

import cv2
import numpy as np

from studio.astro.earth import horizon_axes_at
from studio.astro.vectors import Array
from studio.render.footage.full_frame import footage_frame
from studio.render.footage.marks import footage_marks
from studio.render.layout.whole_frame import lay_out
from studio.render.renderer import Renderer
from studio.render.type.sprites import paint
from studio.scene.camera import FOCAL, Camera
from studio.scene.state import State

_RAISED_RAD = np.radians(38)
_FACES = np.array([
    [(1, 0, 0), (0, 1, 0), (0, 0, 1)], [(0, 0, -1), (0, 1, 0), (1, 0, 0)], [(0, 0, 1), (0, 1, 0), (-1, 0, 0)],
    [(1, 0, 0), (0, 0, 1), (0, -1, 0)], [(1, 0, 0), (0, 0, -1), (0, 1, 0)], [(-1, 0, 0), (0, 1, 0), (0, 0, -1)],
], float)  # fmt: skip
"""Right, down and forward of each, in the camera's own axes."""
_OVERLAP = 1.02
_LONGEST_FOCAL = 0.75 * FOCAL
_DARK, _FEATHER = (0, 0, 0, 255), 0.04


@lru_cache(maxsize=1)
def _rays(side: int) -> np.ndarray:
    """The direction of each pixel of the dome, in the camera's own axes. Outside the circle they are 0."""
    x, y = np.meshgrid(*[((np.arange(side) + 0.5) * 2 / side - 1).astype(np.float32)] * 2)
    radius = np.hypot(x, y)
    outward, up = np.sinc(radius / 2) * np.float32(np.pi / 2), np.cos(radius * np.float32(np.pi / 2))
    cos, sin = np.float32(np.cos(_RAISED_RAD)), np.float32(np.sin(_RAISED_RAD))
    return (
        np.dstack([x * outward, sin * y * outward - cos * up, cos * y * outward + sin * up]) * (radius <= 1)[..., None]
    )


@lru_cache(maxsize=1)
def _cube_map(side: int, face_px: int) -> tuple[list[int], np.ndarray]:
    """The faces that are needed, and where each pixel lies in a stack of them."""
    rays, where = _rays(side), np.full((side, side, 2), -9, np.float32)
    nearest = np.where(rays.any(axis=-1), np.argmax(rays @ _FACES[:, 2].T.astype(np.float32), axis=-1), -1)
    needed = [index for index in range(len(_FACES)) if (nearest == index).any()]
    for place, index in enumerate(needed):
        own = rays[nearest == index] @ _FACES[index].T
        where[nearest == index] = (own[:, :2] / own[:, 2:] / _OVERLAP + 1) * face_px / 2 - 0.5 + (0, place * face_px)
    return needed, where


@lru_cache(maxsize=2)
def _screen_map(side: int, size: tuple[int, int], focal: float, is_round: bool) -> np.ndarray:
    rays = _rays(side)
    lens = Camera("sky", np.zeros(3), np.eye(3), 1, (0, 0), focal, is_round)
    return np.where(lens.is_ahead(rays)[..., None], np.clip(lens.own_to_px(rays, size) - 0.5, -9, 3e4), -9).astype(
        np.float32
    )


def _centred(camera: Camera, size: tuple[int, int]) -> Array:
    """Axes that look where the middle of its frame does."""
    forward = camera.ray(np.array(size) / 2, size)
    forward /= np.linalg.norm(forward)
    right = camera.axes[0] - (camera.axes[0] @ forward) * forward
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(forward, right), forward])


def _looking_ahead(state: State, size: tuple[int, int], steady: Camera) -> State:
    """The same view with no shift, and with a lens no wider than type can bear.

    A witness turns to follow the fireball, but a dome must not. There it takes the heading and the lens of `steady`.
    """
    camera = replace(state.camera, axes=_centred(state.camera, size), shift=(0.0, 0.0))
    if "horizon" in state.cued:  # the dome's rim is then the true horizon
        up, right = horizon_axes_at(camera.position)[2], steady.axes[0]
        forward = np.cos(_RAISED_RAD) * np.cross(up, right) + np.sin(_RAISED_RAD) * up
        camera = replace(camera, axes=np.array([right, np.cross(forward, right), forward]), focal=steady.focal)
    camera = replace(camera, focal=float(np.clip(round(camera.focal, 1), 0.5, _LONGEST_FOCAL)))
    return replace(state, camera=camera)


@lru_cache(maxsize=4)
def _samples_ahead(samples: tuple[State, ...], size: tuple[int, int], steady: Camera) -> tuple[State, ...]:
    return tuple(_looking_ahead(sample, size, steady) for sample in samples)


def _flat_dome(renderer: Renderer, state: State, size: tuple[int, int], side: int) -> np.ndarray:
    """A picture hangs in the dark, like a screen. The ground of a card or a figure spreads over the whole dome."""
    screen = renderer.draw(replace(state, look=state.look.but(theme="dark"), fading_out=None), size)
    spreads = state.shot.media is None or state.shot.media.file is None
    around = (*np.median(screen[[0, -1]], axis=(0, 1))[:3].tolist(), 255) if spreads else _DARK
    if spreads:
        edge = max(round(_FEATHER * size[1]), 1)
        kept = np.pad(
            np.ones((size[1] - 2 * edge, size[0] - 2 * edge, 1), "f4"), ((edge,), (edge,), (0,)), "linear_ramp"
        )
        screen = np.round(kept * screen + (1 - kept) * np.array(around, np.float32)).astype(np.uint8)
    frame = cv2.remap(
        screen, _screen_map(side, size, _LONGEST_FOCAL, False), None, cv2.INTER_LINEAR, borderValue=around
    )
    frame[~_rays(side).any(axis=-1)] = _DARK
    return frame


def _scene_dome(renderer: Renderer, state: State, size: tuple[int, int], side: int) -> np.ndarray:
    face_px = max(round(0.7 * side), 16)
    steady = (state.samples or (state,))[len(state.samples) // 2].camera
    ahead = replace(_looking_ahead(state, size, steady), samples=_samples_ahead(state.samples, size, steady))
    camera, (needed, where), faces = ahead.camera, _cube_map(side, face_px), []
    for index in needed:
        face = replace(camera, axes=_FACES[index] @ camera.axes, focal=0.5 / _OVERLAP, is_round=False)
        draw = renderer.windows(replace(ahead, camera=face), (face_px, face_px), None, unit=0.3 * side / 1080)
        faces.append(draw((0, 0), (face_px, face_px)))
    frame = cv2.remap(np.vstack(faces), where, None, cv2.INTER_LINEAR, borderValue=_DARK)
    screen = np.zeros((size[1], size[0], 4), np.uint8)
    if covered := state.opacity["recording"]:
        screen = cv2.convertScaleAbs(footage_frame(ahead, size), alpha=covered)
    layout = lay_out(ahead, size)
    pieces = (*footage_marks(ahead, size, layout.panels), *layout.pieces)
    for piece in sorted(pieces, key=lambda piece: not piece.key.startswith("inset:")):
        paint(screen, piece)
    screen = cv2.remap(screen, _screen_map(side, size, camera.focal, camera.is_round), None, cv2.INTER_LINEAR)
    return cv2.add(cv2.multiply(frame, cv2.merge([255 - screen[..., 3]] * 4), scale=1 / 255), screen)


def draw_dome(renderer: Renderer, state: State, side: int) -> np.ndarray:
    height = max(round(0.42 * side), 64)
    draw = _flat_dome if state.shot.setting == "flat" else _scene_dome
    frame = draw(renderer, state, (round(height * 16 / 9), height), side)
    if state.fading_out:
        before, share = state.fading_out
        frame = cv2.addWeighted(draw_dome(renderer, before, side), share, frame, 1 - share, 0)
    return frame
