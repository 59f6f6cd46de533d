import gzip
import io
from datetime import UTC, datetime

import numpy as np
import pytest
from astropy.io import fits
from events import body, seen
from filming import encode, remux
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import studio
from studio.errors import InputError
from studio.formats import gfe_writer
from studio.formats.footage import open_footage, time_in_name
from studio.reduction.footage.detection import detect

RANDOM = np.random.default_rng(0)
PIXELS = RANDOM.integers(20, 40, (48, 64), np.uint8)


def numbered(count):
    return (np.full((48, 64), 20 + 4 * number, np.uint8) for number in range(count))


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("footage")
    encode(
        (RANDOM.integers(20, 40, (48, 64), np.uint8) for _ in range(50)), folder / "a.mp4", "-movflags", "+faststart"
    )
    for name in ("a.mkv", "a.ts"):
        remux("-i", folder / "a.mp4", "-c", "copy", folder / name)
    remux("-i", folder / "a.mp4", folder / "a.avi")
    for name in ("a.png", "a.jpg", "a.tif"):
        Image.fromarray(PIXELS).save(folder / name)
    fits.writeto(folder / "a.fits", PIXELS.astype(np.uint16) * 100)
    planes = [fits.ImageHDU(PIXELS, name=name) for name in ("MAXPIXEL", "MAXFRAME", "AVEPIXEL", "STDPIXEL")]
    fits.HDUList([fits.PrimaryHDU(header=fits.Header({"NFRAMES": 40})), *planes]).writeto(data := io.BytesIO())
    (folder / "FF_XX0001_20230213_025906_424_0831744.fits").write_bytes(data.getvalue())
    (folder / "packed.fits.gz").write_bytes(gzip.compress(data.getvalue()))
    return folder


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.mp4", ("-g", "12")),
        ("a.ts", ("-g", "12")),
        ("a.avi", ("-c:v", "mpeg4", "-q:v", "2", "-bf", "2", "-preset:a", "none")),
        ("deep.mkv", ("-pix_fmt", "yuv420p10le")),
    ],
)
def test_any_frame_can_be_reached(tmp_path, name, options):
    recording = open_footage(encode(numbered(50), tmp_path / name, *options))
    assert recording.time_s == pytest.approx(np.arange(50) / 25) and not recording.warnings
    for index in (31, 0, 49, 12):
        assert recording.frame(index).pixels.mean() * 255 / recording.full_scale == pytest.approx(
            20 + 4 * index, abs=1.9
        )


@pytest.mark.parametrize("name", ["a.png", "a.fits", "a.mp4", "deep.mkv", "turned.mp4", "full.avi"])
def test_colour_frames_lie_on_the_grey_ones(tmp_path, name):
    scene = np.full((48, 64, 3), 30, np.uint8)
    scene[:24, :32] = (200, 90, 40)
    Image.fromarray(scene).save(tmp_path / "a.png")
    fits.writeto(tmp_path / "a.fits", np.moveaxis(scene, -1, 0))
    source = ("-loop", "1", "-i", tmp_path / "a.png", "-frames:v", "3")
    remux(*source, "-pix_fmt", "yuv420p", tmp_path / "a.mp4")
    remux(*source, "-pix_fmt", "yuv420p10le", tmp_path / "deep.mkv")
    remux(*source, "-pix_fmt", "yuvj420p", "-c:v", "mjpeg", "-q:v", "1", tmp_path / "full.avi")
    remux("-display_rotation", "90", "-i", tmp_path / "a.mp4", "-c", "copy", tmp_path / "turned.mp4")
    recording = open_footage(tmp_path / name)
    last = len(recording.time_s) - 1
    (colour,), grey = recording.colour_frames(last), recording.frame(last)
    assert (colour.index, colour.pixels.shape) == (last, (*grey.pixels.shape, 3))
    levels, is_bright = colour.pixels / recording.full_scale * 255, grey.pixels > grey.pixels.mean()
    assert np.median(levels[is_bright], axis=0) == pytest.approx((200, 90, 40), abs=4)
    assert np.median(levels[~is_bright], axis=0) == pytest.approx((30, 30, 30), abs=3)


@settings(max_examples=120)
@given(st.integers(0, 9), st.floats(0, 1), st.sampled_from([None, b"", b"\0" * 9, b"\xff" * 40]), st.booleans())
def test_damage_gives_our_own_error_or_a_recording(samples, tmp_path_factory, which, where, junk, early):
    sample = sorted(samples.iterdir())[which]
    data, path = sample.read_bytes(), tmp_path_factory.mktemp("damaged") / sample.name
    at = int(where * min(len(data), 900 if early else len(data)))
    path.write_bytes(data[:at] if junk is None else data[:at] + junk + data[at + 9 :])
    try:
        recording = open_footage(path)
        assert not detect(recording).tracks or recording.warnings
    except InputError as error:
        assert sample.name in str(error)


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv", "a.avi", "a.png", "a.jpg", "a.fits", "packed.fits.gz"])
def test_a_cut_off_file_says_so(cli, samples, tmp_path, name):
    data = (samples / name).read_bytes()
    (tmp_path / name).write_bytes(data[: len(data) * 6 // 10])
    assert "cut off" in cli("detect", tmp_path / name)[2]


def test_text_and_playlists_are_not_footage(cli, samples, tmp_path):
    lists = {
        "a.txt": "Some notes\n" * 400,
        "a.m3u8": f"#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\n{samples}/a.ts\n#EXT-X-ENDLIST\n",
    }
    for name, text in (lists | {"a.mp4": f"ffconcat version 1.0\nfile {samples}/a.mp4\n"}).items():
        (tmp_path / name).write_text(text)
        assert cli("detect", tmp_path / name)[0] == 2


def test_files_give_their_own_time_and_place(samples, tmp_path):
    packed = open_footage(next(samples.glob("FF*")))
    assert (packed.camera_id, packed.start_utc) == ("XX0001", datetime(2023, 2, 13, 2, 59, 6, 424_000, UTC))
    assert time_in_name("M20210228_215416_Site.avi") == datetime(2021, 2, 28, 21, 54, 16, tzinfo=UTC)
    exif = Image.Exif()
    exif[0x0112] = 6
    exif.get_ifd(0x8769).update({0x9003: "2021:02:28 22:54:16", 0x9011: "+01:00", 0x829A: 30.0})
    exif.get_ifd(0x8825).update({1: "S", 2: (33.0, 30.0, 0.0), 3: "W", 4: (70.0, 15.0, 0.0), 6: 500.0})
    Image.fromarray(PIXELS).save(tmp_path / "a.jpg", exif=exif)
    photo = open_footage(tmp_path / "a.jpg")
    assert (photo.size, photo.exposure_s, photo.start_utc.hour) == ((48, 64), 30, 21)
    assert photo.duration_s == 30
    assert tuple(dict(photo.place).values()) == (-33.5, -70.25, 500)


def test_what_is_missing_is_asked_for(cli, samples):
    assert "--time" in cli("calibrate", samples / "a.mp4", "--lat", 1, "--lon", 2, "--elevation", 3)[2]
    assert "--lat" in cli("calibrate", samples / "a.mp4", "--time", "2021-02-28T21:54:16")[2]
    assert "`measure`" in cli("reduce", samples / "a.mp4")[2]


@given(st.text(st.characters(codec="utf-8", categories=["L", "N", "P", "S"]), min_size=1, max_size=90))
def test_a_written_camera_file_reads_back(tmp_path_factory, name):
    plain = seen(body(), frames_per_s=2).sightings[0]
    rows, path = len(plain.time_s), tmp_path_factory.mktemp("gfe") / "a.ecsv"
    sighting = plain.but(
        id=name, network="UKMON", error_arcmin=(1.5,) * rows, saturated=(True,) + (False,) * (rows - 1)
    )
    sighting = sighting.but(brightness_kind="magnitude", brightness=(None,) + (-2.5,) * (rows - 1))
    gfe_writer.write(sighting, path)
    assert studio.load(path).event.sightings == (sighting,)


def test_a_missing_frame_keeps_its_time_and_footage_is_never_written_over(cli, samples, tmp_path):
    for number in (8, 9, 10, 13, 14):
        Image.fromarray(PIXELS).save(tmp_path / f"cam2-{number}.png")
    assert open_footage(tmp_path, 10).time_s == pytest.approx([0, 0.1, 0.2, 0.5, 0.6])
    place = ("--lat", 1, "--lon", 2, "--elevation", 3, "--time", "2021-02-28T21:54:16")
    assert "write over" in cli("measure", samples / "a.mp4", *place, "-o", samples / "a.mp4")[2]
