"""Distance along a straight path against time, which gives the clocks' offsets and the paper's speeds.

Each sight-line is placed where it passes closest to the line, so every station gives its own curve of distance against
time. The curves differ only by a shift in time, and the shifts that lay them on one another are the clock offsets. Only
differences between clocks can be measured this way. The paper's method then fits L = a + bt + c·exp(kt) (Whipple &
Jacchia 1957) to the merged curve.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from studio.astro.vectors import Array, norm
from studio.reduction import pointing, robust
from studio.reduction.planes import Line, Plane

_TIME_POLYNOMIAL_DEGREE = 4
_FIRST_PART = 0.1
_FEWEST_FOR_SPEED = 4
_NUDGE = 0.01


@dataclass(frozen=True)
class Track:
    """One station's progress along the line, without its stray points."""

    plane: Plane
    clock_s: Array
    distance_km: Array
    error_km: float


def timed_only(tracks: list[Track], offsets_s: Array) -> tuple[list[Track], Array]:
    timed = [index for index, track in enumerate(tracks) if track.plane.rays.is_timed]
    return [tracks[index] for index in timed], offsets_s[timed]


def track_along(line: Line, plane: Plane) -> Track:
    clock, distance = plane.rays.clock_s[plane.inliers], line.distances_km(plane.rays)[plane.inliers]
    if not plane.rays.is_timed:
        return Track(plane, clock, distance, np.inf)
    design = np.vander((clock - clock.mean()) / max(np.ptp(clock), 1e-9), min(5, max(2, len(clock) // 4)))
    misses = distance - design @ robust.linear_fit(design, distance)
    range_km = float(norm(line.at(float(np.median(distance))) - plane.rays.origin_ecef_km))
    error_km = max(robust.scatter(misses), plane.scatter_rad * range_km)
    keep = np.abs(misses) < 2 * robust.STRAY_SIGMAS * error_km
    return Track(plane, clock[keep], distance[keep], float(np.hypot(error_km, _stretch_km(line, plane))))


def _stretch_km(line: Line, plane: Plane) -> float:
    """How far the camera's stated errors may move its points along the line, apart from moving them all alike."""
    rays = plane.rays
    if not plane.stated_rad:
        return 0.0
    moved = [
        line.distances_km(pointing.shifted(rays, _NUDGE * shift)) for shift in line.shifts_rad(rays).swapaxes(0, 1)
    ]
    return float(norm(np.std(moved - line.distances_km(rays), axis=1))) / _NUDGE


def match_clocks(tracks: list[Track]) -> Array:
    """The seconds to add to each clock so that all stations put the meteor at one place at one time.

    Time is fitted as one smooth function of distance, plus a constant for each station. This needs no overlap
    in time, and bridges gaps in distance. Pinned clocks keep their offsets. With none pinned, the station whose
    clock is the median of them all keeps its own time. A camera without stars is seldom a meteor camera, so its clock
    counts toward that only if there is no other kind. A photograph gets 0.
    """
    offsets_s, timed = np.zeros(len(tracks)), [track.plane.rays.is_timed for track in tracks]
    offsets_s[timed] = _match_timed_clocks(timed_only(tracks, offsets_s)[0])
    return offsets_s


def _fit_clocks(tracks: list[Track]) -> tuple[Array, Array]:
    """How far each clock is ahead, apart from what they share, and each point's misfit in time."""
    distance = np.concatenate([track.distance_km for track in tracks])
    station = np.repeat(np.arange(len(tracks)), [len(track.clock_s) for track in tracks])
    scaled = (distance - distance.mean()) / max(distance.std(), 1e-9)
    degree = int(np.clip(len(distance) // 10, 1, _TIME_POLYNOMIAL_DEGREE))
    weights = np.array([track.error_km**-2 for track in tracks])[station]
    clock_s = np.concatenate([track.clock_s for track in tracks])
    return robust.grouped_fit(np.vander(scaled, degree + 1)[:, :-1], station, clock_s, weights)


def clock_misfits_s(tracks: list[Track]) -> Array:
    """What is left at each point of timed tracks, once every clock is matched as well as it can be."""
    return _fit_clocks(tracks)[1]


def _match_timed_clocks(tracks: list[Track]) -> Array:
    ahead_s = _fit_clocks(tracks)[0]
    pins = [track.plane.rays.pinned_offset_s for track in tracks]
    pinned = [ahead + pin for ahead, pin in zip(ahead_s, pins, strict=True) if pin is not None]
    if pinned:
        true_s = float(np.median(pinned))
    else:
        order = np.argsort(ahead_s).tolist()
        order = [index for index in order if not tracks[index].plane.rays.has_rough_plate] or order
        middle = order[(len(order) - 1) // 2 : len(order) // 2 + 1]
        true_s = ahead_s[max(middle, key=lambda index: len(tracks[index].clock_s))]
    return np.array([true_s - ahead if pin is None else pin for ahead, pin in zip(ahead_s, pins, strict=True)])


@dataclass(frozen=True)
class DistanceFit:
    """L = a + bt + c·exp(kt) (Whipple & Jacchia 1957), with t counted from `end_s` so that it cannot overflow."""

    a_km: float
    b_km_s: float
    c_km: float
    k_per_s: float
    end_s: float

    def distance_km(self, time_s: Array) -> Array:
        t = time_s - self.end_s
        return self.a_km + self.b_km_s * t + self.c_km * np.exp(self.k_per_s * t)

    def speed_km_s(self, time_s: Array | float) -> Array:
        return self.b_km_s + self.c_km * self.k_per_s * np.exp(self.k_per_s * (np.asarray(time_s) - self.end_s))


def fit_distance(tracks: list[Track], offsets_s: Array) -> DistanceFit:
    """Linear in a, b and c, so only k is searched. A meteor that seems to gain speed gets c = 0."""
    time = np.concatenate([track.clock_s + offset for track, offset in zip(tracks, offsets_s, strict=True)])
    distance = np.concatenate([track.distance_km for track in tracks])
    weights = np.concatenate([np.full(len(track.clock_s), track.error_km**-2) for track in tracks])
    t = time - time.max()
    duration = max(float(np.ptp(time)), 1e-6)

    def solve(log_k: float) -> tuple[float, Array]:
        design = np.c_[np.ones_like(t), t, np.exp(np.exp(log_k) * t)]
        coefficients = robust.linear_fit(design, distance, weights)
        return float(np.abs(distance - design @ coefficients) @ np.sqrt(weights)), coefficients

    bounds = np.log([1 / duration, 30 / duration])
    log_k = minimize_scalar(lambda x: solve(x)[0], bounds=bounds, method="bounded", options={"xatol": 1e-3}).x
    a, b, c = solve(log_k)[1]
    if c > 0 or len(t) < 8:
        (a, b), c = robust.linear_fit(np.c_[np.ones_like(t), t], distance, weights), 0.0
    return DistanceFit(float(a), float(b), float(c), float(np.exp(log_k)), float(time.max()))


def first_tenth_speed_km_s(tracks: list[Track], offsets_s: Array, fit: DistanceFit) -> float:
    """The paper's entry speed: the mean over the first tenth of the path, carried back to a frame before its start.

    It comes from the station that fixes it best. Where none has four points there, the part grows until one has.
    """
    begin_km = min(track.distance_km.min() for track in tracks)
    length_km = max(track.distance_km.max() for track in tracks) - begin_km
    first_s = min(track.clock_s[0] + offset for track, offset in zip(tracks, offsets_s, strict=True))
    for part in np.linspace(_FIRST_PART, 1, 10):
        candidates = []
        for track, offset in zip(tracks, offsets_s, strict=True):
            early = track.distance_km <= begin_km + part * length_km
            time = track.clock_s[early] + offset
            if len(np.unique(time)) >= _FEWEST_FOR_SPEED:
                candidates.append((track.error_km / (time.std() * np.sqrt(len(time))), time, track.distance_km[early]))
        if candidates:
            _, time, distance = min(candidates, key=lambda candidate: candidate[0])
            mean_speed = robust.linear_fit(np.c_[time - time.mean(), np.ones_like(time)], distance)[0]
            frame_s = float(np.median(np.diff(np.unique(time))))
            return float(mean_speed + fit.speed_km_s(first_s - frame_s) - fit.speed_km_s(time.mean()))
    return fit.b_km_s
