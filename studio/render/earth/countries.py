"""The names of the countries around the event."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from studio.astro.earth import to_ecef_km
from studio.astro.gazetteer import countries
from studio.astro.vectors import Array, norm
from studio.render.earth.facing import facing
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.camera import FOCAL
from studio.scene.easing import smoothstep
from studio.scene.stage import Stage
from studio.scene.state import State

_NEAR_KM = 2500
_FADE_IN_RADIUS_PX = (26, 40)
_FADE_IN_SINE = (0.2, 0.35)
"""A name fades toward the horizon, by the sine of the camera's altitude as seen from the country."""
_TYPE_PX = 19
_TRACKING = 0.16


@lru_cache(maxsize=2)
def _countries_near(stage: Stage) -> tuple[list[str], Array, Array]:
    names, lat, lon, radius_km = zip(*countries(), strict=True)
    places = to_ecef_km(lat, lon)
    near = np.flatnonzero(norm(places - stage.centre) < _NEAR_KM)
    return [names[index].removeprefix("The ") for index in near], places[near], np.array(radius_km)[near]


def country_names(state: State, scale: float) -> list[LabelRequest]:
    """A country is named once it is large enough on screen to hold its name."""
    texts, places, radius_km = _countries_near(state.stage)
    room = radius_km * FOCAL * 1080 / norm(places - state.camera.position)
    shown = (
        state.opacity["countries"]
        * smoothstep(*_FADE_IN_RADIUS_PX, room)
        * smoothstep(*_FADE_IN_SINE, facing(state, places))
    )
    style = replace(label_style(state, "countries", _TYPE_PX * scale), tracking=_TRACKING)
    return [
        LabelRequest(f"country:{t}", state.say.country(t).upper(), style, p, s, 0)
        for t, p, s in zip(texts, places, shown.tolist(), strict=True)
    ]


ARTWORK = (Labeller(country_names, {"earth": 80}),)
