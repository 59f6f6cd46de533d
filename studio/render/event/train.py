"""The glowing train that lingers behind the head, and spreads and twists as it fades.

Each part lasts according to how bright the fireball was there, so a flare leaves a knot. Low down it is an afterglow of
a few seconds. Above about 75 km, where the air is thin enough for a persistent train, it lasts several times as long.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array, norm, perpendiculars, unit
from studio.render.event.drift import drifted_s, ripples, winds_km_s
from studio.render.event.exposure import Exposure
from studio.render.event.shine import Body
from studio.render.ink import Ink
from studio.scene.easing import smoothstep
from studio.scene.stage import Stage
from studio.scene.state import State

_BY_MAGNITUDE = np.array(
    [
        # magnitude, seconds for which it lasts, width in pixels, opacity
        (-27, 7.0, 60, 1.0),
        (-16, 6.0, 44, 1.1),
        (-10, 4.6, 36, 1.15),
        (-7, 2.6, 21, 0.9),
        (-4, 1.0, 12, 0.65),
        (0, 0.25, 7, 0.5),
        (5, 0.08, 5, 0.15),
        (7, 0.05, 4, 0),
    ]
)
_PERSISTENT_KM, _PERSISTENT_MAG, _PERSISTENT_GAIN = (68, 82), (0, -5), 4.0
_GREEN_KM_S, _GREEN_S = (30, 50), 1.0
"""A fast meteor's high train begins in the green light of oxygen, which dies in about a second."""
_FRESH, _OLD, _GREEN = np.array([1.0, 0.72, 0.36]), np.array([1.0, 0.48, 0.26]), np.array([0.45, 1.0, 0.55])
_STRAND_WIDTH, _STRAND_OPACITY = np.array([[1.9], [0.46], [0.32]]), np.array([[0.56], [0.66], [0.5]])
_STRAND_GLOW = np.array([5.0, 3.0, 3.0])
_STRAND_SWIRL = np.array([0, 0.26, 0.36])
"""The train is a haze about two threads, which wander from it by these shares of its width."""
_KNOTS, _KNOT_SAMPLES, _SWIRL_SAMPLES = 0.25, 1.8, 3.6
_SPREAD_S = 3.0
"""The train's width grows as in diffusion, and its square doubles in this time."""
_TAPER = 0.08
_IN_A_DIAGRAM = 0.45
_UNSEEN = 0.015
_NEAREST_KM = 1.0
_WIDEST, _LEAST_SIDE_ON = 0.055, 0.2
"""A fresh train is no wider than this share of the path as it appears from there, or a short one would be a blot."""


@dataclass(frozen=True, eq=False)
class _Train:
    """What does not change, at every other one of a body's times."""

    time_s: Array
    points: Array
    heading: Array
    winds_km_s: Array
    swirl: Array
    """How each strand wanders, in widths of the train."""
    knots: Array
    taper: Array
    magnitude: Array
    lasts_s: Array
    green: Array


@lru_cache(maxsize=32)
def _train_of(stage: Stage, body: Body) -> _Train:
    time_s, points, magnitude = body.time_s[::2], body.position_ecef_km[::2], body.magnitude[::2]
    height_km, count, strands = earth.to_geodetic(points)[2], len(time_s), range(len(_STRAND_GLOW))
    heading = unit(stage.path.entry_velocity_ecef_km_s)
    high = smoothstep(*_PERSISTENT_KM, height_km)
    lasts_s = np.interp(magnitude, _BY_MAGNITUDE[:, 0], _BY_MAGNITUDE[:, 1])
    swirl = np.array([[ripples(count, _SWIRL_SAMPLES, 2 * n + way) for way in (0, 1)] for n in strands])
    knots = np.exp(_KNOTS * np.array([ripples(count, _KNOT_SAMPLES, 10 + n) for n in strands]))
    flown_km = body.distance_km[::2]
    taper = smoothstep(0, _TAPER * max(flown_km[-1], 1e-3), np.minimum(flown_km, flown_km[-1] - flown_km))
    return _Train(
        time_s=time_s,
        points=points,
        heading=heading,
        winds_km_s=winds_km_s(height_km, flown_km, stage.axes),
        swirl=_STRAND_SWIRL[:, None, None] * swirl.swapaxes(1, 2) @ perpendiculars(heading),
        knots=knots * taper,
        taper=np.sqrt(taper),
        magnitude=magnitude,
        lasts_s=lasts_s * (1 + _PERSISTENT_GAIN * high * smoothstep(*_PERSISTENT_MAG, magnitude)),
        green=high * smoothstep(*_GREEN_KM_S, stage.path.entry_speed_km_s),
    )


def draw_train(ink: Ink, state: State, exposure: Exposure, body: Body) -> None:
    train = _train_of(state.stage, body)
    flown = slice(int(np.searchsorted(train.time_s, state.event_time_s)))
    age_s = state.event_time_s - train.time_s[flown]
    left = np.exp(-age_s / train.lasts_s[flown])
    showing = (1 - exposure.daylight) ** 2 * (_IN_A_DIAGRAM if exposure.is_diagram else 1)
    if len(age_s) < 2 or showing * left.max() < _UNSEEN:
        return
    sight = train.points[flown] - ink.camera.position
    range_km = np.maximum(norm(sight), _NEAREST_KM)
    seen_mag = train.magnitude[flown] + exposure.shift_at_mag(range_km)
    width_px = np.interp(seen_mag, _BY_MAGNITUDE[:, 0], _BY_MAGNITUDE[:, 2])
    opacity = np.interp(seen_mag, _BY_MAGNITUDE[:, 0], _BY_MAGNITUDE[:, 3]) * left * showing
    # It swells from nothing at the head, so that its newest point does not appear all at once.
    grown = np.minimum(age_s / (4 * (train.time_s[1] - train.time_s[0])), 1)
    aged_s = drifted_s(age_s)
    spread = np.sqrt(1 + aged_s / _SPREAD_S)
    px_per_km = exposure.focal_px / range_km
    side_on = np.sqrt(np.maximum(1 - (sight @ train.heading / range_km) ** 2, _LEAST_SIDE_ON**2))
    widest_px = _WIDEST * state.stage.path.length_km * px_per_km * side_on
    width_px = np.minimum(width_px * exposure.head_size, widest_px) * spread * train.taper[flown]
    swirl_km = train.swirl[:, flown] * ((1 - 1 / spread) * width_px / px_per_km)[:, None]
    points = train.points[flown] + train.winds_km_s[flown] * aged_s[:, None] + swirl_km
    pixels, visible = ink.camera.project(points, ink.size)
    colour = _OLD + left[:, None] * (_FRESH - _OLD)
    colour += (train.green[flown] * np.exp(-age_s / _GREEN_S))[:, None] * (_GREEN - colour)
    opacity = _STRAND_OPACITY * train.knots[:, flown] * opacity * grown * visible * exposure.opacity_at(pixels)
    colours, usable = np.array([colour] * len(pixels)), visible.min(axis=0) > 0
    ink.flat_strands(pixels, colours, opacity, _STRAND_WIDTH * width_px, _STRAND_GLOW, usable)
