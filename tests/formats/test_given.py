"""What the user gives is checked against the solution: clocks, pins, fixes, typed values and options."""

import json
import re
from datetime import UTC, datetime

import numpy as np
import pytest
from dialects import read
from events import TYPED, body, flagged, later, random_meteor, seen, with_sky

import studio
from studio.astro.earth import horizon_axes, to_azimuth_altitude, to_geodetic
from studio.astro.vectors import angle_deg
from studio.reduction.sightings import Fix
from studio.reduction.simulator import fly
from studio.reduction.solve import solve
from studio.scene.cut import cut_scene
from studio.scene.descriptions import fact_sheet, picture_caption
from studio.scene.director import direct
from studio.scene.edits import with_audience
from studio.scene.privacy import public_solution
from studio.scene.project import Project


@pytest.mark.parametrize(("name", "offset_s"), [("two-stations", 5 * 3600), ("radec-only", -3600)])
def test_the_camera_in_local_time_is_found_and_corrected(shared_data, name, offset_s):
    solution = studio.reduce(studio.load(shared_data / "cases" / f"local-clock-{name}"))
    radiant = solution.origin.apparent
    assert abs((solution.time_utc - datetime(2024, 2, 14, 3, 10, 5, tzinfo=UTC)).total_seconds()) < 0.1
    assert (radiant.lon_deg, radiant.lat_deg, radiant.speed_km_s) == pytest.approx((163.66, 18.87, 35.0), abs=0.1)
    assert solution.clock_offsets_s == pytest.approx({"S1": 0, "S2": offset_s}, abs=0.1)
    assert {check.station for check in solution.analysis.checks if check.status != "pass"} == {"S2"}


def in_local_time(sighting, hours, kind):
    late = later(with_sky(sighting), 3600 * hours)
    axes = horizon_axes(sighting.site.lat_deg, sighting.site.lon_deg)
    azimuth, altitude = to_azimuth_altitude(late.sky_directions_ecef(), axes)
    spoiled = late.but(azimuth_deg=tuple(azimuth), altitude_deg=tuple(altitude))
    return {"both": late, "sky only": spoiled.but(sky_only=True), "azimuths from the sky": spoiled}[kind]


@pytest.mark.parametrize("kind", ["both", "sky only", "azimuths from the sky"])
def test_a_local_clock_anywhere_on_earth_is_corrected_or_said_to_be_in_doubt(kind):
    random, right = np.random.default_rng(5), 0
    for _ in range(10):
        event, meteoroid, _ = random_meteor(random)
        first, *others = event.sightings
        local = in_local_time(first, round(first.site.lon_deg / 15) or 1, kind)
        solution = solve(event.but(sightings=(local, *(in_local_time(s, 0, kind) for s in others)), method="paper"))
        is_right = abs((solution.time_utc - meteoroid.time_utc).total_seconds()) < 5
        assert is_right or solution.zone_is_in_doubt
        right += is_right and angle_deg(solution.trajectory.entry_velocity_ecef_km_s, meteoroid.velocity_ecef_km_s) < 1
    assert right >= 9


def test_two_clocks_that_nothing_tells_apart_are_said_to_be_in_doubt():
    event = seen(body(50, 0), places=((10, 120), (150, 130)))
    solution = solve(event.but(sightings=(event.sightings[0], later(event.sightings[1], 3600))))
    assert "do not show which" in flagged(solution, "clock")[0].message


def test_pins_that_disagree_are_named_with_the_path_that_the_sightings_give(shared_data):
    project = studio.load(shared_data / "cases" / "pinned-clocks.fireball")
    (check,) = flagged(solution := studio.reduce(project), "pins")
    figures = [float(figure) for figure in re.findall(r"\d+\.\d+", check.message)]
    assert figures[0] == 0.1 and figures[1:] == pytest.approx([114.0, 95.1], abs=0.15)
    veiled = cut_scene(project.but(film=with_audience(direct(solution), stations="hidden")))[0]
    assert "pins of #1 and #2" in json.dumps(public_solution(veiled))


def test_pins_that_agree_pass():
    solution = solve(seen(body()).choosing("CAM1", clock_offset_s=0.5).choosing("CAM3", clock_offset_s=0.5))
    assert [check.status for check in solution.analysis.checks if check.name == "pins"] == ["pass"]


@pytest.mark.parametrize("method", ["joint", "paper"])
def test_a_wild_fix_is_named_and_left_out(cli, shared_data, method):
    arguments = (shared_data / "cases" / "wild-fix", "--fix", "4.2,-77.6,35", "--method", method)
    assert "WARN  fix            The fix at 4.2°, -77.6°, 35 km" in cli("check", *arguments)[1]
    end = json.loads(cli("reduce", *arguments, "--json")[1])["trajectory"]["end"]
    assert end["height_km"] == pytest.approx(51.18, abs=0.05)


@pytest.mark.parametrize(("part", "north_deg", "warnings"), [(0.7, 0.03, 0), (0.7, 0.3, 1), (1.35, 0, 1)])
def test_a_fix_beside_the_path_or_beyond_its_end_is_doubted(part, north_deg, warnings):
    begin, end = fly(body()).position_ecef_km[[0, -1]]
    lat, lon, height = to_geodetic(begin + part * (end - begin))
    fix = Fix(lat_deg=lat + north_deg, lon_deg=lon, height_msl_km=height)
    assert len(flagged(solve(seen(body()).but(fixes=(fix,))), "fix")) == warnings


@pytest.mark.parametrize(
    ("sound", "wrong", "words"),
    [
        ("geocentric_speed_km_s = 14.2", "geocentric_speed_km_s = 18", "geocentric speed"),
        ("end_speed_km_s = 4", "end_speed_km_s = 21", "end speed"),
        ("peak_height_km = 35", "peak_height_km = 105", "peak"),
        ("mass_kg = 1000\nimpact_energy_kt = 0.04", "mass_kg = 1\nimpact_energy_kt = 0.04", "kt"),
        ("mass_kg = 10\npeak_absolute_magnitude = -11", "mass_kg = 0.01\npeak_absolute_magnitude = -20", "too bright"),
    ],
)
def test_typed_values_that_contradict_each_other_are_named(sound, wrong, words):
    assert flagged(solve(read(TYPED + sound)[0]), "source") == []
    assert [words in check.message for check in flagged(solve(read(TYPED + wrong)[0]), "source")] == [True]


@pytest.mark.parametrize("option", [("--density", 3500), ("--efficiency", 5), ("--method", "paper")])
def test_an_option_that_can_do_nothing_says_why(cli, tmp_path, option):
    (path := tmp_path / "typed.toml").write_text(TYPED)
    assert "WARN  option" in cli("check", path, *option)[1]
    assert "WARN  option" not in cli("check", path)[1]


def test_heights_are_above_sea_level_over_high_ground(cli, shared_data, tmp_path):
    assert cli("export", shared_data / "cases" / "above-the-ground", "-o", tmp_path / "f.txt")[0] == 0
    text = " ".join((tmp_path / "f.txt").read_text(encoding="utf-8").split())
    assert "90 km above sea level" in text and "above the ground" not in text


@pytest.mark.parametrize("hours", [0, 1, 2])
def test_a_zone_that_every_clock_keeps_is_found_from_ra_and_dec(hours):
    event = seen(meteoroid := body(48, 10))
    solution = solve(event.but(sightings=tuple(in_local_time(s, hours, "sky only") for s in event.sightings)))
    assert abs((solution.time_utc - meteoroid.time_utc).total_seconds()) < 1
    assert len(flagged(solution, "clock")) == (3 if hours else 0)
    assert bool(solution.analysis.doubts) == bool(hours)


def test_the_faults_that_bad_pins_cause_are_laid_to_the_pins():
    solution = solve(seen(body()).choosing("CAM1", clock_offset_s=0).choosing("CAM2", clock_offset_s=0.4))
    blamed = flagged(solution, "scatter") + flagged(solution, "residual_trend")
    assert blamed and all("Unpin one first" in check.message for check in blamed)


@pytest.mark.parametrize(
    ("more", "on_the_sheet", "in_pictures"),
    [("", False, False), ("end_speed_km_s = 20", True, False), ("duration_s = 0.5", True, True)],
)
def test_figures_that_fail_their_checks_say_so_wherever_they_are_quoted(more, on_the_sheet, in_pictures):
    scene = cut_scene(Project(event=read(TYPED + more)[0]))[0]
    assert ("may be wrong" in fact_sheet(scene)[0]) == on_the_sheet
    assert ("Doubtful" in picture_caption(scene, scene.film.shots[0])) == in_pictures


@pytest.mark.parametrize(("stones", "warns"), [("1,5", False), ("100,1000", True)])
def test_a_stone_heavier_than_the_whole_body_is_doubted(cli, tmp_path, stones, warns):
    (path := tmp_path / "typed.toml").write_text(TYPED + "mass_kg = 30")
    assert ("WARN  dark_flight" in cli("check", path, "--stones", stones)[1]) == warns
