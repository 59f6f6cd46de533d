"""The light curve, merged across stations.

Each station's magnitudes are made absolute, which is as if seen from 100 km, by its range at that moment. A station
that gives only a flux is shifted to match the others. The curves are merged by their median. A saturated point is a
lower limit, so it can only make the merged curve brighter.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from studio.astro.atmosphere import standard_density_kg_m3
from studio.astro.vectors import Array, norm
from studio.reduction.published import Published
from studio.reduction.published_vectors import point_ecef_km
from studio.reduction.solved_path import SolvedPath, StationFit
from studio.reduction.trajectory import Trajectory

_CREDIBLE_MAGNITUDES = (-30.0, 8.0)
"""For a track's brightest point: from brighter than the Sun to fainter than any meteor camera reaches."""
_WORST_DISAGREEMENT_MAG = 5.0
CALIBRATION_SIGMA_MAG = 0.5
"""What one camera's magnitudes are usually out by, short of saturation."""
_LEAST_COVERAGE = 0.5
_MOST_COMPARED = 200
_ABOUT_THE_PEAK_S = 0.1
DISAGREEING_MAG = 1.5
"""A spread between stations beyond which the light gives no mass."""
_ENDS_BELOW_THE_PEAK_MAG = 5.0
_MAY_SATURATE_MAG = -2.0
"""As a camera sees it. Most video cameras saturate before this, and few files say so."""


@dataclass(frozen=True, eq=False)
class Photometry:
    """One station's brightness as if from 100 km. A bare flux is shifted to match the others."""

    station: str
    indices: np.ndarray
    time_s: Array
    magnitude: Array
    calibrated: bool
    saturated: np.ndarray
    brightest_apparent_mag: float

    def at(self, time_s: Array) -> Array:
        return np.interp(time_s, self.time_s, self.magnitude, left=np.nan, right=np.nan)

    def is_saturated_at(self, time_s: Array) -> np.ndarray:
        return np.interp(time_s, self.time_s, self.saturated if len(self.saturated) else 0 * self.time_s) > 0


@dataclass(frozen=True, eq=False)
class LightCurve:
    stations: tuple[Photometry, ...]
    set_aside: dict[str, str]
    """Why, by station."""
    magnitude: Array
    """At each of the trajectory's times; NaN where nobody measured."""
    glow_below_peak_mag: Array
    """For drawing. Where too little was measured, it is the power that drag takes from the body."""
    glow_is_measured: bool
    peak_s: float

    @property
    def is_absolute(self) -> bool:
        return any(station.calibrated for station in self.stations)

    @property
    def _at_the_peak(self) -> list[tuple[Photometry, float]]:
        """The calibrated stations that saw the brightest moment, each with its own magnitude about then."""
        near = [(s, s.magnitude[np.abs(s.time_s - self.peak_s) < _ABOUT_THE_PEAK_S]) for s in self.stations]
        return [(station, float(values.min())) for station, values in near if station.calibrated and len(values)]

    @property
    def brightest_apparent_mag(self) -> float:
        """For the camera that was least dazzled."""
        return max((station.brightest_apparent_mag for station, _ in self._at_the_peak), default=np.inf)

    @property
    def spread_mag(self) -> float:
        """How much the stations disagree about the peak, as a standard deviation."""
        return float(np.std([magnitude for _, magnitude in self._at_the_peak] or [0]))

    @property
    def peak_is_lower_limit(self) -> bool | None:
        """None if no file flags saturation."""
        flagged = [station for station in self.stations if len(station.saturated)]
        return any(station.saturated[np.argmin(station.magnitude)] for station in flagged) if flagged else None

    @property
    def may_be_saturated(self) -> bool:
        """No file flags saturation, but it was bright enough to saturate most cameras."""
        return self.peak_is_lower_limit is None and self.brightest_apparent_mag < _MAY_SATURATE_MAG

    @property
    def peak(self) -> tuple[float, float] | None:
        """The absolute magnitude and its error, from the calibration and the stations' disagreement."""
        if not self.is_absolute or np.isnan(self.magnitude).all():
            return None
        return float(np.nanmin(self.magnitude)), float(np.hypot(CALIBRATION_SIGMA_MAG, self.spread_mag))


def _photometry(solution: SolvedPath, fit: StationFit) -> Photometry | str | None:
    """A station's light curve, or why it is set aside."""
    sighting = fit.rays.sighting
    if fit.time_s is None or fit.inliers is None or sighting.brightness_kind is None:
        return "its brightness column is a dummy" if fit.used and sighting.dummy_brightness else None
    values, calibrated = np.array(sighting.brightness, float)[fit.rays.rows], sighting.brightness_kind == "magnitude"
    if not calibrated:
        values = -2.5 * np.log10(np.where(values > 0, values, np.nan))
    good = np.flatnonzero(np.isfinite(values) & fit.inliers)
    good = good[np.argsort(fit.time_s[good], kind="stable")]
    if len(good) < 3 or np.ptp(values[good]) == 0:
        return "its brightness column holds no curve"
    if calibrated and not _CREDIBLE_MAGNITUDES[0] < values[good].min() < _CREDIBLE_MAGNITUDES[1]:
        return f"its magnitudes, {values[good].min():+.1f} to {values[good].max():+.1f}, are implausible"
    range_km = norm(solution.trajectory.position_at(fit.time_s[good]) - fit.rays.origin_ecef_km)
    saturated = np.array(sighting.saturated)[fit.rays.rows][good] if sighting.saturated else np.zeros(0, bool)
    absolute = values[good] - 5 * np.log10(range_km / 100)
    return Photometry(fit.id, good, fit.time_s[good], absolute, calibrated, saturated, float(values[good].min()))


def _merged(stations: list[Photometry], time_s: Array) -> Array:
    """The median of those that are not saturated, unless one that is shows it to be brighter still."""
    if not stations:
        return np.full(len(time_s), np.nan)
    curves = np.array([station.at(time_s) for station in stations])
    clipped = np.array([station.is_saturated_at(time_s) for station in stations])
    sound = np.ma.median(np.ma.masked_invalid(np.where(clipped, np.nan, curves)), axis=0).filled(np.nan)
    return np.fmin(sound, np.fmin.reduce(np.where(clipped, curves, np.nan)))


def _offset(station: Photometry, others: list[Photometry]) -> float | None:
    some = slice(None, None, 1 + len(station.time_s) // _MOST_COMPARED)
    differences = _merged(others, station.time_s[some]) - station.magnitude[some]
    return float(np.nanmedian(differences)) if np.isfinite(differences).any() else None


def _glow_about_the_peak(path: Trajectory, given: Published) -> Array | None:
    """An illustration that is brightest where the source says, if it does.

    Above that point it is no brighter than the thinner air allows, since drag does work in proportion to the density.
    """
    if "peak" in given.located:
        peak = np.argmin(norm(path.position_ecef_km - point_ecef_km(given, "peak")))
    elif given.peak_height_km is not None:
        peak = np.argmin(np.abs(path.height_msl_km - given.peak_height_km))
    else:
        return None
    after_s, peak_s = path.time_s - path.time_s[peak], path.time_s[peak]
    away = np.abs(after_s) / np.maximum(np.where(after_s < 0, peak_s, path.duration_s - peak_s), 0.1 * path.duration_s)
    density = standard_density_kg_m3(path.height_msl_km)
    return np.maximum(_ENDS_BELOW_THE_PEAK_MAG * away**1.5, 2.5 * np.log10(density[peak] / density))


def light_curve(solution: SolvedPath) -> LightCurve:
    ranged = () if solution.basis == "eyewitnesses" else solution.stations  # absolute magnitudes need true distances
    path, found = solution.trajectory, {fit.id: _photometry(solution, fit) for fit in ranged}
    set_aside = {station: why for station, why in found.items() if isinstance(why, str)}
    measured = sorted(
        (p for p in found.values() if isinstance(p, Photometry)), key=lambda p: (not p.calibrated, -np.ptp(p.time_s))
    )
    calibrated = [station for station in measured if station.calibrated]
    kept: list[Photometry] = []
    for station in measured:
        if station.calibrated:
            apart = _offset(station, calibrated) if len(calibrated) > 2 else None
            if abs(apart or 0) > _WORST_DISAGREEMENT_MAG:
                set_aside[station.station] = f"its magnitudes differ from the others’ by {abs(apart or 0):.0f}"
            else:
                kept.append(station)
        elif (shift := _offset(station, kept) if kept else -station.magnitude.min()) is not None:
            kept.append(replace(station, magnitude=station.magnitude + shift))
        else:
            set_aside[station.station] = "its flux overlaps no other light curve"
    magnitude = _merged(kept, path.time_s)
    known = np.isfinite(magnitude)
    if known.mean() >= _LEAST_COVERAGE:
        glow = gaussian_filter1d(np.interp(path.time_s, path.time_s[known], magnitude[known]), 3.5)
    elif solution.event.published and (drawn := _glow_about_the_peak(path, solution.event.published)) is not None:
        glow = drawn
    else:
        left = np.linspace(1, 0, len(path.time_s))
        power = standard_density_kg_m3(path.height_msl_km) * path.speed_km_s**3 * left**1.5
        glow = -2.5 * np.log10(np.maximum(power / max(power.max(), 1e-300), 1e-3))
    peak_s = float(path.time_s[np.argmin(np.where(known, magnitude, np.inf))])
    return LightCurve(
        tuple(kept), set_aside, magnitude, glow - glow.min(), bool(known.mean() >= _LEAST_COVERAGE), peak_s
    )
