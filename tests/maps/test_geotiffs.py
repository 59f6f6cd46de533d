"""Sampling GeoTIFFs."""

import pickle
import sys

import numpy as np
import pytest
import rasterio
from rasterio.transform import Affine
from rasterio.warp import transform
from scipy.ndimage import map_coordinates

from studio.errors import InputError
from studio.maps.choice import Maps
from studio.maps.shortfalls import shortfalls
from studio.maps.skyline import Skyline
from studio.maps.source import Need
from studio.maps.sources import open_map

pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")  # rasterio's own use of affine
DEGREES = Affine(0.01, 0, 7, 0, -0.01, 47)
MIDDLE = Need(46, 8, 200, 1000)


def written(path, bands, crs="EPSG:4326", grid=DEGREES, **more):
    bands = np.array(bands, ndmin=3)
    count, height, width = bands.shape
    with rasterio.open(path, "w", "GTiff", width, height, count, crs, grid, bands.dtype, **more) as file:
        file.write(bands)
    return str(path)


def places(crs, grid, rows, columns):
    x, y = grid.a * columns + grid.b * rows + grid.c, grid.d * columns + grid.e * rows + grid.f
    return np.reshape(transform(crs, "EPSG:4326", x.ravel(), y.ravel()), (2, *x.shape))


def at_middle(address, kind):
    return open_map(address, kind).sample(np.array([[8.0]]), np.array([[46.0]]), [MIDDLE], smooth=False)


@pytest.mark.parametrize(
    ("crs", "grid"),
    [
        ("EPSG:4326", DEGREES),
        ("EPSG:4326", Affine(0.01, 0, 179, 0, 0.01, -17)),
        ("EPSG:4326", Affine(0.01, 0.002, 7, 0.002, -0.01, 47)),
        ("EPSG:32760", Affine(1000, 0, 720_000, 0, -1000, 8_200_000)),
        ("EPSG:3031", Affine(1000, 0, -100_000, 0, -1000, 100_000)),
        ("EPSG:2056", Affine(2, 0, 2_620_000, 0, -2, 1_100_000)),
    ],
    ids=["degrees", "south-up past 180", "turned", "UTM on the date line", "pole", "Swiss 2 m"],
)
def test_heights_lie_where_proj_puts_them(tmp_path, crs, grid):
    rng = np.random.default_rng(2)
    heights, at = rng.uniform(0, 100, (200, 200)).astype(np.float32), rng.uniform(30, 170, (2, 30, 30))
    lon, lat = places(crs, grid, *(at + 0.5))
    lon, need = (lon + 180) % 360 - 180, Need(lat[0, 0], lon[0, 0], 400, 1)
    sample = open_map(written(tmp_path / "a.tif", heights, crs, grid), "terrain").sample(lon, lat, [need], smooth=False)
    assert np.abs(sample.values - map_coordinates(heights, at, order=1)).max() < 1 and sample.weight.min() == 1


def test_the_skyline_from_zermatt_against_one_from_scipy_and_proj(shared_data):
    path, lat, lon = shared_data / "earth/alps_elevation_1km.tif", 46.0207, 7.7491
    azimuth_deg, far_m = np.arange(0, 360, 6.0), np.geomspace(50, 150_000, 900)[:, None]
    x, y = far_m * np.sin(np.radians(azimuth_deg)), far_m * np.cos(np.radians(azimuth_deg))
    lons, lats = np.array(transform(f"+proj=aeqd +lat_0={lat} +lon_0={lon}", "EPSG:4326", [0, *x.flat], [0, *y.flat]))
    with rasterio.open(path) as file:
        at = [(48.5 - lats) * 120 - 0.5, (lons - 4.5) * 120 - 0.5]
        heights = map_coordinates(file.read(1).astype(float), at, order=1)
    rise = heights[1:].reshape(x.shape) - heights[0] - 2 - far_m**2 / (2 * 6_371_000)
    expected = np.degrees(np.arctan(rise / far_m)).max(axis=0)
    found = Skyline(Maps(terrain=str(path)), lat, lon).measured_deg(azimuth_deg)
    assert expected.max() > 20 and np.abs(found - expected).max() < 0.2


def test_small_voids_are_filled_and_large_ones_and_edges_fade(tmp_path):
    heights = np.full((200, 200), 1500, np.int16)
    heights[40:45, 40:45] = heights[100:160, 100:160] = -32768
    source = open_map(written(tmp_path / "a.tif", heights, nodata=-32768), "terrain")
    grid = places("EPSG:4326", DEGREES, *np.mgrid[-10:210, -10:210] + 0.5)
    sample = source.sample(*grid, [MIDDLE], smooth=True)
    assert sample.weight[52, 52] == 1 and sample.weight[140, 140] == 0 == sample.weight[:11].max()
    assert np.abs(np.diff(sample.weight)).max() < 0.1 and sample.values[sample.weight > 0] == pytest.approx(1500, abs=1)


def test_a_map_of_the_whole_world_has_no_edge(tmp_path):
    address = written(tmp_path / "a.tif", np.full((180, 360), 700, np.int16), grid=Affine(1, 0, 0, 0, -1, 90))
    grid = np.meshgrid(np.linspace(-180, 180, 721), np.linspace(-90, 90, 50))
    sample = open_map(address, "terrain").sample(*grid, [Need(0, 0, 21_000, 50_000)], smooth=False)
    assert sample.weight.min() == 1 and (sample.values == 700).all()


def test_pictures_of_every_depth(tmp_path):
    def colour(bands, **more):
        sample = at_middle(written(tmp_path / f"{len(list(tmp_path.iterdir()))}.tif", bands, **more), "imagery")
        return sample.values[0, 0].tolist() if sample.weight[0, 0] == 1 else None

    ones = np.ones((200, 200), np.uint8)
    deep = np.array([ones * np.uint16(n) for n in (1000, 2000, 3000)])
    deep[:, :20] = 4000
    assert colour(ones * 90) == [90, 90, 90] and colour([ones * 10, ones * 20, ones * 30]) == [10, 20, 30]
    assert colour(deep) == colour(deep / np.float32(1e4)) == [64, 128, 191]
    assert colour([ones * 90] * 3 + [ones * 0], alpha="YES", photometric="RGB") is None is colour(ones * 0)
    with rasterio.open(address := written(tmp_path / "palette.tif", ones * 2), "r+") as file:
        file.write_colormap(1, {2: (5, 60, 200, 255)})
    assert at_middle(address, "imagery").values.tolist() == [[[5, 60, 200]]]


def test_a_scale_and_feet_are_heeded(tmp_path):
    with rasterio.open(address := written(tmp_path / "a.tif", np.full((200, 200), 100, np.int16)), "r+") as file:
        file.scales, file.offsets, file.units = (5,), (500,), ("ft",)
    assert at_middle(address, "terrain").values[0, 0] == pytest.approx(304.8)


def test_only_a_window_of_a_huge_file_is_read(tmp_path):
    grid, more = Affine(1e-4, 0, 3, 0, -1e-4, 51), {"tiled": True, "sparse_ok": True, "nodata": 0}
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", 100_000, 100_000, 1, "EPSG:4326", grid, "int16", **more) as f:
        f.write(np.full((1, 1000, 1000), 900, np.int16), window=((49_500, 50_500), (49_500, 50_500)))
    source, need = open_map(str(tmp_path / "a.tif"), "terrain"), Need(46, 8, 3, 50)
    sample = source.sample(np.array([[8.0]]), np.array([[46.0]]), [need], smooth=False)
    assert sample.values[0, 0] == 900 and 40 < sample.resolution_m[0, 0] < 50 and source.patch(need).size_bytes < 1e6


def test_a_parcel_gives_the_same_without_the_file_or_rasterio(shared_data, monkeypatch):
    source, needs = open_map(f"{shared_data}/earth/everest_landsat.tif", "imagery"), [Need(28, 86.9, 20, 60)]
    grid = np.meshgrid(np.linspace(86.7, 87.1, 50), np.linspace(27.8, 28.2, 50))
    here, sent = source.sample(*grid, needs, smooth=True), pickle.dumps(source.packed(needs))
    monkeypatch.setitem(sys.modules, "rasterio", None)
    there = pickle.loads(sent).sample(*grid, needs, smooth=True)
    assert here.weight.max() == 1 and np.array_equal(here.values, there.values)
    assert pickle.loads(sent).mark(needs) == source.mark(needs)


def test_what_cannot_be_used_is_named(tmp_path, shared_data, monkeypatch):
    def cause(path, kind="terrain"):
        with pytest.raises(InputError) as caught:
            open_map(str(path), kind)
        return str(caught.value)

    alps = (shared_data / "earth/alps_elevation_1km.tif").read_bytes()
    (tmp_path / "head.tif").write_bytes(alps[:6])
    assert "damaged" in cause(tmp_path / "head.tif") and "not a file" in cause(tmp_path)
    assert "a picture, and not heights" in cause(shared_data / "earth/everest_landsat.tif")
    assert "where on the Earth" in cause(written(tmp_path / "nowhere.tif", np.ones((9, 9)), crs=None))
    assert "not on the Earth" in cause(
        written(tmp_path / "m.tif", np.ones((9, 9)), grid=Affine(30, 0, 4e5, 0, -30, 5e6))
    )
    (tmp_path / "whole.tif").write_bytes(alps)
    monkeypatch.setitem(sys.modules, "rasterio", None)
    assert "fireball-studio[geotiff]" in cause(tmp_path / "whole.tif")


def test_a_file_that_is_cut_short_or_of_elsewhere_is_reported(tmp_path, shared_data):
    written(path := tmp_path / "a.tif", np.ones((200, 200), np.float32))
    path.write_bytes(path.read_bytes()[:50_000])
    assert at_middle(str(path), "terrain").weight[0, 0] == 0
    maps = Maps(terrain=str(path), imagery=f"{shared_data}/earth/everest_landsat.tif")
    elsewhere, cut = shortfalls(maps, {"terrain": [MIDDLE], "imagery": [MIDDLE]})
    assert "does not cover" in elsewhere.text and "damaged" in cut.text


def test_no_file_can_make_gdal_ask_a_server(tmp_path, tile_server):
    remote = f"/vsicurl/http://{tile_server.host}/day/0/0/0"
    vrt = (
        '<VRTDataset rasterXSize="100" rasterYSize="100"><VRTRasterBand dataType="Float64" band="1"><SimpleSource>'
        f"<SourceFilename>{remote}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"
    )
    with rasterio.open(naming := written(tmp_path / "naming.tif", np.ones((200, 200))), "r+") as file:
        file.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=remote)
    beside = written(tmp_path / "beside.tif", np.ones((200, 200)))
    for name in ("posing.tif", "beside.tif.ovr", "beside.tif.msk"):
        (tmp_path / name).write_text(vrt)
    shares = [rf"\\{tile_server.host}\a.tif", f"//{tile_server.host}/{{z}}/{{x}}/{{y}}"]
    causes = {naming: "another file", f"{tmp_path}/posing.tif": "not a TIFF"}
    for address, cause in (causes | dict.fromkeys([remote, f"/tmp/..{remote}", *shares], "network path")).items():
        with pytest.raises(InputError, match=cause):
            open_map(address, "terrain")
    assert open_map(beside, "terrain").patch(Need(46, 8, 200, 5000)).values.max() == 1
    assert tile_server.asked == []


def test_smooth_heights_against_scipys_cubic_spline(tmp_path):
    rng = np.random.default_rng(3)
    heights, at = rng.uniform(0, 100, (200, 200)).astype(np.float32), rng.uniform(30, 170, (2, 30, 30))
    source = open_map(written(tmp_path / "a.tif", heights), "terrain")
    sample = source.sample(*places("EPSG:4326", DEGREES, *(at + 0.5)), [MIDDLE], smooth=True)
    assert np.abs(sample.values - map_coordinates(heights, at, order=3)).max() < 0.02
