"""The maps that a user asks for, and the leave to fetch that their asking gives."""

import os
from dataclasses import dataclass
from datetime import date, timedelta

from pydantic import ValidationError

from studio.astro import earth
from studio.errors import InputError
from studio.maps import services
from studio.maps.address import is_url, require_sound
from studio.maps.choice import KINDS, Kind, Maps
from studio.maps.sources import open_map
from studio.reduction.sightings import Event
from studio.scene.staging import stage_for

BUNDLED = "bundled"


def names_for(kind: Kind) -> list[str]:
    """The words that may stand in place of an address."""
    named = [name for name, service in services.NAMED.items() if service.kind == kind]
    return [*named, *[services.THAT_DAY] * (kind == "imagery"), BUNDLED]


def local_day(event: Event) -> date:
    """The date by the Sun where the event was, since a satellite takes each day's picture at about noon."""
    stage = stage_for(event)
    return (stage.solution.time_utc + timedelta(hours=float(earth.to_geodetic(stage.centre)[1]) / 15)).date()


def _address(typed: str, kind: Kind) -> str | None:
    """The address that some typed text stands for, once it is known to be usable."""
    typed = typed.strip()
    if typed.lower() in names_for(kind):
        return None if typed.lower() == BUNDLED else services.NAMED[typed.lower()].template
    if not typed or any(typed.lower() in names_for(other) for other in KINDS):
        remedy = f"Give a tile template, a GeoTIFF, or one of {', '.join(names_for(kind))}"
        raise InputError(f"{typed!r} is not a map of {kind.replace('_', ' ')}", remedy)
    for field in "zxy":  # as a browser's address bar and some programs write them
        for spelling in (f"%7B{field}%7D", f"%7b{field}%7d", f"${{{field}}}", f"{{{field.upper()}}}"):
            typed = typed.replace(spelling, f"{{{field}}}")
    require_sound(typed)
    address = typed if is_url(typed) else os.path.abspath(os.path.expanduser(typed))  # noqa: PTH100, PTH111
    if address != typed and typed.replace("-", "").isalnum() and not os.path.lexists(address):
        remedy = f"Give a tile template, a GeoTIFF, or one of {', '.join(names_for(kind))}"
        raise InputError(f"There is no file or map called {typed!r}", remedy)
    open_map(address, kind)
    return address


@dataclass(frozen=True, kw_only=True)
class MapOptions:
    """Each map is a name or an address, as typed. None keeps what the event has."""

    imagery: str | None = None
    night_lights: str | None = None
    terrain: str | None = None
    imagery_credit: str | None = None
    night_lights_credit: str | None = None
    terrain_credit: str | None = None
    online: bool = False
    """Use the open services for the maps that would be bundled ones."""
    bundled: bool = False
    """Forget the event's maps first."""
    fetch: bool = False
    """Allow fetching from whatever addresses the event holds."""

    @property
    def _wants_that_day(self) -> bool:
        return (self.imagery or "").strip().lower() == services.THAT_DAY

    @property
    def names_any(self) -> bool:
        return self.online or any(getattr(self, kind) for kind in KINDS)

    def typed(self) -> dict[Kind, str | None]:
        """The address of each map that is named, apart from that day's picture. One that is unusable is an error."""
        given = {kind: text for kind in KINDS if (text := getattr(self, kind)) is not None}
        if self._wants_that_day:
            del given["imagery"]
        return {kind: _address(text, kind) for kind, text in given.items()}

    def allows(self, address: str) -> bool:
        """An address that was typed is a request. One that a project holds is not, unless it is asked for too."""
        service = services.service_at(address)
        if self.fetch or (service and (self.online or (self._wants_that_day and service.first_day))):
            return True
        return address in self.typed().values()

    def applied_to(self, event: Event) -> Event:
        maps = Maps(revision=event.maps.revision) if self.bundled else event.maps
        named = {kind: services.NAMED[name].template for kind, name in services.ONLINE.items() if self.online}
        addresses = {**named, **maps.chosen, **self.typed()}
        if self._wants_that_day:
            addresses["imagery"] = services.template_of_day(local_day(event))
        changes: dict[str, str | None] = {}
        for kind in KINDS:
            address, credit = addresses.get(kind), getattr(self, f"{kind}_credit")
            if credit and (not address or services.service_at(address)):
                cause = f"A credit is given for the {kind.replace('_', ' ')}, but that map is not your own"
                raise InputError(cause, "Name your map too, or leave the credit out")
            if credit is None and address == getattr(maps, kind):
                credit = getattr(maps, f"{kind}_credit")
            changes |= {kind: address, f"{kind}_credit": " ".join((credit or "").split()) or None}
        try:
            maps = maps.but(**changes)
        except ValidationError as error:
            first = error.errors()[0]
            raise InputError(f"The {str(first['loc'][0]).replace('_', ' ')} is too long", first["msg"]) from error
        return event if maps == event.maps else event.but(maps=maps)
