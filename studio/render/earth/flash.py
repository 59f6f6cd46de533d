"""How strongly the fireball's light is shown on the ground and in the sky.

Real light spans ten powers of ten between a faint meteor and the Sun, and a screen about two. So the scale follows the
logarithm at night, as the eye does. By day only a light that rivals the Sun's shows at all.
"""

import numpy as np

from studio.render.event.shine import lux_at_100_km
from studio.scene.state import State

_LOG_LUX = (-3.2, -1.8, -0.6, 1.5, 4.0, 5.7)
_ON_THE_GROUND = (0.0, 0.16, 0.42, 0.75, 1.1, 1.7)
_IN_THE_SKY = (0.0, 0.004, 0.022, 0.13, 0.55, 1.2)
"""For each of those illuminances: the light on dark ground, and the share of a day sky's brightness."""
_FALL_OFF = (2.2, 1.9, 1.5, 0.9, 0.65, 0.55)
"""The pool of light fades as this power of the square of the distance, so a brighter fireball lights more land."""
_DAYLIGHT_LUX = 1e5


def lux_at(state: State, distance_km: float) -> float:
    return lux_at_100_km(state) * (100 / distance_km) ** 2 * (state.look.theme == "dark")


def _graded(lux: float, levels: tuple[float, ...]) -> float:
    return float(np.interp(np.log10(max(lux, 1e-9)), _LOG_LUX, levels))


def beside_daylight(lux: float) -> float:
    return float(min(0.5 * (lux / _DAYLIGHT_LUX) ** 0.5, 1.3)) if lux > 1 else 0.0


def on_dark_ground(lux: float) -> float:
    return _graded(lux, _ON_THE_GROUND)


def in_a_dark_sky(lux: float) -> float:
    return _graded(lux, _IN_THE_SKY)


def fall_off(lux: float) -> float:
    return _graded(lux, _FALL_OFF)
