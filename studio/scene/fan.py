"""The ground under one camera's sight-lines: where its meteor may have been, and where to ask for more footage.

Places are worked out on a chart about the camera, in km east and north, which keeps bearings and distances true.
"""

from functools import cached_property

import numpy as np
from scipy.spatial import ConvexHull

from studio.astro import earth
from studio.astro.gazetteer import Town, towns
from studio.astro.vectors import Array, from_angles, interpolate, norm, unit
from studio.reduction.sky_track import SkyTrack

USUAL_HEIGHTS_KM = (20.0, 120.0)
"""Nearly all meteors shine between these heights."""
_FADED_AT_KM, _MIDDLING_KM = 190.0, 60.0
_LEAST_MARGIN_KM, _MARGIN_OF_REACH = 4.0, 0.02
_OUTLINE_POINTS = 360
_ASKED_WITHIN_KM = (140.0, 280.0)
"""Towns are sought within half the band's width, but within these limits, and lie apart by a share of that."""
_APART_SHARE, _LEAST_BASELINE_KM, _LEAST_CROSSING_DEG, _MOST_ASKED = 0.4, 50.0, 25.0, 3


class Fan:
    """`place` is where the camera is shown, which may be up to `vagueness_km` from where it stands."""

    def __init__(self, track: SkyTrack, place: Array, vagueness_km: float = 0.0) -> None:
        self._track, self._place, self._vagueness_km = track, place, vagueness_km
        self._axes = earth.horizon_axes_at(place)

    def _under(self, height_km: float) -> Array:
        """The place on the chart under each sight-line, where that has risen to a height."""
        altitude = np.radians(np.maximum(self._track.altitude_deg, 0))
        arc = np.arccos(np.cos(altitude) / (1 + height_km / earth.MEAN_RADIUS_KM)) - altitude
        level = earth.from_azimuth_altitude(self._track.azimuth_deg, 0, np.eye(3))[:, :2]
        return earth.MEAN_RADIUS_KM * arc[:, None] * level

    def _on_the_earth(self, chart_km: Array) -> Array:
        arc = norm(chart_km)[..., None] / earth.MEAN_RADIUS_KM
        toward = np.sinc(arc / np.pi) * (chart_km / earth.MEAN_RADIUS_KM) @ self._axes[:2] + np.cos(arc) * self._axes[2]
        rise = earth.MEAN_RADIUS_KM * (toward - self._axes[2])
        return earth.ground_below((self._place + rise).reshape(-1, 3)).reshape(rise.shape)

    @cached_property
    def rays(self) -> Array:
        """Rows of points under the sight-lines, at even steps out from the camera to beyond any meteor."""
        return self._on_the_earth(np.linspace(0, 1, 25)[:, None, None] * self._under(_FADED_AT_KM))

    @cached_property
    def _band_km(self) -> Array:
        corners = np.vstack([self._under(height_km)[::6] for height_km in USUAL_HEIGHTS_KM])
        error_rad = float(np.median(self._track.fit.rays.error_rad))
        margin_km = _LEAST_MARGIN_KM + self._vagueness_km + (_MARGIN_OF_REACH + 2 * error_rad) * norm(corners)
        circle = from_angles(np.arange(0, 360, 10), 0)[:, :2]
        cloud = (corners[:, None] + margin_km[:, None, None] * circle).reshape(-1, 2)
        hull = cloud[ConvexHull(cloud).vertices]
        closed = np.vstack([hull, hull[0]])
        round_km = np.append(0, norm(np.diff(closed, axis=0)).cumsum())
        steps_km = np.linspace(0, round_km[-1], _OUTLINE_POINTS + 1)
        return interpolate(steps_km, round_km, closed)

    @cached_property
    def band(self) -> Array:
        """The closed outline of the ground that it was over, if it shone at usual heights. The steps are even."""
        return self._on_the_earth(self._band_km)

    @cached_property
    def middle(self) -> Array:
        return self._on_the_earth(self._band_km.mean(axis=0))

    @property
    def width_km(self) -> float:
        return float(norm(np.ptp(self._band_km, axis=0)))

    @cached_property
    def towns_to_ask(self) -> list[Town]:
        """Large towns that probably saw it, from well to one side of the camera's plane. Best first.

        Another camera in that plane would add nothing, however far away it stood.
        """
        track, gazetteer = self._track, towns()
        below = self._on_the_earth(self._under(_MIDDLING_KM)[np.argmax(track.directions @ track.middle)])
        distance_km = gazetteer.distances_km(below)
        reach_km = np.clip(self.width_km / 2, *_ASKED_WITHIN_KM)
        near = np.flatnonzero(distance_km < reach_km)
        sights_km = earth.MEAN_RADIUS_KM * (gazetteer.up[near] - earth.horizon_axes_at(below)[2])
        sights = unit(sights_km - _MIDDLING_KM * unit(below))
        crossing = np.abs(sights @ unit(np.cross(track.directions[0], track.directions[-1])))
        worth = crossing**2 * np.sqrt(gazetteer.population[near]) / (distance_km[near] + reach_km / 2)
        worth *= crossing > np.sin(np.radians(_LEAST_CROSSING_DEG))
        worth *= gazetteer.distances_km(self._place)[near] > _LEAST_BASELINE_KM
        chosen: list[Town] = []
        while len(chosen) < _MOST_ASKED and worth.any():
            best = int(np.argmax(worth))
            chosen.append(gazetteer.town(int(near[best]), distance_km[near[best]]))
            worth *= norm(sights_km - sights_km[best]) > _APART_SHARE * reach_km
        return chosen
