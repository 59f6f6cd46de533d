"""Accuracy of both methods on random simulated events.

Usage: .venv/bin/python benchmarks/simulated_events.py [EVENTS] [SEED]
Events have 12 to 68 km/s, 2 to 4 cameras, 0.7′ to 4′ of noise, a pointing bias of a third of that, 2 % stray
points and clocks up to 0.8 s off. Half of them break up twice.
"""

import sys
from datetime import UTC, datetime, timedelta

import numpy as np

from studio.astro import earth
from studio.astro.atmosphere import SCALE_HEIGHT_KM
from studio.astro.vectors import angle_deg
from studio.errors import StudioError
from studio.reduction.radiant import Radiant, trace_origin
from studio.reduction.sightings import Event, Site
from studio.reduction.simulator import Camera, Meteoroid, fly, observe
from studio.reduction.solve import solve


def random_event(random: np.random.Generator) -> tuple[Event, Radiant]:
    """An event, and its true geocentric radiant."""
    lat, lon = random.uniform(-70, 70), random.uniform(-180, 180)
    axes, speed = earth.horizon_axes(lat, lon), random.uniform(12, 68)
    velocity = -speed * earth.from_azimuth_altitude(random.uniform(0, 360), random.uniform(20, 75), axes)
    begin_km = 80 + 0.45 * speed
    end_km = begin_km - random.uniform(25, 55)
    beta = random.uniform(1, 5)
    alpha = np.exp(end_km / SCALE_HEIGHT_KM) * random.uniform(0.05, 0.3) / np.sqrt(beta)
    break_ups = [(end_km + random.uniform(3, 20), random.uniform(1.3, 2.5)) for _ in range(2 * random.integers(2))]
    time_utc = datetime(2020, 1, 1, tzinfo=UTC) + timedelta(days=random.uniform(0, 2000))
    body = Meteoroid(time_utc, earth.to_ecef_km(lat, lon, begin_km), velocity, alpha, beta, end_km, tuple(break_ups))
    flight, sightings = fly(body), []
    bearing = random.uniform(0, 360)
    for index in range(random.integers(2, 5)):
        bearing += random.uniform(50, 120)
        place = flight.position_ecef_km[1000] + random.uniform(50, 200) * earth.from_azimuth_altitude(bearing, 0, axes)
        site_lat, site_lon, _ = earth.to_geodetic(place)
        noise = random.uniform(0.7, 4)
        camera = Camera(
            f"C{index}",
            Site(lat_deg=site_lat, lon_deg=site_lon, height_msl_m=200),
            noise_arcmin=noise,
            bias_arcmin=noise / 3,
            clock_error_s=random.uniform(-0.8, 0.8),
            stray_fraction=0.02,
            sees=(random.uniform(0, 0.15), random.uniform(0.85, 1)),
        )
        sightings.append(observe(body, flight, camera, random))
    truth = trace_origin(time_utc, body.position_ecef_km, velocity).geocentric
    assert truth is not None
    return Event(name="random", simulated=True, sightings=tuple(sightings)), truth


def main(count: int = 100, seed: int = 0) -> None:
    random = np.random.default_rng(seed)
    events = [random_event(random) for _ in range(count)]
    for method in ("joint", "paper"):
        errors = []
        for event, truth in events:
            try:
                found = solve(event.but(method=method)).origin.geocentric
            except StudioError:
                found = None
            if found:
                radiant_arcmin = 60 * angle_deg(found.velocity_km_s, truth.velocity_km_s)
                errors.append((radiant_arcmin, 1000 * abs(found.speed_km_s - truth.speed_km_s)))
        median, worst = np.percentile(errors, [50, 90], axis=0)
        print(
            f"{method}: {len(errors)} of {count} with an orbit; geocentric error: median {median[0]:.1f}′ and "
            f"{median[1]:.0f} m/s, 90th percentile {worst[0]:.1f}′ and {worst[1]:.0f} m/s"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
