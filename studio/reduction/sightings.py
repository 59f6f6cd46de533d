"""What the cameras measured, and what the user chose to do with it.

A `Sighting` is one camera's track, as azimuths and altitudes of date that are free of refraction, on that camera's own
clock. It is never changed. The user's corrections are kept beside it in a `StationChoice`, and `Rays` joins the two
into the Earth-fixed unit vectors that the solver works on.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AwareDatetime, Field, model_validator

from studio.astro.earth import SPIN_RAD_S, from_azimuth_altitude, horizon_axes, to_azimuth_altitude, to_ecef_km
from studio.astro.frames import ecef_from_j2000, turn_east
from studio.astro.vectors import Array, from_angles, perpendiculars, unit
from studio.maps.choice import Maps
from studio.record import Latitude, Longitude, Record
from studio.reduction.camera_motion import Motion
from studio.reduction.plate import Plate
from studio.reduction.published import Published
from studio.reduction.testimony import Testimony

Method = Literal["joint", "paper"]
PlateBasis = Literal["stars", "marks", "saved plate"]
MOST_PLATE_ERRORS = 12
MOST_PLACE_ERROR_M = 50_000
MOST_SHIFT_ARCMIN = 3600
_Shift = Annotated[float, Field(ge=-MOST_SHIFT_ARCMIN, le=MOST_SHIFT_ARCMIN)]


class Site(Record):
    lat_deg: Latitude
    lon_deg: Longitude
    height_msl_m: float = Field(ge=-500, le=50_000)

    @property
    def position_ecef_km(self) -> Array:
        return to_ecef_km(self.lat_deg, self.lon_deg, self.height_msl_m / 1000)


class SeenStar(Record):
    """A star that was matched in a recording, at the pixel where the plate puts it."""

    hip: int
    x_px: float
    y_px: float
    magnitude: float


class FootageLink(Record):
    """The recording that a sighting was measured in."""

    path: str = Field(min_length=1, pattern=r"^[^\x00]+$")
    size: tuple[Annotated[int, Field(ge=1)], Annotated[int, Field(ge=1)]]
    first_point_s: float
    """Into the recording."""
    fps: float | None = Field(default=None, gt=0)
    """If the user gave it."""
    x_px: tuple[float, ...]
    y_px: tuple[float, ...]
    plate: Plate | None = None
    """What turned those pixels into directions. Releases before project format 6 did not keep it."""
    stars: tuple[SeenStar, ...] = ()
    """The brightest first."""
    frames: int | None = Field(default=None, ge=1)
    fingerprint: str = ""
    """With the number of frames, it shows whether the file has changed since it was measured."""
    is_built_up: bool = False
    """The file keeps only each pixel's maximum, as an FF file does, so its trail is shown growing."""
    motion: Motion | None = None
    """How the footage was steadied, if it was. The size, the pixels and the plate are then the steady picture's."""

    @model_validator(mode="after")
    def _plate_fits(self) -> Self:
        if self.plate and self.plate.size != self.size:
            raise ValueError("the plate and the footage differ in size")
        return self


class FragmentTrack(Record):
    """Another piece of the same meteor, as the same camera saw it. Its fields mean what those of a sighting do."""

    fragment: int = Field(ge=0)
    start_utc: AwareDatetime
    time_s: tuple[float, ...]
    azimuth_deg: tuple[float, ...]
    altitude_deg: tuple[Latitude, ...]
    ra_j2000_deg: tuple[float, ...] = ()
    dec_j2000_deg: tuple[Latitude, ...] = ()
    sky_only: bool = False
    brightness_kind: Literal["magnitude", "flux"] | None = None
    brightness: tuple[float | None, ...] = ()

    @classmethod
    def of(cls, sighting: "Sighting") -> Self:
        return cls(**{name: getattr(sighting, name) for name in cls.model_fields})

    def seen_from(self, station: str, site: Site) -> "Sighting":
        return Sighting(id=station, site=site, **vars(self))


class Sighting(Record):
    """One camera's track of one meteor. Azimuth and altitude are of date and free of refraction."""

    id: str = Field(min_length=1)
    location: str = ""
    network: str = ""
    site: Site
    start_utc: AwareDatetime
    time_s: tuple[float, ...] = Field(min_length=1)
    """After `start_utc`, by the camera's own clock, in order. All 0 for a photograph, which has no times."""
    azimuth_deg: tuple[float, ...]
    altitude_deg: tuple[Latitude, ...]
    brightness_kind: Literal["magnitude", "flux"] | None = None
    brightness: tuple[float | None, ...] = ()
    dummy_brightness: bool = False
    """The file had a brightness column with nothing in it."""
    ra_j2000_deg: tuple[float, ...] = ()
    dec_j2000_deg: tuple[Latitude, ...] = ()
    sky_only: bool = False
    """The file gave only RA and Dec, so azimuth and altitude change when the site or the clock is corrected."""
    error_arcmin: tuple[Annotated[float, Field(ge=0)], ...] = ()
    """What may shift each point together with its neighbours, such as the plate's error, along each axis."""
    plate_shifts_arcmin: tuple[Annotated[tuple[_Shift, ...], Field(max_length=2 * MOST_PLATE_ERRORS)], ...] = ()
    """How each point moves, rightward and then upward, for one standard deviation of each independent error of a rough
    plate. `error_arcmin` includes them."""
    place_error_m: float = Field(default=0.0, ge=0, le=MOST_PLACE_ERROR_M)
    """How far the camera may have been from its site, along each level axis."""
    plate_basis: PlateBasis | None = None
    """What its plate rests on, if its file says."""
    saturated: tuple[bool, ...] = ()
    """Where the meteor was brighter than it was measured."""
    footage: FootageLink | None = None
    ends_only: bool = False
    """Its two points are the ends of a track that was fitted to many."""
    fragment: int = Field(default=0, ge=0)
    """0 is the main body."""
    other_fragments: tuple[FragmentTrack, ...] = ()
    """They are drawn, and take no part in the solution."""
    colour: Annotated[str, Field(pattern=r"^#[0-9a-fA-F]{6}$")] | None = None
    """The colour of the meteor's light, as colour footage shows it."""

    @property
    def is_timed(self) -> bool:
        return self.time_s[-1] > self.time_s[0]

    def sky_directions_ecef(self, clock_offset_s: float = 0.0) -> Array:
        start_utc = self.start_utc + timedelta(seconds=clock_offset_s)
        directions = from_angles(self.ra_j2000_deg, self.dec_j2000_deg) @ ecef_from_j2000(start_utc).T
        return turn_east(directions, -SPIN_RAD_S * np.array(self.time_s))

    @model_validator(mode="after")
    def _columns_agree(self) -> Self:
        rows = len(self.time_s)
        if (len(self.azimuth_deg), len(self.altitude_deg)) != (rows, rows):
            raise ValueError("times, azimuths and altitudes differ in number")
        if len(self.brightness) != (rows if self.brightness_kind else 0):
            raise ValueError("times and brightnesses differ in number")
        if (len(self.ra_j2000_deg), len(self.dec_j2000_deg)) not in ((rows, rows), None if self.sky_only else (0, 0)):
            raise ValueError("times, right ascensions and declinations differ in number")
        if {len(self.error_arcmin), len(self.saturated)} - {0, rows}:
            raise ValueError("times, errors and saturation flags differ in number")
        widths = {len(shifts) for shifts in self.plate_shifts_arcmin}
        if widths and (len(self.plate_shifts_arcmin) != rows or len(widths) > 1 or min(widths) % 2 or not min(widths)):
            raise ValueError("the plate’s shifts are not whole")
        if self.footage and (len(self.footage.x_px), len(self.footage.y_px)) != (rows, rows):
            raise ValueError("times and pixels differ in number")
        if np.any(np.diff(self.time_s) < 0):
            raise ValueError("times are out of order")
        for track in self.other_fragments:
            track.seen_from(self.id, self.site)  # its own columns are checked as a sighting's are
        return self


class StationChoice(Record):
    """The user's corrections to one station. The measurements themselves are never changed."""

    id: str
    used: bool = True
    name: str | None = None
    site: Site | None = None
    clock_offset_s: float | None = Field(default=None, ge=-86_400, le=86_400)
    """Pinned: added to the station's clock and not fitted."""
    excluded: tuple[int, ...] = ()
    """Rows of the sighting, counted from 0."""


class Fix(Record):
    """A point that the meteor passed through, as a satellite reports it."""

    lat_deg: Latitude
    lon_deg: Longitude
    height_msl_km: float = Field(ge=0, le=400)
    horizontal_sigma_km: float = Field(default=3.2, gt=0)
    """The default is what rounding to 0.1° leaves."""
    vertical_sigma_km: float = Field(default=2.0, gt=0)

    @property
    def position_ecef_km(self) -> Array:
        return to_ecef_km(self.lat_deg, self.lon_deg, self.height_msl_km)

    def across_sigmas(self, direction: Array) -> Array:
        """Two rows that turn a line's offset from the fix into independent standard deviations."""
        sigmas = np.array([self.horizontal_sigma_km, self.horizontal_sigma_km, self.vertical_sigma_km])
        scaled = horizon_axes(self.lat_deg, self.lon_deg) / sigmas[:, None]
        return perpendiculars(scaled @ direction) @ scaled


class Assumptions(Record):
    """What masses rest on. The defaults are those of Peña-Asensio et al. (2021) for a stony body."""

    density_kg_m3: float = Field(default=2700.0, ge=50, le=10_000)
    shape_factor: float = Field(default=1.3, ge=0.5, le=4)
    drag_coefficient: float = Field(default=1.3, ge=0.2, le=4)
    mu: float = Field(default=2 / 3, ge=0, le=0.7)
    """How the cross-section shrinks with the mass: 0 without spin, 2/3 with even ablation."""
    atmosphere: Literal["exponential", "msis"] = "exponential"
    impact_energy_kt: float | None = Field(default=None, gt=0, le=1e6)
    luminous_efficiency: float | None = Field(default=None, ge=1e-4, le=0.5)
    """The share of the body's energy that becomes light. None takes the usual value for its speed and brightness."""
    lightest_stone_kg: float | None = Field(default=None, ge=0.001, le=10_000)
    heaviest_stone_kg: float | None = Field(default=None, ge=0.001, le=10_000)
    """The range of the fall line. None leaves it to the solution."""
    ground_msl_m: float | None = Field(default=None, ge=-500, le=9000)
    """The height of the ground where stones land."""

    @model_validator(mode="after")
    def _stones_are_in_order(self) -> Self:
        if (self.lightest_stone_kg or 0) > (self.heaviest_stone_kg or np.inf):
            raise ValueError("the lightest stone is heavier than the heaviest")
        return self


class AirLevel(Record):
    height_msl_m: float = Field(ge=-500, le=200_000)
    wind_m_s: float = Field(ge=0, le=300)
    wind_from_deg: float
    density_kg_m3: float | None = Field(default=None, gt=0, le=2)
    time_utc: AwareDatetime | None = None
    lat_deg: Latitude | None = None
    lon_deg: Longitude | None = None
    """When and where it was measured, if its file says."""


class Event(Record):
    name: str
    simulated: bool = False
    sightings: tuple[Sighting, ...]
    choices: tuple[StationChoice, ...] = ()
    method: Method = "joint"
    fixes: tuple[Fix, ...] = ()
    assumptions: Assumptions = Assumptions()
    winds: tuple[AirLevel, ...] = ()
    dark_flight: bool = False
    """Off until the user asks, since a fall line sends people onto other people's land."""
    published: Published | None = None
    """In place of sightings."""
    testimony: Testimony | None = None
    """It gives the path only where neither two cameras nor a published solution do."""
    maps: Maps = Maps()
    """They shape the pictures and where stones land, and never the path."""

    @model_validator(mode="after")
    def _ids_are_distinct(self) -> Self:
        if len({sighting.id for sighting in self.sightings}) < len(self.sightings):
            raise ValueError("two sightings have the same id")
        if self.published and self.sightings:
            raise ValueError("it has both sightings and a published solution")
        return self

    @property
    def rough_time_utc(self) -> datetime | None:
        """As its files give it, before any clock is corrected."""
        starts = sorted(sighting.start_utc for sighting in self.sightings)
        reported = self.testimony.time_utc if self.testimony else None
        return self.published.time_utc if self.published else starts[len(starts) // 2] if starts else reported

    def choice(self, station: str) -> StationChoice:
        return next((choice for choice in self.choices if choice.id == station), StationChoice(id=station))

    def choosing(self, station: str, **changes: object) -> "Event":
        choices = (self.choice(s.id).but(**changes) if s.id == station else self.choice(s.id) for s in self.sightings)
        return self.but(choices=tuple(choice for choice in choices if choice != StationChoice(id=choice.id)))


def _faintness(sighting: Sighting) -> Array:
    """1 at the faintest point of a track, where the camera only just saw it, and falling as its light grows."""
    magnitude = np.array(sighting.brightness if sighting.brightness_kind == "magnitude" else (), float)
    if not np.isfinite(magnitude).any():
        return np.zeros(len(sighting.time_s))
    return np.nan_to_num(10 ** (0.4 * (magnitude - np.nanmax(magnitude))), nan=1)


def rightward_and_upward(directions: Array, zenith: Array) -> Array:
    """Points × 2 × 3: the axes of the sky in which a plate's shifts are given."""
    rightward = unit(np.cross(directions, zenith))
    return np.stack([rightward, np.cross(rightward, directions)], axis=1)


@dataclass(frozen=True)
class LocalClock:
    """What is done about a camera that kept local time."""

    shift_s: float
    """Added to its clock, which leaves only an ordinary error to be fitted."""
    from_sky: bool = False
    """Its azimuths and altitudes were worked out with the wrong time, so its RA and Dec are used."""


class Rays:
    """A sighting as Earth-fixed unit vectors, with the user's corrections, timed from a shared epoch."""

    def __init__(
        self, sighting: Sighting, choice: StationChoice, epoch_utc: datetime, local_clock: LocalClock | None = None
    ) -> None:
        site = choice.site or sighting.site
        self.sighting = sighting
        self.id = sighting.id
        self.site = site
        self.pinned_offset_s = choice.clock_offset_s
        self.local_clock = local_clock
        self.shift_s = local_clock.shift_s if local_clock else 0.0
        self.from_sky = sighting.sky_only or bool(local_clock and local_clock.from_sky)
        self.origin_ecef_km = site.position_ecef_km
        self.rows = np.setdiff1d(np.arange(len(sighting.time_s)), choice.excluded)
        """Of the sighting, for each sight-line here."""
        axes = horizon_axes(site.lat_deg, site.lon_deg)
        if self.from_sky:
            self.directions = sighting.sky_directions_ecef(choice.clock_offset_s or self.shift_s)[self.rows]
        else:
            self.directions = from_azimuth_altitude(sighting.azimuth_deg, sighting.altitude_deg, axes)[self.rows]
        self.altitude_deg = to_azimuth_altitude(self.directions, axes)[1]
        start_s = (sighting.start_utc - epoch_utc).total_seconds() + self.shift_s
        self.clock_s: Array = np.array(sighting.time_s)[self.rows] + start_s
        self.is_timed = sighting.is_timed
        self.error_rad: Array = np.radians(sighting.error_arcmin or np.zeros(len(sighting.time_s)))[self.rows] / 60
        """What its plate is stated to have beyond its shifts, or 0."""
        self.has_rough_plate = bool(sighting.plate_shifts_arcmin)
        self.plate_shifts_rad: Array = np.zeros((len(self.rows), 0, 3))
        """Points × independent errors × 3."""
        if self.has_rough_plate:
            shifts = np.radians(sighting.plate_shifts_arcmin).reshape(len(sighting.time_s), -1, 2)[self.rows] / 60
            self.plate_shifts_rad = shifts @ rightward_and_upward(self.directions, axes[2])
            self.error_rad = np.sqrt(np.maximum(self.error_rad**2 - (shifts**2).sum(axis=(1, 2)) / 2, 0))
        self.repointed_deg = 0.0
        self.repointed_sigmas: float | None = None
        """How far its sight-lines were moved to meet a solved path, in their stated errors, if they were."""
        self.faintness = _faintness(sighting)[self.rows]
        steps_s = np.diff(np.unique(self.clock_s))
        self.frame_s = float(np.median(steps_s)) if len(steps_s) else 0.0
        """The usual time from one of a video's points to the next."""
        self.is_averaged = False
        """Each sight-line stands for many frames."""
