"""The built-in events: sightings simulated from published solutions.

The SPMN events and their stations are from Peña-Asensio et al. (2021). Winchcombe's radiant follows from the
orbit of King et al. (2022), and its end from McMullan et al. (2023). Every camera's noise is assumed.
"""

from collections.abc import Callable
from datetime import UTC, datetime

import numpy as np
from scipy.optimize import brentq, fsolve

from studio.astro.earth import to_ecef_km, to_geodetic
from studio.astro.frames import ecef_from_j2000
from studio.astro.vectors import Array, unit
from studio.errors import InputError
from studio.reduction.radiant import Radiant, trace_origin
from studio.reduction.sightings import Assumptions, Event, Site
from studio.reduction.simulator import Camera, Meteoroid, fly, observe


def _camera(name: str, lat_deg: float, lon_deg: float, height_m: float, sees: tuple[float, float] = (0, 1)) -> Camera:
    return Camera(name, Site(lat_deg=lat_deg, lon_deg=lon_deg, height_msl_m=height_m), sees=sees)


_EIVISSA = _camera("Eivissa", 38.90583, 1.42917, 45)


def _back_to_height(point_ecef_km: Array, velocity: Array, height_km: float) -> Array:
    def above_km(back_km: float) -> float:
        return float(to_geodetic(point_ecef_km - back_km * unit(velocity))[2]) - height_km

    return point_ecef_km - brentq(above_km, -1, 500) * unit(velocity)


def _spmn160819() -> tuple[str, Meteoroid, list[Camera]]:
    time_utc = datetime(2019, 8, 16, 20, 36, 2, tzinfo=UTC)
    velocity = ecef_from_j2000(time_utc) @ Radiant(228.2, 68.0, 15.1).velocity_km_s
    start = _back_to_height(to_ecef_km(38.9, 7.0, 36.0), velocity, 67.0)  # through the peak that CNEOS lists
    cameras = [_EIVISSA, _camera("Costa Brava", 41.8175, 3.06944, 2), _camera("Sardinia", 39.91028, 8.52861, 30)]
    return "SPMN160819", Meteoroid(time_utc, start, velocity, 4.16, 1.71, 23.0), cameras


def _spmn251019b() -> tuple[str, Meteoroid, list[Camera]]:
    time_utc = datetime(2019, 10, 25, 4, 36, 46, tzinfo=UTC)
    velocity = ecef_from_j2000(time_utc) @ Radiant(42.7, 11.3, 28.0).velocity_km_s
    start = to_ecef_km(41.5, 2.0, 80.0)  # the paper gives no place; this one gives its slope
    cameras = [
        _EIVISSA,
        _camera("Folgueroles", 41.94194, 2.32583, 580, sees=(0.6, 1)),
        _camera("Montseny", 41.72972, 2.53361, 194, sees=(0, 0.55)),
    ]
    return "SPMN251019B", Meteoroid(time_utc, start, velocity, 339.0, 5.27, 58.3), cameras


def _winchcombe() -> tuple[str, Meteoroid, list[Camera]]:
    time_utc = datetime(2021, 2, 28, 21, 54, 16, tzinfo=UTC)
    end, geocentric = to_ecef_km(51.9401, -2.0963, 27.55), Radiant(56.5, 17.7, 8.13).velocity_km_s

    def miss_km_s(velocity: Array) -> Array:
        found = trace_origin(time_utc, _back_to_height(end, velocity, 86.0), velocity).geocentric
        return (found.velocity_km_s if found else 0) - geocentric

    velocity = fsolve(miss_km_s, ecef_from_j2000(time_utc) @ unit(geocentric) * 13.5, xtol=1e-6)
    # α is that of a 13 kg stone of 2090 kg/m³; β then gives about the published speed at the end.
    body = Meteoroid(time_utc, _back_to_height(end, velocity, 86.0), velocity, 31.0, 1.17, 27.55)
    cameras = [
        _camera("Nuneaton", 52.526, -1.455, 80),
        _camera("Cardiff", 51.486, -3.178, 33, sees=(0.05, 1)),
        _camera("Loughborough", 52.751, -1.213, 73, sees=(0.02, 0.9)),
        _camera("Surrey", 51.268, -0.394, 78, sees=(0.15, 0.9)),
        _camera("Wiltshire", 51.535, -2.149, 63, sees=(0.7, 1)),
    ]
    return "Winchcombe", body, cameras


BUILT_IN: dict[str, Callable[[], tuple[str, Meteoroid, list[Camera]]]] = {
    "spmn160819": _spmn160819,
    "spmn251019b": _spmn251019b,
    "winchcombe": _winchcombe,
}


_ASSUMPTIONS = {
    "SPMN160819": Assumptions(impact_energy_kt=0.089),
    "SPMN251019B": Assumptions(density_kg_m3=1600),
    "Winchcombe": Assumptions(density_kg_m3=2090),
}


def built_in_event(key: str) -> Event:
    if key.lower() not in BUILT_IN:
        raise InputError(f"There is no built-in event called {key!r}", f"Choose from {', '.join(BUILT_IN)}")
    name, body, cameras = BUILT_IN[key.lower()]()
    flight, random = fly(body), np.random.default_rng(0)
    sightings = tuple(observe(body, flight, camera, random) for camera in cameras)
    return Event(name=name, simulated=True, sightings=sightings, assumptions=_ASSUMPTIONS[name])
