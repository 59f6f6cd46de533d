"""What the meteor's own steps say about the frames: that some are repeated, or that some were lost."""

import numpy as np

from studio.astro.vectors import Array, norm
from studio.reduction import robust

_OFTEN = 0.12
"""Odd steps are put down to the frames only if there are more than this share of them."""
_SHORTEST_STEP_PX = 2.0
_STILL = 0.12
"""The share of a usual step under which the meteor has not moved."""
_DOUBLE = (1.6, 2.4)
_NEIGHBOURS = 9


def repeated_frames(places: dict[int, Array], usual_steps_px: dict[int, float]) -> set[int]:
    """`places` holds the head's pixel in each frame in which it was found."""
    repeats = {
        index
        for index in places
        if index - 1 in places and norm(places[index] - places[index - 1]) < _STILL * usual_steps_px[index]
    }
    are_many = len(repeats) > max(_OFTEN * len(places), 2)
    return repeats if are_many and np.median(list(usual_steps_px.values())) > _SHORTEST_STEP_PX else set()


def has_lost_frames(places: dict[int, Array], time_s: Array) -> bool:
    """Steps are either of one length or of twice that, though the time stamps say otherwise."""
    pairs = [(index - 1, index) for index in places if index - 1 in places]
    steps_px = np.array([norm(places[late] - places[early]) for early, late in pairs])
    if np.count_nonzero(steps_px > _SHORTEST_STEP_PX) < 2 * _NEIGHBOURS:
        return False
    paces = steps_px / np.diff(time_s[pairs])[:, 0]
    ratios = paces / np.maximum(robust.running(paces, _NEIGHBOURS, 30), 1e-9)
    ratios = ratios[steps_px > _SHORTEST_STEP_PX]
    doubled = np.mean((ratios > _DOUBLE[0]) & (ratios < _DOUBLE[1]))
    return bool(doubled > max(_OFTEN, 2 * np.mean((ratios > 1.3) & (ratios < _DOUBLE[0]))))
