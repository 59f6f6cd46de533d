"""The subjects of every shot, and the turning of poses, which are relative to a subject, into views and back."""

import numpy as np

from studio.astro.vectors import norm
from studio.scene.camera import Space, View
from studio.scene.film import Pose
from studio.scene.repertoire import SUBJECTS
from studio.scene.stage import Stage
from studio.scene.viewfinder import Viewfinder


class Subjects(Viewfinder):
    """A viewfinder that knows the subjects of all the shots.

    A name that means nothing for this event, such as another event's station, stands for the path or the orbit.
    """

    def __init__(self, stage: Stage, aspect: float) -> None:
        super().__init__(stage, aspect, SUBJECTS)

    def view(self, space: Space, pose: Pose, event_time_s: float) -> View:
        base = self.framing(space, pose.subject, event_time_s)
        panned = np.array(pose.pan) @ self.rigs[space].facing_axes(base) if any(pose.pan) else 0.0
        return View(
            base.target + base.distance * panned,
            base.azimuth_deg + pose.turn_deg,
            base.elevation_deg + pose.tilt_deg,
            base.distance / pose.zoom,
            (base.shift[0] + pose.shift[0], base.shift[1] + pose.shift[1]),
            base.standing,
        )

    def pose(self, space: Space, view: View, subject: str, event_time_s: float) -> Pose:
        """The pose that gives a view. This is the inverse of `view`."""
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
