"""Simulated events in awkward places."""

import json
from datetime import UTC, datetime, timedelta

import numpy as np

from studio.astro import earth
from studio.astro.atmosphere import SCALE_HEIGHT_KM
from studio.astro.earth import SPIN_RAD_S, from_azimuth_altitude, horizon_axes
from studio.astro.frames import ecef_from_j2000, turn_east
from studio.astro.vectors import to_angles
from studio.reduction.radiant import trace_origin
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
    "arctic": lambda: seen(body(78.0, 14.0, time=datetime(2022, 3, 5, 17, tzinfo=UTC))),
    "brief": lambda: seen(
        body(-33.5, 149.5, speed=42, slope=65, begin=100, end=81, alpha=9000, time=NIGHT.replace(hour=15))
    ),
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


def random_event(random):
    """An event, and its true origin."""
    event, meteoroid, _ = random_meteor(random)
    return event, trace_origin(meteoroid.time_utc, meteoroid.position_ecef_km, meteoroid.velocity_ecef_km_s)


def random_meteor(random):
    """An event, with the body and the cameras that made it.

    It has 12 to 68 km/s, 25 to 55 km of descent, 2 to 4 cameras at 25 frames a second, 0.7′ to 4′ of noise, a
    pointing bias of a third of that, 2 % stray points and clocks up to 0.8 s off. Half of them break up twice.
    """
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
    flight, cameras, sightings = fly(body), [], []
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
        cameras.append(camera)
        sightings.append(observe(body, flight, camera, random))
    return Event(name="random", simulated=True, sightings=tuple(sightings)), body, cameras


def with_sky(sighting):
    axes = horizon_axes(sighting.site.lat_deg, sighting.site.lon_deg)
    fixed = from_azimuth_altitude(sighting.azimuth_deg, sighting.altitude_deg, axes)
    ra, dec = to_angles(turn_east(fixed, SPIN_RAD_S * np.array(sighting.time_s)) @ ecef_from_j2000(sighting.start_utc))
    return sighting.but(ra_j2000_deg=tuple(ra), dec_j2000_deg=tuple(dec))


def later(sighting, seconds):
    return sighting.but(start_utc=sighting.start_utc + timedelta(seconds=seconds))


TYPED = (
    "time_utc = 2023-05-05T17:00:00\nbegin_lat_deg = 30\nbegin_lon_deg = 5\nbegin_height_km = 90\nend_height_km = 24\n"
    "speed_km_s = 18\nazimuth_deg = 230\nslope_deg = 50\n"
)


def flagged(solution, name):
    return [check for check in solution.analysis.checks if check.name == name and check.status != "pass"]
