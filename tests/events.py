"""Simulated events in awkward places."""

import json
from datetime import UTC, datetime, timedelta

import numpy as np

from studio.astro import earth
from studio.reduction.sightings import Event, Site
from studio.reduction.simulator import Camera, Meteoroid, fly, observe

NIGHT = datetime(2022, 1, 10, 23, 30, tzinfo=UTC)


def body(
    lat=48.0, lon=11.0, *, time=NIGHT, speed=20.0, azimuth=250.0, slope=40.0, begin=90.0, end=35.0, alpha=25.0, **more
):
    velocity = -speed * earth.from_azimuth_altitude(azimuth, slope, earth.horizon_axes(lat, lon))
    return Meteoroid(time, earth.to_ecef_km(lat, lon, begin), velocity, alpha, 1.5, end, **more)


def site_near(meteoroid, bearing_deg, distance_km):
    axes = earth.horizon_axes_at(meteoroid.position_ecef_km)
    place = meteoroid.position_ecef_km + distance_km * earth.from_azimuth_altitude(bearing_deg, 0, axes)
    lat, lon, _ = earth.to_geodetic(place)
    return Site(lat_deg=lat, lon_deg=lon, height_msl_m=100)


def seen(meteoroid, cameras=None, *, places=((10, 120), (150, 130), (290, 90)), seed=0, **settings):
    cameras = cameras or [
        Camera(f"CAM{n}", site_near(meteoroid, *place), **settings) for n, place in enumerate(places, 1)
    ]
    flight, random = fly(meteoroid), np.random.default_rng(seed)
    return Event(name="test", simulated=True, sightings=tuple(observe(meteoroid, flight, c, random) for c in cameras))


AWKWARD = {
    "day": lambda: seen(body(45.2, 9.0, time=datetime(2022, 6, 1, 11, tzinfo=UTC))),
    "date_line": lambda: seen(body(-17.3, 179.8, time=datetime(2022, 3, 1, 6, 40, tzinfo=UTC))),
    "pole": lambda: seen(body(89.7, 30.0)),
    "open_sea": lambda: seen(body(-45.0, -125.0, time=datetime(2022, 3, 1, 9, tzinfo=UTC))),
    "open_orbit": lambda: seen(body(35.5, 138.0, speed=70, begin=115, end=85, alpha=900, time=NIGHT.replace(hour=12))),
    "slow": lambda: seen(body(39.0, -100.0, speed=8, begin=80, time=NIGHT.replace(hour=5))),
    "crowd": lambda: seen(body(), places=[(n * 47, 50 + 9 * n) for n in range(19)]),
    "grazer": lambda: seen(
        body(50.0, 2.0, speed=34, slope=4.5, begin=105, end=40, alpha=60), places=((20, 250), (100, 400), (60, 800))
    ),
}


def gfe_text(sighting):
    """A sighting as a camera would write it."""
    site = sighting.site
    meta = {"obs_latitude": site.lat_deg, "obs_longitude": site.lon_deg, "obs_elevation": site.height_msl_m}
    lines = ["# %ECSV 0.9", "# ---", "# delimiter: ','", "# meta: !!omap"]
    lines += [f"# - {{{key}: {json.dumps(value)}}}" for key, value in {**meta, "camera_id": sighting.id}.items()]
    lines += ["# schema: astropy-2.0", "datetime,azimuth,altitude,x_image"]
    for seconds, azimuth, altitude in zip(sighting.time_s, sighting.azimuth_deg, sighting.altitude_deg, strict=True):
        lines.append(f"{sighting.start_utc + timedelta(seconds=seconds):%Y-%m-%dT%H:%M:%S.%f},{azimuth},{altitude},0.0")
    return "\n".join(lines) + "\n"


def write_event(event, folder):
    folder.mkdir(exist_ok=True)
    for sighting in event.sightings:
        (folder / f"{sighting.id}.ecsv").write_text(gfe_text(sighting))
    return folder
