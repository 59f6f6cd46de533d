"""Simulated footage. Its lenses, its sky (astropy) and its refraction (ERFA) share no code with what measures it."""

import subprocess
import warnings
from dataclasses import dataclass
from datetime import timedelta

import cv2
import erfa
import numpy as np
from astropy import units
from astropy.coordinates import AltAz, EarthLocation, SkyCoord
from astropy.time import Time
from astropy.utils import iers

from studio.astro import earth
from studio.astro.catalogues import stars
from studio.astro.vectors import to_angles, unit
from studio.export.film.encoder import ffmpeg_path
from studio.reduction.sightings import Site

LAWS = {
    "pinhole": np.tan,
    "barrel": lambda angle: np.tan(angle) / (1 + 0.12 * np.tan(angle) ** 2) ** 0.5,
    "equidistant": lambda angle: angle,
    "equisolid": lambda angle: 2 * np.sin(angle / 2),
    "stereographic": lambda angle: 2 * np.tan(angle / 2),
}


def toward(azimuth_deg, altitude_deg):
    return earth.from_azimuth_altitude(azimuth_deg, altitude_deg, np.eye(3))


@dataclass(frozen=True)
class Optics:
    site: Site
    azimuth: float = 180.0
    altitude: float = 45.0
    roll: float = 0.0
    size: tuple[int, int] = (640, 480)
    law: str = "barrel"
    field: float = 70.0
    """Across the picture; for a fisheye of 180°, down it."""
    aspect: float = 1.0
    mirrored: bool = False
    centre: tuple[float, float] = (4.0, -3.0)
    faintest: float = 5.0
    """The magnitude that peaks at 6 levels."""
    blur: float = 1.0

    def pixels(self, directions):
        """NaN where it cannot see."""
        azimuth, altitude = earth.to_azimuth_altitude(directions, np.eye(3))
        a, b = erfa.refco(1010 * np.exp(-self.site.height_msl_m / 8400), 10, 0.5, 0.55)
        tangent = np.tan(np.radians(90 - np.maximum(altitude, 4)))
        seen = toward(azimuth, altitude + np.degrees(a * tangent + b * tangent**3))
        axis, right = toward(self.azimuth, self.altitude), toward(self.azimuth + 90, 0)
        turn = np.arctan2(seen @ np.cross(axis, right), seen @ right) + np.radians(self.roll)
        angle, law = np.arccos(np.clip(seen @ axis, -1, 1)), LAWS[self.law]
        radius = law(angle) / law(np.radians(self.field / 2)) * self.size[self.field >= 180] / 2
        x, y = radius * np.cos(turn) * (-1 if self.mirrored else 1), radius * np.sin(turn) / self.aspect
        visible = (altitude > 3) & (angle < np.radians(min(0.75 * self.field, 92)))
        return np.where(visible[..., None], np.stack([x, y], -1) + self.centre + (np.array(self.size) - 1) / 2, np.nan)

    def spots(self, picture, directions, magnitudes):
        """Add points of light, dimmed by the air."""
        peaks = 6 * 10 ** (0.4 * (self.faintest - magnitudes - 0.28 / np.maximum(directions[:, 2], 0.05) + 0.28))
        for (x, y), peak in zip(self.pixels(directions), peaks, strict=True):
            reach = int(self.blur * (4 + 1.5 * np.log10(max(peak, 1)) ** 2))
            if np.isfinite(x) and 0 < x < self.size[0] - 1 and 0 < y < self.size[1] - 1:
                rows = np.arange(max(int(y) - reach, 0), min(int(y) + reach + 1, self.size[1]))[:, None]
                columns = np.arange(max(int(x) - reach, 0), min(int(x) + reach + 1, self.size[0]))
                spread = ((columns - x) ** 2 + (rows - y) ** 2) / self.blur**2
                picture[rows, columns] += peak * (np.exp(-spread / 2) + 0.004 / (1 + spread / 6) ** 2)

    def sky(self, time_utc):
        catalogue, picture = stars(self.faintest + 1), np.full(self.size[::-1], 25, np.float32)
        place = EarthLocation.from_geodetic(self.site.lon_deg, self.site.lat_deg, self.site.height_msl_m)
        with iers.conf.set_temp("auto_download", False), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            where = SkyCoord(*(angle * units.deg for angle in to_angles(catalogue.direction_j2000)))
            seen = where.transform_to(AltAz(obstime=Time(time_utc), location=place))
        self.spots(picture, toward(seen.az.deg, seen.alt.deg), catalogue.magnitude)
        return picture

    def sees(self, positions_ecef_km):
        axes = earth.horizon_axes(self.site.lat_deg, self.site.lon_deg)
        return unit(positions_ecef_km - self.site.position_ecef_km) @ axes.T

    def facing(self, position_ecef_km):
        azimuth, altitude = earth.to_azimuth_altitude(self.sees(position_ecef_km), np.eye(3))
        return {"azimuth": float(azimuth), "altitude": float(altitude)}


def noisy(picture, random, sigma=2.5):
    cv2.setRNGSeed(int(random.integers(2**30)))
    return np.clip(picture + cv2.randn(np.empty(picture.shape, np.float32), 0.5, sigma), 0, 255).astype(np.uint8)


def flaring(part, peak=-3.0):
    """Magnitude against the part of the flight: a rise, a fall and two flares."""
    flares = 3.5 * np.exp(-(((part - 0.55) / 0.025) ** 2)) + 2.5 * np.exp(-(((part - 0.8) / 0.02) ** 2))
    return peak + 16 * (part - 0.6) ** 2 - flares


def film(
    optics, meteoroid, flight, *, lead_s=1.0, tail_s=0.8, fps=25, fields=None, light=flaring, aircraft=True, seed=0
):
    """Frames of a fireball with a wake and a train, and of an aircraft that blinks. The first is `lead_s` early."""
    random, count = np.random.default_rng(seed), int((lead_s + flight.duration_s + tail_s) * fps)
    sky = optics.sky(meteoroid.time_utc + timedelta(seconds=count / fps / 2 - lead_s))

    def expose(time_s, exposure_s):
        picture, times = sky.copy(), time_s + exposure_s * (np.arange(5) - 2) / 5
        for behind_s, fainter in ((0, 0), (0.04, 3), (0.08, 3.5), (0.14, 4)):
            shining = times[(times > behind_s) & (times < flight.duration_s)] - behind_s
            if len(shining):
                magnitudes = light(shining / flight.duration_s) + fainter + 2.5 * np.log10(5)
                optics.spots(picture, optics.sees(flight.position_at(shining)), magnitudes)
        if (since_s := time_s - 0.55 * flight.duration_s) > 0:
            optics.spots(
                picture,
                optics.sees(flight.position_at([0.55 * flight.duration_s])),
                light(0.55) + np.array([7 + 3 * since_s]),
            )
        if aircraft:
            plane = toward(optics.azimuth - 12 + 0.6 * time_s, [min(optics.altitude, 50) - 10])
            optics.spots(picture, plane, np.array([-2.0 if time_s % 1 < 0.08 else 0.5]))
        return picture

    for index in range(count):
        picture = expose(index / fps - lead_s, (0.5 if fields else 1) / fps)
        if fields:
            later = slice(1 if fields == "top" else 0, None, 2)
            picture[later] = expose((index + 0.5) / fps - lead_s, 0.5 / fps)[later]
        yield noisy(picture, random)


def encode(frames, path, *options, fps=25):
    first = next(frames := iter(frames))
    source = ["-f", "rawvideo", "-pix_fmt", "gray", "-s", "{1}x{0}".format(*first.shape), "-r", str(fps), "-i", "pipe:"]
    codec = ["-c:v", "libx264", "-preset", "veryfast", "-crf", "20", "-pix_fmt", "yuv420p"]
    with subprocess.Popen(
        [ffmpeg_path(), "-v", "error", "-y", *source, *codec, *options, path], stdin=subprocess.PIPE
    ) as job:
        job.stdin.write(first.tobytes())
        for frame in frames:
            job.stdin.write(frame.tobytes())
    assert job.returncode == 0
    return path


def random_optics(random):
    """Any lens from 30° to all-sky, anywhere, with a limit that leaves it roughly 40 to 400 stars."""
    field = random.choice([30, 45, 60, 80, 100, 130, 180])
    laws = ["pinhole", "barrel"] if field <= 80 else list(LAWS)[2 if field > 100 else 0 :]
    return Optics(
        Site(lat_deg=random.uniform(-65, 65), lon_deg=random.uniform(-180, 180), height_msl_m=random.uniform(0, 2000)),
        azimuth=random.uniform(0, 360),
        altitude=random.uniform(82, 90) if field == 180 else random.uniform(30, 80),
        roll=random.uniform(0, 360) if random.random() < 0.5 else random.uniform(-8, 8),
        size=[(720, 576), (1280, 720), (1920, 1080), (640, 480)][random.integers(4)],
        law=random.choice(laws),
        field=float(field),
        aspect=random.choice([1, 1, 1, 0.9, 1.07, 1.094, 0.75, 1.33]),
        mirrored=bool(random.random() < 0.25),
        centre=tuple(random.normal(0, 10, 2)),
        faintest=4.0 + 3.4 * np.log10(150 / min(field, 150)) + random.uniform(-0.4, 0.5),
        blur=random.uniform(0.8, 1.8),
    )


def remux(*arguments):
    subprocess.run([ffmpeg_path(), "-v", "error", "-y", *arguments], check=True)


def midnight(site, day):
    return day.replace(hour=0, minute=0) - timedelta(hours=site.lon_deg / 15)
