"""A lens of few terms, and what is believed of them before any mark is seen.

The marks decide five numbers: three of pointing, the focal length, and the plate's κ, which is 1 for a phone and about
0 for a fisheye. Six more say how real lenses depart from that. Marks seldom move those, but they widen the error.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.transform import Rotation

from studio.astro.vectors import Array, norm
from studio.reduction.camera_motion import Motion
from studio.reduction.plate import RADIAL_POWERS, Plate, grid_pixels, terms

TURN, SHAPE, COUNT = slice(0, 3), slice(3, 11), 11
SPREAD, KAPPA, CENTRE, ASPECT, RIPPLE, BENDS = 3, 4, slice(5, 7), 7, 8, slice(9, 11)
"""The spread is the logarithm of the angle at `SPREAD_RADIUS`, which marks fix almost whatever κ is."""
SPREAD_RADIUS = 0.7
"""This and the centre are in halves of a frame's longer side."""
DRIFT = np.array([0.004, 0.01, 0.003, 0.003, 0.001, 0.001, 0.002, 0.002])
"""How far each number of the shape may have changed since a plate was saved, with focus and warmth."""
_USUAL = np.array([np.log(np.radians(90) / 2 * SPREAD_RADIUS), 0.4, 0, 0, 0, 0, 0, 0])
_SIGMAS = np.array([0.8, 0.55, 0.04, 0.04, 0.005, 0.006, 0.015, 0.015])
_ALTERED_SIGMAS = np.array([0, 0, 0.3, 0.3, 0.2, 0.02, 0.1, 0.1])
_SQUEEZED_SIGMA = 0.15
_SQUEEZED_WIDTHS, _SQUEEZED_HEIGHTS = (352, 704, 720, 928, 960), (240, 288, 480, 486, 576)
"""Television's sizes, whose pixels are seldom square."""
_KAPPA_RANGE = (-0.6, 1.6)


def _tangent(angle: Array, kappa: Array) -> Array:
    root = np.sqrt(np.maximum(np.abs(kappa), 1e-12))
    return np.where(kappa >= 0, np.tan(np.minimum(root * angle, 1.5)), np.tanh(root * angle)) / root


def _arc(rho: Array, kappa: Array) -> Array:
    root = np.sqrt(np.maximum(np.abs(kappa), 1e-12))
    return np.where(kappa >= 0, np.arctan(root * rho), np.arctanh(np.minimum(root * rho, 0.999))) / root


@dataclass(frozen=True, eq=False)
class Lens:
    """Its methods take many cameras at once, as rows of numbers, since a fit tries thousands."""

    size: tuple[int, int]
    frame_size: tuple[int, int]
    """It differs from the size where frames were laid on a larger, steady picture."""
    centre_px: Array
    usual: Array
    covariance: Array
    """This and `usual` are the prior of the lens's shape, which is every number but the turn."""
    mirrored: bool = False
    is_saved: bool = False

    @classmethod
    def unknown(cls, size: tuple[int, int], motion: Motion | None = None) -> "Lens":
        frame_size = motion.frame_size if motion else size
        centre_px = np.array(motion.centre_px) if motion else (np.array(size) - 1) / 2
        sigmas = _SIGMAS.copy()
        if frame_size[0] in _SQUEEZED_WIDTHS and frame_size[1] in _SQUEEZED_HEIGHTS:
            sigmas[ASPECT - SHAPE.start] = _SQUEEZED_SIGMA
        return cls(size, frame_size, centre_px, _USUAL, np.diag(sigmas**2))

    def altered(self) -> "Lens":
        """The same lens, in footage that may have been cropped, stretched or straightened."""
        return replace(self, covariance=self.covariance + np.diag(_ALTERED_SIGMAS**2), is_saved=False)

    def _law(self, numbers: Array) -> tuple[Array, Array, Array]:
        """The scale of the plane, κ, and the plate's first radial term, each as a column."""
        kappa = np.clip(numbers[:, KAPPA, None], *_KAPPA_RANGE)
        angle = np.exp(np.clip(numbers[:, SPREAD, None], -6, 1))
        edge = angle / SPREAD_RADIUS
        ripple = numbers[:, RIPPLE, None] * edge / (edge / (np.pi / 2)) ** RADIAL_POWERS[0]
        return _tangent(angle, kappa) / SPREAD_RADIUS, kappa, ripple

    def _plane(self, numbers: Array, pixels: Array) -> Array:
        place = (pixels - self.centre_px) / (max(self.frame_size) / 2) - numbers[:, None, CENTRE]
        stretch = np.exp(np.clip(numbers[:, None, ASPECT, None], -2, 2) * [0.5, -0.5]) * [1 - 2 * self.mirrored, 1]
        return place * (1 + numbers[:, None, BENDS] * place[..., ::-1] ** 2) * stretch

    def directions(self, numbers: Array, pixels: Array) -> Array:
        """Cameras × pixels × 3. Each camera's are those of its `plate`."""
        scale, kappa, ripple = self._law(numbers)
        plane = self._plane(numbers, pixels)
        radius = np.maximum(norm(plane), 1e-12)
        angle = _arc(scale * radius, kappa)
        angle = np.clip(angle + ripple * (angle / (np.pi / 2)) ** RADIAL_POWERS[0], 0, np.pi)
        own = np.concatenate([plane * (np.sin(angle) / radius)[..., None], np.cos(angle)[..., None]], axis=-1)
        return own @ axes_of(numbers)

    def pixel_rad(self, numbers: Array) -> Array:
        """The usual angle of a pixel, as a column."""
        return np.exp(np.clip(numbers[:, SPREAD, None], -6, 1)) / SPREAD_RADIUS / (max(self.frame_size) / 2)

    def field_rad(self, numbers: Array) -> Array:
        """The angle across a frame, as a column."""
        scale, kappa, _ = self._law(numbers)
        return 2 * _arc(scale * self.frame_size[0] / max(self.frame_size), kappa)

    def plate(self, numbers: Array) -> Plate:
        """The plate of one camera."""
        scale, kappa, ripple = (column.item() for column in self._law(numbers[None]))
        grid = grid_pixels(self.size, 5)
        xi, eta = np.linalg.lstsq(terms(grid, self.size, 3), scale * self._plane(numbers[None], grid)[0])[0].T.tolist()
        model = "saved lens" if self.is_saved else "simple lens"
        axes = axes_of(numbers[None])[0].tolist()
        return Plate(model=model, size=self.size, axes=axes, xi=xi, eta=eta, kappa=kappa, radial=(ripple,))


def axes_of(numbers: Array) -> Array:
    """For each camera, the directions of the picture's right, of its foot and of its axis, as rows."""
    axes: Array = Rotation.from_rotvec(numbers[:, TURN]).as_matrix()
    return axes
