"""The films that the director, templates and the short cut make of an event with eyewitnesses' reports."""

from datetime import UTC, datetime

import numpy as np
import pytest
from events import body, seen
from watching import SQUARE, TALL, WIDE, in_frame, scene_with, stated
from witnesses import crowd, witnessed

from studio.astro import earth
from studio.errors import InputError
from studio.scene import edits
from studio.scene.branding import with_title_card
from studio.scene.cut import cut_scene, still_state
from studio.scene.descriptions import PICTURES, alt_text
from studio.scene.director import SHOTS, USUAL_SHOTS, direct, why_not
from studio.scene.film import Film
from studio.scene.flight_readouts import pace_notes
from studio.scene.narration.fitting import fitted
from studio.scene.narration.script import automatic_words
from studio.scene.project import Project
from studio.scene.short_cut import direct_short
from studio.scene.speaker import AS_ONCE_SAVED
from studio.scene.staging import stage_for
from studio.scene.suiting import REWORDINGS

BODY = body()
EVENT = witnessed(BODY).but(simulated=False)
FILMED = seen(BODY, frames_per_s=3)
ONE_CAMERA = seen(BODY, places=[(150, 130)], frames_per_s=3).but(testimony=EVENT.testimony)


def told(event=EVENT, **changes):
    return event.but(testimony=event.testimony.but(**changes))


def film_of(event):
    return direct(stage_for(event).solution)


def kinds(film):
    return " ".join(shot.kind for shot in film.shots)


def said(scene):
    captions = (shown for shot in scene.film.shots for shown in scene.bare_state(shot, 0.5).captions)
    return "\n".join(f"{shown.heading}\n{shown.text}" for shown in captions)


@pytest.mark.parametrize(
    ("event", "expected"),
    [
        (EVENT, "approach flight witnesses summary"),
        (told(speed_km_s=20), "approach flight witnesses orbit summary"),
        (told(speed_km_s=20, is_date_only=True), "approach flight witnesses summary"),
        (ONE_CAMERA, "approach flight stations witnesses summary"),
        (FILMED.but(testimony=EVENT.testimony), "approach flight stations witnesses orbit summary"),
        (stated().but(testimony=EVENT.testimony), "approach flight witnesses orbit summary"),
        (FILMED, "approach flight stations orbit summary"),
    ],
)
def test_the_director_shows_the_evidence_that_there_is(event, expected):
    film = film_of(event)
    assert kinds(film) == expected
    for before, shot in zip(film.shots, film.shots[1:], strict=False):
        assert shot.transition == "dissolve" or shot.keyframes[0].pose == before.keyframes[-1].pose, shot.kind


def test_a_shot_that_needs_more_says_what_is_lacking():
    solution = stage_for(EVENT).solution
    lacks = {"orbit": "speed", "stations": "no cameras", "journey": "rough", "radiant": "rough", "fall": "rough"}
    for kind, words in lacks.items():
        assert words in why_not(kind, solution)
    assert "time" in why_not("orbit", stage_for(told(speed_km_s=20, is_date_only=True)).solution)
    with pytest.raises(InputError, match="no eyewitness reports"):
        scene_with(FILMED, ["witnesses"])


def test_a_template_swaps_the_shot_of_the_evidence_and_the_words_both_ways():
    usual = Film(shots=tuple(SHOTS[kind] for kind in (*USUAL_SHOTS, "chase", "radiant")))
    rough = cut_scene(Project(event=EVENT, film=edits.as_template(usual, EVENT, has_orbit=False)))[0]
    assert kinds(rough.film) == "approach flight witnesses summary chase"
    assert "typical, not measured" in said(rough) and "speed" not in said(rough) and "km/s" not in said(rough)
    exact = cut_scene(Project(event=FILMED, film=edits.as_template(rough.film, FILMED, has_orbit=True)))[0]
    assert kinds(exact.film) == "approach flight stations summary chase"
    assert "typical" not in said(exact) and "km/s" in said(exact)


def test_every_rewording_is_of_a_phrase_that_a_shot_has():
    scene = scene_with(FILMED)
    stock = {part for shot in SHOTS.values() for caption in shot.captions for part in (caption.heading, caption.text)}
    stock |= {caption.text for caption in direct_short(scene.stage.solution, scene.film).shots[0].captions}
    stock |= {*PICTURES.values(), *AS_ONCE_SAVED}
    assert {rewording.usual for rewording in REWORDINGS} <= stock


def test_an_unknown_hour_is_neither_said_nor_lit():
    scene = scene_with(told(is_date_only=True), ["approach", "witness", "summary"])
    assert (
        "UTC" not in said(scene) and "unknown" not in said(scene) and "lit as" not in alt_text(scene, SHOTS["approach"])
    )
    for shot in scene.film.shots:
        state = scene.bare_state(shot, 0.5)
        assert not state.opacity["stars"] and not state.opacity["constellations"]
    assert "illustrative" in scene.bare_state(scene.film.shots[0], 0.5).notes[0]
    assert not with_title_card(scene.film).shots[1].captions


def test_a_stated_speed_gives_a_family_of_orbits():
    event = told(speed_km_s=20)
    scene = cut_scene(Project(event=event, film=Film(shots=(SHOTS["orbit"],))))[0]
    state = still_state(scene)
    assert state.opacity["bundle"] == 1 and not state.opacity["readouts"]


@pytest.mark.parametrize("event", [EVENT, FILMED.but(testimony=EVENT.testimony)])
def test_the_count_rises_from_nothing_to_the_total(event):
    scene = scene_with(event, ["witnesses"])
    counts = np.array(
        [[int(f.value) for f in scene.bare_state(scene.film.shots[0], at).readouts] for at in np.linspace(0, 1, 30)]
    )
    views = scene.stage.solution.analysis.witnesses
    assert counts[0].tolist() == [0, 0] and counts[-6].tolist() == [60, views.agrees.sum()]
    assert np.diff(counts[:, 0]).min() >= 0 and np.diff(counts[:, 0]).max() < 10


def test_the_short_cut_has_the_map_and_reaches_the_total():
    film = direct_short(stage_for(EVENT).solution, film_of(EVENT))
    scene = cut_scene(Project(event=EVENT, film=film))[0]
    assert kinds(film) == "flight witnesses summary" and film.duration_s == 15 and "speed" not in said(scene)
    assert scene.bare_state(film.shots[1], 0.8).readouts[0].value == "60"


def test_bearings_are_as_reported():
    marks = stage_for(EVENT).reports
    drawn = [
        earth.to_azimuth_altitude(b, earth.horizon_axes_at(p))[0]
        for b, p in zip(marks.bearings, marks.position, strict=True)
    ]
    given = [(report.first_azimuth_deg, report.last_azimuth_deg) for report in EVENT.testimony.reports]
    assert np.array(sorted(map(tuple, drawn))) == pytest.approx(np.array(sorted(given)), abs=1e-3)


@pytest.mark.parametrize(("privacy", "step_deg"), [("rounded", 0.1), ("hidden", 0.5)])
def test_places_are_blurred_with_the_stations(privacy, step_deg):
    exact = stage_for(EVENT).reports
    veiled = scene_with(EVENT, stations=privacy).stage.reports
    steps = np.array(earth.to_geodetic(veiled.position)[:2]) / step_deg
    assert np.abs(steps - steps.round()).max() < 1e-3 and len(veiled) == len(exact) == 60


@pytest.mark.parametrize("size", [WIDE, SQUARE, TALL])
def test_the_map_holds_a_crowd_on_the_date_line_and_not_the_absurd_reports(size):
    near = crowd(body(-17.3, 179.8, time=datetime(2022, 3, 1, 6, 40, tzinfo=UTC)), 40)
    absurd = [report.but(lat_deg=40, lon_deg=lon) for report, lon in zip(near.reports, (-100, 0, 60), strict=False)]
    scene = scene_with(EVENT.but(testimony=near.but(reports=(*near.reports, *absurd))), ["witnesses"], size)
    state, marks = still_state(scene), scene.stage.reports
    assert state.readouts[0].value == "43" and state.camera.distance < 2500
    assert in_frame(state, marks.position, size).sum() >= 36 and marks.disagrees[marks.distance_km > 2000].all()
    assert in_frame(state, scene.stage.path.position_ecef_km, size).all()


def test_the_band_is_said_to_be_where_the_path_may_lie():
    def explains(scene):
        return [any("The band shows" in text for text in scene.bare_state(s, 0.5).notices) for s in scene.film.shots]

    kinds = ["flight", "summary", "chase", "witness"]
    assert explains(scene_with(EVENT, ["approach", "witnesses", *kinds])) == [False] * 2 + [True] * 4
    assert not any(explains(scene_with(FILMED, kinds)))


@pytest.mark.parametrize("event", [EVENT, told(speed_km_s=20)])
def test_no_shot_claims_a_true_pace(event):
    scene = scene_with(event, ["flight", "chase", "witness"])
    for shot in scene.film.shots:
        assert scene.bare_state(shot, 0.5).notes[0].endswith("The pace is illustrative"), shot.kind


def test_the_english_script_fits_the_automatic_film():
    scene = scene_with(EVENT, ["approach", "flight", "witnesses", "summary"])
    assert "eyewitnesses" in automatic_words(scene)[0] and fitted(scene) == scene.film


def test_footage_keeps_its_true_pace_beside_a_rough_path():
    words = scene_with(ONE_CAMERA).words
    assert "illustrative" in pace_notes(words, SHOTS["flight"])[0]
    assert "illustrative" not in pace_notes(words, SHOTS["camera"])[0]
