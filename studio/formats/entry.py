"""One event among those that the input holds."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from studio.errors import InputError
from studio.reduction.published import Published
from studio.reduction.sightings import Assumptions, Event, Sighting
from studio.scene.project import Project


@dataclass(frozen=True)
class Entry:
    """The figures are for a list to choose from, and may be rough."""

    time_utc: datetime | None
    content: Project | InputError
    """Or why it cannot be filmed."""
    lat_deg: float | None = None
    lon_deg: float | None = None
    height_km: float | None = None
    speed_km_s: float | None = None
    energy_kt: float | None = None
    magnitude: float | None = None
    stations: tuple[str, ...] = ()
    shower: str = ""
    file: Path | None = None
    rows: int = 1
    """How many of its file’s rows it stands for."""
    points: tuple[Sighting, ...] = ()
    """Those that it was solved from, if its file has them."""

    @property
    def is_only_reported(self) -> bool:
        """Whether eyewitnesses' reports are all that it has."""
        event = self.content.event if isinstance(self.content, Project) else None
        return bool(event and event.testimony and not event.sightings and not event.published)

    @property
    def reports(self) -> int:
        """How many eyewitnesses' reports it has."""
        testimony = self.content.event.testimony if isinstance(self.content, Project) else None
        return len(testimony.reports) if testimony else 0

    @property
    def is_date_only(self) -> bool:
        return self.is_only_reported and bool((told := self.project().event.testimony) and told.is_date_only)

    @property
    def stamp(self) -> str:
        """Its time as --time takes it, with no more than is known."""
        whole = self.time_utc.isoformat().replace("+00:00", "") if self.time_utc else ""
        return whole[:10] if self.is_date_only else whole

    def project(self) -> Project:
        if isinstance(self.content, InputError):
            raise self.content
        return self.content


def name_by_time(time_utc: datetime) -> str:
    return f"{time_utc:%Y%m%d_%H%M%S}"


def published_entry(
    values: dict[str, Any],
    file: Path | None,
    line: int | None = None,
    *,
    name: str = "",
    energy_kt: float | None = None,
    shower: str = "",
    lacking: tuple[str, str] | None = None,
) -> Entry:
    """`values` are a published solution's fields, with `x_sigma` for the error of `x`; None is unknown.

    `lacking` is the cause and remedy, where the reader already knows that they make no path.
    """
    given = {key: value for key, value in values.items() if value is not None}
    sigmas = [(key.removesuffix("_sigma"), abs(given.pop(key))) for key in list(given) if key.endswith("_sigma")]
    content: Project | InputError
    try:
        if lacking:
            raise InputError(*lacking, file=file, line=line)
        published = Published(**given, sigmas=tuple(sigmas))
        name, assumptions = name or name_by_time(published.time_utc), Assumptions(impact_energy_kt=energy_kt)
        content = Project(event=Event(name=name, sightings=(), published=published, assumptions=assumptions))
    except InputError as error:
        content = error.with_traceback(None)
    except ValidationError as error:
        first = error.errors()[0]
        why = first["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        cause = f"The {first['loc'][0]} cannot be {first['input']}: {why}" if first["loc"] else why[0].upper() + why[1:]
        cause = f"It gives no {first['loc'][0]}" if first["type"] == "missing" else cause
        content = InputError(cause, "Check the values against their source", file=file, line=line)
    point = next((point for point in ("begin", "peak", "end") if f"{point}_lat_deg" in given), "peak")
    lat_deg, lon_deg, height_km = (given.get(f"{point}_{part}") for part in ("lat_deg", "lon_deg", "height_km"))
    speed, magnitude, stations = (
        given.get("speed_km_s"),
        given.get("peak_absolute_magnitude"),
        given.get("stations", ()),
    )
    return Entry(
        given.get("time_utc"), content, lat_deg, lon_deg, height_km, speed, energy_kt, magnitude, stations, shower
    )
