"""A solution that someone else found, as its source gives it."""

from typing import Annotated, Self

from pydantic import AwareDatetime, Field, model_validator

from studio.astro.time import YEARS
from studio.record import Latitude, Longitude, Record

Height = Annotated[float, Field(ge=0, le=400)]
Speed = Annotated[float, Field(ge=0.5, le=300)]
Turn = Annotated[float, Field(ge=-360, le=360)]
POINTS = ("begin", "peak", "end")
DIRECTIONS = (("azimuth_deg", "slope_deg"), ("ra_deg", "dec_deg"), ("geocentric_ra_deg", "geocentric_dec_deg"))


class Published(Record):
    """The time, speed and direction hold at the first of the three points that has a latitude and longitude.

    The speed, azimuth and apparent radiant are relative to the ground. Radiants are J2000, heights above sea level.
    """

    source: str = Field(default="", max_length=200)
    time_utc: AwareDatetime
    begin_lat_deg: Latitude | None = None
    begin_lon_deg: Longitude | None = None
    begin_height_km: Height | None = None
    peak_lat_deg: Latitude | None = None
    peak_lon_deg: Longitude | None = None
    peak_height_km: Height | None = None
    end_lat_deg: Latitude | None = None
    end_lon_deg: Longitude | None = None
    end_height_km: Height | None = None
    speed_km_s: Speed | None = None
    azimuth_deg: Turn | None = None
    """That it came from."""
    slope_deg: Latitude | None = None
    ra_deg: Turn | None = None
    dec_deg: Latitude | None = None
    geocentric_ra_deg: Turn | None = None
    geocentric_dec_deg: Latitude | None = None
    geocentric_speed_km_s: Annotated[float, Field(gt=0, le=300)] | None = None
    end_speed_km_s: Speed | None = None
    duration_s: Annotated[float, Field(ge=0.005, le=600)] | None = None
    peak_absolute_magnitude: Annotated[float, Field(ge=-40, le=20)] | None = None
    mass_kg: Annotated[float, Field(gt=0, le=1e12)] | None = None
    convergence_deg: Annotated[float, Field(ge=0, le=180)] | None = None
    sigmas: tuple[tuple[str, Annotated[float, Field(ge=0)]], ...] = ()
    """One standard deviation, for any of the numbers above."""
    stations: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    """Where the source contradicts itself."""

    @property
    def located(self) -> list[str]:
        return [point for point in POINTS if getattr(self, f"{point}_lat_deg") is not None]

    @property
    def direction_fields(self) -> tuple[str, ...]:
        """Those that the direction is taken from: the first pair that is given, or else the outermost points."""
        given = next((pair for pair in DIRECTIONS if getattr(self, pair[0]) is not None), None)
        return given or tuple(f"{self.located[end]}_{part}_deg" for end in (0, -1) for part in ("lat", "lon"))

    @property
    def has_errors(self) -> bool:
        """For both speed and direction, without which nothing that follows from them has a known error."""
        speed = "speed_km_s" if self.speed_km_s else "geocentric_speed_km_s"
        return {speed, *self.direction_fields} <= dict(self.sigmas).keys()

    @property
    def assumed(self) -> tuple[str, ...]:
        """What a film needs and the source does not give."""
        lacking = {
            "begin": "begin" not in self.located and self.begin_height_km is None,
            "end": "end" not in self.located and self.end_height_km is None,
            "peak_height": "peak" in self.located and self.peak_height_km is None,
            "duration": self.duration_s is None,
            "end_speed": self.end_speed_km_s is None,
        }
        return (*(name for name, lacks in lacking.items() if lacks), "deceleration")

    @model_validator(mode="after")
    def _makes_a_path(self) -> Self:
        for first, second in (*DIRECTIONS, *((f"{point}_lat_deg", f"{point}_lon_deg") for point in POINTS)):
            if (getattr(self, first) is None) != (getattr(self, second) is None):
                raise ValueError(f"{first} and {second} must be given together")
        if not self.located:
            raise ValueError("it gives no position: the begin, the peak or the end needs a latitude and longitude")
        if self.speed_km_s is None and self.geocentric_speed_km_s is None:
            raise ValueError("it gives no speed")
        if len(self.located) < 2 and len(self.direction_fields) > 2:
            raise ValueError("it gives no direction: that needs a radiant, an azimuth and slope, or a second point")
        for point in self.located:
            if getattr(self, f"{point}_height_km") is None and self.located != ["peak"]:
                raise ValueError(f"the {point} has a position, but no height")
        if unknown := next((name for name, _ in self.sigmas if not isinstance(vars(self).get(name), float)), None):
            raise ValueError(f"{unknown[:40]} has an error, but no value")
        if self.time_utc.year not in YEARS:
            raise ValueError("its year is out of range")
        return self
