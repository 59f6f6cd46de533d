"""Sorting a night's sightings into meteors, by time and then by geometry.

Sightings that are close in time are candidates. A pair of them makes a meteor only if their planes meet in a likely
path, and other cameras join it if their tracks lie on that path and keep time with it. The best supported meteor is
taken out first, and the search is repeated on what is left.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import combinations

import numpy as np

from studio.astro.vectors import Array
from studio.reduction.planes import Line, Plane, are_apart, fit_plane, intersect
from studio.reduction.reconcile import line_of, strangeness, supports
from studio.reduction.sightings import Rays, Sighting, StationChoice
from studio.reduction.solve import why_unusable

CLOCK_SLACK_S = 10.0
"""How far apart the clocks of two cameras in one network may be."""
_SPEED_RATIO = 1.5
_STRANGEST_PAIR = 2.5
_LONGEST_GAP_SHARE = 1.0
_MOST_SEEDS = 14
_SAME_TRACK_S = 0.3


@dataclass(frozen=True)
class Meteor:
    """The sightings of one meteor, with a rough path from their planes alone."""

    sightings: tuple[Sighting, ...]
    time_utc: datetime
    begin_ecef_km: Array
    speed_km_s: float | None


@dataclass(frozen=True)
class _Passage:
    """One station's view of progress along a line."""

    plane: Plane
    first_km: float
    last_km: float
    first_s: float
    last_s: float

    @classmethod
    def along(cls, line: Line, plane: Plane) -> "_Passage":
        distance, clock = line.distances_km(plane.rays)[plane.inliers], plane.rays.clock_s[plane.inliers]
        if np.ptp(clock) == 0:
            return cls(plane, distance.min(), distance.max(), clock[0], clock[0])
        first_km, last_km = np.polyval(np.polyfit(clock - clock[0], distance, 1), clock[[0, -1]] - clock[0])
        return cls(plane, first_km, last_km, clock[0], clock[-1])

    @property
    def speed_km_s(self) -> float | None:
        return (self.last_km - self.first_km) / (self.last_s - self.first_s) if self.last_s > self.first_s else None

    def clock_s(self, distance_km: float) -> float:
        return self.first_s + ((distance_km - self.first_km) / speed if (speed := self.speed_km_s) else 0)

    def lead_s(self, other: "_Passage") -> float:
        """How far its clock is ahead of the other's, judged where their stretches meet."""
        middle_km = (max(self.first_km, other.first_km) + min(self.last_km, other.last_km)) / 2
        return self.clock_s(middle_km) - other.clock_s(middle_km)

    def agrees_with(self, other: "_Passage") -> bool:
        """A fireball slows greatly, so speeds must agree only where the two saw much the same stretch."""
        lengths = (self.last_km - self.first_km, other.last_km - other.first_km)
        shared_km = min(self.last_km, other.last_km) - max(self.first_km, other.first_km)
        ratio = self.speed_km_s / other.speed_km_s if self.speed_km_s and other.speed_km_s else 1
        widest = _SPEED_RATIO if shared_km > 0.7 * max(lengths) or max(lengths) < 30 else 2 * _SPEED_RATIO
        near = -shared_km < _LONGEST_GAP_SHARE * max(lengths)
        return near and 1 / widest < ratio < widest and abs(self.lead_s(other)) < CLOCK_SLACK_S


def _witnesses(line: Line, seed: tuple[Plane, ...], planes: list[Plane]) -> list[_Passage]:
    """The track of each camera that best keeps time with the seed."""
    guide = max((_Passage.along(line, plane) for plane in seed), key=lambda p: p.last_s - p.first_s)
    fitting = (_Passage.along(line, plane) for plane in planes if supports(line, plane))
    best: dict[tuple[object, ...], _Passage] = {}
    for passage in sorted(
        (p for p in fitting if p.agrees_with(guide)),
        key=lambda p: (abs(p.lead_s(guide)) // _SAME_TRACK_S, -len(p.plane.rays.clock_s)),
    ):
        best.setdefault(_camera(passage.plane), passage)
    return list(best.values())


def _camera(plane: Plane) -> tuple[object, ...]:
    return plane.rays.id, plane.rays.site


def _apart(planes: list[Plane] | tuple[Plane, ...]) -> bool:
    return are_apart([plane.rays for plane in planes])


def _candidate(seed: tuple[Plane, ...], planes: list[Plane]) -> tuple[tuple[int, float], Line, list[_Passage]] | None:
    """Any two planes meet somewhere, so a pair must also make a likely meteor."""
    line = line_of(list(seed)) if any(plane.rays.is_timed for plane in seed) else None
    if line is None or strangeness(line, list(seed)) > 2 * _STRANGEST_PAIR:
        return None
    group = _witnesses(line, seed, planes)
    if len(group) > 2 and _apart(members := [passage.plane for passage in group]):
        line = intersect(members)
        group = _witnesses(line, seed, planes)
    members = [passage.plane for passage in group]
    if len(members) < 2 or line_of(members) is None:
        return None
    oddness = strangeness(line, members)
    if len({plane.rays.site for plane in members}) < 3 and oddness > _STRANGEST_PAIR:
        return None
    lateness = float(np.mean([abs(passage.lead_s(group[0])) for passage in group[1:]]))
    in_step = sum(abs(passage.lead_s(group[0])) < _SAME_TRACK_S for passage in group)
    return (-len(group) - (in_step if in_step > 1 else 0), oddness + lateness), line, group


def _is_copy(plane: Plane, line: Line, group: list[_Passage]) -> bool:
    """Another report, by a camera of the group, of the same meteor."""
    own = next((passage for passage in group if _camera(passage.plane) == _camera(plane)), None)
    return bool(own and supports(line, plane) and abs(_Passage.along(line, plane).lead_s(own)) < _SAME_TRACK_S)


def _meteors_among(sightings: list[Sighting]) -> Iterator[Meteor | Sighting]:
    """The best supported meteor is taken out first. What is left was seen from one site only."""
    epoch_utc, planes = sightings[0].start_utc, []
    for sighting in sightings:
        if len(sightings) > 1 and not why_unusable(rays := Rays(sighting, StationChoice(id=sighting.id), epoch_utc)):
            planes.append(fit_plane(rays))
        else:
            yield sighting
    while planes:
        # Only a few seconds' worth is searched at once, so that a busy shower costs no more for each meteor.
        first = planes[0]
        near = [plane for plane in planes if plane.rays.clock_s[0] < first.rays.clock_s[-1] + 3 * CLOCK_SLACK_S]
        best = sorted(near[1:], key=lambda p: (p.rays.clock_s[0] > first.rays.clock_s[-1] + 1, p.tilt_error_rad))
        found, settled = [], list[set[int]]()
        for seed in filter(_apart, combinations([first, *best[:_MOST_SEEDS]], 2)):
            if not any({*map(id, seed)} <= known for known in settled) and (candidate := _candidate(seed, near)):
                found.append(candidate)
                settled += [{id(p.plane) for p in candidate[2]}] if len(candidate[2]) > 3 else []
        if not found:
            yield planes.pop(0).rays.sighting
            continue
        _, line, group = min(found, key=lambda candidate: candidate[0])
        taken = {id(plane) for plane in near if _is_copy(plane, line, group)} | {id(p.plane) for p in group}
        planes = [plane for plane in planes if id(plane) not in taken]
        begin_km, speeds = min(p.first_km for p in group), [p.speed_km_s for p in group if p.speed_km_s]
        begin_s = float(np.median([p.clock_s(begin_km) for p in group if p.speed_km_s] or [group[0].first_s]))
        yield Meteor(
            tuple(sorted((passage.plane.rays.sighting for passage in group), key=lambda sighting: sighting.id)),
            epoch_utc + timedelta(seconds=begin_s),
            line.at(begin_km),
            float(np.median(speeds)) if speeds else None,
        )


def group(sightings: list[Sighting]) -> tuple[list[Meteor], list[Sighting]]:
    """The meteors in order of time, and the sightings that match no other."""
    spells: list[list[Sighting]] = []
    until = None
    for sighting in sorted(dict.fromkeys(sightings), key=lambda sighting: sighting.start_utc):
        if until is None or sighting.start_utc > until:
            spells.append([])
        spells[-1].append(sighting)
        last = sighting.start_utc + timedelta(seconds=sighting.time_s[-1] + CLOCK_SLACK_S)
        until = max(until or last, last)
    found = [item for spell in spells for item in _meteors_among(spell)]
    meteors = sorted((item for item in found if isinstance(item, Meteor)), key=lambda meteor: meteor.time_utc)
    return meteors, [item for item in found if isinstance(item, Sighting)]
