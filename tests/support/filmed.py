"""A simulated fireball, filmed through three unlike lenses and measured as a user would."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
from events import body, site_near
from filming import Optics, encode, film, flaring, noisy
from PIL import Image

from studio.cli import main
from studio.reduction.simulator import fly

BODY = body(51.6, -3.0, speed=22, begin=92, end=52, slope=50, alpha=120)
FLIGHT = fly(BODY)
LEAD_S, FAST_CLOCK_S = 0.8, 1.5
_BLUE_NIGHT = ("-vf", "format=rgb24,lutrgb=r=val*val/255:g=val:b=20+0.75*val")


def _aimed(bearing, distance, **more):
    optics = Optics(site_near(BODY, bearing, distance))
    return replace(optics, **(optics.facing(FLIGHT.position_at(FLIGHT.duration_s / 2)) | more))


OPTICS = {
    "colour": _aimed(5, 230, roll=9),
    "fisheye": _aimed(290, 60, size=(720, 640), law="equisolid", field=180, altitude=88, faintest=4, mirrored=True),
    "photo": _aimed(150, 140, size=(480, 640), roll=95, field=50, faintest=5.5),
}
"""The first has a clock that is fast."""


def truth_px(station, time_s):
    return OPTICS[station].pixels(OPTICS[station].sees(FLIGHT.position_at(time_s)))


def _recorded(station, folder):
    optics = OPTICS[station]
    if station != "photo":
        frames = film(optics, BODY, FLIGHT, lead_s=LEAD_S, tail_s=0.3, aircraft=False)
        return encode(frames, folder / f"{station}.mp4", *(_BLUE_NIGHT if station == "colour" else ()))
    picture, times = optics.sky(BODY.time_utc), np.linspace(0, FLIGHT.duration_s, 500)
    optics.spots(picture, optics.sees(FLIGHT.position_at(times)), flaring(times / FLIGHT.duration_s, 2.0))
    Image.fromarray(noisy(picture, np.random.default_rng(0))).save(folder / "photo.png")
    return folder / "photo.png"


def with_links(project, **changes):
    sightings = [sighting.but(footage=sighting.footage.but(**changes)) for sighting in project.event.sightings]
    return project.but(event=project.event.but(sightings=sightings))


def measured(folder):
    """Fills a folder with the recordings, and their camera files in `event`."""
    for station, optics in OPTICS.items():
        late_s = {"colour": FAST_CLOCK_S - LEAD_S, "fisheye": -LEAD_S, "photo": 0}[station]
        site, time = optics.site, BODY.time_utc + timedelta(seconds=late_s)
        place = ("--lat", site.lat_deg, "--lon", site.lon_deg, "--elevation", site.height_msl_m)
        output = ("--time", time.isoformat(), "-o", folder / "event" / f"{station}.ecsv")
        assert main([str(part) for part in ("measure", _recorded(station, folder), *place, *output)]) == 0
    return folder
