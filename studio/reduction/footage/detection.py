"""Finding what moves in a recording, and ranking it by the evidence that it is a meteor."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from studio.astro.vectors import Array, norm
from studio.reduction.footage.blobs import RADIUS, STRENGTH, find_blobs, light_of
from studio.reduction.footage.candidates import Candidate, Detection, Track
from studio.reduction.footage.changes import binning_of
from studio.reduction.footage.company import in_company
from studio.reduction.footage.evidence import closer_look, is_worth_showing, is_worth_weighing, on_the_ground, weighed
from studio.reduction.footage.heads import measure_heads
from studio.reduction.footage.linking import FEWEST_POINTS, Chain, Linker
from studio.reduction.footage.lone_frames import lone_trails
from studio.reduction.footage.mover import SURE, Mover
from studio.reduction.footage.piecing import cut_at_corner, pieced_together
from studio.reduction.footage.recording import Packed, Recording
from studio.reduction.footage.rough_points import chain_of, filled_in, rough_track

Progress = Callable[[int, int], None]

_STRETCH_S, _OVERLAP_S = 50.0, 20.0
_MOST_METEORS, _MOST_SET_ASIDE = 40, 8
_SURE_SIGMAS = 10.0
_MOST_WEIGHED = 60
"""In one stretch, the surest first."""


def _is_its_wake(chain: Chain, other: Chain, size: tuple[int, int]) -> bool:
    """It is a piece of the other, or its wake, its train or its glare."""
    during = (chain.time_s > other.time_s[0] - 0.3) & (chain.time_s < other.time_s[-1] + 1.0)
    if during.mean() <= 0.5:
        return False
    apart = norm(chain.pixels[:, None] - other.pixels) - 3 * other.blobs[:, RADIUS]
    return bool(np.mean(during & (apart.min(axis=1) < 0.02 * max(size))) > 0.5)


def _rides_with(chain: Chain, other: Chain, size: tuple[int, int]) -> bool:
    """It is a piece of the other, or another of the same aircraft's lights."""
    if chain.time_s[0] > other.time_s[-1] or chain.time_s[-1] < other.time_s[0]:
        return False
    times = chain.time_s[np.linspace(0, len(chain.time_s) - 1, 7).astype(int)]
    is_near = np.median(norm(chain.at(times)[0] - other.at(times)[0])) < 0.02 * max(size)
    return bool(is_near and chain.speed_px_s < 3 * other.speed_px_s)


def _stretches(
    recording: Recording, sky: np.ndarray | None, light: Array, progress: Progress | None
) -> Iterator[Linker]:
    """They overlap, and let a long recording be searched in no more memory than a short one.

    `light` is filled with that of the brightest plain blob in each frame, or infinity where the frame is white.
    """
    times: list[float] = []
    found: list[Array] = []
    for index, blobs in find_blobs(recording, sky):
        if progress:
            progress(index + 1, len(recording.time_s))
        if blobs is None:
            light[index] = np.inf
            continue
        light[index] = light_of(blobs[blobs[:, STRENGTH] > _SURE_SIGMAS]).max(initial=0)
        times.append(float(recording.time_s[index]))
        found.append(blobs)
        if times[-1] - times[0] > _STRETCH_S and len(times) > 100:
            yield Linker(times, found, recording.size)
            keep = min(int(np.searchsorted(times, times[-1] - _OVERLAP_S)), len(times) - 10)
            times, found = times[keep:], found[keep:]
    if len(times) >= FEWEST_POINTS:
        yield Linker(times, found, recording.size)


def _disentangled(mover: Mover) -> Mover:
    """The same, unless it is no meteor as a whole, and a part of it has both a meteor's course and its light curve."""
    if mover.weight > 0 or mover.plainness == 0:
        return mover
    for chain in cut_at_corner(mover.chain):
        share = len(chain.time_s) / len(mover.chain.time_s)
        part = replace(mover, chain=chain, surprise=share * mover.surprise)
        if len(chain.time_s) > 2 * FEWEST_POINTS and part.swells and (part := weighed(part)).weight > SURE:
            return part
    return mover


def _movers(linker: Linker, recording: Recording) -> list[Mover]:
    """All that moves in a stretch, and that chance would not often make."""
    binning, is_packed = binning_of(recording), isinstance(recording, Packed)
    span_s = (float(linker.time_s[0]), float(linker.time_s[-1]))

    def moving(found: list[tuple[float, Chain]]) -> list[Mover]:
        movers = (
            Mover(chain, surprise, linker.size, binning, is_packed, span_s, (), recording.motion, recording.time_s)
            for surprise, chain in found
            if surprise > 0
        )
        surest = sorted(filter(is_worth_weighing, movers), key=lambda mover: -mover.surprise)[:_MOST_WEIGHED]
        return [weighed(mover) for mover in surest]

    movers = moving(linker.chains(linker.by_kalman()))
    if not any(mover.weight > 0 for mover in movers):
        movers += [mover for mover in moving(linker.chains(linker.by_clusters())) if mover.weight > 0]
    movers = moving(pieced_together([(mover.surprise, mover.chain) for mover in movers]))
    return in_company(_wholes([_disentangled(mover) for mover in movers]))


def _wholes(movers: list[Mover]) -> list[Mover]:
    """Each thing once. A whole track speaks for its pieces, whatever they would weigh alone."""
    wholes: list[Mover] = []
    for mover in sorted(movers, key=lambda mover: -mover.surprise):
        if not any(_rides_with(mover.chain, whole.chain, mover.size) for whole in wholes):
            wholes.append(mover)
    return wholes


def _weightiest(movers: list[Mover]) -> list[Mover]:
    meteors: list[Mover] = []
    others: list[Mover] = []
    for mover in sorted(movers, key=lambda mover: -mover.weight):
        if is_worth_showing(mover) and not any(_is_its_wake(mover.chain, it.chain, mover.size) for it in meteors):
            (meteors if mover.weight > 0 else others).append(mover)
    return meteors[:_MOST_METEORS] + others[:_MOST_SET_ASIDE]


def _candidate(mover: Mover, recording: Recording, sky: np.ndarray | None) -> Candidate:
    """Only what may be a meteor is worth a closer look."""
    rough = rough_track(recording, mover.chain)
    if mover.weight <= 0:
        return mover.candidate(rough)
    fine = measure_heads(recording, mover.chain, sky)
    # Beside fine points, a dim blob that a closer look did not find is more likely noise than the meteor.
    wanted = mover.chain.blobs[:, STRENGTH] > (_SURE_SIGMAS if len(fine) >= FEWEST_POINTS else 0)
    scenery = [on_the_ground(mover, frame.pixels) for frame in recording.frames(0, 1)]
    return mover.candidate(filled_in(fine, tuple(compress(rough, wanted))), closer_look(mover, fine), *scenery)


def detect(recording: Recording, sky: np.ndarray | None = None, progress: Progress | None = None) -> Detection:
    """`sky` is false where a mask hides the picture. `progress` may raise to cancel."""
    if recording.is_still:
        from studio.reduction.footage.trails import find_trails  # it is slow to load, and video seldom needs it

        return Detection(candidates=find_trails(recording, sky))
    light, movers = np.zeros(len(recording.time_s)), list[Mover]()
    for linker in _stretches(recording, sky, light, progress):
        movers = _weightiest(_wholes(movers + _movers(linker, recording)))
    candidates, white = [_candidate(mover, recording, sky) for mover in movers], int(np.isinf(light).sum())
    if not white and not any(candidate.weight > 0 for candidate in candidates):
        candidates += lone_trails(recording, light, sky)
    return Detection(
        candidates=tuple(sorted(candidates, key=lambda candidate: -candidate.weight)),
        saturated_frames=white,
        all_saturated=white > len(light) - FEWEST_POINTS > 0,
    )


def taken_anyway(recording: Recording, track: Track, sky: np.ndarray | None = None) -> Track:
    """A track that was set aside, measured as finely as a meteor's would have been."""
    if track[0].frame == track[-1].frame or not all(point.rough_px for point in track):
        return track
    return filled_in(measure_heads(recording, chain_of(recording, track), sky), track)
