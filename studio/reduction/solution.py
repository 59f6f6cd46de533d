"""The result of a reduction, and its JSON form."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from studio.astro.earth import to_geodetic
from studio.astro.time import iso_utc
from studio.astro.vectors import Array
from studio.reduction.radiant import Origin, Radiant
from studio.reduction.sightings import Event, Rays
from studio.reduction.trajectory import Trajectory

SCHEMA = 1


@dataclass(frozen=True, eq=False)
class StationFit:
    """A station that was not used has no offset, scatter or times."""

    rays: Rays
    clock_offset_s: float | None = None
    scatter_arcmin: float | None = None
    time_s: Array | None = None
    """Of each sight-line, on the trajectory's clock."""
    inliers: np.ndarray | None = None

    @property
    def id(self) -> str:
        return self.rays.id

    @property
    def used(self) -> bool:
        return self.time_s is not None


@dataclass(frozen=True, eq=False)
class Solution:
    """A solved event. `to_dict` is its public face."""

    event: Event
    time_utc: datetime
    """Of the first point of the path."""
    trajectory: Trajectory
    convergence_deg: float
    origin: Origin
    stations: tuple[StationFit, ...]
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The document that `reduce --json` prints. What is not known is None."""
        origin = self.origin
        elements = ("a_au", "e", "q_au", "i_deg", "peri_deg", "node_deg")
        flight = ("alpha", "beta", "initial_mass_kg", "final_mass_kg", "peak_absolute_magnitude")
        return {
            "schema": SCHEMA,
            "event": {"name": self.event.name, "time_utc": iso_utc(self.time_utc), "simulated": self.event.simulated},
            "method": self.event.method,
            "trajectory": self._trajectory_dict(),
            "radiant": {
                "apparent": _radiant_dict(origin.apparent, "ra_deg", "dec_deg"),
                "geocentric": _radiant_dict(origin.geocentric, "ra_deg", "dec_deg"),
                "heliocentric": _radiant_dict(origin.heliocentric, "lon_deg", "lat_deg"),
            },
            "orbit": _estimates(**{key: getattr(origin.orbit, key, None) for key in elements}),
            "stations": [_station_dict(station) for station in self.stations],
            "flight": {**_estimates(**dict.fromkeys(flight)), "fate": None},
            "shower": None,
            "checks": [],
            "warnings": list(self.warnings),
        }

    def _trajectory_dict(self) -> dict[str, Any]:
        path = self.trajectory
        azimuth_deg, slope_deg = path.azimuth_and_slope_deg
        return {
            "begin": _point_dict(path.position_ecef_km[0]),
            "end": _point_dict(path.position_ecef_km[-1]),
            **_estimates(
                entry_speed_km_s=path.entry_speed_km_s,
                end_speed_km_s=path.speed_km_s[-1],
                slope_deg=slope_deg,
                azimuth_deg=azimuth_deg,
                convergence_deg=self.convergence_deg,
                duration_s=path.duration_s,
                length_km=path.length_km,
            ),
        }


def _estimates(**values: Any) -> dict[str, float | None]:
    document: dict[str, float | None] = {}
    for key, value in values.items():
        document[key] = float(value) if value is not None and np.isfinite(value) else None
        document[f"{key}_sigma"] = None
    return document


def _point_dict(position_ecef_km: Array) -> dict[str, float | None]:
    lat_deg, lon_deg, height_km = to_geodetic(position_ecef_km)
    return _estimates(lat_deg=lat_deg, lon_deg=lon_deg, height_km=height_km)


def _radiant_dict(radiant: Radiant | None, lon_key: str, lat_key: str) -> dict[str, float | None]:
    fields = {lon_key: "lon_deg", lat_key: "lat_deg", "speed_km_s": "speed_km_s"}
    return _estimates(**{key: getattr(radiant, field, None) for key, field in fields.items()})


def _station_dict(station: StationFit) -> dict[str, Any]:
    return {
        "id": station.id,
        "used": station.used,
        "points": len(station.rays.clock_s),
        "stray_points": None if station.inliers is None else int((~station.inliers).sum()),
        **_estimates(clock_offset_s=station.clock_offset_s, scatter_arcmin=station.scatter_arcmin),
    }
