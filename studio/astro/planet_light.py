"""Where the five bright planets are in the Earth's sky, and how bright they are."""

from functools import lru_cache

import numpy as np

from studio.astro.bodies import body_from_j2000
from studio.astro.ephemeris import planet_state
from studio.astro.frames import ECLIPTIC_FROM_J2000
from studio.astro.vectors import Array, angle_deg, norm, unit

_PHASE_CURVES = {
    "Mercury": (-0.42, 0.038, -2.73e-4, 2e-6),
    "Venus": (-4.40, 9e-4, 2.39e-4, -6.5e-7),
    "Mars": (-1.52, 0.016),
    "Jupiter": (-9.40, 0.005),
    "Saturn": (-8.88, 0.044),
}
"""The magnitude at 1 au from both the Sun and the Earth, in powers of the phase angle in degrees (Meeus, ch. 41)."""
_RINGS = (0.0, -2.60, 1.25)
"""What Saturn's rings add to that, in powers of the sine of their tilt."""
BRIGHT_PLANETS = tuple(_PHASE_CURVES)


@lru_cache(maxsize=2)
def bright_planets(tt_days: float) -> tuple[Array, Array]:
    """The direction of each in J2000 axes, and its visual magnitude."""
    places = np.array([planet_state(name, tt_days)[0] for name in BRIGHT_PLANETS])
    away = places - planet_state("Earth", tt_days)[0]
    directions, polynomial = unit(away) @ ECLIPTIC_FROM_J2000, np.polynomial.polynomial.polyval
    phases = zip(angle_deg(places, away), _PHASE_CURVES.values(), strict=True)
    magnitudes = 5 * np.log10(norm(places) * norm(away)) + [polynomial(phase, curve) for phase, curve in phases]
    magnitudes[-1] += polynomial(abs(body_from_j2000("Saturn", tt_days)[2] @ directions[-1]), _RINGS)
    return directions, magnitudes
