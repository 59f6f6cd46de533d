"""Fills the cache with the tiles that a piece of work needs, from the addresses that the user has allowed."""

import secrets
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import UTC, datetime
from itertools import groupby
from pathlib import Path
from typing import Self

from studio.cache import limit_bytes, trim
from studio.errors import InputError
from studio.fetching.plan import Needs, needs_for, needs_of_stage
from studio.fetching.server import Server
from studio.formats.whole_file import write_whole
from studio.maps.address import host_of, is_url, require_sound
from studio.maps.choice import Kind, Maps
from studio.maps.services import day_of, deepest_zoom
from studio.maps.source import Need
from studio.maps.tiles.grid import Tile
from studio.maps.tiles.picture import decoded, seems_whole
from studio.maps.tiles.source import TileSource
from studio.maps.tiles.stores import CacheStore, tile_cache_folder
from studio.scene.project import Project
from studio.scene.scene import Scene

Leave = Callable[[str], bool]
"""Whether the user has allowed fetching from an address."""
ScenesOf = Callable[[Project], Iterable[Scene]]
_MOST_ROUNDS = 6
_HOUR_S, _DAY_S = 3600, 86_400
_ABSENCE_KEPT_S, _DAY_SETTLES_S = 30 * _DAY_S, 3 * _DAY_S


def with_revision(project: Project, revision: str) -> Project:
    maps = project.event.maps
    if maps.revision == revision:
        return project
    return project.but(event=project.event.but(maps=maps.but(revision=revision)))


def new_revision() -> str:
    return secrets.token_hex(8)


def fetchable(maps: Maps) -> dict[Kind, str]:
    """The chosen maps that are on servers."""
    found: dict[Kind, str] = {}
    for kind, address in maps.chosen.items():
        with suppress(InputError):  # `shortfalls` reports it
            require_sound(address)
            found |= {kind: address} if is_url(address) else {}
    return found


class _Feed:
    """One map on a server, with its tiles in the cache."""

    def __init__(self, kind: Kind, address: str) -> None:
        self.address, self.store = address, CacheStore(address)
        self.source = TileSource(kind, self.store, deepest_zoom(address))
        self._settled_s = 0.0
        with suppress(ValueError):
            day = datetime.fromisoformat(day_of(address) or "").replace(tzinfo=UTC)
            self._settled_s = day.timestamp() + _DAY_SETTLES_S

    def is_due(self, tile: Tile) -> bool:
        """A day's picture fills in as the satellite passes, so one that was fetched early is fetched again.

        So is a tile that has been damaged in the cache, or that the server lacked long ago.
        """
        try:
            status = self.store.path(tile).stat()
        except OSError:
            return not self.store.is_beyond_server(tile)
        age_s, was_early = time.time() - status.st_mtime, status.st_mtime < self._settled_s
        if was_early and age_s > _HOUR_S:
            return True
        if not status.st_size:
            return age_s > _ABSENCE_KEPT_S
        data = self.store.read(tile) or b""
        return not (seems_whole(data, self.source.kind) or self.is_sound(data))

    def is_sound(self, data: bytes) -> bool:
        return decoded(data, self.source.kind) is not None


def tiles_due(maps: Maps, needs: Needs) -> dict[Kind, int]:
    """The most tiles that would be asked for, of each map that is on a server."""
    feeds = {kind: _Feed(kind, address) for kind, address in fetchable(maps).items()}
    return {kind: sum(map(feed.is_due, feed.source.tiles(needs.get(kind, ())))) for kind, feed in feeds.items()}


class Fetcher:
    """Fetches within `with` blocks, each of which leaves in the cache every tile that it needed.

    It never asks for a tile twice, nor goes back to a server that it has given up.

    `progress` is told the tiles done and the total so far. It may raise to cancel, and so may `meanwhile`, which is
    called often even while a server is silent. `announce` is told the same numbers before each set of requests.
    """

    def __init__(
        self,
        leave: Leave,
        progress: Callable[[int, int], object] | None = None,
        meanwhile: Callable[[], object] = lambda: None,
        announce: Callable[[int, int], object] | None = None,
    ) -> None:
        self._leave, self._progress, self._meanwhile, self._announce = leave, progress, meanwhile, announce
        self.stored = 0
        """How many tiles, and records of absent ones, have been put in the cache."""
        self._done = self._total = 0
        self._servers: dict[str, Server] = {}
        self._needed: set[Path] = set()
        self._tried: set[Path] = set()
        self._troubles: dict[str, str] = {}
        self._limit_bytes = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        servers, self._servers = self._servers, {host: s for host, s in self._servers.items() if s.given_up}
        for server in servers.values():
            server.close()
        if self._total:
            trim(tile_cache_folder(), self._limit_bytes, self._needed)
        self._done, self._total, self._needed = 0, 0, set()

    def _allowed(self, maps: Maps) -> dict[Kind, str]:
        return {kind: address for kind, address in fetchable(maps).items() if self._leave(address)}

    def fetch_for(
        self, project: Project, scenes_of: ScenesOf, prepare: Callable[[Project], Project] = lambda project: project
    ) -> Project:
        """Fetch for the scenes of a project, and give it prepared, with a revision under which nothing is stale.

        Terrain moves stones, witnesses and cameras, and so changes what is needed. After any new terrain the project
        is therefore prepared and planned again.
        """
        prepared = prepare(project)
        for _ in range(_MOST_ROUNDS if self._allowed(prepared.event.maps) else 0):
            event, stored = prepared.event, self.stored
            moved = self.fetch(event.maps, needs_of_stage(event))
            if not moved:
                needs = needs_for(event, scenes_of(prepared))
                moved = self.fetch(event.maps, {"terrain": needs.pop("terrain", set())})
                if not moved:
                    self.fetch(event.maps, needs)
            if self.stored > stored:
                prepared = prepare(with_revision(project, new_revision()))
            if not moved:
                break
        return prepared

    def fetch(self, maps: Maps, needs: Needs) -> bool:
        """Fetch what some needs lack, and say whether the cache changed."""
        stored, work = self.stored, []
        for kind, address in self._allowed(maps).items():
            self._limit_bytes, feed = limit_bytes("FIREBALL_STUDIO_TILE_CACHE_MB", 1000), _Feed(kind, address)
            tiles = feed.source.tiles(needs.get(kind, ()))
            feed.store.note_use(tiles)
            self._needed.update(map(feed.store.path, tiles))
            if due := [tile for tile in tiles if feed.store.path(tile) not in self._tried and feed.is_due(tile)]:
                work.append((feed, needs[kind], due))
                self._total += len(due)
        if work and self._announce:
            self._announce(self._done, self._total)
        for feed, discs, due in work:
            self._fill(feed, discs, due)
        return self.stored > stored

    def _fill(self, feed: _Feed, needs: set[Need], due: list[Tile]) -> None:
        """The tiles under the middles of the discs come first. A server that has none of them is asked no more."""
        middles = feed.source.middle_tiles(needs)
        self._descend(feed, [tile for tile in due if tile in middles])
        rest = [tile for tile in due if tile not in middles]
        self._count(len(rest)) if feed.store.lacks_all(middles) else self._descend(feed, rest)
        if trouble := self._troubles.get(feed.address):
            write_whole(feed.store.trouble_path, trouble.encode())
        else:
            with suppress(OSError):
                feed.store.trouble_path.unlink()

    def _descend(self, feed: _Feed, tiles: list[Tile]) -> None:
        """Each zoom waits for the one above, which may show that the server does not go so deep."""
        for _, level in groupby(tiles, key=lambda tile: tile.z):
            every = list(level)
            asked = [tile for tile in every if feed.is_due(tile)]
            self._count(len(every) - len(asked))
            urls = [tile.within(feed.address) for tile in asked]
            for number, reply in self._server(feed).replies(urls, feed.is_sound, self._meanwhile) if urls else ():
                self._tried.add(feed.store.path(asked[number]))
                if reply.trouble:
                    self._troubles[feed.address] = reply.trouble
                elif reply.data or not feed.store.holds(asked[number]):
                    write_whole(feed.store.path(asked[number]), reply.data)
                    self.stored += 1
                self._count(1)

    def _server(self, feed: _Feed) -> Server:
        if (host := host_of(feed.address)) not in self._servers:
            self._servers[host] = Server()
        return self._servers[host]

    def _count(self, tiles: int) -> None:
        for _ in range(tiles):
            self._done += 1
            if self._progress:
                self._progress(self._done, self._total)
