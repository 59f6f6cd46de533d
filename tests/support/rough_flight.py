"""Flights that obey neither the solver's air nor its idea of a break-up, with the light that they give.

The air is NRLMSIS with waves in it. The drag coefficient changes from thin air to thick. The body has a real mass,
which it loses by ablation, by erosion, and at break-ups. What it sheds burns in a wake, and the largest piece flies on.
"""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
from scipy.integrate import solve_ivp
from scipy.signal import lfilter
from scipy.special import expit

from studio.astro import earth
from studio.astro.atmosphere import msis_density_kg_m3
from studio.astro.frames import turn_east
from studio.astro.vectors import norm
from studio.reduction.trajectory import Trajectory

TOP_KM = 135.0
WATTS_AT_MAGNITUDE_0 = 1500.0


@dataclass(frozen=True)
class Body:
    kind: str
    time_utc: datetime
    position_ecef_km: np.ndarray
    velocity_ecef_km_s: np.ndarray
    mass_kg: float
    density_kg_m3: float
    ablation_s2_km2: float
    erosion_s2_km2: float
    break_ups: tuple[tuple[float, float], ...]
    """The dynamic pressure of each in MPa, and the share of the mass that the largest piece keeps."""
    efficiency: float
    """The share of its lost energy that becomes light, at 20 km/s."""


@dataclass(frozen=True)
class Flight:
    body: Body
    path: Trajectory
    watts: np.ndarray
    wake_km: np.ndarray
    """How far the centre of the light lies behind the largest piece."""
    surviving_kg: float

    def airless_speed_km_s(self, time_s):
        """Relative to the ground, had it met no air."""
        radii = norm(np.array([self.path.position_at(time_s), self.body.position_ecef_km]))
        gained = 2 * earth.GM_EARTH_KM3_S2 * (1 / radii[0] - 1 / radii[1])
        return float(np.sqrt(norm(self.body.velocity_ecef_km_s) ** 2 + gained))


def between(random, low, high):
    """Even in the logarithm."""
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def random_body(random):
    """Four in ten are faint meteors, two are fragile fireballs, and four are stones of 100 g to half a tonne."""
    kind = str(random.choice(["faint", "fragile", "stone"], p=[0.4, 0.2, 0.4]))
    if kind == "faint":
        speed = random.uniform(14, 71)
        mass, density = between(random, 4e-5, 4e-3) * (30 / speed) ** 3, between(random, 500, 3000)
        ablation, erosion, break_ups = between(random, 0.01, 0.04), between(random, 0.01, 0.2), []
        break_ups += [(between(random, 0.002, 0.03), between(random, 0.01, 0.5))] * int(random.random() < 0.3)
    elif kind == "fragile":
        speed, mass, density = random.uniform(20, 70), between(random, 0.005, 3), between(random, 400, 2000)
        ablation, erosion = between(random, 0.01, 0.04), between(random, 0.01, 0.1)
        break_ups = [(between(random, 0.01, 0.15), between(random, 0.001, 0.3)) for _ in range(random.integers(1, 3))]
    else:
        speed, mass, density = between(random, 11.8, 28), between(random, 0.1, 500), random.uniform(2100, 3600)
        ablation, erosion = between(random, 0.004, 0.012), between(random, 0.0005, 0.01)
        break_ups = [(between(random, 0.04, 0.12), random.uniform(0.4, 1))]
        break_ups += [(between(random, 0.5, 5), random.uniform(0.1, 0.7)) for _ in range(random.integers(0, 3))]
    lat, lon = random.uniform(-65, 65), random.uniform(-180, 180)
    toward = -earth.from_azimuth_altitude(random.uniform(0, 360), random.uniform(18, 80), earth.horizon_axes(lat, lon))
    time_utc = datetime(2020, 1, 1, tzinfo=UTC) + timedelta(days=random.uniform(0, 2000))
    start, efficiency = earth.to_ecef_km(lat, lon, TOP_KM), between(random, 0.004, 0.05)
    return Body(kind, time_utc, start, speed * toward, mass, density, ablation, erosion, tuple(break_ups), efficiency)


def fly(body, random):
    """From the top of the air, in time and in non-rotating axes, until nothing is left or it is too slow to shine."""
    lat, lon, _ = earth.to_geodetic(body.position_ecef_km)
    heights_km = np.linspace(0, 200, 401)
    waves = 0.12 * expit((heights_km - 55) / 10) * np.sin(heights_km / random.uniform(1.5, 4) + random.uniform(0, 7))
    log_air = np.log(msis_density_kg_m3(body.time_utc, float(lat), float(lon), heights_km)) + waves
    hot_km = 72 + 0.55 * norm(body.velocity_ecef_km_s) + random.normal(0, 4)
    shape, burn_s = random.uniform(1.2, 1.7), between(random, 0.3, 2) / norm(body.velocity_ecef_km_s)
    # A piece breaks where the pressure would reach its strength, and never twice for one reason.
    pressures = np.exp(log_air) * norm(body.velocity_ecef_km_s) ** 2
    breaks = [(np.interp(-np.log(mpa), -np.log(pressures), heights_km), mpa, kept) for mpa, kept in body.break_ups]

    def rates(state):
        """The change of the state, the watts of the head and of the wake, and the airspeed."""
        height_km, wind = earth.ellipsoid_height_km(state[:3]), state[3:6] - earth.spin_velocity_km_s(state[:3])
        air, speed, mass = np.exp(np.interp(height_km, heights_km, log_air)), norm(wind), np.exp(state[6])
        size_m = (mass / body.density_kg_m3) ** (1 / 3)
        half_drag = 0.5 + 0.5 / (1 + size_m * air / 1e-7)
        braking = 1000 * half_drag * shape * air * speed**2 / (body.density_kg_m3 * size_m)
        heating = braking * speed * expit((hot_km - height_km) / 3) * expit((speed - 3.5) / 0.3)
        shedding, sink_km_s = body.erosion_s2_km2 * heating, abs(wind @ state[:3]) / norm(state[:3])
        for at_km, mpa, kept in breaks:
            near = np.exp(-(((height_km - at_km) / 0.5) ** 2) / 2) * expit(8 * (air * speed**2 / mpa - 0.4))
            shedding -= np.log(kept) * near * sink_km_s / (0.5 * np.sqrt(2 * np.pi))
        ablating, burning = body.ablation_s2_km2 * heating, max(state[7], 0) / burn_s
        pull = earth.gravity_km_s2(state[:3]) - braking * wind / speed
        change = np.r_[state[3:6], pull, -ablating - shedding, shedding * mass / body.mass_kg - burning]
        light = 1e6 * body.efficiency * min(speed / 20, 1) ** 2 * expit((speed - 3.5) / 0.3)
        head = mass * (ablating * speed**2 / 2 + braking * speed * expit((hot_km - height_km) / 3))
        return change, light * head, light * body.mass_kg * burning * speed**2 / 2, speed

    def over(_, state):
        airspeed = norm(state[3:6] - earth.spin_velocity_km_s(state[:3]))
        return min(airspeed - 2.5, state[6] - np.log(min(1e-5 * body.mass_kg, 1e-6)))

    over.terminal = True
    spun = body.velocity_ecef_km_s + earth.spin_velocity_km_s(body.position_ecef_km)
    start, step_s = np.r_[body.position_ecef_km, spun, np.log(body.mass_kg), 0], 1 / norm(spun)
    flown = solve_ivp(
        lambda _, state: rates(state)[0], (0, 90), start, events=over, dense_output=True, rtol=1e-7, max_step=step_s
    )
    time_s = np.linspace(0, flown.t[-1], 1500)
    states = flown.sol(time_s).T
    head, wake, speed = np.array([rates(state)[1:] for state in states]).T
    path = Trajectory(time_s, turn_east(states[:, :3], -earth.SPIN_RAD_S * time_s), speed, body.velocity_ecef_km_s)
    # The air goes on glowing where the light was made, so the centre of the light falls back as the head fades.
    lasting, share = np.exp(-time_s[1] / between(random, 0.005, 0.03)), random.uniform(0, 0.15)
    glow, glow_km = share * lfilter([1 - lasting], [1, -lasting], (head + wake) * [path.time_s**0, path.distance_km])
    watts = head + wake + glow + 1e-30
    wake_km = (0.15 * speed * burn_s * wake + glow * path.distance_km - glow_km) / watts
    return Flight(body, path, watts, wake_km, float(np.exp(states[-1, 6])))
