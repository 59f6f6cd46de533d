"""The established meteor showers, and how alike two orbits are."""

import json
from dataclasses import dataclass
from functools import cache

import numpy as np

from studio.assets import asset_path
from studio.astro.kepler import Orbit, plane_axes
from studio.astro.vectors import angle_deg, from_angles

LARGEST_D_SH = 0.2
"""Southworth and Hawkins's own limit."""
ACTIVE_DEG = 25.0
"""Of solar longitude, either side of a shower's mean date."""
_JUPITER_AU = 5.2026


@dataclass(frozen=True)
class Shower:
    code: str
    name: str
    solar_longitude_deg: float
    orbit: Orbit
    parent: str | None
    parent_orbit: Orbit | None


@cache
def showers() -> list[Shower]:
    def orbit(elements: list[float]) -> Orbit:
        q_au, e, i_deg, peri_deg, node_deg = elements
        return Orbit(q_au, e, i_deg, peri_deg, node_deg, 0.0)

    rows = json.loads(asset_path("sky/showers.json").read_bytes())
    return [
        Shower(
            **row | {"orbit": orbit(row["orbit"]), "parent_orbit": row["parent_orbit"] and orbit(row["parent_orbit"])}
        )
        for row in rows
    ]


def d_sh(a: Orbit, b: Orbit) -> float:
    """Southworth & Hawkins (1963). Π is the difference in the perihelia's longitudes from the orbits' common node."""
    (to_a, ahead_a), (to_b, ahead_b) = (plane_axes(o.i_deg, o.peri_deg, o.node_deg) for o in (a, b))
    pole_a, pole_b = np.cross(to_a, ahead_a), np.cross(to_b, ahead_b)
    between = np.radians(angle_deg(pole_a, pole_b))
    node = np.cross(pole_a, pole_b) if between > 1e-9 else from_angles(a.node_deg, 0)
    pi = np.arctan2(node @ ahead_a, node @ to_a) - np.arctan2(node @ ahead_b, node @ to_b)
    terms = (a.q_au - b.q_au, a.e - b.e, 2 * np.sin(between / 2), (a.e + b.e) * np.sin(pi / 2))
    return float(np.linalg.norm(np.array(terms)))


def nearest_shower(orbit: Orbit, solar_longitude_deg: float) -> Shower | None:
    """The date matters too: a stream that crosses the Earth's orbit twice makes two showers with one orbit."""
    active = [
        s for s in showers() if abs((s.solar_longitude_deg - solar_longitude_deg + 180) % 360 - 180) <= ACTIVE_DEG
    ]
    best = min(active, key=lambda shower: d_sh(orbit, shower.orbit), default=None)
    return best if best and d_sh(orbit, best.orbit) <= LARGEST_D_SH else None


def tisserand(orbit: Orbit) -> float:
    """With respect to Jupiter: above 3 like an asteroid, 2 to 3 like a Jupiter-family comet, below 2 a longer one."""
    return float(
        _JUPITER_AU / orbit.a_au
        + 2 * np.cos(np.radians(orbit.i_deg)) * np.sqrt(orbit.q_au * (1 + orbit.e) / _JUPITER_AU)
    )
