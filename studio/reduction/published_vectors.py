"""The points and the direction that a source gives, as Earth-fixed vectors."""

from functools import lru_cache

import numpy as np

from studio.astro import earth
from studio.astro.frames import ecef_from_j2000
from studio.astro.vectors import Array, angle_deg, from_angles, norm, unit
from studio.reduction.published import DIRECTIONS, Published
from studio.reduction.radiant import Radiant, with_earths_pull

_USUAL_PEAK_KM = 35.0
_ecef_km = lru_cache(maxsize=8)(earth.to_ecef_km)
"""Most of a solution's clones share its points."""


def point_ecef_km(given: Published, point: str) -> Array:
    lat, lon, height = (getattr(given, f"{point}_{part}") for part in ("lat_deg", "lon_deg", "height_km"))
    return _ecef_km(lat, lon, _USUAL_PEAK_KM if height is None else height).copy()


def velocity_ecef_km_s(given: Published, first: Array, last: Array) -> Array:
    to_ecef, spin = ecef_from_j2000(given.time_utc), earth.spin_velocity_km_s(first)
    escape2, far_km_s = 2 * earth.GM_EARTH_KM3_S2 / float(norm(first)), given.geocentric_speed_km_s
    if given.azimuth_deg is not None and given.slope_deg is not None:
        heading = -earth.from_azimuth_altitude(given.azimuth_deg, given.slope_deg, earth.horizon_axes_at(first))
    elif given.ra_deg is not None and given.dec_deg is not None:
        heading = -to_ecef @ from_angles(given.ra_deg, given.dec_deg)
    elif given.geocentric_ra_deg is not None and given.geocentric_dec_deg is not None:
        far_km_s = far_km_s or np.sqrt(max((given.speed_km_s or 0) ** 2 - escape2, 0.01))
        radiant = Radiant(given.geocentric_ra_deg, given.geocentric_dec_deg, far_km_s)
        heading = unit(to_ecef @ with_earths_pull(to_ecef.T @ first, radiant) - spin)
    else:
        heading = unit(last - first)
    if given.speed_km_s:
        return given.speed_km_s * heading
    along = float(heading @ spin)
    return (np.sqrt((far_km_s or 0) ** 2 + escape2 + along**2 - spin @ spin) - along) * heading


def other_directions_deg(given: Published) -> dict[str, float]:
    """How far each further direction that the source gives lies from the one that is used."""
    point, pairs = point_ecef_km(given, given.located[0]), [p for p in DIRECTIONS if getattr(given, p[0]) is not None]
    alone = [given.model_copy(update={name: None for other in pairs if other != p for name in other}) for p in pairs]
    velocities = [velocity_ecef_km_s(version, point, point) for version in alone]
    return {" and ".join(p): float(angle_deg(v, velocities[0])) for p, v in zip(pairs[1:], velocities[1:], strict=True)}
