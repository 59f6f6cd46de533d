"""How the director times, frames and words a film to suit its event."""

from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from watching import TALL, WIDE, in_frame, longest_empty_s, scene_with, stated

import studio
from studio.astro.vectors import norm
from studio.scene import edits
from studio.scene.cut import cut_scene, still_state, still_time_s
from studio.scene.pacing import HOLD_SLOWING, Pacing
from studio.scene.project import Project
from studio.scene.scene import Scene
from studio.scene.stage import Stage

SHAPES = {
    "usual": stated(),
    "short": stated((51.0, -1.0, 95), (51.05, -1.1, 88), speed_km_s=35, duration_s=0.33, peak_height_km=90),
    "steep": stated((-30.0, -120.0, 95), (-30.1, -120.0, 35)),
    "shallow": stated((50.0, 0.0, 105), (51.0, 14.0, 104), speed_km_s=34),
}


def rates(scene, shot):
    """The seconds of the event in each second of a shot, and the event times at which they hold."""
    times_s = np.array([scene.event_time_s(shot, at) for at in np.linspace(0, 1, 201)])
    return np.diff(times_s) * 200 / shot.length_s, times_s[1:]


def test_time_slows_at_winchcombes_flare_as_the_note_says(winchcombe_scene):
    scene, light = winchcombe_scene, winchcombe_scene.stage.light
    rate, times_s = rates(scene, scene.film.shots[1])
    assert scene.state_at(10).notes == (f"Real time; at its brightest, slowed {1 / rate.min():.1f}×",)
    assert rate[[0, -1]] == pytest.approx(1, abs=0.05)
    assert np.interp(light.peak_s, times_s, rate) < 0.3
    assert still_state(scene).event_time_s == pytest.approx(light.peak_s, abs=0.1)


def test_a_template_holds_where_the_next_event_flared_and_not_at_a_modelled_peak(winchcombe_scene):
    def flight_of(event):
        film = edits.as_template(winchcombe_scene.film, event, has_orbit=True)
        scene = cut_scene(Project(event=event, film=film))[0]
        return scene.stage.path, *rates(scene, film.shots[1])

    path, rate, times_s = flight_of(stated(peak_height_km=35))
    slowest_s = np.median(times_s[rate < 1.01 * rate.min()])
    assert np.interp(slowest_s, path.time_s, path.height_msl_km) == pytest.approx(35, abs=1)
    assert np.ptp(flight_of(stated())[1]) < 1e-9
    assert np.ptp(flight_of(SHAPES["short"])[1]) < 1e-9


@given(st.floats(0.01, 0.99), st.floats(0.01, 0.5), st.booleans())
def test_a_hold_keeps_the_ends_of_its_span_and_never_stops_or_jolts(flare, hold, backward):
    pacing = Pacing(*((1.0, 0.0) if backward else (0.0, 1.0)), hold, flare)
    parts = np.array([pacing.part_at(at) for at in np.linspace(0, 1, 101)])
    assert parts[[0, -1]] == pytest.approx([pacing.first, pacing.last])
    rate = np.diff(parts) * 100 / pacing.rate
    assert 1 / HOLD_SLOWING - 1e-9 < rate.min() <= rate.max() < 1 + 1e-9
    assert hold < 0.1 or np.abs(np.diff(rate)).max() < 0.3
    assert pacing.part_at(pacing.progress_at(flare)) == pytest.approx(flare, abs=1e-4)


def test_times_that_the_user_sets_run_steadily(winchcombe_scene):
    shot = edits.with_shown_span(winchcombe_scene.film, 1, 0.2, 0.8).shots[1]
    assert np.ptp(rates(winchcombe_scene, shot)[0]) < 1e-9


def test_an_older_film_keeps_its_timing_and_its_translation(winchcombe_scene):
    film = studio.load(Path(__file__).parents[1] / "projects" / "version-6.fireball").film
    scene = Scene(winchcombe_scene.stage, edits.with_audience(film, language="de"), 16 / 9)
    shot = next(shot for shot in film.shots if shot.kind == "flight")
    assert np.ptp(rates(scene, shot)[0]) < 1e-9
    assert scene.bare_state(shot, 0.5).captions[0].text.startswith("Sie kam aus Westen")


@pytest.mark.parametrize("size", [WIDE, pytest.param(TALL, marks=pytest.mark.thorough)])
@pytest.mark.parametrize("course", SHAPES)
def test_any_path_is_large_in_its_flight_and_no_film_has_an_empty_stretch(course, size):
    scene = scene_with(SHAPES[course], size=size)
    state, ends = scene.state_at(still_time_s(scene, None)), scene.stage.path.position_ecef_km[[0, -1]]
    assert scene.stage.course == course
    assert in_frame(state, ends, size).all()
    assert norm(np.diff(state.camera.project(ends, size)[0], axis=0)) > 0.27 * min(size)
    assert longest_empty_s(scene, size) == 0


@pytest.mark.thorough
def test_the_fireball_lights_up_promptly_after_each_cut(winchcombe_scene):
    assert longest_empty_s(winchcombe_scene, WIDE) == 0
    for index in (1, 2):
        assert winchcombe_scene.state_at(winchcombe_scene.film.start_s(index) + 0.5).event_time_s > 0


@pytest.mark.parametrize("size", [WIDE, TALL])
def test_a_still_of_a_short_path_shows_the_ground_under_it(size):
    state = still_state(scene := scene_with(SHAPES["short"], ["flight"], size))
    assert in_frame(state, np.vstack([scene.stage.path.position_ecef_km, scene.stage.ground_track]), size).all()
    assert state.opacity["towns"] > 0.9 and 0 < state.event_time_s < scene.stage.path.duration_s


@pytest.mark.parametrize(("course", "is_sky"), [("short", False), ("shallow", True)])
def test_a_short_path_is_seen_against_the_land_and_a_grazer_against_the_sky(course, is_sky):
    scene = scene_with(SHAPES[course], ["flight"])
    camera, middle = scene.state_at(still_time_s(scene, None)).camera, scene.stage.path.position_ecef_km[120]
    assert camera.clearance(camera.position + 100 * (middle - camera.position)) == is_sky


@pytest.mark.parametrize(
    ("event", "headline", "words"),
    [
        (stated(), "Through the atmosphere", ""),
        # At 40 km, it is 2 magnitudes brighter than at 100 km: −17 against −12.7 is 52 times.
        (stated(peak_absolute_magnitude=-15, peak_height_km=40), "Brighter than the full Moon", "about 50 times"),
        (stated(peak_absolute_magnitude=-12, peak_height_km=40), "Brighter than the full Moon", "about 3 times"),
        (stated(peak_absolute_magnitude=-12), "Brighter than Venus", "magnitude −12 or brighter"),
        (stated(peak_absolute_magnitude=-2), "Through the atmosphere", ""),
        (stated(end_speed_km_s=4), "Meteorites may have fallen", "still shining 24 km"),
        (SHAPES["shallow"], "It grazed the atmosphere", "climbing again"),
        (stated((50.0, 0.0, 105), (50.5, 6.0, 70)), "A long, shallow flight", "at only"),
        (SHAPES["steep"], "A steep dive", "° to the horizontal"),
        (SHAPES["short"], "A brief streak", "only 0.3 seconds"),
    ],
)
def test_the_caption_claims_only_what_the_figures_support(event, headline, words):
    (caption,) = still_state(scene_with(event, ["flight"])).captions
    assert caption.heading == headline
    assert words in caption.text and not caption.text.startswith("\n")


def test_a_brightness_from_energy_is_hedged_and_a_doubtful_solution_claims_nothing():
    event = stated(peak_height_km=30)
    scene = scene_with(event.but(assumptions=event.assumptions.but(impact_energy_kt=440)))
    assert scene.placeholders["headline"] == "Probably brighter than the Sun"
    assert "Its energy suggests that, from below, it was about" in scene.placeholders["notable"]
    doubted = Stage(scene.stage.solution)
    doubted.is_doubtful = True
    assert Scene(doubted, scene.film, 1.0).placeholders["notable"] == ""


def test_a_perseid_is_named():
    """The radiant and speed are the shower's at its maximum, from the IAU Meteor Data Center."""
    perseid = {"geocentric_ra_deg": 48.2, "geocentric_dec_deg": 58.1, "geocentric_speed_km_s": 59.1, "speed_km_s": None}
    event = stated((51.0, -1.0, 110), (None, None, 90), time_utc=datetime(2022, 8, 13, 1, tzinfo=UTC), **perseid)
    assert scene_with(event).placeholders["headline"] == "A Perseid"
    assert scene_with(event, language="de").placeholders["headline"] == "Aus einem Meteorstrom: Perseids"
