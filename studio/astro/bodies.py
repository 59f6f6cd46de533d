"""The figures of the Moon and the planets, and the way that each is turned.

The poles and prime meridians are the IAU's (Archinal et al. 2011), with the Moon's five largest periodic terms.
"""

from typing import NamedTuple

import erfa
import numpy as np

from studio.astro.vectors import Array

_CENTURY_DAYS = 36_525.0


class Body(NamedTuple):
    """Each angle is in degrees at J2000, and is followed by its rate."""

    radius_km: float
    flattening: float
    pole_ra: tuple[float, float]
    pole_dec: tuple[float, float]
    """The pole's rates are for a century."""
    meridian: tuple[float, float]
    """Its rate is for a day."""


BODIES = {
    "Mercury": Body(2439.7, 0.0, (281.0097, -0.0328), (61.4143, -0.0049), (329.5469, 6.1385025)),
    "Venus": Body(6051.8, 0.0, (272.76, 0.0), (67.16, 0.0), (160.20, -1.4813688)),
    "Earth": Body(6378.137, 0.00335, (0.0, -0.641), (90.0, -0.557), (190.147, 360.9856235)),
    "Moon": Body(1737.4, 0.0, (269.9949, 0.0031), (66.5392, 0.0130), (38.3213, 13.17635815)),
    "Mars": Body(3396.19, 0.00589, (317.68143, -0.1061), (52.8865, -0.0609), (176.630, 350.89198226)),
    "Jupiter": Body(71_492.0, 0.06487, (268.056595, -0.006499), (64.495303, 0.002413), (284.95, 870.536)),
    "Saturn": Body(60_268.0, 0.09796, (40.589, -0.036), (83.537, -0.004), (38.90, 810.7939024)),
    "Uranus": Body(25_559.0, 0.02293, (257.311, 0.0), (-15.175, 0.0), (203.81, -501.1600928)),
    "Neptune": Body(24_764.0, 0.01708, (299.36, 0.0), (42.95, 0.0), (253.18, 536.3128492)),
}
_MOON_TERMS = np.array([
    (125.045, -0.0529921, -3.8787, 1.5419, 3.5610),
    (250.089, -0.1059842, -0.1204, 0.0239, 0.1208),
    (260.008, 13.0120009, 0.0700, -0.0278, -0.0642),
    (176.625, 13.3407154, -0.0172, 0.0068, 0.0158),
    (357.529, 0.9856003, 0.0, 0.0, 0.0252),
]).T  # fmt: skip
"""An argument and its daily rate, then its amplitudes in the pole's two angles and in the meridian."""


def body_from_j2000(name: str, tt_days: float) -> Array:
    """The directions of longitude 0°, of longitude 90° east and of the north pole, as rows."""
    body, centuries = BODIES[name], tt_days / _CENTURY_DAYS
    ra_deg, dec_deg = (start + rate * centuries for start, rate in (body.pole_ra, body.pole_dec))
    meridian_deg = body.meridian[0] + body.meridian[1] * tt_days
    if name == "Moon":
        argument = np.radians(_MOON_TERMS[0] + _MOON_TERMS[1] * tt_days)
        ra_deg += _MOON_TERMS[2] @ np.sin(argument)
        dec_deg += _MOON_TERMS[3] @ np.cos(argument)
        meridian_deg += _MOON_TERMS[4] @ np.sin(argument)
    node, tilt, spin = np.radians([90 + ra_deg, 90 - dec_deg, meridian_deg])
    axes: Array = erfa.rz(spin, erfa.rx(tilt, erfa.rz(node, np.eye(3))))
    return axes
