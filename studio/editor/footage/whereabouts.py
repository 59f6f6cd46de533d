"""A typed site in words, so that a slipped sign or digit shows."""

from functools import lru_cache

from studio.astro import earth
from studio.astro.gazetteer import is_land, towns
from studio.scene.places import compass

_WITHIN_KM, _COAST_KM, _FAR_KM = 1, 10, 100


@lru_cache(8)
def whereabouts(lat_deg: float, lon_deg: float) -> str:
    """Such as '3 km north of Eastbourne, United Kingdom'. The map of the land is coarse, so a town near by counts."""
    position = earth.to_ecef_km(lat_deg, lon_deg)
    town = towns().landmark(position)
    name = f"{town.name}, {town.country}"
    if town.distance_km < _WITHIN_KM:
        return f"In {name}"
    away = position - earth.to_ecef_km(town.lat_deg, town.lon_deg)
    bearing_deg = earth.to_azimuth_altitude(away, earth.horizon_axes(town.lat_deg, town.lon_deg))[0]
    words = f"{town.distance_km:,.0f} km {compass(float(bearing_deg))} of {name}"
    if not is_land(position) and not towns().within(position, _COAST_KM):
        return f"At sea, {words}"
    return words if towns().within(position, _FAR_KM) else f"Far from any town, {words}"
