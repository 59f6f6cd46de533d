"""Films and stills, in every form that they are written."""

import re
import sys
import wave
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import av
import numpy as np
import pytest
from PIL import Image

import studio
from studio.errors import OutputError
from studio.export.film import joining, parts
from studio.export.film import writing as films
from studio.export.film.flashes import FlashScreen
from studio.export.film.softening import softened
from studio.export.film.yuv import Planes
from studio.formats import project_file
from studio.render import large_still
from studio.render.dome import draw_dome
from studio.scene.cut import cut_scene
from studio.scene.edits import with_look, with_shot
from studio.scene.scene import Scene

BT709 = 1


@pytest.fixture(scope="module")
def project(winchcombe, tmp_path_factory):
    path = tmp_path_factory.mktemp("delivery") / "it's <b>&.fireball"
    project_file.save(winchcombe.but(title='=Él dijo "<script>x</script>" & 100%d'), path)
    return path


def frames_of(path):
    with av.open(str(path)) as container:
        return np.array([frame.to_ndarray(format="rgb24") for frame in container.decode(video=0)])


@pytest.mark.parametrize(
    ("name", "format", "codec", "fps"),
    [
        ("a.mp4", "h264", "h264", 60),
        ("a.mp4", "h265", "hevc", 25),
        ("a.webm", "webm", "vp9", 24),
        ("a.mov", "prores", "prores", 50),
    ],
)
def test_a_film_has_the_size_rate_frames_colours_and_sound_asked_for(
    cli, project, tmp_path, monkeypatch, name, format, codec, fps
):
    monkeypatch.setattr(films, "PART_FRAMES", 7)
    with wave.open(str(tmp_path / "-a tone.wav"), "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes((9000 * np.sin(np.arange(8000 * 13) / 3)).astype("<i2").tobytes())
    path, span = tmp_path / f"-%d '{name}", ("--start", 12, "--end", 12 + 18 / fps)
    options = ("--format", format, "--size", "320x180", "--fps", fps, "--sound", tmp_path / "-a tone.wav")
    assert cli("render", project, "-o", path, *options, *span)[0] == 0
    with av.open(str(path)) as container:
        frames = list(container.decode(video=0))
        assert container.streams.video[0].codec_context.name == codec
    assert [frame.time - frames[0].time for frame in frames] == pytest.approx(np.arange(18) / fps, abs=0.0011)
    assert {(f.width, f.height, f.colorspace, f.color_primaries, f.color_trc) for f in frames} == {
        (320, 180, BT709, BT709, BT709)
    }
    with av.open(str(path)) as container:
        assert np.abs(np.hstack([frame.to_ndarray() for frame in container.decode(audio=0)])).max() > 0.1


def test_planes_follow_bt709():
    colours = np.random.default_rng(0).integers(0, 256, (30, 40, 4), np.uint8)
    colours[0, :3, :3] = (0, 0, 0), (255, 255, 255), (255, 0, 0)
    planes = Planes((80, 60))(colours.repeat(2, 0).repeat(2, 1))
    found = np.dstack([planes[:4800].reshape(60, 80)[::2, ::2], *planes[4800:].reshape(2, 30, 40)])
    assert found[0, :2].tolist() == [[16, 128, 128], [235, 128, 128]]
    matrix = np.array([[0.1826, 0.6142, 0.062], [-0.1006, -0.3386, 0.4392], [0.4392, -0.3989, -0.0403]])
    assert np.abs(colours[..., :3] @ matrix.T + (16, 128, 128) - found).max() < 0.8


def test_frames_drawn_in_a_run_equal_those_drawn_alone_through_a_dissolve(renderer, winchcombe_scene):
    states = [winchcombe_scene.state_at(seconds) for seconds in (12, 26.4, 26.6, 26.8, 35.6, 40)]
    assert sum(state.fading_out is not None for state in states) == 3
    for state, frame in zip(states, list(renderer.draw_each(states, (320, 180))), strict=True):
        assert np.array_equal(frame, renderer.draw(state, (320, 180)))


def test_odd_sizes_and_a_range_that_matches_the_whole(cli, project, tmp_path):
    common = ("render", project, "--size", "201x155", "--fps", 25, "--shot", "flight")
    assert "202x156" in cli(*common, "-o", tmp_path / "a.mp4")[2]
    for name, start in (("whole", 5), ("part", 5.4)):
        assert cli(*common, "-o", tmp_path / name, "--format", "png", "--start", start, "--end", 5.6)[0] == 0
    assert [len(list((tmp_path / name).iterdir())) for name in ("whole", "part")] == [15, 5]
    for file in (tmp_path / "part").iterdir():
        assert file.read_bytes() == (tmp_path / "whole" / file.name).read_bytes()
    (tmp_path / "part" / "mine.txt").write_text("keep")
    assert "other than frames" in cli(*common, "-o", tmp_path / "part", "--format", "png")[2]
    assert cli(*common, "-o", tmp_path / "a.gif", "--start", 5, "--end", 5.6)[0] == 0
    with Image.open(tmp_path / "a.gif") as gif, Image.open(min((tmp_path / "whole").iterdir())) as first:
        assert (gif.size, gif.n_frames, gif.info["duration"]) == ((201, 155), 15, 40)
        assert np.abs(np.array(gif.convert("RGB"), int) - np.array(first)).mean() < 4


def test_an_interrupted_render_resumes(winchcombe, tmp_path, monkeypatch):
    monkeypatch.setattr(films, "PART_FRAMES", 6)
    drawn, options = [], {"size": (160, 90), "fps": 2, "end": 10}

    def stop(done, total):
        if done == 15:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        studio.render(winchcombe, tmp_path / "a.mp4", progress=stop, **options)
    assert not list(tmp_path.iterdir())
    studio.render(winchcombe, tmp_path / "a.mp4", progress=lambda done, _: drawn.append(done), **options)
    assert drawn == list(range(13, 21))
    assert np.array_equal(
        frames_of(tmp_path / "a.mp4"), frames_of(studio.render(winchcombe, tmp_path / "b.mp4", **options))
    )


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_is_named_and_the_old_film_kept(winchcombe, tmp_path, monkeypatch):
    join = joining.join_parts
    monkeypatch.setattr(joining, "join_parts", lambda *given: join(*given[:5], Path("/dev/full"), given[6]))
    (tmp_path / "a.webm").write_text("old")
    with pytest.raises(OutputError, match="No space left"):
        studio.render(winchcombe, tmp_path / "a.webm", size=(160, 90), end=0.2)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("seconds", [1, 13, 24, 31])
def test_tiles_leave_no_seam_and_a_large_still_is_the_small_one_in_proportion(
    renderer, winchcombe_scene, monkeypatch, seconds
):
    state, size = winchcombe_scene.state_at(seconds), (960, 540)
    whole = large_still.draw_large(renderer, state, size, 2).astype(int)
    monkeypatch.setattr(large_still, "TILE_PX", 700)
    assert np.percentile(np.abs(large_still.draw_large(renderer, state, size, 2) - whole), 99.99) <= 2
    assert np.abs(renderer.draw(state, size) - whole).mean() < 2


@pytest.mark.parametrize("suffix", ["png", "jpg", "tif"])
def test_a_still_carries_its_resolution_profile_caption_and_credit(cli, project, tmp_path, suffix):
    assert (
        cli("still", project, "--size", "301x177", "--dpi", 240, "--supersample", 2, "-o", tmp_path / f"a.{suffix}")[0]
        == 0
    )
    with Image.open(tmp_path / f"a.{suffix}") as image:
        assert image.size == (301, 177) and image.info["dpi"] == pytest.approx((240, 240), abs=0.1)
        assert b"sRGB" in image.info["icc_profile"].replace(b"\0", b"")
        texts = {
            re.sub("{.*}", "", e.tag): "".join(e.itertext()) for e in ElementTree.fromstring(image.info["xmp"]).iter()
        }
    assert texts["title"] == studio.load(project).title and "88 km" in texts["description"]
    assert "FRIPON" in texts["Credit"] and texts["MetadataVersion"] == "1.2"
    assert texts["Subject.Category"] == "A.2.4"  # Solar System, interplanetary body, meteoroid


def test_a_dome_master_is_a_circle_with_the_fireball_above_its_front(renderer, winchcombe_scene):
    frame = draw_dome(renderer, replace(winchcombe_scene.state_at(13), captions=(), notes=()), 400)[..., :3].astype(int)
    assert not frame[:40, :40].any() and frame[370:390, 190:210].mean() > 10
    rows, columns = np.nonzero(frame.min(axis=2) > 250)
    assert abs(np.median(columns) - 200) < 25 and 280 < np.median(rows) < 335


def test_the_light_theme_and_the_text_free_version(renderer, winchcombe_scene):
    def drawn(**look):
        scene = Scene(winchcombe_scene.stage, with_look(winchcombe_scene.film, **look), 16 / 9)
        return renderer.draw(scene.state_at(13), (480, 270))[..., :3]

    title = np.s_[15:35, 20:180]
    assert drawn(theme="light").mean() > 190 and drawn(theme="light")[title].min() < 60
    assert drawn()[title].max() > 200 > drawn(text=False)[title].max()


@pytest.mark.parametrize(
    ("hertz", "share", "colours", "fails"),
    [
        (4, 0.2, ((0, 0, 0), (110, 110, 110)), True),
        (3, 1.0, ((0, 0, 0), (255, 255, 255)), False),
        (10, 0.15, ((0, 0, 0), (255, 255, 255)), False),
        (10, 1.0, ((0, 0, 0), (80, 80, 80)), False),
        (10, 1.0, ((235, 235, 235), (255, 255, 255)), False),
        (5, 0.5, ((0, 0, 0), (130, 0, 0)), True),
    ],
)
def test_wcags_thresholds(hertz, share, colours, fails):
    screen = FlashScreen(60)
    for number in range(150):
        frame = np.zeros((108, 192, 4), np.uint8)
        frame[20 : 20 + round(108 * share), 30 : 30 + round(192 * share), :3] = colours[number * 2 * hertz // 60 % 2]
        screen.add(frame)
    assert (screen.first_failure is not None) == fails


def test_flickering_flares_are_softened_by_default(renderer, winchcombe, tmp_path):
    def flickering(sighting):
        flares = tuple(-9 + 5 * np.sign(np.sin(2 * np.pi * 1.4 * np.array(sighting.time_s))))
        return sighting.but(
            brightness_kind="magnitude" if sighting.id == "GBWL01" else None,
            brightness=flares * (sighting.id == "GBWL01"),
        )

    project = winchcombe.but(event=winchcombe.event.but(sightings=tuple(map(flickering, winchcombe.event.sightings))))
    film = cut_scene(project, None, "chase")[0].film
    film = with_shot(with_look(film, layers=(film.look.layer("path").but(size=3),)), 0, length_s=2.2)
    told = {}
    for soften in (False, True):
        scene = cut_scene(project.but(film=with_look(film, soften_flashes=soften)))[0]
        told[soften] = films.write_film(scene, tmp_path / "a.mp4", films.Delivery((320, 180)))
    assert "seizures" in told[False][0]
    assert told[True] == ["The flares broke the three-flashes rule, so they are softened."]
    assert softened(cut_scene(winchcombe)[0], renderer).softening_s == 0


@pytest.mark.parametrize(("name", "format"), [("a.mp4", None), ("a.gif", None), ("frames", "png")])
def test_the_caches_path_may_hold_any_character(winchcombe, tmp_path, monkeypatch, name, format):
    odd = "C# 100%d 'é" + ('?"' if sys.platform != "win32" else "")
    monkeypatch.setattr(parts, "cache_folder", lambda: tmp_path / odd)
    monkeypatch.setattr(films, "PART_FRAMES", 3)
    monkeypatch.chdir(tmp_path)
    path = studio.render(winchcombe, f"{odd} films/{name}", size=(96, 64), fps=10, end=0.6, format=format)
    assert len(list(path.iterdir()) if format else frames_of(path)) == 6
