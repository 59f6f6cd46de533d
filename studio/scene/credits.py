"""Whom a film credits, and what it says about the parts that are illustrations in any film of its event."""

import re

from studio.maps.choice import Maps
from studio.maps.credits import credits_of
from studio.reduction.footage import ORIGIN
from studio.scene.caveats import SIMULATED
from studio.scene.speaker import Speaker
from studio.scene.stage import Stage

_EARTH_SOURCES = "NASA, NOAA, Natural Earth, Mapzen, GSHHG, GeoNames (CC BY 4.0)"
_SKY_SOURCES = "ESA, Axel Mellinger, NASA/JPL-Caltech, B. Jónsson, O. Pluton (CC BY 4.0)"


def _map_credits(maps: Maps, say: Speaker) -> list[str]:
    """A sentence for each of the user's maps, if it is known whose it is."""
    named = {credit.kind: credit.full.removesuffix(".") for credit in credits_of(maps)}
    titled = {
        "imagery": say("Imagery: {source}.", source=named.get("imagery", "")),
        "night_lights": say("Night lights: {source}.", source=named.get("night_lights", "")),
        "terrain": say("Terrain: {source}.", source=named.get("terrain", "")),
    }
    return [titled[kind] for kind in named]


def on_picture_credit(maps: Maps) -> str:
    """A few words for every frame that shows the Earth, where a licence asks for them. A film without text has them."""
    return " · ".join(dict.fromkeys(credit.on_picture for credit in credits_of(maps) if credit.on_picture))


def observers(stage: Stage, say: Speaker) -> str:
    """The networks whose cameras were used, or else the cameras themselves."""
    solution = stage.solution
    if solution.event.simulated:
        return say(SIMULATED)[0].lower() + say(SIMULATED)[1:]
    origins = (fit.rays.sighting.network for fit in solution.stations if fit.used)
    networks = dict.fromkeys(re.sub(r"_Ver_\d+$", "", origin) for origin in origins if origin not in ("", ORIGIN))
    return ", ".join(networks or [station.name for station in stage.stations])


def measurement_credit(stage: Stage, say: Speaker) -> str:
    if given := stage.solution.event.published:
        return say("Values: {source}. Orbit and film: Fireball Studio.", source=given.source or say("as published"))
    return say(
        "Sightings: {sightings}. Path, orbit and film: Fireball Studio, after Peña-Asensio et al. (2021).",
        sightings=observers(stage, say),
    )


def reports_credit(stage: Stage, say: Speaker) -> str:
    """Who gathered the eyewitnesses' reports. It is empty if there are none."""
    if (testimony := stage.solution.event.testimony) is None:
        return ""
    source = testimony.source.removesuffix(".")
    if (named := source.removesuffix(" and others")) != source:
        source = say("{source} and others", source=named)
    return say("Eyewitness reports: {source}.", source=source or say("the public"))


def scenery_credit(maps: Maps, say: Speaker) -> str:
    bundled = say("Earth: {earth}. Sky: {sky}.", earth=_EARTH_SOURCES, sky=_SKY_SOURCES)
    return " ".join(dict.fromkeys([bundled, *_map_credits(maps, say)]))


def _glow(stage: Stage, say: Speaker) -> list[str]:
    basis = stage.brilliance.basis
    size = {
        "measured": say("The glow’s size follows the measured magnitude"),
        "published": say("The glow’s size follows the published magnitude"),
        "energy": say("The glow’s size follows the energy"),
        "assumed": say("The glow’s size is assumed"),
    }[basis]
    if stage.solution.event.published:
        return [size, say("Glow and speed along the path are illustrative")]
    if stage.light.glow_is_measured:
        return [size]
    return [size, say("Its changes are illustrative")]


def illustrations(stage: Stage, say: Speaker) -> list[str]:
    """How far the fireball and the ground are real, as sentences without their full stops."""
    return [
        *_glow(stage, say),
        *[say("Fragments are as measured")] * bool(stage.solution.analysis.fragments),
        say("Trail, lamps and the finest terrain are illustrations"),
    ]


def as_paragraph(sentences: list[str]) -> str:
    return " ".join(f"{sentence}." for sentence in dict.fromkeys(sentences))
