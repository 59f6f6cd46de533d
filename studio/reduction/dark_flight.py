"""Where stones would land, from the end of the luminous path.

Stones of a range of masses are flown from the end state to the terrain, under gravity, drag and any measured wind.
Heavy stones carry further, so their landing places make a line. Trials that vary the end state, the shape and the wind
give the area around that line.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import ConvexHull

from studio.astro import earth
from studio.astro.atmosphere import standard_density_kg_m3
from studio.astro.vectors import Array, norm, unit
from studio.reduction.fall_start import ABLATION_ENDS_KM_S, FallStart
from studio.reduction.landing import LOWEST_GROUND_M
from studio.reduction.sightings import AirLevel
from studio.reduction.solved_path import SolvedPath, Version

_TRIALS = 60
_ABLATION_S2_KM2 = 0.005
"""Of a stone that does not break up."""
_PUBLISHED_SIGMA_KM, _PUBLISHED_SIGMA_RAD, _PUBLISHED_SPEED_SHARE = 0.3, np.radians(0.5), 0.2
"""Assumed for a published end state, on top of any errors that its source gives."""
_GRAVITY_M_S2 = 9.78
_SHAPE_SIGMA, _WIND_SIGMA, _WIND_SIGMA_M_S = 0.2, 0.1, 1.5
_SOUND_M_S = 300.0
# Drag coefficient of a stone against Mach number, after Ceplecha (1987).
_MACH, _DRAG = np.array([(0.2, 0.66), (0.6, 0.78), (1, 1.01), (1.5, 1.19), (2, 1.26), (3, 1.24), (4, 1.16)]).T
_MOST_STEPS = 5000
_KEPT_STEPS = 150
_OUTLINE_PIECES = 48
"""On terrain, the area's outline is cut into at least so many pieces, so that it follows the ground."""


@dataclass(frozen=True, eq=False)
class Fall:
    masses_kg: Array
    line_ecef_km: Array
    sigma_km: Array
    area_ecef_km: Array
    """An outline around 90 % of the trial stones of each mass."""
    windless: bool
    time_s: Array
    """Masses × steps, since the light went out."""
    flights_ecef_km: Array
    start: FallStart


def _air(levels: tuple[AirLevel, ...], height_m: Array) -> tuple[Array, Array]:
    """Density, and wind as east, north and up. Above the profile its last wind holds."""
    density = standard_density_kg_m3(height_m / 1000)
    if not levels:
        return density, np.zeros((*height_m.shape, 3))
    known_m = np.array([level.height_msl_m for level in levels])
    standard = standard_density_kg_m3(known_m / 1000)
    excess = [(level.density_kg_m3 or usual) / usual for level, usual in zip(levels, standard, strict=True)]
    blowing = -np.array(
        [level.wind_m_s * earth.from_azimuth_altitude(level.wind_from_deg, 0, np.eye(3)) for level in levels]
    )
    return density * np.interp(height_m, known_m, excess), np.stack(
        [np.interp(height_m, known_m, part) for part in blowing.T], -1
    )


def _end_state(version: Version) -> Array:
    path = version.trajectory
    heading = unit(path.position_ecef_km[-1] - path.position_ecef_km[-4])
    return np.array([path.position_ecef_km[-1], heading * max(path.speed_km_s[-1], _SOUND_M_S / 1000)])


def _trial_starts(solution: SolvedPath, start: FallStart, random: np.random.Generator) -> Array:
    """Trials × (position, velocity). The first is the best estimate."""
    starts = np.concatenate([_end_state(solution)[None], solution.draws(_end_state, _TRIALS)])
    if solution.event.published:
        starts[:, 1] *= start.speed_km_s / norm(starts[0, 1])
        starts[1:, 0] += random.normal(0, _PUBLISHED_SIGMA_KM, (_TRIALS, 3))
        starts[1:, 1] += random.normal(0, _PUBLISHED_SIGMA_RAD * start.speed_km_s, (_TRIALS, 3))
        starts[1:, 1] *= np.exp(random.normal(0, _PUBLISHED_SPEED_SHARE, (_TRIALS, 1)))
    return starts


def _fly(solution: SolvedPath, start: FallStart, ground_m: float) -> tuple[Array, Array, Array] | None:
    """Fly every stone down to a level, or give None if some never get there.

    It gives the metres east, north and up from the end of the path, and the heights above sea level, both by step,
    trial and mass. Then come the times of the first trial, by step and mass.
    """
    event, random, masses = solution.event, np.random.default_rng(1), start.masses_kg
    end = solution.trajectory.position_ecef_km[-1]
    axes, end_m = earth.horizon_axes_at(end), 1000 * solution.trajectory.height_msl_km[-1]
    # Arrays are trials × masses × (east, north, up), in metres.
    luck = np.vstack([np.zeros(5), random.standard_normal((_TRIALS, 5))])[:, None]
    starts = _trial_starts(solution, start, random)
    position, velocity = (
        np.repeat(1000 * (part @ axes.T)[:, None], len(masses), 1) for part in (starts[:, 0] - end, starts[:, 1])
    )
    shape = event.assumptions.shape_factor * np.exp(_SHAPE_SIGMA * luck[..., 0])
    area_per_kg = shape / (event.assumptions.density_kg_m3**2 * masses) ** (1 / 3)
    heights_m, radius_m = np.arange(-500, 150_000, 100.0), 1000 * earth.MEAN_RADIUS_KM
    densities, winds = _air(event.winds, heights_m)
    flown, flown_m, clock_s = [position], [], [np.zeros(len(masses))]
    for _ in range(_MOST_STEPS):
        height_m = end_m + position[..., 2] + (position[..., :2] ** 2).sum(-1) / (2 * radius_m)
        flown_m.append(height_m)
        if (height_m < ground_m + 1).all():
            return np.array(flown), np.array(flown_m), np.array(clock_s)
        level = np.clip((height_m + 550) // 100, 0, len(heights_m) - 1).astype(int)
        wind = winds[level] * (1 + _WIND_SIGMA * luck[..., 1:2]) + _WIND_SIGMA_M_S * luck[..., 2:] * [1, 1, 0]
        airspeed = norm(velocity - wind)
        unablated = np.exp(-_ABLATION_S2_KM2 / 6 * np.maximum((airspeed / 1000) ** 2 - ABLATION_ENDS_KM_S**2, 0))
        half_drag = np.interp(airspeed / _SOUND_M_S, _MACH, _DRAG) / 2
        braking = half_drag * densities[level] * area_per_kg * unablated * airspeed
        step_s = np.minimum(
            np.minimum(0.05 / (braking + 1e-9) + 40 / (airspeed + 1) * (airspeed < 200), 150 / (airspeed + 1)), 3
        )
        step_s = np.minimum(step_s, np.maximum(height_m - ground_m, 0) / np.maximum(-velocity[..., 2], 1))[..., None]
        drag, down = braking[..., None] * step_s, -unit(position + np.array([0, 0, radius_m + end_m]))
        after = (velocity + drag * wind + step_s * _GRAVITY_M_S2 * down) / (1 + drag)
        position, velocity = position + (velocity + after) / 2 * step_s, after
        flown.append(position)
        clock_s.append(clock_s[-1] + step_s[0, :, 0])
    return None


def _at_steps(values: Array, steps: Array) -> Array:
    """Each flight's value at a step of its own, which may be a fraction. `values` is steps × flights × parts."""
    before, each = np.minimum(steps.astype(int), len(values) - 2), np.arange(values.shape[1])
    first, second = values[before, each], values[before + 1, each]
    return first + (steps - before)[..., None] * (second - first)


def _cut_finer(outline: Array) -> Array:
    sides = np.roll(outline, -1, axis=0) - outline
    pieces = np.ceil(_OUTLINE_PIECES * norm(sides) / norm(sides).sum()).astype(int)
    return np.vstack([a + np.arange(n)[:, None] / n * side for a, side, n in zip(outline, sides, pieces, strict=True)])


def _on_the_ground(start: FallStart, points_ecef_km: Array) -> Array:
    lat_deg, lon_deg, _ = earth.to_geodetic(points_ecef_km)
    ground_m = start.terrain.under_m(points_ecef_km) if start.terrain else start.ground_msl_m
    return earth.to_ecef_km(lat_deg, lon_deg, ground_m / 1000)


def dark_flight(solution: SolvedPath, start: FallStart) -> Fall | str:
    """The fall, or why there is none. Every mass starts from the end of the path, with what it has still to lose.

    The terrain is slow to sample, so the stones are flown on through it, and each flight is then cut where it met it.
    """
    terrain, count, end = start.terrain, len(start.masses_kg), solution.trajectory.position_ecef_km[-1]
    if (flown := _fly(solution, start, LOWEST_GROUND_M if terrain else start.ground_msl_m)) is None:
        return "The path is so shallow that a stone would fly on for hundreds of kilometres, or leave the air again."
    (local_m, heights_m, clock_s), axes = flown, earth.horizon_axes_at(end)
    steps = len(clock_s)
    if steps < 2:
        return "The path ends on the ground."
    flights = end + local_m.reshape(steps, -1, 3) @ (axes / 1000)
    met = (
        terrain.meeting_steps(flights, heights_m.reshape(steps, -1))
        if terrain
        else np.full(flights.shape[1], steps - 1.0)
    )
    landings = _at_steps(flights, met).reshape(-1, count, 3)
    level_km = (landings - end) @ axes[:2].T
    offsets_km = norm(level_km[1:] - level_km[0])
    is_likely = offsets_km <= np.percentile(offsets_km, 90, axis=0)
    outline = landings[1:][is_likely][ConvexHull(level_km[1:][is_likely]).vertices]
    line, area = _on_the_ground(start, landings[0]), _on_the_ground(start, _cut_finer(outline) if terrain else outline)
    if terrain:
        ground_m = float(np.round(np.median(terrain.under_m(line))))
        start = replace(start, ground_msl_m=ground_m, assumptions=(*start.assumptions, terrain.words(line)))
    kept = np.minimum(np.linspace(0, met[:count].max(), _KEPT_STEPS)[:, None], met[:count])
    time_s, best = _at_steps(clock_s[..., None], kept)[..., 0].T, np.swapaxes(_at_steps(flights[:, :count], kept), 0, 1)
    sigma_km = np.sqrt((offsets_km**2).mean(axis=0))
    return Fall(start.masses_kg, line, sigma_km, area, not solution.event.winds, time_s, best, start)
