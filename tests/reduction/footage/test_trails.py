"""Meteors in single photographs: real ones, whose positions are model-labelled, and simulated ones."""

import tracemalloc

import cv2
import numpy as np
import pytest
from photographs import (
    CLUTTER,
    arc,
    eight_bit,
    glow,
    lies_on,
    light_curve,
    photograph,
    places,
    search,
    starry,
    with_meteor,
)

from studio.astro.vectors import norm

thorough = pytest.mark.thorough

RIGHT_ENDS = {
    "vienna": [(499, 340), (562, 439)],
    "short_trail": [(224, 128), (241, 162)],
    "IMG_20230213": [(640, 418), (446, 583)],
    "aircraft": None,
    "part_cloud": None,
    "clear.fits": None,
    "overcast": None,
    "025927": None,
}


def meteors(pixels, sky=None):
    return [candidate for candidate in search(pixels, sky) if candidate.weight > 0]


def end_miss_px(candidate, ends):
    return min(norm(places(candidate)[way] - ends).max() for way in ([0, -1], [-1, 0]))


def as_shot(pixels):
    return eight_bit(pixels) if (pixels % 1 == 0).all() else pixels


@pytest.mark.parametrize(
    "part",
    [pytest.param(part, marks=[thorough] * (part in ("clear.fits", "overcast", "025927"))) for part in RIGHT_ENDS],
)
def test_a_real_photograph_gives_its_meteor_and_nothing_else(shared_data, part):
    found, ends = meteors(as_shot(photograph(shared_data, part))), RIGHT_ENDS[part]
    assert len(found) == bool(ends)
    if ends:
        assert end_miss_px(found[0], ends) < 10 and not found[0].doubts


def test_the_real_aircraft_is_set_aside_for_its_lights(shared_data):
    candidates = search(as_shot(photograph(shared_data, "aircraft")))
    (aircraft,) = (each for each in candidates if end_miss_px(each, [(1656, 420), (1543, 821)]) < 12)
    assert aircraft.weight < 0 and "aircraft’s lights" in aircraft.doubts[0]
    assert len(candidates) <= 10 and all(each.doubts for each in candidates)
    assert [each.weight for each in candidates] == sorted((each.weight for each in candidates), reverse=True)


@thorough
@pytest.mark.parametrize(
    ("part", "path"),
    [
        ("beaumont", [(377, 437), (254, 209)]),
        ("chaligny", [(299, 140), (300, 78), (286, 36)]),
        ("flaring", [(122, 142), (112, 213)]),
        ("allsky_flare", [(338, 311), (364, 358)]),
        ("CZ0003_2021", [(1138, 506), (1037, 652)]),
        ("doorbell", [(250, 40), (700, 190)]),
        ("194911", [(499, 42), (468, 360)]),
        ("212224", [(416, 407), (459, 561)]),
        ("002555", [(757, 306), (810, 363)]),
    ],
)
def test_the_maximum_of_a_recording_gives_its_meteor_first(shared_data, part, path):
    first = meteors(eight_bit(photograph(shared_data, part)))[0]
    assert lies_on(first, np.vstack([arc(*path[:2]), arc(*path[-2:])]), 6)


@pytest.mark.parametrize("frame", [3, pytest.param(150, marks=thorough)])
def test_the_lines_on_a_road_are_under_the_skyline(shared_data, frame):
    candidates = search(eight_bit(photograph(shared_data, "road", frame)))
    assert candidates[0].weight < 0 and any("it lies under the skyline" in each.doubts for each in candidates)


def recoded(pixels, random):
    """A 16-bit picture is first stretched, as any program that shows one does."""
    quality = int(random.integers(50, 80))
    if as_shot(pixels).dtype != np.uint8:
        pixels = np.interp(pixels, np.percentile(pixels, [0.1, 99.7]), (0, 255))
    return cv2.imdecode(cv2.imencode(".jpg", eight_bit(pixels), [cv2.IMWRITE_JPEG_QUALITY, quality])[1], 0)


CHANGES = {
    "recoded": (recoded, lambda ends, _: ends),
    "halved": (
        lambda pixels, _: cv2.resize(as_shot(pixels), None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA),
        lambda ends, _: ends / 2,
    ),
    "tripled": (
        lambda pixels, _: cv2.resize(as_shot(pixels), None, fx=3, fy=3, interpolation=cv2.INTER_CUBIC),
        lambda ends, _: ends * 3 + 1,
    ),
    "mirrored": (lambda pixels, _: as_shot(pixels)[:, ::-1], lambda ends, width: ends * (-1, 1) + (width - 1, 0)),
    "lighter": (lambda pixels, random: 255 * (pixels / 255) ** random.uniform(0.5, 0.7), lambda ends, _: ends),
    "darker": (lambda pixels, random: 255 * (pixels / 255) ** random.uniform(1.4, 1.8), lambda ends, _: ends),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize(
    "part", [pytest.param(part, marks=[thorough] * (part != "short_trail")) for part in RIGHT_ENDS]
)
def test_the_verdict_outlives_a_change_to_the_picture(shared_data, part, change):
    pixels, (alter, move) = photograph(shared_data, part), CHANGES[change]
    altered = alter(pixels, np.random.default_rng(len(part)))
    found, ends = meteors(altered), RIGHT_ENDS[part]
    assert len(found) == bool(ends)
    if ends:
        assert end_miss_px(found[0], move(np.array(ends), pixels.shape[1])) < 14 * max(len(altered) / len(pixels), 1)


@thorough
def test_a_short_trail_is_found_in_a_picture_enlarged_eightfold(shared_data):
    pixels = eight_bit(photograph(shared_data, "short_trail"))
    (found,) = meteors(cv2.resize(pixels, None, fx=8, fy=8, interpolation=cv2.INTER_CUBIC))
    assert end_miss_px(found, 8 * np.array(RIGHT_ENDS["short_trail"])) < 80


@pytest.mark.parametrize(
    ("kind", "sigmas"), [("short", 12), ("flaring", 60), ("plain", 3000), ("chopped", 80), ("veiled", 60)]
)
def test_a_simulated_meteor_is_found_and_centred(kind, sigmas):
    random = np.random.default_rng(5)
    laid = with_meteor(starry(random), random, kind, sigmas)
    (found,) = meteors(eight_bit(laid.pixels))
    assert lies_on(found, laid.path, 0.4)


def test_a_fireball_that_crosses_a_fisheye_is_followed_from_edge_to_edge():
    random, path = np.random.default_rng(1), arc((-20, 180), (660, 150), -0.13)
    sky = starry(random)
    (found,) = meteors(eight_bit(sky + glow(sky.shape, path, 40 + 400 * light_curve(random, len(path)))))
    assert lies_on(found, path, 0.4) and np.ptp(places(found)[:, 0]) > 610


def test_a_trail_does_not_run_on_to_the_stars_beyond_its_ends():
    sky, path = starry(np.random.default_rng(2)), arc((200, 200), (320, 290))
    picture = sky + glow(sky.shape, path, np.linspace(12, 70, len(path)))
    picture += glow(sky.shape, np.array([(189.6, 192.2), (332, 299)]), 900)
    (found,) = meteors(eight_bit(picture))
    assert end_miss_px(found, path[[0, -1]]) < 4


def test_points_in_a_shutters_breaks_are_kept_as_rough():
    random, path = np.random.default_rng(3), arc((100, 100), (400, 300))
    sky, is_open = starry(random), np.arange(len(path)) % 60 < 36
    (found,) = meteors(eight_bit(sky + glow(sky.shape, path, 300 * light_curve(random, len(path)) * is_open)))
    rough = np.array([point.rough_px > 0 for point in found.track])
    assert 0 < rough.mean() < 0.5 and norm(places(found)[rough, None] - path).min(axis=1).max() < 1


REASONS = {
    "satellite": "evenly",
    "dashed aircraft": "dashed",
    "beaded aircraft": "dashed",
    "lamps": "separate spots",
    "caption": "lettering",
    "overlay": "overlay",
    "building": "roof",
    "spikes": "spikes",
    "star trails": "trails of stars",
    "column": "column",
    "contrail": "contrail",
}


@pytest.mark.parametrize("kind", CLUTTER)
def test_clutter_is_set_aside_with_its_reason(kind):
    random = np.random.default_rng(7)
    candidates = search(eight_bit(CLUTTER[kind](starry(random), random)))
    assert candidates[0].weight <= 0 and any(REASONS[kind] in each.reason for each in candidates)


@pytest.mark.parametrize("kind", [pytest.param(kind, marks=[thorough] * (kind != "star trails")) for kind in CLUTTER])
def test_a_meteor_comes_first_among_clutter(kind):
    random = np.random.default_rng(8)
    laid = with_meteor(starry(random), random, "plain", 60)
    assert lies_on(meteors(eight_bit(CLUTTER[kind](laid.pixels, random)))[0], laid.path)


def test_a_mask_hides_a_trail():
    random = np.random.default_rng(4)
    laid = with_meteor(starry(random), random, "plain", 60)
    sky = cv2.polylines(np.ones(laid.pixels.shape, np.uint8), [laid.path.astype(np.int32)], False, 0, 30) > 0
    assert meteors(eight_bit(laid.pixels)) and not meteors(eight_bit(laid.pixels), sky)


@pytest.mark.parametrize("shape", [(32, 32), (32, 4100), (300, 200)])
@pytest.mark.parametrize("level", [0, 255])
def test_a_blank_picture_gives_nothing(shape, level):
    assert search(np.full(shape, level, np.uint8)) == ()


def test_a_trail_on_pure_black_is_found():
    path = arc((60, 50), (250, 170))
    (found,) = meteors(eight_bit(glow((240, 320), path, 200 * light_curve(np.random.default_rng(0), len(path)))))
    assert lies_on(found, path, 0.4)


@thorough
def test_48_megapixels_take_little_memory_and_are_centred_at_full_size():
    random, path = np.random.default_rng(6), arc((300, 200), (1100, 700))
    picture = np.tile(eight_bit(starry(random, (1600, 1200), 4)), (5, 5))
    trail = glow((1200, 1600), path, 150 * light_curve(random, len(path)), 1.6)
    picture[1200:2400, 1600:3200] = eight_bit(picture[1200:2400, 1600:3200] + trail)
    tracemalloc.start()
    first = meteors(picture)[0]
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert lies_on(first, path + np.array([1600, 1200]), 0.4) and peak_bytes < 4 * picture.size
