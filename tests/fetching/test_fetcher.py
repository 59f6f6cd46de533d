"""Fetching from a server on loopback that misbehaves."""

import os
import time
from collections import Counter
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import numpy as np
import pytest
from tile_server import flat

from studio.errors import InputError
from studio.fetching import server as client
from studio.fetching.fetcher import Fetcher, tiles_due
from studio.maps import services
from studio.maps.choice import Maps
from studio.maps.shortfalls import shortfalls, summed_up
from studio.maps.source import Need
from studio.maps.sources import open_map, source_for
from studio.maps.tiles.grid import Tile
from studio.maps.tiles.stores import CacheStore, tile_cache_folder

ALPS, URALS = Need(46.0, 7.7, 150, 430), Need(55, 61, 150, 350)
ONE = Tile(8, 132, 91)
GRID = np.meshgrid(np.linspace(5.5, 10, 200), np.linspace(44.5, 47.5, 200))


@pytest.fixture
def maps(tile_server):
    return Maps(imagery=tile_server.url("day") + "?key=SECRET")


def fetch(maps, *needs, **more):
    """Fetch, and give the warning, which is empty if there is none."""
    wanted = {"imagery": set(needs or [ALPS])}
    with Fetcher(lambda _: True, **more) as fetcher:
        fetcher.fetch(maps, wanted)
        fetcher.fetch(maps, wanted)
    return "".join(summed_up(shortfalls(maps, wanted)))


def hurry(monkeypatch, **manners):
    monkeypatch.setattr(client, "MANNERS", client.Manners(back_off_s=0.01, **manners))


def test_fetched_tiles_give_the_pixels_of_the_folder_and_are_asked_for_once(tile_server, maps):
    steps, due = [], tiles_due(maps, {"imagery": {ALPS}})["imagery"]
    tile_server.misbehave = lambda _: time.sleep(0.01)
    assert fetch(maps, progress=lambda *step: steps.append(step)) == "" == fetch(maps)
    assert len(tile_server.asked) == len(set(tile_server.asked)) == due
    assert steps == [(done, due) for done in range(1, due + 1)]
    assert 1 < tile_server.most_at_once <= 4 and tile_server.agents == {client.user_agent()}
    cached, local = source_for(maps, "imagery"), open_map(f"{tile_server.folder}/day/{{z}}/{{x}}/{{y}}.jpeg", "imagery")
    assert cached.mark([ALPS]) == local.mark([ALPS])
    assert cached.sample(*GRID, [ALPS], smooth=True).values.std() > 20


def test_nothing_is_asked_without_leave(tile_server, maps):
    with Fetcher(lambda _: False) as fetcher:
        assert not fetcher.fetch(maps, {"imagery": {ALPS}})
    assert source_for(maps, "imagery").sample(*GRID, [ALPS], smooth=True).weight.max() == 0
    (warning,) = summed_up(shortfalls(maps, {"imagery": {ALPS}}))
    assert tile_server.asked == [] and tile_server.host in warning and "--fetch" in warning and "SECRET" not in warning


@pytest.mark.parametrize(
    ("answer", "told", "tries", "is_remembered"),
    [
        ((404, b""), "1 tile is missing", 1, True),
        ((400, b"<ExceptionReport/>"), "1 tile is missing", 1, True),
        ((200, flat((0, 0, 0), "JPEG")), "1 tile is blank", 1, True),
        ((200, flat((90, 90, 90), "JPEG")[:700]), "damaged", 1, False),
        ((200, b"<html>Log in</html>"), "damaged", 1, False),
        ((200, bytes(5_000_000)), "too large", 1, False),
        ((200, b"abc", {"Content-Length": 999, "Connection": "close"}), "cut short", 3, False),
        ((503, b""), "answered 503", 3, False),
        ((403, b""), "check any key", 1, False),
        ((302, b"", {"Location": "/day/8/91/132"}), "circles", 4, False),
    ],
    ids=["404", "400", "blank", "damaged", "page", "huge", "cut", "503", "403", "loop"],
)
@pytest.mark.thorough
def test_one_bad_tile(tile_server, maps, answer, told, tries, is_remembered):
    tile_server.misbehave = lambda tile: answer if tile == ONE else None
    warning = fetch(maps)
    assert told in warning and "1 tile is" in warning and "SECRET" not in warning
    assert tile_server.asked.count(("day", ONE)) == tries
    assert source_for(maps, "imagery").sample(*GRID, [ALPS], smooth=True).weight[70:130, 50:150].min() == 1
    tile_server.misbehave = lambda _: None
    assert fetch(maps) == (warning if is_remembered else "")


@pytest.mark.thorough
def test_a_slow_tile_is_left_behind(tile_server, maps, monkeypatch):
    hurry(monkeypatch, silence_s=0.7, tries=1)
    tile_server.misbehave = lambda tile: tile_server.stall() if tile == ONE else None
    assert "1 tile is not in the cache (at the last try the server was too slow)" in fetch(maps)


def test_a_redirect_to_another_host_is_not_followed(tile_server, maps):
    onward = {"Location": f"http://localhost:{tile_server.server_port}/night/0/0/0"}
    tile_server.misbehave = lambda tile: (302, b"", onward) if tile == ONE else None
    assert "on to localhost" in fetch(maps) and all(layer == "day" for layer, _ in tile_server.asked)


@pytest.mark.thorough
def test_retry_after_is_heeded_and_then_one_connection_is_used(tile_server, maps):
    tile_server.misbehave = lambda _: (429, b"", {"Retry-After": 1}) if len(tile_server.asked) == 1 else None
    assert fetch(maps) == ""
    assert tile_server.times_s[1] - tile_server.times_s[0] >= 1 and tile_server.most_at_once == 1


@pytest.mark.parametrize("as_date", [False, True])
def test_a_server_that_asks_for_a_long_rest_gets_it(tile_server, maps, as_date):
    wait = format_datetime(datetime.now(UTC) + timedelta(hours=1)) if as_date else 3600
    tile_server.misbehave = lambda _: (429, b"", {"Retry-After": wait})
    assert "left for 60 min" in fetch(maps) and len(tile_server.asked) == 1


def test_a_server_that_only_fails_is_given_up(tile_server, maps):
    tile_server.misbehave = lambda _: (500, b"")
    assert "answered 500" in fetch(maps) and len(set(tile_server.asked)) == 8


@pytest.mark.thorough
def test_a_silent_server_is_given_up_after_one_tile(tile_server, maps, monkeypatch):
    hurry(monkeypatch, silence_s=0.1)
    tile_server.misbehave = tile_server.stall
    assert "too slow" in fetch(maps) and len(set(tile_server.asked)) == 1


def test_a_server_that_has_gone(tile_server, maps):
    tile_server.stop()
    assert "could not be reached" in fetch(maps)


def test_zooms_that_the_server_lacks_are_not_asked_for(tile_server, maps):
    assert fetch(maps, Need(46, 7.7, 6, 7)) == ""
    zooms = Counter(tile.z for _, tile in tile_server.asked)
    assert max(zooms) == 10 and zooms[9] + zooms[10] <= 8


@pytest.mark.thorough
def test_a_server_without_coarse_zooms_or_with_one_gap_is_still_used(tile_server, maps):
    tile_server.misbehave = lambda tile: (404, b"") if tile.z < 6 or tile.z == 7 else None
    assert fetch(maps) == "" and CacheStore(maps.imagery).holds(ONE)


def test_a_wrong_template_costs_a_few_requests(tile_server):
    maps = Maps(imagery=tile_server.url("wrong"))
    assert fetch(maps).endswith("it has no tiles of this place.") and fetch(maps) and len(tile_server.asked) == 9


def test_cancelling_does_not_wait_for_the_server_and_keeps_whole_tiles(tile_server, maps):
    def meanwhile():
        if ("day", ONE) in tile_server.asked:
            raise KeyboardInterrupt

    tile_server.misbehave, started_s = lambda tile: tile_server.stall() if tile == ONE else None, time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        fetch(maps, meanwhile=meanwhile)
    assert time.monotonic() - started_s < 8 and not list(tile_cache_folder().glob("*/.*"))
    tile_server.misbehave = lambda _: None
    assert fetch(maps) == "" and tile_server.asked.count(("day", Tile(0, 0, 0))) == 1


@pytest.mark.thorough
def test_the_cache_drops_what_was_used_longest_ago_and_never_what_is_in_use(tile_server, maps, monkeypatch):
    def lacking(need):
        return tiles_due(maps, {"imagery": {need}})["imagery"]

    def size_mb():
        return sum(path.stat().st_size for path in CacheStore(maps.imagery).folder.iterdir()) / 1e6

    wales = Need(52, -3, 30, 400)
    for need in (ALPS, URALS, ALPS):
        fetch(maps, need)
    (mine := tile_cache_folder() / "mine").mkdir()
    (mine / "notes").write_text("not a tile")
    monkeypatch.setenv("FIREBALL_STUDIO_TILE_CACHE_MB", str(limit_mb := size_mb()))
    fetch(maps, wales)
    assert size_mb() <= limit_mb and lacking(URALS) and not lacking(ALPS) and not lacking(wales)
    monkeypatch.setenv("FIREBALL_STUDIO_TILE_CACHE_MB", "0")
    assert fetch(maps, URALS) == "" and lacking(ALPS) and (mine / "notes").exists()
    monkeypatch.setenv("FIREBALL_STUDIO_TILE_CACHE_MB", "1 GB")
    with pytest.raises(InputError, match="megabytes"):
        fetch(maps)


@pytest.mark.parametrize(("days_ago", "is_fetched_again"), [(0, True), (9, False)])
@pytest.mark.thorough
def test_a_picture_of_today_is_fetched_again_as_it_fills_in(tile_server, days_ago, is_fetched_again):
    maps = Maps(imagery=services.template_of_day(datetime.now(UTC).date() - timedelta(days_ago)))
    tile_server.misbehave = lambda _: (200, flat((0, 0, 0), "JPEG"))
    assert "blank" in fetch(maps)
    for path in CacheStore(maps.imagery).folder.iterdir():
        os.utime(path, (time.time() - 7200,) * 2)
    tile_server.misbehave = lambda _: None
    assert (fetch(maps) == "") == is_fetched_again


@pytest.mark.thorough
def test_a_cached_tile_that_was_damaged_on_disk_is_fetched_again(tile_server, maps):
    fetch(maps)
    path = CacheStore(maps.imagery).path(ONE)
    path.write_bytes(path.read_bytes()[:2000])
    assert "damaged" in shortfalls(maps, {"imagery": {ALPS}})[0].text and fetch(maps) == ""
