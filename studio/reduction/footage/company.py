"""What the other tracks in a recording say about each one."""

from dataclasses import replace

import numpy as np

from studio.astro.vectors import norm
from studio.reduction.footage.blobs import UNREST, X, Y, light_of
from studio.reduction.footage.mover import CLEAR_LEAD, EVEN_SURPRISE, Evidence, Mover

_CALM = 0.012
"""The unrest of a scene in which nothing moves but leaves."""
_NEARBY_WIDTHS = 0.2
_CROWD_S, _FEW = 2.0, 1.2
"""Tracks are counted from this long before one to this long after, and this many at once are no crowd."""


def _unrest(mover: Mover, others: list[Mover]) -> Evidence:
    """Cars, people and a moving camera make many smooth tracks. A fireball among them is by far the brightest.

    The first frames are their own reference and look calm, so what other tracks met in the same place counts too.
    """
    unrest = float(np.percentile(mover.chain.blobs[:, UNREST], 35))
    middles = np.array([other.middle for other in others]).reshape(-1, len(mover.middle))
    nearby = middles[norm(middles[:, [X, Y]] - mover.middle[[X, Y]]) < _NEARBY_WIDTHS * max(mover.size), UNREST]
    unrest = max(unrest, float(np.median(nearby))) if len(nearby) > 3 else unrest
    return Evidence(-5 * np.log1p(unrest / _CALM) * min(CLEAR_LEAD / mover.lead, 1), "the scene around it moves too")


def _reflection(mover: Mover, others: list[Mover]) -> Evidence:
    """A fireball's reflections in the lens, and what it lights up, move while it shines and are far fainter."""
    times, brightest = mover.chain.time_s, np.zeros(len(mover.chain.time_s))
    for chain in (other.chain for other in others if other.weight > 0):
        brightest = np.maximum(brightest, np.interp(times, chain.time_s, light_of(chain.blobs), left=0, right=0))
    outshone = np.mean(brightest > 10 * light_of(mover.chain.blobs))
    return Evidence(-6.0 if outshone > 0.7 else 0.0, "it shows only while a far brighter track does, like a reflection")


def _crowd(mover: Mover, others: list[Mover]) -> Evidence:
    """One of many alike, within a few seconds, is traffic, snow or a swarm."""
    first_s, last_s = np.clip(mover.chain.time_s[[0, -1]] + (-_CROWD_S, _CROWD_S), *mover.span_s)
    faintest = mover.glow.max() / 5
    alike = [other.chain for other in others if other.surprise > 2 * EVEN_SURPRISE and other.glow.max() > faintest]
    at_once = sum(np.ptp(np.clip(chain.time_s[[0, -1]], first_s, last_s)) for chain in alike) / (last_s - first_s)
    return Evidence(-3 * np.log(max(at_once / _FEW, 1)), "many things like it move at the same time")


def _is_company(other: Mover, mover: Mover) -> bool:
    """In steadied footage the near scenery always makes tracks, and they say nothing of one in a calm sky."""
    is_scenery = mover.motion is not None and other.middle[UNREST] > _CALM + 2 * mover.middle[UNREST]
    return other is not mover and not is_scenery


def in_company(movers: list[Mover]) -> list[Mover]:
    """The same, each with what the others say about it."""
    rest = ((mover, [other for other in movers if _is_company(other, mover)]) for mover in movers)
    weighers = (_unrest, _crowd, _reflection)
    return [replace(it, evidence=(*it.evidence, *(weigh(it, others) for weigh in weighers))) for it, others in rest]
