"""Deciding, for a whole film, whether its flares must be softened. So any part of it is drawn alike."""

from dataclasses import replace

import numpy as np

from studio.export.film.flashes import FlashScreen, Reversals
from studio.render.event.shine import lux_at_100_km
from studio.render.renderer import Renderer
from studio.scene.scene import Scene

SOFTENING_S = 0.2
"""A Gaussian of this width leaves under a thousandth of a flicker at three a second."""
_FPS = 30
_FAINT_FLICKER_MAG = 0.12
"""The glare, the ground and the sky all follow the magnitude, so a flicker far below the peak counts too."""


def _flickers(scene: Scene) -> list[range]:
    """The frames of each shot in which the fireball's brightness turns round more than a few times a second."""
    found = []
    for index, shot in enumerate(scene.film.shots):
        if shot.timing("path") and shot.event_span[0] != shot.event_span[1]:
            state, turns, steps = (
                replace(scene.bare_state(shot, 1), opacity={"path": 1.0}),
                Reversals(_FAINT_FLICKER_MAG, _FPS),
                range(round(shot.duration_s * _FPS)),
            )
            times = (scene.event_time_s(shot, shot.progress(step / _FPS)) for step in steps)
            counts = [turns.add(2.5 * np.log10([lux_at_100_km(state, time_s)]))[0] for time_s in times]
            if len(busy := np.flatnonzero(np.array(counts) > 4)):
                first = round(scene.film.start_s(index) * _FPS)
                found.append(range(first + max(busy[0] - _FPS, 0), first + busy[-1] + 1))
    return found


def softened(scene: Scene, renderer: Renderer) -> Scene:
    """The scene with its flares softened if small frames of it flash too often, and otherwise the scene itself."""
    aspect = scene.subjects.aspect
    size = (round(180 * max(aspect, 1)), round(180 / min(aspect, 1)))
    for numbers in _flickers(scene) if scene.film.look.soften_flashes else ():
        screen = FlashScreen(_FPS)
        for number in numbers:
            screen.add(renderer.draw(scene.state_at(number / _FPS), size))
        if screen.first_failure is not None:
            return Scene(scene.stage, scene.film, aspect, scene.title, SOFTENING_S)
    return scene
