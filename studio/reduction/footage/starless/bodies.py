"""Where the Sun, the Moon and the bright planets are seen from a place."""

from datetime import datetime
from typing import get_args

import numpy as np

from studio.astro.apparent import apparent, refracted
from studio.astro.earth import horizon_axes, to_azimuth_altitude
from studio.astro.ephemeris import moon_j2000_km, sun_j2000_km
from studio.astro.frames import ecef_from_j2000
from studio.astro.planet_light import BRIGHT_PLANETS, bright_planets
from studio.astro.time import tt_days
from studio.astro.vectors import Array, unit
from studio.reduction.references import BodyName
from studio.reduction.sightings import Site

LOWEST_DEG = -2.0
"""A body can be seen a little under the level, from a hill or by a clock that is slightly wrong."""


def body_direction(name: BodyName, site: Site, time_utc: datetime) -> Array:
    """East, north and up, with refraction. The Moon has its parallax, which reaches a degree."""
    days = tt_days(time_utc)
    if name == "Moon":
        away_km = ecef_from_j2000(time_utc) @ moon_j2000_km(days) - site.position_ecef_km
        return refracted(horizon_axes(site.lat_deg, site.lon_deg) @ unit(away_km), site.height_msl_m)
    toward = unit(sun_j2000_km(days)) if name == "Sun" else bright_planets(days)[0][BRIGHT_PLANETS.index(name)]
    return apparent(toward, time_utc, site.lat_deg, site.lon_deg, site.height_msl_m)


def bodies_up(site: Site, time_utc: datetime) -> dict[BodyName, tuple[float, float]]:
    """The azimuth and the altitude, in degrees, of each body that can be marked."""
    seen = {name: to_azimuth_altitude(body_direction(name, site, time_utc), np.eye(3)) for name in get_args(BodyName)}
    return {name: (float(az), float(altitude)) for name, (az, altitude) in seen.items() if altitude > LOWEST_DEG}
