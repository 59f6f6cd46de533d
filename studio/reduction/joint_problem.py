"""The least-squares problem of one flight seen along every sight-line.

The unknowns are the start, the velocity, the drag along the path, each camera's clock offset, and the amount of each
error that a camera states for its plate or its place. Each camera's further bias, drift and noise are learned from its
residuals between rounds, and integrated out.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import least_squares

from studio.astro.atmosphere import standard_density_kg_m3
from studio.astro.earth import ellipsoid_height_km
from studio.astro.vectors import Array, angle_deg, dot, interpolate, norm, perpendiculars, unit
from studio.reduction import exposures, faint_drag, robust
from studio.reduction.dynamics import Flights, before_the_air, fly
from studio.reduction.noise import Noise, Series, learn_noise
from studio.reduction.planes import MIN_BASELINE_KM, PLATE_ERROR_RAD, Line, Plane, miss_of_the_others_rad
from studio.reduction.progress import Track, fit_distance, timed_only
from studio.reduction.sightings import Fix
from studio.reduction.trajectory import Estimate, Trajectory

_STEPS = 121
_KNOTS = 13
_OVERSHOOT = 1.02
_NUDGE = 1e-5
_MANY_STATIONS, _BIAS_PER_MISS = 6, 2.0
"""Among few stations, a camera's bias is held to this many times its miss of the others' line."""

# Weak priors, as standard deviations. They decide only what the sightings leave open.
_TYPICAL_LOG_DRAG, _LOG_DRAG_SIGMA = np.log(0.03), 3.0
"""K in m²/kg: 0.03 is a stone of some tens of grams, and 1σ spans dust to tonnes."""
_LOG_DRAG_STEP_SIGMA = 0.3
"""Between neighbouring knots. The loss is heavy-tailed, so a break-up may still make a jump."""
_TYPICAL_LOG_ABLATION, _LOG_ABLATION_SIGMA = np.log(0.014), 1.5
"""In s²/km²: the value usual for stony fireballs (Ceplecha et al. 1998); 1σ reaches to cometary ones."""
_LOSS_KM2_S2 = 500.0
"""Of v², by the last point. A body ablates as exp(-σΔv²/2), so little is left to shine of one that has lost more."""
_CLOCK_SIGMA_S, _HOUSEHOLD_CLOCK_SIGMA_S = 2.0, 60.0
"""For a meteor camera, and for one that was calibrated without stars."""
_STREAK_SHARE = 0.045
"""Of the motion in one frame: how well the middle of a flickering streak is usually found."""
_ENDS_SHARE, _NO_LOG_DRAG = 0.03, -20.0
"""Two ends cannot show slowing. They give a mean speed, to about this share of the track."""

_START, VELOCITY, EPOCH, _ABLATION, _DRAG = slice(0, 2), slice(2, 5), 5, 6, slice(7, 7 + _KNOTS)
_PATH_UNKNOWNS = _DRAG.stop


def _misses_of_the_others_rad(planes: list[Plane], judges: list[Plane]) -> list[float | None]:
    """Each plane's miss of the line of the other judges. Many sites outvote any camera, so its bias needs no limit."""
    sites = {tuple(np.round(plane.rays.origin_ecef_km / MIN_BASELINE_KM)) for plane in judges}
    if len(sites) > _MANY_STATIONS:
        return [np.inf] * len(planes)
    others = ([judge for judge in judges if judge is not plane] for plane in planes)
    return [miss_of_the_others_rad(plane, rest) if rest else None for plane, rest in zip(planes, others, strict=True)]


class Problem:
    """The unknowns are the path's, then every station's clock, then the amounts of the stations' stated errors."""

    def __init__(self, line: Line, tracks: list[Track], offsets_s: Array, fixes: tuple[Fix, ...]) -> None:
        self.fixes = fixes
        self.timed = np.array([track.plane.rays.is_timed for track in tracks])
        self.planes = [track.plane for track in tracks]
        self.count = len(tracks)
        self.station = np.repeat(np.arange(self.count), [len(plane.rays.clock_s) for plane in self.planes])
        self.clock_s = np.concatenate([plane.rays.clock_s for plane in self.planes])
        self.origins = np.array([plane.rays.origin_ecef_km for plane in self.planes])[self.station]
        self.directions = np.concatenate([plane.rays.directions for plane in self.planes])
        normals = np.array([plane.normal for plane in self.planes])[self.station]
        along = unit(np.cross(normals, self.directions))
        self.axes = np.stack([np.cross(self.directions, along), along], axis=1)
        leads = np.concatenate([exposures.lead_rad(plane.rays) for plane in self.planes])
        self.lead_rad = np.c_[np.zeros(len(leads)), leads * np.sign(along @ line.direction)]
        """Points × (across, along): an error that all cameras may share."""
        seen_km = np.concatenate([track.distance_km for track in tracks])
        self.start, self.across = line.at(float(seen_km.min())), perpendiculars(line.direction)
        self.step_km = _OVERSHOOT * float(np.ptp(seen_km)) / (_STEPS - 1)
        self.knots = interpolate(np.linspace(0, 1, _STEPS), np.linspace(0, 1, _KNOTS), np.eye(_KNOTS))
        self.clocks = slice(_PATH_UNKNOWNS, _PATH_UNKNOWNS + self.count)
        shifts = [line.shifts_rad(plane.rays) for plane in self.planes]
        self.shifts_rad = self.axes @ np.stack([block_diag(*(s[..., n] for s in shifts)) for n in range(3)], axis=1)
        """Points × (across, along) × stated errors."""
        self.amounts = slice(self.clocks.stop, self.clocks.stop + self.shifts_rad.shape[2])
        # A photograph says nothing of where along its trail the meteor was.
        self.series = [
            (np.flatnonzero(self.station == index), axis)
            for index in range(self.count)
            for axis in range(1 + self.timed[index])
        ]
        self.first_guess = self._first_guess(line, *timed_only(tracks, offsets_s), offsets_s)
        pinned = np.array([plane.rays.pinned_offset_s is not None for plane in self.planes]) & self.timed
        reference = np.arange(self.count) == np.argmin(np.where(self.timed, np.abs(offsets_s), np.inf))
        self.free = np.ones(len(self.first_guess), bool)
        self.free[self.clocks] = self.timed & ~(pinned if pinned.any() else reference)
        if all(plane.rays.sighting.ends_only for plane in self.planes if plane.rays.is_timed):
            self.first_guess[_DRAG], self.free[_DRAG], self.free[_ABLATION] = _NO_LOG_DRAG, False, False
        cameras, speed_km_s = [plane.rays for plane in self.planes], float(norm(self.first_guess[VELOCITY]))
        lit = faint_drag.log_drag_from_light(cameras, self.start, speed_km_s)
        self.log_drag: float
        self.log_drag, self.log_drag_sigma = (
            (_TYPICAL_LOG_DRAG, _LOG_DRAG_SIGMA) if lit is None else (lit, faint_drag.LOG_SIGMA)
        )
        self.prior_design, self.prior_mean = self._priors()
        misses = _misses_of_the_others_rad(self.planes, self.planes)
        self.is_checked = [miss is not None for miss in misses]
        """The other stations fix a line without it."""
        if len(sharp := [plane for plane in self.planes if not plane.stated_rad]) < self.count:
            misses = _misses_of_the_others_rad(self.planes, sharp)  # a rough camera cannot show another's bias
        self.shown_bias_rad = [_BIAS_PER_MISS * (miss or 0) for miss in misses]
        self.known = [self.known_of(rows, axis) for rows, axis in self.series]
        self._own_clock = np.eye(self.count)[self.station][:, self.free[self.clocks]]
        self._nudged: tuple[Array, Flights] | None = None

    def _first_guess(self, line: Line, tracks: list[Track], offsets_s: Array, every_offset_s: Array) -> Array:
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
            begin_s
            - (min(track.distance_km.min() for track in tracks) - (self.start - line.point_ecef_km) @ line.direction)
            / first,
            _TYPICAL_LOG_ABLATION - 2 * np.log(max(first / 15, 1)),
            log_drag,
            every_offset_s,
            np.zeros(self.shifts_rad.shape[2]),
        ]

    def _priors(self) -> tuple[Array, Array]:
        """Rows: ablation, K at the start, K's steps, the clocks, the amounts."""
        rows = np.eye(len(self.first_guess))
        design = np.vstack(
            [rows[_ABLATION], rows[_DRAG.start], np.diff(rows[_DRAG], axis=0), rows[self.clocks.start :]]
        )
        return design, np.r_[_TYPICAL_LOG_ABLATION, self.log_drag, np.zeros(len(design) - 2)]

    def flights(self, trials: Array) -> Flights:
        drag = np.exp(np.clip(trials[:, _DRAG], -20, 10) @ self.knots.T)
        ablation = np.exp(np.clip(trials[:, _ABLATION], -20, 1))
        return fly(self.start + trials[:, _START] @ self.across, trials[:, VELOCITY], drag, ablation, self.step_km)

    def _nudged_flights(self, unknowns: Array) -> Flights:
        """The flight itself, then one for a small change in each unknown of the path. The last is remembered."""
        if self._nudged is None or not np.array_equal(self._nudged[0], unknowns[:_PATH_UNKNOWNS]):
            path = unknowns[:_PATH_UNKNOWNS].copy()
            self._nudged = path, self.flights(path + _NUDGE * np.eye(_PATH_UNKNOWNS + 1, _PATH_UNKNOWNS, k=-1))
        return self._nudged[1]

    def flight(self, unknowns: Array) -> Flights:
        is_known = self._nudged is not None and np.array_equal(self._nudged[0], unknowns[:_PATH_UNKNOWNS])
        return self._nudged_flights(unknowns) if is_known else self.flights(unknowns[None])

    def flight_times_s(self, unknowns: Array) -> Array:
        return self.clock_s + unknowns[self.clocks][self.station] - unknowns[EPOCH]

    def time_photographs(self, unknowns: Array) -> None:
        """Give each untimed point the time at which the flight passes it."""
        if self.timed.all():
            return
        flights = self.flight(unknowns)
        times = np.linspace(-0.2, 1.2, 1000) * flights.time_s[0, -1]
        for index in np.flatnonzero(~self.timed):
            toward = unit(flights.positions_at(0, times) - self.planes[index].rays.origin_ecef_km)
            rows = self.station == index
            self.clock_s[rows] = times[np.argmax(self.directions[rows] @ toward.T, axis=1)] + unknowns[EPOCH]

    def flight_sigmas(self, flights: Flights, last_s: float) -> Array:
        """Terms × flights: the energy lost by the last point, then each fix's distance in two directions."""
        speed2 = dot(flights.velocity_ecef_km_s, flights.velocity_ecef_km_s)
        last = interpolate(last_s, flights.time_s[0], speed2.T)
        terms = [((speed2[:, 0] - last) / _LOSS_KM2_S2)[None]]
        for fix in self.fixes:
            step = np.argmin(norm(flights.position_ecef_km[0] - fix.position_ecef_km))
            offsets = flights.position_ecef_km[:, step] - fix.position_ecef_km
            terms.append(fix.across_sigmas(self.first_guess[VELOCITY]) @ offsets.T)
        return np.vstack(terms)

    def misses_rad(self, unknowns: Array, flights: Flights | None = None) -> Array:
        """Points × (across, along)."""
        positions = (flights or self.flight(unknowns)).positions_at(0, self.flight_times_s(unknowns))
        return dot(self.axes, unit(positions - self.origins)[:, None]) - self.shifts_rad @ unknowns[self.amounts]

    def jacobian(self, unknowns: Array) -> Array:
        """Points × 2 × free unknowns. A clock moves only its own points, so the epoch's column serves them all."""
        flights, time_s = self._nudged_flights(unknowns), self.flight_times_s(unknowns)
        offsets = flights.positions_at(0, time_s) - self.origins
        toward = unit(offsets)[:, None]
        per_km = (self.axes - dot(self.axes, toward)[..., None] * toward) / norm(offsets)[:, None, None]
        moves = flights.displacements_at(time_s) / _NUDGE
        moves[..., EPOCH] = -interpolate(time_s, flights.time_s[0], flights.velocity_ecef_km_s[0])
        path = per_km @ moves
        clocks = -path[..., EPOCH, None] * self._own_clock[:, None]
        return np.concatenate([path[..., self.free[:_PATH_UNKNOWNS]], clocks, -self.shifts_rad], axis=-1)

    def known_of(self, rows: np.ndarray, axis: int) -> Series:
        plane = self.planes[self.station[rows[0]]]
        rays, step_rad = plane.rays, np.median(norm(np.diff(plane.rays.directions, axis=0)))
        usual_rad = np.hypot(
            PLATE_ERROR_RAD, (_ENDS_SHARE if rays.sighting.ends_only else _STREAK_SHARE) * step_rad * axis
        )
        return Series(
            order=rays.clock_s if rays.is_timed else rows.astype(float),
            stated_rad=rays.error_rad,
            faintness=rays.faintness,
            usual_rad=usual_rad,
            displaced_rad=axis * exposures.displacement_rad(rays),
            glare_mag=exposures.glare_mag(rays),
            turned_deg=angle_deg(rays.directions, rays.directions[0]),
            shown_bias_rad=self.shown_bias_rad[self.station[rows[0]]],
        )

    def learn_noises(self, unknowns: Array, covariance_root: Array, before: list[Noise]) -> list[Noise]:
        slopes, misses, noises = self.jacobian(unknowns), self.misses_rad(unknowns), list[Noise]()
        for (rows, axis), known, noise in zip(self.series, self.known, before, strict=True):
            # The other stations' clocks do not move these points, so a few columns hold all that does.
            own = np.flatnonzero(slopes[rows, axis].any(axis=0))
            moves = slopes[rows, axis][:, own] @ np.transpose(np.linalg.qr(covariance_root[own].T, mode="r"))
            least = noises[-1].drift_rad if axis else 0.0  # what wanders across its track wanders along it too
            noises.append(learn_noise(misses[rows, axis], known, moves, noise, least))
        return noises

    def improve(self, unknowns: Array, noises: list[Noise]) -> "Best":
        steps, amounts = [_LOG_DRAG_STEP_SIGMA] * (_KNOTS - 1), np.ones(self.shifts_rad.shape[2])
        clocks = [_HOUSEHOLD_CLOCK_SIGMA_S if plane.rays.has_rough_plate else _CLOCK_SIGMA_S for plane in self.planes]
        sigmas = np.r_[_LOG_ABLATION_SIGMA, self.log_drag_sigma, steps, clocks, amounts]
        firmness = np.sqrt(robust.weights((self.prior_design @ unknowns - self.prior_mean) / sigmas)) / sigmas
        last_s = float(self.flight_times_s(unknowns).max())
        flight_trust = np.sqrt(robust.weights(self.flight_sigmas(self._nudged_flights(unknowns), last_s)[:, :1]))

        def complete(free: Array) -> Array:
            whole = unknowns.copy()
            whole[self.free] = free
            return whole

        def terms(points: Array, priors: Array, of_flight: Array) -> Array:
            parts = [noise.whiten(points[rows, axis]) for (rows, axis), noise in zip(self.series, noises, strict=True)]
            return np.vstack([*parts, priors * firmness[:, None], of_flight * flight_trust])

        def residuals(free: Array) -> Array:
            whole = complete(free)
            priors, flights = self.prior_design @ whole - self.prior_mean, self.flight(whole)
            misses = self.misses_rad(whole, flights)
            return terms(misses[..., None], priors[:, None], self.flight_sigmas(flights, last_s)[:, :1])[:, 0]

        def jacobian(free: Array) -> Array:
            whole = complete(free)
            own = self.flight_sigmas(self._nudged_flights(whole), last_s)
            slopes = np.pad(own[:, 1:] - own[:, :1], ((0, 0), (0, len(whole) - _PATH_UNKNOWNS)))[:, self.free] / _NUDGE
            return terms(self.jacobian(whole), self.prior_design[:, self.free], slopes)

        best = least_squares(residuals, unknowns[self.free], jacobian, x_scale="jac", ftol=1e-4, max_nfev=25)
        _, sizes, axes = np.linalg.svd(best.jac, full_matrices=False)
        covariance_root = axes.T / np.maximum(sizes, 1e-6)
        return Best(complete(best.x), covariance_root, best.fun, best.jac @ covariance_root, noises)

    def estimates(self, trials: Array, times_s: Array) -> list[Estimate]:
        """Each trial at its own row of readings of the reference clock."""
        flights, found = self.flights(trials), []
        for index, (trial, time_s) in enumerate(zip(trials, times_s, strict=True)):
            own_s = time_s - trial[EPOCH]
            position = flights.positions_at(index, own_s)
            velocity = interpolate(own_s, flights.time_s[index], flights.velocity_ecef_km_s[index])
            entry = before_the_air(position[0], velocity[0], float(np.exp(min(trial[_DRAG.start], 10))))
            trajectory = Trajectory(time_s - time_s[0], position, norm(velocity), entry)
            found.append(Estimate(float(time_s[0]), trajectory, trial[self.clocks]))
        return found


@dataclass(frozen=True)
class Best:
    unknowns: Array
    covariance_root: Array
    """A square root of the free unknowns' covariance."""
    terms: Array
    """Of the sum of squares: each series in turn, then the priors and fixes."""
    slopes: Array
    """The change of the terms for a step along each column of `covariance_root`."""
    noises: list[Noise]
    """That it was found with."""
