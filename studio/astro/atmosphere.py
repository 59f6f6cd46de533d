"""The density of the air."""

from datetime import UTC, datetime

import numpy as np

from studio.astro.vectors import Array

SEA_LEVEL_KG_M3 = 1.29
SCALE_HEIGHT_KM = 7.16

# U.S. Standard Atmosphere, 1976: height in km, density in kg/m³.
_HEIGHT_KM, _DENSITY = np.array([
    (0, 1.225), (5, 7.364e-1), (10, 4.135e-1), (15, 1.948e-1), (20, 8.891e-2), (25, 4.008e-2), (30, 1.841e-2),
    (35, 8.463e-3), (40, 3.996e-3), (45, 1.966e-3), (50, 1.027e-3), (55, 5.681e-4), (60, 3.097e-4), (65, 1.632e-4),
    (70, 8.283e-5), (75, 3.992e-5), (80, 1.846e-5), (85, 8.220e-6), (90, 3.416e-6), (95, 1.393e-6), (100, 5.604e-7),
    (110, 9.708e-8), (120, 2.222e-8), (130, 8.152e-9), (150, 2.076e-9), (200, 2.541e-10), (500, 5.215e-13),
]).T  # fmt: skip
_LOG_DENSITY = np.log(_DENSITY)


def standard_density_kg_m3(height_km: Array) -> Array:
    return np.exp(np.interp(height_km, _HEIGHT_KM, _LOG_DENSITY))


def exponential_density_kg_m3(height_km: Array) -> Array:
    """The isothermal air of Peña-Asensio et al. (2021), in which α and β are defined."""
    return SEA_LEVEL_KG_M3 * np.exp(-height_km / SCALE_HEIGHT_KM)


def msis_density_kg_m3(time_utc: datetime, lat_deg: float, lon_deg: float, height_km: Array) -> Array:
    """NRLMSIS for that place and day. Moderate solar activity is assumed, which matters little below 100 km."""
    import pymsis

    time = np.datetime64(time_utc.astimezone(UTC).replace(tzinfo=None))
    air = pymsis.calculate(time, lon_deg, lat_deg, height_km, f107s=[150.0], f107as=[150.0], aps=[[4.0] * 7])
    return air[..., pymsis.Variable.MASS_DENSITY].ravel().astype(float)
