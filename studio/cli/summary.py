"""A solution as text for people."""

from studio.astro.earth import to_geodetic
from studio.astro.time import iso_utc
from studio.astro.vectors import Array
from studio.reduction.radiant import Radiant
from studio.reduction.solution import Solution, StationFit
from studio.scene.words import SIMULATED, compass, place_words

_METHODS = {"joint": "joint fit of all sight-lines", "paper": "method of planes"}


def _point(position_ecef_km: Array) -> str:
    lat, lon, height_km = to_geodetic(position_ecef_km)
    where = f"{abs(lat):.4f}° {'N' if lat >= 0 else 'S'}, {abs(lon):.4f}° {'E' if lon >= 0 else 'W'}"
    return f"{height_km:.1f} km above {where} ({place_words(position_ecef_km)})"


def _radiant(radiant: Radiant | None, lon: str = "RA", lat: str = "Dec") -> str:
    if radiant is None:
        return "none"
    return f"{lon} {radiant.lon_deg:.2f}°, {lat} {radiant.lat_deg:+.2f}°, {radiant.speed_km_s:.2f} km/s"


def _station(fit: StationFit, width: int) -> str:
    start = f"  {fit.id:{width}}  {len(fit.rays.clock_s):6}"
    return f"{start}  {fit.clock_offset_s:+10.2f} s  {fit.scatter_arcmin:6.1f}′" if fit.used else f"{start}  not used"


def summary(solution: Solution) -> str:
    path, origin, orbit = solution.trajectory, solution.origin, solution.origin.orbit
    azimuth_deg, slope_deg = path.azimuth_and_slope_deg
    width = max(len("Stations"), *(len(fit.id) for fit in solution.stations))
    lines = [
        f"{solution.event.name}, {iso_utc(solution.time_utc)}"
        + (f" ({SIMULATED.lower()})" if solution.event.simulated else ""),
        "",
        f"Path ({_METHODS[solution.event.method]})",
        f"  Begin         {_point(path.position_ecef_km[0])}",
        f"  End           {_point(path.position_ecef_km[-1])}",
        f"  Speed         {path.entry_speed_km_s:.2f} km/s on entry, {path.speed_km_s[-1]:.1f} km/s at the end",
        f"  Direction     from azimuth {azimuth_deg:.1f}° ({compass(azimuth_deg)}), slope {slope_deg:.1f}°",
        f"  Length        {path.length_km:.1f} km in {path.duration_s:.2f} s",
        f"  Convergence   {solution.convergence_deg:.1f}°",
        "",
        "Radiant (J2000)",
        f"  Apparent      {_radiant(origin.apparent)}",
        f"  Geocentric    {_radiant(origin.geocentric)}",
        f"  Heliocentric  {_radiant(origin.heliocentric, 'longitude', 'latitude')}",
    ]
    if orbit:
        lines += [
            "",
            f"Orbit (J2000{', open' if orbit.is_open else ''})",
            f"  a {orbit.a_au:.3f} au, e {orbit.e:.3f}, q {orbit.q_au:.3f} au",
            f"  i {orbit.i_deg:.2f}°, ω {orbit.peri_deg:.2f}°, Ω {orbit.node_deg:.3f}°",
        ]
    lines += [
        "",
        f"{'Stations':{width + 2}}  Points  Add to clock  Scatter",
        *(_station(fit, width) for fit in solution.stations),
    ]
    return "\n".join(lines)
