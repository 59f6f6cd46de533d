"""Joining blobs into tracks with a Kalman filter, or with DBSCAN where that finds nothing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from studio.astro.vectors import Array, norm, unit
from studio.reduction import robust
from studio.reduction.footage.blobs import RADIUS, STRENGTH, X, Y
from studio.reduction.footage.kalman import Kalman

FEWEST_POINTS = 4
_FASTEST_WIDTHS_S = 2.5
"""Of the frame: the fastest meteor overhead, through a 30° lens."""
_LONGEST_GAP_S = 0.45
_GATE_SIGMAS = 3.5
_WANDER = 0.25
"""The share by which the speed across the picture may change in a second, through braking, perspective or the lens."""
_STREAK = 0.12
"""The error of a streak's middle, as a share of its length."""
_NEIGHBOURS = 9
_SHORTEST_PX = 5
_STALLED, _DIM_SHARE = 0.2, 0.05
_MOST_SEEDS = 120
_CLUTTER_WIDTHS, _CLUTTER_SAMPLES = 0.04, 30


@dataclass(frozen=True, eq=False)
class Chain:
    """Blobs of one moving thing, in order of time."""

    time_s: Array
    blobs: Array

    @property
    def pixels(self) -> Array:
        return self.blobs[:, [X, Y]]

    def at(self, time_s: Array, *, leaving_out: bool = False) -> tuple[Array, Array]:
        """Positions and velocities, each from a robust line through the nearest points. It follows any curve."""
        count = min(2 * _NEIGHBOURS + 2, len(self.time_s))
        first = np.clip(np.searchsorted(self.time_s, time_s) - count // 2, 0, len(self.time_s) - count)[:, None]
        order = first + np.argsort(np.abs(self.time_s[first + np.arange(count)] - time_s[:, None]), kind="stable")
        near = order[:, int(leaving_out) :][:, :_NEIGHBOURS]
        design = np.stack([np.ones(near.shape), self.time_s[near] - time_s[:, None]], axis=-1)
        weights = np.ones(near.shape)
        for _ in range(3):
            weighted = design.mT * weights[:, None]
            line = np.linalg.solve(weighted @ design, weighted @ self.pixels[near])
            misses = norm(self.pixels[near] - design @ line)
            weights = robust.weights(2 * misses / np.maximum(np.median(misses, axis=1, keepdims=True), 0.3))
        return line[:, 0], line[:, 1]

    @cached_property
    def _by_neighbours(self) -> tuple[Array, Array]:
        return self.at(self.time_s, leaving_out=True)

    @property
    def misses_px(self) -> Array:
        """How far each point is from where its neighbours put it."""
        return norm(self._by_neighbours[0] - self.pixels)

    @property
    def misses_across_px(self) -> Array:
        places, velocities = self._by_neighbours
        (dx, dy), (ux, uy) = (self.pixels - places).T, unit(velocities + 1e-9).T
        return np.abs(dx * uy - dy * ux)

    @property
    def duration_s(self) -> float:
        return float(self.time_s[-1] - self.time_s[0])

    @property
    def speed_px_s(self) -> float:
        return self.length_px / self.duration_s

    @cached_property
    def length_px(self) -> float:
        return float(norm(np.diff(self.at(self.time_s[[0, -1]])[0], axis=0)[0]))


def _error_px(blobs: Array) -> Array:
    return 0.6 + 0.3 * blobs[..., RADIUS]


class Linker:
    """For a stretch of footage: the time and the blobs of each frame that is not saturated."""

    def __init__(self, time_s: list[float], blobs: list[Array], size: tuple[int, int]) -> None:
        self.time_s, self.size = np.array(time_s), size
        self.starts = np.r_[0, np.cumsum([len(found) for found in blobs])]
        self.blobs = np.vstack(blobs)
        self.frame = np.repeat(np.arange(len(blobs)), np.diff(self.starts))
        self.step_s = float(np.median(np.diff(self.time_s)))

    def _in(self, frame: int) -> np.ndarray:
        return np.arange(self.starts[frame], self.starts[frame + 1])

    def _chain(self, members: np.ndarray) -> Chain:
        return Chain(self.time_s[self.frame[members]], self.blobs[members])

    def _seeds(self) -> np.ndarray:
        """Three blobs of nearby frames, in a line at an even pace. The least likely by chance come first."""
        commonness = np.argsort(np.argsort(-self.blobs[:, STRENGTH])) + len(self.time_s)
        seeds, chances, place, fastest = [], [], self.blobs[:, [X, Y]], _FASTEST_WIDTHS_S * max(self.size)
        for frame in range(1, len(self.time_s) - 1):
            before = np.arange(self.starts[max(frame - 2, 0)], self.starts[frame])
            after = np.arange(self.starts[frame + 1], self.starts[min(frame + 3, len(self.time_s))])
            if not (len(before) and len(after) and len(own := self._in(frame))):
                continue
            back_s, on_s = (self.time_s[self.frame[side]] - self.time_s[frame] for side in (before, after))
            velocity = (place[before] - place[own, None]) / back_s[:, None]
            middle, first = np.nonzero(norm(velocity) < fastest)
            steps = velocity[middle, first][:, None] * on_s[:, None]
            misses = norm(place[own[middle], None] + steps - place[after])
            pair, last = np.nonzero(misses < 3 * _error_px(self.blobs[own[middle], None]) + 0.1 * norm(steps))
            seeds.append(np.c_[before[first[pair]], own[middle[pair]], after[last]])
            room = (
                (misses[pair, last] ** 2 + 2)
                * (norm(steps[pair, last]) + 10)
                * np.abs(back_s[first[pair]] * on_s[last])
            )
            chances.append(room * commonness[seeds[-1]].prod(axis=1, dtype=float))
        return np.vstack(seeds)[np.argsort(np.concatenate(chances))] if seeds else np.empty((0, 3), int)

    def _follow(self, known: list[int], way: int) -> list[int]:
        """Run the filter through the known blobs, then on through the frames, forward or back."""
        frames, times, rows = self._lists
        (start, variance, _), now_s = rows[known[0]], times[frames[known[0]]]
        span_s = times[frames[known[-1]]] - now_s
        kalman = Kalman(start, (rows[known[-1]][0] - start) / span_s, variance, 0.0, 9 * variance / span_s**2)
        given, found, missed = {frames[blob]: blob for blob in known}, [known[0]], 0
        for frame in range(frames[known[0]] + way, len(times) if way > 0 else -1, way):
            dt, now_s, speed = times[frame] - now_s, times[frame], abs(kalman.velocity)
            kalman.predict(dt, _WANDER * speed + 1)
            blob = given.get(frame)
            if blob is None:
                blob = self._likeliest(
                    frame, kalman.place, kalman.place_variance + (_STREAK * speed * self.step_s) ** 2
                )
            if blob is None:
                missed += 1
                # A short track has not earned a long gap. Saturated frames are not here, so they cost nothing.
                if missed > max(min(_LONGEST_GAP_S / self.step_s, len(found)), 2):
                    break
                continue
            kalman.correct(rows[blob][0], rows[blob][1] + (_STREAK * speed * dt) ** 2)
            found.append(blob)
            missed = 0
        return found

    @cached_property
    def _lists(self) -> tuple[list[int], list[float], list[tuple[complex, float, float]]]:
        """Each blob's frame, each frame's time, and each blob's place, variance and credit for its strength."""
        columns = (
            self.blobs[:, X] + 1j * self.blobs[:, Y],
            _error_px(self.blobs) ** 2,
            4 * np.log(self.blobs[:, STRENGTH]),
        )
        return (
            self.frame.tolist(),
            self.time_s.tolist(),
            list(zip(*(column.tolist() for column in columns), strict=True)),
        )

    def _likeliest(self, frame: int, expected: complex, variance: float) -> int | None:
        rows, best, least = self._lists[2], None, math.inf
        for blob in range(self.starts[frame], self.starts[frame + 1]):
            place, own_variance, credit = rows[blob]
            if (
                squared := abs(place - expected) ** 2 / (variance + own_variance)
            ) < _GATE_SIGMAS**2 and squared - credit < least:
                best, least = blob, squared - credit
        return best

    def by_kalman(self) -> Iterator[np.ndarray]:
        tried, count = np.zeros(len(self.blobs), bool), 0
        for seed in self._seeds():
            if np.count_nonzero(tried[seed]) > 1:
                continue
            forward = self._follow(seed.tolist(), 1)
            members = np.array(self._follow(forward[:12][::-1], -1)[::-1] + forward[12:])
            if len(members) > FEWEST_POINTS:
                tried[members] = True
            if len(members) >= FEWEST_POINTS:
                yield members
            if (count := count + 1) > _MOST_SEEDS + len(self.time_s) // 6:
                return

    def by_clusters(self) -> Iterator[np.ndarray]:
        """For a track too ragged for the filter: the strongest blob of each frame, clustered in space and time."""
        from sklearn.cluster import DBSCAN

        strongest = self.starts[:-1][np.diff(self.starts) > 0]
        if len(strongest) < FEWEST_POINTS:
            return
        points = np.c_[self.blobs[strongest][:, [X, Y]] / (0.05 * max(self.size)), self.frame[strongest] / 4]
        labels = DBSCAN(eps=1.0, min_samples=3).fit_predict(points)
        for label in range(labels.max() + 1):
            if len(members := strongest[labels == label]) >= 2 * FEWEST_POINTS:
                yield members

    def _without_stalled_ends(self, members: np.ndarray) -> np.ndarray:
        """Looking on beyond a meteor's end, the filter may come upon a star or an aircraft, and stay with it."""

        def speed(part: np.ndarray) -> float:
            chain = self._chain(part)
            return float(norm(chain.pixels[-1] - chain.pixels[0])) / chain.duration_s

        gaps = np.flatnonzero(np.diff(self.frame[members]) > 2) + 1
        runs = [run for run in np.split(members, gaps) if len(run) > 1]
        if len(runs) < 2:
            return members
        body = max(runs, key=lambda run: speed(run) * (len(run) - FEWEST_POINTS))
        if len(body) <= FEWEST_POINTS:
            return members
        stalled = [run for run in runs if len(run) >= FEWEST_POINTS and speed(run) < _STALLED * speed(body)]
        first = max((run[-1] for run in stalled if run[0] < body[0]), default=-1)
        last = min((run[0] for run in stalled if run[0] > body[0]), default=len(self.blobs))
        return members[(members > first) & (members < last)]

    def _ends_astray(self, members: np.ndarray) -> bool:
        """The last blob is dim and off the line of a bright track. Long steps make a gate that noise easily enters."""
        strengths = self.blobs[members, STRENGTH]
        if strengths[-1] > _DIM_SHARE * strengths.max():
            return False
        bright = members[strengths > _DIM_SHARE * strengths.max()]
        if len(bright) < 2 or len(bright) > _NEIGHBOURS:
            return False
        first, last, end = self.blobs[[bright[0], bright[-1], members[-1]]][:, [X, Y]]
        (dx, dy), (ux, uy) = end - last, unit(last - first + 1e-9)
        return bool(abs(dx * uy - dy * ux) > 3 + 0.05 * norm(end - last) or dx * ux + dy * uy < 0)

    def tidy(self, members: np.ndarray) -> np.ndarray:
        """Without strays, and without stragglers beyond a gap at either end."""
        while len(members) > FEWEST_POINTS:
            gaps = np.diff(self.frame[members])
            if gaps[0] > 2 or (gaps[1] > 3 and len(members) > FEWEST_POINTS + 1) or self._ends_astray(members[::-1]):
                members = members[1:]
            elif gaps[-1] > 2 or (gaps[-2] > 3 and len(members) > FEWEST_POINTS + 1) or self._ends_astray(members):
                members = members[:-1]
            else:
                break
        chain = self._chain(members := self._without_stalled_ends(members))
        keep = chain.misses_px < np.maximum(4 * np.median(chain.misses_px), 2 * _error_px(chain.blobs))
        return members[keep] if keep.sum() >= FEWEST_POINTS else members

    def surprise(self, members: np.ndarray) -> float:
        """Minus the logarithm of how many such tracks the other blobs would make by chance.

        Each point counts by how rare a blob of its strength is, in its part of the picture and in its frame.
        """
        chain, others = self._chain(members), np.delete(np.arange(len(self.blobs)), members)
        reach = _CLUTTER_WIDTHS * max(self.size)
        sampled = np.unique(np.linspace(0, len(members) - 1, _CLUTTER_SAMPLES).round().astype(int))
        weakest = 0.75 * chain.blobs[sampled, STRENGTH]
        rivals_anywhere = len(others) - np.searchsorted(np.sort(self.blobs[others, STRENGTH]), weakest, side="right")
        first, last = self.frame[members[[0, -1]]]
        others = others[(self.frame[others] >= first - 25) & (self.frame[others] <= last + 25)]
        rivals = self.blobs[others, STRENGTH] > weakest[:, None]
        apart = np.hypot(*(self.blobs[others, axis] - chain.blobs[sampled, axis, None] for axis in (X, Y)))
        frames_apart = np.abs(self.frame[others] - self.frame[members[sampled], None])
        area = self.size[0] * self.size[1]
        density = (
            (rivals_anywhere + 1) / (len(self.time_s) * area)
            + (rivals & (apart < reach) & (frames_apart <= 25)).sum(axis=1) / (51 * np.pi * reach**2)
            + (rivals & (apart < 2 * reach) & (frames_apart <= 2)).sum(axis=1) / (5 * np.pi * 4 * reach**2)
            + (rivals & (frames_apart == 0)).sum(axis=1) / area
        )
        density = np.interp(np.arange(len(members)), sampled, density)
        leeway = np.maximum(np.maximum(chain.misses_px, np.median(chain.misses_px)), 1.5 * _error_px(chain.blobs))
        chance = np.minimum(np.e * density * np.pi * leeway**2, 1)
        gaps = np.diff(self.frame[members]) - 1
        fastest_step = min(_FASTEST_WIDTHS_S * max(self.size) * self.step_s, max(self.size))
        tries = len(self.time_s) * area * np.pi * fastest_step**2 * np.sort(density)[-2:].prod()
        return float(-np.log(np.sort(chance)[:-2]).sum() - np.log(max(tries, 1)) - 3 * np.log1p(gaps).sum())

    def chains(self, candidates: Iterator[np.ndarray]) -> list[tuple[float, Chain]]:
        """Those that move, each with its surprise."""
        found = []
        for members in candidates:
            if norm(np.ptp(self.blobs[members][:, [X, Y]], axis=0)) > _SHORTEST_PX:
                kept = self.tidy(members)
                found.append((self.surprise(kept), self._chain(kept)))
        return found
