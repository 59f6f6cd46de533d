"""The open services that have a name here. Their templates and terms are as public clients give them."""

import re
from dataclasses import dataclass
from datetime import date

from studio.errors import InputError
from studio.maps.choice import Kind

DEEPEST_ZOOM = 20
_GIBS = "https://gibs.earthdata.nasa.gov/wmts/epsg3857/best"
_THROUGH_GIBS = "from NASA’s Global Imagery Browse Services (GIBS), part of ESDIS"
_DATE = "{date}"


@dataclass(frozen=True)
class Service:
    kind: Kind
    title: str
    sharpness: str
    template: str
    deepest_zoom: int
    credit: str
    credit_on_picture: str | None = None
    first_day: date | None = None
    """A service with a picture for each day has {date} in its template."""


def _daily(layer: str, title: str, first_day: date) -> Service:
    template = f"{_GIBS}/{layer}_CorrectedReflectance_TrueColor/default/{_DATE}/GoogleMapsCompatible_Level9"
    return Service(
        "imagery", title, "300 m", template + "/{z}/{y}/{x}.jpg", 9, f"{title}, {_THROUGH_GIBS}", None, first_day
    )


NAMED = {
    "sentinel-2": Service(
        "imagery",
        "Sentinel-2 cloudless 2016",
        "10 m",
        "https://tiles.maps.eox.at/wmts/1.0.0/s2cloudless_3857/default/g/{z}/{y}/{x}.jpg",
        14,
        "Sentinel-2 cloudless, https://s2maps.eu, by EOX IT Services GmbH "
        "(contains modified Copernicus Sentinel data 2016 & 2017), CC BY 4.0",
        "Sentinel-2 cloudless, s2maps.eu, by EOX (modified Copernicus Sentinel data 2016 & 2017)",
    ),
    "blue-marble": Service(
        "imagery",
        "Blue Marble",
        "500 m",
        _GIBS + "/BlueMarble_NextGeneration/default/GoogleMapsCompatible_Level8/{z}/{y}/{x}.jpeg",
        8,
        f"Blue Marble, {_THROUGH_GIBS}",
    ),
    "black-marble": Service(
        "night_lights",
        "Black Marble 2016",
        "500 m",
        _GIBS + "/VIIRS_Black_Marble/default/2016-01-01/GoogleMapsCompatible_Level8/{z}/{y}/{x}.png",
        8,
        f"Black Marble 2016, {_THROUGH_GIBS}",
    ),
    "tilezen": Service(
        "terrain",
        "Tilezen terrain tiles",
        "30 m",
        "https://s3.amazonaws.com/elevation-tiles-prod/terrarium/{z}/{x}/{y}.png",
        15,
        "Terrain tiles by Mapzen and Tilezen, from USGS (3DEP, SRTM, GMTED2010), NOAA (ETOPO1), Copernicus (EU-DEM) "
        "and the national sources at github.com/tilezen/joerd/blob/master/docs/attribution.md",
    ),
}
ONLINE: dict[Kind, str] = {"imagery": "sentinel-2", "night_lights": "black-marble", "terrain": "tilezen"}
THAT_DAY = "that-day"
_DAILY = (
    _daily("VIIRS_SNPP", "Suomi NPP VIIRS", date(2015, 11, 24)),
    _daily("MODIS_Terra", "Terra MODIS", date(2000, 2, 24)),
)


def template_of_day(day: date) -> str:
    """The satellite picture of one day, with its clouds and snow."""
    for service in _DAILY:
        if service.first_day and day >= service.first_day:
            return service.template.replace(_DATE, day.isoformat())
    cause = f"There is no satellite picture of {day.isoformat()}, since the daily ones begin on {_DAILY[-1].first_day}"
    raise InputError(cause, "Use the imagery called sentinel-2 or blue-marble")


def day_of(address: str) -> str | None:
    """The day that a daily service's address asks for."""
    found = re.search(r"(?<=TrueColor/default/)\d{4}-\d\d-\d\d(?=/)", address)
    return found[0] if found else None


def service_at(address: str) -> Service | None:
    template = address.replace(day, _DATE) if (day := day_of(address)) else address
    return next((service for service in (*NAMED.values(), *_DAILY) if service.template == template), None)


def deepest_zoom(address: str) -> int:
    return service.deepest_zoom if (service := service_at(address)) else DEEPEST_ZOOM
