"""Whom the chosen maps must be credited to."""

from typing import NamedTuple

from studio.maps.address import host_of, is_url
from studio.maps.choice import Kind, Maps
from studio.maps.services import day_of, service_at


class MapCredit(NamedTuple):
    kind: Kind
    full: str
    """The wording for the credits."""
    on_picture: str | None
    """A short wording that must be on every picture that shows the map, where its terms ask for that."""


def _credit(maps: Maps, kind: Kind, address: str) -> MapCredit | None:
    if service := service_at(address):
        day = day_of(address)
        return MapCredit(kind, f"{day}, {service.credit}" if day else service.credit, service.credit_on_picture)
    if stated := getattr(maps, f"{kind}_credit"):
        return MapCredit(kind, stated, stated if stated.startswith("©") else None)
    if is_url(address):
        # Only the host is named, since any other part of a URL may hold a key.
        return MapCredit(kind, host, None) if (host := host_of(address)) else None
    return None


def credits_of(maps: Maps) -> list[MapCredit]:
    """The credit of each chosen map. A local file or folder has none unless the user states one."""
    return [credit for kind, address in maps.chosen.items() if (credit := _credit(maps, kind, address))]
