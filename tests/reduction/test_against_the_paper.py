"""The two cases of Peña-Asensio et al. (2021), against values recomputed from its tables."""

from datetime import UTC, datetime

import numpy as np
import pytest

from studio.astro.earth import to_ecef_km
from studio.astro.frames import ecef_from_j2000
from studio.reduction.builtin import built_in_event
from studio.reduction.radiant import Radiant, heliocentric_orbit, trace_origin
from studio.reduction.solve import solve

OCTOBER = datetime(2019, 10, 25, 4, 36, 46, tzinfo=UTC)
AUGUST = datetime(2019, 8, 16, 20, 36, 2, tzinfo=UTC)


@pytest.mark.parametrize(
    ("time", "geocentric", "elements"),
    [
        (OCTOBER, (40.5, 9.5, 26.0), (1.962, 0.791, 0.410, 6.005, 109.29, 31.21)),
        (AUGUST, (204.0, 67.6, 10.0), (1.145, 0.167, 0.953, 17.06, 126.1, 143.43)),
    ],
)
def test_orbit_from_the_printed_geocentric_values(time, geocentric, elements):
    _, orbit = heliocentric_orbit(time, Radiant(*geocentric), np.zeros(3))
    assert (orbit.a_au, orbit.e, orbit.q_au) == pytest.approx(elements[:3], abs=0.001)
    assert (orbit.i_deg, orbit.node_deg) == pytest.approx((elements[3], elements[5]), abs=0.01)
    assert orbit.peri_deg == pytest.approx(elements[4], abs=0.05)


@pytest.mark.parametrize(
    ("time", "place", "observed", "geocentric"),
    [
        (OCTOBER, (41.5, 2.0, 80), (42.7, 11.3, 28.0), (40.2, 9.3, 26.03)),
        (AUGUST, (38.9, 7.0, 67), (228.2, 68.0, 15.1), (204.9, 67.7, 10.37)),
    ],
)
def test_geocentric_values_from_the_observed_ones(time, place, observed, geocentric):
    found = trace_origin(time, to_ecef_km(*place), ecef_from_j2000(time) @ Radiant(*observed).velocity_km_s).geocentric
    assert (found.lon_deg, found.lat_deg) == pytest.approx(geocentric[:2], abs=0.1)
    assert found.speed_km_s == pytest.approx(geocentric[2], abs=0.03)


@pytest.mark.parametrize(
    ("name", "radiant", "heights", "slope"),
    [("spmn160819", (228.2, 68.0, 15.1), (67, 23), 49.4), ("spmn251019b", (42.7, 11.3, 28.0), (80, 58.3), 28.7)],
)
def test_built_in_events_give_back_their_published_values(name, radiant, heights, slope):
    solution = solve(built_in_event(name))
    apparent, path = solution.origin.apparent, solution.trajectory
    assert solution.event.simulated
    assert (apparent.lon_deg, apparent.lat_deg, apparent.speed_km_s) == pytest.approx(radiant, abs=0.15)
    assert path.height_msl_km[[0, -1]] == pytest.approx(heights, abs=0.6)
    assert path.azimuth_and_slope_deg[1] == pytest.approx(slope, abs=0.4)
