"""The stage of an event that only one camera saw. It stands at that camera, since nobody knows where the meteor was."""

from functools import cached_property

import numpy as np

from studio.astro import earth
from studio.astro.gazetteer import Town
from studio.astro.vectors import Array, norm
from studio.maps.source import Need
from studio.reduction.sky_track import SkyTrack
from studio.reduction.solution import Solution
from studio.scene.brilliance import Brilliance
from studio.scene.fan import Fan
from studio.scene.film import LAYERS, Privacy
from studio.scene.stage import TERRAIN_RADIUS_KM, TERRAIN_RESOLUTION_M, Stage

_WITHOUT_A_PATH = {
    *("atmosphere", "stars", "borders", "graticule", "countries", "towns", "horizon", "constellations"),
    *("stations", "footage", "recording", "overlay", "sky_track", "fan", "usual_heights"),
    *("scale", "labels", "readouts", "figures", "credits", "marks"),
}
"""The layers that need no path. Any other, including one that is added later, is never shown."""
_VAGUENESS_KM: dict[Privacy, float] = {"exact": 0.0, "rounded": 8.0, "hidden": 80.0}
"""The furthest that the rounding of its place can move a camera."""
_ASSUMED_PEAK_MAG, _ASSUMED_RISE_MAG = -6.0, 4.0
_SUBURB_KM = 20.0


class LoneStage(Stage):
    """Its `path` only stands in for one. Whatever is shown must come from `track` and `fan`."""

    unshown = frozenset(LAYERS) - _WITHOUT_A_PATH

    def __init__(self, solution: Solution) -> None:
        super().__init__(solution)
        self.track = SkyTrack(solution)
        self._stand_at(self.track.fit.rays.origin_ecef_km)

    def _stand_at(self, place: Array) -> None:
        self.centre = earth.ground_below(place)
        self.axes = earth.horizon_axes_at(self.centre)
        self.fan = Fan(self.track, self.centre, _VAGUENESS_KM[self.privacy])
        for name in ("towns", "zone", "sun_lift", "ground_track"):
            vars(self).pop(name, None)

    def veiled(self, privacy: Privacy) -> Stage:
        """All that is drawn about the camera moves with it to its blurred place."""
        stage = super().veiled(privacy)
        if stage is not self and isinstance(stage, LoneStage) and stage.fan is self.fan:
            stage._stand_at(stage.stations[0].position)
        return stage

    @cached_property
    def brilliance(self) -> Brilliance:
        """The magnitudes are those that the camera saw, and not absolute ones."""
        track = self.track
        below_mag = track.below_peak_mag
        if below_mag is None:
            below_mag = _ASSUMED_RISE_MAG * np.abs(np.linspace(-1, 1, len(track.time_s))) ** 3
        if track.brightest_mag is None:
            return Brilliance(_ASSUMED_PEAK_MAG + below_mag, "assumed")
        return Brilliance(track.brightest_mag + below_mag, "measured", is_lower_limit=True)

    @cached_property
    def flare(self) -> float | None:
        return None

    @cached_property
    def namesake(self) -> Town | None:
        return None

    @cached_property
    def terrain_needs(self) -> tuple[Need, ...]:
        site = self.track.fit.rays.site
        return (Need(round(site.lat_deg, 1), round(site.lon_deg, 1), TERRAIN_RADIUS_KM, TERRAIN_RESOLUTION_M),)

    @cached_property
    def ground_track(self) -> Array:
        return np.tile(self.centre, (len(self.track.time_s), 1))

    @property
    def last_known(self) -> Array:
        return self.centre

    @cached_property
    def towns(self) -> list[Town]:
        """The towns about the fan, but for those that the camera and the places to ask already stand for."""
        named = [earth.to_ecef_km(town.lat_deg, town.lon_deg) for town in self.fan.towns_to_ask]
        named += [self.centre] * (self.privacy == "exact")
        return [
            town
            for town in self.towns_about(self.fan.middle, self.fan.width_km)
            if all(norm(earth.to_ecef_km(town.lat_deg, town.lon_deg) - place) > _SUBURB_KM for place in named)
        ]


def lone(stage: Stage) -> LoneStage:
    """The stage, for code that runs only when there is no path."""
    assert isinstance(stage, LoneStage)
    return stage
