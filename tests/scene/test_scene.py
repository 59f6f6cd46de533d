import re
from functools import cache

import numpy as np
import pytest
from events import AWKWARD, body, seen
from hypothesis import given
from hypothesis import strategies as st
from tidiness import assert_tidy

from studio.astro.earth import ellipsoid_height_km
from studio.astro.vectors import angle_deg, norm, unit
from studio.errors import InputError
from studio.formats import places
from studio.reduction.builtin import built_in_event
from studio.render.layout.whole_frame import lay_out
from studio.render.sky.approach import approach_head
from studio.render.sky.solar_system import meteoroid_place, planet_places
from studio.render.type.sprites import Style, wrap
from studio.scene.cut import cut_scene
from studio.scene.director import USUAL_SHOTS, direct, shot_for, why_not, with_shots
from studio.scene.edits import watched_from, with_audience
from studio.scene.film import SHOT_KINDS, Audience, Film, Pose
from studio.scene.project import Project
from studio.scene.speaker import Speaker, fill
from studio.scene.staging import stage_for
from studio.scene.words import SIMULATED

EVENTS = {**AWKWARD, "demo": lambda: built_in_event("spmn160819")}
SIZES = [(1920, 1080), (1080, 1080), (1080, 1920)]


@cache
def solved(name):
    return stage_for(EVENTS[name]()).solution


@cache
def scene_of(name, size=SIZES[0]):
    return cut_scene(Project(event=solved(name).event), size)[0]


def test_the_film_has_the_five_shots_in_30_to_45_seconds(winchcombe_scene):
    assert tuple(shot.kind for shot in winchcombe_scene.film.shots) == USUAL_SHOTS
    assert 30 <= winchcombe_scene.film.duration_s <= 45
    assert winchcombe_scene.placeholders["title"] == "The Winchcombe fireball"
    assert winchcombe_scene.stage.station_names["Loughborou_SW"] == "Loughborough"


def test_without_an_orbit_the_film_has_no_orbit_shot_and_is_still_long_enough():
    film = scene_of("slow").film
    assert "orbit" not in [shot.kind for shot in film.shots]
    assert film.duration_s >= 30


def test_sight_lines_are_the_measured_directions_and_so_can_miss(winchcombe_scene):
    stage = winchcombe_scene.stage
    for mark, fit in zip(stage.stations, stage.solution.stations, strict=True):
        assert angle_deg(mark.tips - mark.position, fit.rays.directions).max() < 1e-6
    worst_km = norm(stage.stations[0].tips[:, None] - stage.path.position_ecef_km).min(axis=1).max()
    assert worst_km > 0.5


def test_the_glow_follows_credible_photometry_only(winchcombe_scene):
    measured, modelled = (scene.state_at(40).credits[-1] for scene in (winchcombe_scene, scene_of("demo")))
    assert measured.startswith("The glow’s size follows the energy. Trail")
    assert modelled.startswith("The glow’s size follows the energy. Its changes are illustrative.")


@pytest.mark.parametrize("size", [SIZES[0], pytest.param(SIZES[1], marks=pytest.mark.thorough), SIZES[2]])
@pytest.mark.parametrize("name", EVENTS)
def test_the_subject_is_framed_and_the_type_never_overlaps_or_leaves_the_frame(name, size):
    scene = scene_of(name, size)
    for seconds in np.linspace(0, scene.film.duration_s, 45):
        state = scene.state_at(seconds)
        assert_tidy(state, size)
        if state.opacity["path"] and state.event_time_s > 0:
            pixels, visible = state.camera.project(scene.stage.path.position_ecef_km, size)
            assert visible.all()
            assert np.all((pixels > 0) & (pixels < size))


@pytest.mark.parametrize(
    ("turn", "name"),
    [pytest.param(n, name, marks=[pytest.mark.thorough] * (n % 2 == 0)) for n, name in enumerate(EVENTS)],
)
def test_the_other_shots_keep_their_type_apart_and_their_subject_in_view(turn, name):
    language, size = ["en", "fr", "de", "es", "ca"][turn % 5], SIZES[turn % 3]
    event = solved(name).event.but(dark_flight=True)
    kinds = [kind for kind in SHOT_KINDS if not why_not(kind, stage_for(event).solution)]
    film = with_audience(with_shots(direct(solved(name)), kinds, stage_for(event).solution), language=language)
    scene = cut_scene(Project(event=event, film=with_audience(film, units="imperial", clock="local")), size)[0]
    for index, shot in enumerate(film.shots):
        for part in np.linspace(0.02, 0.98, 3 if shot.kind in USUAL_SHOTS else 7):
            state = scene.state_at(film.start_s(index) + part * shot.duration_s)
            assert_tidy(state, size)
            assert not any("{" in caption.heading + caption.text for caption in state.captions)
            if shot.kind in ("witness", "chase"):
                pixel, visible = state.camera.project(scene.stage.path.position_at(state.event_time_s), size)
                assert not visible or np.all((pixel > 0) & (pixel < size)), shot.kind


@pytest.mark.thorough
def test_the_journey_is_one_unbroken_move_that_keeps_the_meteoroid_in_view(winchcombe):
    scene, size = cut_scene(winchcombe, None, "journey")
    states = [scene.state_at(seconds) for seconds in np.arange(0, 19.2, 1 / 30)]
    pixels = np.array([state.camera.project(approach_head(state), size)[0] for state in states])
    assert {state.camera.space for state in states} == {"sun", "earth"}
    assert np.all(np.diff([state.event_time_s for state in states]) >= 0)
    assert np.all((pixels > 0) & (pixels < size))
    assert norm(np.diff(pixels, 2, axis=0)).max() < 4
    assert norm(approach_head(states[-1]) - scene.stage.path.position_ecef_km[0]) < 2


def test_a_witness_sees_it_in_real_time_where_a_camera_there_did(winchcombe, winchcombe_scene):
    cardiff = next(sighting for sighting in winchcombe.event.sightings if sighting.id == "GBWL01")
    subject = places.witness(f"{cardiff.site.lat_deg}, {cardiff.site.lon_deg}", winchcombe_scene.stage)
    shot = watched_from(shot_for("witness", winchcombe_scene.stage.solution), subject)
    scene, size = cut_scene(winchcombe.but(film=Film(shots=(shot,))))
    assert scene.state_at(5).event_time_s - scene.state_at(4).event_time_s == pytest.approx(1)
    began_deg = int(re.search(r"began (\d+)°", scene.state_at(4).captions[0].text)[1])
    assert began_deg == pytest.approx(cardiff.altitude_deg[0], abs=1.5)  # Another camera saw it first.
    assert any(key.startswith("label:compass") for key in lay_out(scene.state_at(shot.length_s), size).boxes())
    with pytest.raises(InputError, match="below the horizon at Córdoba"):
        places.witness("cordoba", winchcombe_scene.stage)


def test_labels_do_not_flicker(winchcombe_scene):
    def opacities(seconds):
        return {
            label.placed.key: label.placed.opacity
            for label in lay_out(winchcombe_scene.state_at(seconds), SIZES[0]).labels
        }

    frames = [opacities(seconds) for seconds in np.arange(7.5, 17.5, 1 / 30)]
    keys = set().union(*frames)
    assert sum(key.startswith("label:town") for key in keys) >= 8
    for key in keys:
        shown = np.array([frame.get(key, 0) for frame in frames])
        assert np.abs(np.diff(shown)).sum() <= 2.001, key  # in once, and out once
        assert np.abs(np.diff(shown)).max() < 0.25, key


@pytest.mark.parametrize("name", ["demo", "pole", "date_line"])
def test_the_camera_moves_smoothly_and_stays_level_from_the_globe_to_the_stations(name):
    scene = scene_of(name)
    cameras = [scene.state_at(seconds).camera for seconds in np.arange(0, 26.4, 1 / 30)]
    axes, distance = np.array([c.axes for c in cameras]), np.array([c.distance for c in cameras])
    assert angle_deg(axes[1:], axes[:-1]).max() < 2.5
    assert np.abs(np.diff(np.log(distance))).max() < 0.05
    assert max(abs(c.axes[0] @ unit(c.position)) for c in cameras) < 0.005


@pytest.mark.parametrize("name", ["demo", "open_orbit"])
def test_the_meteoroid_meets_the_earth_on_the_day(name):
    scene = scene_of(name)
    first, last = scene.state_at(scene.film.start_s(3)), scene.state_at(scene.film.start_s(4) - 0.01)
    assert norm(meteoroid_place(first) - planet_places(first)["Earth"]) > 0.2
    assert norm(meteoroid_place(last) - planet_places(last)["Earth"]) < 1e-4
    assert last.readouts[0].value == f"{scene.stage.solution.time_utc:%d %b %Y}"


@given(st.floats(-170, 170), st.floats(-200, 200), st.floats(0.02, 50), st.tuples(*[st.floats(-2, 2)] * 3))
def test_any_pose_survives_the_round_trip_and_stays_above_ground(turn, tilt, zoom, pan):
    subjects, pose = scene_of("demo").subjects, Pose(subject="path", turn_deg=turn, tilt_deg=tilt, zoom=zoom, pan=pan)
    view = subjects.view("earth", pose, 0)
    back = subjects.pose("earth", view, "path", 0)
    assert (back.turn_deg, back.tilt_deg, back.zoom, *back.pan) == pytest.approx((turn, tilt, zoom, *pan), abs=1e-6)
    assert ellipsoid_height_km(subjects.rigs["earth"].camera(view).position) > 1


def test_the_earth_hides_its_far_side():
    camera, centre = scene_of("demo").state_at(0).camera, scene_of("demo").stage.centre
    assert camera.project(np.array([centre, -centre]), SIZES[0])[1].tolist() == [1, 0]


def test_users_text_stays_text():
    assert fill("{title} {0} {x.__class__} {}", {"title": "{date}", "date": "no"}) == "{date} {0} {x.__class__} {}"


def test_a_very_long_title_is_wrapped_into_the_frame():
    event = seen(body())
    scene, size = cut_scene(Project(event=event, title="Ωμέγα Болид " * 30 + "W" * 80))
    _, _, right, bottom = lay_out(scene.state_at(1), size).boxes()["caption:0"]
    assert right < size[0] / 2
    assert bottom < size[1]


def test_a_line_never_breaks_at_a_no_break_space():
    lines = wrap("près de Fécamp\u00a0; sort inconnu", Style("Inter-Regular", 20, "#ffffff"), 150)
    assert lines[0] == "près de" and lines[1].startswith("Fécamp\u00a0;")


def test_real_events_are_not_called_simulated(winchcombe_scene):
    assert not any(SIMULATED.lower() in line for line in winchcombe_scene.state_at(40).credits)
    assert any(SIMULATED.lower() in line for line in scene_of("demo").state_at(40).credits)


def test_de_is_shortened_before_a_name_but_never_inside_one():
    say = Speaker(Audience(language="fr"))
    assert "Universidad de Alicante" in say("Photographs: {source}.", source="Universidad de Alicante")
    assert "d’Orléans" in say("near {place}", place="Orléans")
