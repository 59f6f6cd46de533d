"""The film's edits and the camera's moves, without a window."""

from functools import cache

import numpy as np
import pytest
from events import body, seen
from hypothesis import given
from hypothesis import strategies as st

from studio.astro.earth import ellipsoid_height_km, to_ecef_km
from studio.astro.vectors import unit
from studio.scene import edits, navigation
from studio.scene.director import SHOTS, USUAL_SHOTS
from studio.scene.film import Film, Pose
from studio.scene.scene import Scene
from studio.scene.speaker import unfill
from studio.scene.staging import stage_for

FILM = Film(shots=tuple(SHOTS[kind] for kind in USUAL_SHOTS))
SIZE = (1280, 720)


@cache
def scene():
    return Scene(stage_for(seen(body())), FILM, 16 / 9)


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 99), st.floats(-700, 700)), max_size=15))
def test_any_run_of_edits_leaves_a_film_that_plays(steps):
    film = FILM
    for what, which, amount in steps:
        index = which % len(film.shots)
        film = [
            lambda f, i, x: edits.trim_start(f, i, x),
            lambda f, i, x: edits.trim_end(f, i, x),
            lambda f, i, x: edits.retime(f, i, x),
            lambda f, i, x: edits.move_shot(f, i, int(abs(x)) % len(f.shots)),
            lambda f, i, x: edits.set_keyframe(f, i, abs(x) % 1, Pose(subject="station:GONE"))[0],
            lambda f, i, x: edits.move_keyframe(f, i, int(abs(x)) % len(f.shots[i].keyframes), x),
            lambda f, i, x: edits.insert_shot(f, i, f.shots[-1]),
        ][what](film, index, amount)
    played = Scene(scene().stage, film, 16 / 9)
    for seconds in np.linspace(0, film.duration_s, 4):
        index, into_s = film.locate(seconds)
        assert np.isfinite(
            played.bare_state(film.shots[index], film.shots[index].progress(into_s)).camera.position
        ).all()


@given(
    st.sampled_from(["globe", "path", "stations"]),
    st.lists(st.tuples(st.integers(0, 2), st.floats(0, 1280), st.floats(0, 720), st.floats(-3, 3)), max_size=12),
)
def test_no_moves_go_under_the_ground_or_tip_the_horizon(subject, moves):
    rig, view = scene().subjects.rigs["earth"], scene().subjects.framing("earth", subject, 0)
    for what, x, y, amount in moves:
        at = np.array([x, y])
        if what == 0:
            view = navigation.orbit(rig, view, at - [640, 600], SIZE)
        else:
            view = (
                navigation.pan(rig, view, at, at + 200 * amount, SIZE)
                if what == 1
                else navigation.zoom(rig, view, at, 10**amount, SIZE)
            )
        camera = rig.camera(view)
        assert ellipsoid_height_km(camera.position) > 1
        assert abs(camera.axes[0] @ unit(camera.position)) < 0.005


@pytest.mark.parametrize(("subject", "place"), [("path", (47.9, 11.9)), ("globe", (55, 20))])
def test_the_ground_stays_under_the_pointer(subject, place):
    rig, view, ground = (
        scene().subjects.rigs["earth"],
        scene().subjects.framing("earth", subject, 0),
        to_ecef_km(*place),
    )
    at = rig.camera(view).project(ground, SIZE)[0]
    for _ in range(10):
        view = navigation.zoom(rig, view, at, 0.85, SIZE)
    assert rig.camera(view).project(ground, SIZE)[0] == pytest.approx(at, abs=2)
    to = at + np.array([60, -25])
    assert rig.camera(navigation.pan(rig, view, at, to, SIZE)).project(ground, SIZE)[0] == pytest.approx(to, abs=2)


def test_a_template_drops_what_was_said_of_the_other_event():
    film = edits.with_station_style(edits.with_label(FILM, "path:end", text="27 km"), "ELSEWHERE", plane=False)
    fitted = edits.as_template(edits.with_label(film, "sun", text="Sol"), scene().stage.solution.event, has_orbit=False)
    assert [label.key for label in fitted.look.labels] == ["sun"]
    assert not fitted.look.stations
    assert "orbit" not in [shot.kind for shot in fitted.shots]


def test_figures_that_survive_retyping_stay_live():
    values = {"direction": "west", "speed": "3.6 km/s"}
    assert (
        unfill("West, south-west, west; 13.6 km/s", "{direction} {speed}", values)
        == "West, south-west, {direction}; 13.6 km/s"
    )
