"""Simulated eyewitnesses, and the scoring of real ones against the paths that instruments found.

The simulated people err in other ways than the fit presumes: each sees a random part of the flight, turns it by one
error of heading, and doubles its altitudes. One in eight is lost altogether.
"""

import csv
from typing import NamedTuple

import numpy as np

import studio
from studio.astro import earth
from studio.astro.vectors import angle_deg, norm, unit
from studio.reduction.sightings import Event
from studio.reduction.simulator import fly
from studio.reduction.testimony import Report, Testimony


def true_ends(meteoroid):
    return fly(meteoroid).position_ecef_km[[0, -1]]


def _report(ends, place, random):
    lat, lon, _ = earth.to_geodetic(place)
    parts = np.array([random.uniform(0, 0.4), random.uniform(0.7, 1)])
    seen = ends[0] + parts[:, None] * (ends[1] - ends[0]) - earth.to_ecef_km(lat, lon)
    azimuth, altitude = earth.to_azimuth_altitude(seen, earth.horizon_axes(lat, lon))
    rightward = ((azimuth[1] - azimuth[0] + 180) % 360 - 180) * np.cos(np.radians(altitude.mean()))
    descent = np.degrees(np.arctan2(rightward, altitude[1] - altitude[0])) + random.normal(0, 20)
    azimuth += random.normal(0, 14) + random.normal(0, 7, 2)
    if random.random() < 1 / 8:
        azimuth, descent = random.uniform(0, 360, 2), random.uniform(0, 360)
    altitude = np.clip(2 * altitude + random.normal(5, 10, 2), 0, 90)
    return Report(
        lat_deg=lat,
        lon_deg=lon,
        first_azimuth_deg=azimuth[0] % 360,
        last_azimuth_deg=azimuth[1] % 360,
        first_altitude_deg=altitude[0],
        last_altitude_deg=altitude[1],
        descent_deg=descent % 360,
        duration_s=3.5,
    )


def crowd(meteoroid, count=60, *, seed=0, bearings_deg=(0, 360), distances_km=(60, 350)):
    ends, random = true_ends(meteoroid), np.random.default_rng(seed)
    middle = earth.ground_below(ends.mean(axis=0))
    ways = earth.from_azimuth_altitude(random.uniform(*bearings_deg, count), 0, earth.horizon_axes_at(middle))
    places = middle + random.uniform(*distances_km, (count, 1)) * ways
    return Testimony(reports=tuple(_report(ends, place, random) for place in places), time_utc=meteoroid.time_utc)


def witnessed(meteoroid, count=60, **more):
    return Event(name="test", simulated=True, sightings=(), testimony=crowd(meteoroid, count, **more))


class Score(NamedTuple):
    direction_deg: float
    place_km: float
    """From the known point to the fitted line."""
    azimuth_sigmas: float
    slope_sigmas: float
    place_sigma_km: float


def score(solution, point_ecef_km, heading):
    axes = earth.horizon_axes_at(point_ecef_km)

    def angles(version):
        return earth.to_azimuth_altitude(-version.trajectory.entry_velocity_ecef_km_s, axes)

    def offset_km(version):
        ahead = unit(version.trajectory.entry_velocity_ecef_km_s)
        apart = point_ecef_km - version.trajectory.position_ecef_km[0]
        return apart - (apart @ ahead) * ahead

    misses_deg = (np.subtract(angles(solution), earth.to_azimuth_altitude(-heading, axes)) + 180) % 360 - 180
    return Score(
        float(angle_deg(solution.trajectory.entry_velocity_ecef_km_s, heading)),
        float(norm(offset_km(solution))),
        *np.abs(misses_deg / solution.sigma(angles, degrees=True)).tolist(),
        float(norm(solution.sigma(offset_km))),
    )


def simulated_score(solution, meteoroid):
    ends = true_ends(meteoroid)
    return score(solution, ends.mean(axis=0), unit(ends[1] - ends[0]))


def real_scores(data):
    """By name, in alphabetical order. The model was chosen on the first, the third and so on."""
    with (data / "reference" / "witnessed_paths.csv").open() as file:
        rows = sorted(csv.DictReader(file), key=lambda row: row["event"])
    scores = {}
    for row in rows:
        lat, lon, height, azimuth, slope = (float(value) for value in list(row.values())[2:])
        solution = studio.reduce(studio.load(data / "witnesses" / f"{row['event']}.csv"))
        heading = -earth.from_azimuth_altitude(azimuth, slope, earth.horizon_axes(lat, lon))
        scores[row["event"]] = score(solution, earth.to_ecef_km(lat, lon, height), heading)
    return scores


def summed_up(scores):
    """The median misses in direction and in place, and the shares of azimuths and of slopes within 2σ."""
    table = np.array(list(scores))
    return (*np.median(table[:, :2], axis=0), *(table[:, 2:4] < 2).mean(axis=0))
