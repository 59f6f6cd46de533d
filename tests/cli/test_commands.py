import json
import os
import signal
import subprocess
import sys
import time

import imageio_ffmpeg
import numpy as np
import pytest
from events import body, seen, write_event
from PIL import Image

import studio
from studio.errors import OutputError

SMALL = ("--size", "320x180")


@pytest.fixture
def folder(tmp_path):
    return write_event(seen(body(51.9, -2.8)), tmp_path / "event")


def decoded(path):
    """ffmpeg's description of the stream, and its frames."""
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-i", f"file:{path}", "-f", "rawvideo", "-pix_fmt", "rgb24"]
    run = subprocess.run([*command, "-sws_flags", "accurate_rnd+full_chroma_int", "-"], capture_output=True, check=True)
    stream = next(line for line in run.stderr.decode().splitlines() if "Video:" in line)
    return stream, np.frombuffer(run.stdout, np.uint8).reshape(-1, 180, 320, 3)


def test_json_has_the_promised_keys_and_nothing_else_is_on_standard_output(cli, shared_data):
    status, out, err = cli("reduce", shared_data / "winchcombe", "--json", "--exclude", "AMS100")
    result = json.loads(out)
    assert status == 0
    assert "UK000X" in err
    assert {"schema", "event", "trajectory", "radiant", "orbit", "stations", "flight", "shower", "checks"} <= set(
        result
    )
    promised = [
        (result["trajectory"], "entry_speed_km_s end_speed_km_s slope_deg azimuth_deg convergence_deg duration_s"),
        (result["trajectory"]["begin"], "lat_deg lon_deg height_km"),
        (result["trajectory"]["end"], "lat_deg lon_deg height_km"),
        (result["radiant"]["apparent"], "ra_deg dec_deg speed_km_s"),
        (result["radiant"]["geocentric"], "ra_deg dec_deg speed_km_s"),
        (result["radiant"]["heliocentric"], "lon_deg lat_deg speed_km_s"),
        (result["orbit"], "a_au e q_au i_deg peri_deg node_deg"),
        (result["stations"][1], "clock_offset_s scatter_arcmin"),
    ]
    for part, keys in promised:
        assert all(isinstance(part[key], float) and f"{key}_sigma" in part for key in keys.split())
    assert [station["used"] for station in result["stations"]] == [False, True, True, True, True]


def test_the_summary_reads(cli, folder):
    status, out, _ = cli("reduce", folder)
    assert status == 0
    assert " km above sea level, 51." in out


def test_a_saved_project_gives_the_same_solution_and_picture(cli, folder, tmp_path):
    project = folder / "saved.fireball"
    _, direct, _ = cli("reduce", folder, "--json", "-o", project)
    assert json.loads(cli("reduce", project, "--json")[1]) | {"input": None} == json.loads(direct) | {"input": None}
    for source, name in ((folder, "a.png"), (project, "b.png")):
        assert cli("still", source, "-o", tmp_path / name, "--size", "501x333", "--shot", "stations")[0] == 0
    with Image.open(tmp_path / "a.png") as one, Image.open(tmp_path / "b.png") as other:
        assert one.size == (501, 333)
        assert one.tobytes() == other.tobytes()


def test_a_film_is_tagged_h264_and_its_frames_are_the_stills(cli, folder, tmp_path):
    film, still = tmp_path / "-a film: 'x' %d.mp4", tmp_path / "still.png"
    status, _, err = cli("render", folder, f"--output={film}", *SMALL, "--fps", 10, "--start", 12, "--end", 14)
    assert status == 0
    assert "s left" in err
    stream, frames = decoded(film)
    assert all(part in stream for part in ("h264 (High) (avc1", "yuv420p(tv, bt709, progressive)", "320x180", "10 fps"))
    assert len(frames) == 20
    assert film.read_bytes().index(b"moov") < film.read_bytes().index(b"mdat")
    studio.render(studio.load(folder), still, size=(320, 180), at=13)
    with Image.open(still) as image:
        difference = frames[10] - np.asarray(image, float)
    assert np.abs(difference).mean() < 3.5
    assert np.abs(difference.mean(axis=(0, 1))).max() < 1.5


def test_the_demo_writes_a_film_stills_and_a_project(cli, tmp_path):
    status, out, _ = cli("demo", "winchcombe", "-o", tmp_path, *SMALL, "--fps", 2)
    assert status == 0
    assert "Simulated from published values" in out
    assert sorted(path.suffix for path in tmp_path.iterdir()) == [".fireball", ".mp4", *[".png"] * 5]
    assert 60 <= len(decoded(tmp_path / "demo-winchcombe.mp4")[1]) <= 90


def one_station(folder):
    for name in ("CAM2", "CAM3"):
        (folder / f"{name}.ecsv").unlink()


def replaced_by(event):
    def damage(folder):
        one_station(folder)
        write_event(event, folder)

    return damage


def cut_at(count):
    return lambda folder: (folder / "CAM2.ecsv").write_bytes((folder / "CAM2.ecsv").read_bytes()[:count])


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (replaced_by(seen(body(azimuth=270), places=((90, 200), (270, 90)))), "are parallel"),
        (cut_at(0), "CAM2.ecsv: The file is empty"),
        (cut_at(75), "CAM2.ecsv: The header is damaged or cut off"),
        (cut_at(-14), "The file is cut off"),
    ],
)
def test_unusable_input_gives_one_message_and_writes_nothing(cli, folder, tmp_path, damage, message):
    damage(folder)
    status, out, err = cli("render", folder, "-o", tmp_path / "out" / "film.mp4")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert str(folder) in err
    assert list(tmp_path.iterdir()) == [folder]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (one_station, "Only one station (CAM1)"),
        (replaced_by(seen(body(), places=((10, 120), (10, 120.05)))), "stand at one site"),
    ],
)
def test_one_point_of_view_gives_nothing_to_reduce(cli, folder, tmp_path, damage, message):
    damage(folder)
    status, out, err = cli("reduce", folder, "-o", tmp_path / "out" / "event.fireball")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert str(folder) in err
    assert list(tmp_path.iterdir()) == [folder]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("render", "-o", "event/CAM1.ecsv/film.mp4"), "cannot be written"),
        (("reduce", "-o", "event/CAM1.ecsv/p.fireball"), "cannot be written"),
        (("reduce", "-o", "event/CAM1.ecsv"), "must end in .fireball"),
        (("render", "-o", "event"), "is a folder"),
        (("render", "-o", "film.avi"), "End the name in .mp4"),
        (("render", "-o", "film.mp4", "--size", "1001x777"), "1002x778"),
        (("render", "-o", "film.mp4", "--start", "99"), "There is nothing from 99 s"),
        (("render", "-o", "film.mp4", "--fps", "nan"), "frames a second"),
        (("still", "-o", "a.png", "--shot", "moon"), "Choose from approach"),
        (("still", "-o", "a.png", "--size", "0x0"), "cannot be 0×0"),
        (("still", "-o", "a.png", "--at", "-1"), "no frame at -1 s"),
        (("reduce", "--exclude", "X"), "Choose from CAM1"),
    ],
)
def test_unusable_options_give_one_message_and_write_nothing(cli, folder, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    status, out, err = cli(arguments[0], folder, *arguments[1:])
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert list(tmp_path.iterdir()) == [folder]


def test_a_dead_encoder_is_reported_and_the_old_film_kept(folder, tmp_path, monkeypatch):
    encoder, film = tmp_path / "encoder", tmp_path / "film.mp4"
    encoder.write_text("#!/bin/sh\necho 'No space left on device' >&2\nexit 1\n")
    encoder.chmod(0o755)
    film.write_text("old")
    monkeypatch.setattr("studio.export.film.encoder.ffmpeg_path", lambda: str(encoder))
    with pytest.raises(OutputError, match="No space left"):
        studio.render(studio.load(folder), film, size=(320, 180))
    assert film.read_text() == "old"
    assert not list(tmp_path.glob(".*"))


@pytest.mark.thorough
def test_a_stopped_render_leaves_nothing_and_needs_no_display_or_system_ffmpeg(folder, tmp_path):
    out = tmp_path / "out"
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key} | {"PATH": ""}
    command = [sys.executable, "-m", "studio", "render", folder, "-o", out / "film.mp4", "--size", "320x180"]
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as run:
        assert "10%" in run.stderr.readline()
        assert not (out / "film.mp4").exists()
        time.sleep(0.1)
        run.send_signal(signal.SIGTERM)
        assert run.wait(60) == 130
    assert not out.exists()


def test_help_loads_nothing_heavy():
    report = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "studio", "--help"], capture_output=True, text=True
    )
    assert "render" in report.stdout
    assert not any(name in report.stderr for name in ("numpy", "vtk", "pydantic", "PySide6"))


def test_render_is_the_function_even_after_the_subpackage_loads():
    from studio.render.renderer import Renderer

    assert Renderer.__module__.startswith("studio.render.")
    assert callable(studio.render)


def test_doctor(cli):
    status, out, _ = cli("doctor")
    assert status == 0
    assert all(word in out for word in ("Graphics", "ffmpeg", "Inter"))


def test_an_option_of_zero_reaches_the_editor(cli, monkeypatch, shared_data):
    opened = []
    monkeypatch.setattr("studio.editor.app.run", lambda paths, *rest: opened.append(rest[2](studio.load(*paths))))
    cli(shared_data / "winchcombe", "--mu", 0)
    assert opened[0].event.assumptions.mu == 0
