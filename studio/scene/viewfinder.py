"""Framing: what a subject is, and the means by which a shot finds the best view of one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import get_args

import numpy as np

from studio.astro import earth
from studio.astro.gazetteer import towns
from studio.astro.vectors import Array, from_angles, norm, unit
from studio.scene.camera import FOCAL, Rig, Space, View
from studio.scene.footage_framing import Framing
from studio.scene.stage import Stage

Box = tuple[float, float, float, float]
"""The left, top, right and bottom of a part of the frame, as fractions of its width and height."""
LAST = 1000
"""The place in a list of something that asks for none."""
_SMALLEST_SUBJECT_KM = 100.0
_LOWEST_OVERVIEW_DEG = 14
_FRAMED_SIGMAS = 1.2
_STANDING_SUBJECTS = ("witness", "whole_sky")
_USUAL_SUBJECTS: dict[Space, str] = {"earth": "path", "sun": "orbit", "sky": "radiant"}


def ring(radius: float) -> Array:
    """Points on a circle about the origin, in the plane of the first two axes."""
    return radius * from_angles(np.arange(0, 360, 10), 0)


@dataclass(frozen=True)
class Subject:
    """A thing that a keyframe can aim at."""

    view: Callable[["Viewfinder", str, float], View]
    """Gives the best view. It is passed what follows the colon in a subject such as 'station:ID', and the time."""
    space: Space = "earth"
    moves: bool = False
    """Whether the view depends on the event time. If it does not, it is found once and kept."""
    title: str = ""
    """The subject's name in the editor's menu of what a keyframe follows. Without one, it is not listed there."""
    menu_place: int = LAST
    is_offered: Callable[[Stage | None], bool] = lambda stage: True
    """Whether that menu lists it for an event. There is no stage until the event is solved."""
    needs_path: bool = True
    """Whether it is framed about the path. For an event that has none, one camera's fan or track is framed instead."""


class Viewfinder:
    """Finds views of one event for a frame of one shape. `aspect` is the frame's width over its height."""

    def __init__(self, stage: Stage, aspect: float, subjects: Mapping[str, Subject]) -> None:
        self.stage = stage
        self.aspect = aspect
        self.rigs: dict[Space, Rig] = {
            space: Rig(space, np.eye(3) if space == "sun" else stage.axes, stage.on_the_ground)
            for space in get_args(Space)
        }
        self._subjects = subjects
        self._views: dict[str, View] = {}
        self._footage: dict[str, Framing | None] = {}

    def footage(self, station: str) -> Framing | None:
        """How a camera shot that asks for this station frames its picture, if there is one to show."""
        if station not in self._footage:
            overlay = self.stage.overlay(station)
            self._footage[station] = Framing(overlay, self.rigs["earth"], self.aspect) if overlay else None
        return self._footage[station]

    def framing(self, space: Space, subject: str, event_time_s: float) -> View:
        """The best view of a subject. A name that means nothing in this space stands for the space's usual subject."""
        kind, _, name = subject.partition(":")
        known = self._subjects.get(kind)
        if known is None or known.space != space:
            return self.framing(space, _USUAL_SUBJECTS[space], event_time_s)
        if space == "earth" and known.needs_path and not self.stage.solution.has_path:
            return self.framing(space, "sky_track" if kind in _STANDING_SUBJECTS else "fan", event_time_s)
        if known.moves:
            return known.view(self, name, event_time_s)
        if subject not in self._views:
            self._views[subject] = known.view(self, name, event_time_s)
        return self._views[subject]

    @property
    def path_view(self) -> View:
        """The view of the whole path, which stands in for any subject on Earth that the event lacks."""
        return self.framing("earth", "path", 0)

    def fit(
        self,
        space: Space,
        points: Array,
        azimuth_deg: float,
        elevation_deg: float,
        box: Box,
    ) -> View:
        """The view from a direction that just holds the points within a box of the frame."""
        target = (points.min(axis=0) + points.max(axis=0)) / 2
        rig = self.rigs[space]
        return rig.fit(rig.above_ground(View(target, azimuth_deg, elevation_deg, 1e9)), points, box, self.aspect)

    @cached_property
    def path_points(self) -> Array:
        """The path over its ground track, with room around a short one so that the land can be recognised."""
        path, ground = self.stage.path.position_ecef_km[::12], self.stage.ground_track[::12]
        room = ring(_SMALLEST_SUBJECT_KM / 2)[::3] @ self.stage.axes
        # Out at sea, stand back further, so that the nearest coast is in the picture.
        to_land_km = float(towns().distances_km(self.stage.centre).min())
        wider = np.clip(to_land_km / 70, 1, 1.7) if to_land_km < 400 else 1
        return np.vstack([path, ground, self.stage.centre + wider * room, self.band_points])

    @cached_property
    def band_points(self) -> Array:
        """The reach of a rough path's band, in the air and on the ground. An exact path has none."""
        if not self.stage.is_rough:
            return np.empty((0, 3))
        return np.vstack([self.stage.spread.outline(_FRAMED_SIGMAS), self.stage.spread.ground_outline_ecef_km])

    @cached_property
    def side_on_deg(self) -> float:
        """The azimuth that faces the path from the side, a little from ahead.

        Of the two sides, it prefers the one with land behind the path, and then the one that faces north.
        """
        stage = self.stage
        heading = float(earth.to_azimuth_altitude(-stage.path.entry_velocity_ecef_km_s, stage.axes)[0]) + 180
        distance_km = towns().distances_km(stage.centre)
        near = distance_km < 700
        bearings = earth.to_azimuth_altitude(towns().up[near], stage.axes)[0]
        weights = 1 / (distance_km[near] + 50) ** 2

        def appeal(azimuth: float) -> float:
            ahead = np.cos(np.radians(bearings - azimuth)) > 0.7
            return weights[ahead].sum() / max(weights.sum(), 1e-12) + 0.2 * np.cos(np.radians(azimuth))

        swing = 105 if self.aspect > 0.8 else 130
        return max((heading - swing, heading + swing), key=appeal)

    def over_the_horizon(self, points: Array, azimuth_deg: float, box: Box, highest_deg: int = 40) -> View:
        """The highest view that keeps the horizon in the upper part of the frame."""
        for elevation_deg in range(highest_deg, min(highest_deg, _LOWEST_OVERVIEW_DEG) - 1, -2):
            view = self.fit("earth", points, azimuth_deg, elevation_deg, box)
            camera = self.rigs["earth"].camera(view)
            dip = np.arccos(min(earth.MEAN_RADIUS_KM / float(norm(camera.position)), 1))
            pitch = np.arcsin(-camera.axes[2] @ unit(camera.position))
            if 0.5 + view.shift[1] - FOCAL * min(self.aspect, 1) * np.tan(pitch - dip) > 0.25:
                break
        return view
