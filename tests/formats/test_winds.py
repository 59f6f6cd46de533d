"""Wind profiles, as people type them and as weather services give them."""

from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from studio.errors import InputError
from studio.formats.winds import read_winds

WINDS = "# Height, TempK, Press, RHum, Wind, WDir\n50, 278, 101000, 80, 5.5, 90\n9000, 230, 31000, 3, 30, 270\n"


@given(st.integers(0, len(WINDS)), st.integers(0, 9), st.sampled_from(["", "x", "-", "nan", "0", '"', "\n"]))
def test_a_damaged_wind_file_gives_our_own_error(tmp_path, at, length, junk):
    (path := tmp_path / "winds.csv").write_text(WINDS[:at] + junk + WINDS[at + length :])
    try:
        assert len(read_winds(path)) == 2
    except InputError as error:
        assert "winds.csv" in str(error)


def test_winds_from_a_spreadsheet(tmp_path):
    (tmp_path / "a.csv").write_text(WINDS)
    (tmp_path / "b.csv").write_text(
        "My sounding\n" + WINDS.replace(",", ";").replace(".", ",").upper(), encoding="utf-16"
    )
    assert read_winds(tmp_path / "a.csv") == read_winds(tmp_path / "b.csv")
    assert read_winds(tmp_path / "a.csv")[0].density_kg_m3 == pytest.approx(1.266, abs=0.001)


@pytest.mark.parametrize(
    "name", ["book.xlsx", "hpa.csv", "named.csv", "speed.csv", "thousands.csv", "titlekt.csv", "unitrow.csv"]
)
def test_units_are_taken_from_wherever_they_are_written(shared_data, name):
    found, right = (read_winds(shared_data / "cases" / "winds" / file) for file in (name, "right.csv"))
    for level, true in zip(found, right, strict=True):
        assert level.height_msl_m == pytest.approx(true.height_msl_m, abs=1)
        assert level.wind_m_s == pytest.approx(true.wind_m_s, abs=0.1)
        assert level.wind_from_deg == pytest.approx(true.wind_from_deg, abs=1)
        assert level.density_kg_m3 in (None, pytest.approx(true.density_kg_m3, rel=0.01))


@pytest.mark.parametrize(("name", "place"), [("norman", (35.2, -97.4)), ("boise", (43.6, -116.2))])
def test_a_wyoming_sounding_says_where_it_was_made(shared_data, name, place):
    ground, *_, top = read_winds(shared_data / "winds" / f"wyoming_{name}.csv")
    assert (ground.lat_deg, ground.lon_deg) == pytest.approx(place, abs=0.1)
    assert 1.05 < ground.density_kg_m3 < 1.25
    assert top.height_msl_m > 9000


def test_of_a_stations_soundings_the_nearest_in_time_is_taken(shared_data):
    path = shared_data / "winds" / "igra_USM00070026-data.txt.zip"
    first = read_winds(path)
    noon = first[0].time_utc.replace(hour=12)
    assert read_winds(path, noon.replace(hour=9))[0].time_utc == noon != first[0].time_utc
    assert read_winds(path, datetime(1900, 1, 1, tzinfo=UTC)) == first
    assert (first[0].lat_deg, first[0].lon_deg) == pytest.approx((71.3, -156.8), abs=0.1)
