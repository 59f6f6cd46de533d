"""The film of an event that only one camera saw shows what was measured, and nothing of the stand-in path."""

from datetime import UTC, datetime

import numpy as np
import pytest
from events import body, seen
from filmed import BODY as FILMED_BODY
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from witnesses import witnessed

from studio.astro import earth
from studio.astro.vectors import angle_deg, norm
from studio.errors import InputError
from studio.reduction.one_camera import one_camera
from studio.reduction.sightings import Sighting
from studio.reduction.trajectory import SAMPLES
from studio.render.layout.whole_frame import lay_out
from studio.scene.cut import cut_scene, left_out, still_state
from studio.scene.descriptions import alt_text
from studio.scene.director import SHOTS, direct, why_not
from studio.scene.edits import with_audience
from studio.scene.film import LAYERS, SHOT_KINDS, Cue, Film, Keyframe, Pose
from studio.scene.lone_stage import LoneStage
from studio.scene.project import Project
from studio.scene.repertoire import SUBJECTS
from studio.scene.scene import Scene
from studio.scene.short_cut import direct_short
from studio.scene.staging import stage_for

SIZE = (320, 180)
BODY = body(51.6, -3.0)
NETWORK = seen(BODY)
ONE = NETWORK.but(sightings=NETWORK.sightings[:1])
PHOTOGRAPH = ONE.but(sightings=[s.but(time_s=(0.0,) * len(s.time_s)) for s in ONE.sightings])
AWKWARD = {
    "overhead": lambda: seen(BODY, places=((70, 28),)),
    "low": lambda: seen(BODY, places=((120, 480),)),
    "long": lambda: seen(body(52, -4, slope=9, begin=95, end=45, alpha=40), places=((60, 130),)),
    "head_on": lambda: seen(BODY, places=((70, 104),)),
    "by_day_at_the_date_line": lambda: seen(
        body(-17.3, 179.8, time=datetime(2022, 3, 1, tzinfo=UTC)), places=((270, 90),)
    ),
    "pole": lambda: seen(body(89.7, 30.0), places=((10, 120),)),
    "photograph": lambda: PHOTOGRAPH,
}


def twins(event, film=None, ends_km=(900, 300)):
    """Scenes of one event, whose stand-ins lie 100 km away, and much further."""
    solutions = (one_camera(event), one_camera(event, np.linspace(*ends_km, SAMPLES)))
    return [Scene(LoneStage(solution), film or direct(solution), 16 / 9) for solution in solutions]


def worst_difference(renderer, scenes, parts):
    """The most by which a pixel differs between two scenes, at some parts of the way through each shot."""
    frames = [
        [renderer.draw(scene.shot_state(shot, at), SIZE).astype(int) for shot in scene.film.shots for at in parts]
        for scene in scenes
    ]
    return np.abs(np.subtract(*frames)).max()


def only(project, station):
    return project.event.but(sightings=[s for s in project.event.sightings if s.id == station])


def test_no_frame_depends_on_the_stand_in(renderer):
    assert worst_difference(renderer, twins(ONE), [0.55]) <= 2


def test_that_comparison_notices_a_layer_that_draws_the_stand_in(renderer, monkeypatch):
    monkeypatch.setattr(LoneStage, "unshown", frozenset())
    film = Film(shots=[SHOTS["direction"].but(cues=[Cue(layer="ground_track"), Cue(layer="path")])])
    assert worst_difference(renderer, twins(ONE, film), [0.55]) > 50


def test_no_cue_and_no_keyframe_brings_the_stand_in_into_view(renderer):
    cues = [Cue(layer=layer) for layer in LAYERS]
    shots = [SHOTS[kind].but(cues=[c for c in cues if SHOTS[kind].can_show(c.layer)]) for kind in ("sky", "direction")]
    assert worst_difference(renderer, twins(ONE, Film(shots=shots)), [0.55]) <= 2
    scenes = twins(ONE)
    for subject in SUBJECTS:
        shot = SHOTS["direction"].but(keyframes=[Keyframe(at=0, pose=Pose(subject=subject))])
        near, far = (scene.bare_state(shot, 0.5).camera for scene in scenes)
        assert np.allclose(near.position, far.position) and np.allclose(near.axes, far.axes), subject


@pytest.mark.thorough
@pytest.mark.parametrize("station", ["colour", "fisheye", "photo"])
def test_footage_opens_the_film_and_owes_nothing_to_the_stand_in(renderer, filmed, station):
    scenes = twins(only(filmed, station))
    assert [shot.kind for shot in scenes[0].film.shots] == ["camera", "sky", "direction", "appeal"]
    labels = [label.text for label in lay_out(still_state(scenes[0]), (1920, 1080)).labels]
    assert any(text.endswith("° up") for text in labels) and not any("km" in text for text in labels)
    footage = Film(shots=scenes[0].film.shots[:1])
    assert worst_difference(renderer, twins(only(filmed, station), footage, (600, 600)), [0.5, 0.9]) <= 2


@pytest.mark.parametrize("event", [ONE, PHOTOGRAPH], ids=["video", "photograph"])
def test_every_frame_says_that_there_is_no_path(event):
    near, far = twins(event.but(simulated=False))
    assert near.placeholders == far.placeholders and near.key_figures == far.key_figures
    assert near.credit_lines == far.credit_lines
    bare = Scene(near.stage, near.film.but(look=near.film.look.but(text=False)), 16 / 9)
    for shot in bare.film.shots:
        assert "notes" in lay_out(bare.shot_state(shot, 0.5), SIZE).boxes()


def test_a_photograph_has_no_clock_and_no_order():
    scene = cut_scene(Project(event=PHOTOGRAPH))[0]
    assert not any(shot.timing("readouts") for shot in scene.film.shots)
    assert "One end" in scene.placeholders["notable"]
    assert not any(figure.unit == "seconds" or "First" in figure.label for figure in scene.key_figures)


@pytest.mark.parametrize("aspect", [16 / 9, 9 / 16])
@pytest.mark.parametrize("name", AWKWARD)
def test_the_meteor_and_its_band_stay_in_the_frame(name, aspect):
    stage = stage_for(AWKWARD[name]())
    scene, size = Scene(stage, direct(stage.solution), aspect), np.array([aspect, 1])
    sky, *maps = scene.film.shots
    for at in np.linspace(0.02, 1, 15):
        state = scene.bare_state(sky, at)
        if state.event_time_s >= 0:
            head = stage.track.directions[np.searchsorted(stage.track.time_s[:-1], state.event_time_s)]
            place = state.camera.own_to_px(state.camera.axes @ head, size) / size
            assert np.all(np.abs(place - 0.5) < 0.47), at
    for shot in maps:
        places, visible = scene.bare_state(shot, 1).camera.project(stage.fan.band, size)
        assert np.all(np.abs(places / size - 0.5) < 0.45) and visible.all()


@pytest.mark.parametrize("bearing", [150, 200, 230])
def test_the_read_outs_leave_room_for_the_compass(bearing):
    stage = stage_for(seen(BODY, places=((bearing, 150),)))
    labels = lay_out(still_state(Scene(stage, Film(shots=direct(stage.solution).shots[:1]), 16 / 9)), (960, 540)).labels
    assert len({label.text for label in labels} & {"N", "NE", "E", "SE", "S", "SW", "W", "NW"}) >= 2


def test_the_band_of_each_winchcombe_camera_holds_the_part_of_the_true_path_that_it_saw(winchcombe):
    for mark in stage_for(winchcombe.event).stations:
        stage = stage_for(only(winchcombe, mark.id))
        band, seen_part = (
            (points - stage.centre) @ stage.axes[:2].T for points in (stage.fan.band, earth.ground_below(mark.passes))
        )
        sides, offsets = np.diff(band, axis=0), seen_part[:, None] - band[:-1]
        assert np.all(sides[:, 0] * offsets[..., 1] > sides[:, 1] * offsets[..., 0]), mark.id


def test_a_camera_in_any_town_that_is_asked_would_cross_the_first_at_a_useful_angle():
    stage, path = stage_for(ONE), stage_for(NETWORK).path.position_ecef_km
    assert len(stage.fan.towns_to_ask) == 3
    for town in stage.fan.towns_to_ask:
        eyes = (stage.centre, earth.to_ecef_km(town.lat_deg, town.lon_deg))
        assert 20 < angle_deg(*(np.cross(path[0] - eye, path[-1] - eye) for eye in eyes)) < 160


@pytest.mark.parametrize("privacy", ["rounded", "hidden"])
def test_a_veiled_film_is_drawn_from_the_blurred_place(privacy):
    exact = stage_for(ONE)
    scene = cut_scene(Project(event=ONE, film=with_audience(direct(exact.solution), stations=privacy)))[0]
    sky, direction = (scene.bare_state(shot, 0.9) for shot in scene.film.shots[:2])
    step_deg = 0.1 if privacy == "rounded" else 1
    for place in (sky.camera.position, scene.stage.fan.rays[0, 0]):
        steps = np.array(earth.to_geodetic(place)[:2]) / step_deg
        assert np.allclose(steps, steps.round(), atol=1e-3) and norm(place - exact.centre) > 1
    assert direction.opacity["fan"] == direction.opacity["stations"] == (privacy == "rounded")
    assert scene.stage.fan.width_km > exact.fan.width_km
    assert ("near" in scene.placeholders["place"]) == (privacy == "rounded")


def test_every_other_shot_says_why_it_cannot_be_shown():
    solution = stage_for(ONE).solution
    assert [kind for kind in SHOT_KINDS if not why_not(kind, solution)] == ["sky", "direction", "appeal"]
    with pytest.raises(InputError, match="only one camera saw it"):
        cut_scene(Project(event=ONE), shot="flight")


def test_a_saved_film_follows_its_event_as_cameras_come_and_go():
    unticked = NETWORK.choosing("CAM2", used=False).choosing("CAM3", used=False)
    for made_for, event in ((NETWORK, unticked), (unticked, NETWORK)):
        shots = (SHOTS["card"], *direct(stage_for(made_for).solution).shots, SHOTS["card"])
        project = Project(event=event, film=Film(shots=shots))
        assert cut_scene(project)[0].film.shots == (
            SHOTS["card"],
            *direct(stage_for(event).solution).shots,
            SHOTS["card"],
        )
        assert "director’s shots" in left_out(project)[0]


def test_its_layers_draw_nothing_for_an_event_with_a_path():
    flight = SHOTS["flight"].but(cues=[Cue(layer=layer) for layer in ("fan", "usual_heights")])
    assert not any(cut_scene(Project(event=NETWORK, film=Film(shots=[flight])))[0].state_at(1).opacity.values())


def test_the_short_film_ends_with_the_appeal():
    solution = stage_for(ONE).solution
    short = direct_short(solution, direct(solution))
    assert [shot.kind for shot in short.shots] == ["sky", "appeal"] and short.duration_s == pytest.approx(15)


POINTS = st.tuples(st.sampled_from([0.0, 0.04, 1.0, 40.0]), st.floats(0, 360), st.floats(-5, 90))


@pytest.mark.thorough
@settings(max_examples=15)
@given(st.lists(POINTS, min_size=3, max_size=8))
@example([(0.0, 10.0, 20.0), (1.0, 40.0, 20.0), (1.0, 10.0, 20.0)])
@example([(0.0, 0.0, 0.0), (1.0, 0.0, 90.0), (1.0, 180.0, 0.0)])
@example([(0.0, 0.0, 0.0), (0.0, 180.0, 0.0), (0.0, 180.0, 0.0)])
@example([(0.0, 10.0, -4.0), (0.04, 10.02, -4.0), (0.04, 10.04, -4.0)])
def test_any_track_however_unlike_a_meteor_gives_a_film_with_finite_views(points):
    steps_s, azimuths, altitudes = np.transpose(points).tolist()
    time_s = (np.cumsum(steps_s) - steps_s[0]).tolist()
    known = ONE.sightings[0]
    track = Sighting(
        id="A", site=known.site, start_utc=known.start_utc, time_s=time_s, azimuth_deg=azimuths, altitude_deg=altitudes
    )
    assume(solution := one_camera(ONE.but(sightings=[track])))
    scene = Scene(LoneStage(solution), direct(solution), 16 / 9)
    assert "nan" not in str(scene.placeholders)
    for shot in scene.film.shots:
        camera = scene.bare_state(shot, 0.6).camera
        assert np.isfinite([*camera.position, *camera.axes.ravel(), camera.focal]).all()


@pytest.mark.thorough
def test_footage_beside_eyewitnesses_shows_its_measured_points_and_claims_no_fit(filmed):
    event = only(filmed, "colour").but(testimony=witnessed(FILMED_BODY).testimony)
    scene = cut_scene(Project(event=event), shot="camera")[0]
    state = still_state(scene)
    assert scene.stage.solution.basis == "eyewitnesses" and state.opacity["recording"] == 1
    assert not any("km" in label.text for label in lay_out(state, (1920, 1080)).labels)
    assert "solved path" not in alt_text(scene, state.shot)
    first_s, last_s = (scene.event_time_s(scene.film.shots[0], at) for at in (0, 1))
    assert first_s < scene.stage.overlay().row_time_s[0] < scene.stage.overlay().row_time_s[-1] < last_s
