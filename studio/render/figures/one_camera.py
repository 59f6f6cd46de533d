"""Figures of what one camera saw. They use its directions and times, and nothing of the stand-in for a path."""

from typing import Any

import numpy as np

from studio.astro import earth
from studio.reduction.solution import StationFit
from studio.render.figures.plot import FAINT, FIT, INK, Plot
from studio.scene.lone_stage import lone

_STRAYS = "Off the track: not fitted"
PHRASES = ("Azimuth (degrees)", "Altitude (degrees)", "Apparent magnitude", "Fitted track", "Close up", _STRAYS)
"""The words of these figures, which a film translates."""
_MARGIN_DEG = 3.0


def _name_the_strays(plot: Plot, axes: Any, fit: StationFit, drawn: np.ndarray | slice = slice(None)) -> None:
    """Put the crosses in the legend, if there are any among the sight-lines that are `drawn`."""
    assert fit.inliers is not None
    if not fit.inliers[drawn].all():
        axes.scatter([], [], s=14, color=plot.colour(fit), marker="x", linewidths=0.9, label=_STRAYS)


def track(plot: Plot) -> None:
    """The whole sky as on a map, with north up and east to the right, and then the track as the camera faced it."""
    seen, colour = lone(plot.stage).track, plot.accent or FIT
    whole = plot.axes("", "", 121, projection="polar", theta_direction=-1, theta_offset=np.pi / 2)
    whole.set_thetagrids(range(0, 360, 90), ["N", "E", "S", "W"])
    whole.set_rgrids(
        [30, 60], ["60°", "30°"], angle=seen.azimuth_deg[len(seen.time_s) // 2] + 180, color=FAINT, fontsize="small"
    )
    whole.set_ylim(0, 90)
    turns, from_zenith_deg = np.radians(seen.azimuth_deg), 90 - seen.altitude_deg.clip(0)
    whole.plot(np.unwrap(turns), from_zenith_deg, color=colour, lw=2.2, solid_capstyle="round")
    if seen.is_timed:
        whole.scatter(turns[-1], from_zenith_deg[-1], s=36, color=colour, zorder=3)

    close, rays = plot.axes("Azimuth (degrees)", "Altitude (degrees)", 122), seen.fit.rays
    azimuth_deg, measured_deg = earth.to_azimuth_altitude(rays.directions, earth.horizon_axes_at(rays.origin_ecef_km))
    unwrapped_deg = np.unwrap(seen.azimuth_deg, period=360)
    middle_deg = (unwrapped_deg[0] + unwrapped_deg[-1]) / 2
    close.plot(unwrapped_deg, seen.altitude_deg, color=colour, lw=1, label="Fitted track", zorder=0)
    plot.points(close, seen.fit, middle_deg + (azimuth_deg - middle_deg + 180) % 360 - 180, measured_deg)
    _name_the_strays(plot, close, seen.fit)
    if seen.is_timed:
        for index, time_s in ((0, "0"), (-1, f"{seen.duration_s:.1f}")):
            place = (unwrapped_deg[index], seen.altitude_deg[index])
            rise_pt = 12 if seen.altitude_deg[index] > seen.altitude_deg[-1 - index] else -12
            close.annotate(f"{time_s} s", place, (0, rise_pt), textcoords="offset points", ha="center", va="center")
    close.set_xlim(unwrapped_deg.min() - _MARGIN_DEG, unwrapped_deg.max() + _MARGIN_DEG)
    close.set_ylim(seen.altitude_deg.min() - _MARGIN_DEG, min(seen.altitude_deg.max() + _MARGIN_DEG, 90))
    close.xaxis.set_major_formatter(lambda degrees, _: f"{degrees % 360:g}")
    close.grid()
    close.set_axisbelow(True)
    close.legend()


def brightness(plot: Plot) -> None:
    fit = lone(plot.stage).track.fit
    assert fit.time_s is not None
    sighting, is_calibrated = fit.rays.sighting, fit.rays.sighting.brightness_kind == "magnitude"
    magnitude = np.array(sighting.brightness, float)[fit.rays.rows]
    if not is_calibrated:
        magnitude = -2.5 * np.log10(np.where(magnitude > 0, magnitude, np.nan) / np.nanmax(magnitude))
    axes = plot.axes(
        "Seconds after first light", "Apparent magnitude" if is_calibrated else "Magnitudes below the peak"
    )
    known = np.flatnonzero(np.isfinite(magnitude))
    plot.points(axes, fit, fit.time_s[known], magnitude[known], known)
    _name_the_strays(plot, axes, fit, known)
    if any(sighting.saturated):
        clipped = np.array(sighting.saturated)[fit.rays.rows]
        style = {"marker": 10, "ms": 4, "ls": "", "color": INK, "label": "Saturated: at least this bright"}
        axes.plot(fit.time_s[clipped], magnitude[clipped], **style)
    axes.invert_yaxis()
    plot.legend(axes)
