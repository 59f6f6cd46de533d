"""Statistics that a few stray points do not move."""

import numpy as np

from studio.astro.vectors import Array

STRAY_SIGMAS = 5.0
_FULL_WEIGHT_SIGMAS = 2.0


def scatter(residuals: Array) -> float:
    """The standard deviation about zero that the median absolute residual implies."""
    return 1.4826 * float(np.median(np.abs(residuals)))


def weights(sigmas: Array) -> Array:
    """Least-squares weights for residuals, given in standard deviations, with a normal core and Cauchy's tails."""
    return np.minimum((1 + _FULL_WEIGHT_SIGMAS**2) / (1 + sigmas**2), 1.0)


def linear_fit(design: Array, values: Array, prior_weights: Array | float = 1.0) -> Array:
    """Least squares, reweighted so that stray values count for little."""
    scale = np.sqrt(np.broadcast_to(prior_weights, values.shape))
    root = scale
    for _ in range(8):
        coefficients = np.linalg.lstsq(design * root[:, None], values * root, rcond=None)[0]
        residuals = (values - design @ coefficients) * scale
        root = scale * np.sqrt(weights(residuals / max(scatter(residuals), 1e-12)))
    return coefficients
