"""Whether the errors leave anything to be said of an orbit's size."""

from studio.reduction.solved_path import SolvedPath, Version

_SIGMAS = 2.0


def _inverse_axis_per_au(version: Version) -> float:
    orbit = version.origin.orbit
    return (1 - orbit.e) / orbit.q_au if orbit else float("nan")


def is_size_swamped(solution: SolvedPath) -> bool:
    """Whether the errors allow both a closed orbit and an open one, and so an orbit of almost any size.

    It is judged by 1/a, which passes smoothly through zero where the semi-major axis itself runs to infinity.
    """
    return _SIGMAS * float(solution.sigma(_inverse_axis_per_au)) > abs(_inverse_axis_per_au(solution))
