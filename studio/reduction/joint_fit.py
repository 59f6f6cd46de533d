"""The joint fit: rounds of fitting the flight and learning the cameras' errors, then its uncertainty."""

from dataclasses import replace

import numpy as np

from studio.astro.vectors import Array
from studio.reduction import robust
from studio.reduction.joint_problem import EPOCH, VELOCITY, Best, Problem
from studio.reduction.noise import Noise, first_noise
from studio.reduction.planes import PLATE_ERROR_RAD, Line
from studio.reduction.progress import Track
from studio.reduction.sightings import Fix
from studio.reduction.trajectory import CLONE_STEP, SAMPLES, LeftOut, PathFit

_ROUNDS = 10
_FEW_STATIONS, _BENT_RAD, _DOUBT_RAD = (3, 4), 5 * PLATE_ERROR_RAD, np.radians(1)
_STILL_THE_METEOR_RAD = np.radians(0.25)


def _leave_out(problem: Problem, best: Best, station: int) -> tuple[LeftOut, Array]:
    """The linear change without one station, and the part of it that is more than chance, in the free unknowns."""
    owner = np.concatenate([problem.station[rows] for rows, _ in problem.series])
    own = np.flatnonzero(owner == station)
    others = np.linalg.inv((1 + 1e-8) * np.eye(best.slack.shape[1]) - best.slopes[own].T @ best.slopes[own])
    shift = best.slack @ others @ best.slopes[own].T @ best.terms[own]
    velocity, slack = shift[VELOCITY], best.slack[VELOCITY]
    sigmas = float(np.sqrt(velocity @ np.linalg.pinv(slack @ others @ slack.T) @ velocity))
    return LeftOut(velocity, sigmas), shift * np.sqrt(max(1 - 3 / max(sigmas**2, 1e-9), 0))


def _settle(problem: Problem, doubted: int | None = None) -> tuple[Best, list[Noise]]:
    """A doubted station's pointing is given no trust in the first round."""
    unknowns = problem.first_guess
    problem.time_photographs(unknowns)
    misses = problem.misses_rad(unknowns)
    noises = []
    for rows, axis in problem.series:
        known = problem.known_of(rows, axis)
        stated_rad = known.stated_rad + _DOUBT_RAD * (problem.station[rows] == doubted)
        noises.append(first_noise(misses[rows, axis], replace(known, stated_rad=stated_rad)))
    for _ in range(_ROUNDS):
        best = problem.improve(unknowns, noises)
        unknowns = best.unknowns
        problem.time_photographs(unknowns)
        noises = problem.learn_noises(unknowns, best.slack, noises)
    return best, noises


def _station_misses_rad(problem: Problem, best: Best) -> Array:
    across = np.abs(problem.misses_rad(best.unknowns)[:, 0])
    return np.array([np.median(across[problem.station == index]) for index in range(problem.count)])


def fit_flight(line: Line, tracks: list[Track], offsets_s: Array, fixes: tuple[Fix, ...]) -> PathFit:
    problem = Problem(line, tracks, offsets_s, fixes)
    best, noises = _settle(problem)
    # Among few stations, one that points badly can bend the path until several miss it. So each is doubted in turn.
    if problem.count in _FEW_STATIONS and np.sort(_station_misses_rad(problem, best))[-2] > _BENT_RAD:
        tries = [(best, noises), *(_settle(problem, index) for index in range(problem.count))]
        best, noises = min(
            tries, key=lambda t: np.log1p((_station_misses_rad(problem, t[0]) / PLATE_ERROR_RAD) ** 2).sum()
        )
        problem.time_photographs(best.unknowns)
    unknowns = best.unknowns
    stray_sigmas = np.zeros(len(problem.station))
    for (rows, _), noise in zip(problem.series, noises, strict=True):
        stray_sigmas[rows] = np.hypot(stray_sigmas[rows], noise.stray_sigmas)
    good = stray_sigmas < robust.STRAY_SIGMAS
    # A faint first point may be a poor measurement for its camera, and still be the meteor.
    shining = good | (np.hypot(*problem.misses_rad(unknowns).T) < _STILL_THE_METEOR_RAD)
    seen_s = problem.flight_times_s(unknowns)[shining if shining.sum() > 1 else slice(None)] + unknowns[EPOCH]

    # A station can be left out only if two others, one of them timed, remain.
    spare = [problem.count > 2 and problem.timed.sum() > problem.timed[index] for index in range(problem.count)]
    without = [_leave_out(problem, best, index) if spare[index] else None for index in range(problem.count)]
    errors = np.vstack([best.slack.T, *(result[1] for result in without if result and result[1].any())])
    trials = np.tile(unknowns, (1 + len(errors), 1))
    trials[1:, problem.free] += CLONE_STEP * errors
    answer, *clones = problem.estimates(trials, np.linspace(seen_s.min(), seen_s.max(), SAMPLES))
    inliers = [good[problem.station == index] for index in range(problem.count)]
    return PathFit(answer, clones, inliers, [result[0] if result else None for result in without])
