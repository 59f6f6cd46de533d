import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from studio.astro.earth import to_ecef_km
from studio.render.earth.baked import baked
from studio.render.earth.region import Region
from studio.render.type.sprites import Placed, Style, paint, text_sprite
from studio.scene.camera import TO_UNIT_SPHERE

SIZE = (960, 540)


def colour_at(frame, state, point):
    x, y = state.camera.project(point, SIZE)[0].astype(int)
    return frame[y - 1 : y + 2, x - 1 : x + 2, :3].mean(axis=(0, 1))


def bare(state, **look):
    keep = {layer: state.opacity[layer] * (layer == "atmosphere") for layer in state.opacity}
    return replace(state, opacity=keep, captions=(), notes=(), look=state.look.but(**look))


def test_frames_are_the_same_in_any_order_and_after_other_sizes(renderer, winchcombe_scene):
    times = [1, 13, 24, 26.8, 31, 41]
    forward = [renderer.draw(winchcombe_scene.state_at(t), SIZE) for t in times]
    assert renderer.draw(winchcombe_scene.state_at(5), (333, 777)).shape == (777, 333, 4)
    for seconds, frame in zip(times[::-1], forward[::-1], strict=True):
        assert np.array_equal(renderer.draw(winchcombe_scene.state_at(seconds), SIZE), frame)
        assert frame[..., :3].std() > 8
        assert frame[..., 3].min() == 255


def test_the_fireball_is_the_brightest_thing_and_lights_the_ground(renderer, winchcombe_scene):
    state, stage = winchcombe_scene.state_at(13), winchcombe_scene.stage
    frame, ground = renderer.draw(state, SIZE), renderer.draw(bare(state), SIZE)
    assert colour_at(frame, state, stage.path.position_at(state.event_time_s)).min() > 250
    assert ground[..., :3].mean(axis=2).max() < 235
    near = to_ecef_km(51.78, -2.5)
    assert colour_at(frame, state, near)[1] > colour_at(ground, state, near)[1] + 5


@pytest.mark.parametrize("style", ["day", "map"])
def test_land_and_sea_lie_under_their_coordinates(renderer, winchcombe_scene, style):
    state = bare(winchcombe_scene.state_at(13), earth_style=style)
    frame = renderer.draw(state, SIZE)
    wales, cardigan_bay, severn = (
        colour_at(frame, state, to_ecef_km(*p)) for p in ((52.3, -3.7), (52.5, -4.5), (51.42, -3.05))
    )
    assert wales[0] > 1.4 * max(cardigan_bay[0], severn[0])


def test_the_globe_is_lit_as_it_was(renderer, winchcombe_scene):
    state = bare(winchcombe_scene.state_at(0))
    frame = renderer.draw(state, SIZE)
    nebraska_afternoon, sahara_night = (colour_at(frame, state, to_ecef_km(*p)).sum() for p in ((42, -101), (27, -6)))
    assert nebraska_afternoon > 1.3 * sahara_night


@pytest.mark.parametrize(
    ("centre", "land", "sea"),
    [
        ((-17, 180), [(-17.8, 178.0), (-16.55, 179.4), (-16.83, -179.97)], [(-17.6, 179.7), (-17.5, -179.6)]),
        ((90, 0), [(82.5, -40), (79, 16)], [(89.9, 10), (86, 179.9), (86, -179.9)]),
        ((-90, 0), [(-89.9, 5), (-85, 90), (-80, 0.01)], []),
        ((47, -87), [(46, -89)], [(47.6, -87.5), (44, -87)]),
    ],
)
def test_coasts_hold_at_the_date_line_the_poles_and_lakes(centre, land, sea):
    region = Region(*centre)
    mask = region.land_mask()
    for place in (*land, *sea):
        column, row = region.to_texels(to_ecef_km(*place) * TO_UNIT_SPHERE).round().astype(int)
        assert mask[row, column] == (255 if place in land else 0), place


def test_a_damaged_or_unwritable_cache_only_costs_time(tmp_path, monkeypatch):
    monkeypatch.setenv("FIREBALL_STUDIO_CACHE", str(tmp_path))
    bakes = []

    def texture():
        return baked("key", lambda: bakes.append(1) or (np.arange(5000), np.eye(3)))

    assert np.array_equal(texture()[1], texture()[1]) and len(bakes) == 1
    (cached,) = tmp_path.iterdir()
    cached.write_bytes(cached.read_bytes()[:1000])
    assert texture()[0][-1] == 4999 and len(bakes) == 2
    monkeypatch.setenv("FIREBALL_STUDIO_CACHE", str(cached / "under a file"))
    assert texture()[0][-1] == 4999


def test_the_cache_drops_what_was_used_longest_ago(tmp_path, monkeypatch):
    monkeypatch.setenv("FIREBALL_STUDIO_CACHE", str(tmp_path))
    monkeypatch.setattr(sys.modules[baked.__module__], "_MOST_BYTES", 25_000)
    for age, key in enumerate("abc"):
        baked(key, lambda: (np.zeros(10_000, np.uint8),))
        os.utime(max(tmp_path.iterdir(), key=lambda path: path.stat().st_mtime), (age, age))
    assert [baked(key, lambda: (np.ones(1),))[0][0] for key in "cba"] == [0, 0, 1]


def test_the_type_covers_accents_greek_and_cyrillic():
    style = Style("Inter-Regular", 30, "#ffffff")
    pictures = {text_sprite(letter, style).pixels.tobytes() for letter in "őȘΩЖ\U0010fff0"}
    assert len(pictures) == 5


@pytest.mark.parametrize(("x", "y", "shows"), [(-20.5, -10.2, True), (40, 30, True), (-500, 5, False), (5, 500, False)])
def test_type_may_hang_over_the_edge(x, y, shows):
    frame = np.zeros((50, 50, 4), np.uint8)
    paint(frame, Placed(text_sprite("MMM", Style("Inter-Regular", 30, "#ffffff")), x, y, 1, "key"))
    assert frame.any() == shows


def test_a_film_does_not_load_the_steadying_of_footage():
    code = "import sys, studio.export.film.writing; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "studio.render.renderer" in loaded and "footage.registration" not in loaded
