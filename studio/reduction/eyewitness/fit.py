"""The two ends of the path that best explains the reports."""

import numpy as np
from scipy.optimize import least_squares

from studio.astro.earth import ellipsoid_height_km, horizon_axes_at
from studio.astro.vectors import Array
from studio.reduction.witness_views import Accounts, angles_between, turn_deg

_SCALES_DEG = np.array([15.0, 15, 25, 25, 15])
_HEIGHTS_KM, _HEIGHT_SIGMAS_KM = np.array([80.0, 30]), np.array([8.0, 6])
_FLOOR_KM = np.array([15.0, 15, 8, 15, 15, 6])


def fit_ends(accounts: Accounts) -> tuple[Array, Array]:
    """The begin and the end, and their change along each independent error of one standard deviation."""
    centre = np.median(accounts.position_ecef_km, axis=0)
    axes = horizon_axes_at(centre)

    def misses(place_km: Array) -> Array:
        ends = centre + place_km.reshape(2, 3) @ axes
        sigmas = np.nan_to_num(turn_deg(accounts.angles_deg - angles_between(*accounts.toward(ends))) / _SCALES_DEG)
        softened = np.sign(sigmas) * np.sqrt(np.log1p(sigmas**2))
        return np.r_[softened.ravel(), (ellipsoid_height_km(ends) - _HEIGHTS_KM) / _HEIGHT_SIGMAS_KM]

    found = least_squares(misses, [1, 1, _HEIGHTS_KM[0], 0, 0, _HEIGHTS_KM[1]])
    covariance = np.linalg.pinv(found.jac.T @ found.jac) + np.diag(_FLOOR_KM**2)
    return centre + found.x.reshape(2, 3) @ axes, np.linalg.cholesky(covariance).T.reshape(-1, 2, 3) @ axes
