"""The Sun, Moon and planets, from ERFA's series. Times are TT days since J2000.0."""

import erfa

from studio.astro.frames import ECLIPTIC_FROM_J2000
from studio.astro.kepler import AU_KM, Orbit
from studio.astro.time import J2000_JD
from studio.astro.vectors import Array

PLANETS = ("Mercury", "Venus", "Earth", "Mars", "Jupiter", "Saturn", "Uranus", "Neptune")


def planet_state(name: str, tt_days: float) -> tuple[Array, Array]:
    """Heliocentric position (au) and velocity (au a day), in ecliptic J2000 axes."""
    if name == "Earth":
        state = erfa.ufunc.epv00(J2000_JD, tt_days)[0]
    else:
        state = erfa.ufunc.plan94(J2000_JD, tt_days, PLANETS.index(name) + 1)[0]
    return ECLIPTIC_FROM_J2000 @ state["p"], ECLIPTIC_FROM_J2000 @ state["v"]


def planet_orbit(name: str, tt_days: float) -> Orbit:
    return Orbit.from_state(*planet_state(name, tt_days))


def sun_j2000_km(tt_days: float) -> Array:
    """From the centre of the Earth."""
    return -erfa.ufunc.epv00(J2000_JD, tt_days)[0]["p"] * AU_KM


def moon_j2000_km(tt_days: float) -> Array:
    """From the centre of the Earth."""
    return erfa.moon98(J2000_JD, tt_days)["p"] * AU_KM
