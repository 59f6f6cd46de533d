"""What eyewitnesses reported. No field can hold a name, a remark or an address, and places are rounded on entry."""

from typing import Annotated, Self

from pydantic import AwareDatetime, Field, field_validator, model_validator

from studio.astro.time import YEARS
from studio.record import Latitude, Longitude, Record

PLACE_STEP_DEG = 0.02
"""About 2 km, which hides a home and is far finer than anything that a witness can judge."""
MOST_REPORTS = 20_000
Bearing = Annotated[float, Field(ge=0, le=360)]
Altitude = Annotated[float, Field(ge=-10, le=90)]


class Report(Record):
    """One person's memory of a fireball. Azimuths run from north through east."""

    lat_deg: Latitude
    lon_deg: Longitude
    first_azimuth_deg: Bearing | None = None
    first_altitude_deg: Altitude | None = None
    last_azimuth_deg: Bearing | None = None
    last_altitude_deg: Altitude | None = None
    descent_deg: Bearing | None = None
    """Its motion on the sky, clockwise from up, so that 180° is straight down."""
    duration_s: Annotated[float, Field(gt=0, le=600)] | None = None
    experience: Annotated[int, Field(ge=1, le=5)] | None = None

    @field_validator("lat_deg", "lon_deg")
    @classmethod
    def _is_rounded(cls, value_deg: float) -> float:
        return round(round(value_deg / PLACE_STEP_DEG) * PLACE_STEP_DEG, 2) + 0.0


class Testimony(Record):
    """All the reports of one fireball."""

    reports: tuple[Report, ...] = Field(min_length=1, max_length=MOST_REPORTS)
    time_utc: AwareDatetime | None = None
    is_date_only: bool = False
    """The time of day is not known, and only the date of `time_utc` means anything."""
    source: str = Field(default="", max_length=200)
    """Who gathered the reports, for the credits."""
    speed_km_s: Annotated[float, Field(ge=5, le=75)] | None = None
    """The speed on entry, if the user states one. Witnesses cannot judge it."""
    speed_km_s_sigma: Annotated[float, Field(gt=0, le=30)] | None = None

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.time_utc and self.time_utc.year not in YEARS:
            raise ValueError("its year is out of range")
        if self.speed_km_s_sigma and not self.speed_km_s:
            raise ValueError("the speed has an error, but no value")
        return self
