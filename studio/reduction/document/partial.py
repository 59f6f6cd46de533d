"""The documents of events whose trajectories are partly stand-ins.

Each starts from nothing known and puts back what its evidence gives, so that a key added later cannot leak a stand-in.
"""

import math

import numpy as np

from studio.astro.vectors import unit
from studio.reduction import robust
from studio.reduction.analysis import Analysis
from studio.reduction.brightness import CALIBRATION_SIGMA_MAG
from studio.reduction.document.values import Section, blanked, pair
from studio.reduction.planes import PLATE_ERROR_RAD
from studio.reduction.sky_track import SkyTrack

_ALWAYS = ("schema", "assumed", "witnesses", "shower_note", "dark_flight_note", "checks", "warnings")


def _without_stand_ins(whole: Section, analysis: Analysis) -> Section:
    solution = analysis.solution
    dates = (*["time_utc"] * solution.has_time, *["date_utc"] * ("date" not in solution.assumed))
    return blanked(whole, *_ALWAYS) | {
        "method": solution.basis,
        "event": blanked(whole["event"], "name", "simulated", *dates),
        "stations": [blanked(station, "id", "used", "points", "stray_points") for station in whole["stations"]],
        "flight": blanked(whole["flight"], "assumptions", "note", "fate_note"),
    }


def as_reported(whole: Section, analysis: Analysis) -> Section:
    """A path from eyewitnesses has a speed only if one is stated, and a radiant only if its time is known."""
    solution, known = analysis.solution, _without_stand_ins(whole, analysis)
    path = ("begin", "end", "slope_deg", "azimuth_deg", "length_km", *["entry_speed_km_s"] * solution.has_speed)
    apparent = (*["ra_deg", "dec_deg"] * solution.has_time, *["speed_km_s"] * solution.has_speed)
    known["trajectory"] = blanked(whole["trajectory"], *path)
    known["radiant"]["apparent"] = blanked(whole["radiant"]["apparent"], *apparent)
    if solution.has_speed:
        known["flight"] |= {key: whole["flight"][key] for key in whole["flight"] if key.startswith("diameter_from")}
    if solution.origin.orbit:
        known |= {key: whole[key] for key in ("radiant", "orbit", "shower")}
    return known


def _scatter_deg(track: SkyTrack) -> float:
    """The scatter of the measured points across the track."""
    directions = track.fit.rays.directions[track.fit.inliers]
    nearest = track.directions[np.argmax(directions @ track.directions.T, axis=1)]
    across_deg = np.degrees((directions - nearest) @ unit(np.cross(track.directions[0], track.middle)))
    return robust.scatter(across_deg)


def _track(track: SkyTrack) -> Section:
    rays = track.fit.rays
    stated_deg = np.median(rays.sighting.error_arcmin or 0) / 60
    sigma_deg = math.hypot(_scatter_deg(track), np.degrees(PLATE_ERROR_RAD), stated_deg)

    def end(index: int) -> Section:
        altitude_deg = track.altitude_deg[index]
        sideways_deg = min(sigma_deg / np.cos(np.radians(altitude_deg)), 180)
        return pair("azimuth_deg", track.azimuth_deg[index], sideways_deg) | pair(
            "altitude_deg", altitude_deg, sigma_deg
        )

    return {
        "begin": end(0),
        "end": end(-1),
        **pair("length_deg", track.sweep_deg, np.sqrt(2) * sigma_deg),
        # Each end is known to within a frame.
        **pair("duration_s", track.duration_s, rays.frame_s / np.sqrt(6)),
        **pair("peak_apparent_magnitude", track.brightest_mag, CALIBRATION_SIGMA_MAG),
        "is_saturated": any(rays.sighting.saturated) if rays.sighting.saturated else None,
    }


def as_one_camera(whole: Section, analysis: Analysis) -> Section:
    return _without_stand_ins(whole, analysis) | {"track": _track(SkyTrack(analysis.solution))}
