"""What `studio` offers to other programs does what the commands do, and what docs/python.md says."""

import inspect
import re
import warnings
from dataclasses import asdict
from pathlib import Path

import av
import numpy as np
import pytest
from dialects import csv_text

import studio
from studio.astro.earth import to_geodetic
from studio.astro.ephemeris import planet_state
from studio.astro.time import tt_days
from studio.export.kit import writing as kit

PAGE = (Path(__file__).resolve().parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
FOOTAGE = "FF_UK0079_20230213_025906_424_0831744.fits.gz"


def run_examples(shared_data, folder, monkeypatch, leaving_out=()):
    monkeypatch.chdir(folder)
    (folder / "winchcombe").symlink_to(shared_data / "winchcombe")
    (folder / FOOTAGE).symlink_to(shared_data / "footage" / "cx1_2023" / FOOTAGE)
    names = {}
    with warnings.catch_warnings(action="ignore", category=studio.StudioWarning):
        for example in re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL):
            if not any(f"studio.{name}(" in example for name in leaving_out):
                exec(example, names)
    return names


def test_the_quick_examples_run(shared_data, tmp_path, monkeypatch, capsys):
    run_examples(shared_data, tmp_path, monkeypatch, leaving_out=("render", "kit", "measure"))
    assert studio.load("out/french.fireball").film.look.audience.language == "fr"
    assert "no shot called 'volcano'" in capsys.readouterr().out


@pytest.mark.thorough
def test_every_example_runs(shared_data, tmp_path, monkeypatch):
    monkeypatch.setattr(kit, "DRAFT", kit.Grade(72, 1, 72, 1, 72, ("png",)))
    names = run_examples(shared_data, tmp_path, monkeypatch)
    assert all(path.is_file() for path in (names["page"], names["camera_file"], Path("out/orbit.png")))


def test_the_page_names_every_function_and_argument():
    for name in studio.__all__:
        assert name in PAGE
        if inspect.isfunction(function := getattr(studio, name)):
            arguments = inspect.signature(function).parameters
            assert [each for each in arguments if not re.search(rf"`{each}[`=]|[(*]{each}\b|{each}\)", PAGE)] == []


def test_a_project_is_configured_as_the_command_line_does_it(cli, winchcombe, shared_data, tmp_path):
    winds, other = shared_data / "winds" / "winchcombe.csv", shared_data / "solved" / "wmpl_report_orionid.txt"
    template = Path(__file__).parent / "projects" / "version-6.fireball"
    options = """--method paper --title Fall --shots flight,fall,orbit --place 51.75,-1.25 --language de
    --units imperial --clock local --stations rounded --theme light --no-text --keep-flashes --fix 51.9,-2.4,45
    --density 2090 --shape 1.4 --drag 1.1 --mu 0 --atmosphere msis --energy 0.001 --efficiency 3 --stones 2,0.01
    --ground 0"""
    files = ("--winds", winds, "--compare", other, "--template", template, "-o", tmp_path / "theirs.fireball")
    assert cli("reduce", shared_data / "winchcombe", *options.split(), *files)[0] == 0
    ours = studio.configure(
        winchcombe,
        method="paper",
        title="Fall",
        template=template,
        shots=["flight", "fall", "orbit"],
        place=(np.float64(51.75), -1.25),
        compare=[studio.load(other)],
        language="de",
        units="imperial",
        clock="local",
        stations="rounded",
        theme="light",
        text=False,
        soften_flashes=False,
        fixes=[(51.9, -2.4, 45)],
        density_kg_m3=2090,
        shape_factor=1.4,
        drag_coefficient=1.1,
        mu=0,
        atmosphere="msis",
        energy_kt=0.001,
        efficiency_percent=3,
        winds=str(winds),
        stones_kg=(2, 0.01),
        ground_msl_m=0,
    )
    assert studio.save(ours, tmp_path / "ours.fireball").read_bytes() == (tmp_path / "theirs.fireball").read_bytes()


def test_what_is_not_given_stays_and_switches_go_both_ways(winchcombe):
    changed = studio.configure(winchcombe, dark_flight=True, text=False, language="es")
    assert studio.configure(changed) == changed
    back = studio.configure(changed, dark_flight=False, text=True)
    assert (back.event.dark_flight, back.film.look.text, back.film.look.audience.language) == (False, True, "es")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"language": "xx"}, "`language` cannot be 'xx'"),
        ({"shots": "flight"}, "`shots` cannot be 'flight'"),
        ({"shots": []}, "`shots` cannot be"),
        ({"compare": "other.fireball"}, "`compare` cannot be"),
        ({"exclude": ["Nowhere"]}, "no station called 'Nowhere'"),
        ({"density_kg_m3": 2.1}, "density_kg_m3. cannot be 2.1"),
        ({"efficiency_percent": 80}, "`efficiency_percent` cannot be 80"),
        ({"fixes": (51, -2, 40)}, "`fixes` cannot be"),
        ({"fixes": [(95, -2, 40)]}, "latitude '95.0' is beyond"),
        ({"place": (float("nan"), 0)}, "`place` cannot be"),
        ({"stones_kg": (0, 1)}, "lightest_stone_kg"),
        ({"dark_flight": False, "ground_msl_m": 0}, "are for dark flight"),
        ({"winds": "missing.csv"}, "no such file"),
    ],
)
def test_a_bad_option_is_named(winchcombe, arguments, cause):
    with pytest.raises(studio.StudioError, match=cause):
        studio.configure(winchcombe, **arguments)


def test_a_path_is_not_taken_for_a_project():
    with pytest.raises(studio.StudioError, match=r"`project` cannot be 'event\.fireball'"):
        studio.meshes("event.fireball")


def test_a_table_is_read_as_it_is_corrected(tmp_path):
    rows = [["A", 51.5, 3.2, 1000, f"03/04/2021 21:54:1{second}.5", 10 + second, 60 - second] for second in range(3)]
    (tmp_path / "a.csv").write_text(
        f"station,latitude,longitude,height (m),time,bearing to it,altitude\n{csv_text(rows)}"
    )
    (sighting,) = studio.load(
        tmp_path / "a.csv",
        zone="UTC+1",
        columns={"bearing to it": "azimuth"},
        units={"height": "ft"},
        azimuth_from="south",
        longitudes="west",
        date_order="mdy",
    ).event.sightings
    assert f"{sighting.start_utc:%m-%d %H}" == "03-04 20"
    assert (sighting.site.lon_deg, sighting.site.height_msl_m, sighting.azimuth_deg[0]) == pytest.approx(
        (-3.2, 304.8, 190)
    )


def test_the_checks_are_those_of_the_solution(winchcombe, winchcombe_solution):
    assert [asdict(check) for check in studio.check(winchcombe)] == winchcombe_solution.to_dict()["checks"]


def test_a_kit_keeps_local_time_and_warns_at_the_callers_line(winchcombe, tmp_path, monkeypatch, capfd):
    clocks = []
    monkeypatch.setattr(
        kit, "write_kit", lambda it, *_, **_options: clocks.append(it.film.look.audience.clock) or ["It flashes."]
    )
    with pytest.warns(studio.StudioWarning) as told:
        studio.kit(winchcombe, tmp_path)
        studio.kit(winchcombe, tmp_path, clock="utc")
    assert clocks == ["local", "utc"]
    assert (str(told[-1].message), told[-1].filename) == ("It flashes.", __file__)
    assert capfd.readouterr() == ("", "")


@pytest.mark.thorough
def test_footage_is_measured_as_the_command_does_it(cli, shared_data, tmp_path, capfd):
    footage, place = shared_data / "footage" / "cx1_2023" / FOOTAGE, ("--lat", 50.7844, "--lon", 0.0804)
    errors = cli("measure", footage, *place, "--elevation", 30, "--id", "A", "-o", tmp_path / "theirs.ecsv")[2]
    with pytest.warns(studio.StudioWarning) as told:
        ours = studio.measure(
            footage, tmp_path / "a.ecsv", lat_deg=50.7844, lon_deg=0.0804, elevation_m=30, station="A"
        )
    assert ours.read_bytes() == (tmp_path / "theirs.ecsv").read_bytes()
    assert [str(warning.message) for warning in told] == re.findall("warning: (.*)", errors)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [({"track": 1, "take": "A"}, "each choose"), ({"lat_deg": 91}, "beyond"), ({"fov_deg": 1}, "cannot be 1° wide")],
)
def test_a_bad_measurement_is_refused(shared_data, tmp_path, arguments, cause):
    with pytest.raises(studio.StudioError, match=cause):
        studio.measure(shared_data / "footage" / "phones" / "IMG_0002.MOV", tmp_path / "a.ecsv", **arguments)


def test_meshes_lie_in_the_frames_that_they_state(winchcombe, winchcombe_solution):
    blocks, solved = studio.meshes(winchcombe), winchcombe_solution.to_dict()
    path, begin = blocks["path"], solved["trajectory"]["begin"]
    assert blocks.keys() == ["path", "sight_lines", "planes", "orbit"]
    assert to_geodetic(np.array(path.points[0])) == pytest.approx(
        [begin[k] for k in ("lat_deg", "lon_deg", "height_km")]
    )
    assert [blocks[name].field_data["units"][0] for name in ("path", "orbit")] == ["km", "au"]
    for sighting in winchcombe.event.sightings:
        lines, plane = blocks["sight_lines"][sighting.id], blocks["planes"][sighting.id]
        assert np.allclose(lines.points[0], sighting.site.position_ecef_km, rtol=0, atol=1e-6)
        assert (lines.n_cells, plane.n_cells) == (len(sighting.time_s), lines["used"].sum() - 1)
        assert np.median(np.linalg.norm(plane.points[1:, None] - path.points, axis=2).min(axis=1)) < 1
    orbit, earth_au = blocks["orbit"].points, planet_state("Earth", tt_days(winchcombe_solution.time_utc))[0]
    assert np.linalg.norm(orbit, axis=1).min() == pytest.approx(solved["orbit"]["q_au"], abs=1e-3)
    assert np.linalg.norm(orbit - earth_au, axis=1).min() < 0.01


def test_changing_a_mesh_does_not_change_the_solution(winchcombe):
    path = studio.meshes(winchcombe)["path"]
    before = np.array(path.points), np.array(path["time_s"])
    path.points[:] = 0
    path["time_s"][:] = 0
    again = studio.meshes(winchcombe)["path"]
    assert np.array_equal(again.points, before[0]) and np.array_equal(again["time_s"], before[1])


def test_meshes_keep_homes_private_and_are_empty_without_sightings(winchcombe, shared_data):
    rounded = studio.meshes(studio.configure(winchcombe, stations="rounded"))["sight_lines"]
    lat_deg = to_geodetic(np.array(rounded["#1"].points[0]))[0]
    assert lat_deg == pytest.approx(round(winchcombe.event.sightings[0].site.lat_deg, 1))
    published = studio.load(shared_data / "solved" / "wmpl_report_orionid.txt")
    for project in (studio.configure(winchcombe, stations="hidden"), published):
        blocks = studio.meshes(project)
        assert blocks["path"].n_points and not len(blocks["sight_lines"]) and not len(blocks["planes"])


def test_the_fireballs_colour_is_given_by_name_or_code(winchcombe):
    colours = [
        studio.configure(winchcombe, fireball_colour=typed).film.look.fireball_colour for typed in ("Orange", "#0f8")
    ]
    assert colours == ["#ffa500", "#00ff88"]
    with pytest.raises(studio.StudioError, match="'greenish' is not a colour"):
        studio.configure(winchcombe, fireball_colour="greenish")


def test_a_film_without_a_summary_has_the_credits_in_its_metadata(winchcombe, tmp_path):
    with av.open(studio.render(winchcombe, tmp_path / "a.mp4", size=(64, 64), shot="orbit", end=0.1)) as film:
        assert "Axel Mellinger" in film.metadata["comment"]
