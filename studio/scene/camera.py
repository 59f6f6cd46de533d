"""Views, the moves between them, and their projection onto the frame, all in double precision."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from studio.astro.earth import EQUATOR_KM, POLE_KM, ellipsoid_height_km, from_azimuth_altitude
from studio.astro.vectors import Array, dot, norm, unit
from studio.scene.easing import smoothstep

Space = Literal["earth", "sun", "sky"]
"""Earth-fixed axes in km; heliocentric ecliptic axes in au; or only directions, in Earth-fixed axes."""
FOCAL = 0.5 / np.tan(np.radians(19))
"""In short sides of the frame."""
TO_UNIT_SPHERE = 1 / np.array([EQUATOR_KM, EQUATOR_KM, POLE_KM])
LOWEST_CAMERA_KM = 2.0
"""The least height of a flying camera above the ground."""
_CLEAR_OF_ANY_GROUND_KM = 9.0 + LOWEST_CAMERA_KM
_SWING = np.linspace(0, 1, 32) ** 2
"""The shares of the way to overhead at which a low camera is tried."""
STANDING_KM = 100.0
"""The distance at which a standing view has the usual lens."""


@dataclass(frozen=True, eq=False)
class View:
    """A camera that looks at a point with a level horizon."""

    target: Array
    azimuth_deg: float
    """The way that it faces."""
    elevation_deg: float
    """The elevation of the camera, seen from the target."""
    distance: float
    shift: tuple[float, float] = (0.0, 0.0)
    standing: bool = False
    """The camera stands at the target and looks about, and its distance widens its lens instead."""


def blend(a: View, b: View, weight: float, space: Space) -> View:
    """Distance moves in its logarithm. The target keeps pace with the distance, so that it drifts evenly on screen."""
    if a.standing != b.standing:
        return a if weight < 0.5 else b
    distance = a.distance * (b.distance / a.distance) ** weight
    pace = (distance - a.distance) / (b.distance - a.distance) if abs(b.distance / a.distance - 1) > 1e-6 else weight
    target = a.target + pace * (b.target - a.target)
    if space == "earth":
        target = unit(target) * (norm(a.target) + pace * (norm(b.target) - norm(a.target)))
    return View(
        target,
        a.azimuth_deg + weight * ((b.azimuth_deg - a.azimuth_deg + 180) % 360 - 180),
        a.elevation_deg + weight * (b.elevation_deg - a.elevation_deg),
        distance,
        (a.shift[0] + weight * (b.shift[0] - a.shift[0]), a.shift[1] + weight * (b.shift[1] - a.shift[1])),
        a.standing,
    )


@dataclass(frozen=True, eq=False)
class Camera:
    space: Space
    position: Array
    axes: Array
    """The directions right, down and forward, as rows."""
    distance: float
    shift: tuple[float, float]
    focal: float = FOCAL
    is_round: bool = False
    """Whether the projection is stereographic, as that of a star chart is."""

    def to_own(self, points: Array) -> Array:
        return (points - self.position) @ self.axes.T

    def centre_px(self, size: tuple[float, float]) -> Array:
        return (np.array(self.shift) + 0.5) * size

    def own_to_px(self, own: Array, size: tuple[float, float]) -> Array:
        depth = (norm(own)[..., None] + own[..., 2:]) / 2 if self.is_round else own[..., 2:]
        return self.centre_px(size) + own[..., :2] * (self.focal * min(size) / np.maximum(depth, 1e-12))

    def is_ahead(self, own: Array) -> np.ndarray:
        return own[..., 2] > (-0.7 * norm(own) if self.is_round else self.near)

    def project(self, points: Array, size: tuple[float, float]) -> tuple[Array, Array]:
        """Each point's pixel, from the frame's top left corner, and how visible it is: 0 behind the camera or the
        Earth.
        """
        own = self.to_own(points)
        return self.own_to_px(own, size), self.is_ahead(own) * self.clearance(points)

    def ray(self, pixel: Array, size: tuple[float, float]) -> Array:
        across = (pixel - self.centre_px(size)) / (self.focal * min(size))
        return across @ self.axes[:2] + (1 - self.is_round * dot(across, across)[..., None] / 4) * self.axes[2]

    @property
    def near(self) -> float:
        return 1e-3 * self.distance if self.distance != STANDING_KM else 1e-4

    def clearance(self, points: Array) -> Array:
        """How clear of the Earth each point is: 1 where it is not hidden, easing to 0 as the line to it dips under the
        ground.
        """
        if self.space != "earth":
            return np.ones(points.shape[:-1])
        origin, line = self.position * TO_UNIT_SPHERE, (points - self.position) * TO_UNIT_SPHERE
        lowest = origin + line * np.clip(-(line @ origin) / np.maximum(dot(line, line), 1e-18), 0, 1)[..., None]
        floor = np.minimum(norm(origin + line), 1)
        return smoothstep(-1.0, -0.01, (norm(lowest) - floor) * EQUATOR_KM)


@dataclass(frozen=True, eq=False)
class Rig:
    """Turns views into cameras. On Earth, north is the event's own, carried over the globe, to avoid the poles."""

    space: Space
    home_axes: Array
    on_the_ground: Callable[[Array], Array] | None = None
    """Gives the points of the terrain under some positions. Without it, the ground is the ellipsoid."""

    def level_axes(self, target: Array) -> Array:
        """The directions east, north and up at a target, as rows."""
        if self.space != "earth":
            return self.home_axes
        home, up = self.home_axes[2], unit(target * TO_UNIT_SPHERE**2)
        east = self.home_axes[0] - (self.home_axes[0] @ up) / max(1 + home @ up, 1e-9) * (home + up)
        east = unit(east - (east @ up) * up)
        return np.array([east, np.cross(up, east), up])

    def facing_axes(self, view: View) -> Array:
        """The directions right, ahead and up at the view's target, as rows."""
        level = self.level_axes(view.target)
        return from_azimuth_altitude(view.azimuth_deg + np.array([90, 0, 0]), [0, 0, 90], level)

    def camera(self, view: View) -> Camera:
        level = self.level_axes(view.target)
        view = self.above_ground(view)
        forward = from_azimuth_altitude(view.azimuth_deg, -view.elevation_deg, level)
        right = from_azimuth_altitude(view.azimuth_deg + 90, 0, level)
        axes = np.array([right, np.cross(forward, right), forward])
        if view.standing:
            focal = FOCAL * STANDING_KM / view.distance
            return Camera(self.space, view.target, axes, STANDING_KM, view.shift, focal, self.space == "sky")
        return Camera(self.space, view.target - view.distance * forward, axes, view.distance, view.shift)

    def above_ground(self, view: View) -> View:
        """Lift the target to the ground, then raise the camera until it clears the ground too."""
        if view.standing:
            return replace(view, distance=float(np.clip(view.distance, 10, 800)))
        if self.space != "earth":
            return view
        height_km = float(ellipsoid_height_km(view.target))
        if height_km < -0.2:
            view, height_km = replace(view, target=view.target / norm(view.target * TO_UNIT_SPHERE)), 0.0
        # Measured from the plane that touches the ground under the target, which the curved ground never rises above.
        lowest_deg = np.degrees(np.arcsin(np.clip((LOWEST_CAMERA_KM - height_km) / view.distance, -1, 1)))
        view = replace(view, elevation_deg=float(np.clip(view.elevation_deg, lowest_deg, 90)))
        is_high = height_km + view.distance * np.sin(np.radians(view.elevation_deg)) > _CLEAR_OF_ANY_GROUND_KM
        return view if is_high else self._above_terrain(view)

    def _above_terrain(self, view: View) -> View:
        """Swing a low camera up about its target until it clears the terrain. If overhead is too low, draw it back."""
        if self.on_the_ground is None:
            return view
        elevations_deg = view.elevation_deg + (90 - view.elevation_deg) * _SWING
        back = from_azimuth_altitude(view.azimuth_deg + 180, elevations_deg, self.level_axes(view.target))
        places = view.target + view.distance * back
        spare_km = norm(places) - norm(self.on_the_ground(places)) - LOWEST_CAMERA_KM
        if spare_km[0] >= 0:
            return view
        if spare_km.max() < 0:
            return replace(view, elevation_deg=90.0, distance=view.distance - float(spare_km[-1]))
        clear = int(np.argmax(spare_km >= 0))
        crossing = slice(clear - 1, clear + 1)
        return replace(view, elevation_deg=float(np.interp(0, spare_km[crossing], elevations_deg[crossing])))

    def fit(self, view: View, points: Array, box: tuple[float, float, float, float], aspect: float) -> View:
        """Set a view's distance and shift so that points fill a box (left, top, right, bottom) of the frame."""
        size, low, high = (aspect, 1.0), np.array(box[:2]), np.array(box[2:])
        radius = float(norm(points - view.target).max())
        view = replace(view, distance=4 * radius, shift=(0.0, 0.0))
        for _ in range(12):
            seen = self.camera(view).project(points, size)[0] / size
            overflow = float((np.ptp(seen, axis=0) / (high - low)).max())
            view = replace(view, distance=max(view.distance * overflow**0.7, 1.3 * radius))
        seen = self.camera(view).project(points, size)[0] / size
        x, y = (low + high - seen.min(axis=0) - seen.max(axis=0)) / 2
        return replace(view, shift=(float(x), float(y)))

    def survey(
        self, eye: Array, directions: Array, aims: Array, box: tuple[float, float, float, float], aspect: float
    ) -> View:
        """The standing view that holds directions in a box with the longest lens, of those aims (azimuth, altitude)."""
        size, middle, half = (aspect, 1.0), np.add(box[:2], box[2:]) / 2, np.subtract(box[2:], box[:2]) / 2

        def fitted(azimuth: float, altitude: float) -> View:
            view = View(eye, azimuth, -altitude, STANDING_KM, (middle[0] - 0.5, middle[1] - 0.5), standing=True)
            camera = self.camera(view)
            overflow = np.abs(camera.own_to_px(directions @ camera.axes.T, size) / size - middle) / half
            return replace(view, distance=STANDING_KM * float(overflow.max()))

        return min((fitted(*aim) for aim in aims.tolist()), key=lambda view: view.distance)
