"""Simulated events with the faults of real ones, and a score for a solution of each.

A camera adds up the light over each exposure and reports its centre, so the first and last frames and those of a
flare are displaced along the track. It sees only what is above its limit. A saturated image is too faint, and its
centre wanders. Its lens errs smoothly along the track. Cloud leaves gaps, and cloud or the frame's edge ends tracks.
"""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np
from rough_flight import WATTS_AT_MAGNITUDE_0, Flight, between, fly, random_body
from scipy.ndimage import gaussian_filter1d
from scipy.special import expit

from studio.astro import earth
from studio.astro.vectors import angle_deg, norm, unit
from studio.errors import GeometryError
from studio.reduction.flight import SMALLEST_METEORITE_KG
from studio.reduction.sightings import Event, Sighting, Site
from studio.reduction.solve import solve

PARTS = 10
"""Into which an exposure is divided."""


@dataclass(frozen=True)
class Lens:
    site: Site
    frames_per_s: float
    limit_mag: float
    noise_arcmin: float
    clock_error_s: float
    photometry: str
    """'none', 'flux', 'magnitude', or 'flagged' for magnitudes with their saturation."""


@dataclass(frozen=True)
class Truth:
    flight: Flight
    first_s: float
    last_s: float
    """The first and last light that any camera recorded."""
    was_lost: bool
    """With a clear view, a camera would have followed it for another 0.15 s."""

    @property
    def values(self):
        path = self.flight.path
        return {
            "entry speed": self.flight.airless_speed_km_s(self.first_s),
            "end speed": np.interp(self.last_s, path.time_s, path.speed_km_s),
            "end height": np.interp(self.last_s, path.time_s, path.height_msl_km),
        }


def apparent_flux(flight, site, time_s):
    """In units of magnitude 0."""
    range_km = norm(flight.path.position_at(time_s) - site.position_ecef_km)
    return np.interp(time_s, flight.path.time_s, flight.watts, right=0) / WATTS_AT_MAGNITUDE_0 * (100 / range_km) ** 2


def visible_s(flight, lens):
    time_s = flight.path.time_s
    return time_s[apparent_flux(flight, lens.site, time_s) > 10 ** (-0.4 * lens.limit_mag)]


def clear_share(time_s, window_s, gap_s, softness_s):
    """The share of the light that gets through. The frame's edge is sharp, and a cloud's is soft."""
    inside = expit((time_s - window_s[0]) / softness_s[0]) * expit((window_s[1] - time_s) / softness_s[1])
    return inside * ((time_s < gap_s[0]) | (time_s > gap_s[1]))


def film(name, flight, lens, window_s, random):
    """The sighting, with the times of its first and last light; None if it has under four points."""
    step_s, lit_s, origin = 1 / lens.frames_per_s, visible_s(flight, lens), lens.site.position_ecef_km
    frames_s = np.arange(lit_s[0] - step_s * random.uniform(1, 2), lit_s[-1] + step_s, step_s)
    parts_s = frames_s[:, None] + step_s * ((np.arange(PARTS) + 0.5) / PARTS - 0.5)
    gap_s = random.uniform(*lit_s[[0, -1]]) + np.ptp(lit_s) * np.array([0, random.uniform(0.05, 0.25)])
    softness_s = step_s * random.choice([0.05, 0.05, 0.7], 2)
    flux = apparent_flux(flight, lens.site, parts_s)
    flux *= clear_share(parts_s, window_s, gap_s if random.random() < 0.25 else (0, 0), softness_s)
    magnitude = -2.5 * np.log10(flux.mean(axis=1) + 1e-30)
    over_mag = np.maximum(lens.limit_mag - 6 - magnitude, 0)
    weights = np.clip(flux / 10 ** (-0.4 * lens.limit_mag) - 0.5, 1e-9, 250)  # what its pixels can tell from the sky
    path = flight.path
    behind_s = np.interp(parts_s, path.time_s, flight.wake_km / path.speed_km_s)
    directions = unit((weights[..., None] * unit(path.position_at(parts_s - behind_s) - origin)).sum(axis=1))
    axes = earth.horizon_axes(lens.site.lat_deg, lens.site.lon_deg)
    seen = (magnitude + random.normal(0, 0.15, len(magnitude)) < lens.limit_mag) & (directions @ axes[2] > 0.07)
    if seen.sum() < 4:
        return None
    directions, magnitude, over_mag, count = directions[seen], magnitude[seen], over_mag[seen], seen.sum()

    noise = lens.noise_arcmin * np.hypot(1, 2 * 10 ** (0.4 * (magnitude - lens.limit_mag))) * (1 + 0.2 * over_mag)
    errors = noise[:, None] * random.normal(size=(count, 3)) * np.where(random.random((count, 1)) < 0.02, 15, 1)
    glare = lens.noise_arcmin * between(random, 0.3, 2) * over_mag[:, None]
    errors += glare * gaussian_filter1d(random.normal(size=(count, 3)), 4, axis=0) * np.sqrt(8 * np.sqrt(np.pi))
    turned = angle_deg(directions, directions[0])[:, None] / random.uniform(15, 60, 3) + random.random(3)
    errors += lens.noise_arcmin * between(random, 0.3, 2) * np.sin(2 * np.pi * turned)
    azimuth, altitude = earth.to_azimuth_altitude(directions + np.radians(errors / 60), axes)

    measured = magnitude + 0.7 * over_mag + random.normal(0, 0.3) + random.normal(0, 0.12, count)
    light = {
        "none": {},
        "flux": {"brightness_kind": "flux", "brightness": tuple(1e4 * 10 ** (-0.4 * measured))},
        "magnitude": {"brightness_kind": "magnitude", "brightness": tuple(measured)},
        "flagged": {"brightness_kind": "magnitude", "brightness": tuple(measured), "saturated": tuple(over_mag > 0)},
    }[lens.photometry]
    sighting = Sighting(
        id=name,
        site=lens.site,
        start_utc=flight.body.time_utc + timedelta(seconds=frames_s[seen][0] + lens.clock_error_s),
        time_s=tuple(frames_s[seen] - frames_s[seen][0]),
        azimuth_deg=tuple(azimuth),
        altitude_deg=tuple(altitude),
        **light,
    )
    recorded_s = parts_s[seen][flux[seen] > 0.5 * 10 ** (-0.4 * lens.limit_mag)]
    return sighting, recorded_s.min(), recorded_s.max()


def random_lenses(flight, random):
    """Two to four, on different sides. A bright fireball may be seen by all-sky cameras, which are less sensitive."""
    below = flight.path.position_ecef_km[np.argmax(flight.watts)]
    axes, bearing, lenses = earth.horizon_axes_at(below), random.uniform(0, 360), []
    is_bright, has_light = flight.watts.max() > 1000 * WATTS_AT_MAGNITUDE_0, random.random() < 0.8
    for _ in range(random.choice([2, 2, 3, 4])):
        bearing += random.uniform(50, 120)
        lat, lon, _ = earth.to_geodetic(below + random.uniform(50, 200) * earth.from_azimuth_altitude(bearing, 0, axes))
        all_sky = is_bright and random.random() < 0.5
        lens = Lens(
            Site(lat_deg=lat, lon_deg=lon, height_msl_m=200),
            frames_per_s=float(random.choice([25, 25, 30, 50])),
            limit_mag=random.uniform(-3, 0) if all_sky else random.uniform(3.5, 6),
            noise_arcmin=random.uniform(1, 3.5) if all_sky else random.uniform(0.4, 1.5),
            clock_error_s=random.uniform(-0.8, 0.8),
            photometry=str(random.choice(["none", "flux", "magnitude", "magnitude", "flagged"]))
            if has_light
            else "none",
        )
        lenses += [lens] if len(visible_s(flight, lens)) > 10 else []
    return lenses


def random_windows_s(flight, lenses, random):
    """When each camera had a clear view. In a quarter of events all lose it, and some pairs barely overlap."""
    lit_s = np.concatenate([visible_s(flight, lens) for lens in lenses])
    count, luck = len(lenses), random.random()
    starts = np.where(random.random(count) < 0.25, random.uniform(0.05, 0.4, count), -1)
    ends = np.where(random.random(count) < (1 if luck < 0.25 else 0.25), random.uniform(0.55, 0.92, count), 2)
    if count == 2 and luck > 0.75:
        middle, overlap = random.uniform(0.4, 0.7), random.uniform(0, 0.1)
        starts, ends = np.array([-1, middle - overlap]), np.array([middle + overlap, 2])
    return lit_s.min() + np.ptp(lit_s) * np.c_[starts, ends]


def rough_event(seed, number):
    """The event of that number in a seed's set, and the truth about it."""
    random = np.random.default_rng([seed, number])
    while True:
        flight = fly(random_body(random), random)
        if len(lenses := random_lenses(flight, random)) < 2:
            continue
        windows_s = random_windows_s(flight, lenses, random)
        filmed = [film(f"C{n}", flight, lens, windows_s[n], random) for n, lens in enumerate(lenses)]
        if len(filmed := [result for result in filmed if result]) > 1:
            sightings, firsts_s, lasts_s = zip(*filmed, strict=True)
            was_lost = max(visible_s(flight, lens)[-1] for lens in lenses) > max(lasts_s) + 0.15
            event = Event(name="rough", simulated=True, sightings=sightings)
            return event, Truth(flight, min(firsts_s), max(lasts_s), bool(was_lost))


@dataclass(frozen=True)
class Score:
    misses: dict
    """Each value less the true one, and its stated error."""
    has_collapsed: bool
    was_lost: bool
    ending: str
    fate: str | None
    is_wrong: bool


def is_wrong(fate, truth):
    """A meteorite is a piece of 50 g. To call one possible is wrong if not a tenth of that is left."""
    left = truth.flight.surviving_kg / SMALLEST_METEORITE_KG
    return {"no meteorite": left >= 1, "possible dropper": left < 0.1, "likely dropper": left < 1, None: False}[fate]


def score_of(event, truth):
    """From the document that `reduce --json` prints. None if the event is refused."""
    try:
        result = solve(event).to_dict()
    except GeometryError:
        return None
    path, fate = result["trajectory"], result["flight"]["fate"]
    stated = {
        "entry speed": (path["entry_speed_km_s"], path["entry_speed_km_s_sigma"]),
        "end speed": (path["end_speed_km_s"], path["end_speed_km_s_sigma"]),
        "end height": (path["end"]["height_km"], path["end"]["height_km_sigma"]),
    }
    misses = {name: (value - truth.values[name], sigma) for name, (value, sigma) in stated.items()}
    has_collapsed = misses["end speed"][0] < -0.25 * truth.values["entry speed"]
    return Score(misses, has_collapsed, truth.was_lost, path["ending"], fate, is_wrong(fate, truth))


def score(seed, number):
    return score_of(*rough_event(seed, number))
