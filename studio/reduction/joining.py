"""One track for each camera and meteor, from its pieces and from the several files that may report it.

A camera's software may cut a meteor in two, and may write it out again with fewer points or coarser figures. The
fuller report is kept, and takes from the other only the points that it lacks.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any

import numpy as np

from studio.astro.vectors import Array, angle_deg, from_angles, norm, unit
from studio.reduction import robust
from studio.reduction.sightings import Sighting

_SAME_SITE_KM = 2.0
"""Some formats round a site to 0.01°."""
_LEAST_LAG_S, _UNBROKEN_S, _LONGEST_GAP_S = 0.02, 0.15, 10.0
_NEAR_DEG, _IDENTICAL_DEG, _IDENTICAL_S = 0.25, 0.01, 0.002
_POINTS_AT_AN_END, _MOST_COMPARED = 15, 400
_ASIDE_SHARE, _SLOWER, _FASTER, _WIDEST_RATES = 0.1, 0.6, 1.5, 6.0
"""How a meteor may seem to turn and change pace across a gap."""
_ANGLES = ("azimuth_deg", "altitude_deg", "ra_j2000_deg", "dec_j2000_deg")


@dataclass(eq=False)
class Whole:
    sighting: Sighting
    origins: Array
    """For each point, the number of the report that it came from."""
    reports: list[int]
    """Those that it stands for, whether or not any of their points is kept."""
    naming: object = None
    """Who named it. Two names from one such source are two cameras, however alike their tracks."""

    @cached_property
    def time_s(self) -> Array:
        return np.array(self.sighting.time_s)

    @cached_property
    def directions(self) -> Array:
        return from_angles(self.sighting.azimuth_deg, self.sighting.altitude_deg)

    @cached_property
    def position_ecef_km(self) -> Array:
        return self.sighting.site.position_ecef_km

    @property
    def fullness(self) -> tuple[int, ...]:
        own = self.sighting
        return not own.ends_only, len(own.time_s), bool(own.brightness), not own.sky_only, -min(self.reports)

    def direction_at(self, time_s: Array) -> Array:
        return unit(np.transpose([np.interp(time_s, self.time_s, part) for part in self.directions.T]))


def _along_and_across_deg(directions: Array, start: Array, end: Array) -> tuple[Array, Array]:
    """On the great circle from one direction to another."""
    pole = unit(np.cross(start, end))
    along = np.arctan2(directions @ np.cross(pole, start), directions @ start)
    return np.degrees(along), np.degrees(np.arcsin(np.clip(directions @ pole, -1, 1)))


def _continues(before: tuple[Array, Array], after: tuple[Array, Array]) -> bool:
    """Each is times and directions. Both must run along the circle through them, at a pace that bridges the gap."""
    gap_s = after[0][0] - before[0][-1]
    if gap_s > min(_LONGEST_GAP_S, 1 + 2 * (np.ptp(before[0]) + np.ptp(after[0]))):
        return False
    ends = [tuple(part[-_POINTS_AT_AN_END:] for part in before), tuple(part[:_POINTS_AT_AN_END] for part in after)]
    start, end = (unit(np.median(directions, axis=0)) for _, directions in ends)
    if not 1e-4 < angle_deg(start, end) < 170:
        return False
    rates, edges_deg, is_unbroken = [], [], gap_s < _UNBROKEN_S
    for (time_s, directions), edge in zip(ends, (-1, 0), strict=True):
        along, across = _along_and_across_deg(directions, start, end)
        rate, edge_deg = 0.0, along[edge]
        if lasts_s := np.ptp(time_s):
            design = np.vander(time_s - time_s[edge], 2)
            (rate, edge_deg), aside = robust.linear_fit(design, along), robust.linear_fit(design, across)[0]
            if max(abs(aside) - _ASIDE_SHARE * rate, -rate) * lasts_s > _NEAR_DEG * (2 if is_unbroken else 0.5):
                return False
        rates += [rate] * bool(rate * lasts_s > _NEAR_DEG / 2)
        edges_deg.append(edge_deg)
    slowest, fastest = min(rates, default=0), max(rates, default=0)
    slack_deg = _NEAR_DEG + _ASIDE_SHARE * np.ptp(_along_and_across_deg(np.vstack([d for _, d in ends]), start, end)[0])
    is_bridged = (
        _SLOWER * slowest * gap_s - slack_deg < edges_deg[1] - edges_deg[0] < _FASTER * fastest * gap_s + slack_deg
    )
    return bool(is_bridged and (is_unbroken or fastest <= _WIDEST_RATES * slowest))


def _adjoins(fuller: Whole, time_s: Array, directions: Array) -> bool:
    if (earlier := fuller.time_s < time_s[0]).any():
        return _continues((fuller.time_s[earlier], fuller.directions[earlier]), (time_s, directions))
    return _continues((time_s, directions), (fuller.time_s, fuller.directions))


def _is_covered(fuller: Whole, time_s: Array) -> np.ndarray:
    """Whether it already has a point for each of these moments."""
    step_s = np.median(np.diff(np.unique(fuller.time_s)))
    after = np.clip(np.searchsorted(fuller.time_s, time_s), 1, len(fuller.time_s) - 1)
    nearest_s = np.abs(time_s - fuller.time_s[[after - 1, after]]).min(axis=0)
    is_between = (fuller.time_s[0] <= time_s) & (time_s <= fuller.time_s[-1])
    return nearest_s < step_s * np.where(is_between, 0.75, 0.25)


def _lag_s(fuller: Whole, other: Whole, time_s: Array) -> float | None:
    """How much later the other has the same stretch of the same track, as where a solver has moved its clock."""
    start, end = fuller.directions[[0, -1]]
    if not _NEAR_DEG / 2 < angle_deg(start, end) < 170:
        return None
    (own, own_across), (along, across) = (_along_and_across_deg(w.directions, start, end) for w in (fuller, other))
    order, inside = np.argsort(own), (own.min() - _NEAR_DEG < along) & (along < own.max() + _NEAR_DEG)
    if inside.mean() <= 0.5:
        return None
    aside_deg = (across - np.interp(along, own[order], own_across[order]))[inside]
    lags_s = (time_s - np.interp(along, own[order], fuller.time_s[order]))[inside]
    lag_s = float(np.median(lags_s))
    keeps_pace = np.median(np.abs(lags_s - lag_s)) < 0.02 + 0.15 * np.ptp(time_s)
    return lag_s if np.median(np.abs(aside_deg)) < _NEAR_DEG and keeps_pace and abs(lag_s) < _LONGEST_GAP_S else None


def _is_identical(fuller: Whole, other: Whole, time_s: Array) -> bool:
    """Whether each of the other's points is one of the fuller's."""
    rows = np.minimum(np.searchsorted(fuller.time_s, time_s - _IDENTICAL_S), len(fuller.time_s) - 1)
    rows = np.arange(len(rows)) if len(rows) == len(fuller.time_s) else rows
    return bool(
        np.abs(time_s - fuller.time_s[rows]).max() < _IDENTICAL_S
        and np.percentile(angle_deg(fuller.directions[rows], other.directions), 90) < _IDENTICAL_DEG
    )


def _new_points(fuller: Whole, other: Whole) -> tuple[Array, np.ndarray] | None:
    """The other's times by the fuller's clock, and which of its points to take. None if it is another track."""
    time_s = other.time_s + (other.sighting.start_utc - fuller.sighting.start_utc).total_seconds()
    is_named_alike, nothing = fuller.sighting.id.casefold() == other.sighting.id.casefold(), time_s == np.inf
    if not is_named_alike and (fuller.naming == other.naming or len(time_s) < 3):
        return None
    if norm(fuller.position_ecef_km - other.position_ecef_km) > _SAME_SITE_KM:
        return None
    if _is_identical(fuller, other, time_s):
        return time_s, nothing
    if not (is_named_alike and fuller.sighting.is_timed and (other.sighting.is_timed or len(time_s) == 1)):
        return None
    is_coarser, covered = other.sighting.ends_only > fuller.sighting.ends_only, _is_covered(fuller, time_s)
    if covered.any() and np.median(angle_deg(fuller.direction_at(time_s), other.directions)[covered]) < _NEAR_DEG:
        return time_s, nothing if is_coarser else ~covered
    # Where a meteor ends slowly, its next piece could also pass for a late copy of the last.
    if not is_coarser and covered.sum() <= min(4, len(time_s) // 2) and _adjoins(fuller, time_s, other.directions):
        return time_s, ~covered
    if len(time_s) > 1 and (lag_s := _lag_s(fuller, other, time_s)) is not None:
        time_s = time_s - lag_s * (abs(lag_s) > _LEAST_LAG_S)
        return time_s, nothing if is_coarser else ~_is_covered(fuller, time_s)
    return None


def _columns(fuller: Sighting, other: Sighting) -> dict[str, tuple[Any, ...]]:
    """The two end to end. What only one of them gives is dropped, or filled with what claims least."""
    count, both = len(other.time_s), (fuller, other)
    columns = {n: getattr(fuller, n) + getattr(other, n) if all(getattr(s, n) for s in both) else () for n in _ANGLES}
    if fuller.brightness_kind:
        is_alike = other.brightness_kind == fuller.brightness_kind
        columns["brightness"] = fuller.brightness + (other.brightness if is_alike else (None,) * count)
    if fuller.error_arcmin:
        columns["error_arcmin"] = fuller.error_arcmin + (other.error_arcmin or (max(fuller.error_arcmin),) * count)
    if shifts := fuller.plate_shifts_arcmin:
        # The errors of two files are not the same ones, so each new point moves as the nearest of the fuller's does.
        own, new = (from_angles(each.azimuth_deg, each.altitude_deg) for each in both)
        columns["plate_shifts_arcmin"] = shifts + tuple(shifts[np.argmax(own @ direction)] for direction in new)
    if fuller.saturated:
        columns["saturated"] = fuller.saturated + (other.saturated or (False,) * count)
    return columns


def _united(fuller: Whole, other: Whole, time_s: Array, taken: np.ndarray) -> Whole:
    own, reports = fuller.sighting, fuller.reports + other.reports
    if not taken.any():
        return Whole(own, fuller.origins, reports, fuller.naming)
    time_s = np.r_[fuller.time_s, time_s]
    rows = np.flatnonzero(np.r_[np.ones(len(fuller.time_s), bool), taken])
    rows = rows[np.argsort(time_s[rows], kind="stable")][[0, -1] if own.ends_only else slice(None)]
    columns = {name: [v[row] for row in rows] if v else () for name, v in _columns(own, other.sighting).items()}
    link, more = own.footage, other.sighting.footage
    if link and more and link.path == more.path:
        pixels = {name: np.take(dict(link)[name] + dict(more)[name], rows).tolist() for name in ("x_px", "y_px")}
        link = link.but(first_point_s=link.first_point_s + time_s[rows[0]], **pixels)
    sighting = own.but(
        start_utc=own.start_utc + timedelta(seconds=time_s[rows[0]]),
        time_s=tuple((time_s[rows] - time_s[rows[0]]).round(6)),
        sky_only=own.sky_only and bool(columns["ra_j2000_deg"]),
        footage=link if link is not own.footage else None,
        **columns,
    )
    return Whole(sighting, np.r_[fuller.origins, other.origins][rows], reports, fuller.naming)


def _take_in(whole: Whole, recent: list[Whole]) -> Whole:
    """It absorbs those of `recent` that are the same track. One piece may link two others."""
    for known in recent[: -_MOST_COMPARED - 1 : -1]:
        other, fuller = sorted((known, whole), key=lambda each: each.fullness)
        if found := _new_points(fuller, other):
            recent.remove(known)
            return _take_in(_united(fuller, other, *found), recent)
    return whole


def wholes(reports: Sequence[Sighting], namings: Sequence[object] = ()) -> list[Whole]:
    """In the order of their first reports. Of two that are equally full, the earlier in the list is kept."""
    done, recent = list[Whole](), list[Whole]()
    for number, report in sorted(enumerate(reports), key=lambda pair: pair[1].start_utc):
        while recent and (report.start_utc - (old := recent[0].sighting).start_utc).total_seconds() > (
            old.time_s[-1] + _LONGEST_GAP_S
        ):
            done.append(recent.pop(0))
        whole = Whole(report, np.full(len(report.time_s), number), [number], namings[number] if namings else None)
        recent.append(_take_in(whole, recent))
    return sorted([*done, *recent], key=lambda whole: min(whole.reports))


def joined(pieces: list[Sighting]) -> list[Sighting]:
    return sorted((whole.sighting for whole in wholes(pieces)), key=lambda sighting: sighting.start_utc)
