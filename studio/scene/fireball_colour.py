"""The colour of the fireball's light, and where it comes from."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from studio.scene.easing import smoothstep
from studio.scene.stage import Stage

_PALE_GREEN, _WARM_WHITE = np.array([184, 255, 219]), np.array([255, 226, 178])
_WHITENING_MAG = (-13, -20)
"""Fireballs are most often reported as green. The largest shine as a hot body does, and not in a few lines."""


@dataclass(frozen=True)
class FireballColour:
    hex: str
    basis: Literal["chosen", "footage", "usual"]


def fireball_colour(stage: Stage, chosen: str | None) -> FireballColour:
    """The user's colour, or else the median of what the colour cameras in the solution saw, or else the usual one."""
    if chosen:
        return FireballColour(chosen, "chosen")
    filmed = [colour for fit in stage.solution.stations if fit.used and (colour := fit.rays.sighting.colour)]
    if filmed:
        parts = np.median([list(bytes.fromhex(colour[1:])) for colour in filmed], axis=0)
    else:
        parts = _PALE_GREEN + (_WARM_WHITE - _PALE_GREEN) * smoothstep(*_WHITENING_MAG, stage.brilliance.peak_mag)
    return FireballColour("#" + bytes(round(part) for part in parts).hex(), "footage" if filmed else "usual")
