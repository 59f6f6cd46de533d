import pytest
from hypothesis import given
from hypothesis import strategies as st

from studio.astro.earth import to_ecef_km
from studio.astro.gazetteer import towns
from studio.errors import InputError
from studio.formats import places

COTSWOLDS = to_ecef_km(51.9, -2.2)


@pytest.mark.parametrize(
    ("text", "name", "lat_deg"),
    [
        ("  NEWPORT ", "Newport", 51.6),
        ("cordoba", "Córdoba", 37.9),
        ("Cordoba, argentina", "Córdoba", -31.4),
        ("Bristol, USA", "Bristol", 41.7),
        ("tromso", "Tromsø", 69.6),
        ("lodz", "Łódź", 51.8),
        ("stow on the wold", "Stow on the Wold", 51.9),
        ("Saint Albans, UK", "St Albans", 51.8),
        ("51°57'N 1°58'W", "", 51.95),
        ("The Wilcocks’ drive (51.95, -1.97)", "The Wilcocks’ drive", 51.95),
    ],
)
def test_a_place_is_read_as_people_type_it(text, name, lat_deg):
    found = places.place(text, COTSWOLDS)
    assert (found.name, found.lat_deg) == (name, pytest.approx(lat_deg, abs=0.1))


@pytest.mark.parametrize("text", ["", ",", "Winchco", "Winchcombe, France", "(.*)", "a\nb", "95, 2"])
def test_what_is_no_place_is_refused(text):
    with pytest.raises(InputError):
        places.place(text, COTSWOLDS)


def test_whole_names_are_suggested_first_and_near_towns_before_far_ones():
    assert {town.name for town in towns().suggestions("winch", COTSWOLDS)[:2]} == {"Winchcombe", "Winchester"}
    names = [town.name for town in towns().suggestions("bath", COTSWOLDS)]
    assert names == sorted(names, key=lambda name: name != "Bath")
    assert "Bishops Cleeve" in [town.name for town in towns().suggestions("cleeve", COTSWOLDS)]


@given(st.integers(0, 150_000))
def test_the_exact_text_of_any_town_gives_that_town(index):
    town = towns().town(index, 0)
    found = places.place(places.exact_text(town), COTSWOLDS)
    assert found == (pytest.approx(town.lat_deg, abs=1e-4), pytest.approx(town.lon_deg, abs=1e-4), town.name)
