"""How sure the solution is: each ray's miss, the path's error, other possible orbits, and the fall line."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from studio.astro.vectors import Array, interpolate, norm, perpendiculars
from studio.reduction.solution import Version
from studio.render.event.stations import station_hex
from studio.render.opengl.ink import Ink, rgb
from studio.render.palette import BLACK, WHITE, layer_colour
from studio.scene.easing import smoothstep
from studio.scene.stage import OrbitTrack, Stage
from studio.scene.state import State

_RING = np.linspace(0, 2 * np.pi, 17)
_RINGS = slice(None, None, 15)
_BUNDLE = 40


def draw_misses(ink: Ink, state: State) -> None:
    opacity, size = state.opacity["misses"], state.look.layer("misses").size
    for station in state.stage.stations:
        if state.only_station in (None, station.id):
            seen, colour = station.time_s <= state.event_time_s, rgb(station_hex(state, station))
            passes = station.passes[seen]
            tips = passes + state.exaggeration * (station.tips[seen] - passes)
            ink.segments(passes, tips, colour, opacity * 0.55, 1.1 * size)
            ink.dots(tips, colour, opacity, (7 if state.only_station else 4.5) * size)


def draw_picked(ink: Ink, state: State) -> None:
    name, row = state.picked or (None, -1)
    station = next((station for station in state.stage.stations if station.id == name), None)
    if station is None or state.only_station not in (None, name):
        return
    for tip, passes in zip(station.tips[station.rows == row], station.passes[station.rows == row], strict=True):
        if not state.only_station:
            ink.segments(station.position, tip[None], BLACK, 0.7, 9)
            ink.segments(station.position, tip[None], WHITE, 1, 4.5)
        ink.ring(passes + state.exaggeration * (tip - passes), WHITE, 1, 30, 4)


@lru_cache(maxsize=2)
def _error_rings(stage: Stage) -> Array:
    """Offsets from the path to the 2σ ellipse across it, or to the paper's maximum: rings × points × 3."""
    across = perpendiculars(stage.path.entry_velocity_ecef_km_s)
    errors = stage.solution.errors(lambda version: version.trajectory.position_ecef_km[_RINGS]) @ across.T
    covariance = np.einsum("cri,crj->rij", errors, errors) * (2 / len(errors) if stage.solution.has_worst_cases else 4)
    roots = np.linalg.cholesky(covariance + 1e-12 * np.eye(2))
    return np.einsum("rij,pj->rpi", roots, np.c_[np.cos(_RING), np.sin(_RING)]) @ across


def draw_tube(ink: Ink, state: State) -> None:
    opacity, colour, size = state.opacity["tube"], layer_colour(state.look, "tube"), state.look.layer("tube").size
    rings = state.stage.path.position_ecef_km[_RINGS, None] + state.exaggeration * _error_rings(state.stage)
    for side in range(0, len(_RING) - 1, 2):
        ink.sheet(rings[:, side], rings[:, side + 2], colour, 0.14 * opacity)
    ink.line(
        rings.reshape(-1, 3), colour, 0.6 * opacity, size, joined=np.arange(1, rings[..., 0].size) % len(_RING) > 0
    )


@lru_cache(maxsize=2)
def _possible_orbits(stage: Stage) -> list[Array]:
    solution = stage.solution
    velocities = solution.draws(lambda version: version.trajectory.entry_velocity_ecef_km_s, _BUNDLE)
    path = solution.trajectory
    versions = (Version(solution.time_utc, replace(path, entry_velocity_ecef_km_s=v), {}) for v in velocities)
    return [OrbitTrack.of(version.origin.orbit).outline_au[::4] for version in versions if version.origin.orbit]


def draw_bundle(ink: Ink, state: State) -> None:
    if outlines := _possible_orbits(state.stage):
        points = np.vstack(outlines)
        opacity = 0.22 * state.opacity["bundle"] * smoothstep(40, 12, norm(points))
        joined = np.arange(1, len(points)) % len(outlines[0]) > 0
        ink.line(points, layer_colour(state.look, "bundle"), opacity, state.look.layer("bundle").size, joined=joined)


def draw_fall(ink: Ink, state: State) -> None:
    if (fall := state.stage.solution.analysis.fall) is None:
        return
    opacity, colour, size = (
        state.opacity["fall_line"],
        layer_colour(state.look, "fall_line"),
        state.look.layer("fall_line").size,
    )
    outline = np.vstack([fall.area_ecef_km, fall.area_ecef_km[0]])
    ink.sheet(outline, outline.mean(axis=0), colour, 0.25 * opacity)
    ink.line(outline, colour, 0.7 * opacity, 1.2 * size)
    ink.line(fall.line_ecef_km, colour, opacity, 2 * size)
    ink.dots(fall.line_ecef_km, colour, opacity, size * np.linspace(3, 8, len(fall.masses_kg)))


def draw_dark_flight(ink: Ink, state: State) -> None:
    if (fall := state.stage.solution.analysis.fall) is None or (
        since_s := state.event_time_s - state.stage.path.duration_s
    ) <= 0:
        return
    colour, size = layer_colour(state.look, "dark_flight"), state.look.layer("dark_flight").size
    for time_s, points, width in zip(
        fall.time_s, fall.flights_ecef_km, np.linspace(5, 10, len(fall.time_s)), strict=True
    ):
        flown = np.vstack([points[time_s < since_s], interpolate(since_s, time_s, points)])
        ink.line(flown, colour, 0.5 * state.opacity["dark_flight"], 1.4 * size)
        ink.dots(flown[-1], colour, state.opacity["dark_flight"], width * size)
