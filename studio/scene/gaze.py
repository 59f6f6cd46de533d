"""Where a witness looks: at one part of the sky if a natural lens holds the whole flight, or else after the fireball.

A following gaze is planned whole, as the smoothest turn that keeps the head well inside the frame. The horizon stays
level, and a pass through the zenith is watched from the side, so that the sky does not spin.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import least_squares

from studio.astro import earth
from studio.astro.vectors import Array, angle_deg, unit
from studio.scene.camera import FOCAL, STANDING_KM, View
from studio.scene.easing import smoothstep
from studio.scene.viewfinder import Box, Viewfinder
from studio.scene.witness import Witness

WAIT_S, LINGER_S = 1.0, 2.6
"""The seconds of film before the first light, and after the last."""
_BRIEF_S, _SLOWED_TO_S = 1.2, 2.4
"""A flight that is briefer than the first is slowed by a whole factor, to last about as long as the second."""
_FIELDS_DEG = (24.0, 48.0)
"""The narrowest and the widest lens that follows, across the frame's short side. The widest is a 27 mm lens."""
_FIELD_PER_SWEEP = 3.5
_STILL_WIDER_BY = 1.2
"""A lens that is wider by this factor is worth taking, if the camera can then keep still."""
_LAND_BELOW_SKYLINE_DEG = 3.0
_HIGHEST_AIM_DEG = 76.0
_HEAD_WITHIN = (0.7, 0.75)
"""The head keeps within these shares of the frame's clear part, sideways and upward."""
_COST_OF_TURN_AND_TILT = (2, 1)
_KNOT_S, _KNOTS, _SAMPLES_PER_KNOT = 0.7, (6, 24), 4
_EASY_TILT_DEG_S = 8.0
"""One end of the shot always shows the land. The other does too, if it takes no faster a tilt than this."""
_KEEP_IN, _CENTRE, _SMOOTH, _STEADY, _SHOW_LAND, _KEEP_LAND = 3.0, 0.03, 0.1, 0.07, 4.0, 0.3
"""The weights of the plan's aims, for each degree by which it misses them; a turn's are for its rates by the second."""


def slowing_of(duration_s: float) -> float:
    """How many times slower than life a witness's shot plays."""
    return float(round(_SLOWED_TO_S / duration_s)) if duration_s < _BRIEF_S else 1.0


def _box(aspect: float) -> Box:
    """The part of the frame that is clear of the caption and the read-outs."""
    return (0.12, 0.24, 0.88, 0.73 if aspect > 1.4 else 0.68)


def _distance(field_deg: float) -> float:
    """The distance that gives a standing view a lens of this field."""
    return float(STANDING_KM * FOCAL * 2 * np.tan(np.radians(field_deg / 2)))


def _land_deg(witness: Witness, toward: Array) -> float:
    """The altitude down to which a view in some direction must reach to show the land."""
    azimuth_deg = earth.to_azimuth_altitude(toward, witness.axes)[0] + np.linspace(-20, 20, 9)
    return max(float(np.median(witness.skyline.measured_deg(azimuth_deg))) - _LAND_BELOW_SKYLINE_DEG, 0.0)


def whole_sky(finder: Viewfinder, witness: Witness) -> View:
    """The still view that holds the whole flight over the skyline, however wide a lens that takes."""
    rig, toward = finder.rigs["earth"], witness.directions.mean(axis=0)
    level = rig.level_axes(witness.eye)
    azimuth, land_deg = float(earth.to_azimuth_altitude(toward, level)[0]), _land_deg(witness, toward)
    ahead = earth.from_azimuth_altitude(azimuth, land_deg + np.array([0, _FIELDS_DEG[0] / 2]), level)
    seen = np.vstack([witness.directions[witness.azimuth_altitude_deg[1] > 0], ahead])
    aims = np.array([(azimuth + turn, altitude) for turn in range(-20, 21, 5) for altitude in range(4, 70, 2)])
    return rig.above_ground(rig.survey(witness.eye, seen, aims, _box(finder.aspect), finder.aspect))


@dataclass(frozen=True, eq=False)
class Gaze:
    aim_deg: CubicSpline
    """Gives the azimuth and altitude of the middle of the frame's clear part, by seconds of film since first light."""
    lens: View
    widening: float
    """The factor by which the lens widens once the light is out, to take in the land."""
    duration_s: float

    def view_at(self, event_time_s: float) -> View:
        """Only the flight itself is ever slowed. Before the wait and after the lingering, the camera keeps still."""
        slowing = slowing_of(self.duration_s)
        out_s = slowing * self.duration_s
        film_s = event_time_s + (slowing - 1) * min(max(event_time_s, 0), self.duration_s)
        azimuth, altitude = self.aim_deg(min(max(film_s, -WAIT_S), out_s + LINGER_S)).tolist()
        distance = self.lens.distance * self.widening ** float(smoothstep(out_s, out_s + LINGER_S, film_s))
        return View(self.lens.target, azimuth, -altitude, distance, self.lens.shift, standing=True)


def _off_axis_deg(aim_deg: Array, directions: Array) -> Array:
    """How far right of each aim and above it a direction lies. The directions are in east, north and up."""
    (sin_az, sin_alt), (cos_az, cos_alt) = np.sin(np.radians(aim_deg.T)), np.cos(np.radians(aim_deg.T))
    east, north, up = directions.T
    ahead = east * sin_az + north * cos_az
    own = np.array([east * cos_az - north * sin_az, up * cos_alt - ahead * sin_alt])
    return np.degrees(np.arctan2(own, ahead * cos_alt + up * sin_alt)).T


def _reach_deg(aspect: float, distance: float) -> Array:
    """How far the clear part of the frame reaches from its middle, sideways and upward, through a lens."""
    box, size = np.reshape(_box(aspect), (2, 2)), np.array([aspect, 1]) / min(aspect, 1)
    return np.degrees(np.arctan((box[1] - box[0]) / 2 * size * distance / (FOCAL * STANDING_KM)))


def _following(finder: Viewfinder, witness: Witness, lens: View) -> Gaze:
    """Plan the aim at a few knots in the film's time, by least squares."""
    path, level = finder.stage.path, finder.rigs["earth"].level_axes(witness.eye)
    slowing = slowing_of(path.duration_s)
    flight_s = slowing * path.duration_s
    count = int(np.clip((WAIT_S + flight_s + LINGER_S) / _KNOT_S, *_KNOTS))
    knots_s = np.linspace(-WAIT_S, flight_s + LINGER_S, count)
    basis = CubicSpline(knots_s, np.eye(count), bc_type="clamped")
    all_s = np.linspace(knots_s[0], knots_s[-1], _SAMPLES_PER_KNOT * count)
    lit_s = np.linspace(0, flight_s, _SAMPLES_PER_KNOT * count)
    while_lit, aims, rates, bends = basis(lit_s), basis(all_s), basis(all_s, 1), basis(all_s, 2)
    rates[(all_s >= 0) & (all_s <= flight_s + _KNOT_S / 4)] *= (
        slowing**2
    )  # nobody has time to turn after a brief meteor

    azimuth, altitude = earth.to_azimuth_altitude(unit(path.position_at(lit_s / slowing) - witness.eye), level)
    azimuth, altitude = np.unwrap(azimuth, period=360), np.maximum(altitude, 0)
    head = earth.from_azimuth_altitude(azimuth, altitude, np.eye(3))
    lands_deg = np.array([_land_deg(witness, witness.directions[end]) for end in (0, -1)])
    widest = _STILL_WIDER_BY * _distance(_FIELDS_DEG[1])
    reach_deg = _reach_deg(finder.aspect, lens.distance)
    on_land_deg = lands_deg + np.array([reach_deg[1], _reach_deg(finder.aspect, widest)[1]])
    tilts_deg_s = (altitude[[0, -1]] - reach_deg[1] - on_land_deg) / (WAIT_S, LINGER_S)
    shows_land = tilts_deg_s <= max(tilts_deg_s.min(), _EASY_TILT_DEG_S)
    # While the head is low enough to share the frame with the land, the camera leans toward keeping both.
    above_land_deg = np.linspace(lands_deg[0], lands_deg[1], len(lit_s)) + reach_deg[1]
    is_low = smoothstep(2 * reach_deg[1], reach_deg[1], altitude - above_land_deg)

    def misses(flat: Array) -> Array:
        knots = flat.reshape(-1, 2)
        off_deg = _off_axis_deg(while_lit @ knots, head)
        return np.r_[
            _KEEP_IN * np.maximum(np.abs(off_deg) - reach_deg * _HEAD_WITHIN, 0).ravel(),
            _CENTRE * off_deg.ravel(),
            _SMOOTH * (bends @ knots).ravel(),
            _STEADY * (rates @ knots * _COST_OF_TURN_AND_TILT).ravel(),
            _KEEP_IN * np.maximum(aims @ knots[:, 1] - _HIGHEST_AIM_DEG, 0),
            _KEEP_IN * np.maximum(reach_deg[1] - aims @ knots[:, 1], 0),
            _SHOW_LAND * shows_land * np.maximum(knots[[0, -1], 1] - on_land_deg, 0),
            _KEEP_LAND * is_low * np.maximum(while_lit @ knots[:, 1] - above_land_deg, 0),
        ]

    start = np.c_[np.interp(knots_s, lit_s, azimuth), np.interp(knots_s, lit_s, altitude).clip(max=_HIGHEST_AIM_DEG)]
    planned = least_squares(misses, start.ravel(), method="lm", ftol=1e-4).x.reshape(-1, 2)
    return Gaze(CubicSpline(knots_s, planned, bc_type="clamped"), lens, widest / lens.distance, path.duration_s)


@lru_cache(maxsize=16)
def _gaze(finder: Viewfinder, witness: Witness) -> Gaze | View:
    sweep_deg = float(angle_deg(witness.directions[0], witness.directions[-1]))
    distance = _distance(float(np.clip(_FIELD_PER_SWEEP * sweep_deg, *_FIELDS_DEG)))
    still = whole_sky(finder, witness)
    if still.distance <= _STILL_WIDER_BY * distance or witness.azimuth_altitude_deg[1].max() <= 0:
        return still
    return _following(finder, witness, replace(still, distance=distance))


def gaze_at(finder: Viewfinder, witness: Witness, event_time_s: float) -> View:
    gaze = _gaze(finder, witness)
    return gaze if isinstance(gaze, View) else gaze.view_at(event_time_s)
