"""Places and directions, in words."""

from dataclasses import replace

from studio.astro import earth
from studio.astro.gazetteer import Town, towns
from studio.astro.vectors import Array, norm
from studio.scene.speaker import ENGLISH, Speaker

COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_NEAR_KM, REMOTE_KM = 20, 700
_SUBURB_KM, _LEAST_VAGUENESS_KM = 30, 50
_TELLING_KM = 700
"""A country's name tells little about a place from which its people live further than this, on the whole."""
_TITLE_REACH_KM, _TITLE_POPULATION = 200, 50_000


def compass(azimuth_deg: float, say: Speaker = ENGLISH, pattern: str = "{}") -> str:
    """Other languages bend the words around a direction, so each pattern has its own eight phrases."""
    return say(pattern.format(COMPASS[round(azimuth_deg / 45) % 8]))


def coordinates(lat_deg: float, lon_deg: float, say: Speaker, decimals: int = 1) -> str:
    north, east = say("N") if lat_deg >= 0 else say("S"), say("E") if lon_deg >= 0 else say("W")
    lat, lon = (say.digits(f"{abs(angle):.{decimals}f}") for angle in (lat_deg, lon_deg))
    return f"{lat}° {north}, {lon}° {east}"


def _city_of(town: Town, position_ecef_km: Array) -> Town:
    """The far larger town of which one is a suburb, or else that town itself."""
    largest = towns().within(earth.to_ecef_km(town.lat_deg, town.lon_deg), _SUBURB_KM)[0]
    if largest.population < 2 * town.population:
        return town
    apart_km = norm(earth.ground_below(position_ecef_km) - earth.to_ecef_km(largest.lat_deg, largest.lon_deg))
    return replace(largest, distance_km=float(apart_km))


def rough_town(position_ecef_km: Array, sigma_km: float) -> Town:
    """A place that is only estimated is given by a city, since a village or a suburb would claim too much."""
    return _city_of(towns().landmark(position_ecef_km, max(sigma_km, _LEAST_VAGUENESS_KM)), position_ecef_km)


def city_for_a_title(position_ecef_km: Array, sigma_km: float = 0) -> str:
    """A nearby city, where the country is so large or so far off that its name says little. Otherwise it is empty."""
    city = rough_town(position_ecef_km, sigma_km)
    if city.population < _TITLE_POPULATION or city.distance_km + sigma_km > _TITLE_REACH_KM:
        return ""
    return city.name if towns().from_its_people_km(position_ecef_km, city.country) > _TELLING_KM else ""


def rough_place_words(
    position_ecef_km: Array, sigma_km: float, say: Speaker = ENGLISH, *, country: bool = False
) -> str:
    return _from_town(rough_town(position_ecef_km, sigma_km), position_ecef_km, say, country=country)


def place_words(
    position_ecef_km: Array,
    say: Speaker = ENGLISH,
    *,
    country: bool = False,
    known: Town | None = None,
    vagueness_km: float = 0,
) -> str:
    """'near Cheltenham', '130 km west of Carbonia', or coordinates where no town is within reach."""
    town = known if known and known.distance_km < _NEAR_KM else towns().landmark(position_ecef_km, vagueness_km)
    return _from_town(town, position_ecef_km, say, country=country)


def _from_town(town: Town, position_ecef_km: Array, say: Speaker, *, country: bool) -> str:
    if town.distance_km > REMOTE_KM:
        lat, lon, _ = earth.to_geodetic(position_ecef_km)
        return say("at {place}", place=coordinates(float(lat), float(lon), say))
    name = f"{town.name}, {say.country(town.country)}" if country else town.name
    if not (offset := offset_words(town, position_ecef_km, say)):
        return say("near {place}", place=name)
    return say("{distance} {way} {place}", distance=offset[0], way=offset[1], place=name)


def offset_words(town: Town, position_ecef_km: Array, say: Speaker) -> tuple[str, str] | None:
    """How far a place is from a town and which way, as '50 km' and 'west of', unless it is simply near."""
    if town.distance_km < _NEAR_KM:
        return None
    away = position_ecef_km - earth.to_ecef_km(town.lat_deg, town.lon_deg)
    bearing = earth.to_azimuth_altitude(away, earth.horizon_axes(town.lat_deg, town.lon_deg))[0]
    return say.length(round(town.distance_km * say.per_km, -1) / say.per_km), compass(float(bearing), say, "{} of")
