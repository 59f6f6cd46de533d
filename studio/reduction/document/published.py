"""The document of a published solution."""

from studio.reduction.document.values import Section, pair
from studio.reduction.published import Published


def _without_errors(section: Section) -> Section:
    return {
        key: None if key.endswith("_sigma") else _without_errors(value) if isinstance(value, dict) else value
        for key, value in section.items()
    }


def as_published(whole: Section, given: Published) -> Section:
    """Nothing is quoted that rests only on the assumed slowing, nor an error that the source does not support."""
    sigmas, path = dict(given.sigmas), whole["trajectory"]
    if not given.has_errors:
        whole |= _without_errors({key: whole[key] for key in ("radiant", "orbit", "shower")})
        path |= {f"{key}_sigma": sigmas.get(key) for key in ("slope_deg", "azimuth_deg")}
    path |= pair("end_speed_km_s", given.end_speed_km_s, sigmas.get("end_speed_km_s"))
    path |= pair("duration_s", path["duration_s"], sigmas.get("duration_s"))
    path["peak"] = {}
    for key in ("lat_deg", "lon_deg", "height_km"):
        path["peak"] |= pair(key, getattr(given, f"peak_{key}"), sigmas.get(f"peak_{key}"))
    whole["flight"] |= {
        **pair("initial_mass_kg", given.mass_kg, sigmas.get("mass_kg")),
        **pair("peak_absolute_magnitude", given.peak_absolute_magnitude, sigmas.get("peak_absolute_magnitude")),
    }
    drawn = ("time_s", "height_km", "speed_km_s")
    whole["curves"] = {key: values if key in drawn else [None] * len(values) for key, values in whole["curves"].items()}
    return whole | {"method": "published", "source": {"name": given.source, "stations": list(given.stations)}}
