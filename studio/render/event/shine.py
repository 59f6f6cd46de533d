"""What shines at each moment, how brightly and in what colour, and the light that it sheds on other things."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.ndimage import gaussian_filter1d

from studio.astro.vectors import Array, interpolate, norm
from studio.reduction.fragments import Fragment
from studio.render.ink import rgb
from studio.scene.easing import smoothstep
from studio.scene.fireball_colour import fireball_colour
from studio.scene.stage import Stage
from studio.scene.state import State

_LIGHTING_UP, _GOING_OUT = (0, 0.02), (1.03, 0.99)
"""These are shares of the flight's duration."""
_ZERO_MAGNITUDE_LUX = 2.54e-6
UNSEEN_MAG = 5.0
_UNMEASURED_FRAGMENT_MAG = 2.5
"""A fragment whose light was not measured stays so much fainter than the main body, and never brightens."""


@dataclass(frozen=True, eq=False)
class Body:
    """The main body or a measured fragment. Each array has a value for each of its times, which are evenly spaced."""

    time_s: Array
    position_ecef_km: Array
    distance_km: Array
    magnitude: Array
    is_main: bool

    def position_at(self, time_s: Array | float) -> Array:
        return interpolate(time_s, self.time_s, self.position_ecef_km)

    def magnitude_at(self, time_s: Array | float) -> Array:
        return np.asarray(np.interp(time_s, self.time_s, self.magnitude))

    def times_until(self, time_s: float, step: int = 2) -> Array:
        """One in every `step` of its times so far, and then the time of its head."""
        now, times = min(time_s, self.time_s[-1]), self.time_s[::step]
        return np.append(times[times < now - 1e-3 * (times[-1] - times[0])], now)


def _blurred(magnitude: Array, time_s: Array, softening_s: float) -> Array:
    samples = softening_s / (time_s[1] - time_s[0])
    return gaussian_filter1d(magnitude, min(samples, len(magnitude)), mode="nearest") if samples > 0.1 else magnitude


@lru_cache(maxsize=8)
def magnitudes(stage: Stage, softening_s: float) -> Array:
    """The absolute magnitude at each of the path's times, blurred over so many seconds."""
    return _blurred(stage.brilliance.magnitude, stage.path.time_s, softening_s)


def _body_of(stage: Stage, fragment: Fragment, softening_s: float) -> Body:
    points = fragment.position_ecef_km
    if fragment.below_peak_mag is None:
        nearest = norm(points[:, None] - stage.path.position_ecef_km).argmin(axis=1)
        then = np.interp(fragment.time_s, stage.path.time_s, stage.brilliance.magnitude, right=-np.inf)
        magnitude = (
            np.maximum.accumulate(np.maximum(stage.brilliance.magnitude[nearest], then)) + _UNMEASURED_FRAGMENT_MAG
        )
    else:
        magnitude = stage.brilliance.peak_mag + fragment.below_peak_mag
    distance_km = np.append(0, norm(np.diff(points, axis=0)).cumsum())
    return Body(fragment.time_s, points, distance_km, _blurred(magnitude, fragment.time_s, softening_s), False)


@lru_cache(maxsize=8)
def bodies_of(stage: Stage, softening_s: float) -> tuple[Body, ...]:
    """The main body, and then the fragments."""
    path = stage.path
    main = Body(path.time_s, path.position_ecef_km, path.distance_km, magnitudes(stage, softening_s), True)
    return (main, *(_body_of(stage, fragment, softening_s) for fragment in stage.solution.analysis.fragments))


def shining(body: Body, time_s: float) -> float:
    """A factor that is 1 during a body's flight, and eases to 0 at either end."""
    part = (time_s - body.time_s[0]) / (body.time_s[-1] - body.time_s[0])
    if _LIGHTING_UP[1] <= part <= _GOING_OUT[1]:
        return 1.0
    dark, lit = _LIGHTING_UP if part < _LIGHTING_UP[1] else _GOING_OUT
    return float(smoothstep(dark, lit, part))


def lux_at_100_km(state: State, time_s: float | None = None) -> float:
    """The light that falls 100 km from the head. The full Moon gives 0.3 lux, and the Sun 120,000."""
    now, light = state.event_time_s if time_s is None else time_s, 0.0
    for body in bodies_of(state.stage, state.softening_s):
        # The fade is in magnitudes, or the brightest fireballs would go out within one frame.
        fade = shining(body, now) * state.opacity["path"]
        if fade or body.is_main:
            light += 10 ** (-0.4 * (UNSEEN_MAG + (float(body.magnitude_at(now)) - UNSEEN_MAG) * fade))
    return _ZERO_MAGNITUDE_LUX * light


@lru_cache(maxsize=8)
def _colour(stage: Stage, chosen: str | None) -> Array:
    colour = rgb(fireball_colour(stage, chosen).hex)
    return colour / colour.max() if colour.any() else np.ones(3)


def light_colour(state: State) -> Array:
    """The colour of that light, as RGB whose largest part is 1."""
    return _colour(state.stage, state.look.fireball_colour)
