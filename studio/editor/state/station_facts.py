"""One station of the open project, as the table and the inspector both read and change it."""

from dataclasses import dataclass
from typing import Any

from studio.editor.state.document import Document
from studio.editor.widgets.basics import CoordinateBox, NumberBox
from studio.formats import typed
from studio.reduction.sightings import Sighting, Site, StationChoice
from studio.reduction.solution import StationFit
from studio.scene.stage import station_colour

POSITION: dict[str, tuple[str, str, tuple[float, float, int, str, float]]] = {
    "lat_deg": ("Latitude", "North is positive", (-90, 90, 5, "°", 0.001)),
    "lon_deg": ("Longitude", "East is positive", (-180, 180, 5, "°", 0.001)),
    "height_msl_m": ("Height", "Above sea level", (-500, 50_000, 0, " m", 1)),
}
"""Name, tooltip, and the limits of its number box."""
CLOCK = (-86_400, 86_400, 3, " s", 0.01)
_TYPED = {"lat_deg": typed.latitude_deg, "lon_deg": typed.longitude_deg, "height_msl_m": typed.site_height_m}


def position_box(field: str) -> NumberBox:
    parse: Any = _TYPED[field]
    return CoordinateBox(parse, *POSITION[field][2])


@dataclass(frozen=True)
class StationFacts:
    document: Document
    id: str

    @property
    def _index(self) -> int:
        return [sighting.id for sighting in self.document.project.event.sightings].index(self.id)

    @property
    def sighting(self) -> Sighting:
        return self.document.project.event.sightings[self._index]

    @property
    def choice(self) -> StationChoice:
        return self.document.project.event.choice(self.id)

    @property
    def fit(self) -> StationFit | None:
        return self.document.stage.solution.stations[self._index] if self.document.stage else None

    @property
    def name(self) -> str:
        return self.choice.name or (self.document.stage.station_names[self.id] if self.document.stage else self.id)

    @property
    def colour(self) -> str:
        return self.document.film.look.station(self.id).colour or station_colour(self._index)

    @property
    def site(self) -> Site:
        return self.choice.site or self.sighting.site

    @property
    def is_pinned(self) -> bool:
        return self.choice.clock_offset_s is not None

    @property
    def clock_offset_s(self) -> float | None:
        return self.choice.clock_offset_s if self.is_pinned or self.fit is None else self.fit.clock_offset_s

    def rename(self, name: str) -> None:
        if name.strip() != self.name:
            self.document.edit_station("Rename a station", self.id, name=name.strip() or None)

    def use(self, used: bool) -> None:
        self.document.edit_station(f"Switch a station {'on' if used else 'off'}", self.id, used=used)

    def place(self, field: str, value: float, gesture: object = None) -> None:
        self.document.edit_station("Move a station", self.id, gesture, site=self.site.but(**{field: value}))

    def restore_position(self) -> None:
        self.document.edit_station("Restore a station’s position", self.id, site=None)

    def pin(self, pinned: bool) -> None:
        offset_s = round(self.clock_offset_s or 0.0, CLOCK[2]) if pinned else None
        self.document.edit_station("Pin a clock" if pinned else "Unpin a clock", self.id, clock_offset_s=offset_s)

    def set_clock(self, offset_s: float, gesture: object = None) -> None:
        self.document.edit_station("Pin a clock", self.id, gesture, clock_offset_s=offset_s)
