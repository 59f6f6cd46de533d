"""The least error in speed that any solver could expect on the simulated events: their Cramér–Rao bound.

Usage: .venv/bin/python benchmarks/information_floor.py [EVENTS] [SEED]
The ideal solver is told the true equations, atmosphere, noise and stray points. It still has to find the path, the
clocks and the pointing biases, and more or less of the drag.
"""

import os
import sys
from dataclasses import replace
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))

import numpy as np
from events import random_meteor
from scipy.optimize import brentq
from scipy.special import erf

from studio.astro.vectors import Array, norm, perpendiculars, unit
from studio.reduction.radiant import trace_origin
from studio.reduction.simulator import Camera, Meteoroid, fly

STEP = 1e-3
FOUND = {"none of the drag": 0, "α": 1, "α and β": 2, "α, β and the break-ups": 6}
PRIOR_SIGMAS = np.array([3.0, 0.5, 5.0, 0.2, 5.0, 0.2])
"""Of ln α, ln β, and each break-up's height and ln factor. The last five are as narrow as the events' own spread."""


def nudged(body: Meteoroid) -> list[Meteoroid]:
    """One step in each unknown: two of position, three of velocity, then those of the drag."""
    across = perpendiculars(body.velocity_ecef_km_s)
    bodies = [replace(body, position_ecef_km=body.position_ecef_km + STEP * axis) for axis in across]
    bodies += [replace(body, velocity_ecef_km_s=body.velocity_ecef_km_s + STEP * axis) for axis in np.eye(3)]
    bodies += [replace(body, alpha=body.alpha * (1 + STEP)), replace(body, beta=body.beta * (1 + STEP))]
    for index, (height_km, factor) in enumerate(body.break_ups):
        for change in ((height_km + STEP, factor), (height_km, factor * (1 + STEP))):
            bodies.append(replace(body, break_ups=(*body.break_ups[:index], change, *body.break_ups[index + 1 :])))
    return bodies


def information(body: Meteoroid, cameras: list[Camera]) -> Array:
    """Fisher's, about the unknowns of `nudged`, with each camera's clock and bias integrated out."""
    flight = fly(body)
    others = [fly(replace(other, end_height_km=body.end_height_km - 1)) for other in nudged(body)]
    total = np.zeros((len(others), len(others)))
    for camera in cameras:
        time_s = np.arange(*np.array(camera.sees) * flight.duration_s, 1 / camera.frames_per_s)
        places = [other.position_at(time_s) for other in (flight, *others)] + [flight.position_at(time_s + STEP)]
        toward = unit(np.array(places) - camera.site.position_ecef_km)
        slopes = np.degrees(toward[1:] - toward[0]).reshape(len(places) - 1, -1).T * 60 / STEP
        bias = (np.eye(3) - toward[0][:, :, None] * toward[0][:, None]).reshape(-1, 3) * camera.bias_arcmin
        design = np.c_[slopes, bias] / camera.noise_arcmin
        whole, path = design.T @ design + np.diag(np.r_[np.zeros(slopes.shape[1]), 1, 1, 1]), len(others)
        total += whole[:path, :path] - whole[:path, path:] @ np.linalg.solve(whole[path:, path:], whole[path:, :path])
    return total


def speed_sigmas_m_s(body: Meteoroid, cameras: list[Camera]) -> list[float] | None:
    origin = trace_origin(body.time_utc, body.position_ecef_km, body.velocity_ecef_km_s)
    if origin.geocentric is None:
        return None
    fisher = information(body, cameras)
    fisher += np.diag(np.r_[np.zeros(5), PRIOR_SIGMAS**-2.0][: len(fisher)])
    gain = 1000 * norm(body.velocity_ecef_km_s) / origin.geocentric.speed_km_s * unit(body.velocity_ecef_km_s)
    return [np.sqrt(gain @ np.linalg.inv(fisher[: 5 + n, : 5 + n])[2:5, 2:5] @ gain) for n in FOUND.values()]


def median_error(sigmas: Array) -> float:
    """Over events whose errors are normal, each with its own standard deviation."""
    return brentq(lambda error: erf(error / sigmas / np.sqrt(2)).mean() - 0.5, 0, 10 * sigmas.max())


def main(count: str = "200", seed: str = "1") -> None:
    random = np.random.default_rng(int(seed))
    rows, long = [], []
    for _ in range(int(count)):
        event, body, cameras = random_meteor(random)
        if sigmas := speed_sigmas_m_s(body, cameras):
            rows.append(sigmas)
            long.append(max(sighting.time_s[-1] for sighting in event.sightings) >= 2)
    for unknown, column in zip(FOUND, np.array(rows).T, strict=True):
        whole, part = median_error(column), median_error(column[long])
        print(f"Having to find {unknown}: median error {whole:.0f} m/s, or {part:.0f} m/s if seen for 2 s or more")


if __name__ == "__main__":
    main(*sys.argv[1:])
