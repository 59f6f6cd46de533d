"""The film's edits and the camera's moves, without a window."""

from functools import cache

import numpy as np
import pytest
from events import body, seen
from hypothesis import given
from hypothesis import strategies as st

import studio
from studio.astro.earth import ellipsoid_height_km, to_ecef_km
from studio.astro.vectors import unit
from studio.errors import InputError
from studio.scene import arranging, edits, navigation
from studio.scene.director import SHOTS, USUAL_SHOTS
from studio.scene.film import Film, Pose
from studio.scene.project import Project
from studio.scene.scene import Scene
from studio.scene.speaker import unfill
from studio.scene.staging import stage_for
from studio.scene.story.house_style import HouseStyle
from studio.scene.story.marks import Mark, MarkCue
from studio.scene.story.media import Clip, Inset, Media, Photo
from studio.scene.story.narration import Speech
from studio.scene.story.sound import Sound
from studio.scene.story.wording import FigureEdit, Wording

FILM = Film(shots=tuple(SHOTS[kind] for kind in USUAL_SHOTS))
SIZE = (1280, 720)
PHOTO = SHOTS["photo"].but(media=Media(photo=Photo(path="/stone.jpg")))
CLIP = SHOTS["clip"].but(length_s=5, media=Media(clip=Clip(path="/doorbell.mp4", in_s=3)))


@cache
def scene():
    return Scene(stage_for(seen(body())), FILM, 16 / 9)


@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 99), st.floats(-700, 700)), max_size=15))
def test_any_run_of_edits_leaves_a_film_that_plays(steps):
    film = FILM
    for what, which, amount in steps:
        index = which % len(film.shots)
        film = [
            lambda f, i, x: edits.trim_start(f, i, x),
            lambda f, i, x: edits.trim_end(f, i, x),
            lambda f, i, x: edits.retime(f, i, x),
            lambda f, i, x: arranging.move_shots(f, {0, i}, int(abs(x)) % len(f.shots))[0],
            lambda f, i, x: edits.set_keyframe(f, i, abs(x) % 1, Pose(subject="station:GONE"))[0],
            lambda f, i, x: edits.move_keyframe(f, i, int(abs(x)) % len(f.shots[i].keyframes), x),
            lambda f, i, x: edits.insert_shot(f, i, f.shots[-1]),
            lambda f, i, x: edits.with_speed(f, i, f.shots[i].shown_span, x),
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


def test_a_template_keeps_the_house_its_cards_and_music_but_not_the_first_events_story():
    told = FILM.shots[1].but(
        speech=Speech(text="It fell on a driveway."), insets=(Inset(media=PHOTO.media),), mark_cues=(MarkCue(mark=0),)
    )
    music, house = Sound(path="/theme.wav"), HouseStyle(organisation="The museum")
    film = edits.with_look(
        Film(shots=(SHOTS["card"], PHOTO, told, CLIP), sounds=(Sound(path="/me.wav", role="voice"), music)),
        house=house,
        marks=(Mark(kind="pin"),),
        wording=Wording(own_credits="By us", figures=(FigureEdit(key="speed", value="14"),)),
    )
    event = scene().stage.solution.event
    expected = Film(shots=(SHOTS["card"], FILM.shots[1]), sounds=(music,))
    fitted = edits.as_template(film, event, has_orbit=True)
    assert fitted == edits.with_look(expected, house=house, wording=Wording(own_credits="By us"))
    assert edits.as_template(Film(shots=(PHOTO,)), event, has_orbit=True).shots == (SHOTS["flight"],)


def test_a_clip_keeps_its_speed_whichever_end_is_moved():
    def plays_s(film):
        shot = film.shots[0]
        return shot.media.clip.in_s + shot.trim_s[0], shot.media.clip.in_s + shot.length_s - shot.trim_s[1]

    trimmed = edits.trim_start(Film(shots=(CLIP,)), 0, 1)
    assert plays_s(trimmed) == (4, 8)
    assert plays_s(edits.retime(trimmed, 0, 10)) == (4, 14)
    assert plays_s(edits.trim_end(trimmed, 0, 2)) == (4, 6)
    assert plays_s(edits.trim_start(trimmed, 0, -2)) == (2, 8)
    assert plays_s(edits.trim_start(trimmed, 0, -20)) == (0, 8)


@pytest.mark.parametrize("at_s", [3.1, 12, 22.5, FILM.duration_s - 2])
def test_the_halves_of_a_split_shot_play_what_the_whole_did(at_s):
    film, (second,) = arranging.split_shot(FILM, at_s)
    assert film.start_s(second) == pytest.approx(at_s)
    assert [shot.speech.text for shot in film.shots[second - 1 : second + 1]] == [None, ""]
    halves = Scene(scene().stage, film, 16 / 9)
    for seconds in (at_s - 1, at_s, at_s + 0.3, film.start_s(second + 1)):
        was, now = scene().state_at(seconds), halves.state_at(seconds)
        assert now.camera.position == pytest.approx(was.camera.position)
        assert (now.event_time_s, now.opacity) == (pytest.approx(was.event_time_s), pytest.approx(was.opacity))
        assert (now.notes, now.credits, bool(now.fading_out)) == (was.notes, was.credits, bool(was.fading_out))


def test_a_shot_is_not_split_at_its_very_edge():
    with pytest.raises(InputError, match="too near a cut"):
        arranging.split_shot(FILM, FILM.start_s(1) + 0.1)


def test_the_place_option_keeps_a_witnesss_keyframes():
    film, _ = edits.set_keyframe(Film(shots=(SHOTS["witness"],)), 0, 0.5, Pose(subject="witness", zoom=2))
    moved = studio.configure(Project(event=scene().stage.solution.event, film=film), place="Munich").film
    assert [(key.at, key.pose.zoom) for key in moved.shots[0].keyframes] == [(0, 1), (0.5, 2)]
    assert all(key.pose.subject.endswith("Munich") for key in moved.shots[0].keyframes)
