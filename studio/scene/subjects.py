"""The things that a camera can aim at, each with the view that shows it best in a frame of a given shape."""

from dataclasses import replace
from functools import cached_property
from typing import get_args

import numpy as np

from studio.astro import earth
from studio.astro.ephemeris import PLANETS, planet_state
from studio.astro.gazetteer import towns
from studio.astro.vectors import Array, from_angles, norm, to_angles, unit
from studio.scene import camera_shot
from studio.scene.camera import FOCAL, Rig, Space, View
from studio.scene.film import Pose
from studio.scene.footage_framing import Framing
from studio.scene.stage import Stage
from studio.scene.witness import witness_of, witness_subject

_SMALLEST_SUBJECT_KM = 100.0
_BELT_AU = 3.0


def _ring(radius: float) -> Array:
    return radius * from_angles(np.arange(0, 360, 10), 0)


class Subjects:
    """On Earth: globe, path, fireball, stations, station:ID, overview, fall, chase, witness, camera:ID, camera_sky:ID.
    About the Sun: orbit, meeting, planet:NAME. In the sky: radiant.

    A name that means nothing for this event, such as another event's station, stands for the path or the orbit.
    """

    def __init__(self, stage: Stage, aspect: float) -> None:
        self.stage = stage
        self.aspect = aspect
        self.rigs: dict[Space, Rig] = {
            space: Rig(space, np.eye(3) if space == "sun" else stage.axes) for space in get_args(Space)
        }
        self._witnesses: dict[str, View] = {}
        self._footage: dict[str, Framing | None] = {}

    def footage(self, station: str) -> Framing | None:
        """How a camera shot that asks for this station frames its picture, if there is one to show."""
        if station not in self._footage:
            overlay = self.stage.overlay(station)
            self._footage[station] = Framing(overlay, self.rigs["earth"], self.aspect) if overlay else None
        return self._footage[station]

    def framing(self, space: Space, subject: str, event_time_s: float) -> View:
        kind, _, name = subject.partition(":")
        if space == "sun":
            if kind == "planet" and name in PLANETS:
                place = planet_state(name, self.stage.tt_days + event_time_s / 86400)[0]
                return replace(self._meeting, target=place, distance=1.5 * float(norm(place)), shift=(0.0, 0.0))
            return self._meeting if kind == "meeting" else self._orbit
        if space == "sky":
            return self._radiant
        if kind == "witness":
            return self._witnesses.get(subject) or self._witnesses.setdefault(subject, self._witness(subject))
        if kind in camera_shot.SUBJECTS:
            return self._from_camera(name, wide=kind != "camera")
        if kind == "chase":
            return self._chase(event_time_s)
        if kind == "fireball":
            head = self.stage.path.position_at(event_time_s)
            return replace(self._path, target=head, distance=0.6 * self._path.distance, shift=(0.0, 0.0))
        if station := next((s for s in self.stage.stations if kind == "station" and s.id == name), None):
            toward = self.stage.path.position_ecef_km.mean(axis=0) - station.position
            azimuth = earth.to_azimuth_altitude(toward, self.rigs["earth"].level_axes(station.position))[0]
            points = np.vstack([station.position, self.stage.path.position_ecef_km[::20]])
            return self._fit("earth", points, float(azimuth) + 35, 20, (0.15, 0.24, 0.85, 0.8))
        return getattr(self, f"_{kind}") if kind in ("globe", "stations", "overview", "fall") else self._path

    def view(self, space: Space, pose: Pose, event_time_s: float) -> View:
        base = self.framing(space, pose.subject, event_time_s)
        return View(
            base.target + base.distance * np.array(pose.pan) @ self.rigs[space].facing_axes(base),
            base.azimuth_deg + pose.turn_deg,
            base.elevation_deg + pose.tilt_deg,
            base.distance / pose.zoom,
            (base.shift[0] + pose.shift[0], base.shift[1] + pose.shift[1]),
            base.standing,
        )

    def pose(self, space: Space, view: View, subject: str, event_time_s: float) -> Pose:
        """The inverse of `view`."""
        base = self.framing(space, subject, event_time_s)
        return Pose(
            subject=subject,
            turn_deg=(view.azimuth_deg - base.azimuth_deg + 180) % 360 - 180,
            tilt_deg=view.elevation_deg - base.elevation_deg,
            zoom=base.distance / view.distance,
            pan=tuple(self.rigs[space].facing_axes(base) @ (view.target - base.target) / base.distance),
            shift=(view.shift[0] - base.shift[0], view.shift[1] - base.shift[1]),
        )

    def nearest(self, space: Space, view: View) -> str:
        """The subject that a view is most like a picture of."""

        def unlikeness(subject: str) -> float:
            base = self.framing(space, subject, 0)
            return float(abs(np.log(view.distance / base.distance)) + norm(view.target - base.target) / base.distance)

        return min(("orbit", "meeting") if space == "sun" else ("path", "stations", "globe"), key=unlikeness)

    def _fit(
        self,
        space: Space,
        points: Array,
        azimuth_deg: float,
        elevation_deg: float,
        box: tuple[float, float, float, float],
    ) -> View:
        target = (points.min(axis=0) + points.max(axis=0)) / 2
        rig = self.rigs[space]
        return rig.fit(rig.above_ground(View(target, azimuth_deg, elevation_deg, 1e9)), points, box, self.aspect)

    @cached_property
    def _globe(self) -> View:
        """North up, and turned toward the Sun far enough that a night event's Earth shows its lit edge."""
        stage = self.stage
        up, sun = stage.axes[2], stage.sun_direction
        turn = np.radians(np.clip(np.degrees(np.arccos(up @ sun)) - 75, 0, 22))
        below = np.cos(turn) * up + np.sin(turn) * unit(sun - (sun @ up) * up)
        target = earth.ground_below(below * earth.MEAN_RADIUS_KM)
        north = earth.to_azimuth_altitude(np.array([0, 0, 1.0]), self.rigs["earth"].level_axes(target))[0]
        radius, shift = (0.31, (0.1, 0.12)) if self.aspect > 0.8 else (0.44, (0.0, 0.07))
        if self.aspect > 1.4:
            radius, shift = 0.42, (0.17, 0.0)
        distance = earth.MEAN_RADIUS_KM * (np.hypot(1, FOCAL / radius) - 1)
        return View(target, float(north), 90.0, float(distance), shift)

    @cached_property
    def _path_points(self) -> Array:
        """The path over its ground track, with room around a short one so that the land can be recognised."""
        path, ground = self.stage.path.position_ecef_km[::12], self.stage.ground_track[::12]
        room = _ring(_SMALLEST_SUBJECT_KM / 2)[::3] @ self.stage.axes
        # Out at sea, stand back further, so that the nearest coast is in the picture.
        to_land_km = float(towns().distances_km(self.stage.centre).min())
        wider = np.clip(to_land_km / 70, 1, 1.7) if to_land_km < 400 else 1
        return np.vstack([path, ground, self.stage.centre + wider * room])

    @cached_property
    def _side_on_deg(self) -> float:
        """Face the path from the side, a little from ahead. Of the two sides, prefer land behind it, then north."""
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

    def _over_the_horizon(self, points: Array, azimuth_deg: float, box: tuple[float, float, float, float]) -> View:
        """The highest view that keeps the horizon in the upper part of the frame."""
        for elevation_deg in range(40, 12, -2):
            view = self._fit("earth", points, azimuth_deg, elevation_deg, box)
            camera = self.rigs["earth"].camera(view)
            dip = np.arccos(min(earth.MEAN_RADIUS_KM / float(norm(camera.position)), 1))
            pitch = np.arcsin(-camera.axes[2] @ unit(camera.position))
            if 0.5 + view.shift[1] - FOCAL * min(self.aspect, 1) * np.tan(pitch - dip) > 0.25:
                break
        return view

    @cached_property
    def _path(self) -> View:
        return self._over_the_horizon(self._path_points, self._side_on_deg, (0.16, 0.23, 0.84, 0.79))

    @cached_property
    def _overview(self) -> View:
        """The path to one side of the summary's figures."""
        box = (0.56, 0.26, 0.92, 0.74) if self.aspect > 1.4 else (0.2, 0.56, 0.8, 0.84)
        return self._over_the_horizon(self._path_points, self._side_on_deg, box)

    @cached_property
    def _stations(self) -> View:
        """From where the planes open widest, without straying far from the side-on view."""
        if not self.stage.stations:
            return self._path
        sites, path = np.array([station.position for station in self.stage.stations]), self.stage.path.position_ecef_km
        points = np.vstack([sites, path[::24], self.stage.ground_track[::60]])
        box = (0.14, 0.25, 0.86, 0.82)

        def appeal(turn_deg: float) -> float:
            camera = self.rigs["earth"].camera(self._fit("earth", points, self._side_on_deg + turn_deg, 24, box))
            begin, end, *seen = camera.project(np.vstack([path[[0, -1]], sites]), (self.aspect, 1))[0]
            along, out = end - begin, np.array(seen) - begin
            areas = np.abs(along[0] * out[:, 1] - along[1] * out[:, 0])
            end_on = np.cos(np.radians(self._side_on_deg + turn_deg - self.stage.path.azimuth_and_slope_deg[0])) ** 2
            return float(np.log(areas + 0.01).mean() - abs(turn_deg) / 110 - end_on**2)

        return self._over_the_horizon(points, self._side_on_deg + max(range(-75, 76, 15), key=appeal), box)

    @cached_property
    def _fall(self) -> View:
        if (fall := self.stage.solution.analysis.fall) is None:
            return self._path
        points = np.vstack([fall.area_ecef_km, self.stage.path.position_ecef_km[-1], self.stage.ground_track[-1]])
        return self._fit("earth", points, self._side_on_deg, 24, (0.2, 0.27, 0.8, 0.76))

    def _chase(self, event_time_s: float) -> View:
        """Nearly level with the head, so that it is seen to sink through the marks."""
        path = self.stage.path
        head = path.position_at(event_time_s)
        lead = 0.1 * np.sign(np.sin(np.radians(path.azimuth_and_slope_deg[0] - self._side_on_deg)))
        high = float(np.interp(event_time_s, path.time_s, path.height_msl_km))
        return View(head, self._side_on_deg, 4.5, 135.0, (float(lead) * min(self.aspect - 0.5, 1), 0.06 - high / 700))

    def _from_camera(self, station: str, *, wide: bool) -> View:
        """With no footage to show, a witness stands in."""
        if (framing := self.footage(station)) is None:
            return self.framing("earth", "witness", 0)
        if not wide:
            return framing.view
        site = framing.overlay.fit.rays.site
        return replace(self.framing("earth", witness_subject(site.lat_deg, site.lon_deg), 0), target=framing.eye)

    def _witness(self, subject: str) -> View:
        """The path over the horizon, which stays low in the frame."""
        witness, rig = witness_of(self.stage, subject), self.rigs["earth"]
        azimuth = float(earth.to_azimuth_altitude(witness.directions.mean(axis=0), rig.level_axes(witness.eye))[0])
        ahead = earth.from_azimuth_altitude(azimuth, np.array([0, 30]), rig.level_axes(witness.eye))
        seen = np.vstack([witness.directions[witness.azimuth_altitude_deg[1] > 0], ahead])
        aims = np.array([(azimuth + turn, altitude) for turn in range(-20, 21, 5) for altitude in range(10, 70)])
        view = rig.survey(witness.eye, seen, aims, (0.12, 0.24, 0.88, 0.73 if self.aspect > 1.4 else 0.68), self.aspect)
        return rig.above_ground(view)

    @cached_property
    def _radiant(self) -> View:
        radiant = unit(-self.stage.path.entry_velocity_ecef_km_s)
        seen = np.vstack([radiant, *(unit(s.passes[[0, -1]] - s.position) for s in self.stage.stations)])
        aims = np.array([(azimuth, altitude) for azimuth in range(0, 360, 8) for altitude in range(-10, 91, 5)])
        view = self.rigs["sky"].survey(np.zeros(3), seen, aims, (0.14, 0.26, 0.86, 0.8), self.aspect)
        return replace(view, distance=max(view.distance, 150))

    @cached_property
    def _earth_au(self) -> Array:
        return planet_state("Earth", self.stage.tt_days)[0]

    @cached_property
    def _orbit(self) -> View:
        """The long axis lies across a wide frame, with the meeting point on the near side."""
        track = self.stage.orbit
        reach_au = (track.orbit.aphelion_au if track else _BELT_AU) or np.inf
        points = _ring(min(max(1.1 * reach_au, 1.6), 2.3))
        azimuth = 270 - float(to_angles(self._earth_au)[0])
        if track:
            drawn = np.vstack([track.run_in_au[::20], track.outline_au])  # a long orbit may leave the frame
            points = np.vstack([points, drawn[norm(drawn) < (5.5 if reach_au < 5.5 else _BELT_AU)]])
            if track.orbit.e > 0.4:
                across = 90 - float(to_angles(track.orbit.position_au(0.0))[0]) + (70 if self.aspect > 0.8 else 20)
                azimuth = max((across, across + 180), key=lambda a: np.cos(np.radians(a - azimuth)))
        return self._fit("sun", points, azimuth, 36 if self.aspect > 1.4 else 55, (0.06, 0.22, 0.94, 0.9))

    @cached_property
    def _meeting(self) -> View:
        track, points = self.stage.orbit, _ring(1.2)
        if track:
            points = np.vstack([points, track.outline_au[norm(track.outline_au) < 2.2]])
        wide = self._orbit
        return self._fit("sun", points, wide.azimuth_deg + 14, wide.elevation_deg - 9, (0.1, 0.24, 0.9, 0.86))
