"""The things in a frame that ask for a label, most important first."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from studio.astro.earth import to_ecef_km
from studio.astro.gazetteer import countries
from studio.astro.vectors import Array, dot, norm, unit
from studio.render.event.heights import height_names
from studio.render.event.stations import station_hex
from studio.render.footage.marks import overlay_names
from studio.render.palette import NOTICE, layer_hex
from studio.render.sky.approach import approach_names
from studio.render.sky.related_orbits import related_orbit_names
from studio.render.sky.solar_system import PLANET_MARKS, meteoroid_place, planet_places
from studio.render.sky.star_chart import constellation_names, track_names
from studio.render.sky.witness_horizon import compass_names
from studio.render.type.label_request import LabelRequest, label_style
from studio.render.type.sprites import Style
from studio.scene.camera import FOCAL, STANDING_KM, Space
from studio.scene.easing import smoothstep
from studio.scene.film import Layer
from studio.scene.stage import Stage
from studio.scene.state import State

_BELT_AU = 2.85
_CITY = 250_000


@lru_cache(maxsize=2)
def _town_places(stage: Stage) -> Array:
    return to_ecef_km([town.lat_deg for town in stage.towns], [town.lon_deg for town in stage.towns]).reshape(-1, 3)


@lru_cache(maxsize=2)
def _countries_near(stage: Stage) -> tuple[list[str], Array, Array]:
    names, lat, lon, radius_km = zip(*countries(), strict=True)
    places = to_ecef_km(lat, lon)
    near = np.flatnonzero(norm(places - stage.centre) < 2500)
    return [names[index].removeprefix("The ") for index in near], places[near], np.array(radius_km)[near]


def names_in(state: State, scale: float, every: bool) -> list[LabelRequest]:
    """`scale` is the frame's unit. With `every`, each moment of a shot gives the same names in the same order."""
    space = state.camera.space
    names = {"earth": _earth_names, "sun": _solar_names, "sky": track_names}[space](state, scale)
    for layer, find in _MORE[space]:
        names += find(state, scale) if layer in state.cued and (every or state.opacity[layer]) else []
    if covered := state.opacity["recording"]:  # the scene's own labels go under the footage with it
        own = ("path:height", "star:")
        names = [n if n.key.startswith(own) else replace(n, opacity=n.opacity * (1 - covered)) for n in names]
    return names


def _earth_names(state: State, scale: float) -> list[LabelRequest]:
    stage, opacity, path = state.stage, state.opacity, state.stage.path
    names = [
        LabelRequest(
            f"station:{station.id}",
            station.name,
            label_style(state, "labels", (27 if len(stage.stations) < 9 else 21) * scale, station_hex(state, station)),
            station.position,
            opacity["stations"] * opacity["labels"],
            17 * state.look.layer("stations").size,
        )
        for station in stage.stations
    ]
    part = state.event_time_s / path.duration_s
    marks = {"begin": (0, smoothstep(0.06, 0.12, part)), "end": (-1, smoothstep(1, 1.04, part))}
    if stage.peak is not None:
        index = int(np.argmin(norm(path.position_ecef_km - stage.peak)))
        marks["peak_height"] = (index, smoothstep(0.08, 0.14, part - path.time_s[index] / path.duration_s))
    for key, (index, shown) in marks.items():
        if key in stage.solution.assumed:  # a height that nobody measured is not put in writing
            continue
        strength = opacity["path"] * opacity["labels"] * float(shown) * (STANDING_KM != state.camera.distance < 4000)
        text = state.say.length(path.height_msl_km[index])
        names.append(
            LabelRequest(
                f"path:{key}",
                text,
                label_style(state, "labels", 27 * scale),
                path.position_ecef_km[index],
                strength,
                15,
            )
        )
    fall = stage.solution.analysis.fall
    for index in (0, -1)[: len(fall.masses_kg)] if fall else ():
        assert fall is not None
        kg, style = fall.masses_kg[index], label_style(state, "labels", 21 * scale, layer_hex(state.look, "fall_line"))
        text = state.say.mass(kg)
        names.append(LabelRequest(f"path:fall{index}", text, style, fall.line_ecef_km[index], opacity["fall_line"], 12))
    return names


def _facing(state: State, places: Array) -> Array:
    """The sine of the camera's altitude, seen from places on the ground."""
    return dot(unit(state.camera.position - places), unit(places))


def _country_names(state: State, scale: float) -> list[LabelRequest]:
    """Each shows once it is large enough on screen to hold its name."""
    texts, places, radius_km = _countries_near(state.stage)
    room = radius_km * FOCAL * 1080 / norm(places - state.camera.position)
    shown = state.opacity["countries"] * smoothstep(26, 40, room) * smoothstep(0.2, 0.35, _facing(state, places))
    style = replace(label_style(state, "countries", 19 * scale), tracking=0.16)
    return [
        LabelRequest(f"country:{t}", state.say.country(t).upper(), style, p, s, 0)
        for t, p, s in zip(texts, places, shown.tolist(), strict=True)
    ]


def _town_names(state: State, scale: float) -> list[LabelRequest]:
    stage, places, names = state.stage, _town_places(state.stage), []
    shown = state.opacity["towns"] * smoothstep(0.13, 0.17, _facing(state, places))
    shown *= smoothstep(4000, 2500, state.camera.distance)
    city, small = label_style(state, "towns", 23 * scale), label_style(state, "towns", 20 * scale, bold=False)
    for town, place, strength in zip(stage.towns, places, shown.tolist(), strict=True):
        special = town is stage.namesake
        style = (
            label_style(state, "towns", 24 * scale, NOTICE) if special else city if town.population > _CITY else small
        )
        needed = special or (town is stage.towns[0] and town.population > _CITY)
        names.append(
            LabelRequest(f"town:{town.name}:{town.lat_deg:.1f}", town.name, style, place, strength, 9, not needed, True)
        )
    return names


def _solar_names(state: State, scale: float) -> list[LabelRequest]:
    opacity, places, camera = state.opacity, planet_places(state), state.camera
    planets = opacity["planets"] * opacity["labels"]
    names = []
    for planet, (colour, diameter) in PLANET_MARKS.items():
        style = label_style(state, "labels", (26 if planet == "Earth" else 21) * scale, colour)
        # A planet that whirls close round the Sun would keep trading places with the Sun's label.
        roomy = smoothstep(
            95, 120, (0.39 if planet == "Mercury" else norm(places[planet])) * FOCAL * 1080 / camera.distance
        )
        roomy *= smoothstep(1.1, 1.3, camera.distance / norm(places[planet]))  # else it is only a dot at the edge
        gap = 27 if planet == "Earth" else diameter / 2 + 8
        names.append(
            LabelRequest(
                f"planet:{planet}",
                state.say(planet),
                style,
                places[planet],
                planets * float(roomy if planet != "Earth" else 1),
                gap,
            )
        )
    if (head := meteoroid_place(state)) is not None:
        style = label_style(state, "labels", 26 * scale, layer_hex(state.look, "orbit"))
        names.insert(
            1, LabelRequest("meteoroid", state.say("Meteoroid"), style, head, opacity["orbit"] * opacity["labels"], 27)
        )
    names.insert(
        2,
        LabelRequest(
            "sun", state.say("Sun"), label_style(state, "labels", 21 * scale, "#ffe2ae"), np.zeros(3), planets, 20
        ),
    )
    far_side = unit(camera.axes[2] * [1, 1, 0] - camera.axes[1] * [1, 1, 0])
    style = Style("Inter-Medium", 18 * scale * state.look.layer("labels").size, layer_hex(state.look, "belt"), 0.2)
    names.append(
        LabelRequest(
            "belt",
            state.say("Asteroid belt").upper(),
            style,
            _BELT_AU * far_side,
            opacity["belt"] * opacity["labels"],
            0,
        )
    )
    return names


_MORE: dict[Space, tuple[tuple[Layer, Callable[[State, float], list[LabelRequest]]], ...]] = {
    "earth": (
        ("approach", approach_names),
        ("overlay", overlay_names),
        ("horizon", compass_names),
        ("heights", height_names),
        ("countries", _country_names),
        ("towns", _town_names),
        ("constellations", constellation_names),
    ),
    "sun": (("approach", approach_names), ("kin", related_orbit_names)),
    "sky": (("constellations", constellation_names),),
}
