import json

import numpy as np
import pytest
from events import AWKWARD, body, seen, site_near
from hypothesis import given, settings
from hypothesis import strategies as st

from studio.astro.vectors import angle_deg, norm
from studio.errors import GeometryError
from studio.reduction import robust
from studio.reduction.progress import DistanceFit
from studio.reduction.simulator import Camera, fly
from studio.reduction.solve import solve


def errors(solution, meteoroid):
    """Of the entry velocity: arcminutes and m/s."""
    found, truth = solution.trajectory.entry_velocity_ecef_km_s, meteoroid.velocity_ecef_km_s
    return 60 * angle_deg(found, truth), 1000 * abs(norm(found) - norm(truth))


def cameras(meteoroid, *each):
    places = ((10, 120), (150, 130), (290, 90))
    return [Camera(f"C{n}", site_near(meteoroid, *places[n]), **more) for n, more in enumerate(each)]


@settings(max_examples=10)
@given(st.floats(-90, 90), st.floats(-180, 180), st.floats(12, 40), st.floats(0, 360), st.floats(20, 89))
def test_a_known_flight_is_recovered_anywhere(lat, lon, speed, azimuth, slope):
    meteoroid = body(lat, lon, speed=speed, azimuth=azimuth, slope=slope)
    solution = solve(seen(meteoroid, noise_arcmin=0.5))
    arcmin, metres_a_second = errors(solution, meteoroid)
    assert arcmin < 3
    assert metres_a_second < 60
    assert norm(solution.trajectory.position_ecef_km[0] - meteoroid.position_ecef_km) < 0.2


def test_clocks_that_are_far_out_are_found_and_the_median_one_is_kept():
    meteoroid = body()
    solution = solve(seen(meteoroid, cameras(meteoroid, {"clock_error_s": -40}, {}, {"clock_error_s": 7.5})))
    assert [station.clock_offset_s for station in solution.stations] == pytest.approx([40, 0, -7.5], abs=0.02)
    assert abs((solution.time_utc - meteoroid.time_utc).total_seconds()) < 0.05
    assert sum("The clock of" in warning for warning in solution.warnings) == 2


def test_tracks_that_share_no_stretch_of_the_path():
    meteoroid = body()
    solution = solve(seen(meteoroid, cameras(meteoroid, {"sees": (0, 0.45)}, {"sees": (0.55, 1), "clock_error_s": 3})))
    first, second = solution.stations
    assert first.clock_offset_s - second.clock_offset_s == pytest.approx(3, abs=0.05)
    assert errors(solution, meteoroid)[1] < 100


def test_break_ups_strays_and_bias_leave_the_entry_state_alone():
    meteoroid = body(speed=14, end=28, break_ups=((52, 2.5), (40, 2.0)))
    event = seen(meteoroid, stray_fraction=0.05, bias_arcmin=0.4)
    joint, paper = (errors(solve(event.but(method=method)), meteoroid) for method in ("joint", "paper"))
    assert joint[0] < 3
    assert joint[1] < 30
    assert paper[0] > joint[0]  # a straight line cannot follow gravity


def test_the_speed_along_the_path_is_the_true_one():
    meteoroid = body(speed=14, end=28)
    path, truth = solve(seen(meteoroid)).trajectory, fly(meteoroid)
    assert path.speed_km_s == pytest.approx(np.interp(path.time_s, truth.time_s, truth.speed_km_s), abs=0.25)


def test_the_papers_method_takes_the_entry_speed_from_the_first_tenth():
    meteoroid = body(speed=14, end=28)
    path = solve(seen(meteoroid, noise_arcmin=0.2).but(method="paper")).trajectory
    assert path.entry_speed_km_s == pytest.approx(14, abs=0.05)
    assert path.length_km / path.duration_s < 13


def test_the_distance_fits_speed_is_its_slope():
    fit, time = DistanceFit(3, 14, -2, 1.3, 5), np.linspace(0, 5, 2001)
    assert fit.speed_km_s(time)[1:-1] == pytest.approx(np.gradient(fit.distance_km(time), time)[1:-1], abs=1e-4)


@pytest.mark.parametrize("method", ["joint", "paper"])
def test_a_pinned_clock_stays_and_the_others_follow_it(method):
    solution = solve(seen(body()).but(method=method).choosing("CAM2", clock_offset_s=1.25))
    assert solution.stations[1].clock_offset_s == 1.25
    assert solution.stations[0].clock_offset_s == pytest.approx(1.25, abs=0.02)


def test_below_escape_speed_there_is_no_orbit_and_no_nan():
    result = solve(AWKWARD["slow"]()).to_dict()
    assert result["orbit"]["a_au"] is None
    assert "escape" in json.dumps(result, allow_nan=False)


def test_an_open_orbit_has_a_negative_axis():
    orbit = solve(AWKWARD["open_orbit"]()).to_dict()["orbit"]
    assert orbit["e"] > 1
    assert orbit["a_au"] < 0


def test_a_station_with_two_points_is_left_out_with_a_warning():
    event = seen(body())
    short = event.sightings[0].but(time_s=(0, 0.04), azimuth_deg=(1, 2), altitude_deg=(30, 30))
    solution = solve(event.but(sightings=(short, *event.sightings[1:])))
    assert not solution.stations[0].used
    assert "CAM1 is left out" in solution.warnings[0]


def test_a_flipped_longitude_is_refused():
    event = seen(body(), places=((10, 120), (150, 130)))
    with pytest.raises(GeometryError, match="longitude"):
        solve(event.choosing("CAM1", site=event.sightings[0].site.but(lon_deg=-event.sightings[0].site.lon_deg)))


@settings(max_examples=12)
@given(st.integers(0, 10_000), st.integers(3, 12), st.sampled_from(["joint", "paper"]))
def test_nonsense_gives_a_geometry_error_or_finite_numbers(seed, points, method):
    random, event = np.random.default_rng(seed), seen(body(), places=((10, 120), (150, 130)))
    noisy = [
        s.but(
            time_s=s.time_s[:points],
            azimuth_deg=tuple(s.azimuth_deg[:points] + random.normal(0, 10 ** random.uniform(-2, 1.5), points)),
            altitude_deg=tuple(s.altitude_deg[:points] + random.normal(0, 0.3, points)),
        )
        for s in event.sightings
    ]
    try:
        result = solve(event.but(sightings=tuple(noisy), method=method)).to_dict()
    except GeometryError:
        return
    assert result["trajectory"]["entry_speed_km_s"] > 0
    json.dumps(result, allow_nan=False)


@pytest.mark.parametrize("row", [0, 40, -1])
@pytest.mark.parametrize(("azimuth", "altitude"), [(0, -25), (0, 3), (40, 0)])
def test_one_wild_point_anywhere_does_no_harm(row, azimuth, altitude):
    meteoroid = body()
    event = seen(meteoroid, places=((10, 120), (150, 130)), frames_per_s=15)
    first, other = event.sightings
    around, up = np.array(first.azimuth_deg), np.array(first.altitude_deg)
    around[row], up[row] = around[row] + azimuth, up[row] + altitude
    solution = solve(event.but(sightings=(first.but(azimuth_deg=tuple(around), altitude_deg=tuple(up)), other)))
    assert errors(solution, meteoroid)[1] < 80
    assert solution.trajectory.height_msl_km[[0, -1]] == pytest.approx([90, 35], abs=1.2)


@pytest.mark.parametrize("method", ["joint", "paper"])
def test_thousands_of_frames_are_averaged_and_their_strays_still_found(method):
    meteoroid = body()
    event = seen(meteoroid, frames_per_s=1500, noise_arcmin=3, stray_fraction=0.02)
    solution = solve(event.but(method=method))
    assert solution.trajectory.entry_speed_km_s == pytest.approx(20, abs=0.05 if method == "joint" else 0.3)
    assert solution.trajectory.height_msl_km[[0, -1]] == pytest.approx((90, 35), abs=0.5)
    for fit, sighting in zip(solution.stations, event.sightings, strict=True):
        assert len(fit.inliers) == len(sighting.time_s) > 5000
        assert 0.005 < np.mean(~fit.inliers) < 0.03


def test_a_fit_with_a_constant_for_each_group_is_that_with_a_column_for_each():
    random = np.random.default_rng(4)
    group, design, weights = random.integers(0, 7, 300), random.normal(size=(300, 3)), random.uniform(0.2, 5, 300)
    values = design @ [1, -2, 3] + 10 * group + random.standard_cauchy(300)
    whole = np.c_[np.eye(7)[group], design]
    expected = robust.linear_fit(whole, values, weights)
    constants, residuals = robust.grouped_fit(design, group, values, weights)
    assert constants == pytest.approx(expected[:7]) and residuals == pytest.approx(values - whole @ expected)
