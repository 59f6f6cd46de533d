"""The fireball as it is drawn, on an empty frame with nothing but its own layer."""

from dataclasses import replace
from datetime import UTC, datetime
from functools import cache

import numpy as np
import pytest
from watching import scene_with, stated

from studio.export.film.softening import _flickers
from studio.reduction.published import Published
from studio.reduction.sightings import Event
from studio.render.event.fireball import draw_fireball
from studio.render.event.shine import light_colour, lux_at_100_km
from studio.render.event.site import draw_site
from studio.render.ink import Ink
from studio.render.opengl.canvas import Shapes
from studio.scene.brilliance import Brilliance
from studio.scene.cut import cut_scene, still_state
from studio.scene.edits import with_shot
from studio.scene.fireball_colour import fireball_colour
from studio.scene.project import Project
from studio.scene.scene import Scene
from studio.scene.stage import Stage
from tests.support.fragments import shedding

SIZE = (640, 360)
NIGHT, NOON, DUSK = (datetime(2023, 3, 21, *clock, tzinfo=UTC) for clock in ((0, 0), (12, 0), (18, 47)))


@cache
def scene_of(magnitude, time=NIGHT, shot="flight"):
    place = {"begin_lat_deg": 45, "begin_lon_deg": 0, "begin_height_km": 90, "end_height_km": 25}
    given = Published(
        time_utc=time, speed_km_s=18, azimuth_deg=0, slope_deg=35, peak_absolute_magnitude=magnitude, **place
    )
    return cut_scene(Project(event=Event(name="test", sightings=(), published=given)), SIZE, shot)[0]


def at(scene, part, **look):
    state = scene.bare_state(scene.film.shots[0], 0.5)
    return replace(state, event_time_s=part * scene.stage.path.duration_s, look=state.look.but(**look))


def with_curve(scene, change):
    stage = Stage(scene.stage.solution)
    stage.brilliance = Brilliance(change(stage.path.time_s / stage.path.duration_s), "measured")
    return Scene(stage, scene.film, scene.subjects.aspect)


@pytest.fixture
def drawn(renderer):
    def draw(state):
        ink = Ink(state.camera, SIZE)
        draw_fireball(ink, state)
        frame = renderer.canvas.draw(SIZE, Shapes([], ink.triangles()))[..., :3].astype(int)
        return frame - renderer.canvas.draw(SIZE, Shapes([], Ink(state.camera, SIZE).triangles()))[..., :3]

    return draw


def near(frame, state, point, reach=6):
    x, y = state.camera.project(point, SIZE)[0].round().astype(int)
    return frame[y - reach : y + reach + 1, x - reach : x + reach + 1]


def along(frame, state, part, reach=6):
    return near(frame, state, state.stage.path.position_at(part * state.stage.path.duration_s), reach)


def test_light_grows_with_the_magnitude_and_the_faintest_still_shows(drawn):
    frames = [drawn(at(scene_of(magnitude), 0.7)) for magnitude in (2, -9, -17, -27)]
    light = np.array([frame.sum() for frame in frames])
    assert np.all(light[1:] > 2 * light[:-1]) and frames[0].max() > 150


def test_the_full_moons_magnitude_sheds_the_full_moons_light():
    scene = with_curve(scene_of(-9), lambda part: np.full(len(part), -12.7))
    assert lux_at_100_km(at(scene, 0.5)) == pytest.approx(0.3, rel=0.05)
    assert lux_at_100_km(at(scene, 1.1)) < 1e-7


@pytest.mark.thorough
def test_a_witness_sees_less_from_afar_and_nothing_of_an_ordinary_meteor_by_day(drawn):
    state = at(scene_of(-9, shot="witness"), 0.7)
    head = state.stage.path.position_at(state.event_time_s)
    afar = replace(state, camera=replace(state.camera, position=head + 3 * (state.camera.position - head)))
    afar = replace(afar, camera=replace(afar.camera, space="sky"))
    assert 0 < drawn(afar).sum() < drawn(state).sum() / 2
    assert drawn(at(scene_of(0, NOON, "witness"), 0.7)).max() < 10 < drawn(at(scene_of(0, NIGHT, "witness"), 0.7)).max()


def test_a_flare_leaves_a_knot_in_the_train(drawn):
    scene = with_curve(scene_of(-9, shot="witness"), lambda part: -6 - 6 * np.exp(-(((part - 0.6) / 0.03) ** 2)))
    frame = drawn(state := at(scene, 1.1))
    assert along(frame, state, 0.6).sum() > 2.5 * max(along(frame, state, part).sum() for part in (0.45, 0.8))


@pytest.mark.thorough
def test_dust_shows_only_for_a_large_fireball_in_sunlight(drawn):
    def left(magnitude, time, part):
        state = at(scene_of(magnitude, time, "witness"), 12)
        return along(drawn(state), state, part, 14).sum()

    assert left(-20, NOON, 0.75) > 2 * left(-20, NOON, 0.2) > 0
    assert left(-20, NIGHT, 0.75) == left(-7, NOON, 0.75) == 0
    assert left(-20, DUSK, 0.4) > 0 == left(-20, DUSK, 0.9), "the Earth's shadow has reached its lower end"


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_the_summary_shows_the_measured_line_through_the_dust(drawn, theme):
    frame = drawn(state := at(scene_of(-25, NOON, "summary"), 3, theme=theme))
    for part in (0.1, 0.5, 0.8):
        red, _, blue = along(frame, state, part, 1).reshape(-1, 3).T
        assert (red - blue).max() > 60


def test_the_users_colour_comes_before_the_footages_and_tints_the_head(drawn):
    event = shedding(0)[0]
    filmed = event.but(sightings=(event.sightings[0].but(colour="#ff8040"), *event.sightings[1:]))
    scene = cut_scene(Project(event=filmed), SIZE, "flight")[0]
    assert fireball_colour(scene_of(-9).stage, None).basis == "usual"
    for chosen, expected in ((None, (1, 0.5, 0.25)), ("#204080", (0.25, 0.5, 1))):
        state = at(scene, 0.7, fireball_colour=chosen)
        assert light_colour(state) == pytest.approx(expected, abs=0.01)
        assert along(drawn(state), state, 0.78, 3).sum(axis=(0, 1)).argmax() == np.argmax(expected)


@pytest.mark.parametrize("theme", ["dark", "light"])
@pytest.mark.thorough
def test_a_fragment_is_drawn_only_once_it_has_been_seen(drawn, theme):
    event, truth = shedding(aside_km=9)
    both, unparted = (cut_scene(Project(event=each), SIZE, "chase")[0] for each in (event, shedding(aside_km=0)[0]))
    assert np.array_equal(drawn(at(both, 0.5, theme=theme)), drawn(at(unparted, 0.5, theme=theme)))
    state = at(both, 0.85, theme=theme)
    added = drawn(state) - drawn(at(unparted, 0.85, theme=theme))
    assert near(added, state, truth.position_at(state.event_time_s), 1).max() > 80


def test_a_flicker_far_below_the_peak_is_screened_too():
    def curve(part):
        return -10 + 0.6 * np.sin(60 * np.pi * part) * (part < 0.7) - 14 * np.maximum(part - 0.7, 0) / 0.3

    steady = scene_of(-9)
    steady = Scene(steady.stage, with_shot(steady.film, 0, length_s=5), steady.subjects.aspect)
    assert _flickers(with_curve(steady, curve)) and not _flickers(steady)


@pytest.mark.parametrize(("magnitude", "is_ringed"), [(0, True), (-14, False)])
def test_a_faint_and_short_meteor_is_ringed_for_a_witness(magnitude, is_ringed):
    ends = (51.0, -1.0, 95), (51.02, -1.02, 91)
    event = stated(*ends, time_utc=NIGHT, speed_km_s=35, peak_absolute_magnitude=magnitude)
    state = still_state(scene_with(event, ["witness"]))
    draw_site(ink := Ink(state.camera, (1920, 1080)), state)
    assert bool(len(ink.triangles().corners)) == is_ringed
