"""Stones land on the terrain, and its height is offered for a station but never taken unasked."""

import numpy as np
import pytest
from dialects import read
from events import TYPED, flagged

from studio.astro import earth
from studio.astro.vectors import norm
from studio.errors import InputError
from studio.maps import terrain
from studio.maps.choice import Maps
from studio.maps.source import Sample
from studio.reduction.site_height import terrain_height
from studio.reduction.solve import solve

OVER_TIBET = TYPED.replace("begin_lat_deg = 30", "begin_lat_deg = 33").replace("lon_deg = 5", "lon_deg = 88")
TABLE = "Latitude: 46.02\nLongitude: 7.75\n{}time,azimuth,altitude\n" + "".join(
    f"2023-05-05T17:00:00.{n},{100 + n},{40 - n}\n" for n in range(6)
)


class Made:
    """A user's terrain, whose heights are a function of longitude and latitude."""

    def __init__(self, heights_m, weight=1):
        self.heights_m, self.weight, self.needs = heights_m, weight, set()

    def sample(self, lon_deg, lat_deg, needs, *, smooth):
        self.needs.add(tuple(needs))
        ones = np.ones(lon_deg.shape, np.float32)
        return Sample(self.heights_m(lon_deg, lat_deg) * ones, self.weight * ones, 30 * ones)


def solved(text=TYPED, ground_m=None, maps=None):
    event = read(text)[0]
    assumed = event.assumptions.but(ground_msl_m=ground_m, heaviest_stone_kg=0.1)
    return solve(event.but(dark_flight=True, assumptions=assumed, maps=maps or Maps()))


@pytest.fixture
def naming(monkeypatch):
    def name(source):
        monkeypatch.setattr(terrain, "source_for", lambda maps, kind: source if maps.terrain else None)
        return Maps(terrain="made.tif")

    return name


def heights_m(points):
    return 1000 * earth.to_geodetic(points)[2]


def test_stones_stop_on_the_tibetan_plateau_unless_the_ground_is_given():
    high, low = solved(OVER_TIBET), solved(OVER_TIBET, ground_m=0)
    fall, flat, result = high.analysis.fall, low.analysis.fall, high.to_dict()
    for points in (fall.line_ecef_km, fall.area_ecef_km):
        assert heights_m(points) == pytest.approx(5000, abs=500)
    assert norm(fall.flights_ecef_km[:, -1] - fall.line_ecef_km).max() < 0.01
    assert np.all(fall.time_s[:, -1] < 0.8 * flat.time_s[:, -1])
    assert heights_m(flat.line_ecef_km) == pytest.approx(0, abs=0.1)
    assert result["dark_flight"]["ground_msl_m"] == pytest.approx(5000, abs=500)
    assert "bundled terrain" in result["dark_flight_note"] and "flat" in low.to_dict()["dark_flight_note"]
    assert np.array_equal(high.trajectory.position_ecef_km, low.trajectory.position_ecef_km)


def test_level_terrain_lands_them_where_a_given_ground_does_and_is_sampled_only_about_the_end(naming):
    source = Made(lambda lon, lat: 2500)
    solution = solved(maps=naming(source))
    named, given = solution.analysis.fall, solved(ground_m=2500).analysis.fall
    assert norm(named.line_ecef_km - given.line_ecef_km).max() < 0.005
    assert named.sigma_km == pytest.approx(given.sigma_km, abs=0.005)
    assert named.time_s[:, -1] == pytest.approx(given.time_s[:, -1], abs=0.5)
    assert "that you named, here 2,500 m above sea level, in cells of up to 30 m" in named.start.assumptions[-1]
    lat, lon, _ = earth.to_geodetic(solution.trajectory.position_ecef_km[-1])
    assert source.needs == {terrain.needs_about(float(lat), float(lon))}


def test_each_stone_stops_on_its_own_side_of_a_cliff(naming):
    edge = earth.to_geodetic(solved(ground_m=0).analysis.fall.line_ecef_km[1:3].mean(axis=0))[1]
    fall = solved(maps=naming(Made(lambda lon, lat: 3000 * (lon > edge)))).analysis.fall
    assert sorted(heights_m(fall.flights_ecef_km[:, -1]).round(-2)) == [0, 0, 3000, 3000]
    assert set(heights_m(fall.area_ecef_km).round(-2)) == {0, 3000}


def test_a_named_terrain_without_heights_there_is_not_credited(naming):
    note = solved(maps=naming(Made(lambda lon, lat: 2500, weight=0))).to_dict()["dark_flight_note"]
    assert "has no heights here" in note and "bundled terrain" in note


@pytest.mark.parametrize(
    ("lat_deg", "lon_deg", "true_m", "most_error_m"),
    [(52.31, 4.76, -3, 30), (39.86, -104.67, 1655, 80), (46.02, 7.75, 1608, 700), (-90, 0, 2835, 400)],
    ids=["Schiphol", "Denver airport", "Zermatt", "South Pole"],
)
def test_the_offered_error_is_honest(lat_deg, lon_deg, true_m, most_error_m):
    offered = terrain_height(lat_deg, lon_deg)
    assert abs(offered.height_msl_m - true_m) <= 3 * offered.error_m and offered.error_m <= most_error_m


def test_a_table_without_a_height_is_refused_with_a_row_that_mends_it():
    with pytest.raises(InputError, match="height") as refusal:
        read(TABLE.format(""), "cam.csv")
    offered = terrain_height(46.02, 7.75)
    assert f"give or take {offered.error_m} m" in refusal.value.remedy
    row = refusal.value.remedy.split("'")[3]
    assert read(TABLE.format(f"{row}\n"), "cam.csv")[0].site.height_msl_m == offered.height_msl_m


@pytest.mark.thorough
def test_only_a_height_far_from_the_terrain_is_questioned(winchcombe, winchcombe_solution):
    assert flagged(winchcombe_solution, "site_height") == []
    first, *others = winchcombe.event.sightings
    slipped = first.but(site=first.site.but(height_msl_m=first.site.height_msl_m + 900))
    [check] = flagged(solve(winchcombe.event.but(sightings=(slipped, *others))), "site_height")
    assert (check.station, check.status) == (first.id, "warn")
