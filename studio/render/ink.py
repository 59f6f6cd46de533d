"""Lines, dots, glows and fills, gathered into one batch of triangles in screen space.

Widths are in pixels of a 1080-line frame. Edges fade in the shader, so nothing needs multisampling. Shapes
are painted in the order in which they are added.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from studio.astro.vectors import Array, unit
from studio.scene.camera import Camera

_QUAD = np.array([[0, 1, 2], [2, 1, 3]])
_SIDES = np.array([-1.0, 1.0])
_AROUND_A_DOT = np.array([[0, -2], [np.sqrt(3), 1], [-np.sqrt(3), 1]])
_AROUND_A_GLOW = 1.083 * np.array([(np.cos(a), np.sin(a)) for a in np.arange(8) * np.pi / 4])
_GLOW_CORNERS = np.array([(0, i, i + 1) for i in range(1, 7)])
_AROUND_A_DROP = np.roll(_AROUND_A_GLOW, -2, axis=0)
"""It starts at the side, so that no triangle lies in both the front half and the back half."""
_AROUND_A_PUFF = np.array([[-1.0, -1], [1, -1], [-1, 1], [1, 1]])
_GLOW_COVERS = 0.35
"""A glow mostly adds light, and hides only this share of what lies behind it."""
_FINEST_GLOW_PX = 1.5
_UNSEEN = 0.002
_PUFF_EDGE = 0.68
"""A puff fades out over this share of its radius."""


@cache
def rgb(colour: str) -> Array:
    return np.array(list(bytes.fromhex(colour[1:]))) / 255


def frame_unit(size: tuple[int, int]) -> float:
    """The size in this frame of one pixel of a 1080-line frame."""
    return min(size) / 1080


def is_tall(size: tuple[int, int]) -> bool:
    return size[0] < 0.8 * size[1]


def type_unit(size: tuple[int, int]) -> float:
    """A tall frame is watched on a phone, so its type is larger."""
    return frame_unit(size) * (1.22 if is_tall(size) else 1)


@dataclass(frozen=True)
class Triangles:
    points: np.ndarray
    colours: np.ndarray
    shapes: np.ndarray
    corners: np.ndarray


class Ink:
    """Colours, opacities and widths are given once, or once for each point."""

    def __init__(self, camera: Camera, size: tuple[int, int], unit: float | None = None) -> None:
        self.camera = camera
        self.size = size
        self.unit = unit or frame_unit(size)
        self._vertices: list[np.ndarray] = [np.empty((0, 11), np.float32)]
        self._corners: list[np.ndarray] = [np.empty((0, 3), np.int64)]
        self._count = 0

    def triangles(self) -> Triangles:
        vertices = np.concatenate(self._vertices)
        return Triangles(
            vertices[:, :3].copy(), vertices[:, 3:7].copy(), vertices[:, 7:].copy(), np.concatenate(self._corners)
        )

    def _add(
        self,
        pixels: Array,
        offsets: ArrayLike,
        radius: Array,
        peak: Array | float,
        colour: Array,
        opacity: Array,
        corners: np.ndarray,
    ) -> None:
        """`pixels` is items × vertices × 2; radius, colour and opacity are by item, and the peak may be."""
        vertices = np.zeros((*pixels.shape[:2], 11), np.float32)
        vertices[..., :2] = pixels
        vertices[..., 3:6] = (colour * opacity[:, None])[:, None]
        is_glow = isinstance(peak, np.ndarray) or peak > 0
        vertices[..., 6] = np.minimum(opacity, 1)[:, None] * (_GLOW_COVERS if is_glow else 1)
        vertices[..., 7:9] = offsets
        vertices[..., 9] = radius[:, None]
        vertices[..., 10] = peak[:, None] if isinstance(peak, np.ndarray) else peak
        self._keep(vertices, corners)

    def _keep(self, vertices: np.ndarray, corners: np.ndarray) -> None:
        self._vertices.append(vertices.reshape(-1, 11))
        self._corners.append(corners.reshape(-1, 3) + self._count)
        self._count += len(self._vertices[-1])

    def _pen(self, count: int, width: ArrayLike, opacity: Array, glow: float, power: int) -> tuple[Array, Array, Array]:
        """The radius, reach and opacity of a stroke.

        What is thinner than a pixel is drawn fainter instead, so it cannot crawl.
        """
        wanted = np.multiply(width, np.full(count, self.unit / 2))
        radius = np.maximum(wanted, _FINEST_GLOW_PX if glow else 0.6)
        return radius, radius + (0 if glow else 0.5), opacity * (wanted / radius) ** power

    def line(
        self,
        points: Array,
        colour: Array,
        opacity: ArrayLike,
        width: ArrayLike,
        *,
        glow: float = 0,
        joined: np.ndarray | None = None,
    ) -> None:
        """A line through points. `joined` says which neighbours are linked."""
        pixels, visible = self.camera.project(points, self.size)
        self.flat_line(
            pixels, colour, visible * np.asarray(opacity), width, glow=glow, joined=joined, usable=visible > 0
        )

    def flat_line(
        self,
        pixels: Array,
        colour: Array,
        opacity: ArrayLike,
        width: ArrayLike,
        *,
        glow: float = 0,
        joined: np.ndarray | None = None,
        usable: np.ndarray | None = None,
    ) -> None:
        radius, reach, alpha = self._pen(len(pixels), width, np.asarray(opacity, float), glow, 1)
        linked = (alpha[:-1] + alpha[1:] > 0) & (True if joined is None else joined)
        if usable is not None:
            linked &= usable[:-1] & usable[1:]
        step = unit(np.diff(pixels, axis=0)) * linked[:, None]
        tangent = unit(np.vstack([step, [0, 0]]) + np.vstack([[0, 0], step]))
        across = reach[:, None, None] * _SIDES[:, None]
        edges = pixels[:, None] + across * (tangent[:, ::-1] * [-1, 1])[:, None]
        corners = 2 * np.flatnonzero(linked)[:, None, None] + _QUAD
        self._add(edges, across * [1, 0], radius, glow, colour, alpha, corners)

    def segments(self, starts: Array, ends: Array, colour: Array, opacity: ArrayLike, width: float) -> None:
        """Draw separate straight lines. Opacity may be given for each line's two ends."""
        starts, ends = np.broadcast_arrays(starts, ends)
        pairs = np.stack([starts, ends], axis=1)
        own = self.camera.to_own(pairs)
        depth, near = own[..., 2:], self.camera.near
        cut = np.clip((near - depth) / np.where(depth < near, np.maximum(depth[:, ::-1] - depth, 1e-12), 1), 0, 1)
        pixels = self.camera.own_to_px(own + cut * (own[:, ::-1] - own), self.size).reshape(-1, 2)
        alpha = self.camera.clearance(pairs) * (depth.max(axis=1) > near) * np.asarray(opacity)
        self.flat_line(pixels, colour, alpha.ravel(), width, joined=np.arange(len(pixels) - 1) % 2 == 0)

    def dots(self, points: Array, colour: Array, opacity: ArrayLike, width: ArrayLike, *, glow: float = 0) -> None:
        pixels, visible = self.camera.project(np.atleast_2d(points), self.size)
        self.flat_dots(pixels, colour, visible * np.asarray(opacity), width, glow=glow)

    def flat_dots(self, pixels: Array, colour: Array, opacity: ArrayLike, width: ArrayLike, *, glow: float = 0) -> None:
        radius, reach, alpha = self._pen(len(pixels), width, np.asarray(opacity, float), glow, 2)
        keep = (alpha > _UNSEEN) & np.all((pixels > -reach[:, None]) & (pixels < self.size + reach[:, None]), axis=1)
        outline, fan = (_AROUND_A_GLOW, _GLOW_CORNERS) if reach.max(initial=0) > 12 else (_AROUND_A_DOT, _QUAD[:1])
        offsets = reach[keep, None, None] * outline
        corners = len(outline) * np.arange(keep.sum())[:, None, None] + fan
        colours = np.broadcast_to(colour, (len(pixels), 3))[keep]
        self._add(pixels[keep, None] + offsets, offsets, radius[keep], glow, colours, alpha[keep], corners)

    def flat_strands(
        self, pixels: Array, colour: Array, opacity: Array, width: Array, glow: Array, usable: np.ndarray
    ) -> None:
        """Glowing lines that run side by side. The arrays are strands × points, but `glow` is by strand.

        Their widths all lie square to the chord of the first, so that a wide one can wander without folding.
        """
        radius, _, alpha = self._pen(opacity.size, width.ravel(), opacity.ravel(), 1, 1)
        shows = alpha.reshape(opacity.shape) > _UNSEEN
        strand, point = np.nonzero((shows[:, :-1] | shows[:, 1:]) & usable[:-1] & usable[1:])
        if not len(strand):
            return
        normal = unit(pixels[0, point.max() + 1] - pixels[0, point.min()])[::-1] * [-1, 1]
        across = radius.reshape(*opacity.shape, 1, 1) * _SIDES[:, None]
        edges = pixels[:, :, None] + across * normal
        corners = 2 * (strand * len(usable) + point)[:, None, None] + _QUAD
        offsets, peak = across.reshape(-1, 2, 1) * [1, 0], np.repeat(glow, len(usable))
        self._add(edges.reshape(-1, 2, 2), offsets, radius, peak, colour.reshape(-1, 3), alpha, corners)

    def flat_drops(
        self, pixel: Array, heading: Array, colour: Array, opacity: Array, reach: Array, glow: Array
    ) -> None:
        """Glows about one pixel, each drawn out along its own heading, which is a unit vector.

        Each row of `reach` says how far a glow extends ahead, behind and to the side.
        """
        wanted = reach * self.unit
        drawn = np.maximum(wanted, _FINEST_GLOW_PX)
        forward, sideways = _AROUND_A_DROP.T
        along, across = forward * np.where(forward > 0, drawn[:, :1], drawn[:, 1:2]), sideways * drawn[:, 2:]
        outline = along[..., None] * heading[:, None] + across[..., None] * (heading[:, None, ::-1] * [-1, 1])
        corners = len(_AROUND_A_DROP) * np.arange(len(reach))[:, None, None] + _GLOW_CORNERS
        alpha = opacity * (wanted / drawn)[:, 1:].prod(axis=1)
        self._add(pixel + outline, _AROUND_A_DROP, np.ones(len(reach)), glow, colour, alpha, corners)

    def flat_puffs(self, pixels: Array, colour: Array, opacity: Array, radius: Array, light: Array, way: Array) -> None:
        """Soft balls of smoke. Each gains the colour `light` on the side toward `way`, and loses it on the other."""
        reach = np.maximum(radius * self.unit, _FINEST_GLOW_PX)
        near = np.abs(pixels - np.divide(self.size, 2)) < np.divide(self.size, 2) + reach[:, None]
        keep = np.flatnonzero((opacity > _UNSEEN) & near[:, 0] & near[:, 1])
        reach, alpha = reach[keep, None], opacity[keep, None]
        vertices = np.zeros((len(keep), len(_AROUND_A_PUFF), 11), np.float32)
        vertices[..., 7:9] = reach[..., None] * _AROUND_A_PUFF
        vertices[..., :2] = pixels[keep, None] + vertices[..., 7:9]
        vertices[..., 3:6] = (colour[keep, None] + light[keep, None] * (_AROUND_A_PUFF @ way)[:, None]) * alpha[
            ..., None
        ]
        vertices[..., 6] = alpha
        vertices[..., 9] = reach - 0.5
        vertices[..., 10] = 1 / np.maximum(_PUFF_EDGE * reach, 1) - 1
        self._keep(vertices, len(_AROUND_A_PUFF) * np.arange(len(keep))[:, None, None] + _QUAD)

    def ring(self, point: Array, colour: Array, opacity: float, diameter: float, width: float) -> None:
        pixel, visible = self.camera.project(point, self.size)
        angle = np.linspace(0, 2 * np.pi, 97)
        self.flat_line(
            pixel + diameter / 2 * self.unit * np.c_[np.cos(angle), np.sin(angle)], colour, opacity * visible, width
        )

    def sheet(self, edge: Array, other_edge: Array, colour: Array, opacity: ArrayLike) -> None:
        """The surface between two lines of points. Opacity may be given for each of the two."""
        pairs = np.stack(np.broadcast_arrays(edge, other_edge), axis=1)
        pixels, visible = self.camera.project(pairs, self.size)
        ahead = np.all(self.camera.is_ahead(self.camera.to_own(pairs)), axis=1)
        self.flat_sheet(pixels, colour, visible * np.asarray(opacity), ahead[:-1] & ahead[1:])

    def flat_sheet(self, pairs: Array, colour: Array, opacity: ArrayLike, linked: np.ndarray | None = None) -> None:
        alpha = np.broadcast_to(np.asarray(opacity, float), pairs.shape[:2]).ravel()
        shows = alpha[::2] + alpha[1::2] > 0
        strips = np.flatnonzero((shows[:-1] | shows[1:]) & (True if linked is None else linked))
        self._add(pairs.reshape(-1, 1, 2), 0, np.ones(len(alpha)), 0, colour, alpha, 2 * strips[:, None, None] + _QUAD)

    def flat_mesh(self, pixels: Array, colour: Array, opacity: Array, covers: float = 1) -> None:
        """A wash over a grid of pixels, which is rows × columns × 2. With `covers` under 1, it partly adds light."""
        index = np.arange(opacity.size).reshape(opacity.shape)
        cells = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, :-1], index[1:, 1:]], axis=-1).reshape(-1, 4)
        vertices = np.zeros((*opacity.shape, 11), np.float32)
        vertices[..., :2] = pixels
        vertices[..., 3:6] = colour * opacity[..., None]
        vertices[..., 6] = covers * opacity
        vertices[..., 9] = 1
        self._keep(vertices, cells[opacity.ravel()[cells].max(axis=1) > _UNSEEN][:, _QUAD])
