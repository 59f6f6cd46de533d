import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import studio
from studio.cli import main
from studio.render.renderer import Renderer
from studio.scene.cut import cut_scene

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_folders(tmp_path_factory):
    """Tests never touch the user's cache or settings."""
    with pytest.MonkeyPatch.context() as patch:
        base = tmp_path_factory.getbasetemp()  # parallel workers share their baked ground
        patch.setenv(
            "FIREBALL_STUDIO_CACHE", str((base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "cache")
        )
        patch.setenv("FIREBALL_STUDIO_FILM_CACHE_MB", "0")  # so that no test is given another's frames
        patch.setenv("FIREBALL_STUDIO_STATE", str(tmp_path_factory.mktemp("state")))
        yield


@pytest.fixture(scope="session")
def shared_data():
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        reason = "needs the real observations in ../shared/data"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
    return folder


@pytest.fixture(scope="session")
def winchcombe(shared_data):
    return studio.load(shared_data / "winchcombe")


@pytest.fixture(scope="session")
def winchcombe_solution(winchcombe):
    return studio.reduce(winchcombe)


@pytest.fixture(scope="session")
def winchcombe_scene(winchcombe):
    return cut_scene(winchcombe)[0]


@pytest.fixture(scope="session")
def filmed_folder(tmp_path_factory):
    from filmed import measured

    return measured(tmp_path_factory.mktemp("filmed"))


@pytest.fixture(scope="session")
def filmed(filmed_folder):
    return studio.load(filmed_folder / "event")


@pytest.fixture
def cli(capfd):
    """Run a command in this process; give its status, output and errors."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capfd.readouterr()

    return run


@pytest.fixture(scope="session")
def renderer():
    with Renderer() as renderer:
        yield renderer


@pytest.fixture
def tile_server(shared_data, tmp_path, monkeypatch):
    """A server on loopback, and an empty cache of tiles. The open services are this server too."""
    from dataclasses import replace

    from tile_server import TileServer

    from studio.fetching import server as client
    from studio.maps import services

    server = TileServer(shared_data / "earth")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(client, "MANNERS", client.Manners(back_off_s=0.01))
    layers = {"imagery": "day", "night_lights": "night", "terrain": "plateau"}
    for name, service in services.NAMED.items():
        local = replace(service, template=f"{server.url(layers[service.kind])}?as={name}")
        monkeypatch.setitem(services.NAMED, name, local)
    daily = server.url("day") + "?TrueColor/default/{date}/"
    monkeypatch.setattr(services, "_DAILY", tuple(replace(service, template=daily) for service in services._DAILY))
    monkeypatch.setenv("FIREBALL_STUDIO_TILE_CACHE", str(tmp_path / "tile-cache"))
    yield server
    server.stop()
