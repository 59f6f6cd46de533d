"""Whatever only stands in for an unknown value is replaced by quite another, and nothing that is said may change."""

import io
import json
import re
import zipfile
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from events import body, seen
from witnesses import crowd, witnessed

from studio.astro import earth
from studio.errors import InputError
from studio.export.documents.kinds import DOCUMENTS
from studio.export.meshes import meshes_of
from studio.export.narration.presenter import presenter_script
from studio.export.stills.avm import xmp_packet
from studio.formats.summary import summary
from studio.reduction.one_camera import one_camera
from studio.reduction.solve import solve
from studio.render.figures.drawing import figure_pixels
from studio.scene.descriptions import picture_caption
from studio.scene.director import shot_for, why_not
from studio.scene.edits import with_audience, with_look
from studio.scene.film import SHOT_KINDS, Film, Look
from studio.scene.lone_stage import LoneStage
from studio.scene.marks.wording import lines_of
from studio.scene.places import place_words, rough_place_words
from studio.scene.scene import Scene
from studio.scene.stage import Stage
from studio.scene.story.marks import Mark, PathPoint
from studio.scene.words import figures_of

NOON = datetime(2022, 3, 1, 12, tzinfo=UTC)
MARKS = (
    Mark(id=1, kind="note", text="At {height}", at=PathPoint(part=0.5)),
    Mark(id=2, kind="distance", start=PathPoint(part=0), at=PathPoint(part=1), over_ground=False),
)


def reported(**testimony):
    event = witnessed(body(), 30)
    return event.but(testimony=event.testimony.but(**testimony))


def lone_event():
    event = seen(body(), frames_per_s=10)
    first = event.sightings[0]
    magnitudes = tuple(-3 - 4 * np.sin(np.linspace(0, 3, len(first.time_s))))
    return event.but(sightings=(first.but(brightness_kind="magnitude", brightness=magnitudes),))


def scene_of(solution, paced_by=None, **audience):
    """A film of every shot that the event allows, on a clock that a stand-in for the hour could move to another day."""
    kinds = [kind for kind in SHOT_KINDS if kind not in ("photo", "clip", "figure") and not why_not(kind, solution)]
    film = Film(shots=tuple(shot_for(kind, paced_by or solution) for kind in kinds))
    film = with_audience(with_look(film, marks=MARKS), clock="local", **audience)
    return Scene((Stage if solution.has_path else LoneStage)(solution), film, 16 / 9)


def document(scene, ending):
    data = DOCUMENTS[ending](scene)
    return (zipfile.ZipFile(io.BytesIO(data)).read("doc.kml") if ending == ".kmz" else data).decode()


def all_that_is_said(solution, paced_by=None):
    """A stand-in may set the length of a shot, so two films are compared with the same lengths."""
    scene = scene_of(solution, paced_by)
    said = {
        "json": json.loads(json.dumps(solution.to_dict(), allow_nan=False), parse_float=lambda x: f"{float(x):.6g}"),
        "summary": summary(solution),
        "placeholders": scene.placeholders,
        "credits": scene.credit_lines,
        "script": presenter_script(scene),
        "marks": [lines_of(mark, scene.words) for mark in MARKS],
    }
    for ending in (".txt", ".csv", ".vtt", *[".kmz", ".geojson"] * solution.has_path):
        said[ending] = document(scene, ending)
    for shot in scene.film.shots:
        states = [scene.bare_state(shot, progress) for progress in (0.3, 0.8)]
        frames = [(s.captions, s.readouts, s.figures, s.notes, s.notices) for s in states]
        said[shot.kind] = (frames, picture_caption(scene, shot), xmp_packet(scene, shot))
    return said


def charts(solution):
    stage = scene_of(solution).stage
    return {name: figure_pixels(name, stage, Look(), (480, 240), 50)[0].tobytes() for name in figures_of(stage)}


def changed(solution, change):
    return replace(change(solution), clones=tuple(map(change, solution.clones)))


def slower(version):
    path = version.trajectory
    share = 1 if path.has_speed else 0.3
    speeds = {name: share * getattr(path, name) for name in ("speed_km_s", "entry_velocity_ecef_km_s")}
    return replace(version, trajectory=replace(path, time_s=path.time_s / 0.3, **speeds))


def earlier(hours):
    return lambda version: replace(version, time_utc=version.time_utc - timedelta(hours=hours))


def differences(first, second):
    assert first.keys() == second.keys()
    return {key: (first[key], second[key]) for key in first if first[key] != second[key]}


@pytest.mark.parametrize(
    ("testimony", "change"),
    [
        ({}, slower),
        ({"speed_km_s": 21}, slower),
        ({"time_utc": NOON, "is_date_only": True, "speed_km_s": 21}, earlier(12)),
        ({"time_utc": None}, earlier(5003)),
    ],
    ids=["pace", "pace with a stated speed", "hour", "date"],
)
def test_nothing_is_quoted_from_what_eyewitnesses_cannot_give(testimony, change):
    solution = solve(reported(**testimony))
    assert differences(all_that_is_said(solution), all_that_is_said(changed(solution, change), solution)) == {}


def test_nothing_is_quoted_from_the_range_at_which_one_cameras_track_is_hung():
    near, far = one_camera(lone_event()), one_camera(lone_event(), np.linspace(900, 400, 241))
    assert differences(all_that_is_said(near), all_that_is_said(far)) == {}
    assert near.to_dict()["track"]["peak_apparent_magnitude"] == pytest.approx(-7, abs=0.05)


def test_no_figure_is_drawn_from_a_stand_in():
    solution = solve(reported(time_utc=None))
    drawn = charts(solution)
    assert list(drawn) == ["witnesses", "witness-misses"]
    assert not list(differences(drawn, charts(changed(changed(solution, slower), earlier(5003)))))
    drawn = charts(one_camera(lone_event()))
    assert list(drawn) == ["track", "brightness"]
    assert not list(differences(drawn, charts(one_camera(lone_event(), 700))))


def test_the_same_change_shows_everywhere_once_the_value_is_known():
    solution = solve(reported())
    moved = differences(all_that_is_said(solution), all_that_is_said(changed(solution, earlier(5003))))
    assert moved.keys() >= {"json", "summary", "placeholders", "script", ".txt", ".csv", ".vtt", ".kmz", "flight"}


def keys_of(section):
    return {key: keys_of(value) if isinstance(value, dict) else None for key, value in section.items()}


def test_every_kind_of_event_has_the_same_keys_and_placeholders():
    solutions = [solve(seen(body(), frames_per_s=10)), solve(reported()), one_camera(lone_event())]
    measured, estimated, alone = (solution.to_dict() for solution in solutions)
    shared = [keys_of(result | {"witnesses": None, "track": None}) for result in (measured, estimated, alone)]
    assert shared[0] == shared[1] == shared[2]
    assert len({frozenset(scene_of(solution).placeholders) for solution in solutions}) == 1
    assert (estimated["method"], alone["method"]) == ("eyewitnesses", "one_camera")
    path = estimated["trajectory"]
    assert abs(path["azimuth_deg"] - 250) < 3 * path["azimuth_deg_sigma"] < 90
    assert path["entry_speed_km_s"] is path["duration_s"] is estimated["orbit"]["e"] is None
    assert estimated["radiant"]["apparent"]["ra_deg_sigma"] > 1
    assert not re.search(r": -?\d", json.dumps([alone[key] for key in ("trajectory", "radiant", "orbit")]))


def test_a_stated_speed_is_said_to_be_stated_and_gives_a_wide_orbit():
    solution = solve(reported(speed_km_s=20))
    result, scene = solution.to_dict(), scene_of(solution)
    assert result["witnesses"]["speed_is_stated"] and result["orbit"]["e_sigma"] > 0.03
    assert result["trajectory"]["entry_speed_km_s_sigma"] == pytest.approx(2, rel=0.05)
    assert scene.placeholders["speed"] == "20 km/s (stated)" and "Stated: 20.0 ± 2.0 km/s" in summary(solution)
    assert "as stated" in scene.key_figures[-1].label and "orbit" in figures_of(scene.stage)


def test_reports_beside_cameras_are_shown_and_counted():
    event = seen(body(), frames_per_s=10).but(testimony=crowd(body(), 30).but(source="A society"))
    scene = scene_of(solution := solve(event))
    witnesses = solution.to_dict()["witnesses"]
    assert witnesses["reports"] == len(witnesses["misses_deg"]) == 30 > witnesses["agreeing"] > 10
    assert {"witnesses", "witness-misses", "light"} <= figures_of(scene.stage).keys()
    assert "30 reports, on which the path does not rest" in document(scene, ".txt")
    assert "Eyewitness reports: A society." in scene.credit_lines[0] and "Gathered by" in summary(solution)


@pytest.mark.parametrize(("privacy", "step_deg"), [("exact", 0.02), ("hidden", 0.5)])
def test_a_map_holds_the_path_in_its_errors_and_only_rounded_places(privacy, step_deg):
    scene = scene_of(solve(reported()), stations=privacy)
    found = {f["properties"]["kind"]: f["geometry"] for f in json.loads(document(scene, ".geojson"))["features"]}
    steps = np.array(found["witnesses"]["coordinates"]) / step_deg
    assert len(steps) > 15 and np.abs(steps - steps.round()).max() < 1e-2
    area, track = np.array(found["path_area"]["coordinates"][0]), np.array(found["ground_track"]["coordinates"])
    assert (area.min(axis=0) < track.min(axis=0) - 0.05).all() and (area.max(axis=0) > track.max(axis=0) + 0.05).all()
    assert np.isnan(meshes_of(scene.stage)["path"]["speed_km_s"]).all()


def test_one_camera_gives_no_map_or_mesh_and_a_hidden_one_is_not_placed():
    solution = one_camera(lone_event())
    scene = scene_of(solution, stations="hidden")
    for ending in (".kmz", ".geojson", ".glb"):
        with pytest.raises(InputError, match="only one camera saw it"):
            DOCUMENTS[ending](scene)
    meshes = meshes_of(scene_of(solution).stage)
    assert meshes["path"].n_points == len(meshes["sight_lines"]) == 0
    assert "The camera was" in document(scene_of(solution), ".txt")
    assert "The camera was" not in document(scene, ".txt")


@pytest.mark.thorough
@pytest.mark.parametrize("place", [(-17.3, 179.9), (89.0, 30.0), (-45.0, -125.0)], ids=["date line", "pole", "sea"])
def test_a_path_from_reports_is_charted_and_exported_anywhere(place):
    scene = scene_of(solution := solve(witnessed(body(*place), 30)), language="de", units="imperial")
    assert all(len(set(pixels)) > 50 for pixels in charts(solution).values())
    assert "Meilen" in document(scene, ".txt") and "<MultiGeometry>" in document(scene, ".kmz")
    kinds = [feature["properties"]["kind"] for feature in json.loads(document(scene, ".geojson"))["features"]]
    assert kinds.count("path_area") == 2


@pytest.mark.thorough
def test_the_model_of_a_path_from_reports_holds_its_errors_and_its_notice():
    model = json.loads(document(scene_of(solve(reported())), ".gltf"))
    assert {"Where the path may lie (2σ)", "30 reports"} <= {node["name"] for node in model["nodes"]}
    assert "Estimated from eyewitness reports" in model["scenes"][0]["name"]


def test_one_camera_beside_the_reports_is_credited_and_gives_no_speed():
    solution = solve(lone_event().but(testimony=crowd(body(), 30)))
    said = all_that_is_said(solution)
    assert solution.basis == "eyewitnesses" and "One camera recorded it too." in said[".txt"]
    assert "Sightings:" in said["credits"][0] and "km/s" not in repr(said)


def test_a_rough_place_is_given_by_a_city_and_not_by_its_suburb():
    foothills = earth.to_ecef_km(38.4, -120.8)
    assert "Sacramento" in rough_place_words(foothills, 30) and "Sacramento" not in place_words(foothills)
