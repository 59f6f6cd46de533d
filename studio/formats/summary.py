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
    return f"{height_km:.1f} km up\n{where}\n{place_words(position_ecef_km)}"


def _radiant(radiant: Radiant | None, lon: str = "RA", lat: str = "Dec") -> str:
    if radiant is None:
        return "none"
    return f"{lon} {radiant.lon_deg:.2f}°, {lat} {radiant.lat_deg:+.2f}°\n{radiant.speed_km_s:.2f} km/s"


def _station(fit: StationFit, width: int) -> str:
    start = f"  {fit.id:{width}}  {len(fit.rays.clock_s):6}"
    return f"{start}  {fit.clock_offset_s:+10.2f} s  {fit.scatter_arcmin:6.1f}′" if fit.used else f"{start}  not used"


def summary_rows(solution: Solution) -> dict[str, dict[str, str]]:
    """Named values, in sections. A value breaks into lines where a narrow panel should break it."""
    path, origin, orbit = solution.trajectory, solution.origin, solution.origin.orbit
    azimuth_deg, slope_deg = path.azimuth_and_slope_deg
    sections = {
        "Path": {
            "First seen": iso_utc(solution.time_utc).replace("T", "\n").replace("Z", " UTC"),
            "Begin": _point(path.position_ecef_km[0]),
            "End": _point(path.position_ecef_km[-1]),
            "Speed": f"{path.entry_speed_km_s:.2f} km/s on entry\n{path.speed_km_s[-1]:.1f} km/s at the end",
            "Direction": f"from {azimuth_deg:.1f}° ({compass(azimuth_deg)})\nslope {slope_deg:.1f}°",
            "Length": f"{path.length_km:.1f} km in {path.duration_s:.2f} s",
            "Convergence": f"{solution.convergence_deg:.1f}°",
        },
        "Radiant (J2000)": {
            "Apparent": _radiant(origin.apparent),
            "Geocentric": _radiant(origin.geocentric),
            "Heliocentric": _radiant(origin.heliocentric, "λ", "β"),
        },
    }
    if orbit:
        sections[f"Orbit (J2000{', open' if orbit.is_open else ''})"] = {
            "Shape": f"a {orbit.a_au:.3f} au, e {orbit.e:.3f}\nq {orbit.q_au:.3f} au",
            "Angles": f"i {orbit.i_deg:.2f}°, ω {orbit.peri_deg:.2f}°\nΩ {orbit.node_deg:.3f}°",
        }
    return sections


def summary(solution: Solution) -> str:
    event, width = solution.event, max(len("Stations"), *(len(fit.id) for fit in solution.stations))
    lines = [f"{event.name}{f' ({SIMULATED.lower()})' if event.simulated else ''}, by the {_METHODS[event.method]}"]
    for section, rows in summary_rows(solution).items():
        lines += ["", section, *(f"  {name:14}" + text.replace("\n", ", ") for name, text in rows.items())]
    lines += ["", f"{'Stations':{width + 2}}  Points  Add to clock  Scatter"]
    return "\n".join(lines + [_station(fit, width) for fit in solution.stations])
