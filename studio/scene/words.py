"""What a film says about an event, in plain words."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from studio.astro import earth
from studio.astro.gazetteer import Town, towns
from studio.astro.kepler import Orbit
from studio.astro.vectors import Array
from studio.reduction.solution import Solution, Version
from studio.reduction.trajectory import Trajectory
from studio.scene.stage import Stage

_MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_NUMBERS = ("No", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine", "Ten")
_NEAR_KM, _REMOTE_KM = 20, 700
_REACHES_AU = (
    (1.38, "always inside the orbit of Mars"),
    (2.1, "reaching out to about the orbit of Mars"),
    (3.3, "reaching out into the asteroid belt"),
    (4.9, "reaching out beyond the asteroid belt"),
    (5.5, "reaching out to the orbit of Jupiter"),
    (float("inf"), "reaching out beyond Jupiter"),
)
FIGURE_TITLES = {
    "residuals": "Residuals",
    "sky": "Tracks and the radiant",
    "path": "The path over the ground",
    "lag": "Lag",
    "speed": "Height against speed",
    "braking": "Deceleration and pressure",
    "light": "Light curve",
    "alpha-beta": "The α–β plane",
    "orbit": "The orbit from above",
}
SIMULATED = "Simulated from published values"


@dataclass(frozen=True)
class Figure:
    value: str
    unit: str
    label: str


def date_words(time_utc: datetime) -> str:
    return f"{time_utc.day} {_MONTHS[time_utc.month - 1]} {time_utc.year}"


def compass(azimuth_deg: float) -> str:
    return _COMPASS[round(azimuth_deg / 45) % 8]


def place_words(position_ecef_km: Array, *, country: bool = False, known: Town | None = None) -> str:
    """'near Cheltenham', '130 km west of Carbonia', or coordinates where no town is within reach."""
    town = known if known and known.distance_km < _NEAR_KM else towns().landmark(position_ecef_km)
    if town.distance_km > _REMOTE_KM:
        lat, lon, _ = earth.to_geodetic(position_ecef_km)
        return f"at {abs(lat):.1f}° {'N' if lat >= 0 else 'S'}, {abs(lon):.1f}° {'E' if lon >= 0 else 'W'}"
    name = f"{town.name}, {town.country}" if country else town.name
    if town.distance_km < _NEAR_KM:
        return f"near {name}"
    away = position_ecef_km - earth.to_ecef_km(town.lat_deg, town.lon_deg)
    bearing = earth.to_azimuth_altitude(away, earth.horizon_axes(town.lat_deg, town.lon_deg))[0]
    return f"{round(town.distance_km, -1):.0f} km {compass(float(bearing))} of {name}"


def _title(stage: Stage) -> str:
    """A folder's name makes a title only if it is a town below, or a catalogue code."""
    name = stage.solution.event.name
    if stage.namesake:
        return f"The {stage.namesake.name} fireball"
    if re.fullmatch(r"[A-Z]{2,}\d{6}\w*", name):
        return f"Fireball {name}"
    near = towns().within(stage.centre, 30) or towns().within(stage.centre, 300)
    if not near:
        return "A fireball"
    town = min(near, key=lambda town: town.distance_km)
    article = (
        "the " if town.country.startswith("United") or town.country.endswith(("Islands", "Republic", "ines")) else ""
    )
    return f"Fireball {'over' if town.distance_km <= 30 else 'near'} {article}{town.country.replace('The ', 'the ')}"


def rounded(value: float, sigma: float, decimals: int) -> str:
    """With at most so many decimals, and no last digit finer than about a third of the error."""
    supported = -int(np.floor(np.log10(3 * sigma))) if sigma > 0 else decimals
    places = max(min(decimals, supported), min(-int(np.floor(np.log10(abs(value) or 1))), decimals))
    return f"{round(value, places):,.{max(places, 0)}f}"


def _numbers(stage: Stage) -> dict[str, str]:
    def number(decimals: int, measure: Callable[[Trajectory], float]) -> str:
        return rounded(
            measure(stage.path), float(stage.solution.sigma(lambda version: measure(version.trajectory))), decimals
        )

    return {
        "speed": number(1, lambda path: path.entry_speed_km_s),
        "km/h": number(-3, lambda path: path.entry_speed_km_s * 3600),
        "begin": number(0, lambda path: path.height_msl_km[0]),
        "end": number(0, lambda path: path.height_msl_km[-1]),
        "length": number(0, lambda path: path.length_km),
        "slope": number(0, lambda path: abs(path.azimuth_and_slope_deg[1])),
    }


def _period(solution: Solution) -> tuple[str, str] | None:
    """None where the orbit is so long that a small error in speed changes it beyond recognition."""

    def period_years(version: Version) -> float:
        orbit = version.origin.orbit
        return min(orbit.period_days / 365.25, 1e3) if orbit and orbit.period_days else 1e3

    years, sigma = period_years(solution), float(solution.sigma(period_years))
    if years > 50 or sigma > years / 3:
        return None
    return (
        (rounded(years * 12, sigma * 12, 0), "months")
        if years < 1.95
        else (rounded(years, sigma, int(years < 10)), "years")
    )


def _reach(orbit: Orbit) -> str:
    return next(words for limit, words in _REACHES_AU if (orbit.aphelion_au or 1e9) < limit)


def _origin(solution: Solution) -> str:
    orbit = solution.origin.orbit
    if orbit is None:
        return "It was too slow to have come from an orbit about the Sun."
    if orbit.is_open:
        return "Its measured orbit is open. A small error in speed can make a long orbit look so."
    period = _period(solution)
    often = f"every {' '.join(period)}" if period else "on an orbit of uncertain length"
    return f"It circled the Sun {often}, {_reach(orbit)}."


def placeholders(stage: Stage) -> dict[str, str]:
    solution, path, count = stage.solution, stage.path, len(stage.stations)
    numbers = _numbers(stage)
    place = place_words(path.position_ecef_km[-1], country=True, known=stage.namesake)
    return {
        "title": _title(stage),
        "date": date_words(solution.time_utc),
        "time": f"{solution.time_utc:%H:%M} UTC",
        "place": place[0].upper() + place[1:],
        "speed": f"{numbers['speed']} km/s",
        "begin_height": f"{numbers['begin']} km",
        "end_height": f"{numbers['end']} km",
        "duration": f"{path.duration_s:.1f} seconds",
        "length": f"{numbers['length']} km",
        "direction": compass(path.azimuth_and_slope_deg[0]),
        "cameras": f"{_NUMBERS[count] if count < len(_NUMBERS) else count} cameras",
        "measured": "simulated" if solution.event.simulated else "measured",
        "origin": _origin(solution),
    }


def fill(text: str, values: dict[str, str]) -> str:
    """Replace known placeholders, once. Any other braces stay as they were typed."""
    return re.sub(r"\{(\w+)\}", lambda match: values.get(match[1], match[0]), text)


def unfill(text: str, original: str, values: dict[str, str]) -> str:
    """Put back the original's placeholders wherever their values survive in an edited text."""
    used = {values[key]: f"{{{key}}}" for key in re.findall(r"\{(\w+)\}", original) if values.get(key)}
    pattern = "|".join(re.escape(value) for value in sorted(used, key=len, reverse=True))
    return re.sub(rf"(?<![\w.-])(?:{pattern})(?![\w-])", lambda match: used[match[0]], text) if used else text


def key_figures(stage: Stage) -> tuple[Figure, ...]:
    path, orbit = stage.path, stage.solution.origin.orbit
    azimuth_deg, slope_deg = path.azimuth_and_slope_deg
    begin, end = place_words(path.position_ecef_km[0]), place_words(path.position_ecef_km[-1], known=stage.namesake)
    numbers = _numbers(stage)
    figures = [
        Figure(
            numbers["speed"],
            "km/s",
            f"Its speed on entry: {numbers['km/h']} km/h",
        ),
        Figure(f"{path.duration_s:.1f}", "seconds", f"In view, along a path {numbers['length']} km long"),
        Figure(numbers["begin"], "km up", f"First seen, {begin}"),
        Figure(numbers["end"], "km up", f"Last seen, {end}"),
        Figure(
            f"{numbers['slope']}°",
            "",
            f"Its {'descent' if slope_deg >= 0 else 'climb'}, coming from the {compass(azimuth_deg)}",
        ),
    ]
    if orbit and (period := _period(stage.solution)):
        figures.append(Figure(*period, f"Once round the Sun, {_reach(orbit)}"))
    elif orbit:
        figures.append(
            Figure("Open" if orbit.is_open else "Closed", "orbit", "As measured; it is very sensitive to the speed")
        )
    return tuple(figures)


def credit_lines(stage: Stage) -> tuple[str, ...]:
    solution = stage.solution
    origins = (fit.rays.sighting.network for fit in solution.stations if fit.used)
    networks = dict.fromkeys(re.sub(r"_Ver_\d+$", "", origin) for origin in origins if origin)
    sightings = (
        SIMULATED.lower() if solution.event.simulated else ", ".join(networks or [s.name for s in stage.stations])
    )
    return (
        f"Sightings: {sightings}. Path, orbit and film: Fireball Studio, after Peña-Asensio et al. (2021).",
        "Earth: NASA Blue Marble, NASA/NOAA, Natural Earth, GSHHG, GeoNames (CC BY 4.0). "
        "Sky: ESA Hipparcos, NASA/JPL. Town lights and fine ground texture are illustrations.",
    )
