"""The small lit worlds that stand for the planets and the Moon where their true discs would be too small to see."""

from functools import lru_cache
from math import log

import numpy as np

from studio.astro.bodies import BODIES, body_from_j2000
from studio.astro.frames import ECLIPTIC_FROM_J2000
from studio.astro.time import DAY_S
from studio.astro.vectors import Array, norm, unit
from studio.render.sky.approach import MOON_PX, moon_opacity, moon_place
from studio.render.sky.globes import Globe
from studio.render.sky.moon import moon_now
from studio.render.sky.seeing import frame_reach, space_from_j2000
from studio.render.sky.solar_system import PLANET_MARKS, SUN_PX, mark_diameters, planet_places
from studio.scene.easing import smoothstep
from studio.scene.state import State

_SMALL_PX, _LARGE_PX = 40.0, 200.0
_NIGHTS = (0.8, 0.13)
"""The night side of a small mark is lifted more than that of a large one, so that it shows against the Sun."""
_SMALL_GAINS = {"Earth": 1.75, "Mars": 1.35, "Venus": 1.3}
_GAIN = 1.12
"""The dark worlds are brightened while their marks are small."""
_CAPTION_BAND, _UNDER_A_CAPTION = (0.22, 0.14), 0.15
"""A mark fades to that opacity as it rises between these shares of the frame's height, if a caption is there."""
_TRUE_SPIN_DAYS = 0.5
"""On a journey the Earth turns truly for so long before the fireball, and ever more slowly before that."""
_FRAME_MARGIN = 0.3
_HANDOVER = (1.7, 1.0)
"""The Earth's mark is gone once the true Earth is the first of these times as wide, and whole up to the second."""


@lru_cache(maxsize=16)
def _ecliptic_axes(name: str, tt_days: float) -> Array:
    return body_from_j2000(name, tt_days) @ ECLIPTIC_FROM_J2000.T


def _axes(state: State, name: str) -> Array:
    """Days pass in a frame, so a planet's spin would only flicker. It is held as it stood at the fireball."""
    if name != "Earth" or "approach" not in state.cued:
        return _ecliptic_axes(name, state.stage.tt_days)
    before = max(-state.event_time_s / DAY_S / _TRUE_SPIN_DAYS, 0)
    eased = before if before < 1 else 1 + log(1 + 4 * (before - 1)) / 4
    return body_from_j2000(name, state.stage.tt_days - eased * _TRUE_SPIN_DAYS) @ ECLIPTIC_FROM_J2000.T


def _mark(
    name: str, away: Array, axes: Array, sunward: Array, radius_px: float, opacity: float, unit_px: float
) -> Globe:
    large = min(max((2 * radius_px / unit_px - _SMALL_PX) / (_LARGE_PX - _SMALL_PX), 0), 1)
    night, gain = (a + large * (b - a) for a, b in (_NIGHTS, (_SMALL_GAINS.get(name, _GAIN), _GAIN)))
    return Globe(name, away, axes, sunward, radius_px, opacity, night, tint=(gain, gain, gain))


def _clear_of_captions(state: State, size: tuple[int, int], own: Array) -> Array:
    captions = max((shown.opacity for shown in state.captions if shown.caption.y < _CAPTION_BAND[1]), default=0)
    under = smoothstep(*_CAPTION_BAND, state.camera.own_to_px(own, size)[:, 1] / size[1])
    return 1 - (1 - _UNDER_A_CAPTION) * captions * under


def _planets(state: State, size: tuple[int, int], unit_px: float, *, has_type: bool) -> list[tuple[float, Globe]]:
    camera, places = state.camera, np.array(list(planet_places(state).values()))
    offsets, sun_au = places - camera.position, float(norm(camera.position))
    away, distances = unit(offsets), norm(offsets)
    radii_px = np.array(list(mark_diameters(state).values())) * unit_px / 2
    from_sun_px = norm(away + unit(camera.position)) * camera.focal * min(size)
    clear = np.where(distances > sun_au, smoothstep(0, 1, from_sun_px / (SUN_PX * unit_px / 2 + radii_px)), 1)
    opacities = state.opacity["planets"] * clear * (away @ camera.axes[2] > frame_reach(camera, size) - _FRAME_MARGIN)
    if has_type:
        opacities *= _clear_of_captions(state, size, away @ camera.axes.T)
    return [
        (distances[n], _mark(name, away[n], _axes(state, name), -places[n], radii_px[n], shown, unit_px))
        for n, (name, shown) in enumerate(zip(PLANET_MARKS, opacities.tolist(), strict=True))
        if shown
    ]


def _earth_from_afar(state: State, unit_px: float, focal_px: float) -> list[tuple[float, Globe]]:
    """In the Earth's own space its mark lies over the true Earth, until that has outgrown it."""
    distance_km = float(norm(state.camera.position))
    true_px = focal_px * BODIES["Earth"].radius_km / distance_km
    mark_px = PLANET_MARKS["Earth"][1] * state.look.layer("planets").size * unit_px / 2
    if not (shown := state.opacity["planets"] * float(smoothstep(*_HANDOVER, true_px / mark_px))):
        return []
    away, radius_px = -unit(state.camera.position), max(true_px, mark_px)
    return [(distance_km, _mark("Earth", away, np.eye(3), state.sun_direction, radius_px, shown, unit_px))]


def _moon(state: State, unit_px: float) -> list[tuple[float, Globe]]:
    if not (shown := moon_opacity(state)):
        return []
    camera, moon, turn, place = state.camera, moon_now(state), space_from_j2000(state), moon_place(state)
    offset, radius_px = place - camera.position, MOON_PX * state.look.layer("approach").size * unit_px / 2
    shown *= float(camera.clearance(place))
    globe = _mark("Moon", unit(offset), moon.axes @ turn.T, turn @ moon.sunward, radius_px, shown, unit_px)
    return [(float(norm(offset)), globe)]


def marks_for(state: State, size: tuple[int, int], unit_px: float, *, has_type: bool) -> list[Globe]:
    """From the furthest to the nearest."""
    camera, found = state.camera, []
    if state.opacity["planets"] and camera.space == "sun":
        found += _planets(state, size, unit_px, has_type=has_type)
    if state.opacity["planets"] and camera.space == "earth":
        found += _earth_from_afar(state, unit_px, camera.focal * min(size))
    if state.opacity["approach"] and state.stage.approach:
        found += _moon(state, unit_px)
    return [globe for _, globe in sorted(found, key=lambda pair: -pair[0])]
