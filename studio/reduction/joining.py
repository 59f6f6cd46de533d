"""Putting together the pieces in which one camera's software reported one meteor."""

import numpy as np

from studio.astro.vectors import angle_deg, from_angles
from studio.reduction.sightings import Sighting

_OVERLAP_S, _LONGEST_GAP_S = 0.15, 1.0
_NEAR_DEG, _NEAR_SHARE = 0.25, 0.25
_POINTS_AT_THE_END = 12
_COLUMNS = ("azimuth_deg", "altitude_deg", "ra_j2000_deg", "dec_j2000_deg", "brightness", "error_arcmin", "saturated")


def _continues(first: Sighting, second: Sighting) -> bool:
    """The longer piece, carried on at its own pace, meets the nearest points of the other."""
    later_s = np.array(second.time_s) + (second.start_utc - first.start_utc).total_seconds()
    alike = first.id == second.id and all(bool(getattr(first, c)) == bool(getattr(second, c)) for c in _COLUMNS)
    if not (alike and -_OVERLAP_S < later_s[0] - first.time_s[-1] < _LONGEST_GAP_S):
        return False
    # Each runs away from the join.
    pieces = [
        (np.array(first.time_s)[::-1], from_angles(first.azimuth_deg, first.altitude_deg)[::-1]),
        (later_s, from_angles(second.azimuth_deg, second.altitude_deg)),
    ]
    (other_s, other), (own_s, own) = sorted(pieces, key=lambda piece: len(piece[0]))
    own_s, own, other_s, other = own_s[:_POINTS_AT_THE_END], own[:_POINTS_AT_THE_END], other_s[:4], other[:4]
    line = np.linalg.lstsq(np.vander(own_s - own_s[0], 2), own, rcond=None)[0]
    expected = np.vander(other_s - own_s[0], 2) @ line
    return bool(np.median(angle_deg(expected, other) - _NEAR_SHARE * angle_deg(expected, own[0])) < _NEAR_DEG)


def _join(first: Sighting, second: Sighting) -> Sighting:
    time_s = np.r_[first.time_s, np.array(second.time_s) + (second.start_utc - first.start_utc).total_seconds()]
    order = np.argsort(time_s, kind="stable")
    columns = {name: getattr(first, name) + getattr(second, name) for name in _COLUMNS if getattr(first, name)}
    return first.but(time_s=tuple(time_s[order]), **{name: [v[row] for row in order] for name, v in columns.items()})


def joined(pieces: list[Sighting]) -> list[Sighting]:
    whole: list[Sighting] = []
    for piece in sorted(pieces, key=lambda piece: piece.start_utc):
        recent = range(len(whole) - 1, max(len(whole) - 9, -1), -1)
        if (index := next((index for index in recent if _continues(whole[index], piece)), None)) is None:
            whole.append(piece)
        else:
            whole[index] = _join(whole[index], piece)
    return whole
