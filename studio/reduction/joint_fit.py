"""The joint fit: rounds of fitting the flight and learning the cameras' errors, then its uncertainty."""

import numpy as np

from studio.astro.vectors import Array
from studio.reduction import robust
from studio.reduction.joint_problem import EPOCH, VELOCITY, Best, Problem
from studio.reduction.noise import first_noise
from studio.reduction.planes import Line
from studio.reduction.progress import Track
from studio.reduction.sightings import Fix
from studio.reduction.trajectory import CLONE_STEP, SAMPLES, LeftOut, PathFit

_ROUNDS = 10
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


def fit_flight(line: Line, tracks: list[Track], offsets_s: Array, fixes: tuple[Fix, ...]) -> PathFit:
    problem = Problem(line, tracks, offsets_s, fixes)
    unknowns = problem.first_guess
    problem.time_photographs(unknowns)
    misses = problem.misses_rad(unknowns)
    noises = [
        first_noise(problem.order(rows), misses[rows, axis], problem.stated_rad[rows]) for rows, axis in problem.series
    ]
    for _ in range(_ROUNDS):
        best = problem.improve(unknowns, noises)
        unknowns = best.unknowns
        problem.time_photographs(unknowns)
        noises = problem.learn_noises(unknowns, best.slack, noises)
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
