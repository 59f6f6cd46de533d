"""The Milky Way, the Moon and the planets, as the pixels show them."""

from dataclasses import replace
from datetime import UTC, datetime

import cv2
import numpy as np
import pytest
from dialects import read
from events import TYPED

from studio.astro import earth
from studio.astro.time import tt_days
from studio.astro.vectors import from_angles, norm, unit
from studio.render.dome import draw_dome
from studio.render.ink import Ink
from studio.render.opengl.canvas import Shapes
from studio.render.sky.backdrop import Backdrop, backdrop_for
from studio.render.sky.milky_way import exposure, milky_way_for
from studio.render.sky.moon import moon_at, to_the_moon_km, true_moon
from studio.render.sky.night_sky import draw_sky
from studio.render.sky.seeing import space_from_j2000
from studio.render.sky.solar_system import mark_diameters, planet_places
from studio.scene.camera import Camera
from studio.scene.cut import cut_scene, still_state
from studio.scene.project import Project

SIZE, NORTH = (320, 240), np.array([0, 0, 1.0])
OBJECTS = {"ω Centauri": (201.697, -47.480), "M31": (10.685, 41.269), "M42": (83.82, -5.39), "M8": (270.92, -24.38)}
NEW_MOON, CRESCENT, FULL_MOON = "2023-07-17T23:00:00", "2023-03-25T19:30:00", "2023-07-03T23:00:00"


def state_of(time=NEW_MOON, shot="witness"):
    event = read(TYPED.replace("2023-05-05T17:00:00", time))[0]
    return still_state(cut_scene(Project(event=event), SIZE, shot)[0], None)


def facing(state, forward, up=NORTH, **changes):
    right = unit(np.cross(forward, up))
    axes = np.array([right, np.cross(unit(forward), right), unit(forward)])
    return replace(state, camera=replace(state.camera, axes=axes, shift=(0.0, 0.0), **changes))


def alone(renderer, state, part, size=SIZE):
    """The light that one part of the backdrop adds to an empty frame."""
    no_ink, only = Ink(state.camera, size).triangles(), Backdrop(**{part: getattr(backdrop_for(state, size), part)})
    shown, empty = (
        renderer.canvas.draw(size, Shapes([], no_ink, sky))[..., :3].mean(axis=-1) for sky in (only, Backdrop())
    )
    return shown - empty


@pytest.fixture(scope="module")
def night():
    return state_of()


@pytest.mark.parametrize("space", ["sky", *(pytest.param(s, marks=pytest.mark.thorough) for s in ("sun", "earth"))])
def test_the_milky_ways_clusters_and_galaxies_lie_at_their_catalogue_places(renderer, night, space):
    for name, place in OBJECTS.items():
        state = replace(night, camera=replace(night.camera, space=space))
        toward = space_from_j2000(state) @ from_angles(*place)
        lens = {"focal": 4.0, "is_round": space == "sky", "position": 1e5 * toward}
        state = facing(state, toward + np.array([0.05, 0.04, 0.03]), **lens)
        x, y = state.camera.own_to_px(state.camera.axes @ toward, SIZE) - 0.5
        near = cv2.getRectSubPix(alone(renderer, state, "milky_way").astype(np.float32), (41, 41), (x, y))
        peak = np.unravel_index(cv2.GaussianBlur(near, (0, 0), 1.5).argmax(), near.shape)
        assert np.degrees(norm(np.subtract(peak, 20.0)) / (4 * SIZE[1])) < 0.15, name


def test_the_earth_hides_the_milky_way_right_to_its_limb(renderer, night):
    centre = space_from_j2000(night) @ from_angles(271.0, -29.0)
    for distance_km in (30_000, 300_000):
        state = facing(night, centre, position=-distance_km * centre, focal=2.0)
        light, (y, x) = alone(renderer, state, "milky_way"), np.mgrid[: SIZE[1], : SIZE[0]] + 0.5
        radii = np.hypot(x - 160, y - 120) / (2 * SIZE[1] * np.tan(np.arcsin(earth.MEAN_RADIUS_KM / distance_km)))
        assert light[radii < 0.98].max() == 0 and light[(radii > 1.05) & (radii < 1.3)].mean() > 5


@pytest.mark.thorough
def test_twilight_moonlight_and_its_layer_fade_the_milky_way(night):
    dark, moonlit = exposure(night)[0], exposure(state_of(FULL_MOON))[0]
    assert 0 < moonlit < 0.4 * dark
    assert exposure(state_of("2023-07-17T19:15:00"))[0] < 0.1 * dark  # the Sun is 8° down
    assert milky_way_for(night, SIZE)
    assert milky_way_for(replace(night, opacity={**night.opacity, "stars": 0.0}), SIZE) is None


def test_no_cell_is_drawn_where_the_band_is_not_or_where_the_ground_is(night):
    pole = space_from_j2000(night) @ from_angles(192.86, 27.13)
    assert milky_way_for(facing(night, pole, position=1e5 * pole, focal=1.5), SIZE) is None
    assert milky_way_for(facing(night, -night.camera.position, focal=1.5), SIZE) is None


def test_a_window_shows_the_same_sky_as_the_whole_frame(renderer):
    state = state_of(shot="orbit")
    centre, saturn = space_from_j2000(state) @ from_angles(266.4, -29.0), planet_places(state)["Saturn"]
    state = facing(state, centre, position=saturn - 2 * centre, distance=2.0)
    draw = renderer.windows(state, SIZE, None)
    whole, part = draw((0, 0), SIZE).astype(int), draw((150, 100), (120, 90))
    assert whole[120, 160, 0] > 25 and np.percentile(np.abs(whole[100:190, 150:270] - part), 99.5) <= 2


@pytest.mark.thorough
def test_the_moons_lit_side_faces_the_sun_and_the_earth_lights_the_rest(renderer):
    state = state_of(CRESCENT)
    state = facing(state, to_the_moon_km(state), unit(state.camera.position), focal=80.0)
    light, radius_px = alone(renderer, state, "moon"), true_moon(state, SIZE).radius_px
    y, x = np.nonzero(light > 75)
    sunward = unit(state.camera.axes[:2] @ state.sun_direction)
    assert unit(np.array([x.mean() - 159.5, y.mean() - 119.5])) @ sunward > 0.98
    assert len(x) / (np.pi * radius_px**2) == pytest.approx(0.19, abs=0.05)
    column, row = (np.array([160, 120]) - 0.5 * radius_px * sunward).astype(int)
    assert 5 < light[row, column] < 40


@pytest.mark.thorough
def test_the_full_moon_has_its_seas_to_the_north_and_east_and_hides_the_stars(renderer):
    state = state_of(FULL_MOON)
    state = facing(state, to_the_moon_km(state), focal=80.0)
    light = alone(renderer, state, "moon")
    north_east, south_west = light[70:115, 105:155].mean(), light[130:175, 165:205].mean()
    assert north_east < 0.8 * south_west

    def stars_drawn(distance_km):
        """The Moon stays in the same direction, but from 3000 km it fills the frame."""
        place = to_the_moon_km(state) + state.camera.position
        near = facing(state, place, position=place - distance_km * unit(place), focal=2.0)
        draw_sky(ink := Ink(near.camera, SIZE), near)
        return len(ink.triangles().corners)

    assert stars_drawn(3000) < 0.2 * stars_drawn(200_000)


def test_the_moon_is_dark_in_the_eclipse_of_21_january_2019_and_not_a_month_later():
    eclipse, after = (tt_days(datetime(2019, *day, tzinfo=UTC)) for day in ((1, 21, 5, 12), (2, 19, 15, 54)))
    assert moon_at(eclipse).light < 0.01 and norm(moon_at(eclipse).shadow) == pytest.approx(1.38, abs=0.1)
    assert moon_at(after).shadow is None and moon_at(after).light > 0.9


@pytest.mark.thorough
@pytest.mark.parametrize("theme", ["dark", "light"])
def test_a_close_planet_is_a_globe_lit_from_the_sun_in_either_theme(renderer, theme):
    state = state_of(shot="orbit")
    venus, before = planet_places(state)["Venus"], mark_diameters(state)["Venus"]
    across = unit(np.cross(NORTH, venus))
    state = facing(state, across, position=venus - 0.05 * across, distance=0.05)
    state = replace(state, look=state.look.but(theme=theme), captions=())
    assert mark_diameters(state)["Venus"] > 10 * before
    sunward = int(np.sign(state.camera.axes[0] @ -venus))
    frame = renderer.draw(state, SIZE)
    assert frame[120, 160 + 25 * sunward, 0] > 150 > 60 > frame[120, 160 - 25 * sunward, 0]


def test_saturns_rings_lie_in_its_equator(renderer):
    state = state_of(shot="orbit")
    saturn, pole = planet_places(state)["Saturn"], space_from_j2000(state) @ from_angles(40.589, 83.537)
    level = unit(saturn - (saturn @ pole) * pole)
    toward = np.cos(np.radians(30)) * level - np.sin(np.radians(30)) * pole
    state = replace(facing(state, toward, pole, position=saturn - 1.5 * toward, distance=1.5), captions=())
    y, x = np.nonzero(alone(renderer, state, "marks") > 8)
    width = 2.27 * mark_diameters(state)["Saturn"] * SIZE[1] / 1080
    assert (np.ptp(x), np.ptp(y)) == pytest.approx((width, width / 2), abs=3)


@pytest.mark.thorough
def test_the_earths_mark_does_not_jump_where_a_journey_changes_space(renderer):
    state = state_of(shot="journey")
    state = replace(state, event_time_s=-15_000.0, captions=())
    far = facing(replace(state, camera=Camera("earth", np.zeros(3), np.eye(3), 1.25e6, (0, 0))), -state.sun_direction)
    far = replace(far, camera=replace(far.camera, position=1.25e6 * state.sun_direction))
    turn = space_from_j2000(far) @ space_from_j2000(replace(state, camera=replace(far.camera, space="sun"))).T
    place = planet_places(state)["Earth"] + far.camera.position @ turn / 1.496e8
    among = replace(far, camera=Camera("sun", place, far.camera.axes @ turn, 1.25e6 / 1.496e8, (0, 0)))
    one, other = (alone(renderer, each, "marks", (1080, 1080))[520:560, 520:560] for each in (far, among))
    assert one.max() > 100 and np.abs(one - other).max() < 25


@pytest.mark.thorough
def test_a_dome_has_the_milky_way_across_its_faces(renderer, night):
    without = replace(night, opacity={**night.opacity, "stars": 0.0})
    added = draw_dome(renderer, night, 256)[..., 1].astype(np.float32) - draw_dome(renderer, without, 256)[..., 1]
    y, x = np.nonzero(cv2.medianBlur(added, 5) > 8)
    assert 0.04 < len(x) / 256**2 < 0.4 and np.hypot(np.ptp(x), np.ptp(y)) > 190
