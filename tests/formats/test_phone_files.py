"""What phones and cameras write: HEIF, RAW, and the time and the place in their tags."""

from datetime import UTC, datetime, timedelta

import cameras
import numpy as np
import pillow_heif
import pytest
from astropy.io import fits
from cameras import GPS, SHOT
from filming import encode, remux
from PIL import Image
from PIL.TiffImagePlugin import IFDRational

from studio.errors import InputError
from studio.formats.footage import open_footage, raw

TAKEN = datetime(2023, 2, 13, 2, 59, 6, tzinfo=UTC)
EXACTLY = TAKEN + timedelta(seconds=0.424)
HOUR = timedelta(hours=1)
SCENE = np.full((96, 128, 3), 30, np.uint8)
SCENE[:32, :32] = (200, 90, 40)
pillow_heif.register_heif_opener()


def where(recording):
    return recording.place and pytest.approx(tuple(dict(recording.place).values()), abs=1e-4)


def photo(path, shot=None, gps=None, orientation=1, **options):
    tags = cameras.exif(SHOT | (shot or {}), GPS | (gps or {}), orientation)
    Image.fromarray(SCENE).save(path, exif=tags.tobytes(), **options)
    return open_footage(path)


@pytest.mark.parametrize(
    ("name", "start", "height_m"),
    [("IMG_0002.MOV", TAKEN, 16), ("VID_20230213_035906.mp4", TAKEN, 16), ("IMG_20230213_035906.jpg", EXACTLY, None)],
)
def test_real_phone_files_give_utc_and_the_place(shared_data, name, start, height_m):
    recording = open_footage(shared_data / "footage" / "phones" / name)
    assert recording.start_utc == start and where(recording) == (50.7844, 0.0804, height_m)
    assert any("UTC+1" in warning for warning in recording.warnings) == ("2023" in name)


def test_a_tiled_heic_is_read_whole(shared_data):
    whole, same = (open_footage(shared_data / "footage" / "phones" / n) for n in ("IMG_0003.HEIC", "blank_zone.jpg"))
    assert whole.size == (2048, 1152)
    smaller = np.asarray(Image.fromarray(whole.frame(0).pixels).resize(same.size))
    assert np.corrcoef(smaller.ravel(), same.frame(0).pixels.ravel())[0, 1] > 0.98


@pytest.mark.parametrize("name", ["a.heic", "a.avif", "a.webp", "a.jpg", "a.png"])
def test_a_photograph_is_upright_with_its_tags(tmp_path, name):
    recording = photo(tmp_path / name, orientation=6, quality=95)
    assert (recording.size, recording.start_utc, recording.exposure_s) == ((96, 128), EXACTLY, 10)
    assert where(recording) == (50.7844, 0.0804, 16)
    assert next(recording.colour_frames()).pixels[16, 80].tolist() == pytest.approx((200, 90, 40), abs=6)
    assert recording.frame(0).pixels[16, 80] > 100


def test_pictures_that_are_left_out_are_spoken_of(tmp_path):
    recording = photo(tmp_path / "a.heic", save_all=True, append_images=[Image.fromarray(SCENE // 2)])
    assert "holds 2 pictures" in recording.warnings[0]


@pytest.mark.parametrize("name", ["a.heic", "a.avif", "a.webp", "a.dng"])
@pytest.mark.parametrize("kept", [0.1, 0.6, 0.95])
def test_a_cut_off_photograph_says_so(tmp_path, name, kept):
    path, noise = tmp_path / name, np.random.default_rng(0).random((96, 128, 3))
    if name == "a.dng":
        path.write_bytes(cameras.dng(noise))
    else:
        Image.fromarray((255 * noise).astype(np.uint8)).save(path)
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    with pytest.raises(InputError, match=f"{name}.*damaged"):
        open_footage(path)


def test_a_heic_that_has_lost_tiles_says_so(shared_data, tmp_path):
    whole, path = shared_data / "footage" / "phones" / "IMG_0003.HEIC", tmp_path / "a.heic"
    data = whole.read_bytes()
    path.write_bytes(data[:400_000])
    with pytest.raises(InputError, match="cut off"):
        open_footage(path)
    path.write_bytes(data[:300_000] + bytes(100_000) + data[400_000:])
    assert "tiles" in open_footage(path).warnings[0] and not open_footage(whole).warnings


FIX = {29: "2023:02:13", 7: (2.0, 58.0, 51.0)}


@pytest.mark.parametrize(
    ("shot", "gps", "start", "doubt"),
    [
        ({0x9011: "   :  "}, {}, EXACTLY + HOUR, "no time zone"),
        ({0x9011: None}, FIX, EXACTLY, "zone that its GPS time shows"),
        ({0x9011: None, 0x9003: "2023:02:12 23:29:06"}, FIX, EXACTLY, "zone that its GPS time shows"),
        ({0x9011: None, 0x9003: "2020:01:01 00:20:00"}, FIX, TAKEN - timedelta(seconds=15), "last GPS fix"),
        ({0x9003: "    :  :     :  :  "}, FIX, TAKEN - timedelta(seconds=15), "last GPS fix"),
        ({0x9011: "-03:30", 0x9003: "2023:02:12 23:29:06", 0x9291: "05 "}, {}, TAKEN + HOUR / 72_000, "own clock"),
    ],
)
def test_the_zone_comes_from_its_tag_or_the_gps_or_is_said_to_be_missing(tmp_path, shot, gps, start, doubt):
    recording = photo(tmp_path / "a.jpg", shot, gps)
    assert recording.start_utc == start and doubt in recording.time_doubt


def test_the_zone_of_the_place_is_offered_but_not_assumed(tmp_path):
    recording = photo(tmp_path / "a.jpg", {0x9011: None}, {2: (48.0, 51.0, 0.0), 4: (2.0, 21.0, 0.0)})
    assert recording.start_utc == EXACTLY + HOUR and "2023-02-13 02:59:06 UTC" in recording.warnings[0]


@pytest.mark.parametrize(
    ("name", "zone", "start", "warning"),
    [
        ("IMG_20230213_025906.jpg", "+01:00", EXACTLY, None),
        ("IMG_20230214_101500.jpg", "+01:00", EXACTLY, "The file’s is used"),
        ("IMG_20230213_035906.jpg", None, EXACTLY + HOUR, None),
        ("IMG_20230213_025906.jpg", None, TAKEN, "The name’s is used"),
    ],
)
def test_a_name_gives_way_to_a_time_with_a_zone(tmp_path, name, zone, start, warning):
    recording = photo(tmp_path / name, {0x9011: zone})
    assert recording.start_utc == start and ("no time zone" in recording.time_doubt) == (zone is None)
    assert warning in recording.warnings[0] if warning else not recording.warnings


@pytest.mark.parametrize(
    ("gps", "place"),
    [
        ({6: None}, (50.7844, 0.0804, None)),
        ({6: IFDRational(0, 0)}, (50.7844, 0.0804, None)),
        ({6: 0.0}, (50.7844, 0.0804, None)),
        ({5: b"\1", 1: "S", 3: "W"}, (-50.7844, -0.0804, -16)),
        ({2: (50.0, 47.064, IFDRational(0, 0))}, (50.7844, 0.0804, 16)),
        ({2: (IFDRational(0, 0),) * 3}, None),
        ({2: (0.0,) * 3, 4: (0.0,) * 3}, None),
        ({1: ""}, None),
    ],
)
def test_what_the_gps_did_not_know_is_not_made_up(tmp_path, gps, place):
    assert where(photo(tmp_path / "a.jpg", gps=gps)) == place


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    """It lasts 20 s."""
    return encode([SCENE[..., 0].copy()] * 40, tmp_path_factory.mktemp("clip") / "a.mp4", fps=2)


def tagged(clip, path, tags):
    options = [part for key, text in tags.items() for part in ("-metadata", f"{key}={text}")]
    remux("-i", clip, "-c", "copy", "-movflags", "use_metadata_tags", *options, path)
    return open_footage(path)


APPLE = {"com.apple.quicktime.creationdate": "2023-02-12T21:59:06-0500", "creation_time": "2023-03-01T10:00:00Z"}
AT_THE_END = {"creation_time": "2023-02-13T02:59:26Z"}
ANDROID = AT_THE_END | {"com.android.version": "13"}


@pytest.mark.parametrize(
    ("name", "tags", "start", "warning"),
    [
        ("IMG_1.mov", APPLE, TAKEN, None),
        ("2023-03-01 11.00.00.mov", APPLE, TAKEN, "The file’s is used"),
        ("a.mp4", ANDROID, TAKEN, None),
        ("a.mp4", ANDROID | {"com.android.capture.fps": "240"}, TAKEN, "slow motion"),
        ("PXL_20230213_025906424.mp4", ANDROID, EXACTLY, None),
        ("VID_20230213_082906.mp4", AT_THE_END, TAKEN, "UTC+5:30"),
        ("VID_20230212_185906.mp4", ANDROID, TAKEN, "UTC−8"),
        ("VID_20230212_185926.mp4", ANDROID, TAKEN + timedelta(seconds=20), "UTC−8"),
        ("VID_20230212_185740.mp4", ANDROID, TAKEN, "The file’s is used"),
        ("cam_20230213_025906.mp4", {"creation_time": "2023-03-01T10:00:00Z"}, TAKEN, "as a copy may be"),
    ],
)
def test_a_video_starts_when_its_first_frame_was_taken(clip, tmp_path, name, tags, start, warning):
    recording = tagged(clip, tmp_path / name, tags)
    assert recording.start_utc == start
    assert warning in recording.warnings[0] if warning else not recording.warnings


def test_the_length_of_a_long_video_is_not_taken_for_a_time_zone(tmp_path):
    long = encode([SCENE[..., 0].copy()] * 40, tmp_path / "a.mp4", fps="1/60")
    assert (
        tagged(long, tmp_path / "VID_20230213_035906.mp4", {"creation_time": "2023-02-13T03:39:06Z"}).start_utc == TAKEN
    )


@pytest.mark.parametrize(
    ("key", "text", "place"),
    [
        ("com.apple.quicktime.location.ISO6709", "-33.5000-070.2500+512.300/", (-33.5, -70.25, 512.3)),
        ("com.apple.quicktime.location.ISO6709", "+504703.84-0000449.44CRSWGS_84/", (50.7844, -0.0804, None)),
        ("location", "+9.2504-83.7465/", (9.2504, -83.7465, None)),
        ("location", "+00.0000+000.0000/", None),
        ("location", "The garden", None),
    ],
)
def test_a_video_gives_its_place_by_iso_6709(clip, tmp_path, key, text, place):
    assert where(tagged(clip, tmp_path / "a.mov", {key: text})) == place


@pytest.mark.parametrize(
    ("cards", "place"),
    [
        ({"SITELAT": "+50 47 03.8", "SITELONG": "-00 04 49.4", "SITEELEV": "16"}, (50.7844, -0.0804, 16)),
        ({"OBSLAT": "50:47:03.8 S", "OBSLONG": 359.9196}, (-50.7844, -0.0804, None)),
        ({"SITELAT": "unknown", "SITELONG": "1 2 3"}, None),
    ],
)
def test_a_fits_site_may_be_sexagesimal(tmp_path, cards, place):
    fits.writeto(tmp_path / "a.fits", SCENE[..., 0], fits.Header(cards))
    recording = open_footage(tmp_path / "a.fits")
    assert where(recording) == place and any("SITELAT" in text for text in recording.warnings) == (place is None)


def test_a_burst_is_timed_by_its_sub_seconds_and_not_by_whole_ones(tmp_path):
    for number, (second, part) in enumerate([(6, "424"), (6, "55"), (7, "000")]):
        photo(tmp_path / f"{number}.jpg", {0x9003: f"2023:02:13 03:59:0{second}", 0x9291: part})
    burst = open_footage(tmp_path)
    assert burst.start_utc == EXACTLY and burst.time_s == pytest.approx([0, 0.126, 0.576])
    for number in range(3):
        photo(tmp_path / f"{number}.jpg", {0x9003: f"2023:02:13 03:59:0{number}", 0x9291: None})
    with pytest.raises(InputError, match="--fps"):
        open_footage(tmp_path)


def steps():
    light = np.full((96, 128, 3), 0.01)
    light[:32, :32], light[:32, 32:64], light[64:, :32] = 0.4, 0.1, (0.4, 0.1, 0.02)
    return light


@pytest.mark.parametrize("name", ["a.dng", "renamed.tif"])
def test_raw_is_linear_upright_and_never_its_thumbnail(tmp_path, name):
    (tmp_path / name).write_bytes(cameras.dng(steps(), orientation=6))
    recording = open_footage(tmp_path / name)
    assert (recording.size, recording.start_utc, recording.exposure_s) == ((96, 128), EXACTLY, 10)
    assert where(recording) == (50.7844, 0.0804, 16)
    grey = np.rot90(recording.frame(0).pixels) / recording.full_scale
    assert (grey[16, 16], grey[16, 48], grey[48, 100]) == pytest.approx((0.4, 0.1, 0.01), rel=0.01)
    colour = np.rot90(next(recording.colour_frames()).pixels) / recording.full_scale
    assert colour[80, 16] == pytest.approx((0.4, 0.1, 0.02), abs=0.01)


@pytest.mark.parametrize("fills_at", [cameras.WHITE, 13_500])
def test_raw_is_saturated_where_one_colour_fills_the_sensor(tmp_path, fills_at):
    light = steps()
    light[64:, 96:], light[:32, 96:] = (0.3, 2, 0.3), 0.75
    (tmp_path / "a.dng").write_bytes(cameras.dng(light, fills_at=fills_at))
    recording = open_footage(tmp_path / "a.dng")
    grey = recording.frame(0).pixels / recording.full_scale
    assert (grey[80, 112], grey[16, 112]) == pytest.approx((1, 0.75), abs=0.005)


def test_a_cameras_own_tiff_is_not_raw(tmp_path):
    Image.fromarray(np.full((48, 64), 3000, np.uint16)).save(tmp_path / "a.tif", tiffinfo={271: "NIKON", 272: "D750"})
    assert np.all(open_footage(tmp_path / "a.tif").frame(0).pixels == 3000)


def test_a_real_dng_is_read(shared_data):
    chart = open_footage(shared_data / "footage" / "strangers" / "chart.dng")
    assert (chart.size, chart.start_utc, chart.exposure_s) == ((1734, 1156), None, None)
    assert 0.3 < chart.frame(0).pixels.max() / chart.full_scale < 0.8


def test_shots_saved_as_both_raw_and_jpeg_count_once(tmp_path):
    for number in range(2):
        photo(tmp_path / f"{number}.jpg")
        (tmp_path / f"{number}.dng").write_bytes(cameras.dng(steps(), shot=SHOT | {0x9291: f"{2 + 3 * number}"}))
    assert open_footage(tmp_path).time_s == pytest.approx([0, 0.3])


def _box(name, content):
    return (len(content) + 8).to_bytes(4) + name + content


@pytest.mark.parametrize(
    "data",
    [
        _box(b"ftyp", b"crx \0\0\0\1") + _box(b"CMT2", cameras.tiff(SHOT)) + _box(b"CMT4", cameras.tiff(GPS)),
        b"IIRO" + cameras.tiff({0x8769: SHOT, 0x8825: GPS})[4:],
    ],
    ids=["cr3", "orf"],
)
def test_tags_are_found_in_raw_files_that_are_not_tiff(tmp_path, data):
    (tmp_path / "a").write_bytes(data)
    details = raw.read_details(tmp_path / "a")
    assert (details.stamp.utc, details.exposure_s, details.place.height_msl_m) == (EXACTLY, 10, 16)
    with pytest.raises(InputError, match="RAW file"):
        open_footage(tmp_path / "a")


def test_measure_asks_for_a_height_that_the_file_lacks(cli, tmp_path):
    cards = fits.Header({"SITELAT": "50 47 04", "SITELONG": "00 04 49", "DATE-OBS": "2023-02-13T02:59:06"})
    fits.writeto(tmp_path / "sky.fits", np.zeros((64, 64), np.uint8), cards)
    status, _, errors = cli("measure", tmp_path / "sky.fits", "-o", tmp_path / "a.ecsv")
    assert status == 2 and "Give --elevation" in errors


@pytest.mark.thorough
def test_calibrate_needs_no_height_unless_it_saves_a_plate(cli, shared_data, tmp_path):
    photograph = shared_data / "footage" / "phones" / "IMG_20230213_035906.jpg"
    status, _, errors = cli("calibrate", photograph)
    assert status == 0 and "as at sea level" in errors and "The terrain there is at about" in errors
    assert "To take that, give --elevation" in cli("calibrate", photograph, "-o", tmp_path / "plate.json")[2]
