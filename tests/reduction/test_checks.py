"""Faults planted in a good event are found, and blamed on the right station."""

import numpy as np
import pytest
from events import AWKWARD, body, later, random_event, seen, with_sky

from studio.astro.vectors import norm
from studio.errors import GeometryError
from studio.reduction.solve import solve

PLACES = ((10, 120), (150, 130), (290, 90), (80, 170))
BODY = body(azimuth=120)


def planted(fault, cameras=4, station=1):
    event = seen(BODY, places=PLACES[:cameras], frames_per_s=12)
    return event.but(sightings=tuple(fault(s) if index == station else s for index, s in enumerate(event.sightings)))


def raised(sighting, degrees):
    return sighting.but(altitude_deg=tuple(np.add(sighting.altitude_deg, degrees)))


def moved(sighting, **site):
    return sighting.but(site=sighting.site.but(**site))


def another_meteor(sighting):
    other = seen(body(47.4, 12.3, azimuth=30, slope=60, speed=45, end=70), places=[(200, 90)]).sightings[0]
    return sighting.but(time_s=other.time_s, azimuth_deg=other.azimuth_deg, altitude_deg=other.altitude_deg)


def ramp(sighting, first, last):
    return np.linspace(first, last, len(sighting.time_s))


def noise(sighting, degrees):
    return np.random.default_rng(1).normal(0, degrees, len(sighting.time_s))


LEFT_OUT = {
    "sign of its longitude": lambda s: moved(s, lon_deg=-s.site.lon_deg),
    "sign of its latitude": lambda s: moved(s, lat_deg=-s.site.lat_deg),
    "swapped": lambda s: moved(s, lat_deg=s.site.lon_deg, lon_deg=s.site.lat_deg),
    "another meteor": another_meteor,
}


@pytest.mark.parametrize("cameras", [3, 4])
@pytest.mark.parametrize("station", [0, 1, 2])
@pytest.mark.parametrize("cause", LEFT_OUT)
def test_a_station_that_cannot_be_reconciled_is_left_out_with_its_cause(cause, cameras, station):
    solution = solve(planted(LEFT_OUT[cause], cameras, station))
    failed = [check for check in solution.analysis.checks if check.status == "fail"]
    assert [(check.name, check.station) for check in failed] == [("station", f"CAM{station + 1}")]
    assert cause in failed[0].message
    assert not solution.stations[station].used
    assert norm(solution.trajectory.entry_velocity_ecef_km_s - BODY.velocity_ecef_km_s) < 0.15


@pytest.mark.parametrize(
    ("fault", "name", "status", "words"),
    [
        (lambda s: later(s, 5), "clock", "warn", "5.0 s fast"),
        (lambda s: later(s, 3600), "clock", "fail", "local time"),
        (lambda s: later(with_sky(s), -5 * 3600), "coordinates", "fail", "UTC-5"),
        (lambda s: moved(with_sky(s), lon_deg=-s.site.lon_deg), "coordinates", "fail", "sign of its longitude"),
        (lambda s: raised(with_sky(s), 0.25), "coordinates", "warn", "J2000"),
        (lambda s: raised(s, noise(s, 0.4)), "scatter", "warn", "calibration"),
        (lambda s: raised(s, ramp(s, -0.25, 0.25)), "residual_trend", "warn", "lens"),
        (lambda s: s.but(time_s=tuple(1.2 * t for t in s.time_s)), "speed", "fail", "frame rate"),
        (lambda s: s.but(altitude_deg=(*s.altitude_deg[:-1], -4)), "horizon", "fail", "under the horizon"),
        (
            lambda s: s.but(brightness_kind="magnitude", brightness=tuple(ramp(s, 9, 10))),
            "magnitudes",
            "warn",
            "implausible",
        ),
    ],
)
def test_a_fault_is_blamed_on_its_station(fault, name, status, words):
    found = [check for check in solve(planted(fault)).analysis.checks if check.status != "pass"]
    assert {check.station for check in found} == {"CAM2"}
    assert any((check.name, check.status) == (name, status) and words in check.message for check in found), found


@pytest.mark.thorough
def test_the_joint_fit_says_when_three_stations_disagree_on_the_radiant():
    event = seen(BODY, places=((10, 120), (240, 150), (95, 200)), noise_arcmin=0.3)
    first, *others = event.sightings
    tilted = first.but(azimuth_deg=tuple(first.azimuth_deg + ramp(first, -0.3, 0.3)))
    warned = [
        check for check in solve(event.but(sightings=(tilted, *others))).analysis.checks if check.status == "warn"
    ]
    assert "leave_one_out" in {check.name for check in warned}
    assert [check.station for check in warned if check.name == "residual_trend"] == ["CAM1"]


def test_a_result_that_leans_on_one_station_says_so():
    event = seen(BODY, places=PLACES[:3], noise_arcmin=0.3)
    first, *others = event.sightings
    tilted = first.but(azimuth_deg=tuple(first.azimuth_deg + ramp(first, -0.9, 0.9)))
    checks = solve(event.but(sightings=(tilted, *others), method="paper")).analysis.checks
    assert any(check.name == "leave_one_out" and check.status == "warn" and check.station == "CAM1" for check in checks)


def test_of_two_stations_the_one_with_the_slip_is_named():
    with pytest.raises(GeometryError, match="sign of its longitude") as caught:
        solve(planted(lambda s: moved(with_sky(s), lon_deg=-s.site.lon_deg), cameras=2))
    assert caught.value.station == "CAM2"


@pytest.mark.parametrize(
    ("event", "name", "status"),
    [
        (lambda: seen(body(azimuth=270), places=((88, 200), (276, 90))), "convergence", "warn"),
        (lambda: seen(body(begin=290, end=240)), "height", "fail"),
        (lambda: seen(body(speed=110, begin=120, end=80, alpha=900)), "entry_speed", "fail"),
        (
            lambda: seen(body(), seed=1).but(sightings=tuple(backward(s) for s in seen(body()).sightings)),
            "climb",
            "fail",
        ),
        (AWKWARD["open_orbit"], "orbit", "warn"),
    ],
)
def test_an_implausible_result_is_flagged(event, name, status):
    assert (name, status) in {(check.name, check.status) for check in solve(event()).analysis.checks}


def backward(sighting):
    return sighting.but(azimuth_deg=sighting.azimuth_deg[::-1], altitude_deg=sighting.altitude_deg[::-1])


def test_clean_events_do_not_fail_and_their_errors_hold():
    random, sigmas = np.random.default_rng(11), []
    for _ in range(20):
        event, truth = random_event(random)
        solution = solve(event)
        assert [check for check in solution.analysis.checks if check.status == "fail"] == []
        miss = solution.origin.apparent.velocity_km_s - truth.apparent.velocity_km_s
        sigmas += list(miss / solution.sigma(lambda version: version.origin.apparent.velocity_km_s))
    assert 0.5 < np.sqrt(np.mean(np.square(sigmas))) < 1.5


def test_winchcombe_names_the_clock_the_magnitudes_and_the_residuals(winchcombe_solution):
    flagged = {(check.name, check.station) for check in winchcombe_solution.analysis.checks if check.status == "warn"}
    assert {
        ("clock", "UK000X"),
        ("magnitudes", "UK000X"),
        ("scatter", "AMS100"),
        ("residual_trend", "AMS100"),
    } <= flagged
    assert all(check.status != "fail" for check in winchcombe_solution.analysis.checks)
