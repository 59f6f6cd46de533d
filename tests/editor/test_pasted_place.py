"""Places as people copy them from map sites."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from studio.editor.footage import pasted_place
from studio.errors import InputError


@pytest.mark.parametrize(
    "text",
    [
        "51.8831, -1.3062",
        "(51,8831; -1,3062)",
        "51°52'59.2\"N 1°18'22.3\"W",
        "51.8831° N, 1.3062° W",
        "https://maps.example/maps/place/Spire/@51.9,-1.4,17z/data=!4m6!8m2!3d51.8831!4d-1.3062!16s",
        "https://maps.example/?mlat=51.8831&mlon=-1.3062#map=17/51.9/-1.4",
        "https://maps.example/?q=51.8831%2C-1.3062",
        "geo:51.8831,-1.3062?z=19",
    ],
)
def test_a_place_is_read_as_map_sites_give_it(text):
    assert pasted_place.is_pair(text)
    assert pasted_place.position_deg(text) == pytest.approx((51.8831, -1.3062), abs=2e-5)


@pytest.mark.parametrize("text", ["51,8831", "51 52 59.2 N", "51 52.9", "0.1625798 W", "51° 52.9' N", "51.5"])
def test_one_coordinate_is_not_taken_for_a_place(text):
    assert not pasted_place.is_pair(text)


def test_the_middle_of_a_maps_view_is_not_taken_for_a_pin():
    with pytest.raises(InputError, match="pin"):
        pasted_place.position_deg("https://maps.example/maps/@51.9,-1.4,17z")


@given(st.text("0123456789.,;- °'NSEWgeo:", max_size=24))
def test_any_text_gives_a_place_on_earth_or_a_clear_error(text):
    try:
        lat_deg, lon_deg = pasted_place.position_deg(text)
    except InputError as error:
        assert error.remedy
    else:
        assert abs(lat_deg) <= 90 and abs(lon_deg) <= 180
