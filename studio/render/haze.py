"""A soft cloud about some uncertain points, as any camera sees it, even one that is inside it.

Each point is a normal distribution in space. A pixel takes its strength from the point that its line of sight passes
closest to, counted in standard deviations, so the cloud's outline is a true contour of the errors.
"""

import numpy as np

from studio.astro.vectors import Array, dot, norm
from studio.render.ink import Ink

_REACH_SIGMAS = 3.2
_CELLS = 72
"""The cloud is worked out on a grid with so many cells along its longer side, and blended between them."""
_CORNERS = np.array([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)])
_BLUR_CELLS = 0.7


def _grid(ink: Ink, centres: Array, covariances: Array) -> Array | None:
    """Pixels that cover the part of the frame that the cloud reaches, if there is any: rows × columns × 2."""
    variances, axes = np.linalg.eigh(covariances)
    reach = _REACH_SIGMAS * np.sqrt(np.maximum(variances, 0))[:, :, None] * axes.swapaxes(1, 2)
    own = ink.camera.to_own(centres[:, None] + _CORNERS @ reach).reshape(-1, 3)
    low, high = np.zeros(2), np.array(ink.size, float)
    if ink.camera.is_ahead(own).all():
        pixels = ink.camera.own_to_px(own, ink.size)
        low, high = np.maximum(pixels.min(axis=0), low), np.minimum(pixels.max(axis=0), high)
    if np.any(high <= low):
        return None
    counts = np.ceil(_CELLS * (high - low) / (high - low).max()).astype(int) + 1
    return np.stack(np.meshgrid(*(np.linspace(*span) for span in zip(low, high, counts, strict=True))), axis=-1)


def sigmas_squared(eye: Array, rays: Array, centres: Array, covariances: Array) -> Array:
    """The square of the Mahalanobis distance at which each ray from the eye passes each point: rays × points."""
    precision, toward = np.linalg.inv(covariances), centres - eye
    pulled = np.einsum("pij,pj->pi", precision, toward)
    stiffness = (rays[:, :, None] * rays[:, None]).reshape(-1, 9) @ precision.reshape(-1, 9).T
    return np.maximum(dot(toward, pulled) - np.maximum(rays @ pulled.T, 0) ** 2 / stiffness, 0)


def haze_of(ink: Ink, centres: Array, covariances: Array) -> tuple[Array, Array] | None:
    """A grid of pixels and the cloud's strength at each, which is 1 at a point itself."""
    if (pixels := _grid(ink, centres, covariances)) is None:
        return None
    camera, cell_px = ink.camera, float(np.abs(pixels[1, 1] - pixels[0, 0]).max())
    # What is thinner than a cell would fall between the grid's points.
    blur = _BLUR_CELLS * cell_px * norm(centres - camera.position) / (camera.focal * min(ink.size))
    blurred = covariances + blur[:, None, None] ** 2 * np.eye(3)
    apart = sigmas_squared(camera.position, camera.ray(pixels.reshape(-1, 2), ink.size), centres, blurred)
    strength = (camera.clearance(centres) * np.exp(-apart / 2)).max(axis=1)
    floor = np.exp(-(_REACH_SIGMAS**2) / 2)
    return pixels, np.maximum(strength - floor, 0).reshape(pixels.shape[:2])
