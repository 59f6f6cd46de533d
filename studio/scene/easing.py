"""How a change is paced between 0 and 1."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from studio.astro.vectors import Array
from studio.scene.film import Easing, Timing


def smoothstep(low: ArrayLike, high: ArrayLike, value: ArrayLike) -> Array:
    x = np.minimum(np.maximum(np.subtract(value, low) / np.subtract(high, low), 0), 1)
    return x * x * (3 - 2 * x)


EASINGS: dict[Easing, Callable[[float], float]] = {
    "smooth": lambda x: x * x * (3 - 2 * x),
    "linear": lambda x: x,
    "ease_in": lambda x: x * x,
    "ease_out": lambda x: x * (2 - x),
    "hold": lambda x: float(x >= 1),
}


def presence(timing: Timing, progress: float, length_s: float) -> float:
    if not timing.start <= progress <= timing.end:
        return 0.0
    fades = (((progress - timing.start), timing.fade_in_s), ((timing.end - progress), timing.fade_out_s))
    return min(EASINGS["smooth"](min(part * length_s / fade_s, 1.0)) if fade_s else 1.0 for part, fade_s in fades)
