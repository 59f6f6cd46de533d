"""Witnesses, cameras and marks on real terrain."""

import numpy as np
import pytest
from watching import TALL, WIDE, gaze_of, in_frame, scene_with, stated

import studio
from studio.astro import earth
from studio.astro.vectors import norm, unit
from studio.maps.choice import Maps
from studio.maps.skyline import Skyline
from studio.maps.terrain import ground_m
from studio.render.earth.towns import town_names
from studio.render.layout.whole_frame import lay_out
from studio.scene.camera import LOWEST_CAMERA_KM, View
from studio.scene.cut import still_state
from studio.scene.edits import with_shot
from studio.scene.scene import Scene
from studio.scene.stage import Stage
from studio.scene.witness import witness_of, witness_subject

TIBET = stated((31.0, 85.0, 85), (31.5, 86.0, 24))
OVERHEAD = stated((52.0, -1.0, 85), (52.0, 1.0, 30))
ZERMATT = witness_subject(46.02, 7.75, "Zermatt")


def above_ground_km(points):
    lat, lon, height_km = earth.to_geodetic(points)
    return height_km - ground_m(Maps(), lat, lon, ()) / 1000


@pytest.mark.parametrize("size", [WIDE, pytest.param(TALL, marks=pytest.mark.thorough)])
@pytest.mark.parametrize("place", [(52.008, 0.0), (52.1, 0.3), (52.0, 1.0)], ids=["zenith", "high", "head-on"])
def test_a_witness_follows_a_high_fireball_with_a_natural_lens_and_sees_the_land(place, size):
    scene = scene_with(OVERHEAD, ["witness"], size, witness=witness_subject(*place))
    keeps_the_head, field_deg, fastest_deg_s = gaze_of(scene, size)
    assert keeps_the_head and field_deg < 58 and fastest_deg_s < 45
    ends = [scene.bare_state(scene.film.shots[0], at) for at in (0, 1)]
    ups = [unit(state.camera.position) for state in ends]
    assert all(abs(state.camera.axes[0] @ up) < 0.005 for state, up in zip(ends, ups, strict=True))
    horizons = [s.camera.position + unit(np.cross(up, s.camera.axes[0])) for s, up in zip(ends, ups, strict=True)]
    assert any(in_frame(state, horizon, size) for state, horizon in zip(ends, horizons, strict=True))


def test_a_distant_witness_keeps_still_and_a_brief_meteor_is_slowed():
    assert gaze_of(scene_with(OVERHEAD, ["witness"], witness=witness_subject(50.0, 0.0)), WIDE)[2] < 1e-3
    brief = scene_with(stated((51.0, -1.0, 95), (51.05, -1.1, 88), speed_km_s=35), ["witness"])
    assert still_state(brief).notes == ("A reconstruction · Slowed 7×",)


def test_a_brief_meteor_that_was_saved_in_real_time_gets_no_whip_of_the_camera():
    event = stated((51.0, -1.0, 95), (51.05, -1.1, 88), speed_km_s=35)
    scene = scene_with(event, ["witness"], witness=witness_subject(50.5, -1.0))
    wait = 2 / (duration_s := scene.stage.path.duration_s)
    saved = Scene(scene.stage, with_shot(scene.film, 0, length_s=4 + duration_s, event_span=(-wait, 1 + wait)), 16 / 9)
    assert saved.state_at(4).event_time_s == pytest.approx(2)
    assert 5 < gaze_of(scene, WIDE)[2] < 45 and gaze_of(saved, WIDE)[2] < 45


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (stated((46.0, 1.0, 60), (46.1, 2.0, 40)), "High ground hid it from here."),
        (stated((46.0, 5.5, 95), (46.1, 4.0, 20)), "°. High ground hid part of it."),
    ],
)
def test_the_caption_says_when_mountains_hid_it(event, words):
    assert still_state(scene_with(event, ["witness"], witness=ZERMATT)).captions[0].text.endswith(words)


def test_the_default_witness_is_not_behind_a_mountain(monkeypatch):
    solution = scene_with(stated()).stage.solution
    first, measured = witness_of(Stage(solution), "witness"), Skyline.measured_deg
    assert not first.is_hidden.any()
    monkeypatch.setattr(Skyline, "measured_deg", lambda own, at: measured(own, at) + 25 * (own == first.skyline))
    second = witness_of(Stage(solution), "witness")
    assert second.name != first.name and not second.is_hidden.any()


def test_the_track_and_the_towns_lie_on_the_plateau():
    scene = scene_with(TIBET, ["flight"])
    towns = np.array([name.position for name in town_names(still_state(scene), 1)])
    for points in (scene.stage.ground_track, towns):
        assert earth.to_geodetic(points)[2].max() > 3.5
        assert np.abs(above_ground_km(points)).max() < 0.002


def test_rounded_stations_stand_on_the_terrain(winchcombe_scene):
    places = np.array([mark.position for mark in winchcombe_scene.stage.veiled("rounded").stations])
    assert np.abs(above_ground_km(places)).max() < 0.002 and earth.to_geodetic(places)[2].max() > 0.03


def test_the_terrain_that_is_asked_for_covers_a_long_track():
    stage = scene_with(stated((50.0, 0.0, 105), (51.0, 14.0, 104), speed_km_s=34)).stage
    reaches = [norm(stage.ground_track - earth.to_ecef_km(*need[:2])) / need.radius_km for need in stage.terrain_needs]
    assert np.min(reaches, axis=0).max() < 0.6


@pytest.mark.parametrize(("elevation_deg", "distance_km"), [(-20, 100), (3, 40), (30, 9), (90, 4)])
def test_a_camera_is_kept_above_the_plateau(elevation_deg, distance_km):
    scene = scene_with(TIBET, ["flight"])
    camera = scene.subjects.rigs["earth"].camera(View(scene.stage.centre, 40, elevation_deg, distance_km))
    assert above_ground_km(camera.position) == pytest.approx(LOWEST_CAMERA_KM, abs=0.1)


@pytest.mark.thorough
@pytest.mark.parametrize("size", [WIDE, TALL])
def test_the_fall_ends_on_the_search_area_with_its_masses_and_a_true_scale(winchcombe, size):
    scene = scene_with(winchcombe.event.but(dark_flight=True), ["fall"], size)
    state, area = still_state(scene), scene.stage.solution.analysis.fall.area_ecef_km
    assert in_frame(state, area, size).all()
    assert (np.ptp(state.camera.project(area, size)[0], axis=0) / size).max() > 0.42
    layout = lay_out(state, size)
    assert {"label:path:fall0", "label:path:fall-1", "scale"} <= layout.boxes().keys()
    assert "Winchcombe" in {label.text for label in layout.labels}


@pytest.mark.thorough
def test_far_from_any_village_the_fall_closes_in_only_on_sharp_imagery(shared_data):
    event, coarse = studio.load(shared_data / "dfn_2014").event, f"{shared_data}/earth/day/{{z}}/{{x}}/{{y}}.jpeg"
    bundled, blurred, served = (
        still_state(scene_with(event.but(dark_flight=True, maps=Maps(imagery=imagery)), ["fall"])).camera.distance
        for imagery in (None, coarse, "http://127.0.0.1/{z}/{x}/{y}")
    )
    assert blurred == bundled > 3 * served
