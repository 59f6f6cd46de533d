"""The names of the towns under the path."""

from functools import lru_cache

from studio.astro.earth import to_ecef_km
from studio.astro.vectors import Array
from studio.render.earth.facing import facing
from studio.render.palette import NOTICE
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.easing import smoothstep
from studio.scene.stage import Stage
from studio.scene.state import State

_CITY_POPULATION = 250_000
_FADE_IN_SINE = (0.13, 0.17)
"""A name fades toward the horizon, by the sine of the camera's altitude as seen from the town."""
_FADE_IN_KM = (4000, 2500)
"""The names appear as the camera comes from the first of these distances to the second."""
_TOWN_TYPE_PX = 20
_CITY_TYPE_PX = 23
_NAMESAKE_TYPE_PX = 24
_LABEL_GAP_PX = 9


@lru_cache(maxsize=2)
def _town_places(stage: Stage) -> Array:
    return to_ecef_km([town.lat_deg for town in stage.towns], [town.lon_deg for town in stage.towns]).reshape(-1, 3)


def town_names(state: State, scale: float) -> list[LabelRequest]:
    stage, places, names = state.stage, _town_places(state.stage), []
    shown = state.opacity["towns"] * smoothstep(*_FADE_IN_SINE, facing(state, places))
    shown *= smoothstep(*_FADE_IN_KM, state.camera.distance)
    city, small = (
        label_style(state, "towns", _CITY_TYPE_PX * scale),
        label_style(state, "towns", _TOWN_TYPE_PX * scale, bold=False),
    )
    for town, place, strength in zip(stage.towns, places, shown.tolist(), strict=True):
        special = town is stage.namesake
        style = (
            label_style(state, "towns", _NAMESAKE_TYPE_PX * scale, NOTICE)
            if special
            else city
            if town.population > _CITY_POPULATION
            else small
        )
        needed = special or (town is stage.towns[0] and town.population > _CITY_POPULATION)
        names.append(
            LabelRequest(
                f"town:{town.name}:{town.lat_deg:.1f}",
                town.name,
                style,
                place,
                strength,
                _LABEL_GAP_PX,
                optional=not needed,
                dot=True,
            )
        )
    return names


ARTWORK = (Labeller(town_names, {"earth": 90}),)
