import io
import os

import numpy as np
import pillow_heif
import pytest
from media_files import BLUE, GREEN, RED, WHITE, corners, quarters, write_photo
from PIL import Image, ImageCms
from PIL.ExifTags import Base

from studio.errors import InputError
from studio.formats.media.opening import open_media
from studio.formats.media.photos import photo_facts, photo_pixels
from studio.formats.media.stamp import stamp_of

pillow_heif.register_heif_opener()
UPRIGHT = np.array([RED, GREEN, BLUE, WHITE])


def pixels_of(path):
    return photo_pixels(stamp_of(path))


def tags(**values):
    exif = Image.Exif()
    exif.update({Base[name]: value for name, value in values.items()})
    return exif.tobytes()


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "webp", "heic"])
def test_a_photograph_taken_on_its_side_is_upright(tmp_path, suffix):
    path = write_photo(tmp_path / f"a.{suffix}", np.rot90(quarters()), exif=tags(Orientation=6))
    assert photo_facts(stamp_of(path)).aspect == 1.5
    assert corners(pixels_of(path)) == pytest.approx(UPRIGHT, abs=8)


def test_sixteen_bits_cmyk_and_a_palette_keep_their_tones(tmp_path):
    deep = write_photo(tmp_path / "deep.png", np.full((8, 8), 100 * 257, np.uint16))
    assert pixels_of(deep)[0, 0].tolist() == [100, 100, 100, 255]
    Image.fromarray(quarters()).convert("CMYK").save(tmp_path / "print.jpg", quality=95)
    Image.fromarray(quarters()).quantize(4).save(tmp_path / "few.png")
    for name in ("print.jpg", "few.png"):
        assert corners(pixels_of(tmp_path / name)) == pytest.approx(UPRIGHT, abs=4)


def test_a_colour_profile_is_obeyed_and_a_damaged_one_is_passed_over(tmp_path):
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = srgb.replace(b"rXYZ", b"....").replace(b"bXYZ", b"rXYZ").replace(b"....", b"bXYZ")
    assert ImageCms.ImageCmsProfile(io.BytesIO(swapped))
    assert corners(pixels_of(write_photo(tmp_path / "a.png", icc_profile=swapped))) == pytest.approx(
        UPRIGHT[:, ::-1], abs=2
    )
    assert (corners(pixels_of(write_photo(tmp_path / "b.png", icc_profile=b"nonsense"))) == UPRIGHT).all()


def test_transparency_is_kept_and_its_hidden_colour_is_not(tmp_path):
    rgba = np.dstack([quarters(), np.full((64, 96), 255, np.uint8)])
    rgba[32:, :, 3] = 0
    path = write_photo(tmp_path / "a.png", rgba)
    assert pixels_of(path)[[0, -1], -1].tolist() == [[*GREEN, 255], [0, 0, 0, 0]]
    assert photo_facts(stamp_of(path)).is_cut_out


def test_a_large_photograph_is_decoded_only_as_finely_as_it_is_needed(tmp_path):
    stamp = stamp_of(write_photo(tmp_path / "a.jpg", quarters(12_400, 64)))
    assert [photo_pixels(stamp, px).shape[1] for px in (500, 3100, 4000, 20_000)] == [3100, 3100, 6200, 12_400]


def test_a_file_that_changes_is_read_again(tmp_path):
    path = write_photo(tmp_path / "a.bmp")
    before = pixels_of(path)
    os.utime(write_photo(path, quarters()[::-1]), ns=(0, 0))
    assert (pixels_of(path) == before[::-1]).all()


def test_the_credit_comes_from_the_file_and_the_kind_from_its_content(tmp_path):
    path = write_photo(tmp_path / "a.jpg", exif=tags(Copyright="© Museu\nde Ciències".encode(), Artist="A camera"))
    assert open_media(path.rename(tmp_path / "a.mp4")).media.photo.credit == "© Museu de Ciències"


@pytest.mark.parametrize(
    "spoil, cause",
    [
        (lambda path: path.write_bytes(path.read_bytes()[:700]), "damaged or cut off"),
        (lambda path: path.write_text("Not a picture at all"), "cannot be read as a photograph or a video"),
        (lambda path: path.write_bytes(b""), "cannot be read"),
        (lambda path: path.unlink(), "missing"),
        (lambda path: (path.unlink(), path.mkdir()), "missing"),
    ],
)
def test_a_bad_file_is_named(tmp_path, spoil, cause):
    spoil(path := write_photo(tmp_path / "stone.jpg"))
    with pytest.raises(InputError, match=f"stone.jpg: .*{cause}"):
        open_media(path)
