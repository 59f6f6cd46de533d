"""A fireball over the Alps, and the skyline there as worked out without any of the program's own geometry."""

from datetime import UTC, datetime

import numpy as np
import rasterio
from scipy.interpolate import RegularGridInterpolator

from studio.reduction.published import Published
from studio.reduction.sightings import Event

ZERMATT = (46.0207, 7.7491)
NOON = datetime(2022, 8, 20, 11, 20, tzinfo=UTC)


def over_the_alps(time=NOON, magnitude=-17):
    given = Published(
        time_utc=time,
        begin_lat_deg=45.55,
        begin_lon_deg=6.35,
        begin_height_km=85,
        end_lat_deg=46.12,
        end_lon_deg=7.25,
        end_height_km=24,
        speed_km_s=17,
        end_speed_km_s=4,
        peak_absolute_magnitude=magnitude,
        mass_kg=900,
    )
    return Event(name="alps", sightings=(), published=given)


def model_of(path):
    """The heights of a GeoTIFF in degrees, as a function of (latitude, longitude) that is linear between its pixels."""
    with rasterio.open(path) as file:
        heights, box = file.read(1).astype(float), file.bounds
    lat = box.top - (np.arange(heights.shape[0]) + 0.5) * (box.top - box.bottom) / heights.shape[0]
    lon = box.left + (np.arange(heights.shape[1]) + 0.5) * (box.right - box.left) / heights.shape[1]
    return RegularGridInterpolator((lat, lon), heights, bounds_error=False, fill_value=0)


def skyline_deg(model, place, azimuth_deg, eye_m=2):
    """It walks along great circles of a sphere, in steps of 20 m, for 100 km."""
    radius_m, (lat, lon), bearing = 6_371_000, np.radians(place), np.radians(azimuth_deg)
    arc = np.arange(60, 100_000, 20)[:, None] / radius_m
    there = np.arcsin(np.sin(lat) * np.cos(arc) + np.cos(lat) * np.sin(arc) * np.cos(bearing))
    east = np.arctan2(np.sin(bearing) * np.sin(arc) * np.cos(lat), np.cos(arc) - np.sin(lat) * np.sin(there))
    top_m = radius_m + model((np.degrees(there), np.degrees(lon + east)))
    return np.degrees(np.arctan2(top_m * np.cos(arc) - radius_m - model(place) - eye_m, top_m * np.sin(arc))).max(0)
