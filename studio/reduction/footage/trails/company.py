"""What the other lines in a photograph say of each one. A meteor is seldom one of a set."""

from dataclasses import dataclass

import numpy as np

from studio.astro.vectors import Array, norm
from studio.reduction.footage.trails.ridges import Pyramid, Seeds
from studio.reduction.footage.trails.sections import Sections
from studio.reduction.footage.trails.traits import Traits

_NEAR_SIDES = 0.2
"""Lines are neighbours within this part of the picture's longer side."""
_PARALLEL_COSINE = np.cos(np.radians(14))
_CLEAR_SIGMAS, _PURE = 2.5, 0.85
"""A seed counts as another line only if it is this clear and this clean."""
_CLEAR_SIGNIFICANCE, _SLENDER, _EVEN = 10.0, 4.0, 0.5
"""Another line counts only if it is this sure and this slender. It is even if its fainter end is this bright."""
_LETTERING = 2.5
"""Strokes in this much clutter are a caption's, and say nothing of a line in the open sky."""
_APART_PX = 12.0
"""Lines, or ends of lines, that are closer than this are not told apart."""


@dataclass(frozen=True)
class Company:
    parallels: int
    """The separate lines nearby that run the same way, as the trails of stars do."""
    even_lines: int
    """The other lines anywhere that shine evenly."""
    corners: int
    """The other lines, about as bright, that end where it ends."""
    spokes: int
    """The other arms, about as long, that spread from a bright spot on it or ahead of it."""


def crowding(seeds: Seeds, pyramid: Pyramid) -> Array:
    """For each seed, how many clear seeds of its layer lie beside it and run the same way."""
    counts = np.zeros(len(seeds.sigmas))
    for scale in np.unique(seeds.scales):
        own = seeds.scales == scale
        others = own & (seeds.sigmas > _CLEAR_SIGMAS) & (seeds.purity > _PURE)
        beside = _beside(seeds.places[own], seeds.headings[own], seeds.places[others], seeds.headings[others], pyramid)
        counts[own] = beside.sum(axis=1)
    return counts


def _beside(places: Array, headings: Array, others: Array, other_headings: Array, pyramid: Pyramid) -> np.ndarray:
    """Places × others: whether the other is near and parallel, and not just a further piece of the same line."""
    dx, dy = (others[:, axis] - places[:, axis, None] for axis in (0, 1))
    apart_px, across_px = np.hypot(dx, dy), np.abs(dx * headings[:, 1:] - dy * headings[:, :1])
    is_near = (apart_px < _NEAR_SIDES * pyramid.size.max()) & (across_px > 6 + 0.25 * apart_px)
    return is_near & (np.abs(headings @ other_headings.T) > _PARALLEL_COSINE)


def _parallels(cuts: Sections, seeds: Seeds, pyramid: Pyramid) -> int:
    """Seeds are counted, since a sky full of star trails has too many to trace. Chance's share is taken off."""
    clear = (seeds.scales <= 2) & (seeds.sigmas > _CLEAR_SIGMAS) & (seeds.purity > _PURE)
    clear &= cuts.arc.distances_px(seeds.places) > 2 * cuts.usual_width_px
    places, headings, counts = seeds.places[clear], seeds.headings[clear], []
    for way in (cuts.arc.heading, cuts.arc.normal):
        beside = _beside(cuts.arc.spread(3)[1:2], way[None], places, headings, pyramid)[0]
        counts.append(len(np.unique(np.round(places[beside] @ (way[::-1] * (-1, 1)) / _APART_PX))))
    return max(counts[0] - 2 * counts[1], 0)


def _arms_from_hub(cuts: Sections, other: Sections, pyramid: Pyramid) -> int:
    """How many long arms the other line has from where the two meet, if they meet in a broad, bright spot."""
    if abs(other.arc.heading @ cuts.arc.heading) > _PARALLEL_COSINE:
        return 0
    along_px = (other.arc.origin - cuts.arc.origin) @ other.arc.normal / (cuts.arc.heading @ other.arc.normal)
    hub = cuts.arc.origin + along_px * cuts.arc.heading
    if any(line.arc.distances_px(hub[None])[0] > 1.2 * line.arc.length_px for line in (cuts, other)):
        return 0
    broad = pyramid.layers[:3][-1]
    if broad.read(broad.light, hub[None, None])[0, 0] < 0.9 * np.median(cuts.sides.mean(axis=1) + cuts.height):
        return 0
    reaches_px = (other.arc.ends - hub) @ other.arc.heading * (-1, 1)
    return int(np.count_nonzero(reaches_px > 0.45 * norm(cuts.arc.ends - hub).max()))


def _makes_corner(cuts: Sections, other: Sections) -> bool:
    apart_px = norm(cuts.arc.ends[:, None] - other.arc.ends).min()
    is_as_bright = np.median(other.height) > 0.4 * np.median(cuts.height)
    crosses = abs(other.arc.heading @ cuts.arc.heading) < _PARALLEL_COSINE
    return bool(apart_px < _APART_PX and is_as_bright and crosses and other.arc.length_px > 2 * _APART_PX)


def keep_company(lines: list[tuple[Sections, Traits]], seeds: Seeds, pyramid: Pyramid) -> list[Company]:
    clear = [
        (cuts, traits)
        for cuts, traits in lines
        if traits.significance > _CLEAR_SIGNIFICANCE and traits.slenderness > _SLENDER and traits.clutter < _LETTERING
    ]
    return [
        Company(
            parallels=_parallels(cuts, seeds, pyramid),
            even_lines=sum(traits.faint_end > _EVEN for other, traits in clear if other is not cuts),
            corners=sum(_makes_corner(cuts, other) for other, traits in clear if traits.faint_end > _EVEN / 2),
            spokes=sum(_arms_from_hub(cuts, other, pyramid) for other, _ in clear),
        )
        for cuts, _ in lines
    ]
