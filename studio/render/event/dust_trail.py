"""The trail of dust that a large fireball leaves, which shows only where the Sun shines on it.

It is thickest where the most light was given off on each kilometre, which is where the most energy was left in the air.
Its billows are an illustration.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array, dot, interpolate, norm, perpendiculars, unit
from studio.render.event.drift import drifted_s, ripples, winds_km_s
from studio.render.event.exposure import Exposure
from studio.render.ink import Ink
from studio.scene.easing import smoothstep
from studio.scene.stage import Stage
from studio.scene.state import State

_DUSTY_MAG = (-9, -14)
"""The trail comes into view between these magnitudes."""
_RADIUS_MAG, _RADIUS_KM = (-30, -27, -22, -17, -12, -9), (6.0, 4.6, 2.3, 1.4, 0.5, 0.3)
"""The trail's radius where it is thickest, when it is new."""
_NARROWING, _NARROWEST = 0.13, 0.16
"""The logarithm of the radius falls by the first for each magnitude below the peak, until the second share is left."""
_THINNING_MAG = (7, 0.5)
"""It grows denser, and turns from a smooth streak to billows, between these magnitudes below the peak."""
_THINNEST = 0.25
_TAPER = 0.05
_BILLOWS_IN_A_RADIUS, _MOST_BILLOWS = 3.0, 620
_SWELL, _SWELL_BILLOWS = 0.16, 3.0
_BILLOW_RADII, _BILLOW_OUT = (0.6, 1.0), (0.1, 0.6)
"""The sizes of the billows, and their distances from the middle, in radii of the trail."""
_BUD_RADII, _BUD_OUT = (0.2, 0.55), 0.6
"""The same for the smaller puffs that bud from each billow, in radii of the billow."""
_BUDS_BY_THICKNESS, _MOST_BUDS = 650, 12
"""A billow has this many buds for each path's length in its radius, since a thin trail shows no detail."""
_BURST_S, _SPREAD_S = 0.35, 14.0
"""It bursts out in the first time, and then the square of its width doubles in the second."""
_GRAZING_KM = np.array([-8.0, 4, 16, 34])
_SUNLIGHT = np.array([(0.5, 0.2, 0.14), (0.98, 0.5, 0.3), (1.0, 0.8, 0.6), (1.0, 0.97, 0.92)])
"""Sunlight is reddened as it passes lower over the ground, and the air bends a little of it into the shadow."""
_SHADE_BY_DAY, _SHADE_AT_DUSK = np.array([0.46, 0.52, 0.63]), np.array([0.2, 0.22, 0.31])
_EMBERS, _EMBER_S, _EMBER_MAG = np.array([1.25, 0.6, 0.16]), 1.5, (-14, -24)
"""The dust of the largest fireballs glows for a moment by its own heat."""
_OPACITY, _IN_A_DIAGRAM = 0.72, 0.3
_LIT, _ROUNDING, _PUFF_ROUNDING = 0.74, 0.52, 0.13
"""A puff's share of full sunlight is the first, and changes by the others across the trail and across the puff."""
_LEAST_RADIUS_PX = 2.0
_FACING = (-0.6, -0.1)


@dataclass(frozen=True, eq=False)
class _Puffs:
    """The balls of smoke that make the trail, in the order of painting."""

    time_s: Array
    points: Array
    winds_km_s: Array
    offset_km: Array
    normal: Array
    """The way that each faces, out of the trail."""
    radius_km: Array
    opacity: Array
    sunlight: Array
    heat: Array


def _grazing_km(points: Array, sun: Array) -> Array:
    """The least height of the ray from the Sun to each point."""
    nearest = points - np.minimum(points @ sun, 0)[:, None] * sun
    return np.where(points @ sun < 0, earth.ellipsoid_height_km(nearest), _GRAZING_KM[-1])


def _cauliflower(thickness: Array, heading: Array) -> tuple[np.ndarray, Array, Array, Array]:
    """Each puff's billow, and its offset, normal and radius, in radii of the trail. A billow's buds follow it."""
    random, count = np.random.default_rng(0), len(thickness)
    turn, order = random.uniform(0, 2 * np.pi, count), random.permutation(count)
    outward = np.c_[np.cos(turn), np.sin(turn)] @ perpendiculars(heading)
    middle, radius = outward * random.uniform(*_BILLOW_OUT, (count, 1)), random.uniform(*_BILLOW_RADII, count)
    billow = np.repeat(order, 1 + np.minimum(_BUDS_BY_THICKNESS * thickness[order], _MOST_BUDS).astype(int))
    is_bud = np.append(False, billow[1:] == billow[:-1])
    budding = unit(random.standard_normal((len(billow), 3))) * is_bud[:, None]
    offset = middle[billow] + _BUD_OUT * radius[billow, None] * budding
    size = radius[billow] * np.where(is_bud, random.uniform(*_BUD_RADII, len(billow)), 1)
    return billow, offset, (middle[billow] + budding) / (1 + _BILLOW_OUT[1]), size


@lru_cache(maxsize=8)
def _puffs_of(stage: Stage) -> _Puffs | None:
    """None if the event is too small to leave dust that can be seen, or if all of it lies in the Earth's shadow."""
    path = stage.path
    # The light for each kilometre, as the magnitude that would give it at the speed of entry.
    magnitude = stage.brilliance.magnitude + 2.5 * np.log10(np.clip(path.speed_km_s / path.entry_speed_km_s, 0.2, 1))
    grazing_km = _grazing_km(path.position_ecef_km, stage.sun_direction)
    density = smoothstep(*_DUSTY_MAG, magnitude) * smoothstep(_GRAZING_KM[0], _GRAZING_KM[1], grazing_km)
    ends = smoothstep(0, _TAPER * path.length_km, np.minimum(path.distance_km, path.length_km - path.distance_km))
    density *= smoothstep(0, 3 * _TAPER * path.length_km, path.distance_km)
    churn = _THINNEST + (1 - _THINNEST) * smoothstep(*_THINNING_MAG, magnitude - magnitude.min())
    density *= churn
    narrowing = np.maximum(10 ** (-_NARROWING * (magnitude - magnitude.min())), _NARROWEST)
    trail_km = np.interp(magnitude.min(), _RADIUS_MAG, _RADIUS_KM) * narrowing
    trail_km *= _THINNEST + (1 - _THINNEST) * np.sqrt(ends)
    radii = np.cumsum(np.gradient(path.distance_km) / trail_km * (density > 0))
    if (count := min(int(_BILLOWS_IN_A_RADIUS * radii[-1]), _MOST_BILLOWS)) <= _SWELL_BILLOWS:
        return None
    time_s = np.interp((np.arange(count) + 0.5) / count * radii[-1], radii, path.time_s)
    trail_km = np.interp(time_s, path.time_s, trail_km) * np.exp(_SWELL * ripples(count, _SWELL_BILLOWS, 1))
    billow, offset, normal, radius = _cauliflower(trail_km / path.length_km, unit(path.entry_velocity_ecef_km_s))
    time_s, trail_km = time_s[billow], trail_km[billow]

    def along(values: Array) -> Array:
        return np.interp(time_s, path.time_s, values)

    return _Puffs(
        time_s=time_s,
        points=path.position_at(time_s),
        winds_km_s=winds_km_s(along(path.height_msl_km), along(path.distance_km), stage.axes),
        offset_km=offset * (trail_km * along(churn))[:, None],
        normal=normal,
        radius_km=radius * trail_km,
        opacity=along(density),
        sunlight=interpolate(along(grazing_km), _GRAZING_KM, _SUNLIGHT),
        heat=smoothstep(*_EMBER_MAG, along(magnitude)),
    )


def draw_dust_trail(ink: Ink, state: State, exposure: Exposure) -> None:
    if (puffs := _puffs_of(state.stage)) is None:
        return
    camera, sun = ink.camera, state.stage.sun_direction
    age_s = np.maximum(state.event_time_s - puffs.time_s, 0)
    aged_s, burst = drifted_s(age_s), 1 - np.exp(-age_s / _BURST_S)
    growth = burst * np.sqrt(1 + aged_s / _SPREAD_S) * state.look.layer("path").size
    points = puffs.points + puffs.winds_km_s * aged_s[:, None] + puffs.offset_km * growth[:, None]
    pixels, visible = camera.project(points, ink.size)
    sight = points - camera.position
    depth_km = np.maximum(sight @ camera.axes[2], puffs.radius_km)
    radius_px = puffs.radius_km * growth * exposure.focal_px / depth_km
    # Puffs fade as they turn to the far side, so the order of painting never has to change.
    facing = -dot(puffs.normal, sight) / np.maximum(norm(sight), 1e-9)
    opacity = _OPACITY * puffs.opacity * burst * visible * exposure.opacity_at(pixels)
    opacity *= smoothstep(*_FACING, facing) * np.minimum(radius_px / _LEAST_RADIUS_PX, 1)
    shade = _SHADE_AT_DUSK + exposure.daylight * (_SHADE_BY_DAY - _SHADE_AT_DUSK)
    sunlight = puffs.sunlight - shade
    colour = shade + sunlight * (_LIT + _ROUNDING * (puffs.normal @ sun))[:, None]
    colour += (puffs.heat * np.exp(-age_s / _EMBER_S) * (1 - norm(puffs.normal) / 2))[:, None] * (_EMBERS - colour)
    way = unit(camera.axes[:2] @ sun)
    opacity *= _IN_A_DIAGRAM if exposure.is_diagram else 1
    ink.flat_puffs(pixels, colour, opacity, radius_px, _PUFF_ROUNDING * sunlight, way)
