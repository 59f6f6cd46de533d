"""A simulated fireball that sheds a fragment."""

from dataclasses import replace

import numpy as np

from studio.astro.vectors import perpendiculars
from studio.reduction.sightings import Event, FragmentTrack
from studio.reduction.simulator import Camera, fly, observe
from tests.support.events import body, site_near

PARTS_AT = 0.55


def shedding(cameras=3, *, lag_km=6.0, aside_km=1.2, bias_arcmin=0.0):
    """The event, and the fragment's true flight. Only the first so many cameras pick the fragment."""
    meteoroid = body()
    flight = fly(meteoroid)
    since = np.maximum(flight.time_s / flight.duration_s - PARTS_AT, 0)[:, None] / (1 - PARTS_AT)
    heading = meteoroid.velocity_ecef_km_s / np.linalg.norm(meteoroid.velocity_ecef_km_s)
    departure = aside_km * since * perpendiculars(heading)[0] - lag_km * since**2 * heading
    piece = replace(flight, position_ecef_km=flight.position_ecef_km + departure)
    sightings = []
    for n, place in enumerate(((10, 120), (150, 130), (290, 90))):
        site = site_near(meteoroid, *place)
        camera = Camera(f"CAM{n}", site, 12, noise_arcmin=0.5, clock_error_s=0.4 * (n - 1))
        main = observe(meteoroid, flight, camera, np.random.default_rng(n))
        other = observe(meteoroid, piece, replace(camera, sees=(PARTS_AT, 0.95)), np.random.default_rng(9 + n))
        main, other = (
            s.but(altitude_deg=tuple(np.array(s.altitude_deg) + (n == 0) * bias_arcmin / 60)) for s in (main, other)
        )
        sightings.append(main.but(other_fragments=[FragmentTrack.of(other.but(fragment=1))] * (n < cameras)))
    return Event(name="shedding", simulated=True, sightings=tuple(sightings)), piece
