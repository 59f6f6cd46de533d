"""Magnitudes from the light in an aperture, by regression on the stars."""

import numpy as np
from pydantic import Field

from studio.astro.apparent import extinction_mag
from studio.astro.earth import SPIN_RAD_S
from studio.astro.vectors import Array
from studio.record import Record
from studio.reduction import robust
from studio.reduction.plate import Plate

FEWEST_STARS = 5
_SCHWARZSCHILD = 0.75
_STAR_SIGMA_MAG = 0.25
_SOLAR_B_MINUS_V = 0.65
_SLOPE_SIGMA, _VIGNETTING_SIGMA_MAG, _COLOUR_SIGMA = 0.05, 0.5, 0.4
"""Priors about a linear sensor and an even field. Stars span few magnitudes, and a fireball lies far beyond them."""


class Photometry(Record):
    """−2.5 log₁₀(flux) = slope × (m + extinction − zero point) + vignetting × (radians from the axis)²."""

    zero_point_mag: float
    slope: float = Field(gt=0.2, lt=5)
    vignetting_mag: float
    scatter_mag: float = Field(ge=0)
    stars: int

    def magnitudes(self, flux: Array, pixels: Array, plate: Plate, height_m: float) -> Array:
        """Above the air, as a catalogue's are."""
        directions = plate.directions(pixels)
        evened = -2.5 * np.log10(flux) - self.vignetting_mag * _off_axis_rad(directions, plate) ** 2
        return evened / self.slope + self.zero_point_mag - extinction_mag(directions, height_m)


def _off_axis_rad(directions: Array, plate: Plate) -> Array:
    return np.arccos(np.clip(directions @ plate.directions(plate.middle)[0], -1, 1))


def trail_loss_mag(declination_deg: Array, exposure_s: float, aperture_rad: float) -> Array:
    """What a trailed star loses from an aperture, against one that stands still.

    This is the correction 2.5 p log(1/cos δ) of Rendtel (1993), up to where the trail fits in the aperture.
    """
    trail_rad = SPIN_RAD_S * exposure_s * np.cos(np.radians(declination_deg))
    return 2.5 * _SCHWARZSCHILD * np.log10(np.maximum(trail_rad / (2 * aperture_rad), 1))


def fit_photometry(
    flux: Array, magnitudes: Array, b_minus_v: Array, pixels: Array, plate: Plate, height_m: float
) -> Photometry | None:
    """From unsaturated stars. The error is in the flux, so the flux is what is regressed.

    A faint star is found only when noise brightens it, so only the brighter ones are used. A term for colour takes up
    the camera's reach into the infrared, and the result is for a source with the Sun's colour.
    """
    if len(flux) < FEWEST_STARS:
        return None
    bright = np.argsort(magnitudes)[: max(len(flux) // 3, 15)]
    flux, magnitudes, b_minus_v, pixels = flux[bright], magnitudes[bright], b_minus_v[bright], pixels[bright]
    directions = plate.directions(pixels)
    dimmed = magnitudes + extinction_mag(directions, height_m)
    design = np.c_[np.ones(len(flux)), dimmed, _off_axis_rad(directions, plate) ** 2, b_minus_v - _SOLAR_B_MINUS_V]
    measured, weights = -2.5 * np.log10(flux), np.ones(len(flux))
    priors = _STAR_SIGMA_MAG * np.eye(4)[1:] / np.array([[_SLOPE_SIGMA], [_VIGNETTING_SIGMA_MAG], [_COLOUR_SIGMA]])
    for _ in range(6):
        rows, values = np.vstack([design * weights[:, None], priors]), np.r_[measured * weights, priors @ [0, 1, 0, 0]]
        line = np.linalg.lstsq(rows, values, rcond=None)[0]
        scatter = max(robust.scatter(measured - design @ line), 0.01)
        weights = np.sqrt(robust.weights((measured - design @ line) / scatter))
    offset, slope, vignetting, _ = line
    if not 0.2 < slope < 5:
        return None
    return Photometry(
        zero_point_mag=-offset / slope, slope=slope, vignetting_mag=vignetting, scatter_mag=scatter, stars=len(flux)
    )
