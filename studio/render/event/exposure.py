"""How a frame takes the fireball's light: from how far, under what sky, and whether as a picture or a diagram."""

from dataclasses import dataclass

import numpy as np

from studio.astro.apparent import extinction_mag
from studio.astro.vectors import Array, norm, unit
from studio.render.ink import Ink
from studio.scene.easing import smoothstep
from studio.scene.state import State

_USUAL_PX_PER_KM = 5.5
"""At this scale, a glow has the size that is written for it."""
_SCALE_LIMITS = (0.1, 2)
_STANDARD_KM = 100
_FULL_GLARE_PATH_PX, _LEAST_GLARE = 380, 0.3
"""Seen from above, a path that is shorter than this on screen gets less glare, down to this share."""
_DAY_SINE = (-0.2, 0.2)
"""Day comes as the sine of the Sun's altitude rises between these."""
_DAY_FROM_THE_GROUND_MAG, _DAY_FROM_ABOVE_MAG = 8.0, 3.0
"""By day the eye's limit is near −4, against +4 for a meteor at night. Lit land hides less than the sky does."""
_DAZZLING_MAG = (-16, -24)
"""Between these magnitudes a fireball comes to outshine the day, which then takes nothing from its glare."""
_READABLE_MAG, _READABLE_PULL = -6.5, 0.75
"""Seen from above, a meteor whose peak is fainter than this is brought this share of the way toward it."""
_AMONG_FRAGMENTS = 0.55
"""Where fragments were measured, heads and trains are drawn at this share of their size, to tell them apart."""
_MOST_EXTINCTION_MAG = 3.0
_DIAGRAMS = frozenset({"stations", "sight_lines", "planes", "figures", "dark_flight", "fall_line", "misses", "tube"})
_UNDER_THE_CAPTION = (0.13, 0.3)
"""In shots whose trail runs up into the caption, it fades in between these fractions of the frame's height."""


@dataclass(frozen=True)
class Exposure:
    is_witnessed: bool
    is_diagram: bool
    """The shot is about the path's geometry, so the measured line is bold and what drifts from it is faint."""
    size: float
    """The factor for every width. The glow is mostly glare, so it shrinks with distance, but only a little."""
    glare_size: float
    head_size: float
    focal_px: float
    """The lens's focal length, in pixels of a 1080-line frame."""
    range_km: float
    """The distance from the camera to the head."""
    shift_mag: float
    """What is added to an absolute magnitude at the head, to give the one that is drawn."""
    daylight: float
    opacity: float
    caption_px: tuple[float, float] | None

    def shift_at_mag(self, range_km: Array) -> Array | float:
        return self.shift_mag + 5 * np.log10(range_km / self.range_km) if self.is_witnessed else self.shift_mag

    def opacity_at(self, pixels: Array) -> Array | float:
        return self.opacity * smoothstep(*self.caption_px, pixels[..., 1]) if self.caption_px else self.opacity


def exposure_of(ink: Ink, state: State) -> Exposure:
    stage, camera, is_witnessed = state.stage, ink.camera, "horizon" in state.cued
    sight = stage.path.position_at(state.event_time_s) - camera.position
    range_km, peak_mag = max(float(norm(sight)), 1e-3), stage.brilliance.peak_mag
    focal_px = camera.focal * min(ink.size) / ink.unit
    px_per_km = focal_px / range_km
    up = unit(camera.position) if is_witnessed else stage.axes[2]
    daylight = float(smoothstep(*_DAY_SINE, up @ stage.sun_direction))
    dimming = daylight * float(smoothstep(*_DAZZLING_MAG[::-1], peak_mag))
    size = glare_size = state.look.layer("path").size
    if is_witnessed:
        extinction = float(extinction_mag(np.array([0, 0, up @ sight / range_km]), 0))
        shift_mag = 5 * np.log10(range_km / _STANDARD_KM) + min(extinction, _MOST_EXTINCTION_MAG)
        shift_mag += _DAY_FROM_THE_GROUND_MAG * dimming
    else:
        size *= min(max(px_per_km / _USUAL_PX_PER_KM, _SCALE_LIMITS[0]), _SCALE_LIMITS[1]) ** 0.5
        path_px = max(stage.path.length_km, _STANDARD_KM) * px_per_km
        glare_size = size * min(max(path_px / _FULL_GLARE_PATH_PX, _LEAST_GLARE), 1) ** 0.6
        shift_mag = _DAY_FROM_ABOVE_MAG * dimming
        shift_mag += _READABLE_PULL * min(_READABLE_MAG - peak_mag - shift_mag, 0)
    is_under_caption = state.captions and state.cued & {"heights", "dark_flight"}
    top, foot = (part * ink.size[1] for part in _UNDER_THE_CAPTION)
    return Exposure(
        is_witnessed=is_witnessed,
        is_diagram=not is_witnessed and bool(state.cued & _DIAGRAMS),
        size=size,
        glare_size=glare_size,
        head_size=glare_size * (_AMONG_FRAGMENTS if stage.solution.analysis.fragments else 1),
        focal_px=focal_px,
        range_km=range_km,
        shift_mag=float(shift_mag),
        daylight=daylight,
        opacity=state.opacity["path"],
        caption_px=(top, foot) if is_under_caption else None,
    )
