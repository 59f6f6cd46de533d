"""Where the chosen maps cannot give what is needed, so that a coarser zoom or the bundled ground is used."""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import NamedTuple

from studio.errors import InputError
from studio.maps.address import shown
from studio.maps.choice import Kind, Maps
from studio.maps.geotiff.source import GeoTiffSource
from studio.maps.source import Need
from studio.maps.sources import open_map
from studio.maps.tiles.grid import Tile, cover_of
from studio.maps.tiles.picture import fault_of
from studio.maps.tiles.source import TileSource
from studio.maps.tiles.stores import CacheStore

FETCH_REMEDY = "To allow fetching from there, add --fetch"


class Shortfall(NamedTuple):
    kind: Kind
    text: str
    is_unfetched: bool = False
    """Whether fetching might mend it."""


def _tiles(count: int) -> str:
    return "1 tile is" if count == 1 else f"{count} tiles are"


def _faults(source: TileSource, needs: Collection[Need]) -> Counter[str] | None:
    """Each need is judged at the deepest zoom that the map has for it. None means that it has nothing for any."""
    store, judged = source.store, set[Tile]()
    for need in needs:
        tiles = cover_of(need, source.deepest_zoom).tiles
        deepest = next((tile.z for tile in sorted(tiles, reverse=True) if store.digest(tile)), None)
        judged |= {tile for tile in tiles if tile.z == deepest}
    if not judged:
        return None
    if isinstance(store, CacheStore):
        judged -= set(store.unfetched(judged))
    faults = (fault_of(data, source.kind) if (data := store.read(tile)) is not None else "missing" for tile in judged)
    return Counter(filter(None, faults))


def _of_tiles(source: TileSource, needs: Collection[Need]) -> tuple[list[str], bool]:
    store, faults, tiles = source.store, _faults(source, needs), source.tiles(needs)
    found = [f"{_tiles(count)} {fault}" for fault, count in sorted((faults or {}).items())]
    if isinstance(store, CacheStore) and not store.lacks_all(source.middle_tiles(needs)):
        store.note_use(tiles)
        if unfetched := store.unfetched(tiles):
            why = f" (at the last try {trouble})" if (trouble := store.trouble()) else ""
            return [f"{_tiles(len(unfetched))} not in the cache{why}", *found], True
    return (["it has no tiles of this place"] if faults is None else found), False


def _of_geotiff(source: GeoTiffSource, needs: Collection[Need]) -> list[str]:
    """A GeoTIFF is expected to cover only a part of the ground."""
    patches = [source.patch(need) is not None for need in needs]
    return [] if any(patches) else ["it does not cover this place"]


def _shortfall(kind: Kind, address: str, needs: Collection[Need]) -> Shortfall | None:
    try:
        source = open_map(address, kind)
        found, is_unfetched = (
            _of_tiles(source, needs) if isinstance(source, TileSource) else (_of_geotiff(source, needs), False)
        )
    except InputError as error:
        found, is_unfetched = [f"{error.cause[0].lower()}{error.cause[1:]}. {error.remedy}"], False
    name = kind.replace("_", " ").capitalize()
    return Shortfall(kind, f"{name} from {shown(address)}: {', '.join(found)}.", is_unfetched) if found else None


def shortfalls(maps: Maps, needs: Mapping[Kind, Collection[Need]]) -> list[Shortfall]:
    found = (_shortfall(kind, address, needs[kind]) for kind, address in maps.chosen.items() if needs.get(kind))
    return [shortfall for shortfall in found if shortfall]


def summed_up(found: Collection[Shortfall], remedy: str = FETCH_REMEDY) -> list[str]:
    """One warning for all the shortfalls, or none."""
    ending = [f"{remedy}."] if any(shortfall.is_unfetched for shortfall in found) else []
    opening = "Coarser or bundled ground stands in where the maps fall short."
    return [" ".join([opening, *(shortfall.text for shortfall in found), *ending])] if found else []
