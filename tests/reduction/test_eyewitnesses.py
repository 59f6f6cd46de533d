from datetime import timedelta

import numpy as np
import pytest
from events import body, flagged, later, seen
from hypothesis import given, settings
from hypothesis import strategies as st
from witnesses import crowd, real_scores, score, simulated_score, summed_up, true_ends, witnessed

import studio
from studio.astro.vectors import angle_deg, unit
from studio.errors import GeometryError
from studio.reduction import testimony
from studio.reduction.solve import solve

BODY = body()
EVENT = witnessed(BODY)


def told(event=EVENT, **changes):
    return event.but(testimony=event.testimony.but(**changes))


def each(**changes):
    return told(reports=tuple(report.but(**changes) for report in EVENT.testimony.reports))


@pytest.fixture(scope="module")
def solution():
    return solve(EVENT)


def assert_near(solution, meteoroid=BODY):
    found = simulated_score(solution, meteoroid)
    assert found.direction_deg < 15 and found.place_km < 30
    assert max(found.azimuth_sigmas, found.slope_sigmas, found.place_km / found.place_sigma_km) < 2.5


def test_a_crowd_gives_the_path_and_no_physics(solution):
    assert_near(solution)
    analysis = solution.analysis
    assert not solution.has_speed and {"speed", "duration", "heights"} <= {*solution.assumed}
    assert [solution.origin.orbit, analysis.body, analysis.light_mass, analysis.shower, analysis.verdict.fate] == [
        None
    ] * 5
    assert not analysis.warnings


@pytest.mark.parametrize("place", [(-17.3, 179.8), (89.0, 30.0)])
def test_the_date_line_and_the_pole_are_like_anywhere(place):
    assert_near(solve(witnessed(body(*place))), body(*place))


def test_the_order_of_the_reports_changes_nothing(solution):
    again = solve(told(reports=EVENT.testimony.reports[::-1]))
    assert np.array_equal(again.trajectory.position_ecef_km, solution.trajectory.position_ecef_km)


@pytest.mark.parametrize(
    "missing",
    [("first_altitude_deg", "last_altitude_deg"), ("first_azimuth_deg",)],
)
def test_a_question_that_nobody_answered_is_done_without(missing):
    assert_near(solve(each(**dict.fromkeys(missing))))


@pytest.mark.parametrize("altitudes", [{}, {"first_altitude_deg": None, "last_altitude_deg": None}])
def test_without_descent_angles_the_direction_is_rougher_and_says_so(solution, altitudes):
    found = solve(each(descent_deg=None, **altitudes))
    scored = simulated_score(found, BODY)
    sigmas = [it.sigma(lambda v: v.trajectory.azimuth_and_slope_deg, degrees=True) for it in (found, solution)]
    assert max(scored.azimuth_sigmas, scored.slope_sigmas) < 2.5 and np.all(sigmas[0] > 1.3 * sigmas[1])


def test_descents_that_were_chosen_from_a_few_arrows_give_a_wider_slope(solution):
    arrows = (report.but(descent_deg=45 * round(report.descent_deg / 45)) for report in EVENT.testimony.reports)
    found = solve(told(reports=tuple(arrows)))
    sigmas = [it.sigma(lambda version: version.trajectory.azimuth_and_slope_deg[1]) for it in (found, solution)]
    assert sigmas[0] > 1.3 * sigmas[1] and simulated_score(found, BODY).slope_sigmas < 2


@pytest.mark.parametrize(
    ("missing", "cause"),
    [
        (("first_azimuth_deg", "last_azimuth_deg"), "0 say in which direction it was seen"),
        (("last_azimuth_deg", "descent_deg"), "0 say how it moved"),
    ],
)
def test_reports_that_cannot_give_a_path_say_what_they_lack(missing, cause):
    with pytest.raises(GeometryError, match=cause):
        solve(each(**dict.fromkeys(missing)))


def test_reports_from_another_continent_are_passed_over_and_named(solution):
    strays = tuple(report.but(lon_deg=-100) for report in EVENT.testimony.reports[:10])
    found = solve(told(reports=EVENT.testimony.reports + strays))
    assert np.array_equal(found.trajectory.position_ecef_km, solution.trajectory.position_ecef_km)
    assert "10 of the 70 reports" in flagged(found, "witness_places")[0].message


def test_one_town_gives_wide_errors_and_asks_for_others(solution):
    found = solve(witnessed(BODY, 30, bearings_deg=(170, 174), distances_km=(190, 200)))
    scored = simulated_score(found, BODY)
    assert scored.place_sigma_km > 2 * simulated_score(solution, BODY).place_sigma_km
    assert scored.place_km < 2.5 * scored.place_sigma_km and flagged(found, "witness_spread")


def test_two_fireballs_in_one_file_are_suspected():
    other = crowd(body(50, 13, azimuth=90), 45, seed=10)
    assert flagged(solve(told(reports=EVENT.testimony.reports + other.reports)), "witness_rivals")


def test_no_number_of_reports_takes_the_errors_under_the_floor():
    found = solve(witnessed(BODY, 400))
    assert found.sigma(lambda version: version.trajectory.azimuth_and_slope_deg, degrees=True).min() > 4.5
    assert found.trajectory.height_msl_km[[0, -1]] == pytest.approx([75, 30], abs=6)


def test_reports_that_point_anywhere_make_a_doubtful_path():
    turns = np.random.default_rng(0).uniform(0, 360, 60)
    reports = zip(EVENT.testimony.reports, turns, strict=True)
    found = solve(told(reports=tuple(r.but(first_azimuth_deg=turn, last_azimuth_deg=turn) for r, turn in reports)))
    assert "witnesses" in [check.name for check in found.analysis.doubts]


def test_a_stated_speed_gives_an_orbit_only_with_the_time():
    stated = told(speed_km_s=20, speed_km_s_sigma=3)
    found = solve(stated)
    assert found.sigma(lambda version: version.trajectory.entry_speed_km_s) == pytest.approx(3)
    assert found.sigma(lambda version: version.origin.orbit.i_deg) > 1 and found.analysis.shower is None
    undated = solve(told(stated, is_date_only=True))
    assert undated.origin.orbit is None and flagged(undated, "witness_time")
    assert undated.time_utc.date() == BODY.time_utc.date()


def test_no_fall_line_is_drawn_from_memories():
    found = solve(EVENT.but(dark_flight=True))
    assert found.analysis.fall is None and "two or more cameras" in flagged(found, "dark_flight")[0].message


def test_reports_check_the_path_of_cameras_and_do_not_move_it():
    filmed = seen(BODY)
    alone = solve(filmed)
    agreeing = solve(filmed.but(testimony=EVENT.testimony))
    elsewhere = crowd(body(51, 16, time=BODY.time_utc + timedelta(hours=3)))
    differing = solve(filmed.but(testimony=elsewhere))
    for found in (agreeing, differing):
        assert np.array_equal(found.trajectory.position_ecef_km, alone.trajectory.position_ecef_km)
    assert not flagged(agreeing, "witnesses") and flagged(differing, "witnesses") and flagged(differing, "witness_time")
    assert not differing.analysis.doubts


def test_one_camera_holds_the_path_in_its_plane_and_keeps_its_pace(solution):
    (camera,) = seen(BODY, places=[(150, 130)], sees=(0.3, 0.7)).sightings
    found = solve(told(time_utc=None).but(sightings=(later(camera, 40),)))
    (fit,), path = found.stations, found.trajectory
    assert_near(found)
    assert np.median(angle_deg(path.position_at(fit.time_s) - fit.rays.origin_ecef_km, fit.rays.directions)) < 0.2
    assert simulated_score(found, BODY).place_sigma_km < 0.8 * simulated_score(solution, BODY).place_sigma_km
    assert found.has_time and not found.has_speed and found.analysis.light.peak is None
    seen_utc = found.time_utc + timedelta(seconds=fit.time_s[0])
    assert (seen_utc - camera.start_utc).total_seconds() == pytest.approx(40 + camera.time_s[0], abs=1e-3)


def test_a_rough_plate_holds_the_path_less_firmly():
    (camera,) = seen(BODY, places=[(150, 130)]).sightings
    rows = len(camera.time_s)
    rough = camera.but(error_arcmin=(240,) * rows, plate_shifts_arcmin=((240, 0, 0, 240),) * rows)
    normal = unit(np.cross(*(true_ends(BODY) - camera.site.position_ecef_km)))

    def off_the_plane_km(version):
        return version.trajectory.position_ecef_km.mean(axis=0) @ normal

    fine_km, rough_km = (solve(EVENT.but(sightings=(it,))).sigma(off_the_plane_km) for it in (camera, rough))
    assert fine_km < 0.5 and rough_km > 4


def test_a_camera_that_saw_something_else_is_left_out(solution):
    found = solve(EVENT.but(sightings=seen(body(48.5, 14, azimuth=100), places=[(200, 130)]).sightings))
    assert np.array_equal(found.trajectory.position_ecef_km, solution.trajectory.position_ecef_km)
    assert "not where the eyewitnesses saw" in flagged(found, "station")[0].message


@given(st.floats(-90, 90), st.floats(-180, 180))
def test_a_report_keeps_only_a_rounded_place(lat, lon):
    report = testimony.Report(lat_deg=lat, lon_deg=lon)
    assert report.but() == report and max(abs(report.lat_deg - lat), abs(report.lon_deg - lon)) < 0.0101
    assert round(100 * report.lat_deg) % 2 == round(100 * report.lon_deg) % 2 == 0


_BEARINGS, _ALTITUDES = (st.none() | st.floats(*bounds) for bounds in ((0, 360), (-10, 90)))
_REPORTS = st.builds(
    testimony.Report,
    lat_deg=st.floats(45, 50),
    lon_deg=st.floats(0, 8),
    first_azimuth_deg=st.floats(0, 360),
    last_azimuth_deg=_BEARINGS,
    first_altitude_deg=_ALTITUDES,
    last_altitude_deg=_ALTITUDES,
    descent_deg=st.floats(0, 360),
)


@settings(max_examples=4, deadline=None)
@given(st.lists(_REPORTS, min_size=3, max_size=6))
def test_any_handful_of_reports_gives_a_finite_path_and_a_warning(reports):
    found = solve(told(reports=tuple(reports)))
    assert np.isfinite(found.sigma(lambda version: version.trajectory.position_ecef_km)).all()
    assert found.trajectory.height_msl_km.min() > 0 and flagged(found, "witness_count")


@pytest.mark.thorough
def test_real_crowds_agree_with_instruments(shared_data):
    scores = real_scores(shared_data)
    direction_deg, place_km, *covered = summed_up(scores.values())
    assert len(scores) == 23 and direction_deg < 7 and place_km < 27 and min(covered) >= 0.8


@pytest.mark.thorough
def test_each_camera_of_winchcombe_with_its_reports_finds_the_path_of_all_five(shared_data, winchcombe_solution):
    ends = winchcombe_solution.trajectory.position_ecef_km[[0, -1]]
    reports, files = shared_data / "witnesses/winchcombe-england-2021-02-28.csv", shared_data.glob("winchcombe/*.ecsv")
    found = [studio.reduce(studio.load(file, reports)) for file in files]
    scores = np.array([score(it, ends.mean(axis=0), unit(ends[1] - ends[0])) for it in found])
    assert [fit.used for it in found for fit in it.stations] == [True] * 5
    assert np.all(scores[:, 2:4] < 2) and np.all(scores[:, 1] < 2 * scores[:, 4])
