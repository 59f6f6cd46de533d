"""What eyewitnesses reported. No field can hold a name, a remark or an address, and places are rounded on entry."""

import math
from collections import Counter
from datetime import UTC, date, datetime, time, timedelta
from statistics import median_low
from typing import Annotated, Self

from pydantic import AwareDatetime, Field, field_validator, model_validator

from studio.astro.time import YEARS
from studio.record import Latitude, Longitude, Record

PLACE_STEP_DEG = 0.02
"""About 2 km, which hides a home and is far finer than anything that a witness can judge."""
MOST_REPORTS = 20_000
TIME_SLACK = timedelta(minutes=30)
"""How far the time that witnesses agree on may be from the true one."""
_OTHERS = "others"
_FARTHEST_DEG = 13.0
"""About 1,400 km, beyond which a fireball is below the horizon."""
Bearing = Annotated[float, Field(ge=0, le=360)]
Altitude = Annotated[float, Field(ge=-10, le=90)]


def noon_of(day: date) -> datetime:
    """What stands for a date whose time of day is not known."""
    return datetime.combine(day, time(12), UTC)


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

    @property
    def likeness(self) -> tuple[float, ...]:
        """What is the same in two files' copies of a report, although one may leave out a zero or a duration."""
        angles = (self.first_azimuth_deg, self.first_altitude_deg, self.last_azimuth_deg, self.last_altitude_deg)
        return self.lat_deg, self.lon_deg, *(round(angle or 0) % 360 for angle in (*angles, self.descent_deg))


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

    @field_validator("time_utc")
    @classmethod
    def _is_in_utc(cls, time_utc: datetime | None) -> datetime | None:
        return time_utc.astimezone(UTC) if time_utc and time_utc.year in YEARS else time_utc

    @field_validator("reports")
    @classmethod
    def _are_in_order_of_place(cls, reports: tuple[Report, ...]) -> tuple[Report, ...]:
        """Their file's order would lead back to the societies' pages, where the witnesses are named."""
        return tuple(sorted(reports, key=lambda report: (report.likeness, repr(report))))

    @property
    def middle_deg(self) -> tuple[float, float]:
        """The median latitude and longitude of the witnesses, who may be on both sides of the date line."""
        about_deg = self.reports[len(self.reports) // 2].lon_deg
        east_deg = median_low((report.lon_deg - about_deg + 180) % 360 - 180 for report in self.reports)
        lon_deg = (about_deg + east_deg + 180) % 360 - 180
        return median_low(report.lat_deg for report in self.reports), round(lon_deg, 2)

    @property
    def vagueness(self) -> int:
        """0 with a time, 1 with only a date, and 2 with neither."""
        return 2 if self.time_utc is None else int(self.is_date_only)

    def fits_time(self, time_utc: datetime | None, *, is_date_only: bool = False) -> bool:
        """Whether the fireball may have been then. A bare date may be that of Greenwich or of the witnesses."""
        if time_utc is None or self.time_utc is None:
            return True
        if is_date_only == self.is_date_only:
            return abs(time_utc - self.time_utc) <= TIME_SLACK
        moment, day = (self.time_utc, time_utc) if is_date_only else (time_utc, self.time_utc)
        local = moment + timedelta(hours=self.middle_deg[1] / 15)
        return day.astimezone(UTC).date() in (moment.astimezone(UTC).date(), local.astimezone(UTC).date())

    def fits_place(self, lat_deg: float, lon_deg: float) -> bool:
        """Whether the witnesses may have seen a fireball that was seen from there, or that passed over it."""
        lat, lon, other_lat, other_lon = map(math.radians, (*self.middle_deg, lat_deg, lon_deg))
        cosine = math.sin(lat) * math.sin(other_lat) + math.cos(lat) * math.cos(other_lat) * math.cos(lon - other_lon)
        return cosine >= math.cos(math.radians(_FARTHEST_DEG))

    def may_be_of_one_fireball(self, other: Self) -> bool:
        return self.fits_time(other.time_utc, is_date_only=other.is_date_only) and self.fits_place(*other.middle_deg)

    def _lacks(self, other: Self) -> list[Report]:
        """The other's reports that are not copies of its own. Two alike in one file are two people."""
        held, lacking = Counter(report.likeness for report in self.reports), []
        for report in other.reports:
            held[report.likeness] -= 1
            lacking += [report] * (held[report.likeness] < 0)
        return lacking

    def holds(self, other: Self) -> bool:
        return not self._lacks(other)

    def _source_with(self, other: Self) -> str:
        """A society is not credited with reports that came from elsewhere."""
        names = dict.fromkeys(name for each in (self, other) for name in each.source.split(" and ") if name)
        has_unnamed = any(not one.source and not rest.holds(one) for one, rest in ((self, other), (other, self)))
        named = [name for name in names if name != _OTHERS]
        return " and ".join([*named, _OTHERS] if named and (has_unnamed or _OTHERS in names) else named)[:200]

    def merged(self, other: Self) -> Self:
        """With the other's reports too, with its time if that is better known, and with its speed if it has none."""
        timed = other if other.vagueness < self.vagueness else self
        paced = self if self.speed_km_s else other
        return self.but(
            reports=(*self.reports, *self._lacks(other))[:MOST_REPORTS],
            time_utc=timed.time_utc,
            is_date_only=timed.is_date_only,
            source=self._source_with(other),
            speed_km_s=paced.speed_km_s,
            speed_km_s_sigma=paced.speed_km_s_sigma,
        )
