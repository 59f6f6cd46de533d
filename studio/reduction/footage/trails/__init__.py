"""Meteors' trails in a single photograph. Their points have no times.

Every bright line is traced, measured and weighed. What is not taken for a meteor is set aside with the reasons.
"""

import numpy as np

from studio.reduction.footage.candidates import Candidate
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.trails.centring import centre_trail
from studio.reduction.footage.trails.company import crowding, keep_company
from studio.reduction.footage.trails.ridges import Pyramid, Seeds, build_pyramid, find_seeds
from studio.reduction.footage.trails.scenery import Scenery, survey
from studio.reduction.footage.trails.sections import Sections, cut_across
from studio.reduction.footage.trails.tracing import trace, without_stars
from studio.reduction.footage.trails.traits import measure_traits
from studio.reduction.footage.trails.weighing import weigh

_MOST_TRACED = 45
_MOST_CANDIDATES = 10
_SHORTEST_PX = 10
_LEAST_SIGNIFICANCE, _LEAST_SLENDERNESS = 6.5, 2.5
"""Under these, it is noise or a star, and nobody would wonder why it was not taken."""
_REGION_SIDES = 0.08
"""Each line traced puts off the seeds within this part of the picture, so that clutter cannot use up the search."""
_WIDE_STAR_PX, _ROOMY_SIDE_PX = 5.5, 1200
"""A working picture with stars this wide, and a side this long, loses nothing by being binned again."""


def _prepared(photograph: np.ndarray, full_scale: float, sky: np.ndarray | None) -> tuple[Pyramid, Scenery]:
    """An enlarged or a blurred photograph is brought toward the scale of a sharp one."""
    pyramid = build_pyramid(photograph, full_scale, sky)
    scenery = survey(pyramid)
    if scenery.star_width_px < _WIDE_STAR_PX or pyramid.size.max() < _ROOMY_SIDE_PX:
        return pyramid, scenery
    pyramid = build_pyramid(photograph, full_scale, sky, coarser=2)
    return pyramid, survey(pyramid)


def _traced(pyramid: Pyramid, seeds: Seeds) -> list[Sections]:
    """The strongest and cleanest seeds are followed first, unless they are among many alike."""
    priority, lines = seeds.sigmas * seeds.purity**3 / (1 + crowding(seeds, pyramid) / 4), []
    for _ in range(_MOST_TRACED):
        if not priority.any():
            break
        best = int(np.argmax(priority))
        place, scale, priority[best] = seeds.places[best], seeds.scales[best], 0
        priority[np.hypot(*(seeds.places - place).T) < _REGION_SIDES * pyramid.size.max()] *= 0.8
        if arc := trace(pyramid, place, seeds.headings[best], scale):
            priority[(arc.distances_px(seeds.places) < 2 + seeds.scales) & (seeds.scales <= 2 * scale)] = 0
            if (arc := without_stars(pyramid, arc, scale)).length_px >= _SHORTEST_PX:
                lines.append(cut_across(pyramid, arc, scale))
    return [cuts for cuts in lines if cuts.significance > _LEAST_SIGNIFICANCE]


def _is_part_of(cuts: Sections, other: Sections) -> bool:
    near_px = 2 + 0.7 * np.sort(other.width_px)[int(0.9 * len(other.width_px))]
    return bool(np.mean(other.arc.distances_px(cuts.arc.spread(20)) < near_px) > 0.6)


def _distinct(lines: list[Sections]) -> list[Sections]:
    """Of several tracings of one thing, the one that shows clearly for the greatest length."""
    kept: list[Sections] = []
    for cuts in sorted(lines, key=lambda cuts: -np.minimum(cuts.sigmas - 1, 8).sum()):
        if not any(_is_part_of(cuts, other) for other in kept):
            kept.append(cuts)
    return kept


def find_trails(recording: Recording, sky: np.ndarray | None) -> tuple[Candidate, ...]:
    """The weightiest first. A point's flux is for each pixel of the trail's length."""
    photograph = next(recording.frames()).pixels
    pyramid, scenery = _prepared(photograph, recording.full_scale, sky)
    seeds = find_seeds(pyramid)
    measured = ((cuts, measure_traits(cuts, pyramid, scenery)) for cuts in _distinct(_traced(pyramid, seeds)))
    lines = [(cuts, traits) for cuts, traits in measured if traits.slenderness > _LEAST_SLENDERNESS]
    verdicts = [
        (cuts, traits.significance, *weigh(traits, company))
        for (cuts, traits), company in zip(lines, keep_company(lines, seeds, pyramid), strict=True)
    ]
    # Of what is set aside, the user asks about the plainest lines, however grave the doubts of them.
    verdicts.sort(key=lambda verdict: (-max(verdict[2], 0), -verdict[1]))
    candidates = (
        Candidate(
            track=centre_trail(cuts, photograph, recording.full_scale, pyramid.zoom), weight=weight, doubts=doubts
        )
        for cuts, _, weight, doubts in verdicts[:_MOST_CANDIDATES]
    )
    return tuple(sorted(candidates, key=lambda candidate: -candidate.weight))
