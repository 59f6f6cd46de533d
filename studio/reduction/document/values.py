"""Values with their errors, as the document holds them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from studio.reduction.solved_path import SolvedPath, Version

Section = dict[str, Any]


def _number(value: Any) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def pair(key: str, value: Any, sigma: Any) -> Section:
    return {key: _number(value), f"{key}_sigma": None if _number(value) is None else _number(sigma)}


def estimates(solution: SolvedPath, **measures: Callable[[Version], Any]) -> Section:
    return all_of(solution, tuple(measures), lambda version: [measure(version) for measure in measures.values()])


def all_of(solution: SolvedPath, keys: tuple[str, ...], measure: Callable[[Version], Any]) -> Section:
    """`measure` gives a value for each key."""
    section: Section = {}
    sigmas = solution.sigma(measure, degrees=np.array([key.endswith("_deg") for key in keys])).tolist()
    for key, value, sigma in zip(keys, measure(solution), sigmas, strict=True):
        section |= pair(key, value, sigma if sigma > 1e-9 or not solution.event.published else None)
    return section


def blanked(section: Section, *kept: str) -> Section:
    """The same keys, with nothing known but those that are kept and their errors. A list keeps its length."""

    def blank(value: Any) -> Any:
        return blanked(value) if isinstance(value, dict) else [None] * len(value) if isinstance(value, list) else None

    return {key: value if key.removesuffix("_sigma") in kept else blank(value) for key, value in section.items()}
