"""One camera gives a track on the sky and no path."""

from datetime import timedelta

import numpy as np
import pytest
from events import body, seen

from studio.astro.vectors import angle_deg
from studio.errors import GeometryError
from studio.reduction.one_camera import one_camera
from studio.reduction.simulator import fly
from studio.reduction.solve import solve
from studio.scene.staging import stage_for

ONE = ((10, 120),)


def directions(solution):
    fit = next(fit for fit in solution.stations if fit.used)
    return solution.trajectory.position_ecef_km - fit.rays.origin_ecef_km


def test_it_is_staged_but_never_solved():
    event = seen(body(), places=ONE)
    solution = stage_for(event).solution
    assert (solution.basis, solution.has_path, solution.has_speed) == ("one_camera", False, False)
    assert "path" in solution.unknown and "duration" not in solution.unknown
    assert solution.origin.orbit is None
    with pytest.raises(GeometryError, match="Only one station"):
        solve(event)


@pytest.mark.parametrize("place", [(10, 120), (70, 30), (200, 600)])
def test_the_stand_in_lies_where_the_meteor_truly_was_in_the_sky(place):
    meteoroid = body()
    solution = one_camera(seen(meteoroid, places=(place,), noise_arcmin=2, stray_fraction=0.05))
    flight, eye = fly(meteoroid), solution.stations[0].rays.origin_ecef_km
    time_s = solution.trajectory.time_s + (solution.time_utc - meteoroid.time_utc).total_seconds()
    truth = np.array([np.interp(time_s, flight.time_s, axis) for axis in flight.position_ecef_km.T]).T - eye
    assert np.median(angle_deg(directions(solution), truth)) < 4 / 60


def test_a_photograph_has_no_duration():
    event = seen(body(), places=ONE)
    timed = event.sightings[0]
    solution = one_camera(event.but(sightings=(timed.but(time_s=(0.0,) * len(timed.time_s)),)))
    assert "duration" in solution.unknown and solution.stations[0].clock_offset_s is None
    assert angle_deg(directions(solution), directions(one_camera(event)))[[0, -1]].max() < 0.3


def test_a_pinned_clock_moves_the_time():
    event = seen(body(), places=ONE)
    late = one_camera(event.choosing("CAM1", clock_offset_s=30.0))
    assert late.time_utc - one_camera(event).time_utc == timedelta(seconds=30)


def test_unticked_and_unusable_cameras_leave_one():
    event = seen(body()).choosing("CAM1", used=False)
    event = event.choosing("CAM2", excluded=tuple(range(1, len(event.sightings[1].time_s))))
    solution = stage_for(event).solution
    assert [fit.used for fit in solution.stations] == [False, False, True]
    assert [rejection.station for rejection in solution.rejections] == ["CAM2"]


def test_cameras_at_one_site_are_one_point_of_view_only_if_they_agree():
    assert not stage_for(seen(body(), places=((10, 120), (10, 120.05)))).solution.has_path
    first, second = (event := seen(body(), places=((10, 120), (150, 130)))).sightings
    with pytest.raises(GeometryError, match="one site"):
        stage_for(event.but(sightings=(first, second.but(site=first.site))))


def test_two_cameras_that_give_no_path_still_fail():
    event = seen(body(), places=((10, 120), (150, 130)))
    stills = [sighting.but(time_s=(0.0,) * len(sighting.time_s)) for sighting in event.sightings]
    with pytest.raises(GeometryError, match="No station has times"):
        stage_for(event.but(sightings=stills))
