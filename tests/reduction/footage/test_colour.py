"""A meteor's colour, from footage to the camera file."""

import numpy as np
import pytest
from PIL import Image

import studio
from studio.formats import gfe_writer
from studio.formats.footage.pictures import open_sequence
from studio.reduction.footage.candidates import Point
from studio.reduction.footage.colour import colour_of
from tests.support.events import body, seen

GREEN, GREY, TOWN_SKY = np.array([0.3, 1.0, 0.5]), np.ones(3), np.array([0.06, 0.03, 0.01])


def measured(folder, light, sky, peak):
    rows, columns = np.indices((96, 128))
    track = tuple(Point(frame=n, time_s=n / 25, x_px=40 + 6 * n, y_px=48, flux=1, radius_px=6) for n in range(6))
    for n, point in enumerate(track):
        spot = peak / (1 + ((columns - point.x_px) ** 2 + (rows - point.y_px) ** 2) / 9) ** 2
        noise = np.random.default_rng(n).normal(0, 1.5, (*spot.shape, 1))
        pixels = 255 * (sky + spot[..., None] * light) ** (1 / 2.2) + noise
        Image.fromarray(np.clip(pixels, 0, 255).round().astype(np.uint8)).save(folder / f"{n}.png")
    return colour_of(open_sequence(folder, 25), track)


@pytest.mark.parametrize("peak", [0.5, 40])
def test_the_colour_is_found_under_a_town_sky_even_if_the_head_is_white(tmp_path, peak):
    colour = measured(tmp_path, GREEN, TOWN_SKY, peak)
    assert list(bytes.fromhex(colour[1:])) == pytest.approx(255 * GREEN ** (1 / 2.2), abs=6)


def test_monochrome_or_empty_footage_gives_none(tmp_path):
    assert measured(tmp_path, GREY, 0.03 * GREY, 5) is None
    assert measured(tmp_path, GREY * [0.97, 1, 0.97], 0.03 * GREY * [0.9, 1, 0.9], 5) is None
    assert measured(tmp_path, GREEN, TOWN_SKY, 0) is None


@pytest.mark.parametrize(("written", "read"), [("#80ffaa", "#80ffaa"), ("greenish", None)])
def test_the_camera_file_carries_it(tmp_path, written, read):
    path = tmp_path / "a.ecsv"
    gfe_writer.write(seen(body(), frames_per_s=2).sightings[0].but(colour="#80ffaa"), path)
    path.write_text(path.read_text().replace("#80ffaa", written))
    assert studio.load(path).event.sightings[0].colour == read
