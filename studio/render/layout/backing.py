"""Darkening behind the type, so that it reads over any ground."""

import numpy as np

from studio.render.ink import Ink
from studio.render.layout.panels import WIDE
from studio.render.palette import BLACK
from studio.render.sky.night_sky import darkness
from studio.scene.easing import smoothstep
from studio.scene.state import State

_STEPS = np.linspace(0, 1, 9)


def _band(ink: Ink, clear: float, dark: float, opacity: float, *, across: bool = False) -> None:
    """Draw a band that is clear at one fraction of the frame's height or width, and dark from another to the edge."""
    at = np.r_[clear + _STEPS * (dark - clear), float(dark > clear)]
    pairs = np.array([[(a, 0), (a, 1)] if across else [(0, a), (1, a)] for a in at]) * ink.size
    ink.flat_sheet(pairs, BLACK, opacity * np.r_[smoothstep(0, 1, _STEPS), 1][:, None])


def draw_backing(ink: Ink, state: State) -> None:
    width, height = ink.size
    if figures := 0.74 * state.opacity["figures"]:
        wide = width >= WIDE * height
        _band(ink, 0.62 if wide else 0.66, 0.4 if wide else 0.5, figures, across=wide)
    if ink.camera.space == "earth" and state.look.text:
        typed = max(state.opacity["readouts"], state.opacity["credits"])
        _band(ink, 0.77, 0.95, (0.5 + 0.2 * typed) * float(smoothstep(9000, 4000, ink.camera.distance)))
    if ink.camera.space == "earth" and darkness(state) < 1:  # white type on a daylit sky
        _band(
            ink, 0.34, 0.1, 0.45 * (1 - darkness(state)) * max((shown.opacity for shown in state.captions), default=0)
        )
    if ink.camera.space != "earth" and (
        captions := max((shown.opacity for shown in state.captions if shown.caption.y < 0.1), default=0)
    ):
        _band(ink, 0.22, 0.14, 0.8 * captions)
