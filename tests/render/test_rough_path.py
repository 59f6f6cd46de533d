"""The band of a path from eyewitnesses, the map of their reports, and the notice on every frame."""

from dataclasses import replace

import numpy as np
import pytest
from events import body
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from tidiness import assert_tidy
from watching import SQUARE, TALL, WIDE, scene_with
from witnesses import witnessed

from studio.astro import earth
from studio.astro.vectors import norm, perpendiculars, unit
from studio.render.dome import draw_dome
from studio.render.event.far_towns import would_mislead
from studio.render.event.fireball import draw_fireball
from studio.render.event.ground_track import draw_ground_track
from studio.render.event.reports import draw_bearings
from studio.render.haze import haze_of, sigmas_squared
from studio.render.ink import Ink
from studio.render.layout.whole_frame import lay_out
from studio.scene.cut import cut_scene, still_state
from studio.scene.director import SHOTS
from studio.scene.edits import with_layer, with_look
from studio.scene.film import LAYERS, Film
from studio.scene.project import Project
from studio.scene.story.media import Media, Photo

BODY = body()
EVENT = witnessed(BODY).but(simulated=False)
SMALL = (320, 180)


@settings(max_examples=25)
@given(st.integers(0, 10_000))
def test_a_ray_passes_a_point_at_the_least_of_its_distances(seed):
    random = np.random.default_rng(seed)
    root, centre, ray = random.normal(size=(3, 3)), random.normal(0, 5, 3), unit(random.normal(size=3))
    covariance = root @ root.T + 0.3 * np.eye(3)
    apart = np.linspace(0, 150, 30_001)[:, None] * ray - centre
    least = np.einsum("ni,ij,nj->n", apart, np.linalg.inv(covariance), apart).min()
    assert sigmas_squared(np.zeros(3), ray[None], centre[None], covariance[None]) == pytest.approx(least, abs=1e-3)


def test_a_cloud_falls_to_six_tenths_at_one_standard_deviation():
    state = still_state(scene_with(EVENT, ["flight"]))
    centre, sigma_km = state.stage.path.position_ecef_km[120], 12.0
    pixels, strength = haze_of(Ink(state.camera, WIDE), centre[None], sigma_km**2 * np.eye(3)[None])
    aside = perpendiculars(centre - state.camera.position)[0]
    for sigmas in (0, 1, 2):
        nearest = norm(pixels - state.camera.project(centre + sigmas * sigma_km * aside, WIDE)[0]).argmin()
        assert strength.ravel()[nearest] == pytest.approx(np.exp(-(sigmas**2) / 2), abs=0.06)


@pytest.mark.parametrize("event", [EVENT, witnessed(BODY, 8, bearings_deg=(100, 200))])
def test_the_band_is_as_wide_as_the_errors_and_has_no_edge(event):
    state = still_state(scene_with(event, ["summary"]))
    draw_fireball(ink := Ink(state.camera, WIDE), state)
    shapes, ends = ink.triangles(), state.stage.path.position_ecef_km[[0, -1]] - state.camera.position
    is_stroke, across = shapes.shapes[:, :2].any(axis=1), unit(np.cross(*ends))
    assert not is_stroke.any(), "a streak, which would pass for a fragment"
    off_km = unit(state.camera.ray(shapes.points[~is_stroke, :2], WIDE)) @ across * norm(ends).mean()
    sigma_km = state.stage.solution.sigma(lambda version: version.trajectory.position_ecef_km @ across).mean()
    assert np.sqrt(np.average(off_km**2, weights=shapes.colours[~is_stroke, 3])) == pytest.approx(sigma_km, rel=0.25)


def test_one_soft_tail_follows_the_head():
    state = still_state(scene_with(EVENT, ["flight"]))
    draw_fireball(ink := Ink(state.camera, WIDE), state)
    shapes = ink.triangles().shapes
    is_stroke = shapes[:, :2].any(axis=1)
    assert is_stroke.any() and (shapes[is_stroke, 3] > 0).all(), "a line with a crisp edge"


def test_the_ground_is_outlined_and_labelled_and_joined_to_the_head_and_does_not_glow():
    state = still_state(scene_with(EVENT, ["flight"]))
    draw_ground_track(ink := Ink(state.camera, WIDE), state)
    shapes, head = ink.triangles(), state.stage.path.position_at(state.event_time_s)
    assert not shapes.shapes[:, 3].any()
    strokes = shapes.points[shapes.shapes[:, :2].any(axis=1), :2]
    wanted = np.vstack([head, state.stage.on_the_ground(head[None]), state.stage.spread.ground_outline_ecef_km])
    outline_px = state.camera.project(wanted, WIDE)[0]
    assert norm(outline_px[:, None] - strokes).min(axis=1).max() < 12
    label = next(label for label in lay_out(state, WIDE).labels if label.text == "The ground under its path")
    assert label.placed.box[1] > outline_px[:, 1].max()


def test_a_far_town_behind_the_band_is_not_named():
    state = still_state(scene_with(EVENT, ["flight"]))
    eye, middle = state.camera.position, state.stage.path.position_ecef_km[120]
    along = eye + np.linspace(0, 1500, 3000)[:, None] * unit(middle - eye)
    behind = along[np.argmax(earth.to_geodetic(along)[2] < 0)]
    under = earth.ground_below(middle)
    in_front = earth.ground_below(under - (behind - under))
    assert norm(behind - under) > 100
    assert would_mislead(state, np.array([behind, under, in_front])).tolist() == [True, False, False]
    named = [label for label in lay_out(state, WIDE).labels if label.placed.key.startswith("label:town:")]
    assert named and named[0].text in scene_with(EVENT).words.ending


def test_no_height_is_written_on_the_path():
    for kind in ("flight", "summary", "witnesses"):
        labels = lay_out(still_state(scene_with(EVENT, [kind])), WIDE).labels
        assert labels and not any("km" in label.text for label in labels)


def test_every_frame_says_that_the_path_is_from_eyewitnesses(tmp_path):
    Image.new("RGB", (64, 48), "white").save(tmp_path / "snow.png")
    photo = SHOTS["photo"].but(media=Media(photo=Photo(path=str(tmp_path / "snow.png"))))
    kinds = ("approach", "flight", "witnesses", "orbit", "summary", "witness", "chase", "card")
    figure = SHOTS["figure"].but(media=Media(figure="witnesses"))
    bare = with_look(Film(shots=(*(SHOTS[kind] for kind in kinds), figure, photo)), text=False)
    for layer in LAYERS:
        bare = with_layer(bare, layer, visible=False)
    scene = cut_scene(Project(event=EVENT.but(testimony=EVENT.testimony.but(speed_km_s=20)), film=bare))[0]
    assert len(scene.film.shots) == 10
    notice = [piece for piece in lay_out(scene.state_at(0), WIDE).pieces if piece.key == "notes"]
    assert len(notice) == 1 and notice[0].sprite.width > 300
    for shot in scene.film.shots:
        for state in (scene.bare_state(shot, 0), scene.thumbnail_state(shot, 1)):
            widths = [p.sprite.width for p in lay_out(state, WIDE).pieces if p.key == "notes" and p.opacity == 1]
            # Over a photograph, a plate of the same width lies under it.
            assert widths.count(notice[0].sprite.width) == 1 + (shot.kind == "photo"), shot.kind


def test_the_rays_of_reports_that_disagree_are_fainter():
    state = still_state(scene_with(EVENT, ["witnesses"]))
    draw_bearings(ink := Ink(state.camera, WIDE), state)
    marks = state.stage.reports
    starts = ink.triangles().colours[:, 3].reshape(2, len(marks), -1)[:, :, 0]
    assert marks.disagrees.any() and starts[:, marks.disagrees].max() < 0.5 * starts[:, ~marks.disagrees].min()


@pytest.mark.parametrize(("size", "language"), [(WIDE, "en"), (SQUARE, "fr"), (TALL, "de")])
def test_the_key_and_the_count_fit(size, language):
    state = still_state(scene_with(EVENT, ["witnesses"], size, language=language))
    assert_tidy(state, size)
    assert {"key", "readouts"} <= lay_out(state, size).boxes().keys()


@pytest.mark.thorough
@pytest.mark.parametrize(("count", "theme"), [(5, "light"), (1200, "dark")])
def test_reports_show_at_their_places_without_drowning_the_map(renderer, count, theme):
    film = with_look(Film(shots=(SHOTS["witnesses"],)), theme=theme)
    state = still_state(cut_scene(Project(event=witnessed(BODY, count), film=film), (640, 360))[0])
    without = replace(state, opacity={**state.opacity, "reports": 0.0})
    change = np.abs(renderer.draw(state, (640, 360)).astype(int) - renderer.draw(without, (640, 360))).max(axis=2)
    marks = state.stage.reports
    x, y = state.camera.project(marks.crowd, (640, 360))[0].astype(int).T
    assert np.median(change[y, x]) > 30 and (change > 30).mean() < 0.06


@pytest.mark.thorough
def test_the_band_is_drawn_in_a_dome_and_from_inside_itself(renderer):
    state = still_state(scene_with(EVENT, ["flight"], SMALL))
    inside = replace(state, camera=replace(state.camera, position=state.stage.path.position_ecef_km[60] + 1))
    for shown, draw in ((state, lambda s: draw_dome(renderer, s, 192)), (inside, lambda s: renderer.draw(s, SMALL))):
        late = replace(shown, event_time_s=3 * state.stage.path.duration_s)
        without = replace(late, opacity={**late.opacity, "path": 0.0, "site": 0.0})
        assert (draw(late)[..., 0].astype(int) - draw(without)[..., 0]).max() > 40
