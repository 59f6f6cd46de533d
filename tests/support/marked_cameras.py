"""Simulated cameras and the marks that a user would make in them. The lenses follow other laws than the fit's."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from studio.reduction.footage.starless.bodies import body_direction
from studio.reduction.footage.starless.marks import Viewpoint
from studio.reduction.footage.starless.plating import calibrate_from_marks
from studio.reduction.references import BodySpot, HorizonPoint, KnownDirection, Landmark, Upright
from studio.reduction.sightings import Site

SITE = Site(lat_deg=-33.9, lon_deg=-70.7, height_msl_m=40)
EVENING = datetime(2024, 5, 18, 19, 30, tzinfo=UTC)
LAWS = {
    "phone": (np.tan, (45, 80)),
    "wide phone": (np.tan, (95, 115)),
    "security": (lambda angle: np.sin(angle / 1.4), (80, 115)),
    "action": (lambda angle: np.tan(angle / 2), (110, 140)),
    "doorbell": (lambda angle: np.sin(angle / 2), (140, 175)),
}
"""The radius in the picture as a function of the angle from the axis, and the range of fields in degrees."""
_ANGLES = np.linspace(0, 2.19, 2000)


def angles_of(directions):
    return np.degrees(np.arctan2(directions[..., 0], directions[..., 1])) % 360, np.degrees(
        np.arcsin(directions[..., 2])
    )


@dataclass
class Camera:
    """A lens with Brown's radial and decentring terms, off the middle of its picture."""

    law: str = "phone"
    field_deg: float = 70
    facing: tuple = (300, 15, 2)
    """The azimuth, the altitude and the roll, in degrees."""
    size: tuple = (1280, 720)
    offset: tuple = (0, 0)
    brown: tuple = (0, 0, 0, 0)
    aspect: float = 1
    mirrored: bool = False

    @classmethod
    def random(cls, rng, law=None):
        law = law or rng.choice(list(LAWS))
        field_deg, size = rng.uniform(*LAWS[law][1]), [(1280, 720), (1920, 1080), (1600, 1200)][rng.integers(3)]
        facing = (rng.uniform(0, 360), rng.uniform(0, 0.2) * field_deg, rng.normal(0, 4))
        brown = rng.normal(0, [0.015, 0.005, 0.002, 0.002])
        return cls(law, field_deg, facing, size, rng.normal(0, 0.03, 2), brown, 1 + rng.normal(0, 0.002))

    def directions(self, pixels):
        x, y = ((np.atleast_2d(pixels) - (np.array(self.size) - 1) / 2) / (self.size[0] / 2) - self.offset).T
        x, y = x * (-1 if self.mirrored else 1), y * self.aspect
        (k1, k2, p1, p2), r2 = self.brown, x**2 + y**2
        gain = 1 + k1 * r2 + k2 * r2**2
        x, y = x * gain + 2 * p1 * x * y + p2 * (r2 + 2 * x**2), y * gain + 2 * p2 * x * y + p1 * (r2 + 2 * y**2)
        law, radius = LAWS[self.law][0], np.hypot(x, y) + 1e-12
        angles = _ANGLES[_ANGLES < 1.5] if law is np.tan else _ANGLES
        angle = np.interp(radius, law(angles) / law(np.radians(self.field_deg / 2)), angles)
        right, forward, up = np.sin(angle) * x / radius, np.cos(angle), -np.sin(angle) * y / radius
        azimuth, altitude, roll = self.facing
        return Rotation.from_euler("ZXY", [-azimuth, altitude, roll], degrees=True).apply(np.c_[right, forward, up])

    def pixel(self, direction):
        """The pixel of a direction, or None if it is out of the picture."""
        found = least_squares(lambda pixel: self.directions(pixel)[0] - direction, np.array(self.size) / 2, method="lm")
        return found.x if found.cost < 1e-12 and np.all((found.x > 5) & (found.x < np.array(self.size) - 5)) else None

    @property
    def view(self):
        return Viewpoint(SITE, EVENING, np.zeros(1), self.size)


def pixels_between(camera, rng, count, lowest_deg, highest_deg):
    """Random pixels within a band of altitudes, one from each of `count` strips from left to right."""
    pixels = rng.uniform(0.03, 0.97, (4000, 2)) * camera.size
    altitudes = angles_of(camera.directions(pixels))[1]
    pixels = pixels[(altitudes > lowest_deg) & (altitudes < highest_deg)]
    return np.array([rng.choice(strip) for strip in np.array_split(pixels[np.argsort(pixels[:, 0])], count)])


def clicked(camera, rng, pixel):
    x, y = pixel + rng.normal(0, camera.size[0] / 800, 2)
    return {"x_px": x, "y_px": y}


def known_directions(camera, rng, pixels, error_deg=0.2, with_altitudes=True):
    azimuths, altitudes = angles_of(camera.directions(pixels))
    return [
        KnownDirection(
            **clicked(camera, rng, pixel),
            azimuth_deg=(azimuth + rng.normal(0, error_deg) / np.cos(np.radians(altitude))) % 360,
            altitude_deg=min(altitude + rng.normal(0, error_deg), 90) if with_altitudes else None,
            error_deg=error_deg,
        )
        for pixel, azimuth, altitude in zip(pixels, azimuths, altitudes, strict=True)
    ]


def travelled(lat_deg, lon_deg, azimuth_deg, distance_m):
    """The end of a short line on the WGS84 ellipsoid, by Gauss's mid-latitude formulae."""
    lat, north, east, squared = np.radians(lat_deg), 0.0, 0.0, 0.00669438
    for _ in range(4):
        middle = lat + north / 2
        azimuth, flat = np.radians(azimuth_deg) + east * np.sin(middle) / 2, 1 - squared * np.sin(middle) ** 2
        north = distance_m * np.cos(azimuth) * flat**1.5 / (6378137 * (1 - squared))
        east = distance_m * np.sin(azimuth) * flat**0.5 / (6378137 * np.cos(middle))
    return lat_deg + np.degrees(north), lon_deg + np.degrees(east)


def landmarks(camera, rng, pixels, distances_m, moved_m=(0, 0, 0), with_heights=True):
    """The camera is truly `moved_m` east, north and up from the site. Heights follow the surveyor's formula."""
    bearing, found = np.degrees(np.arctan2(*moved_m[:2])), []
    lat, lon = travelled(SITE.lat_deg, SITE.lon_deg, bearing, np.hypot(*moved_m[:2]))
    for pixel, azimuth, altitude, far_m in zip(pixels, *angles_of(camera.directions(pixels)), distances_m, strict=True):
        across_m, up_m = rng.normal(0, 3, 2)
        its_lat, its_lon = travelled(lat, lon, azimuth + np.degrees(across_m / far_m), far_m)
        rise_m = far_m * np.tan(np.radians(altitude)) + (1 - 0.13) * far_m**2 / (2 * 6.371e6)
        height_m = SITE.height_msl_m + moved_m[2] + rise_m + up_m if with_heights else None
        found.append(Landmark(**clicked(camera, rng, pixel), lat_deg=its_lat, lon_deg=its_lon, height_msl_m=height_m))
    return found


def uprights(camera, rng, count):
    found = []
    for foot in pixels_between(camera, rng, count, -8, 4):
        lean = np.radians(rng.normal(0, 0.5, 2))
        for height in np.radians(camera.field_deg) * np.array([0.25, 0.15, 0.08]):
            top = camera.directions(foot)[0] + height * np.r_[lean, 1]
            if (pixel := camera.pixel(top / np.linalg.norm(top))) is not None:
                end = {f"to_{key}": value for key, value in clicked(camera, rng, pixel).items()}
                found.append(Upright(**clicked(camera, rng, foot), **end))
                break
    return found


def horizon(camera, rng, count):
    """Points on the sea's horizon, which dips by 1.76′ times the root of the height in metres."""
    dip_deg = 1.76 / 60 * np.sqrt(SITE.height_msl_m)
    pixels = pixels_between(camera, rng, count, -dip_deg - 0.25, -dip_deg + 0.25)
    return [HorizonPoint(**clicked(camera, rng, pixel)) for pixel in pixels]


def sun(camera, rng):
    """The Sun, if it is in the picture, by a clock that is half a minute out."""
    pixel = camera.pixel(body_direction("Sun", SITE, EVENING + timedelta(seconds=rng.normal(0, 30))))
    if pixel is None:
        return []
    glare_px = rng.normal(0, 0.3 * camera.size[0] / camera.field_deg, 2)
    x, y = np.clip(pixel + glare_px, 0, np.array(camera.size) - 1)
    return [BodySpot(name="Sun", x_px=x, y_px=y)]


def calibrated(camera, references, view=None, **options):
    return calibrate_from_marks(references, view or camera.view, EVENING, **options)


def misses_and_errors_deg(camera, plate, pixels):
    misses = np.degrees(np.linalg.norm(plate.directions(pixels) - camera.directions(pixels), axis=1))
    return misses, plate.errors_arcmin(pixels) / 60


def _town(camera, rng):
    pixels, distances_m = pixels_between(camera, rng, 5, 0, 10), np.exp(rng.uniform(np.log(150), np.log(3000), 5))
    return landmarks(camera, rng, pixels, distances_m, rng.normal(0, [15, 15, 20]))


def _map_and_edges(camera, rng):
    pixels, distances_m = pixels_between(camera, rng, 4, 0, 10), np.exp(rng.uniform(np.log(150), np.log(3000), 4))
    marks = landmarks(camera, rng, pixels, distances_m, rng.normal(0, [15, 15, 3]), with_heights=False)
    return marks + uprights(camera, rng, 3)


def _seaside(camera, rng):
    camera.facing = (angles_of(body_direction("Sun", SITE, EVENING))[0] + rng.uniform(-20, 20), *camera.facing[1:])
    return sun(camera, rng) + horizon(camera, rng, 3) + uprights(camera, rng, 2)


def masts(camera, rng, *, higher_m=0.0, is_grounded=False):
    """The tops of five masts, a thing high in the sky, and two edges. Grounded masts are given their feet's heights."""
    tops = landmarks(camera, rng, pixels_between(camera, rng, 5, 2, 7), rng.uniform(500, 2500, 5), (0, 0, higher_m))
    if is_grounded:
        tops = [top.but(height_msl_m=SITE.height_msl_m + rng.normal(0, 5)) for top in tops]
    return tops + known_directions(camera, rng, pixels_between(camera, rng, 1, 12, 40)) + uprights(camera, rng, 2)


SCENES = {
    "5 directions, spread out": lambda camera, rng: known_directions(
        camera, rng, pixels_between(camera, rng, 5, 0, 80)
    ),
    "5 directions, low": lambda camera, rng: known_directions(camera, rng, pixels_between(camera, rng, 5, 0, 10)),
    "3 directions, low": lambda camera, rng: known_directions(camera, rng, pixels_between(camera, rng, 3, 0, 10)),
    "5 landmarks with heights": _town,
    "4 landmarks without heights, 3 edges": _map_and_edges,
    "the Sun, 3 horizon points, 2 edges": _seaside,
}
