import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from studio.astro.kepler import GM_SUN_AU3_DAY2, Orbit
from studio.astro.vectors import from_angles, norm


@given(st.floats(0, 360), st.floats(25, 155), st.floats(-90, 90), st.floats(0.012, 0.04))
def test_elements_follow_the_integrated_motion_on_closed_and_open_orbits(longitude, ahead, latitude, speed):
    position, velocity = from_angles(longitude, 0), speed * from_angles(longitude + ahead, latitude)
    orbit = Orbit.from_state(position, velocity)
    anomaly = np.radians(orbit.true_anomaly_deg)
    assert orbit.position_au(anomaly) == pytest.approx(position, abs=1e-9)

    def motion(_, state):
        return np.r_[state[3:], -GM_SUN_AU3_DAY2 * state[:3] / norm(state[:3]) ** 3]

    earlier = anomaly - 0.1
    path = solve_ivp(
        motion, (0, float(orbit.days_from_epoch(earlier))), np.r_[position, velocity], rtol=1e-10, atol=1e-12
    )
    assert orbit.position_au(earlier) == pytest.approx(path.y[:3, -1], abs=1e-6)
