"""The names of the towns under the path."""

from functools import lru_cache

from studio.astro.earth import to_ecef_km
from studio.astro.gazetteer import Town, towns
from studio.astro.vectors import Array, norm
from studio.reduction.dark_flight import Fall
from studio.reduction.path_spread import place_sigma_km
from studio.render.earth.facing import facing
from studio.render.event.far_towns import would_mislead
from studio.render.palette import NOTICE, accent_hex
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.easing import smoothstep
from studio.scene.places import rough_town
from studio.scene.stage import Stage
from studio.scene.state import State

_CITY_POPULATION = 250_000
_FADE_IN_SINE = (0.13, 0.17)
"""A name fades toward the horizon, by the sine of the camera's altitude as seen from the town."""
_FADE_IN_KM = (4000, 2500)
"""The names appear as the camera comes from the first of these distances to the second."""
_VILLAGES_WITHIN, _LEAST_FALL_KM, _VILLAGE_CANDIDATES = 2.5, 3.0, 16
"""Villages are named within so many radii of the search area, which is taken to be at least so large."""
_FADE_AS_FAR = (0.7, 0.55)
_FADE_AS_NEAR = (0.25, 0.4)
"""These are distances from the fall, as shares of the camera's: each town's own, and that of the furthest village."""
_TOWN_TYPE_PX = 20
_CITY_TYPE_PX = 23
_NAMESAKE_TYPE_PX = 24
_LABEL_GAP_PX, _PLATE_GAP_PX = 9, 15
_LARGER_IN_THE_FALL = 1.15


def _villages(stage: Stage, fall: Fall) -> list[Town]:
    """The places by which a searcher would find the fall: the nearest and largest."""
    middle = fall.area_ecef_km.mean(axis=0)
    radius_km = max(float(norm(fall.area_ecef_km - middle).max()), _LEAST_FALL_KM)
    near = towns().within(middle, _VILLAGES_WITHIN * radius_km)
    named = {town.name for town in stage.towns}
    worth = sorted(near, key=lambda town: (town.distance_km + radius_km) ** 3 / max(town.population, 1))
    return [town for town in worth if town.name not in named][:_VILLAGE_CANDIDATES]


@lru_cache(maxsize=4)
def _quoted_city(stage: Stage) -> Town | None:
    """The city by which the words place a rough path, which the picture must then name."""
    if not stage.is_rough or stage.namesake:
        return None
    return rough_town(stage.path.position_ecef_km[-1], place_sigma_km(stage.solution, -1))


@lru_cache(maxsize=4)
def _named(stage: Stage, about_the_fall: bool) -> tuple[list[Town], Array, Array | None]:
    """The towns and their places on the terrain. In a shot of the fall, also how far each is from the fall."""
    fall = stage.solution.analysis.fall if about_the_fall else None
    found = stage.towns + (_villages(stage, fall) if fall else [])
    if city := _quoted_city(stage):
        found = [city, *(town for town in found if town.name != city.name)]
    places = to_ecef_km([town.lat_deg for town in found], [town.lon_deg for town in found]).reshape(-1, 3)
    return found, stage.on_the_ground(places), norm(places - fall.area_ecef_km.mean(axis=0)) if fall else None


def town_names(state: State, scale: float) -> list[LabelRequest]:
    stage, distance_km, names = state.stage, state.camera.distance, []
    found, places, from_fall_km = _named(stage, "dark_flight" in state.cued)
    shown = state.opacity["towns"] * smoothstep(*_FADE_IN_SINE, facing(state, places))
    shown *= smoothstep(*_FADE_IN_KM, distance_km)
    if stage.is_rough and found and "path" in state.cued:
        shown[1:] *= ~would_mislead(state, places)[1:]
    if from_fall_km is not None:  # as the camera closes in, far towns go before they leave the frame, and villages come
        shown *= smoothstep(*_FADE_AS_FAR, from_fall_km / distance_km)
        shown[len(stage.towns) :] *= smoothstep(
            *_FADE_AS_NEAR, from_fall_km[len(stage.towns) :].max(initial=0) / distance_km
        )
    in_the_fall = state.shot.kind == "fall"
    scale *= _LARGER_IN_THE_FALL if in_the_fall else 1
    city, small = (
        label_style(state, "towns", _CITY_TYPE_PX * scale),
        label_style(state, "towns", _TOWN_TYPE_PX * scale, bold=False),
    )
    for town, place, strength in zip(found, places, shown.tolist(), strict=True):
        special = town is stage.namesake
        style = (
            label_style(state, "towns", _NAMESAKE_TYPE_PX * scale, accent_hex(state.look, NOTICE))
            if special
            else city
            if town.population > _CITY_POPULATION
            else small
        )
        needed = special or (town is found[0] and (stage.is_rough or town.population > _CITY_POPULATION))
        names.append(
            LabelRequest(
                f"town:{town.name}:{town.lat_deg:.1f}",
                town.name,
                style,
                place,
                strength,
                _PLATE_GAP_PX if in_the_fall else _LABEL_GAP_PX,
                optional=not needed,
                dot=True,
            )
        )
    return names


ARTWORK = (Labeller(town_names, {"earth": 90}),)
