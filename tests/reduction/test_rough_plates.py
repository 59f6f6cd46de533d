"""Cameras whose plates or places are rough, and say so."""

import numpy as np
import pytest
from events import body, flagged, later, seen, write_event
from rough_plates import roughened

import studio
from studio.astro.vectors import angle_deg, norm, unit
from studio.errors import InputError
from studio.formats import gfe_writer
from studio.reduction.solve import solve
from studio.reduction.triangulation import triangulate

BODY = body(end=55)
EVENT = seen(BODY)


def with_rough(count, event=EVENT, **settings):
    random = np.random.default_rng(3)
    rough = [roughened(sighting, random, **settings) for sighting in event.sightings[:count]]
    return event.but(sightings=(*rough, *event.sightings[count:]))


def radiant_error_and_sigma_deg(found):
    sigma = norm(found.sigma(lambda version: unit(version.trajectory.entry_velocity_ecef_km_s)))
    return angle_deg(found.trajectory.entry_velocity_ecef_km_s, BODY.velocity_ecef_km_s), np.degrees(sigma)


@pytest.mark.parametrize("method", ["joint", "paper"])
def test_a_rough_camera_is_kept_unblamed_and_does_not_bend_the_path(method):
    solution = solve(with_rough(1, sigmas=(2, -1.5, 1.5, 2)).but(method=method))
    assert not solution.rejections and radiant_error_and_sigma_deg(solution)[0] < 0.15
    assert not [check for check in solution.analysis.checks if check.station == "CAM1" and check.status != "pass"]
    assert solution.stations[0].rays.repointed_deg > 0.5


@pytest.mark.parametrize("method", ["joint", "paper"])
def test_rough_cameras_alone_have_errors_as_wide_as_they_are(method):
    pair = EVENT.but(sightings=EVENT.sightings[:2], method=method)
    error_deg, sigma_deg = radiant_error_and_sigma_deg(triangulate(with_rough(2, pair)))
    assert 0.2 < error_deg < 2 * sigma_deg < 8


def test_very_rough_plates_are_not_shrunk_to_hide_their_noise():
    found = triangulate(with_rough(3, error_deg=3, place_error_m=1000))
    error_deg, sigma_deg = radiant_error_and_sigma_deg(found)
    assert error_deg < 2 * sigma_deg < 10 and max(fit.rays.repointed_sigmas for fit in found.stations) < 4
    assert found.trajectory.entry_speed_km_s == pytest.approx(20, rel=0.1)


def test_a_rough_camera_sets_an_end_only_where_it_saw_further_and_that_end_is_rough():
    rough, *others = with_rough(1, error_deg=3).sightings
    late = EVENT.but(sightings=(rough, *others))
    for sighting in others:
        late = late.choosing(sighting.id, excluded=tuple(range(45)))
    for event, sigmas_km in ((EVENT.but(sightings=(rough, *others)), (0, 0.5)), (late, (1, 10))):
        found = triangulate(event)
        sigma_km = found.sigma(lambda version: version.trajectory.height_msl_km[0])
        assert sigmas_km[0] < sigma_km < sigmas_km[1]
        assert found.trajectory.height_msl_km[0] == pytest.approx(90, abs=3 * sigma_km + 0.5)


def test_planes_that_rough_plates_could_make_parallel_fail_a_check():
    near, apart = (with_rough(2, seen(BODY, places=((10, 120), place))) for place in ((10, 126), (150, 130)))
    assert [check.status for check in flagged(solve(near), "crossing")] == ["fail"]
    assert not flagged(solve(apart), "crossing")


def test_an_orbit_that_may_be_open_or_closed_is_called_neither():
    vague = with_rough(2, seen(body(end=55, speed=24), places=((10, 120), (10, 126))))
    words = [{c.name: c.message for c in solve(event).analysis.checks}["orbit"] for event in (vague, EVENT)]
    assert ["size is not determined" in text for text in words] == [True, False]


def test_parallel_planes_only_warn_where_timed_sight_lines_cross_well():
    found = solve(with_rough(2, seen(BODY, places=((70, 90), (251, 110)))))
    (check,) = flagged(found, "crossing")
    assert check.status == "warn" and "timing" in check.message
    assert found.trajectory.height_msl_km[0] == pytest.approx(90, abs=3)


@pytest.mark.parametrize(
    ("speed", "azimuth", "slope", "places"),
    [(19, 31, 69, ((246, 134), (82, 118))), (20, 113, 30, ((298, 205), (146, 118)))],
    ids=["they meet far from the path", "they meet behind a camera"],
)
def test_rough_planes_that_are_nearly_parallel_still_give_the_speed(speed, azimuth, slope, places):
    meteoroid = body(speed=speed, azimuth=azimuth, slope=slope, begin=80, end=42)
    found = triangulate(with_rough(2, seen(meteoroid, places=places)))
    sigma_km_s = found.sigma(lambda version: version.trajectory.entry_speed_km_s)
    assert found.convergence_deg < 4 and abs(found.trajectory.entry_speed_km_s - speed) < 2 * sigma_km_s < 1


def test_an_uncertain_place_widens_the_path():
    pair = EVENT.but(sightings=EVENT.sightings[:2])
    events = (with_rough(2, pair, error_deg=0, place_error_m=error_m) for error_m in (0, 2000))
    sure, unsure = (norm(triangulate(event).sigma(lambda v: v.trajectory.position_ecef_km[0])) for event in events)
    assert sure < 0.5 and 1 < unsure < 5


def test_a_plate_far_beyond_its_stated_error_is_blamed():
    (check,) = flagged(solve(with_rough(1, error_deg=0.04, sigmas=(8, -6, 6, 0))), "pointing")
    assert check.station == "CAM1" and "Check its marks" in check.message


def test_doorbell_clocks_that_are_minutes_out_give_way_to_a_meteor_camera(tmp_path):
    *rough, sharp = with_rough(2).sightings
    write_event(EVENT.but(sightings=(sharp,)), tmp_path)
    for sighting, late_s in zip(rough, (95, 250), strict=True):
        gfe_writer.write(later(sighting, late_s), tmp_path / f"{sighting.id}.ecsv")
    found = studio.reduce(studio.load(tmp_path))
    assert [check.status for check in flagged(found, "clock")] == ["warn", "warn"]
    assert found.clock_offsets_s == pytest.approx({"CAM1": -95, "CAM2": -250, "CAM3": 0}, abs=0.2)
    assert all("that of CAM3, whose time is kept" in check.message for check in flagged(found, "clock"))


def test_a_wrong_clock_is_told_how_to_pin_one_and_which_is_pinned():
    first, second, _ = with_rough(2).sightings
    event = EVENT.but(sightings=(first, later(second, 40))).choosing("CAM2", clock_offset_s=0.0)
    (check,) = flagged(solve(event), "clock")
    assert "slow beside that of CAM2, which you pinned" in check.message and "Stations table" in check.message


def test_two_doorbells_that_disagree_leave_the_time_in_doubt():
    first, second, _ = with_rough(2).sightings
    found = triangulate(EVENT.but(sightings=(first, later(second, 200))))
    assert found.sigma(lambda version: version.time_utc.timestamp()) == pytest.approx(141, abs=2)


@pytest.fixture
def camera_file(tmp_path):
    sighting = with_rough(1, place_error_m=40).sightings[0]
    gfe_writer.write(sighting, tmp_path / "rough.ecsv")
    return sighting, tmp_path / "rough.ecsv"


def test_the_camera_file_keeps_the_errors_and_what_the_plate_rests_on(camera_file):
    sighting, path = camera_file
    (read,) = studio.load(path).event.sightings
    assert (read.plate_shifts_arcmin, read.place_error_m) == (sighting.plate_shifts_arcmin, 40)
    assert read.plate_basis == "marks" and read.error_arcmin == sighting.error_arcmin


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("plate_shift_2_up", "other", "no plate_shift_2_up column"), ("error: 40.0", "error: -4", "obs_place_error")],
)
def test_damaged_errors_are_refused(camera_file, old, new, words):
    path = camera_file[1]
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=words):
        studio.load(path)
