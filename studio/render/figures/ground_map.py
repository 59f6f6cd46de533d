"""A flat map about a point, in km east and north, with its land, its borders and its larger towns."""

from typing import Any

import cv2
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from studio.astro import earth
from studio.astro.gazetteer import towns
from studio.astro.vectors import Array, norm, to_angles, unit
from studio.render.earth.region import Region
from studio.render.figures.plot import FAINT, INK, PAPER, Plot
from studio.scene.camera import TO_UNIT_SPHERE

_SEA, _LAND = "#0c111a", "#222831"
_MOST_TOWNS, _TOWNS_TRIED, _POINTS_ACROSS = 9, 300, 900
_NAME_ROOM = np.array([0.27, 0.09])
"""The room that a town's name needs across and down, as shares of the map's side."""
_RIMMED = [withStroke(linewidth=2, foreground=PAPER, alpha=0.85)]


class GroundMap:
    """A square map that holds some places. Distances and bearings from its middle are true."""

    def __init__(self, plot: Plot, position: int, held_ecef_km: Array) -> None:
        self._horizon = plot.stage.axes
        self._centre = plot.stage.centre
        held_km = self.flat_km(held_ecef_km)
        self.middle_km = (held_km.min(axis=0) + held_km.max(axis=0)) / 2
        self.half_km = 0.56 * float(np.ptp(held_km, axis=0).max())
        (west, south), (east, north) = self.middle_km - self.half_km, self.middle_km + self.half_km
        self.axes: Any = plot.axes("km east", "km north", position, aspect="equal", facecolor=_SEA)
        self.axes.set(xlim=(west, east), ylim=(south, north), autoscale_on=False)
        self._draw_ground()

    def flat_km(self, positions_ecef_km: Array) -> Array:
        local = (positions_ecef_km - self._centre) @ self._horizon.T
        level = local[..., :2]
        arc = np.arctan2(norm(level), local[..., 2] + earth.MEAN_RADIUS_KM)
        return earth.MEAN_RADIUS_KM * arc[..., None] * unit(level)

    def _lines_km(self, name: str) -> list[Array]:
        """Thinned to what can be seen, which keeps a vector file small."""
        reach_km = float(norm(self.middle_km)) + 1.5 * self.half_km
        lines = Region.around(self._centre).lines(name, min(np.degrees(reach_km / earth.MEAN_RADIUS_KM) + 2, 60))
        step_km, view, kept = 2 * self.half_km / _POINTS_ACROSS, self.axes.viewLim, []
        for line in (self.flat_km(line / TO_UNIT_SPHERE) for line in lines):
            if view.overlaps(Bbox([line.min(axis=0), line.max(axis=0)])):
                line = line.clip(self.middle_km - 1.1 * self.half_km, self.middle_km + 1.1 * self.half_km)
                kept.append(line[np.r_[True, np.diff(np.round(line / step_km), axis=0).any(axis=1)]])
        return [line for line in kept if len(line) > 1]

    def _draw_ground(self) -> None:
        """Lakes and their islands nest inside the coasts, so filling by parity cuts them all."""
        side = _POINTS_ACROSS
        land = np.zeros((side, side), np.uint8)
        corner_km, shores = self.middle_km - self.half_km, self._lines_km("shores")
        pixels = [
            np.round(16 * ((line - corner_km) * side / (2 * self.half_km) - 0.5)).astype(np.int32) for line in shores
        ]
        cv2.fillPoly(land, pixels, 1, shift=4)
        extent = (*self.axes.get_xlim(), *self.axes.get_ylim())
        self.axes.imshow(land, ListedColormap([_SEA, _LAND]), vmin=0, vmax=1, origin="lower", extent=extent)
        self.axes.add_collection(LineCollection(shores, colors=FAINT, linewidths=0.35, alpha=0.7))
        self.axes.add_collection(LineCollection(self._lines_km("borders"), colors=FAINT, linewidths=0.6))

    def name_towns(self) -> None:
        """The largest towns whose names have room."""
        gazetteer, taken = towns(), np.empty((0, 2))
        near = np.flatnonzero(gazetteer.distances_km(self._centre) < norm(self.middle_km) + 1.5 * self.half_km)
        places_km = self.flat_km(earth.to_ecef_km(*to_angles(gazetteer.up[near])[::-1]))
        shares = (places_km - self.middle_km) / (2 * self.half_km)
        for row in np.flatnonzero((np.abs(shares) < (0.42, 0.44)).all(axis=1))[:_TOWNS_TRIED]:
            if len(taken) < _MOST_TOWNS and (np.abs(taken - shares[row]) > _NAME_ROOM).any(axis=1).all():
                taken = np.vstack([taken, shares[row]])
                self.axes.scatter(*places_km[row], s=7, marker="s", color=INK, ec=PAPER, lw=0.4, zorder=6)
                self.axes.annotate(
                    gazetteer.town(int(near[row]), 0).name,
                    places_km[row],
                    (0, 3.5),
                    textcoords="offset points",
                    ha="center",
                    fontsize="x-small",
                    path_effects=_RIMMED,
                    clip_on=True,
                    zorder=6,
                ).set_in_layout(False)
