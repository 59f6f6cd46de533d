"""How far over the ground a roughly known path may lie from where it is drawn."""

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array, norm
from studio.reduction.solved_path import SolvedPath

_AROUND = np.linspace(0, 2 * np.pi, 48, endpoint=False)


def _level_errors_km(solution: SolvedPath, index: int) -> tuple[Array, Array]:
    """How a point of the path moves along each independent error, east and north, and those two axes."""
    axes = earth.horizon_axes_at(solution.trajectory.position_ecef_km[index])[:2]
    return solution.errors(lambda version: version.trajectory.position_ecef_km[index]) @ axes.T, axes


def place_sigma_km(solution: SolvedPath, index: int) -> float:
    """The root mean square of the distance by which the place under a point of the path may be out."""
    return float(norm(_level_errors_km(solution, index)[0].ravel()))


def _ellipse_ecef_km(solution: SolvedPath, index: int, sigmas: float) -> Array:
    errors_km, axes = _level_errors_km(solution, index)
    variances, ways = np.linalg.eigh(errors_km.T @ errors_km)
    offsets_km = sigmas * np.sqrt(np.maximum(variances, 1e-6)) * np.c_[np.cos(_AROUND), np.sin(_AROUND)]
    return earth.ground_below(solution.trajectory.position_ecef_km[index]) + offsets_km @ ways.T @ axes


def track_outline_ecef_km(solution: SolvedPath, sigmas: float) -> Array:
    """A closed, anticlockwise line at sea level round the error ellipses of both ends of the ground track."""
    from scipy.spatial import ConvexHull

    points = np.vstack([_ellipse_ecef_km(solution, index, sigmas) for index in (0, -1)])
    corners = ConvexHull(points @ earth.horizon_axes_at(points.mean(axis=0))[:2].T).vertices
    return earth.ground_below(points[np.r_[corners, corners[0]]])
