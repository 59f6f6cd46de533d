"""One flight fitted to every timed sight-line at once.

The unknowns are the start, the velocity, the drag along the path, and each camera's clock offset. Each
camera's pointing bias, drift and noise are learned from its residuals between rounds, and integrated out.
"""

import numpy as np
from scipy.optimize import least_squares

from studio.astro.atmosphere import standard_density_kg_m3
from studio.astro.earth import ellipsoid_height_km
from studio.astro.vectors import Array, dot, interpolate, norm, perpendiculars, unit
from studio.reduction import robust
from studio.reduction.dynamics import Flights, before_the_air, fly
from studio.reduction.noise import Noise, first_noise, learn_noise
from studio.reduction.planes import Line
from studio.reduction.progress import Track, fit_distance
from studio.reduction.trajectory import SAMPLES, PathFit, Trajectory

_STEPS = 200
_KNOTS = 13
_ROUNDS = 10
_OVERSHOOT = 1.02

# Weak priors, as standard deviations. They decide only what the sightings leave open.
_TYPICAL_LOG_DRAG, _LOG_DRAG_SIGMA = np.log(0.03), 3.0
"""K in m²/kg: 0.03 is a stone of some tens of grams, and 1σ spans dust to tonnes."""
_LOG_DRAG_STEP_SIGMA = 0.3
"""Between neighbouring knots. The loss is heavy-tailed, so a break-up may still make a jump."""
_TYPICAL_LOG_ABLATION, _LOG_ABLATION_SIGMA = np.log(0.014), 1.5
"""In s²/km²: the value usual for stony fireballs (Ceplecha et al. 1998); 1σ reaches to cometary ones."""
_CLOCK_SIGMA_S = 2.0

_START, _VELOCITY, _EPOCH, _ABLATION, _DRAG = slice(0, 2), slice(2, 5), 5, 6, slice(7, 7 + _KNOTS)
_PATH_UNKNOWNS = _DRAG.stop


class _Problem:
    """The unknowns are the path's, then every station's clock."""

    def __init__(self, line: Line, tracks: list[Track], offsets_s: Array) -> None:
        self.planes = [track.plane for track in tracks]
        self.count = len(tracks)
        self.station = np.repeat(np.arange(self.count), [len(plane.rays.clock_s) for plane in self.planes])
        self.clock_s = np.concatenate([plane.rays.clock_s for plane in self.planes])
        self.origins = np.array([plane.rays.origin_ecef_km for plane in self.planes])[self.station]
        self.directions = np.concatenate([plane.rays.directions for plane in self.planes])
        normals = np.array([plane.normal for plane in self.planes])[self.station]
        along = unit(np.cross(normals, self.directions))
        self.axes = np.stack([np.cross(self.directions, along), along], axis=1)
        seen_km = np.concatenate([track.distance_km for track in tracks])
        self.start, self.across = line.at(float(seen_km.min())), perpendiculars(line.direction)
        self.step_km = _OVERSHOOT * float(np.ptp(seen_km)) / (_STEPS - 1)
        self.knots = interpolate(np.linspace(0, 1, _STEPS), np.linspace(0, 1, _KNOTS), np.eye(_KNOTS))
        self.clocks = slice(_PATH_UNKNOWNS, _PATH_UNKNOWNS + self.count)
        self.series = [(np.flatnonzero(self.station == index), axis) for index in range(self.count) for axis in (0, 1)]
        self.first_guess = self._first_guess(line, tracks, offsets_s)
        pinned = np.array([plane.rays.pinned_offset_s is not None for plane in self.planes])
        self.free = np.ones(len(self.first_guess), bool)
        self.free[self.clocks] = ~pinned if pinned.any() else np.arange(self.count) != np.argmin(np.abs(offsets_s))
        self.prior_design, self.prior_mean = self._priors()

    def _first_guess(self, line: Line, tracks: list[Track], offsets_s: Array) -> Array:
        """The paper's solution, with the one K that loses as much speed as it does."""
        fit = fit_distance(tracks, offsets_s)
        begin_s = min(track.clock_s[0] + offset for track, offset in zip(tracks, offsets_s, strict=True))
        first = max(float(fit.speed_km_s(begin_s)), 1.0)
        last = np.clip(fit.speed_km_s(fit.end_s), 0.3 * first, 0.99 * first)
        path = self.start + np.arange(_STEPS)[:, None] * self.step_km / _OVERSHOOT * line.direction
        column_kg_m2 = standard_density_kg_m3(ellipsoid_height_km(path)).sum() * self.step_km * 1000
        log_drag = np.full(
            _KNOTS, min(np.log(np.log(first / last) / column_kg_m2), _TYPICAL_LOG_DRAG + _LOG_DRAG_SIGMA)
        )
        return np.r_[
            0,
            0,
            first * line.direction,
            begin_s,
            _TYPICAL_LOG_ABLATION - 2 * np.log(max(first / 15, 1)),
            log_drag,
            offsets_s,
        ]

    def _priors(self) -> tuple[Array, Array]:
        """Rows: ablation, K at the start, K's steps, the clocks."""
        rows = np.eye(len(self.first_guess))
        design = np.vstack(
            [rows[_ABLATION], rows[_DRAG.start], np.diff(rows[_DRAG], axis=0), rows[self.clocks.start :]]
        )
        return design, np.r_[_TYPICAL_LOG_ABLATION, _TYPICAL_LOG_DRAG, np.zeros(len(design) - 2)]

    def flights(self, trials: Array) -> Flights:
        drag = np.exp(np.clip(trials[:, _DRAG], -20, 10) @ self.knots.T)
        ablation = np.exp(np.clip(trials[:, _ABLATION], -20, 1))
        return fly(self.start + trials[:, _START] @ self.across, trials[:, _VELOCITY], drag, ablation, self.step_km)

    def flight_times_s(self, unknowns: Array) -> Array:
        return self.clock_s + unknowns[self.clocks][self.station] - unknowns[_EPOCH]

    def _misses(self, flights: Flights, index: int, unknowns: Array) -> Array:
        toward = unit(flights.positions_at(index, self.flight_times_s(unknowns)) - self.origins)
        return dot(self.axes, toward[:, None])

    def misses_rad(self, unknowns: Array) -> Array:
        """Points × (across, along)."""
        return self._misses(self.flights(unknowns[None]), 0, unknowns)

    def jacobian(self, unknowns: Array) -> Array:
        """Points × 2 × free unknowns. A clock moves only its own points, so the epoch's column serves them all."""
        step = 1e-5
        trials = unknowns + step * np.eye(_PATH_UNKNOWNS + 1, len(unknowns), k=-1)
        flights = self.flights(trials)
        misses = np.stack([self._misses(flights, index, trial) for index, trial in enumerate(trials)], axis=-1)
        path = (misses[..., 1:] - misses[..., :1]) / step
        clocks = -path[..., _EPOCH, None] * np.eye(self.count)[self.station][:, None]
        return np.concatenate([path, clocks], axis=-1)[..., self.free]

    def learn_noises(self, unknowns: Array, slack: Array, before: list[Noise]) -> list[Noise]:
        misses, moves = self.misses_rad(unknowns), self.jacobian(unknowns) @ slack
        return [
            learn_noise(self.clock_s[rows], misses[rows, axis], moves[rows, axis], noise)
            for (rows, axis), noise in zip(self.series, before, strict=True)
        ]

    def improve(self, unknowns: Array, noises: list[Noise]) -> tuple[Array, Array]:
        """The best unknowns under these noises, and a square root of the free ones' covariance."""
        sigmas = np.r_[
            _LOG_ABLATION_SIGMA, _LOG_DRAG_SIGMA, [_LOG_DRAG_STEP_SIGMA] * (_KNOTS - 1), [_CLOCK_SIGMA_S] * self.count
        ]
        firmness = np.sqrt(robust.weights((self.prior_design @ unknowns - self.prior_mean) / sigmas)) / sigmas

        def complete(free: Array) -> Array:
            whole = unknowns.copy()
            whole[self.free] = free
            return whole

        def terms(points: Array, priors: Array) -> Array:
            parts = [noise.whiten(points[rows, axis]) for (rows, axis), noise in zip(self.series, noises, strict=True)]
            return np.vstack([priors * firmness[:, None], *parts])

        def residuals(free: Array) -> Array:
            whole = complete(free)
            return terms(self.misses_rad(whole)[..., None], (self.prior_design @ whole - self.prior_mean)[:, None])[
                :, 0
            ]

        def jacobian(free: Array) -> Array:
            return terms(self.jacobian(complete(free)), self.prior_design[:, self.free])

        best = least_squares(residuals, unknowns[self.free], jacobian, x_scale="jac", ftol=1e-5, max_nfev=25)
        _, sizes, axes = np.linalg.svd(best.jac, full_matrices=False)
        return complete(best.x), axes.T / np.maximum(sizes, 1e-6)


def fit_flight(line: Line, tracks: list[Track], offsets_s: Array) -> PathFit:
    problem = _Problem(line, tracks, offsets_s)
    unknowns = problem.first_guess
    misses = problem.misses_rad(unknowns)
    noises = [first_noise(problem.clock_s[rows], misses[rows, axis]) for rows, axis in problem.series]
    for _ in range(_ROUNDS):
        unknowns, slack = problem.improve(unknowns, noises)
        noises = problem.learn_noises(unknowns, slack, noises)
    inliers = [
        np.hypot(across.stray_sigmas, along.stray_sigmas) < robust.STRAY_SIGMAS
        for across, along in zip(noises[::2], noises[1::2], strict=True)
    ]
    good = np.concatenate(inliers)
    seen_s = problem.flight_times_s(unknowns)[good if good.sum() > 1 else slice(None)]
    time = np.linspace(seen_s.min(), seen_s.max(), SAMPLES)
    flights = problem.flights(unknowns[None])
    position = flights.positions_at(0, time)
    velocity = interpolate(time, flights.time_s[0], flights.velocity_ecef_km_s[0])
    entry = before_the_air(position[0], velocity[0], float(np.exp(unknowns[_DRAG.start])))
    misses = problem.misses_rad(unknowns)
    return PathFit(
        begin_s=float(time[0] + unknowns[_EPOCH]),
        trajectory=Trajectory(time - time[0], position, norm(velocity), entry),
        clock_offsets_s=unknowns[problem.clocks],
        across_misses_rad=[misses[rows, 0] for rows, _ in problem.series[::2]],
        inliers=inliers,
    )
