"""What the cameras measured, and what the user chose to do with it."""

from datetime import datetime
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AwareDatetime, BaseModel, ConfigDict, Field, model_validator

from studio.astro.earth import from_azimuth_altitude, horizon_axes, to_ecef_km
from studio.astro.vectors import Array

Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Method = Literal["joint", "paper"]


class Record(BaseModel):
    """Frozen, hashable data that is saved as JSON."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def but(self, **changes: object) -> Self:
        """A validated copy with some fields changed."""
        return self.model_validate({**dict(self), **changes})


class Site(Record):
    lat_deg: Latitude
    lon_deg: Longitude
    height_msl_m: float = Field(ge=-500, le=50_000)

    @property
    def position_ecef_km(self) -> Array:
        return to_ecef_km(self.lat_deg, self.lon_deg, self.height_msl_m / 1000)


class Sighting(Record):
    """One camera's track of one meteor. Azimuth and altitude are of date and free of refraction."""

    id: str = Field(min_length=1)
    location: str = ""
    network: str = ""
    site: Site
    start_utc: AwareDatetime
    time_s: tuple[float, ...] = Field(min_length=1)
    """After `start_utc`, by the camera's own clock, in order."""
    azimuth_deg: tuple[float, ...]
    altitude_deg: tuple[Latitude, ...]
    brightness_kind: Literal["magnitude", "flux"] | None = None
    brightness: tuple[float | None, ...] = ()

    @model_validator(mode="after")
    def _columns_agree(self) -> Self:
        rows = len(self.time_s)
        if (len(self.azimuth_deg), len(self.altitude_deg)) != (rows, rows):
            raise ValueError("times, azimuths and altitudes differ in number")
        if len(self.brightness) != (rows if self.brightness_kind else 0):
            raise ValueError("times and brightnesses differ in number")
        if np.any(np.diff(self.time_s) < 0):
            raise ValueError("times are out of order")
        return self


class StationChoice(Record):
    """The user's corrections to one station. The measurements themselves are never changed."""

    id: str
    used: bool = True
    name: str | None = None
    site: Site | None = None
    clock_offset_s: float | None = Field(default=None, ge=-86_400, le=86_400)
    """Pinned: added to the station's clock and not fitted."""


class Event(Record):
    name: str
    simulated: bool = False
    sightings: tuple[Sighting, ...]
    choices: tuple[StationChoice, ...] = ()
    method: Method = "joint"

    @model_validator(mode="after")
    def _ids_are_distinct(self) -> Self:
        if len({sighting.id for sighting in self.sightings}) < len(self.sightings):
            raise ValueError("two sightings have the same id")
        return self

    def choice(self, station: str) -> StationChoice:
        return next((choice for choice in self.choices if choice.id == station), StationChoice(id=station))

    def choosing(self, station: str, **changes: object) -> "Event":
        choices = (self.choice(s.id).but(**changes) if s.id == station else self.choice(s.id) for s in self.sightings)
        return self.but(choices=tuple(choice for choice in choices if choice != StationChoice(id=choice.id)))


class Rays:
    """A sighting as Earth-fixed unit vectors, with the user's corrections, timed from a shared epoch."""

    def __init__(self, sighting: Sighting, choice: StationChoice, epoch_utc: datetime) -> None:
        site = choice.site or sighting.site
        self.sighting = sighting
        self.id = sighting.id
        self.site = site
        self.pinned_offset_s = choice.clock_offset_s
        self.origin_ecef_km = site.position_ecef_km
        axes = horizon_axes(site.lat_deg, site.lon_deg)
        self.directions = from_azimuth_altitude(sighting.azimuth_deg, sighting.altitude_deg, axes)
        self.clock_s: Array = np.array(sighting.time_s) + (sighting.start_utc - epoch_utc).total_seconds()
