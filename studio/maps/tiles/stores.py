"""Where the bytes of tiles are read from: a user's folder, the cache of a server's tiles, or a parcel in memory."""

import os
import time
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from studio.cache import cache_folder
from studio.maps.digests import digest, file_digest
from studio.maps.tiles.grid import Tile
from studio.maps.tiles.picture import MOST_BYTES


class Store(Protocol):
    def read(self, tile: Tile) -> bytes | None:
        """The bytes of a tile, or None if there are none."""

    def digest(self, tile: Tile) -> str | None:
        """A mark of those bytes."""


class FileStore:
    def __init__(self, template: str) -> None:
        self._template = template

    def path(self, tile: Tile) -> Path:
        return Path(tile.within(self._template))

    def read(self, tile: Tile) -> bytes | None:
        if self.digest(tile) is None:
            return None
        try:
            with self.path(tile).open("rb") as file:
                return file.read(MOST_BYTES)
        except OSError:
            return None

    def digest(self, tile: Tile) -> str | None:
        return file_digest(self.path(tile))


def tile_cache_folder() -> Path:
    return Path(os.environ.get("FIREBALL_STUDIO_TILE_CACHE") or cache_folder() / "tiles")


class CacheStore(FileStore):
    """The tiles that were fetched from one URL template. An empty file records that the server lacks a tile."""

    def __init__(self, url_template: str) -> None:
        self.folder = tile_cache_folder() / digest([url_template])
        self.trouble_path = self.folder / "trouble.txt"

    def path(self, tile: Tile) -> Path:
        return self.folder / f"{tile.z}-{tile.x}-{tile.y}"

    def holds(self, tile: Tile) -> bool | None:
        """Whether the server has the tile, or None if that is not known."""
        try:
            return self.path(tile).stat().st_size > 0
        except OSError:
            return None

    def digest(self, tile: Tile) -> str | None:
        return super().digest(tile) if self.holds(tile) else None

    def is_beyond_server(self, tile: Tile) -> bool:
        """Whether the server's tiles stop above this one: it has an ancestor, but lacks two later ones in a row.

        One missing tile may be an accident, and a server may lack the coarsest zooms.
        """
        lacking = 0
        while tile.z:
            tile = tile.parent
            held = self.holds(tile)
            if held and lacking >= 2:
                return True
            lacking = lacking + 1 if held is False else lacking if lacking >= 2 else 0
        return False

    def unfetched(self, tiles: Iterable[Tile]) -> list[Tile]:
        return [tile for tile in tiles if self.holds(tile) is None and not self.is_beyond_server(tile)]

    def lacks_all(self, tiles: Collection[Tile]) -> bool:
        """Whether the server is known to have none of some tiles."""
        return bool(tiles) and all(self.holds(tile) is False for tile in tiles)

    def trouble(self) -> str | None:
        """What went wrong when tiles were last asked for."""
        try:
            return self.trouble_path.read_text("utf-8", "replace")
        except OSError:
            return None

    def note_use(self, tiles: Iterable[Tile]) -> None:
        """A tile's time of access is when it was last needed, and its time of change is when it was fetched."""
        for path in map(self.path, tiles):
            with suppress(OSError):
                os.utime(path, ns=(time.time_ns(), path.stat().st_mtime_ns))


@dataclass(frozen=True, eq=False)
class ParcelStore:
    tiles: Mapping[Tile, bytes | None]
    digests: Mapping[Tile, str | None]

    def read(self, tile: Tile) -> bytes | None:
        return self.tiles.get(tile)

    def digest(self, tile: Tile) -> str | None:
        return self.digests.get(tile)
