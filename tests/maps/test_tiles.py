"""Sampling folders of tiles."""

import pickle
import shutil

import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import map_coordinates
from tile_server import centres_deg, encoded, flat, terrarium

from studio.maps.choice import Maps
from studio.maps.patches import pixels
from studio.maps.shortfalls import shortfalls
from studio.maps.source import Need
from studio.maps.sources import open_map, source_for
from studio.maps.tiles.grid import Tile

ALPS = Need(46.0, 7.7, 150, 430)
UNDER_ZERMATT = Tile(8, 133, 91)


def lay(folder, kind, needs, content):
    """Write the tiles of some needs, and open them. `content` gives the bytes of a tile, or None to leave it out."""
    folder.mkdir(exist_ok=True)
    source = open_map(f"{folder}/{{y}}_{{z}}_{{x}}.png", kind)
    for tile in source.tiles(needs):
        if (data := content(tile)) is not None:
            source.store.path(tile).write_bytes(data)
    return source


def around(need, reach_deg, side=300):
    steps = np.linspace(-reach_deg, reach_deg, side)
    return np.meshgrid((need.lon_deg + steps + 180) % 360 - 180, np.clip(need.lat_deg + steps, -90, 90))


def hills_m(lon_deg, lat_deg):
    return 2000 + 1000 * np.sin(np.radians(lon_deg) * 90) + 800 * np.sin(np.radians(lat_deg) * 70)


def steepest(values):
    return max(np.abs(np.diff(values.astype(float), axis=axis)).max() for axis in (0, 1))


@pytest.mark.parametrize("place", [(46, 7.7), (-17, 179.9), (65, -180), (0, 0)], ids=str)
@pytest.mark.parametrize("precision", [np.float32, np.float64])
def test_heights_lie_where_the_slippy_map_formulae_put_them(tmp_path, place, precision):
    need = Need(*place, 60, 600)
    source = lay(tmp_path, "terrain", [need], lambda t: terrarium(hills_m(*centres_deg(t))) if t.z > 6 else None)
    lon, lat = (each.astype(precision) for each in around(need, 0.3))
    sample = source.sample(lon, lat, [need], smooth=False)
    assert np.abs(sample.values - hills_m(lon.astype(float), lat.astype(float))).max() < 0.3  # half a pixel is 4 m
    assert (sample.weight == 1).all() and 370 < sample.resolution_m.mean() < 750


@pytest.mark.parametrize("remap_is_exact", [True, False])
def test_a_real_terrarium_tile_against_scipy(shared_data, monkeypatch, remap_is_exact):
    if not remap_is_exact:
        monkeypatch.setattr(pixels, "_remap_is_exact", lambda: False)
    (path,) = (shared_data / "earth/terrarium").rglob("*.png")
    lon, lat = centres_deg(Tile(*map(int, path.with_suffix("").parts[-3:])))
    with Image.open(path) as image:
        metres = np.asarray(image, float) @ [256, 1, 1 / 256] - 32768
    at = np.random.default_rng(1).uniform(50, 205, (2, 40, 40))
    need = Need(lat[128, 128], lon[128, 128], 15, 10)
    source = open_map(f"{shared_data}/earth/terrarium/{{z}}/{{x}}/{{y}}.png", "terrain")
    sample = source.sample(*(map_coordinates(each, at, order=1) for each in (lon, lat)), [need], smooth=False)
    assert np.abs(sample.values - map_coordinates(metres, at, order=1)).max() < 0.2 and sample.weight.min() == 1


@pytest.mark.parametrize(
    ("bad", "word"),
    [(None, "missing"), (flat((0, 0, 0), "JPEG"), "blank"), (flat((9, 9, 9, 0)), "blank"), (b"<html>", "damaged")],
    ids=["missing", "black", "clear", "damaged"],
)
def test_a_bad_tile_gives_way_to_its_parent_without_a_seam(tmp_path, bad, word):
    fine, coarse = flat((200,) * 3), flat((100,) * 3)
    source = lay(tmp_path, "imagery", [ALPS], lambda t: bad if t == UNDER_ZERMATT else fine if t.z == 8 else coarse)
    sample = source.sample(*around(ALPS, 1), [ALPS], smooth=True)
    assert sample.values[:, 150].min() == 100 and sample.values[150, -1, 0] == 200 and steepest(sample.values) < 12
    assert sample.weight[50:250].min() == 1
    assert sample.resolution_m[70, 150] == pytest.approx(2 * sample.resolution_m[70, -1], rel=0.01)
    (found,) = shortfalls(Maps(imagery=f"{tmp_path}/{{y}}_{{z}}_{{x}}.png"), {"imagery": [ALPS]})
    assert found.text.endswith(f": 1 tile is {word}.")


def test_with_no_parent_the_weight_eases_to_nothing(tmp_path):
    fine = flat((200,) * 3)
    source = lay(tmp_path, "imagery", [ALPS], lambda t: fine if t.z == 8 and t != UNDER_ZERMATT else None)
    sample = source.sample(*around(ALPS, 2.2, 600), [ALPS], smooth=True)
    assert sample.weight[240, 300] == 0 == sample.weight[0, 0] and sample.weight.max() == 1
    assert steepest(sample.weight) < 0.12 and (sample.values[sample.weight > 0.01] == 200).all()


def test_black_is_data_at_night_and_a_black_swath_is_none_by_day(tmp_path):
    swathed = np.full((256, 256, 3), 150)
    swathed[:, 100:150] = swathed[20:24, 20:24] = 0
    data = encoded(swathed, "JPEG")
    lon, lat = centres_deg(UNDER_ZERMATT)
    day, night = (
        lay(tmp_path, kind, [ALPS], lambda t: data if t.z == 8 else None).sample(lon, lat, [ALPS], smooth=False)
        for kind in ("imagery", "night_lights")
    )
    assert day.weight[:, 98:152].max() == 0 and day.weight[22, 22] == 1 == night.weight.min()


def test_zooms_that_the_map_lacks_are_met_by_its_deepest(shared_data):
    source, close = open_map(f"{shared_data}/earth/day/{{z}}/{{x}}/{{y}}.jpeg", "imagery"), Need(46, 7.7, 3, 10)
    near, wide = (source.sample(*around(close, 0.01), [need], smooth=True) for need in (close, ALPS))
    assert np.abs(near.values.astype(int) - wide.values).max() <= 1 and near.weight.min() == 1
    assert near.resolution_m == pytest.approx(425, abs=2)


def test_each_point_has_the_sharpest_need_whatever_else_is_there(tmp_path):
    needs, grid = [Need(46, 7.7, 40, 430), Need(46, 7.7, 400, 1700)], around(ALPS, 1)
    shades = {z: flat((20 * z + 20,) * 3) for z in range(11)}
    source = lay(tmp_path, "imagery", needs, lambda tile: shades[tile.z])
    first, mark = source.sample(*grid, needs, smooth=False), source.mark(needs)
    assert first.values[150, 150, 0] == 180 and first.values[0, 0, 0] == 140 and steepest(first.values) < 9
    lay(tmp_path, "imagery", [Need(46, 7.7, 120, 200)], lambda tile: shades[tile.z])
    assert source.mark(needs[::-1]) == mark
    assert np.array_equal(source.sample(*grid, needs[::-1], smooth=False).values, first.values)


def test_the_mark_follows_the_content_and_not_the_place(tmp_path):
    grey, grid = flat((90,) * 3), around(ALPS, 0.1)
    source = lay(tmp_path / "a", "imagery", [ALPS], lambda _: grey)
    shutil.copytree(tmp_path / "a", tmp_path / "b", copy_function=shutil.copyfile)
    mark, parcel = source.mark([ALPS]), pickle.loads(pickle.dumps(source.packed([ALPS])))
    assert lay(tmp_path / "b", "imagery", [], None).mark([ALPS]) == mark == parcel.mark([ALPS])
    assert source.sample(*grid, [ALPS], smooth=True).values.max() == 90
    source.store.path(UNDER_ZERMATT).write_bytes(flat((190, 91, 90)))
    assert source.mark([ALPS]) != mark and source.sample(*grid, [ALPS], smooth=False).values.max() == 190


def test_the_poles_lie_beyond_mercator(shared_data):
    source = open_map(f"{shared_data}/earth/day/{{z}}/{{x}}/{{y}}.jpeg", "imagery")
    lon, lat = np.meshgrid(np.linspace(-180, 180, 90), np.linspace(-90, -80, 201))
    weight = source.sample(lon, lat, [Need(-90, 0, 1500, 2000), Need(-90, 0, 3, 20)], smooth=True).weight
    assert weight[lat < -85.06].max() == 0 and weight[lat > -84].min() == 1 and steepest(weight) < 0.1


@pytest.mark.parametrize("address", ["/no/such/{z}/{x}/{y}.png", "/no/such.tif", "a\0b", "ftp://127.0.0.1/{z}{x}{y}"])
def test_a_map_that_cannot_be_opened_leaves_the_bundled_one_and_says_why(address):
    assert source_for(Maps(terrain=address), "terrain") is None
    assert len(shortfalls(Maps(terrain=address), {"terrain": [ALPS]})) == 1
