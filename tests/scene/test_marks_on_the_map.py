import json
import zipfile
from io import BytesIO

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from studio.astro.vectors import norm
from studio.export.documents import maps
from studio.formats import typed_marks
from studio.scene import edits as film_edits
from studio.scene.film import Audience, Film, Pose, Timing
from studio.scene.marks import edits, picking
from studio.scene.marks.framing import subject_of
from studio.scene.marks.geometry import position_ecef_km
from studio.scene.marks.showing import strength
from studio.scene.marks.wording import distance_km, lines_of
from studio.scene.scene import Scene
from studio.scene.story.marks import Find, GroundPoint, Mark, PathPoint
from studio.scene.words import words_for

SIZE = (1920, 1080)
APPROACH, FLIGHT, STATIONS, ORBIT, SUMMARY = range(5)
PIN = Mark(kind="pin", text="<b>Here", at=GroundPoint(lat_deg=51.95, lon_deg=-1.97))


def marked(scene, *marks):
    film = scene.film
    for mark in marks:
        film = edits.add_mark(film, mark)
    return Scene(scene.stage, film, 16 / 9)


def strengths(scene, *moments):
    mark = scene.film.look.marks[0]
    return [strength(mark, scene.bare_state(scene.film.shots[index], at)) for index, at in moments]


def test_a_pin_needs_no_cue_and_shows_near_the_earth_until_the_user_says_otherwise(winchcombe_scene):
    scene, moments = marked(winchcombe_scene, PIN), [(APPROACH, 0.2), (FLIGHT, 0.5), (ORBIT, 0.5), (SUMMARY, 1)]
    assert strengths(scene, *moments) == [0, 1, 0, 1]
    film = edits.with_mark_timing(scene.film, FLIGHT, PIN, None)
    film = edits.with_mark_timing(film, APPROACH, PIN, Timing(end=0.5))
    assert Film.model_validate_json(film.model_dump_json()) == film
    assert strengths(Scene(scene.stage, film, 16 / 9), *moments, (APPROACH, 0.6)) == [1, 0, 0, 1, 0]
    assert strengths(Scene(scene.stage, film_edits.with_layer(film, "marks", visible=False), 1), *moments) == [0] * 4
    assert not any(shot.mark_cues for shot in edits.delete_mark(film, 0).shots)


def test_a_note_appears_when_the_fireball_gets_there(winchcombe_scene):
    scene = marked(winchcombe_scene, Mark(kind="note", at=PathPoint(part=0.5)))
    assert strengths(scene, (APPROACH, 0.9), (FLIGHT, 0.2), (FLIGHT, 0.8), (SUMMARY, 0.5)) == [0, 0, 1, 1]


@pytest.mark.parametrize(
    ("start", "end", "km"),
    [
        ((-37.95103342, 144.42486789), (-37.65282114, 143.92649553), 54.972271),  # Flinders Peak to Buninyong
        ((0, 10), (90, 0), 10001.9657),  # WGS 84's quarter meridian
        ((0, 179.5), (0, -179.5), 111.3195),
    ],
)
def test_distances_over_the_ground_are_those_of_geodesy(winchcombe_scene, start, end, km):
    first, last = (GroundPoint(lat_deg=lat, lon_deg=lon) for lat, lon in (start, end))
    assert distance_km(Mark(kind="distance", start=first, at=last), winchcombe_scene.stage) == pytest.approx(km, 2e-5)


@pytest.mark.parametrize(
    ("start", "end", "audience", "said"),
    [
        ("51.9001, -2.0001", "51.9501, -2.0001", {}, "5.56 km over the ground"),
        ("Winchcombe", "Cheltenham", {}, "10 km over the ground"),
        ("52, -2", "54, -2", {}, "200 km over the ground"),
        ("51.9001, -2.0001", "51.9032, -2.0001", {}, "340 m over the ground"),
        ("51.9001, -2.0001", "51.9501, -2.0001", {"units": "imperial"}, "3.46 miles over the ground"),
        ("51.9001, -2.0001", "51.9501, -2.0001", {"language": "de"}, "5,56 km"),
        ("Winchcombe", "Winchcombe", {}, "Less than 700 m over the ground"),
    ],
)
def test_a_distance_has_no_more_digits_than_its_ends_allow(winchcombe_scene, start, end, audience, said):
    stage = winchcombe_scene.stage
    first, last = (typed_marks.ground_point(text, stage)[0] for text in (start, end))
    (line,) = lines_of(Mark(kind="distance", start=first, at=last), words_for(stage, Audience(**audience)))
    assert line.startswith(said)


def test_the_path_measures_as_the_solution_says(winchcombe_scene):
    stage, whole = winchcombe_scene.stage, Mark(kind="distance", start=PathPoint(part=0), over_ground=False)
    assert distance_km(whole, stage) == pytest.approx(stage.path.length_km, abs=0.01)
    assert lines_of(whole, winchcombe_scene.words)[0].endswith(" km in a straight line")
    level_km = stage.path.length_km * np.cos(np.radians(stage.path.azimuth_and_slope_deg[1]))
    assert distance_km(whole.but(over_ground=True), stage) == pytest.approx(level_km, rel=0.02)


@given(st.floats(0, 1920), st.floats(500, 1080))
def test_a_click_on_the_ground_gives_a_place_under_the_pointer(winchcombe_scene, x, y):
    state = winchcombe_scene.bare_state(winchcombe_scene.film.shots[FLIGHT], 0.5)
    point = picking.ground_under(state, np.array([x, y]), SIZE)
    assert norm(state.camera.project(position_ecef_km(point, state.stage), SIZE)[0] - (x, y)) < 0.5
    assert picking.ground_under(state, np.array([x, 10]), SIZE) is None


def test_a_keyframe_follows_its_mark_but_not_into_a_template(winchcombe_scene):
    def target(film):
        return Scene(stage, film, 16 / 9).view(film.shots[FLIGHT], 0).target

    stage, there = winchcombe_scene.stage, GroundPoint(lat_deg=51.5, lon_deg=-3)
    film = film_edits.with_keyframe(marked(winchcombe_scene, PIN).film, FLIGHT, 0, pose=Pose(subject=subject_of(PIN)))
    assert norm(target(film) - position_ecef_km(PIN.at, stage)) < 0.1
    moved = edits.with_mark(film, 0, at=there)
    for film in (moved, edits.add_mark(edits.delete_mark(moved, 0), PIN)):
        assert norm(target(film) - position_ecef_km(there, stage)) < 0.1
    template = edits.without_marks(moved)
    assert not template.look.marks
    assert template.shots[FLIGHT].keyframes[0].pose.subject == "path"


def test_marks_are_in_the_maps(winchcombe_scene):
    finds = Mark(kind="finds", finds=(Find(lat_deg=51.9, lon_deg=-2, mass_kg=0.152, name="W2"),) * 2)
    scene = marked(winchcombe_scene, PIN, Mark(kind="arrow", start=PathPoint(part=1), at=PIN.at), finds)
    pin, arrow, _, find = json.loads(maps.geojson(scene))["features"][-4:]
    assert (pin["properties"]["name"], pin["geometry"]["coordinates"]) == ("<b>Here", [-1.97, 51.95])
    assert arrow["geometry"]["coordinates"][0][2] == pytest.approx(1000 * scene.stage.path.height_msl_km[-1], abs=100)
    assert (find["properties"]["name"], find["properties"]["mass_kg"]) == ("W2, 152 g", 0.152)
    assert "<name>&lt;b&gt;Here</name>" in zipfile.ZipFile(BytesIO(maps.kmz(scene))).read("doc.kml").decode()


def test_a_typed_pin_has_its_towns_name_or_its_own_label(winchcombe_scene):
    film = winchcombe_scene.film
    for text in ("winchcombe", "51.95,-1.97=A = B", "51.95,-1.97"):
        film = typed_marks.with_pin(film, text, winchcombe_scene.stage)
    assert [(mark.id, mark.text) for mark in film.look.marks] == [
        (0, "Winchcombe"),
        (1, "A = B"),
        (2, "51.95° N, 1.97° W"),
    ]
