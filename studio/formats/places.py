"""Places as people type them, in the editor or as options."""

from pydantic import ValidationError

from studio.astro.gazetteer import towns
from studio.errors import InputError
from studio.formats import typed
from studio.reduction.sightings import Fix
from studio.scene.stage import Stage
from studio.scene.witness import witness_of, witness_subject


def fix(text: str) -> Fix:
    remedy = "Give latitude, longitude and height in km, such as 38.9,7.0,36"
    if (parts := typed.parts_of(text, 3)) is None:
        raise InputError(f"{text[:60]!r} is not a fix", remedy)
    lat_deg, lon_deg = typed.latitude_deg(parts[0]), typed.longitude_deg(parts[1])
    try:
        return Fix(lat_deg=lat_deg, lon_deg=lon_deg, height_msl_km=typed.number(parts[2].removesuffix("km"), "height"))
    except ValidationError as error:
        raise InputError(f"A fix cannot be at a height of {parts[2]}", remedy) from error


def witness(text: str, stage: Stage) -> str:
    """The subject for a person at a town, or at 'LAT, LON', who could see the meteor."""
    if parts := typed.parts_of(text, 2):
        subject = witness_subject(typed.latitude_deg(parts[0]), typed.longitude_deg(parts[1]))
    elif town := towns().named(text, stage.centre):
        subject = witness_subject(town.lat_deg, town.lon_deg, town.name)
    else:
        raise InputError(
            f"No town is called {text[:60]!r}",
            "Towns of over 500 people are known. Give one by its name alone, or any position as 51.45,-2.59",
        )
    if witness_of(stage, subject).azimuth_altitude_deg[1].max() <= 0:
        raise InputError(f"The fireball was below the horizon at {text[:60]}", "Choose a nearer place")
    return subject
