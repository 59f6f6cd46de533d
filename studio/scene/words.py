"""What a film says about an event, in plain words."""

import re
from dataclasses import dataclass
from datetime import datetime

from studio.astro import earth
from studio.astro.gazetteer import towns
from studio.astro.kepler import Orbit
from studio.astro.vectors import Array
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


def place_words(position_ecef_km: Array, *, country: bool = False) -> str:
    """'near Cheltenham', '130 km west of Carbonia', or coordinates where no town is within reach."""
    town = towns().landmark(position_ecef_km)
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


def _period(orbit: Orbit) -> tuple[str, str] | None:
    """None where the orbit is so long that a small error in speed changes it beyond recognition."""
    days = orbit.period_days
    if days is None or days > 50 * 365.25:
        return None
    years = days / 365.25
    return (f"{years * 12:.0f}", "months") if years < 1.95 else (f"{years:.{int(years < 10)}f}", "years")


def _reach(orbit: Orbit) -> str:
    return next(words for limit, words in _REACHES_AU if (orbit.aphelion_au or 1e9) < limit)


def _origin(orbit: Orbit | None) -> str:
    if orbit is None:
        return "It was too slow to have come from an orbit about the Sun."
    if orbit.is_open:
        return "Its measured orbit is open. A small error in speed can make a long orbit look so."
    period = _period(orbit)
    return f"It circled the Sun {'every ' + ' '.join(period) if period else 'on a very long orbit'}, {_reach(orbit)}."


def placeholders(stage: Stage) -> dict[str, str]:
    solution, path, count = stage.solution, stage.path, len(stage.stations)
    place = place_words(path.position_ecef_km[-1], country=True)
    return {
        "title": _title(stage),
        "date": date_words(solution.time_utc),
        "time": f"{solution.time_utc:%H:%M} UTC",
        "place": place[0].upper() + place[1:],
        "speed": f"{path.entry_speed_km_s:.1f} km/s",
        "begin_height": f"{path.height_msl_km[0]:.0f} km",
        "end_height": f"{path.height_msl_km[-1]:.0f} km",
        "duration": f"{path.duration_s:.1f} seconds",
        "length": f"{path.length_km:,.0f} km",
        "direction": compass(path.azimuth_and_slope_deg[0]),
        "cameras": f"{_NUMBERS[count] if count < len(_NUMBERS) else count} cameras",
        "measured": "simulated" if solution.event.simulated else "measured",
        "origin": _origin(solution.origin.orbit),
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
    begin, end = (place_words(path.position_ecef_km[index]) for index in (0, -1))
    figures = [
        Figure(
            f"{path.entry_speed_km_s:.1f}",
            "km/s",
            f"Its speed on entry: {round(path.entry_speed_km_s * 3600, -3):,.0f} km/h",
        ),
        Figure(f"{path.duration_s:.1f}", "seconds", f"In view, along a path {path.length_km:,.0f} km long"),
        Figure(f"{path.height_msl_km[0]:.0f}", "km up", f"First seen, {begin}"),
        Figure(f"{path.height_msl_km[-1]:.0f}", "km up", f"Last seen, {end}"),
        Figure(
            f"{abs(slope_deg):.0f}°",
            "",
            f"Its {'descent' if slope_deg >= 0 else 'climb'}, coming from the {compass(azimuth_deg)}",
        ),
    ]
    if orbit and (period := _period(orbit)):
        figures.append(Figure(*period, f"Once round the Sun, {_reach(orbit)}"))
    elif orbit:
        figures.append(
            Figure("Open" if orbit.is_open else "Long", "orbit", "As measured; it is very sensitive to the speed")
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
