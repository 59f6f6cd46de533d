"""Keeping the points that are the moving head: not those thrown about by glare, nor the train that it leaves."""

import numpy as np

from studio.astro.vectors import Array, norm, unit
from studio.reduction import robust

_KNOWN, _RUN = 12, 6
_TOLERANCE_SIGMAS = 4.5
_FINEST_PX = np.array([0.25, 0.12])
"""Along the track and across it."""
_STREAK, _HEAD = np.array([0.06, 0.01]), np.array([0.06, 0.03])
"""The error that is added for each pixel of a frame's motion, and of the head's radius."""
_VEER = np.array([0.08, 0.02])
"""How far braking and the lens may take it from a straight line, for each pixel of a gap."""
_STALLED = 0.35


def _miss(time_s: Array, pixels: Array, known: list[int], index: int) -> tuple[Array, float]:
    """Along and across a line through the known points, and how much that line's own error widens the tolerance."""
    times = time_s[known] - time_s[index]
    place, velocity = np.linalg.lstsq(np.c_[np.ones(len(known)), times], pixels[known], rcond=None)[0]
    (dx, dy), (ux, uy) = pixels[index] - place, unit(velocity)
    return np.array([dx * ux + dy * uy, dx * uy - dy * ux]), float(
        np.sqrt(1 + times.mean() ** 2 / times.var() / len(known))
    )


def _walk(time_s: Array, pixels: Array, known: list[int], onward: range, tolerances: Array, calm: Array) -> list[int]:
    """It may pass through a flare, but it ends on a run of good points.

    Where points go on along the line, `calm` among themselves but at another pace, the pace is taken afresh.
    """
    kept, sure, since, waiting = list(known), len(known), 0, list[int]()
    for index in onward:
        miss, widening = _miss(time_s, pixels, kept[since:][-_KNOWN:], index)
        fits = np.abs(miss) < tolerances[index] * widening + _VEER * norm(pixels[index] - pixels[kept[-1]])
        waiting = [*waiting, index] if fits[1] and calm[index] else []
        if not fits.all() and len(waiting) < _RUN:
            continue
        since = since if fits.all() else len(kept)
        kept += [index] if fits.all() else waiting
        sure, waiting = len(kept) if abs(index - kept[-4]) <= 4 else sure, []
    return kept[:sure]


def steady(time_s: Array, pixels: Array, radii_px: Array) -> list[int]:
    """The indices to keep. It works outward from the calmest stretch."""
    count = len(time_s)
    if count < 8:
        return list(range(count))
    around = [[i for i in range(index - 3, index + 4) if i != index and 0 <= i < count] for index in range(count)]
    misses = np.array([_miss(time_s, pixels, known, index)[0] for index, known in enumerate(around)])
    steps = robust.running(norm(np.gradient(pixels, axis=0)), _KNOWN + 1)
    scatter = np.array([robust.scatter(column) for column in misses.T])
    blurs = (steps[:, None] * _STREAK) ** 2 + (radii_px[:, None] * _HEAD) ** 2
    tolerance = _TOLERANCE_SIGMAS * np.sqrt(scatter**2 + _FINEST_PX**2 + blurs)
    calm = np.all(np.abs(misses) < tolerance, axis=1)
    # Nothing is calmer than a train or a star, so a stretch that has stalled is no place to start.
    unrest = norm(misses / np.median(tolerance, axis=0)) + 10 * (steps < _STALLED * np.median(steps))
    start = int(np.argmin(np.convolve(unrest, np.ones(5), "valid")))
    later = _walk(time_s, pixels, list(range(start, start + 5)), range(start + 5, count), tolerance, calm)
    kept = _walk(time_s, pixels, later[::-1], range(start - 1, -1, -1), tolerance, calm)[::-1]
    while len(kept) > 8:
        before = kept[-2 * _KNOWN : -2]
        velocity = np.polyfit(time_s[before], pixels[before], 1)[0]
        progress = (pixels[kept[-1]] - pixels[kept[-3]]) @ velocity / (time_s[kept[-1]] - time_s[kept[-3]])
        if progress > _STALLED * (velocity @ velocity):
            break
        kept.pop()
    return kept
