"""Joining the pieces of a track that a cloud, a mast or its own flare has broken, and parting two that met."""

import numpy as np

from studio.astro.vectors import norm, unit
from studio.reduction.footage.blobs import RADIUS, light_of
from studio.reduction.footage.linking import FEWEST_POINTS, Chain

_LONGEST_GAP_S = 4.0
_CORNER_POINTS = 5
_END_S = 0.8
"""The pace at an end of a piece is taken over this long, or over half of the piece."""
_PACE, _VEER = 0.4, 0.12
"""The shares by which the speed may change across a gap, along the track and across it."""


def _end(chain: Chain, way: int) -> tuple[float, np.ndarray, np.ndarray]:
    """The time, place and velocity a little way in from the first end (`way` 1) or the last, which is often ragged."""
    reach_s = min(_END_S, chain.duration_s / 2)
    times = chain.time_s[0 if way > 0 else -1] + way * reach_s * np.array([0.25, 1.25])
    near, far = chain.at(times)[0]
    return float(times[0]), near, (far - near) / (times[1] - times[0])


def _joined(early: Chain, late: Chain) -> Chain | None:
    """None unless they are pieces of one track."""
    beyond = late.time_s > early.time_s[-1]
    if beyond.sum() < FEWEST_POINTS or late.time_s[0] <= early.time_s[0]:
        return None
    late = Chain(late.time_s[beyond], late.blobs[beyond])
    if late.time_s[0] - early.time_s[-1] > min(_LONGEST_GAP_S, early.duration_s + late.duration_s):
        return None
    if not (_swerves_into(early, late) or _heads_for(early, late)):
        return None
    return Chain(np.r_[early.time_s, late.time_s], np.vstack([early.blobs, late.blobs]))


def _swerves_into(early: Chain, late: Chain) -> bool:
    """One thing has turned too sharply for the filter. Its pieces might each pass for a meteor, and the whole not."""
    leaving, meeting = (norm(np.diff(ends, axis=0)).mean() for ends in (early.pixels[-3:], late.pixels[:3]))
    frames = (late.time_s[0] - early.time_s[-1]) / np.median(np.diff(early.time_s))
    light = np.median(light_of(early.blobs[-4:])) / np.median(light_of(late.blobs[:4]))
    is_alike = 1 / 2.5 < leaving / max(meeting, 1e-9) < 2.5 and 1 / 3 < light < 3
    is_near = frames < 4.5 and norm(late.pixels[0] - early.pixels[-1]) < 1.5 * frames * max(leaving, meeting)
    return bool(is_alike and is_near and min(leaving, meeting) > np.median(early.blobs[:, RADIUS]))


def _heads_for(early: Chain, late: Chain) -> bool:
    """The later piece carries on where the earlier one was heading, at about its pace."""
    (left_s, left, leaving), (met_s, met, meeting) = _end(early, -1), _end(late, 1)
    ahead, gap_s = unit(leaving + meeting + 1e-9), met_s - left_s
    axes = np.array([ahead, [-ahead[1], ahead[0]]])
    speed = float(norm(leaving + meeting)) / 2
    blur_px = 1 + 0.5 * max(early.blobs[-1, RADIUS], late.blobs[0, RADIUS])
    miss = axes @ (met - left - gap_s * (leaving + meeting) / 2)
    arrives = np.all(np.abs(miss) < blur_px + gap_s * speed * np.array([_PACE, _VEER / 2]))
    holds_on = np.all(np.abs(axes @ (meeting - leaving)) < 2 * speed * np.array([_PACE, _VEER]))
    return bool(arrives and holds_on)


def pieced_together(pieces: list[tuple[float, Chain]]) -> list[tuple[float, Chain]]:
    """Each chain comes with its surprise, the surest first. A joined one has what its points had in their pieces."""
    wholes: list[tuple[float, Chain]] = []
    waiting = list(pieces)
    while waiting:
        surprise, chain = waiting.pop(0)
        index = 0
        while index < len(waiting):
            other_surprise, other = waiting[index]
            if (whole := _joined(chain, other) or _joined(other, chain)) is None:
                index += 1
                continue
            surprise += other_surprise * (len(whole.time_s) - len(chain.time_s)) / len(other.time_s)
            chain, index, waiting = whole, 0, waiting[:index] + waiting[index + 1 :]
        wholes.append((surprise, chain))
    return wholes


def cut_at_corner(chain: Chain) -> list[Chain]:
    """The parts before and after its sharpest turn, where the filter may have gone over to another track."""
    if len(chain.time_s) < 3 * _CORNER_POINTS:
        return []
    steps = chain.pixels[_CORNER_POINTS:] - chain.pixels[:-_CORNER_POINTS]
    velocities = steps / (chain.time_s[_CORNER_POINTS:] - chain.time_s[:-_CORNER_POINTS])[:, None]
    corner = _CORNER_POINTS + int(np.argmax(norm(velocities[_CORNER_POINTS:] - velocities[:-_CORNER_POINTS])))
    return [Chain(chain.time_s[part], chain.blobs[part]) for part in (np.s_[:corner], np.s_[corner + 1 :])]
