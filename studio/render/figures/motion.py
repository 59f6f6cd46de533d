"""Figures of how it flew and shone, and of how well the solution fits."""

from typing import Any

import numpy as np
from matplotlib.ticker import FixedLocator

from studio.astro.vectors import Array
from studio.reduction import flight
from studio.render.figures.plot import FAINT, FIT, INK, Plot

_TIME = "Seconds after first light"
_SPEEDS_A_STATION = 14
_LINEAR_ARCMIN = 10


def _fit_vertical_axis(axes: Any, values: list[Array]) -> None:
    """Fit the vertical axis to nearly all the values, so that a stray point does not flatten the rest."""
    low, high = np.percentile(np.concatenate(values), [0.5, 99.5])
    axes.set_ylim(low - 0.2 * (high - low) - 1e-3, high + 0.2 * (high - low) + 1e-3)


def residuals(plot: Plot) -> None:
    axes = plot.axes(_TIME, "Miss across (arcmin)")
    axes.axhline(0, color=FAINT, lw=0.8)
    for fit in plot.stations:
        assert fit.misses is not None and fit.time_s is not None
        plot.points(axes, fit, fit.time_s, fit.misses.across_arcmin)
    if np.abs(axes.dataLim.intervaly).max() > _LINEAR_ARCMIN:  # so that a stray point does not flatten the rest
        axes.set_yscale("symlog", linthresh=_LINEAR_ARCMIN, linscale=1.5)
        ticks = [sign * tick for sign in (-1, 1) for tick in (5, 10, 30, 100, 1000)]
        axes.yaxis.set_major_locator(FixedLocator(sorted([0, *ticks])))
        axes.yaxis.set_major_formatter("{x:g}")
    plot.legend(axes)


def lag(plot: Plot) -> None:
    path, axes, lags = plot.stage.path, plot.axes(_TIME, "Lag on the entry speed (km)"), []
    for fit in (fit for fit in plot.stations if fit.rays.is_timed):
        assert fit.misses is not None and fit.time_s is not None
        lags.append(path.entry_speed_km_s * fit.time_s - fit.misses.distance_km)
        plot.points(axes, fit, fit.time_s, lags[-1])
    axes.plot(path.time_s, path.entry_speed_km_s * path.time_s - path.distance_km, **plot.main_line("Solution"))
    _fit_vertical_axis(axes, lags)
    plot.legend(axes)


def light_curve(plot: Plot) -> None:
    light, fits = plot.stage.solution.analysis.light, {fit.id: fit for fit in plot.stations}
    if not light.stations:
        plot.nothing("No station has usable photometry.")
        return
    axes = plot.axes(_TIME, "Absolute magnitude" if light.is_absolute else "Magnitudes below the peak")
    for station in light.stations:
        note = "" if station.calibrated else ", shape only"
        plot.points(axes, fits[station.station], station.time_s, station.magnitude, station.indices, note)
    clipped = [(s.time_s[s.saturated], s.magnitude[s.saturated]) for s in light.stations if s.saturated.any()]
    if clipped:
        axes.plot(*np.hstack(clipped), marker=10, ms=4, ls="", color=INK, label="Saturated: at least this bright")
    axes.plot(plot.stage.path.time_s, light.magnitude, **plot.main_line("Merged"))
    axes.invert_yaxis()
    plot.legend(axes)


def height_and_speed(plot: Plot) -> None:
    path, analysis, axes = (
        plot.stage.path,
        plot.stage.solution.analysis,
        plot.axes("Speed (km/s)", "Height above sea level (km)"),
    )
    for fit in (fit for fit in plot.stations if fit.rays.is_timed):
        assert fit.misses is not None and fit.time_s is not None and fit.inliers is not None
        good = np.flatnonzero(fit.inliers)
        marks = good[:: max(len(good) // _SPEEDS_A_STATION, 2)]
        marks = marks[np.r_[True, np.diff(fit.time_s[marks]) > 0]] if len(marks) else marks
        time_s, speed = fit.time_s[marks], np.diff(fit.misses.distance_km[marks]) / np.diff(fit.time_s[marks])
        plot.points(
            axes, fit, speed, np.interp((time_s[1:] + time_s[:-1]) / 2, path.time_s, path.height_msl_km), marks[1:]
        )
    sigma = plot.stage.solution.sigma(lambda version: version.trajectory.speed_km_s)
    axes.fill_betweenx(
        path.height_msl_km, path.speed_km_s - sigma, path.speed_km_s + sigma, color=INK, alpha=0.25, lw=0
    )
    axes.plot(path.speed_km_s, path.height_msl_km, **plot.main_line("Solution"))
    if body := analysis.body:
        ratio = flight.speed_ratio(body["alpha"], body["beta"], analysis.air.scale_heights(path.height_msl_km))
        axes.plot(
            ratio * path.entry_speed_km_s,
            path.height_msl_km,
            color=INK if plot.accent else FIT,
            ls="--",
            label=f"α {body['alpha']:.3g}, β {body['beta']:.2g}",
        )
    plot.legend(axes)


def braking(plot: Plot) -> None:
    solution, colour = plot.stage.solution, plot.accent or FIT
    curves = {
        "Deceleration (km/s²)": lambda version: version.trajectory.deceleration_km_s2,
        "Dynamic pressure (MPa)": solution.analysis.dynamic_pressure_mpa,
    }
    for position, (name, measure) in enumerate(curves.items(), 121):
        axes, values, sigma = plot.axes(_TIME, name, position), measure(solution), solution.sigma(measure)
        axes.fill_between(solution.trajectory.time_s, values - sigma, values + sigma, color=colour, alpha=0.3, lw=0)
        axes.plot(solution.trajectory.time_s, values, color=colour)


def alpha_beta(plot: Plot) -> None:
    solution = plot.stage.solution
    if (body := solution.analysis.body) is None:
        plot.nothing(solution.analysis.why_no_body or "")
        return
    assumed, axes = solution.event.assumptions, plot.axes("ln(α sin γ)", "ln β")
    x, y = (
        np.log(body["alpha"] * np.sin(np.radians(solution.trajectory.azimuth_and_slope_deg[1]))),
        np.log(body["beta"]),
    )
    unit_kg = flight.initial_mass_kg(1, 90, assumed)
    along = np.log(unit_kg / flight.SMALLEST_METEORITE_KG) / 3 - np.geomspace(1e-4, 12, 200)
    for mu, words, colour in (
        (0, "Possible: 50 g left if μ = 0", FAINT),
        (2 / 3, "Likely: 50 g left if μ = 2/3", "#2fd0a2"),
    ):
        limit = np.log(flight.dropper_beta(unit_kg * np.exp(-3 * along), mu))
        axes.fill_between(along, -12, limit, color=colour, alpha=0.25, label=words)
    errors = [min(body.values[name][1] / body[name], 3) for name in ("alpha", "beta")]
    axes.errorbar(
        x,
        y,
        errors[1],
        errors[0],
        "o",
        color=plot.accent or FIT,
        ms=4,
        label=f"This body: {solution.analysis.verdict.fate or 'fate not known'}",
    )
    axes.set(xlim=(min(x - 1, 0), max(x + 1, 7)), ylim=(min(y - 1, -3), max(y + 1, 4)))
    axes.set_title(flight.assumptions_words(assumed), fontsize="small", loc="left")
    plot.legend(axes)
