"""The families of plates that can be fitted to stars, each as a function of a few numbers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from studio.astro.vectors import Array, norm, perpendiculars, unit
from studio.reduction.plate import Plate, from_plane, powers, terms

_NUDGE = 1e-6


class Model(ABC):
    name: str
    prior: Array
    """The standard deviation of each number about `usual`. It decides only what the stars leave open."""
    usual: Array

    @abstractmethod
    def plate(self, numbers: Array) -> Plate: ...

    def misses(self, numbers: Array, pixels: Array, stars: Array) -> Array:
        return self.plate(numbers).directions(pixels) - stars

    def slopes(self, numbers: Array, pixels: Array) -> Array:
        """Points × 3 × numbers."""
        moved = [self.plate(numbers + step).directions(pixels) for step in _NUDGE * np.eye(len(numbers))]
        return (np.stack(moved, axis=-1) - self.plate(numbers).directions(pixels)[..., None]) / _NUDGE

    def fit(self, numbers: Array, pixels: Array, stars: Array, sigma_rad: Array, steps: int = 12) -> "Fit":
        """Gauss–Newton, with its step cut until it helps."""

        def residuals(trial: Array) -> Array:
            return np.r_[
                (self.misses(trial, pixels, stars) / sigma_rad[:, None]).ravel(), (trial - self.usual) / self.prior
            ]

        now = residuals(numbers)
        for _ in range(steps):
            slopes = self.slopes(numbers, pixels) / sigma_rad[:, None, None]
            design = np.vstack([slopes.reshape(-1, len(numbers)), np.diag(1 / self.prior)])
            step, before = np.linalg.lstsq(design, -now, rcond=None)[0], now @ now
            for share in (1, 0.4, 0.1, 0.02):
                if (tried := residuals(numbers + share * step)) @ tried < before:
                    numbers, now = numbers + share * step, tried
                    break
            if before - now @ now < 0.01 + 1e-4 * before:
                break
        _, sizes, axes = np.linalg.svd(design, full_matrices=False)
        return Fit(self, numbers, axes.T / np.maximum(sizes, 1e-9), float(now @ now))


@dataclass(frozen=True, eq=False)
class Fit:
    model: Model
    numbers: Array
    covariance_root: Array
    """A square root of the numbers' covariance."""
    cost: float

    @property
    def plate(self) -> Plate:
        return self.model.plate(self.numbers)

    def moves(self, pixels: Array) -> Array:
        """Points × 3 × numbers: how far each direction could move, for each independent error of the fit."""
        return self.model.slopes(self.numbers, pixels) @ self.covariance_root


def _turned(axes: Array, turn: Array) -> Array:
    return Rotation.from_rotvec(turn).as_matrix() @ axes


def _plate(name: str, size: tuple[int, int], axes: Array, plane: Array, kappa: float, radial: Array) -> Plate:
    """Unchecked, since a fit makes thousands."""
    xi, eta = plane.T.tolist()
    return Plate.model_construct(
        model=name, size=size, axes=axes.tolist(), xi=xi, eta=eta, kappa=float(kappa), radial=radial.tolist()
    )


class Radial(Model):
    """A round lens, off centre, on pixels that may not be square.

    The numbers: three turns, the logarithms of the scale and of the pixels' aspect, the centre, κ and the skew; then
    further radial powers; then polynomial terms, for a tilted sensor or a dome.
    """

    BASIC = 9

    def __init__(
        self, size: tuple[int, int], axes: Array, scale: float, mirrored: bool, extra: int = 0, order: int = 1
    ) -> None:
        self.size, self.axes, self.scale, self.mirrored, self.extra, self.order = (
            size,
            axes,
            scale,
            mirrored,
            extra,
            order,
        )
        bends = 2 * (len(powers(order)) - 3)
        self.prior = np.r_[1, 1, 1, 1, 0.12, 0.07, 0.07, 0.45, 0.004, [0.1] * extra, [0.01] * bends]
        self.name = f"radial, {len(self.prior)} terms"
        self.usual = 0.2 * np.eye(len(self.prior))[7]

    def richer(self, numbers: Array, extra: int, order: int) -> tuple["Radial", Array]:
        model = Radial(self.size, self.axes, self.scale, self.mirrored, extra, order)
        return model, np.r_[numbers[: self.BASIC], np.zeros(len(model.prior) - self.BASIC)]

    def plate(self, numbers: Array) -> Plate:
        log_scale, log_aspect, u, v, kappa, skew = np.clip(numbers[3 : self.BASIC], -3, 3)
        linear = np.array([[np.exp(log_aspect / 2), skew], [skew, np.exp(-log_aspect / 2)]])
        plane = np.vstack([-np.array([u, v]) @ linear, linear, numbers[self.BASIC + self.extra :].reshape(-1, 2)])
        plane *= self.scale * np.exp(log_scale) * np.array([1, -1 if self.mirrored else 1])
        radial = numbers[self.BASIC : self.BASIC + self.extra]
        return _plate(self.name, self.size, _turned(self.axes, numbers[:3]), plane, kappa, radial)


class Polynomial(Model):
    """Standard coordinates as polynomials in x and y (Hawkes 1993). The numbers: two tilts of the axis, then those."""

    def __init__(self, size: tuple[int, int], axis: Array, order: int, tilt_sigma_rad: float) -> None:
        self.size, self.order, self.axes = size, order, np.vstack([perpendiculars(axis), unit(axis)])
        self.name = {1: "linear", 2: "quadratic", 3: "cubic", 4: "quartic", 5: "quintic"}[order]
        self.prior = np.r_[tilt_sigma_rad, tilt_sigma_rad, np.full(2 * len(powers(order)), 100.0)]
        self.usual = np.zeros(len(self.prior))

    def plate(self, numbers: Array) -> Plate:
        axes = _turned(self.axes, np.r_[numbers[:2], 0])
        return _plate(self.name, self.size, axes, numbers[2:].reshape(-1, 2), 1.0, np.empty(0))

    def search(self, pixels: Array, stars: Array, sigma_rad: Array) -> Array:
        """The paper's simplex search for the axis. About any axis, the plate constants are a linear fit."""
        design = terms(pixels, self.size, self.order)
        solver = np.linalg.pinv(design / sigma_rad[:, None]) / sigma_rad

        def constants(tilt: Array) -> tuple[Array, float]:
            own = stars @ _turned(self.axes, np.r_[tilt, 0]).T
            plane = solver @ (own[:, :2] / np.maximum(own[:, 2:], 0.05))
            misses = np.r_[norm(from_plane(design @ plane, 1.0) - own) / sigma_rad, tilt / self.prior[:2]]
            return plane, float(misses @ misses)

        options = {"initial_simplex": 0.1 * np.eye(3, 2, k=-1), "xatol": 1e-3, "fatol": 1e-2}
        tilt = minimize(lambda tilt: constants(tilt)[1], np.zeros(2), method="Nelder-Mead", options=options).x
        return np.r_[tilt, constants(tilt)[0].ravel()]


class Repointed(Model):
    """A saved plate's lens. The numbers are three turns of the camera."""

    def __init__(self, saved: Plate) -> None:
        self.saved, self.name = saved, "saved lens"
        self.prior, self.usual = np.ones(3), np.zeros(3)

    def plate(self, numbers: Array) -> Plate:
        axes = _turned(np.array(self.saved.axes), numbers)
        return self.saved.model_copy(update={"axes": axes.tolist(), "model": self.name})


def rotation_onto(own: Array, stars: Array) -> Array:
    """Axes such that `own @ axes` comes nearest to `stars` (Kabsch 1976), for one set or for many."""
    left, _, right = np.linalg.svd(own.mT @ stars)
    left[..., 2] *= np.linalg.det(left @ right)[..., None]
    return left @ right


def first_fit(size: tuple[int, int], pixels: Array, stars: Array, sigma_rad: Array, steps: int = 12) -> Fit:
    """A round lens through three or more known stars, mirrored or not, with nothing else given."""
    plane, fits = terms(pixels, size, 1)[:, 1:], []
    scale = float(norm(stars[:, None] - stars).sum() / max(norm(plane[:, None] - plane).sum(), 1e-9))
    for mirrored in (False, True):
        own = from_plane(plane * scale * [1, -1 if mirrored else 1], 0.2)
        model = Radial(size, rotation_onto(own, stars), scale, mirrored)
        fits.append(model.fit(model.usual, pixels, stars, sigma_rad, steps))
    return min(fits, key=lambda fit: fit.cost)
