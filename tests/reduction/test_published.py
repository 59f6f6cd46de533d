"""Solutions with no sightings: against the Global Meteor Network, CNEOS, WMPL and the paper."""

import json
from collections import Counter
from datetime import UTC, datetime

import dialects
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import studio
from studio.astro.vectors import angle_deg, from_angles, norm
from studio.errors import InputError, StudioError
from studio.export.documents.kinds import DOCUMENTS
from studio.formats.collection import gather
from studio.reduction.published import Published
from studio.reduction.solve import solve
from studio.render.layout.whole_frame import lay_out
from studio.scene.cut import cut_scene
from studio.scene.descriptions import fact_sheet
from studio.scene.director import SHOTS
from studio.scene.film import SHOT_KINDS, Film
from studio.scene.project import Project
from studio.scene.stage import OrbitTrack

GIVEN = Published(
    time_utc=datetime(2022, 3, 4, 22, 7, 41, tzinfo=UTC),
    begin_lat_deg=50.39,
    begin_lon_deg=-3.01,
    begin_height_km=72.3,
    duration_s=0.71,
    end_lat_deg=50.36,
    end_lon_deg=-3.013,
    end_height_km=64.0,
    azimuth_deg=4.0,
    slope_deg=64.5,
    speed_km_s=13.7,
)
WRITERS = {
    "gmn": dialects.gmn,
    "gmn csv": dialects.gmn_csv,
    "cneos": dialects.cneos,
    "cneos api": lambda given: dialects.cneos(given, api=True),
    "wmpl": dialects.wmpl,
    "toml": dialects.toml,
}
TAURID = """
name = "SPMN251019B"
time_utc = "25 Oct 2019 06:36:46 CEST"
end_height_km = "58,3 km"
[begin]
lat_deg = "41°30'N"
lon_deg = 2.0
height_km = 80
"""


@pytest.mark.parametrize("kind", WRITERS)
@settings(max_examples=20)
@given(st.floats(-89, 89), st.floats(-179, 179), st.floats(1, 359), st.floats(-80, 80), st.floats(5, 75))
def test_a_round_trip_keeps_the_values(kind, lat, lon, azimuth, slope, speed):
    values = GIVEN.but(begin_lat_deg=lat, begin_lon_deg=lon, azimuth_deg=azimuth, slope_deg=slope, speed_km_s=speed)
    found = dialects.read(WRITERS[kind](values).encode("utf-16"))[0].published
    place = [getattr(found, f"{found.located[0]}_{part}") for part in ("lat_deg", "lon_deg", "height_km")]
    assert (*place, found.azimuth_deg, found.slope_deg, found.speed_km_s) == pytest.approx(
        (lat, lon, 72.3, azimuth, slope, speed), abs=1e-4
    )
    assert found.time_utc == values.time_utc


@pytest.mark.parametrize("kind", WRITERS)
@given(
    st.floats(0, 1),
    st.integers(0, 20),
    st.one_of(st.binary(max_size=4), st.sampled_from(b'9e99 nan - " 0 \n 99'.split(b" "))),
)
def test_damage_gives_our_own_error_or_a_finite_path(kind, where, length, junk):
    data = WRITERS[kind](GIVEN).encode()
    at = int(where * len(data))
    try:
        paths = [solve(event).trajectory for event in dialects.read(data[:at] + junk + data[at + length :])]
    except StudioError as error:
        assert error.file or not isinstance(error, InputError)
    else:
        assert paths and all(
            np.isfinite([*path.position_ecef_km.T, path.speed_km_s, path.time_s]).all() for path in paths
        )


def test_the_networks_own_radiants_are_recomputed_and_open_orbits_stay_open(shared_data):
    path = shared_data / "solved" / "gmn_summary.txt"
    rows = {cells[0].strip(): cells for line in path.read_text().split("\n") if len(cells := line.split(";")) > 80}
    close, opened = [], []
    for entry in gather([path]).entries:
        event = entry.project().event
        origin, row = solve(event.but(published=event.published.but(sigmas=()))).origin, rows[event.name]
        apart_deg = angle_deg(-origin.geocentric.velocity_km_s, from_angles(float(row[7]), float(row[9])))
        close.append(apart_deg < 0.03 and abs(origin.geocentric.speed_km_s - float(row[15])) < 0.005)
        assert origin.orbit.is_open == (float(row[25]) > 1)
        opened += [origin.orbit] if origin.orbit.is_open else []
    assert len(close) == 534 and np.mean(close) >= 0.95 and len(opened) > 30
    assert all(norm(np.subtract(*OrbitTrack.of(orbit).outline_au[[0, -1]])) > 1 for orbit in opened)


def test_every_cneos_row_gives_a_path_or_a_reason(shared_data):
    kinds = Counter()
    for entry in gather([shared_data / "solved" / "cneos.csv"]).entries:
        if isinstance(entry.content, InputError):
            kinds[next(word for word in ("no position", "no velocity") if word in entry.content.cause)] += 1
            continue
        solution = solve(entry.content.event)
        kinds["path"] += 1
        assert np.isfinite(solution.trajectory.height_msl_km).all() and solution.trajectory.height_msl_km.min() > 0
        if solution.trajectory.azimuth_and_slope_deg[1] < 0 or solution.origin.orbit is None:
            kinds["upward" if solution.origin.orbit else "bound"] += 1
            scene = cut_scene(entry.content)[0]
            assert "nan" not in json.dumps([solution.to_dict(), fact_sheet(scene)], allow_nan=False).split()
            assert all(np.isfinite(scene.state_at(seconds).camera.position).all() for seconds in (1, 12, 22))
    assert (kinds["path"], kinds["no position"], kinds["no velocity"]) == (330, 191, 488)
    assert kinds["upward"] and kinds["bound"]


def test_the_papers_fireball_from_cneos(cli, shared_data):
    table = shared_data / "solved" / "cneos.csv"
    status, output, errors = cli("reduce", table, "--time", "2019-08-16T20:36:05", "--json")
    result = json.loads(output)
    assert status == 0 and "assumed" in errors and {"begin", "end"} <= {*result["assumed"]}
    assert (result["trajectory"]["slope_deg"], result["trajectory"]["azimuth_deg"]) == pytest.approx(
        (49.4, 332.7), abs=0.05
    )
    assert result["orbit"]["a_au_sigma"] is None is result["trajectory"]["end_speed_km_s"]
    assert result["flight"]["diameter_from_energy_m"] == pytest.approx(1.32, abs=0.02)
    assert "1,009 events" in cli("reduce", table)[2]
    assert "the nearest is at 2019-08-16T20:36:05" in cli("reduce", table, "--time", "2019-08-16T20:50")[2]
    assert "vel-comp=true" in cli("reduce", table.with_name("cneos_api.json"), "--time", "2026-04-08")[2]


def test_chelyabinsk_is_by_day_and_says_what_is_assumed_everywhere(shared_data):
    project = studio.load(shared_data / "solved" / "cneos.csv", time="2013-02-15")
    scene, size = cut_scene(project)
    assert [shot.kind for shot in scene.film.shots] == ["approach", "flight", "orbit", "summary"]
    assert "Chelyabinsk" in scene.placeholders["place"]
    assert [figure.value for figure in scene.words.key_figures[:4]] == ["18.6", "440", "23", "16°"]
    state = scene.state_at(17)
    assert "Town lights are illustrative" not in state.notes
    assert {label.text for label in lay_out(state, size).labels if label.text.endswith(" km")} == {"23 km"}
    for suffix in (".geojson", ".gltf", ".txt"):
        assert b"ends of the path are assumed" in DOCUMENTS[suffix](scene)


def test_a_published_event_can_be_drawn_in_any_shot(renderer):
    event = dialects.read(
        dialects.gmn(GIVEN.but(begin_lat_deg=51.9, end_lat_deg=51.87, begin_lon_deg=-2.5, end_lon_deg=-2.5))
    )[0]
    scene, size = cut_scene(Project(event=event, film=Film(shots=tuple(map(SHOTS.get, SHOT_KINDS)))), (160, 90))
    for shot in scene.film.shots:
        assert renderer.draw(scene.shot_state(shot, 0.7), size)[..., :3].max() > 60, shot.kind


def test_wmpls_orbit_follows_from_its_report_old_or_new(shared_data):
    text = (shared_data / "solved" / "wmpl_report.txt").read_text()
    for version in (text, text.replace("apparent ground-fixed", "apparent")):
        result = solve(dialects.read(version)[0]).to_dict()
        found = (
            *map(result["radiant"]["geocentric"].get, ("ra_deg", "dec_deg", "speed_km_s")),
            result["orbit"]["a_au"],
        )
        assert found == pytest.approx((172.884, 10.952, 34.358, 2.154), abs=0.01)
        assert result["trajectory"]["entry_speed_km_s"] == pytest.approx(36.265, abs=0.005)
        assert result["source"]["stations"] == ["UK003X", "UK007R", "UK008D"]


@pytest.mark.parametrize(
    "direction",
    [
        'ra_deg = "2h50m48s"\ndec_deg = 11.3\nspeed_km_s = "28.0 ± 0.2"',
        "[geocentric]\nra_deg = 40.2\ndec_deg = 9.3\nspeed_km_s = 26.03",
    ],
)
def test_the_papers_taurid_from_its_printed_values(direction):
    result = solve(dialects.read(TAURID.replace("[begin]", f"{direction}\n[begin]"))[0]).to_dict()
    assert (result["trajectory"]["slope_deg"], result["trajectory"]["entry_speed_km_s"]) == pytest.approx(
        (28.7, 28), abs=0.3
    )
    assert result["trajectory"]["end"]["height_km"] == pytest.approx(58.3, abs=0.01)
    contrary = dialects.read(TAURID.replace("[begin]", f"azimuth_deg = 10\nslope_deg = 70\n{direction}\n[begin]"))[0]
    assert solve(contrary).analysis.checks[0].status == "fail" != result["checks"][0]["status"]
    assert result["shower"]["code"] == "STA" and "end" not in result["assumed"]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("", "It gives no speed"),
        ("speed_km_s = 28", "It gives no direction"),
        ("sped_km_s = 28", "'sped_km_s' is not a key. Write speed_km_s"),
        ("speed_km_s = 28000", "The speed_km_s cannot be 28000"),
        ("speed_km_s = 28,5", "line 5: It is not TOML"),
        ("speed_km_s = 28\nazimuth_deg = 1\nslope_deg = 1", "never ends at 58.3 km"),
    ],
)
def test_typed_values_that_make_no_path_say_why(more, message):
    with pytest.raises(StudioError, match=message):
        solve(dialects.read(TAURID.replace("[begin]", f"{more}\n[begin]"))[0])
