"""The default method: one physical flight, fitted to all the sight-lines at once.

The fit goes in rounds. Each fits the flight of `dynamics` to the sight-lines, as `joint_problem` sets them out, and
then learns each camera's bias, drift and noise from what is left (`noise`), so that the next round trusts each camera
as far as it deserves.

The uncertainty starts from the fit's covariance. Errors that the fit cannot see are then added as further clones: a
station that pulls the result, the lenses, the points' lean toward the light, and the last frames.
"""

from dataclasses import replace

import numpy as np

from studio.astro.vectors import Array, norm
from studio.reduction import robust
from studio.reduction.joint_problem import EPOCH, VELOCITY, Best, Problem
from studio.reduction.noise import Noise, first_noise
from studio.reduction.planes import PLATE_ERROR_RAD, Line
from studio.reduction.progress import Track
from studio.reduction.sightings import Fix
from studio.reduction.trajectory import CLONE_STEP, SAMPLES, Estimate, LeftOut, PathFit

_FEWEST_ROUNDS, _MOST_ROUNDS, _SETTLED_SIGMAS = 3, 10, 0.3
_FEW_STATIONS, _BENT_RAD, _DOUBT_RAD = (3, 4), 5 * PLATE_ERROR_RAD, np.radians(1)
_STILL_THE_METEOR_RAD = np.radians(0.25)
_END_SIGMA_FRAMES = 0.45
_SURELY_SIGMAS = 2.0
_UNSEEN_SHARE, _UNSEEN_S, _UNSEEN_FRAMES = 0.02, 0.08, 1.0
"""As its last mass burns, a body may lose this share of its speed, and this long a spell of its braking, unseen."""


def _leave_out(problem: Problem, best: Best, station: int) -> tuple[LeftOut, Array]:
    """The linear change without one station, and the part of it that is more than chance, in the free unknowns."""
    owner = np.concatenate([problem.station[rows] for rows, _ in problem.series])
    own = np.flatnonzero(owner == station)
    others = np.linalg.inv((1 + 1e-8) * np.eye(best.covariance_root.shape[1]) - best.slopes[own].T @ best.slopes[own])
    shift = best.covariance_root @ others @ best.slopes[own].T @ best.terms[own]
    velocity, root = shift[VELOCITY], best.covariance_root[VELOCITY]
    sigmas = float(np.sqrt(velocity @ np.linalg.pinv(root @ others @ root.T) @ velocity))
    return LeftOut(velocity, sigmas), shift * np.sqrt(max(1 - 3 / max(sigmas**2, 1e-9), 0))


def _settle(problem: Problem, doubted: int | None = None) -> tuple[Best, list[Noise]]:
    """A doubted station's pointing is given no trust in the first round."""
    unknowns = problem.first_guess
    problem.time_photographs(unknowns)
    misses = problem.misses_rad(unknowns)
    noises = []
    for (rows, axis), known in zip(problem.series, problem.known, strict=True):
        stated_rad = known.stated_rad + _DOUBT_RAD * (problem.station[rows] == doubted)
        noises.append(first_noise(misses[rows, axis], replace(known, stated_rad=stated_rad)))
    for number in range(1, _MOST_ROUNDS + 1):
        best = problem.improve(unknowns, noises)
        moved_sigmas = np.linalg.norm(np.linalg.solve(best.covariance_root, (best.unknowns - unknowns)[problem.free]))
        unknowns = best.unknowns
        problem.time_photographs(unknowns)
        noises = problem.learn_noises(unknowns, best.covariance_root, noises)
        if number >= _FEWEST_ROUNDS and moved_sigmas < _SETTLED_SIGMAS:
            break
    return best, noises


def _station_misses_rad(problem: Problem, best: Best) -> Array:
    across = np.abs(problem.misses_rad(best.unknowns)[:, 0])
    return np.array([np.median(across[problem.station == index]) for index in range(problem.count)])


def _leaning_shift(problem: Problem, best: Best) -> Array:
    """How far the free unknowns may have been led astray by the cameras' shared lean toward the light.

    The misses show how large the lean may be. They measure it too roughly to correct for it: that adds more error
    than it takes away.
    """
    parts = zip(problem.series, best.noises, strict=True)
    lead = np.concatenate([noise.whiten(problem.lead_rad[points, axis, None])[:, 0] for (points, axis), noise in parts])
    absorbed = lead @ best.slopes[: len(lead)]
    variance = 1 / (1 + lead @ lead - absorbed @ absorbed)
    shown = variance * (lead @ best.terms[: len(lead)])
    return best.covariance_root @ absorbed * np.sqrt(shown**2 + variance)


def _doubted_shifts(problem: Problem, best: Best) -> Array:
    """Rows: how far the free unknowns would have been led astray by each error that the fit was not given."""
    start, pulls = 0, []
    for (points, _), noise in zip(problem.series, best.noises, strict=True):
        pulls.append(noise.whiten(noise.doubts).T @ best.slopes[start : (start := start + len(points))])
    return np.vstack([_leaning_shift(problem, best), np.vstack(pulls) @ best.covariance_root.T])


def _other_endings(problem: Problem, unknowns: Array, answer: Estimate) -> list[Estimate]:
    """Clones for what the last frames cannot show: when in its frame the light ended, and a last sudden braking."""
    last = np.argmax(np.where(problem.timed[problem.station], problem.flight_times_s(unknowns), -np.inf))
    path, frame_s = answer.trajectory, problem.planes[problem.station[last]].rays.frame_s
    longer_s = path.duration_s + CLONE_STEP * _END_SIGMA_FRAMES * frame_s
    unseen_km_s = np.hypot(_UNSEEN_SHARE * path.speed_km_s[-1], _UNSEEN_S * path.deceleration_km_s2[-1])
    braking = unseen_km_s * np.exp((path.time_s - path.duration_s) / (_UNSEEN_FRAMES * frame_s))
    return [
        *problem.estimates(unknowns[None], answer.begin_s + np.linspace(0, longer_s, SAMPLES)[None]),
        replace(answer, trajectory=replace(path, speed_km_s=path.speed_km_s - CLONE_STEP * braking)),
    ]


def _ends_s(problem: Problem, trials: Array, shining: np.ndarray) -> Array:
    """Trials × (first, last): the readings of the reference clock between which the meteor was seen.

    A rough plate may slide its whole track along the path. So it sets an end only where it is surely beyond the sharp
    cameras' tracks, and that end then moves with its clock from trial to trial.
    """
    seen_s, stations = (problem.flight_times_s(trials[0]) + trials[0, EPOCH])[shining], problem.station[shining]
    is_rough = np.array([plane.stated_rad > 0 for plane in problem.planes])
    slides_s = (trials[:, problem.clocks] - trials[0, problem.clocks]) * is_rough
    doubts_s = _SURELY_SIGMAS * norm(slides_s.T)[stations] / CLONE_STEP * (not is_rough.all())
    rows = [np.argmin(seen_s + doubts_s), np.argmax(seen_s - doubts_s)]
    return seen_s[rows] + slides_s[:, stations[rows]]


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

    # A station can be left out only if two others, one of them timed, remain.
    spare = [problem.is_checked[index] and problem.timed.sum() > problem.timed[index] for index in range(problem.count)]
    without = [_leave_out(problem, best, index) if spare[index] else None for index in range(problem.count)]
    shifts = [result[1] for result in without if result]
    errors = np.asarray(
        np.linalg.qr(np.vstack([best.covariance_root.T, _doubted_shifts(problem, best), *shifts]), mode="r")
    )
    trials = np.tile(unknowns, (1 + len(errors), 1))
    trials[1:, problem.free] += CLONE_STEP * errors
    first_s, last_s = _ends_s(problem, trials, shining | (shining.sum() < 2)).T
    answer, *clones = problem.estimates(trials, np.linspace(first_s, last_s, SAMPLES, axis=1))
    clones += _other_endings(problem, unknowns, answer)
    inliers = [good[problem.station == index] for index in range(problem.count)]
    return PathFit(answer, clones, inliers, [result[0] if result else None for result in without])
