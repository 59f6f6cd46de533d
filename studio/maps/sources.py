"""Opens the maps that a user has chosen."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from studio.errors import InputError
from studio.maps.address import is_template, is_url, require_sound
from studio.maps.choice import Kind, Maps
from studio.maps.geotiff.source import GeoTiffSource, open_geotiff
from studio.maps.services import DEEPEST_ZOOM, deepest_zoom
from studio.maps.source import Need, Source
from studio.maps.tiles.source import TileSource
from studio.maps.tiles.stores import CacheStore, FileStore

Parcel = dict[tuple[Maps, Kind], Source | None]
"""Maps that are held in memory, for a process that must not look for them on its own disk."""
_received: Parcel = {}


def open_map(address: str, kind: Kind) -> TileSource | GeoTiffSource:
    """The map at an address, or an InputError that says why it cannot be used. No server is asked."""
    require_sound(address)
    if is_url(address):
        return TileSource(kind, CacheStore(address), deepest_zoom(address))
    require_sound(os.path.abspath(address))  # noqa: PTH100 (this removes dots without looking at the disk)
    if not is_template(address):
        return open_geotiff(Path(address), kind)
    folder = Path(address[: min(map(address.index, ("{z}", "{x}", "{y}")))] + "_").parent
    if not os.path.isdir(folder):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        raise InputError("There is no such folder of tiles", "Check the template’s path", file=folder)
    return TileSource(kind, FileStore(address), DEEPEST_ZOOM)


def _usable(maps: Maps, kind: Kind) -> TileSource | GeoTiffSource | None:
    try:
        return open_map(address, kind) if (address := getattr(maps, kind)) else None
    except InputError:  # `shortfalls` reports it
        return None


def source_for(maps: Maps, kind: Kind) -> Source | None:
    """The chosen map of a kind, or None where the bundled one is to be used.

    A project must open even when its map has gone, so a map that cannot be opened gives None too.
    """
    return _received[maps, kind] if (maps, kind) in _received else _usable(maps, kind)


def packed(maps: Maps, needs: Mapping[Kind, Iterable[Need]]) -> Parcel:
    """All that some needs read of the chosen maps."""
    sources = {kind: _usable(maps, kind) for kind in maps.chosen}
    return {(maps, kind): source and source.packed(needs.get(kind, ())) for kind, source in sources.items()}


def receive(parcel: Parcel) -> None:
    """Let this process draw from a parcel, in place of any earlier one."""
    _received.clear()
    _received.update(parcel)
