"""The options that choose maps, and what they ask of a server on loopback."""

import json
import shutil
import warnings
from datetime import date

import numpy as np
import pytest
from dialects import write_rms
from events import body, seen
from PIL import Image

import studio
from studio.errors import InputError
from studio.export import workers
from studio.export.film import writing as film
from studio.export.kit.writing import DRAFT, _shareable, kit_scenes
from studio.fetching import plan
from studio.fetching.request import MapOptions, local_day
from studio.formats import project_file
from studio.maps import services
from studio.maps.choice import Maps
from studio.maps.credits import credits_of
from studio.maps.source import Need
from studio.maps.sources import source_for
from studio.maps.terrain import needs_about
from studio.maps.tiles.source import TileSource
from studio.maps.tiles.stores import tile_cache_folder
from studio.scene.cut import cut_scene
from studio.scene.project import Project
from studio.scene.witness import witness_of

SMALL = ("--shots", "flight", "--size", "160x90")


@pytest.fixture(scope="module")
def project():
    return Project(event=seen(body(51.6, -3.0), frames_per_s=5))


def with_maps(project, **maps):
    return project.but(event=project.event.but(maps=Maps(**maps)))


def saved(project, path, **maps):
    project_file.save(with_maps(project, **maps), path)
    return path


def of_ground(errors):
    return [line for line in errors.splitlines() if "fall short" in line]


def pixels(path):
    with Image.open(path) as image:
        return np.asarray(image)


def test_which_addresses_each_option_allows():
    own, eox = "https://tiles.example/{z}/{x}/{y}", services.NAMED["sentinel-2"].template
    daily = services.template_of_day(date(2021, 2, 28))

    def allowed(**options):
        return [address for address in (own, eox, daily) if MapOptions(**options).allows(address)]

    assert allowed() == allowed(bundled=True) == allowed(terrain="tilezen") == []
    assert allowed(imagery=own) == [own] and allowed(imagery="Sentinel-2") == [eox]
    assert allowed(imagery="that-day") == [daily] and allowed(online=True) == [eox, daily]
    assert allowed(fetch=True) == [own, eox, daily]


def test_maps_are_named_kept_and_dropped(project, shared_data):
    alps = shared_data / "earth/alps_elevation_1km.tif"
    own = studio.configure(project, terrain=alps, terrain_credit="NOAA\nGLOBE")
    online = studio.configure(own, online=True, night_lights="bundled")
    assert online.event.maps == own.event.maps.but(imagery=services.NAMED["sentinel-2"].template)
    assert own.event.maps == Maps(terrain=str(alps), terrain_credit="NOAA GLOBE")
    assert studio.configure(online, terrain="tilezen").event.maps.terrain_credit is None
    assert studio.configure(online, bundled=True) == project
    pasted = studio.configure(project, imagery=" https://tiles.example/%7Bz%7D/${x}/{Y}.png ")
    assert pasted.event.maps.imagery == "https://tiles.example/{z}/{x}/{y}.png"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"imagery": "https://tiles.example/{z}/{x}.png?key=SECRET"}, "lacks {y}"),
        ({"imagery": "https://tiles.example/map.tif"}, "lacks {z}"),
        ({"imagery": "https://{s}.tiles.example/{z}/{x}/{y}"}, "holds {s}"),
        ({"imagery": "s3://bucket/{z}/{x}/{y}"}, "must start with https"),
        ({"imagery": "https://tiles.example/{z}/{x}/{y}?" + "a" * 2000}, "too long"),
        ({"imagery": "nowhere/{z}/{x}/{y}.png"}, "no such folder"),
        ({"imagery": "sentinel"}, "sentinel-2, blue-marble"),
        ({"imagery": ""}, "not a map of imagery"),
        ({"terrain": "that-day"}, "not a map of terrain"),
        ({"terrain": "alps.tif"}, "no such file"),
        ({"terrain": "."}, "not a file"),
        ({"terrain_credit": "Me"}, "not your own"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_map_that_cannot_be_used_is_refused(project, options, cause):
    with pytest.raises(InputError) as caught:
        studio.configure(project, **options)
    assert cause in str(caught.value) and "SECRET" not in str(caught.value)


@pytest.mark.thorough
def test_that_days_picture(project):
    assert "MODIS_Terra" in services.template_of_day(date(2013, 2, 15))
    assert "VIIRS_SNPP" in services.template_of_day(date(2021, 2, 28))
    with pytest.raises(InputError, match="begin on 2000-02-24"):
        services.template_of_day(date(1999, 11, 18))
    day = local_day(project.event)
    (credit,) = credits_of(studio.configure(project, imagery="that-day").event.maps)
    assert day == project.event.rough_time_utc.date() and credit.full.startswith(f"{day}, ")
    east = seen(body(-30, 170), frames_per_s=5)
    assert east.rough_time_utc.hour > 13 and (local_day(east) - east.rough_time_utc.date()).days == 1


def test_credits_follow_the_maps_and_hold_no_key(project):
    eox, nasa, tilezen = credits_of(studio.configure(project, online=True).event.maps)
    assert "EOX" in eox.on_picture and "GIBS" in nasa.full and nasa.on_picture is None and "Mapzen" in tilezen.full
    keyed = "https://me:SECRET@tiles.example/SECRET/{z}/{x}/{y}?key=SECRET"
    maps = Maps(imagery=keyed, night_lights=keyed, night_lights_credit="© Me", terrain="/home/me/alps.tif")
    assert [c[1:] for c in credits_of(maps)] == [("tiles.example", None), ("© Me", "© Me")]
    shared, (told,) = _shareable(project.but(event=project.event.but(maps=maps)))
    assert shared.event.maps == Maps(terrain=maps.terrain) and "keys" in told


def test_a_project_and_its_maps_can_be_moved_together(project, tmp_path):
    url, share = "https://tiles.example/{z}/{x}/{y}", r"\\server\maps\a.tif"
    tiles = str(tmp_path / "a" / "tiles" / "{z}" / "{x}" / "{y}.png")
    path = saved(project, tmp_path / "a/p.fireball", imagery=tiles, night_lights=url, terrain=share, revision="7")
    assert json.loads(path.read_text())["event"]["maps"]["imagery"] == "tiles/{z}/{x}/{y}.png"
    (tmp_path / "a").rename(tmp_path / "b")
    moved = str(tmp_path / "b" / "tiles" / "{z}" / "{x}" / "{y}.png")
    assert studio.load(tmp_path / "b/p.fireball").event.maps == Maps(imagery=moved, night_lights=url, terrain=share)


@pytest.mark.thorough
def test_a_strangers_project_asks_nothing_until_it_is_allowed(cli, project, tile_server, tmp_path):
    path = saved(project, tmp_path / "p.fireball", imagery=tile_server.url("day"), terrain=tile_server.url("plateau"))
    for command, name in (("still", "a.png"), ("reduce", "a.fireball"), ("export", "a.glb"), ("batch", "all")):
        status, _, errors = cli(command, path, "-o", tmp_path / name, *SMALL[: 2 + 2 * (command in "still batch")])
        (warning,) = of_ground(errors)
        assert status == 0 and tile_server.host in warning and "--fetch" in warning
    assert tile_server.asked == []
    assert cli("reduce", path, "-o", tmp_path / "a.fireball", *SMALL[:2], "--night-lights", tile_server.url("night"))
    assert {layer for layer, _ in tile_server.asked} == {"night"}
    assert "not in the cache" not in cli("reduce", path, "-o", tmp_path / "a.fireball", *SMALL[:2], "--fetch")[2]
    assert {layer for layer, _ in tile_server.asked} == {"night", "day", "plateau"}


@pytest.mark.thorough
def test_a_still_is_drawn_again_offline_to_the_same_pixels(cli, project, tile_server, tmp_path, monkeypatch):
    path = saved(project, tmp_path / "p.fireball")
    assert cli("still", path, "-o", tmp_path / "online.png", *SMALL, "--online")[0] == 0
    asked = len(tile_server.asked)
    assert cli("reduce", path, "-o", path, *SMALL[:2], "--online")[0] == 0 and len(tile_server.asked) == asked > 50
    tile_server.stop()
    monkeypatch.setenv("FIREBALL_STUDIO_CACHE", str(tmp_path / "nothing baked"))
    status, _, errors = cli("still", path, "-o", tmp_path / "offline.png", *SMALL[2:])
    assert status == 0 and "not in the cache" not in errors
    assert np.array_equal(pixels(tmp_path / "online.png"), pixels(tmp_path / "offline.png"))


@pytest.mark.thorough
def test_what_fetched_terrain_moves_is_planned_again(project, tile_server, monkeypatch):
    def eye_m(project):
        return witness_of(cut_scene(project)[0].stage, "witness:51.6,-3.0:").skyline.eye_msl_m

    def needs_of(scene):
        """From the plateau, the witness sees as far as the Alps."""
        high = witness_of(scene.stage, "witness:51.6,-3.0:").skyline.eye_msl_m > 2000
        return {"terrain": {*needs_about(51.6, -3), *[Need(46, 7.7, 20, 400)] * high}}

    monkeypatch.setattr(plan, "needs_of", needs_of)
    named = studio.configure(project, terrain=tile_server.url("plateau"), shots=["flight"])
    assert eye_m(named) < 600 and tile_server.asked == []
    steps = []
    fetched = studio.fetch(named, progress=lambda *step: steps.append(step))
    assert eye_m(fetched) == pytest.approx(3002) == eye_m(studio.fetch(named)) and steps[-1] == (len(steps),) * 2
    assert ("plateau", (8, 133, 91)) in tile_server.asked


@pytest.mark.thorough
def test_python_warns_once_of_a_server_that_has_gone(project, tile_server):
    tile_server.stop()
    with warnings.catch_warnings(record=True, action="always") as caught:
        studio.fetch(studio.configure(project, online=True, shots=["flight"]))
    (warning,) = caught
    assert warning.category is studio.StudioWarning and "could not be reached" in str(warning.message)


@pytest.mark.thorough
def test_drawing_samples_only_what_was_planned(project, renderer, tmp_path, monkeypatch):
    def sample(source, lon_deg, lat_deg, needs, smooth):
        sampled.update((source.kind, need) for need in needs)
        return usual(source, lon_deg, lat_deg, (), smooth=smooth)

    sampled, usual, folder = set(), TileSource.sample, f"{tmp_path}/{{z}}/{{x}}/{{y}}"
    monkeypatch.setattr(TileSource, "sample", sample)
    maps = {"imagery": folder, "night_lights": folder, "terrain": folder}
    named = studio.configure(project, dark_flight=True, shots=["stations", "witness", "fall"], **maps)
    scene, size = cut_scene(named, (160, 90))
    for seconds in np.arange(0.3, scene.film.duration_s, 3.1):
        renderer.draw(scene.state_at(seconds), size)
    planned = {(kind, need) for kind, needs in plan.needs_for(named.event, [scene]).items() for need in needs}
    assert len(sampled) > 10 and sampled - planned == set()


@pytest.fixture
def ground_as_frames(monkeypatch):
    """Each frame is the imagery itself, and a film has parts of two frames."""
    need = Need(51.6, -3, 60, 400)

    def frames(renderer, scene, numbers, delivery):
        source = source_for(scene.stage.solution.event.maps, "imagery")
        grid = np.meshgrid(np.linspace(-3.3, -2.7, 96), np.linspace(51.8, 51.4, 64))
        rgb = source.sample(*grid, [need], smooth=True).values
        return (np.dstack([rgb, np.full((64, 96), 255, np.uint8)]) for _ in numbers)

    monkeypatch.setattr(plan, "needs_of", lambda scene: {"imagery": {need}})
    monkeypatch.setattr(film, "_frames", frames)
    monkeypatch.setattr(film, "PART_FRAMES", 2)
    yield film.Delivery((96, 64), fps=6, end_s=1, format="png")
    plan._needs_of_film.cache_clear()


@pytest.mark.thorough
def test_parts_are_resumed_only_while_their_tiles_are_the_same(project, tile_server, tmp_path, ground_as_frames):
    def stop(done, total):
        if done == 3:
            raise KeyboardInterrupt

    def write(project, progress=None):
        return film.write_film(cut_scene(project)[0], tmp_path / "frames", ground_as_frames, progress)

    named = studio.configure(project, imagery=tile_server.url("day"), shots=["flight"])
    with pytest.raises(KeyboardInterrupt):
        write(named, stop)
    fetched = studio.fetch(named)
    with pytest.raises(KeyboardInterrupt):
        write(fetched, stop)
    assert write(named) == [f"2 {film.RESUMED}"]
    assert pixels(tmp_path / "frames/frame-000000.png").std() > 5


@pytest.mark.thorough
def test_a_worker_draws_from_what_it_is_sent(project, tile_server, tmp_path, ground_as_frames):
    def pool(tasks):
        shutil.rmtree(tile_cache_folder())
        return enumerate(task() for task in tasks)

    scene = cut_scene(studio.fetch(studio.configure(project, imagery=tile_server.url("day"), shots=["flight"])))[0]
    film.write_film(scene, tmp_path / "here", ground_as_frames)
    asked = len(tile_server.asked)
    film.write_film(scene, tmp_path / "there", ground_as_frames, pool=pool)
    here, there = (pixels(tmp_path / name / "frame-000005.png") for name in ("here", "there"))
    assert here.std() > 5 and np.array_equal(here, there) and len(tile_server.asked) == asked


@pytest.mark.thorough
def test_a_cluster_without_the_cache_and_several_processes_give_the_same_frames(
    cli, project, tile_server, tmp_path, monkeypatch
):
    from distributed import LocalCluster

    monkeypatch.setattr(film, "PART_FRAMES", 3)
    render = ("render", saved(project, tmp_path / "p.fireball"), *SMALL, "--fps", 2, "--end", 3, "--format", "png")
    # Only this process takes the test's server for the services, so one with no credit on the picture is chosen.
    render += ("--imagery", "blue-marble")
    assert cli(*render, "--online", "-o", tmp_path / "one", "--jobs", 1)[0] == 0
    status, _, errors = cli(*render, "--online", "-o", tmp_path / "two", "--jobs", 2)
    assert status == 0 and "(4 of 6)" in errors
    asked, apart = len(tile_server.asked), {f"FIREBALL_STUDIO_{n}": str(tmp_path / n) for n in ("CACHE", "TILE_CACHE")}
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=1, threads_per_worker=1, env=apart, **local) as there:
        assert cli(*render, "--online", "-o", tmp_path / "far", "--scheduler", there.scheduler_address)[0] == 0
    assert len(tile_server.asked) == asked and (tmp_path / "CACHE").is_dir()
    one, two, far = ([pixels(f) for f in sorted((tmp_path / name).iterdir())] for name in ("one", "two", "far"))
    assert len(one) == 6 and np.array_equal(one, two) and np.array_equal(one, far)


@pytest.mark.parametrize(
    ("cores", "gigabytes", "size", "frames", "jobs"),
    [
        (2, 64, (1920, 1080), 1300, 1),
        (8, 64, (1920, 1080), 1300, 4),
        (8, 64, (1920, 1080), 300, 1),
        (64, 64, (1920, 1080), 1300, 5),
        (8, 4, (1920, 1080), 1300, 1),
        (8, 16, (8192, 4096), 1300, 1),
    ],
)
def test_how_many_processes_draw_a_film(monkeypatch, cores, gigabytes, size, frames, jobs):
    monkeypatch.setattr(workers.os, "sched_getaffinity", lambda _: range(cores), raising=False)
    monkeypatch.setattr(workers.os, "sysconf", {"SC_PAGE_SIZE": 2**30, "SC_PHYS_PAGES": gigabytes}.get, raising=False)
    assert film.usual_jobs(size, frames) == jobs


@pytest.mark.thorough
def test_a_batch_draws_again_what_lacked_tiles(cli, project, tile_server, tmp_path):
    night = write_rms(project.event.sightings, tmp_path / "night")
    batch = ("batch", night, "-o", tmp_path / "out", *SMALL, "--imagery", tile_server.url("day"))
    tile_server.misbehave = lambda _: (500, b"")
    status, _, errors = cli(*batch)
    assert status == 0 and "answered 500" in "".join(of_ground(errors))
    tile_server.misbehave = lambda _: None
    errors = cli(*batch)[2]
    assert "already made" not in errors and "not in the cache" not in errors
    asked = len(tile_server.asked)
    assert "1 were already made" in cli(*batch)[2] and len(tile_server.asked) == asked


@pytest.mark.thorough
def test_the_demo_and_a_kit_fetch_all_that_they_draw(cli, tile_server, tmp_path, monkeypatch):
    monkeypatch.setattr(
        film, "_frames", lambda _, __, numbers, d: (np.zeros((*d.size[::-1], 4), "u1") for _ in numbers)
    )
    monkeypatch.setattr("studio.export.stills.writing.write_still", lambda *_: None)
    url = tile_server.url("night")
    status, _, errors = cli("demo", "-o", tmp_path, "--size", "160x90", "--fps", 1, "--night-lights", url)
    assert status == 0 and "not in the cache" not in errors and tile_server.asked
    demo = studio.load(tmp_path / "demo-spmn160819.fireball")
    assert demo.event.maps == Maps(night_lights=url)
    with warnings.catch_warnings(action="ignore"):
        fetched = studio.fetch(demo, kit=True)
    assert "not in the cache" not in "".join(plan.ground_warnings(fetched.event, kit_scenes(fetched, DRAFT)))
