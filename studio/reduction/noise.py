"""What one camera's errors look like, across its track or along it, learned from its residuals.

An error is the sum of a constant pointing bias, a drift, and noise from frame to frame. The drift is a random
walk: lens errors, a wake, saturation and break-up all move the measured point in streaks that more frames a
second do not average out. Its size is chosen by marginal likelihood, so a clean camera gets none. Bias, drift
and noise are all heavy-tailed, so one jump or one stray point costs little.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import median_filter

from studio.astro.vectors import Array, interpolate
from studio.reduction import robust
from studio.reduction.planes import ENDS_ERROR_RAD, MIN_SCATTER_RAD, PLATE_ERROR_RAD

_BIAS_PER_NOISE = 1 / 3
_MOST_KNOTS = 16
_POINTS_PER_KNOT = 4
_NOISE_WINDOW = 31
_DRIFTS_PER_NOISE = np.geomspace(0.1, 30, 14)
_QUIET_SHARE = 0.2
_LENS_RAD, _LENS_DEG = 0.8 * PLATE_ERROR_RAD, 10.0
"""The size of a plate's error along a track, and the angle over which it changes by as much."""
_POINTS_PER_GLARE_KNOT, _MOST_GLARE_KNOTS = 6, 24
_FEWEST_FOR_A_DRIFT, _FEW_POINTS, _PRESUMED_POINTS = 12, 20, 10


@dataclass(frozen=True)
class Series:
    """What is known beforehand of one camera's errors, across its track or along it."""

    order: Array
    """What its drift runs with: its clock, or the order of a photograph's points."""
    stated_rad: Array
    faintness: Array
    usual_rad: float
    """An ordinary camera's noise on such a track."""
    displaced_rad: Array
    """Each point's error from light that changed during its exposure."""
    glare_mag: Array
    """How far each point may be past saturation."""
    turned_deg: Array
    """From the first point."""
    shown_bias_rad: float
    """The largest bias that the other cameras' geometry supports."""


@dataclass(frozen=True)
class Noise:
    sigma_rad: Array
    """Of each point's own error, widened where the point is a stray."""
    modes: Array
    """Points × modes: the bias, each step of the drift, then the glare, for one standard deviation of each."""
    widening: Array
    """How far the heavy tails have widened each mode."""
    stray_sigmas: Array
    """How far each point lies from its neighbours' trend."""
    drift_rad: Array
    """One standard deviation of each step of the drift."""
    doubts: Array
    """Points × errors that the fit may not use, but that its uncertainty must allow for."""

    @cached_property
    def _whitening(self) -> tuple[Array, Array]:
        return _whitening(self.modes / self.sigma_rad[:, None])

    def whiten(self, columns: Array) -> Array:
        """Turn errors into independent terms of unit variance."""
        left, right = self._whitening
        scaled = columns / self.sigma_rad[:, None]
        return scaled - left @ (right @ scaled)


def _whitening(modes: Array) -> tuple[Array, Array]:
    """A and B such that 1 - AB is the inverse square root of 1 + modes·modesᵀ."""
    basis, sizes, _ = np.linalg.svd(modes, full_matrices=False)
    return basis * (1 - 1 / np.sqrt(1 + sizes**2)), basis.T


def _bias_shape(stated_rad: Array) -> Array:
    """Even, except where the file states a larger error than an ordinary plate's."""
    return np.maximum(stated_rad / PLATE_ERROR_RAD, 1)


def first_noise(misses_rad: Array, series: Series) -> Noise:
    """A cautious start, for a path that is still rough: plenty of bias and drift."""
    jitter, steps = _jitter(misses_rad, series), _drift_steps(series.order)
    stray_sigmas = (misses_rad - median_filter(misses_rad, 7, mode="mirror")) / jitter
    modes = np.c_[_bias_shape(series.stated_rad), steps] * np.hypot(np.median(jitter), PLATE_ERROR_RAD)
    sigma = jitter / np.sqrt(robust.weights(stray_sigmas))
    return Noise(
        sigma, np.c_[modes, _glare(series, jitter)], np.ones(modes.shape[1]), stray_sigmas, np.zeros(0), _lens(series)
    )


def _glare(series: Series, jitter: Array) -> Array:
    """Points × modes: the slow wandering of a saturated image's centre."""
    if not series.glare_mag.any() or series.order[-1] == series.order[0]:
        return np.zeros((len(jitter), 0))
    knots = int(np.clip(len(jitter) // _POINTS_PER_GLARE_KNOT, 2, _MOST_GLARE_KNOTS))
    hats = interpolate(series.order, np.linspace(series.order[0], series.order[-1], knots), np.eye(knots))
    glare = hats * (series.glare_mag * jitter)[:, None]
    return glare[:, glare.any(axis=0)]


def _lens(series: Series) -> Array:
    """Points × 2: an ordinary plate's error in scale and curvature along the track."""
    phase = (series.turned_deg - series.turned_deg.mean()) / _LENS_DEG
    return _LENS_RAD * np.c_[np.sin(phase), np.cos(phase) - np.cos(phase).mean()]


def learn_noise(
    misses_rad: Array, series: Series, freedom_rad: Array, before: Noise, least_rad: Array | float
) -> Noise:
    """Choose the bias and drift that best explain these misses, given all the other evidence.

    Each step of the drift is at least `least_rad`. The columns of `freedom_rad` are the moves of one standard deviation
    that the fitted path still allows. The camera's own pull on the path is first taken out, or the best camera would
    be judged by a path bent to suit it.
    """
    own = before.whiten(np.c_[misses_rad, freedom_rad])
    others, axes = np.linalg.eigh(np.eye(freedom_rad.shape[1]) - own[:, 1:].T @ own[:, 1:])
    loose = axes / np.sqrt(np.maximum(others, 1e-8))
    unbent = misses_rad + freedom_rad @ (loose @ (loose.T @ (own[:, 1:].T @ own[:, 0])))
    shapes = np.c_[_bias_shape(series.stated_rad), _drift_steps(series.order)]
    jitter = _jitter(misses_rad, series)
    glare = _glare(series, jitter)
    left, right = _whitening(np.c_[freedom_rad @ loose, glare] / before.sigma_rad[:, None])
    scaled = np.c_[unbent, shapes] / before.sigma_rad[:, None]
    scaled -= left @ (right @ scaled)
    gram = scaled.T @ scaled

    expected, penalties = _candidates(float(np.median(jitter)), shapes[:, 1:])
    expected[:, 1:] = np.maximum(expected[:, 1:], least_rad)
    sizes = expected * before.widening
    precision = np.eye(shapes.shape[1]) + gram[1:, 1:] * sizes[:, None] * sizes[..., None]
    pulls = gram[0, 1:] * sizes
    amounts = np.linalg.solve(precision, pulls[..., None])[..., 0]
    best = np.argmin(np.linalg.slogdet(precision)[1] - (pulls * amounts).sum(axis=1) + penalties)

    variances = np.diag(np.linalg.inv(precision[best]))
    widening = 1 / np.sqrt(robust.weights(before.widening * np.sqrt(amounts[best] ** 2 + variances)))
    # The drift suggests a bias of its own size, but only other cameras can show one. The rest of it is a doubt.
    allowed_rad = max(series.shown_bias_rad, expected[0, 0])
    doubt_rad = np.sqrt(max(expected[best, 0] ** 2 - allowed_rad**2, 0))
    widening[0] = min(widening[0], allowed_rad / expected[best, 0])
    sizes_rad = expected[best] * widening
    modes, doubts = np.c_[shapes * sizes_rad, glare], np.c_[doubt_rad * shapes[:, 0], _lens(series)]
    scaled_modes = modes / before.sigma_rad[:, None]
    trend = np.linalg.solve(
        np.eye(modes.shape[1]) + scaled_modes.T @ scaled_modes, scaled_modes.T @ (misses_rad / before.sigma_rad)
    )
    stray_sigmas = (misses_rad - modes @ trend) / jitter
    sigma_rad = jitter / np.sqrt(robust.weights(stray_sigmas))
    return Noise(sigma_rad, modes, widening, stray_sigmas, sizes_rad[1:], doubts)


def _candidates(noise_rad: float, steps: Array) -> tuple[Array, Array]:
    """Sizes of the bias and of each step, a row for each candidate, and Schwarz's penalty for its free numbers.

    There is no drift, or an even one, or one that sets in part of the way along, as it does at a break-up.
    """
    count = steps.shape[1]
    onsets = np.where(np.tri(count, k=-1, dtype=bool), _QUIET_SHARE, 1.0)[: max(count - 1, 1)]
    drifts = np.vstack([np.zeros(count), (noise_rad * _DRIFTS_PER_NOISE[:, None, None] * onsets).reshape(-1, count)])
    free_numbers = np.r_[0, np.tile(np.where(np.arange(len(onsets)) == 0, 1, 2), len(_DRIFTS_PER_NOISE))]
    bias = np.sqrt(PLATE_ERROR_RAD**2 + (_BIAS_PER_NOISE * noise_rad) ** 2 + drifts**2 @ (steps**2).mean(axis=0))
    # In a few points a drift cannot be told from the path itself, and would only throw their evidence away.
    allowed = slice(None if len(steps) >= _FEWEST_FOR_A_DRIFT else 1)
    return np.c_[bias, drifts][allowed], np.log(len(steps)) * free_numbers[allowed]


def _drift_steps(time_s: Array) -> Array:
    """Ramps from one knot to the next, each with its mean removed."""
    knots = int(np.clip(len(time_s) // _POINTS_PER_KNOT, 2, _MOST_KNOTS))
    ramps = interpolate(time_s, np.linspace(time_s[0], time_s[-1], knots), np.tri(knots, knots - 1, -1))
    return ramps - ramps.mean(axis=0)


def _jitter(misses_rad: Array, series: Series) -> Array:
    return np.hypot(_steady_jitter(misses_rad, series), series.displaced_rad)


def _steady_jitter(misses_rad: Array, series: Series) -> Array:
    """The noise near each point, from differences between neighbours. It is larger where the meteor is bright.

    A centroid's error also grows as the light fails: at a track's faintest, it is about twice the usual.
    """
    if len(misses_rad) == 2:
        return np.full(2, np.hypot(ENDS_ERROR_RAD, series.usual_rad))
    shape = np.sqrt(1 + 3 * series.faintness**2)
    differences = np.diff(misses_rad) / np.hypot(shape[1:], shape[:-1])
    differences -= np.median(differences)
    overall, count = max(robust.scatter(differences), MIN_SCATTER_RAD), len(differences)
    # A few points can line up by chance, so a short track is also presumed to have an ordinary camera's noise.
    if count < _FEW_POINTS:  # and their median is too rough a measure
        squares = np.minimum(differences**2, (3 * max(overall, series.usual_rad)) ** 2).sum()
        return shape * np.sqrt((squares + _PRESUMED_POINTS * series.usual_rad**2) / (count - 1 + _PRESUMED_POINTS))
    overall = np.sqrt((count * overall**2 + PLATE_ERROR_RAD**2) / (count + 1))
    nearby = 1.4826 * median_filter(np.abs(differences), min(_NOISE_WINDOW, count), mode="mirror")
    return shape * np.interp(series.order, series.order[1:], np.sqrt((nearby**2 + overall**2) / 2))
