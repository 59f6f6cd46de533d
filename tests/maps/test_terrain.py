import numpy as np
import pytest
from alps import ZERMATT, model_of, skyline_deg
from hypothesis import given
from hypothesis import strategies as st

from studio.maps.choice import Maps
from studio.maps.skyline import Skyline
from studio.maps.terrain import ground_m, needs_about


@pytest.fixture
def alps(shared_data):
    return shared_data / "earth" / "alps_elevation_1km.tif"


@pytest.mark.parametrize(
    ("place", "known_m", "within_m"),
    [
        ((-15.8, -69.4), 3812, 60),
        ((47.6, -87.5), 183, 40),
        ((72.58, -38.46), 3216, 100),
        ((40, 5), 0, 0),
        ((90, 0), 0, 0),
    ],
    ids=["Titicaca", "Lake Superior", "Greenland's summit", "the Mediterranean", "the North Pole"],
)
def test_the_bundled_model_has_well_known_heights(place, known_m, within_m):
    assert ground_m(Maps(), *place, ()) == pytest.approx(known_m, abs=within_m)


def test_the_bundled_model_agrees_with_another_over_the_alps(alps):
    lat, lon = np.random.default_rng(1).uniform((44.5, 5), (48, 12.5), (3000, 2)).T
    errors_m = ground_m(Maps(), lat, lon, ()) - model_of(alps)((lat, lon))
    assert abs(errors_m.mean()) < 20 and np.median(np.abs(errors_m)) < 80


@given(st.floats(-90, 90))
def test_the_ground_does_not_jump_at_the_date_line(lat):
    west, east = (float(ground_m(Maps(), lat, lon, ())) for lon in (-180, 180))
    assert -500 < west < 5000 and west == pytest.approx(east, abs=1)


def test_a_users_terrain_is_used_where_it_has_data_and_the_bundled_one_elsewhere(alps):
    maps, tibet = Maps(terrain=str(alps)), (33, 88)
    assert ground_m(maps, *ZERMATT, needs_about(*ZERMATT)) == pytest.approx(model_of(alps)(ZERMATT), abs=10)
    assert ground_m(maps, *tibet, needs_about(*tibet)) == ground_m(Maps(), *tibet, ()) > 4000


@pytest.mark.parametrize(
    "place", [ZERMATT, (45.9237, 6.8694), (47.2692, 11.4041)], ids=["Zermatt", "Chamonix", "Innsbruck"]
)
def test_the_skyline_is_that_of_an_independent_survey(alps, place):
    azimuth_deg = np.arange(0.7, 360, 3)
    expected_deg = skyline_deg(model_of(alps), place, azimuth_deg)
    assert expected_deg.max() > 15
    assert np.abs(Skyline(Maps(terrain=str(alps)), *place).altitude_deg(azimuth_deg) - expected_deg).max() < 0.3


def test_at_sea_the_skyline_is_the_horizon():
    assert np.abs(Skyline(Maps(), -45, 180).measured_deg(np.arange(0, 360, 30.0)) + 0.045).max() < 0.01
