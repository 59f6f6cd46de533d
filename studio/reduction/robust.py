"""Statistics that a few stray points do not move."""

import numpy as np

from studio.astro.vectors import Array

STRAY_SIGMAS = 5.0
_FULL_WEIGHT_SIGMAS = 2.0
_ROUNDS = 8


def scatter(residuals: Array) -> float:
    """The standard deviation about zero that the median absolute residual implies."""
    sizes = np.sort(np.abs(residuals), axis=None)  # for short series, np.median takes ten times as long
    return 1.4826 * float(sizes[(len(sizes) - 1) // 2] + sizes[len(sizes) // 2]) / 2 if len(sizes) else np.nan


def running(values: Array, count: int, percent: float = 50) -> Array:
    """A percentile of each value's `count` neighbours, mirrored at the ends. SciPy's takes half a second to load."""
    padded = np.pad(values, count // 2, mode="reflect")
    return np.sort(np.lib.stride_tricks.sliding_window_view(padded, count), axis=1)[:, int(count * percent / 100)]


def weights(sigmas: Array) -> Array:
    """Least-squares weights for residuals, given in standard deviations, with a normal core and Cauchy's tails."""
    return np.minimum((1 + _FULL_WEIGHT_SIGMAS**2) / (1 + sigmas**2), 1.0)


def linear_fit(design: Array, values: Array, prior_weights: Array | float = 1.0) -> Array:
    """Least squares, reweighted so that stray values count for little."""
    scale = np.sqrt(np.broadcast_to(prior_weights, values.shape))
    root = scale
    for _ in range(_ROUNDS):
        coefficients = np.linalg.lstsq(design * root[:, None], values * root, rcond=None)[0]
        residuals = (values - design @ coefficients) * scale
        root = scale * np.sqrt(weights(residuals / max(scatter(residuals), 1e-12)))
    return coefficients


def grouped_fit(design: Array, group: np.ndarray, values: Array, prior_weights: Array) -> tuple[Array, Array]:
    """The same, with a constant added for each group. It gives those constants, and the residuals.

    Each group's mean is taken out first, so that the cost does not grow with the number of groups.
    """
    columns, held = np.c_[values, design], prior_weights
    for _ in range(_ROUNDS):
        means = np.transpose([np.bincount(group, held * column) / np.bincount(group, held) for column in columns.T])
        centred = columns - means[group]
        scaled = centred * np.sqrt(held)[:, None]
        mixture = np.r_[1, -np.linalg.lstsq(scaled[:, 1:], scaled[:, 0], rcond=None)[0]]
        sigmas = centred @ mixture * np.sqrt(prior_weights)
        held = prior_weights * weights(sigmas / max(scatter(sigmas), 1e-12))
    return means @ mixture, centred @ mixture
