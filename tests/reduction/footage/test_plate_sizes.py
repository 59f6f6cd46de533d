"""A saved plate at another picture size, on a real night that ffmpeg has scaled, squeezed and cropped."""

import numpy as np
import pytest
from filming import remux
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from studio.astro.vectors import angle_deg
from studio.errors import InputError
from studio.formats.footage import open_footage
from studio.reduction.footage.calibration import calibrate
from studio.reduction.footage.plate_sizes import resized, saved_at_size
from studio.reduction.footage.stacking import Stack, stack_frames
from studio.reduction.footage.star_finding import find_sources
from studio.reduction.plate import grid_pixels
from studio.reduction.sightings import Site

SITE = Site(lat_deg=51.8831, lon_deg=-1.30616, height_msl_m=80)
CLOUD = find_sources(Stack(np.full((60, 80), 30, np.float32), 0, 255))


@pytest.fixture(scope="module")
def night(shared_data, tmp_path_factory):
    recording = open_footage(next((shared_data / "footage" / "tackley").glob("*212840*")))
    stack, path = stack_frames(recording), tmp_path_factory.mktemp("sizes") / "night.png"
    Image.fromarray(stack.pixels.astype(np.uint8)).save(path)
    return calibrate(find_sources(stack), recording.size, SITE, recording.start_utc), path


def converted(path, filters):
    remux("-i", path, "-vf", filters, "-c:v", "libx264", "-crf", "10", "-pix_fmt", "yuv420p", path.with_suffix(".mp4"))
    recording = open_footage(path.with_suffix(".mp4"))
    return recording.size, find_sources(stack_frames(recording))


@pytest.mark.parametrize(
    "filters",
    [
        "scale=854:480",
        "crop=960:720,scale=800:600",
        *(pytest.param(f"scale={size}", marks=pytest.mark.thorough) for size in ("1920:1080", "720:576", "800:600")),
    ],
)
def test_the_plate_agrees_with_the_stars_of_the_converted_picture(night, filters):
    saved, path = night
    size, sources = converted(path, filters)
    found, _ = saved_at_size(saved, size, sources, SITE, saved.time_utc)
    assert found.plate.model == saved.plate.model and found.photometry is None
    own = calibrate(sources, size, SITE, saved.time_utc, saved=found.plate)
    pixels = np.array([(star.x_px, star.y_px) for star in own.stars])
    misses_arcmin = 60 * angle_deg(own.plate.directions(pixels), found.plate.directions(pixels))
    assert len(pixels) > 20 and np.median(misses_arcmin / found.plate.errors_arcmin(pixels)) < 1


@pytest.mark.thorough
def test_a_crop_off_the_middle_is_left_to_the_stars(night):
    saved, path = night
    size, sources = converted(path, "crop=960:720:0:0")
    found, notes = saved_at_size(saved, size, sources, SITE, saved.time_utc)
    middle = found.plate.middle
    assert not notes and angle_deg(found.plate.directions(middle), saved.plate.directions(middle))[0] < 0.05


@pytest.mark.parametrize(("size", "word"), [((640, 360), "scaled"), ((1920, 1088), "scaled"), ((720, 576), "squeezed")])
def test_without_stars_it_says_what_is_assumed(night, size, word):
    found, (note,) = saved_at_size(night[0], size, CLOUD, SITE, night[0].time_utc)
    assert found.plate.size == size and f"assumed to show the same view, {word}" in note


def test_without_stars_another_shape_is_refused(night):
    with pytest.raises(InputError, match=r"1280×720, and the footage is 800×600.*cropped or squeezed"):
        saved_at_size(night[0], (800, 600), CLOUD, SITE, night[0].time_utc)


def test_errors_grow_beyond_the_old_picture(night):
    plate = night[0].plate
    wider = resized(night[0], (1280, 960), "widened").plate
    assert wider.errors_arcmin(np.array([[640.0, 0]])) > plate.errors_arcmin(np.array([[640.0, 0]])) + 3


@given(st.tuples(st.integers(100, 4000), st.integers(100, 4000)))
def test_a_scaled_plate_its_clones_and_its_stars_keep_their_directions(night, size):
    old = night[0].but(clones=(night[0].plate.but(kappa=0.5),), stars=night[0].stars[:3])
    new, pixels = resized(old, size), grid_pixels(size, 5)
    before = (pixels + 0.5) * np.divide(old.plate.size, size) - 0.5
    for was, now in ((old.plate, new.plate), (*old.clones, *new.clones)):
        assert now.directions(pixels) == pytest.approx(was.directions(before), abs=1e-9)
    assert np.all(new.plate.errors_arcmin(pixels) > 0.999 * old.plate.errors_arcmin(before))
    seen = [c.plate.directions(np.array([c.stars[0].x_px, c.stars[0].y_px])) for c in (old, new)]
    assert seen[0] == pytest.approx(seen[1], abs=1e-4)
