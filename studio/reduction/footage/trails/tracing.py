"""Following a bright line from a short piece of it to its ends, as it bends, widens and breaks."""

from dataclasses import dataclass, replace
from typing import Self

import cv2
import numpy as np
from scipy.ndimage import uniform_filter1d

from studio.astro.vectors import Array, unit
from studio.reduction.footage.trails.ridges import SIDE_PX, Layer, Pyramid

_DEGREE_FROM_PX = (60, 400, 800)
"""The lengths from which an arc gets a second, a third and a fourth power."""
_SEARCH_PX = 2
"""How far from its expected place the middle of a line is looked for, in the pixels of a layer."""
_LIT_SIGMAS = 1.2
"""A place that is brighter than this lengthens the line, and a dimmer one counts against going on."""
_WIDE_SIGMAS = 4.0
"""A coarse layer is heard only above this, so that a line does not run on into cloud."""
_MOST_GAIN = 2.0
"""A piece of line can pay for a gap of up to about this many times its own length."""
_FIRST_STEP_PX, _LEAST_STEP_PX, _MOST_STEP_PX = 10.0, 36.0, 110.0
"""How far beyond each end a round of tracing looks."""
_MOST_ROUNDS = 24
_STAR_PX = 14
"""The longest that a star's image is, down to a fifth of its peak."""


@dataclass(frozen=True, eq=False)
class Arc:
    """A gentle curve, as a great circle is through any lens: a polynomial about a straight line."""

    origin: Array
    heading: Array
    bend: Array
    start_px: float
    end_px: float

    @classmethod
    def through(cls, places: Array, weights: Array, ends: Array, scale: float) -> Self:
        """It is fitted to the places, of which a few may be strays, and runs between the two `ends`."""
        origin, heading = ends.mean(axis=0), unit(ends[1] - ends[0])
        along, across = (places - origin) @ heading, (places - origin) @ (heading[::-1] * (-1, 1))
        half_px = float((ends[1] - origin) @ heading)
        degree = 1 + int(np.searchsorted(_DEGREE_FROM_PX, np.ptp(along) / np.sqrt(scale)))
        design, held = np.vander(along / half_px, degree + 1), weights
        for _ in range(3):
            bend = np.linalg.solve((design.T * held) @ design + 1e-9 * np.eye(degree + 1), design.T @ (held * across))
            held = weights / (1 + ((across - design @ bend) / (0.7 * np.sqrt(scale))) ** 2)
        return cls(origin, heading, bend / half_px ** np.arange(degree, -1, -1), -half_px, half_px)

    @property
    def length_px(self) -> float:
        return self.end_px - self.start_px

    @property
    def normal(self) -> Array:
        return self.heading[::-1] * (-1, 1)

    @property
    def ends(self) -> Array:
        return self.at(np.array([self.start_px, self.end_px]))

    def spread(self, count: int) -> Array:
        """Places evenly spread from end to end."""
        return self.at(np.linspace(self.start_px, self.end_px, count))

    def at(self, along_px: Array) -> Array:
        return self.origin + along_px[:, None] * self.heading + np.polyval(self.bend, along_px)[:, None] * self.normal

    def normals(self, along_px: Array) -> Array:
        return unit(self.normal - np.polyval(np.polyder(self.bend), along_px)[:, None] * self.heading)

    def grid(self, along_px: Array, across_px: Array) -> Array:
        """Along × across × (x, y)."""
        return self.at(along_px)[:, None] + across_px[:, None] * self.normals(along_px)[:, None]

    def distances_px(self, places: Array) -> Array:
        """From each place to the arc."""
        nearest = self.at(np.clip((places - self.origin) @ self.heading, self.start_px, self.end_px))
        return np.hypot(*(places - nearest).T)


@dataclass(frozen=True, eq=False)
class Reading:
    """What is seen at each place along an arc, in the layer that shows it best."""

    sigmas: Array
    offsets_px: Array
    """From the arc to the middle of the light."""
    scales: Array


def _read_layer(layer: Layer, places: Array, normals: Array, finest: Array) -> tuple[Array, Array, Array]:
    """The contrast of the line with its brighter side, the noise, and the offset of its middle."""
    across = np.arange(-SIDE_PX - _SEARCH_PX, SIDE_PX + _SEARCH_PX + 1) * layer.scale
    strip, middle = layer.read(layer.light, places[:, None] + across[:, None] * normals[:, None]), len(across) // 2
    # A coarse layer spreads light beyond the end of the line, where the finest shows none.
    top = np.minimum(strip[:, middle], finest)
    contrast = top - np.maximum(strip[:, middle - SIDE_PX], strip[:, middle + SIDE_PX])
    smooth = cv2.blur(strip, (1, 5))
    ridge = smooth[:, SIDE_PX:-SIDE_PX] - (smooth[:, : -2 * SIDE_PX] + smooth[:, 2 * SIDE_PX :]) / 2
    weights = np.maximum(ridge - 0.5 * ridge.max(axis=1, keepdims=True), 1e-12)
    offsets_px = weights @ across[SIDE_PX:-SIDE_PX] / weights.sum(axis=1)
    return contrast, layer.read(layer.noise, places[None])[0], offsets_px


def read_along(pyramid: Pyramid, arc: Arc, along_px: Array, scale: float) -> Reading:
    """Layers coarser than `scale` count only where the line is as bright as in its finer parts, as in a flare."""
    places, normals = arc.at(along_px), arc.normals(along_px)
    layers = [layer for layer in pyramid.layers if layer.scale <= 4 * scale]
    finest = layers[0].read(layers[0].light, places[None])[0]
    contrast, noise, offsets = np.swapaxes([_read_layer(layer, places, normals, finest) for layer in layers], 0, 1)
    scales, sigmas = np.array([layer.scale for layer in layers]), contrast / noise
    known = (along_px >= arc.start_px) & (along_px <= arc.end_px)
    usual = contrast[scales <= scale].max(axis=0)[known].mean()
    least = np.where(scales > scale, 1.0, 0.25)[:, None] * usual
    heard = (sigmas > _WIDE_SIGMAS) & (contrast > least) & (contrast > 1.3 * np.roll(contrast, 1, axis=0))
    heard[0] = True
    best = np.where(heard, contrast, -np.inf).argmax(axis=0), np.arange(len(places))
    return Reading(np.where(pyramid.shows(places), sigmas[best], -np.inf), offsets[best], scales[best[0]])


def _lit_span(sigmas: Array, middle: int) -> tuple[int, int]:
    """The stretch about the middle that gains most. A place gains little however bright it is, so a star does too."""
    gains = np.clip(sigmas - _LIT_SIGMAS, -1, _MOST_GAIN)
    return middle - int(np.argmax(np.cumsum(gains[middle::-1]))), middle + int(np.argmax(np.cumsum(gains[middle:])))


def _grown(pyramid: Pyramid, arc: Arc, scale: float, step_px: float) -> Arc | None:
    along_px = np.arange(arc.start_px - step_px, arc.end_px + step_px)
    seen = read_along(pyramid, arc, along_px, scale)
    known = (along_px >= arc.start_px) & (along_px <= arc.end_px)
    anchor = int(np.argmax(uniform_filter1d(np.clip(seen.sigmas, -1, 8), 15) * known))
    first, last = _lit_span(seen.sigmas, anchor)
    if last - first < 5:
        return None
    lit = slice(first, last + 1)
    places = arc.at(along_px[lit]) + seen.offsets_px[lit, None] * arc.normals(along_px[lit])
    weights = np.clip(seen.sigmas[lit], 0.01, 5) ** 2 / seen.scales[lit]
    return Arc.through(places, weights, arc.at(along_px[[first, last]]), scale)


def trace(pyramid: Pyramid, place: Array, heading: Array, scale: float) -> Arc | None:
    """The line on which a seed lies, if it lies on one."""
    arc, settled = Arc(place, heading, np.zeros(2), -4.0 * scale, 4.0 * scale), 0
    for turn in range(_MOST_ROUNDS):
        step_px = float(np.clip(0.7 * arc.length_px, _LEAST_STEP_PX, _MOST_STEP_PX)) if turn else _FIRST_STEP_PX
        if (grown := _grown(pyramid, arc, scale, step_px)) is None:
            return None
        settled = settled + 1 if grown.length_px < arc.length_px + 2 else 0
        arc = grown
        if settled == 2:
            break
    return arc


def without_stars(pyramid: Pyramid, arc: Arc, scale: float) -> Arc:
    """It leaves off a round spot at either end that is parted from the line, or far outshines a faint end."""
    along_px = np.arange(arc.start_px, arc.end_px + 0.5)
    sigmas = np.maximum(read_along(pyramid, arc, along_px, scale).sigmas, 0)
    first, cut = (max(_star_length(way), _stray_length(way)) for way in (sigmas, sigmas[::-1]))
    last = len(sigmas) - 1 - cut
    return replace(arc, start_px=along_px[first], end_px=along_px[last]) if last - first > 5 else arc


def _stray_length(sigmas: Array) -> int:
    """How many places at the start are only specks, in front of where the line begins abruptly from a dark sky."""
    level = np.percentile(sigmas, 70)
    begins = int(np.argmax(sigmas > level / 2))
    dark = np.flatnonzero(sigmas[:begins] < _LIT_SIGMAS)
    is_abrupt = len(dark) and begins - dark[-1] <= 5 and level > 6
    return int(dark[-1]) if is_abrupt and np.count_nonzero(sigmas[: dark[-1]] > 2) < _STAR_PX else 0


def _star_length(sigmas: Array) -> int:
    """How many places at the start belong to a star and to the gap behind it."""
    peak = int(np.argmax(sigmas[: _STAR_PX // 2 + 2]))
    dim = np.flatnonzero(sigmas[peak:_STAR_PX] < 0.2 * sigmas[peak])
    if sigmas[peak] < 4 or not len(dim) or len(sigmas) < 2 * _STAR_PX:
        return 0
    rest = sigmas[peak + dim[0] :]
    if np.percentile(rest[:_STAR_PX], 75) > 0.5 * sigmas[peak] and rest[:5].max() > 0.5 * sigmas[peak]:
        return 0  # the next bead of a chopped trail
    start = 2 + int(np.argmin(np.cumsum(np.r_[0, np.clip(rest[2:] - _LIT_SIGMAS, -1, _MOST_GAIN)])))
    return peak + int(dim[0]) + start
