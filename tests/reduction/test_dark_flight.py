"""Fall lines from any end state, or the reason why there is none."""

import json

import numpy as np
import pytest
from dialects import read
from events import TYPED, body, flagged, seen

from studio.astro.earth import to_ecef_km
from studio.astro.vectors import norm
from studio.formats.winds import read_winds
from studio.reduction.solve import solve


def test_a_typed_end_state_lands_a_stone_where_murrili_was_found(cli, shared_data):
    winds = ("--winds", shared_data / "winds" / "murrili.csv")
    _, output, _ = cli("reduce", shared_data / "cases" / "murrili.toml", *winds, "--density", 3500, "--json")
    stone = next(stone for stone in json.loads(output)["dark_flight"]["line"] if stone["mass_kg"] == 2)
    # Where the Desert Fireball Network dug up the 1.68 kg stone.
    assert norm(to_ecef_km(stone["lat_deg"], stone["lon_deg"]) - to_ecef_km(-29.26089, 137.53765)) < 0.5
    assert "10 g to 10 kg" in json.loads(output)["dark_flight_note"]


def test_a_climbing_path_says_why_it_has_no_fall_line(cli, shared_data):
    status, output, errors = cli("reduce", shared_data / "cases" / "rising.toml", "--dark-flight")
    assert status == 0 and "climbing" in output and "There is no fall line" in errors


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("end_height_km = 24", ""), "does not say where it ended"),
        (("end_height_km = 24", "end_height_km = 70"), "higher than any"),
        (("end_height_km = 24", "end_height_km = 24\nmass_kg = 0.001"), "under 10 g"),
    ],
)
def test_an_end_state_that_can_drop_nothing_says_why(change, words):
    result = solve(read(TYPED.replace(*change))[0].but(dark_flight=True)).to_dict()
    assert result["dark_flight"] is None
    assert words in result["dark_flight_note"]


def test_the_stones_and_the_ground_are_the_users_to_choose(cli, tmp_path):
    (path := tmp_path / "typed.toml").write_text(TYPED)
    result = json.loads(cli("reduce", path, "--stones", "0.3,3", "--ground", 2500, "--json")[1])
    assert [stone["mass_kg"] for stone in result["dark_flight"]["line"]] == [0.3, 0.5, 1, 2, 3]
    assert (result["dark_flight"]["ground_msl_m"], result["flight"]["fate"]) == (2500, None)
    assert "assumed to be 3 km/s" in result["dark_flight_note"]
    assert cli("still", path, "--stones", "1", "--shot", "fall", "--size", "320x180", "-o", tmp_path / "a.png")[0] == 0


def test_a_path_that_was_lost_high_up_leads_near_the_line_of_the_whole_flight():
    whole, lost = (solve(seen(body(speed=14, end=end)).but(dark_flight=True)) for end in (24, 45))
    assert flagged(whole, "dark_flight") == []
    assert "last seen" in flagged(lost, "dark_flight")[0].message
    apart_km = norm(whole.analysis.fall.line_ecef_km[:, None] - lost.analysis.fall.line_ecef_km).min(axis=1)
    assert np.median(apart_km) < 1.5


def test_winds_of_another_day_and_place_are_named(shared_data):
    winds = read_winds(shared_data / "winds" / "wyoming_norman.csv")
    event = read(TYPED)[0].but(dark_flight=True, winds=tuple(level for level in winds if level.height_msl_m < 9000))
    found = " ".join(check.message for check in flagged(solve(event), "winds"))
    assert "days from the event" in found and "km from the end" in found and "fuller profile" in found
