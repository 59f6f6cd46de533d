"""Finding the meteors in a recording, and telling them from what else moves."""

from collections.abc import Callable, Iterator

import numpy as np

from studio.astro.vectors import Array, norm, unit
from studio.reduction.footage.blobs import RADIUS, STRENGTH, find_blobs
from studio.reduction.footage.candidates import Candidate, Detection, Track
from studio.reduction.footage.heads import measure_heads
from studio.reduction.footage.linking import FEWEST_POINTS, Chain, Linker
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.trails import find_trails

Progress = Callable[[int, int], None]

_STRETCH_S, _OVERLAP_S = 50.0, 20.0
_MOST_TRACKS = 8
_LEAST_SURPRISE = 9.0
_SLOWEST_WIDTHS_S = 0.008
"""Of the frame: 0.7° a second through a 90° lens, which few satellites and aircraft reach."""
_SLOW_WIDTHS_S, _LONG_S, _STEADY = 0.05, 5.0, 8.0
"""Anything slow and long-lived is a meteor only if its brightness changes by more than this factor."""


def _widths_s(chain: Chain, size: tuple[int, int]) -> float:
    return chain.length_px / chain.duration_s / max(size)


def _is_traffic(chain: Chain, recording: Recording) -> bool:
    """A blink is brief, so it does not count as a change of brightness."""
    faint, bright = np.percentile(chain.blobs[:, STRENGTH] * chain.blobs[:, RADIUS] ** 2, [20, 80])
    lasts = chain.duration_s > min(_LONG_S, max(0.6 * float(recording.time_s[-1]), 2))
    widths_s = _widths_s(chain, recording.size)
    return widths_s < _SLOWEST_WIDTHS_S or (widths_s < _SLOW_WIDTHS_S and lasts and bright < _STEADY * faint)


def _is_smooth(chain: Chain) -> bool:
    """It goes one way, and is far longer than it is ragged. Insects and swaying branches do not."""
    headings = chain.at(np.percentile(chain.time_s, [0, 25, 50, 75, 100]))[1]
    chord = chain.pixels[-1] - chain.pixels[0]
    forward = headings @ chord > 0.6 * norm(headings) * norm(chord)
    # Compression drags faint blotches about for a few frames, so a faint track must be longer.
    shortest_px = max(12 * np.median(chain.misses_px), 80 / np.median(chain.blobs[:, STRENGTH]))
    return bool(forward[1:-1].all() and forward.sum() > 3 and chain.length_px > shortest_px)


def _is_confirmed(track: Track, chain: Chain) -> bool:
    """A closer look finds most of its points again, on a fine line, and moving as they seemed to."""
    if len({int(point.frame) for point in track}) < max(FEWEST_POINTS, 0.5 * len(chain.time_s)):
        return False
    closer = Chain(np.array([point.time_s for point in track]), np.array([(point.x_px, point.y_px) for point in track]))
    places, velocities = closer.at(closer.time_s, leaving_out=True)
    (dx, dy), (ux, uy) = (closer.pixels - places).T, unit(velocities).T
    is_fine = np.median(np.abs(dx * uy - dy * ux)) < 0.7 + 0.2 * np.median(chain.blobs[:, RADIUS])
    return bool(is_fine and np.median(norm(velocities)) > 0.5 * chain.length_px / chain.duration_s)


def _overlaps(chain: Chain, other: Chain, size: tuple[int, int]) -> bool:
    """It is a piece of the other, or its wake, its train or its glare."""
    during = (chain.time_s > other.time_s[0] - 0.3) & (chain.time_s < other.time_s[-1] + 1.0)
    apart = norm(chain.pixels[:, None] - other.pixels) - 3 * other.blobs[:, RADIUS]
    return bool(np.mean(during & (apart.min(axis=1) < 0.02 * max(size))) > 0.5)


def _rides_with(chain: Chain, traffic: Chain, size: tuple[int, int]) -> bool:
    """It is that aircraft or satellite, a piece of it, or one of its other lights."""
    return _widths_s(chain, size) < _SLOW_WIDTHS_S and _overlaps(chain, traffic, size)


def _stretches(
    recording: Recording, sky: np.ndarray | None, saturated: list[int], progress: Progress | None
) -> Iterator[Linker]:
    """Overlapping, so that a long recording needs no more memory than a short one."""
    times: list[float] = []
    found: list[Array] = []
    for index, blobs in find_blobs(recording, sky):
        if progress:
            progress(index + 1, len(recording.time_s))
        if blobs is None:
            saturated[0] += 1
            continue
        times.append(float(recording.time_s[index]))
        found.append(blobs)
        if times[-1] - times[0] > _STRETCH_S and len(times) > 100:
            yield Linker(times, found, recording.size)
            keep = min(int(np.searchsorted(times, times[-1] - _OVERLAP_S)), len(times) - 10)
            times, found = times[keep:], found[keep:]
    if len(times) >= FEWEST_POINTS:
        yield Linker(times, found, recording.size)


def detect(recording: Recording, sky: np.ndarray | None = None, progress: Progress | None = None) -> Detection:
    """`sky` is false where a mask hides the picture. `progress` may raise to cancel."""
    if recording.is_still:
        return Detection(candidates=find_trails(recording, sky))
    size, saturated = recording.size, [0]
    best: list[tuple[float, Chain]] = []
    for linker in _stretches(recording, sky, saturated, progress):
        for method in (linker.by_kalman, linker.by_clusters):
            chains = linker.chains(method())
            real = [(surprise, chain) for surprise, chain in chains if surprise > _LEAST_SURPRISE and _is_smooth(chain)]
            traffic = [chain for _, chain in real if _is_traffic(chain, recording)]
            # Of two tracks as sure, the slower is the less likely to be a meteor.
            meteors = [
                (surprise * min(_widths_s(chain, size) / _SLOW_WIDTHS_S, 1) ** 2, chain)
                for surprise, chain in real
                if not any(_rides_with(chain, other, size) for other in traffic)
            ]
            if meteors:
                break
        ranked, best = sorted(best + meteors, key=lambda pair: -pair[0]), []
        for surprise, chain in ranked:
            if len(best) < _MOST_TRACKS and not any(_overlaps(chain, other, size) for _, other in best):
                best.append((surprise, chain))
    tracks = [(measure_heads(recording, chain, sky), chain) for _, chain in best]
    return Detection(
        candidates=tuple(Candidate(track=track, weight=1) for track, chain in tracks if _is_confirmed(track, chain)),
        saturated_frames=saturated[0],
        all_saturated=saturated[0] > len(recording.time_s) - FEWEST_POINTS > 0,
    )
