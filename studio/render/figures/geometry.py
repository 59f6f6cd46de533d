"""Figures of where it was: on the sky, over the ground, and about the Sun."""

import numpy as np

from studio.astro import earth
from studio.astro.catalogues import asteroids, stars
from studio.astro.ephemeris import planet_orbit, planet_state
from studio.astro.kepler import Orbit
from studio.astro.vectors import Array, from_angles, norm, unit
from studio.reduction.radiant import trace_origin
from studio.reduction.solution import Solution, Version
from studio.render.figures.plot import FAINT, FIT, INK, Plot

_AROUND = np.linspace(0, 2 * np.pi, 181)
_POSSIBLE_ORBITS = 30
_PLANETS = {"Earth": "#6cb8ff", "Mars": "#ee8a6c", "Jupiter": "#e6c8a0"}


def sky_tracks(plot: Plot) -> None:
    """An equidistant chart about the radiant, on which every great circle through it is a straight line."""
    stage, solution = plot.stage, plot.stage.solution
    radiant, to_j2000 = solution.origin.apparent, stage.ecef_from_j2000
    east, north, centre = earth.horizon_axes(radiant.lat_deg, radiant.lon_deg)

    def chart(directions: Array) -> Array:
        flat = np.stack([directions @ east, directions @ north], axis=-1)
        return (np.degrees(np.arctan2(norm(flat), directions @ centre))[..., None] * unit(flat)).T

    axes = plot.axes("Degrees east of the radiant", "Degrees north", 121, aspect="equal")
    tracks = [chart(fit.rays.directions @ to_j2000) for fit in plot.stations]
    low, high = (
        np.hstack([*tracks, np.zeros((2, 1))]).min(axis=1) - 8,
        np.hstack([*tracks, np.zeros((2, 1))]).max(axis=1) + 8,
    )
    bright = stars(4.2)
    axes.scatter(*chart(bright.direction_j2000), s=1.6 * (4.8 - bright.magnitude) ** 1.7, color=FAINT, linewidths=0)
    for fit, track in zip(plot.stations, tracks, strict=True):
        axes.plot(*np.c_[np.zeros(2), np.median(track, axis=1)], color=plot.colour(fit), lw=0.7, ls="--")
        plot.points(axes, fit, *track)
    axes.scatter(0, 0, marker="+", s=90, color=FIT)
    axes.set(xlim=(high[0], low[0]), ylim=(low[1], high[1]))

    def offset_arcmin(version: Version) -> Array:
        return 60 * chart(from_angles(version.origin.apparent.lon_deg, version.origin.apparent.lat_deg))

    close = plot.axes("Arcminutes east", "Arcminutes north", 122, aspect="equal")
    errors = solution.errors(offset_arcmin)
    if solution.has_worst_cases:
        close.scatter(*errors.T, s=10, color=FIT, label="Worst-case clones")
    else:
        ellipse = np.linalg.cholesky(errors.T @ errors + 1e-12 * np.eye(2)) @ [np.cos(_AROUND), np.sin(_AROUND)]
        for sigmas, alpha in ((2, 0.2), (1, 0.45)):
            close.fill(*(sigmas * ellipse), color=FIT, alpha=alpha, lw=0, label=f"{sigmas}σ")
    close.scatter(0, 0, marker="+", s=90, color=INK)
    close.set_title(f"RA {radiant.lon_deg:.2f}°, Dec {radiant.lat_deg:+.2f}°", fontsize="medium")
    close.set_adjustable("datalim")
    close.invert_xaxis()
    handles = zip(axes.get_legend_handles_labels(), close.get_legend_handles_labels(), strict=True)
    close.legend(*(a + b for a, b in handles), loc="upper left", bbox_to_anchor=(1.01, 1), markerscale=1.8)


def path_over_the_ground(plot: Plot) -> None:
    stage = plot.stage

    def local(points: Array) -> Array:
        return np.vstack([((points - stage.centre) @ stage.axes[:2].T).T, earth.to_geodetic(points)[2]])

    axes = plot.axes("km east", "km north", projection="3d")
    path = local(stage.path.position_ecef_km)
    axes.plot(*path, color=plot.accent or FIT, lw=2.5, label="Path")
    axes.plot(*path[:2], 0, color=INK, lw=1.2, label="Vertical projection")
    for x, y, z in path.T[::20]:
        axes.plot([x, x], [y, y], [0, z], color=INK, lw=0.5, alpha=0.5)
    for fit, mark in zip(plot.stations, stage.stations, strict=True) if stage.privacy != "hidden" else ():
        fan = local(np.vstack([mark.tips[0], mark.position, mark.tips[-1]]))
        axes.plot(*fan, color=plot.colour(fit), lw=0.7, alpha=0.8)
        axes.scatter(*fan[:, 1], color=plot.colour(fit), s=14, label=plot.name(fit))
    axes.set(zlabel="km above sea level", zlim=(0, path[2].max()))
    axes.set_aspect("equal")
    axes.locator_params(nbins=4)
    axes.view_init(24, 90 - stage.path.azimuth_and_slope_deg[0] + 70)
    axes.legend(loc="upper left", bbox_to_anchor=(1.15, 1), ncols=1 + len(stage.stations) // 12)


def _possible_orbits(solution: Solution) -> list[Orbit]:
    velocities = solution.draws(lambda version: version.trajectory.entry_velocity_ecef_km_s, _POSSIBLE_ORBITS)
    origins = (trace_origin(solution.stated_utc, solution.trajectory.stated_ecef_km, drawn) for drawn in velocities)
    return [origin.orbit for origin in origins if origin.orbit]


def orbit_from_above(plot: Plot) -> None:
    stage, shower = plot.stage, plot.stage.solution.analysis.shower
    if (orbit := stage.solution.origin.orbit) is None:
        plot.nothing("It was slower than escape speed, so there is no orbit about the Sun.")
        return

    def outline(of: Orbit) -> Array:
        return of.position_au(np.linspace(-1, 1, 1500) * of.anomaly_within_rad(12))[:, :2].T

    axes = plot.axes("au, toward the vernal equinox", "au", aspect="equal", xlim=(-6, 6), ylim=(-6, 6))
    axes.scatter(*asteroids().positions_au(stage.tt_days)[:, :2].T, s=0.7, color=FAINT, linewidths=0, rasterized=True)
    axes.scatter(0, 0, s=40, color="#ffe2ae")
    for name, colour in _PLANETS.items():
        axes.plot(*outline(planet_orbit(name, stage.tt_days)), color=colour, lw=0.8, label=name)
        axes.scatter(*planet_state(name, stage.tt_days)[0][:2], s=16, color=colour)
    for index, other in enumerate(_possible_orbits(stage.solution) if stage.is_rough else ()):
        label = None if index else "Others that the errors allow"
        axes.plot(*outline(other), color=plot.accent or FIT, lw=0.6, alpha=0.25, label=label)
    axes.plot(*outline(orbit), color=plot.accent or FIT, lw=2, label="Meteoroid")
    if shower:
        axes.plot(*outline(shower.orbit), color="#ee8fc4", lw=1, ls=":", label=shower.name)
    if shower and shower.parent_orbit:
        axes.plot(*outline(shower.parent_orbit), color="#ee8fc4", lw=1.2, ls="--", label=shower.parent)
    plot.legend(axes)
