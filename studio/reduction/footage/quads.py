"""Guesses at which stars are which, from the shapes of groups of four (after Lang et al. 2010).

A small group keeps its shape through any round lens, once the lens's bending is roughly undone. So a few kinds of
lens are tried in turn, and each group that looks like one in the sky is checked against the stars around it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.spatial import KDTree

from studio.astro.vectors import Array, dot, norm, unit
from studio.reduction.footage.plate_models import rotation_onto

_SKY_TIERS, _SKY_NEIGHBOURS = (25, 50, 100, 200, 400, 800, 1600), 8
_PICTURE_TIERS, _PICTURE_NEIGHBOURS = (7, 11, 18, 30, 50, 90), 5
_SHAPE_TOLERANCE = 0.03
_RESCALE = 1.6
_WITNESSES = 12
_LEAST_SCORE = 3.0
_PAIRS = np.array([(a, b, *sorted({0, 1, 2, 3} - {a, b})) for a, b in combinations(range(4), 2)])
_RELABELLINGS = ((0, 1, 2, 3), (0, 1, 3, 2), (1, 0, 2, 3), (1, 0, 3, 2))


@dataclass(frozen=True)
class Lens:
    directions: Callable[[Array, Array], Array]
    """From pixels (guesses × points × 2), and a factor on its scale for each guess."""
    rescale: float = _RESCALE
    """How far that factor may be from 1."""


@dataclass(frozen=True, eq=False)
class Guess:
    score: float
    sources: np.ndarray
    stars: np.ndarray


def _groups(points: Array, tiers: tuple[int, ...], neighbours: int) -> np.ndarray:
    """Among the brightest few, then among more: each point with any three of its nearest."""
    groups = []
    for count in sorted({min(tier, len(points)) for tier in tiers}):
        near = KDTree(points[:count]).query(points[:count], min(neighbours + 1, count))[1]
        groups.append(near[:, [(0, *others) for others in combinations(range(1, near.shape[1]), 3)]].reshape(-1, 4))
    keys = np.unique(np.sort(np.vstack(groups), axis=1) @ 4096 ** np.arange(4))
    return keys[:, None] // 4096 ** np.arange(4) % 4096


def _widest_first(points: Array, groups: np.ndarray) -> np.ndarray:
    lengths = norm(points[groups[:, _PAIRS[:, 0]]] - points[groups[:, _PAIRS[:, 1]]])
    return np.take_along_axis(groups, _PAIRS[np.argmax(lengths, axis=1)], axis=1)


def _shapes(corners: Array) -> Array:
    """Where the last two of each four lie, along and across the line between the first two, in lengths of that line."""
    middle, line = unit(corners[:, 0] + corners[:, 1]), corners[:, 1] - corners[:, 0]
    axes = np.stack([line, np.cross(middle, line)], axis=-1) / np.maximum(dot(line, line), 1e-12)[:, None, None]
    return (corners[:, 2:] @ axes).reshape(-1, 4)


class SkyShapes:
    """Of the stars that are up, given brightest first."""

    def __init__(self, stars: Array) -> None:
        self.stars = stars[: _SKY_TIERS[-1]]
        self._groups = _widest_first(self.stars, _groups(self.stars, _SKY_TIERS, _SKY_NEIGHBOURS))
        self._shapes = KDTree(_shapes(self.stars[self._groups]), balanced_tree=False)
        self._tiers = [KDTree(stars[:count]) for count in 2 * np.array(_SKY_TIERS)]

    def guesses(self, pixels: Array, lens: Lens, mirrored: bool, most: int) -> Iterator[Guess]:
        """The likeliest first."""
        pixels, flip = pixels[: _PICTURE_TIERS[-1]], np.array([1, -1 if mirrored else 1, 1])
        own = lens.directions(pixels[None], np.ones(1))[0] * flip
        groups = _widest_first(own, _groups(own, _PICTURE_TIERS, _PICTURE_NEIGHBOURS))
        groups = groups[:, _RELABELLINGS].reshape(-1, 4)
        pairs = KDTree(_shapes(own[groups])).sparse_distance_matrix(
            self._shapes, _SHAPE_TOLERANCE, output_type="ndarray"
        )
        sources, stars = groups[pairs["i"]], self._groups[pairs["j"]]
        span = norm(self.stars[stars[:, 0]] - self.stars[stars[:, 1]])
        factor = span / np.maximum(norm(own[sources[:, 0]] - own[sources[:, 1]]), 1e-9)
        keep = np.abs(np.log(factor)) < np.log(lens.rescale)
        sources, stars, span, factor = sources[keep], stars[keep], span[keep], factor[keep]
        if not len(sources):
            return

        # The witnesses are the nearest other sources that are about as bright.
        faintness = np.arange(len(own)) > np.maximum(2 * sources.max(axis=1, keepdims=True), _WITNESSES + 4)
        remoteness = -(own[sources].sum(axis=1) @ own.T) + 10 * faintness
        np.put_along_axis(remoteness, sources, np.inf, axis=1)
        witnesses = np.argsort(remoteness, axis=1)[:, : min(_WITNESSES, len(own) - 4)]
        seen = lens.directions(pixels[np.c_[sources, witnesses]], factor) * flip
        factor *= span / np.maximum(norm(seen[:, 0] - seen[:, 1]), 1e-9)
        seen = lens.directions(pixels[np.c_[sources, witnesses]], factor) * flip
        placed = seen[:, 4:] @ rotation_onto(seen[:, :4], self.stars[stars])
        away = norm(placed - unit(self.stars[stars].sum(axis=1))[:, None])
        sigma = 0.008 * span[:, None] + 0.02 * away + 0.02 * away**2

        tier = np.minimum(np.searchsorted(_SKY_TIERS, stars.max(axis=1)), len(_SKY_TIERS) - 1)
        odds, nearest = np.zeros(sigma.shape), np.zeros(sigma.shape, int)
        for index, tree in enumerate(self._tiers):
            chosen = tier == index
            miss, nearest[chosen] = tree.query(placed[chosen])
            odds[chosen] = np.exp(-((miss / sigma[chosen]) ** 2) / 2) / (sigma[chosen] ** 2 * tree.n)
        scores = np.log(0.45 + 0.55 * odds).sum(axis=1) - (pairs["v"][keep] / _SHAPE_TOLERANCE) ** 2
        for best in np.argsort(-scores)[:most]:
            if scores[best] > (_LEAST_SCORE if witnesses.shape[1] == _WITNESSES else 0):
                yield Guess(float(scores[best]), sources[best], stars[best])
