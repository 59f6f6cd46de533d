"""Times and coordinates as people type them."""

from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from studio.errors import InputError
from studio.formats import places, times, typed


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("38°54'21\"N", 38.905833),
        ("1,5 s", -1.5),
        ("S 1.5", -1.5),
        ("−0 30", -0.5),
        ("+38:54:21", 38.905833),
        (".5", 0.5),
        ("38d54m21s", 38.905833),
        ("38°54’21” South", -38.905833),
    ],
)
def test_a_latitude_as_people_type_it(text, degrees):
    assert typed.latitude_deg(text) == pytest.approx(degrees)


@pytest.mark.parametrize("text", ["", "91", "-3 S", "1.5 W", "38 61", "38.5 30", "nan", "1e1", "51.5,1.2", "38D54M21S"])
def test_an_unclear_latitude_is_refused(text):
    with pytest.raises(InputError):
        typed.latitude_deg(text)


@pytest.mark.parametrize(
    "text",
    [
        "2021-02-28T21:54:16.5",
        "2021-02-28 21:54:16,500 UT",
        "2021-02-28T22:54:16.5+01:00",
        "2021-02-28T16:54:16.5-0500",
        "2021-03-01 06:54:16.5 UTC+9",
        "20210228_215416.5",
        "2021-02-28T21_54_16.5",
        "2021/2/28 22:54:16.5 Europe/Madrid",
        "28/02/2021 22:54:16.5 CET",
        "2/28/2021 4:54:16.5 PM EST",
        "28.2.2021 21h54m16.5s",
        "Sunday, February 28th, 2021 at 21:54:16.5",
        "Sun, 28 Feb 2021 21:54:16.5 +0000",
        "Sun Feb 28 21:54:16.5 2021",
        "21:54:16.5 UTC, 28 de febrero de 2021",
        "28. Februar 2021 22:54:16.5 (MEZ)",
        "28-Feb-2021 21:54:16.5Z",
    ],
)
def test_a_time_as_people_write_it(text):
    assert times.time_utc(text) == datetime(2021, 2, 28, 21, 54, 16, 500_000, UTC)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("03/04/2021 21:54:16", "the day or the month"),
        ("28/02/21 21:54:16", "two digits"),
        ("2021-02-28 21:54:16 CST", "zone 'CST' is ambiguous"),
        ("2021-10-31 02:30:00 Europe/Paris", "clocks changed"),
        ("2021-02-28 21:54:16 XYZ", "cannot be read"),
        ("2021-02-28 21:54:16 +25", "cannot be read"),
        ("2021-28-02 21:54:16", "cannot be read"),
        ("2021-02-30 21:54:16", "cannot be read"),
        ("February 2021 21:54:16", "cannot be read"),
        ("21:54:16", "cannot be read"),
        ("2021-02-28", "no hour"),
    ],
)
def test_an_unclear_time_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        times.time_utc(text)


@pytest.mark.parametrize("text", ["-31.5,-1.5,36", "31,5 S; 1,5 W; 36", "31°30'S 1°30'W 36km", "-31,5, -1,5, 36"])
def test_a_fix_as_people_type_it(text):
    fix = places.fix(text)
    assert (fix.lat_deg, fix.lon_deg, fix.height_msl_km) == (-31.5, -1.5, 36)


@settings(max_examples=300)
@given(
    st.lists(st.sampled_from([*"0123456789 :.,-+/°'\"TZhmsNWe٣²", "2021", "02", "UTC", "Feb", "99999999"]), max_size=14)
)
def test_nonsense_gives_our_own_error_or_a_value_in_range(pieces):
    limits = {typed.longitude_deg: 180, typed.right_ascension_deg: 720, typed.site_height_m: 50_000}
    for parse, limit in (*limits.items(), (lambda text: times.moment(text).utc.year, 2200)):
        try:
            assert abs(parse("".join(pieces))) <= limit
        except InputError as error:
            assert error.remedy
