"""Places as people type them, in the editor or as options."""

import re
from typing import NamedTuple

from pydantic import ValidationError

from studio.astro.gazetteer import Town, towns
from studio.astro.vectors import Array
from studio.errors import InputError
from studio.formats import typed
from studio.reduction.sightings import Fix
from studio.scene.stage import Stage
from studio.scene.witness import witness_of, witness_subject

_NAME_AND_POSITION = re.compile(r"(.*)\(([^()]*)\)")


class TypedPlace(NamedTuple):
    lat_deg: float
    lon_deg: float
    name: str = ""


def fix(text: str) -> Fix:
    remedy = "Give latitude, longitude and height in km, such as 38.9,7.0,36"
    if (parts := typed.parts_of(text, 3)) is None:
        raise InputError(f"{text[:60]!r} is not a fix", remedy)
    lat_deg, lon_deg = typed.latitude_deg(parts[0]), typed.longitude_deg(parts[1])
    try:
        return Fix(lat_deg=lat_deg, lon_deg=lon_deg, height_msl_km=typed.number(parts[2].removesuffix("km"), "height"))
    except ValidationError as error:
        raise InputError(f"A fix cannot be at a height of {parts[2]}", remedy) from error


def exact_text(town: Town) -> str:
    """A text that `place` reads as this town and no namesake."""
    return f"{town.name} ({town.lat_deg:.4f}, {town.lon_deg:.4f})"


def place(text: str, near_ecef_km: Array) -> TypedPlace:
    """Read 'TOWN', 'TOWN, COUNTRY', 'LAT, LON' or 'NAME (LAT, LON)'. Of namesakes, it takes the likeliest."""
    named = _NAME_AND_POSITION.fullmatch(text.strip()[:400])
    if named and (parts := typed.parts_of(named[2], 2)):
        return TypedPlace(typed.latitude_deg(parts[0]), typed.longitude_deg(parts[1]), named[1].strip())
    if town := None if re.match(r"\W*\d+[.,°]", text) else towns().named(text, near_ecef_km):
        return TypedPlace(town.lat_deg, town.lon_deg, town.name)
    if parts := typed.parts_of(text, 2):
        return TypedPlace(typed.latitude_deg(parts[0]), typed.longitude_deg(parts[1]))
    raise InputError(
        f"No town is called {text[:60]!r}",
        "Towns of over 500 people are known. Give one as Newport or Newport, UK, or any position as 51.45,-2.59",
    )


def witness(text: str, stage: Stage) -> str:
    """The subject for a person at a place, who could see the meteor."""
    where = place(text, stage.centre)
    subject = witness_subject(*where)
    if witness_of(stage, subject).azimuth_altitude_deg[1].max() <= 0:
        raise InputError(f"The fireball was below the horizon at {(where.name or text)[:60]}", "Choose a nearer place")
    return subject
