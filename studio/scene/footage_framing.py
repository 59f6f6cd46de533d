"""Where a station's picture lies in the film's frame, and the scene's camera that looks most like it.

Places in the frame are in frame heights from its top left corner. A plate is no pinhole, so before the picture
dissolves into the scene it is eased from its own lens to that camera's, and then every star and the meteor coincide.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import least_squares

from studio.astro import earth
from studio.astro.vectors import Array, angle_deg, norm, unit
from studio.reduction.footage.plate import grid_pixels
from studio.scene.camera import FOCAL, STANDING_KM, Camera, Rig, View
from studio.scene.inversion import pixels_sent_to
from studio.scene.overlay import Overlay

_LOWEST_EYE_KM = 0.03
_CLEAR_BOXES = {1.4: ((0.1, 0.22), (0.9, 0.77)), 0.8: ((0.12, 0.2), (0.88, 0.65)), 0: ((0.12, 0.22), (0.88, 0.7))}
"""From each aspect up, the corners of the part of the frame that is clear of type, in its widths and heights."""
_TRACK_FILLS, _MOST_ENLARGED = 0.8, 3.2 / 1080
"""The track is enlarged to this share of that box, while a pixel stays under this share of the frame's short side."""
_ALL_SKY_DEG, _OVERHEAD_DEG = 140.0, 70.0
_FURTHEST_FITTED_DEG, _FLAT_RAD = 55.0, np.radians(75)
_SHIFT_COST = 0.03
_SAME_EYE_KM = 0.2
_COMPASS_BOX = ((0.05, 0.24), (0.95, 0.79))
_MOST_SHRUNK, _LAND_DEG = 4.0, -2.0
"""A track is made smaller by up to the first for the sake of the land under it, which is shown down to the second."""


def _through(camera: Camera, directions: Array, frame: tuple[float, float]) -> Array:
    """Project directions as the camera does, but steadily outward where a pinhole would run off to infinity."""
    own = directions @ camera.axes.T
    angle = np.arctan2(norm(own[:, :2]), own[:, 2])
    radius = np.tan(np.minimum(angle, _FLAT_RAD)) + np.maximum(angle - _FLAT_RAD, 0) / np.cos(_FLAT_RAD) ** 2
    return camera.centre_px(frame) + unit(own[:, :2]) * (radius * camera.focal * min(frame))[:, None]


class Framing:
    def __init__(self, overlay: Overlay, rig: Rig, aspect: float) -> None:
        self.overlay, self.frame, self._rig = overlay, (aspect, 1.0), rig
        eye = overlay.eye_ecef_km
        # The ground is drawn at the ellipsoid, which in places lies above sea level.
        self.eye = eye + unit(eye) * max(_LOWEST_EYE_KM - float(earth.ellipsoid_height_km(eye)), 0)
        self._middle_px = overlay.track_px[np.argmin(norm(overlay.track_px - overlay.track_px.mean(axis=0)))]
        self._turn = self._upright()
        self.scale, self._corner = self._placed()
        """The scale is in frame heights to a pixel of the footage."""

    def _upright(self) -> Array:
        """Undoes a mirror, and turns the picture by quarters until the sky is up. An all-sky one turns freely."""
        plate = self.overlay.plate
        all_sky = min(plate.field_deg) > _ALL_SKY_DEG
        overhead = plate.directions(plate.middle)[0, 2] > np.sin(np.radians(_OVERHEAD_DEG))
        mirror = np.diag([-1.0 if plate.is_mirrored else 1.0, 1.0])
        x, y = plate.slopes(self._middle_px[None] if all_sky or overhead else plate.middle)[0, :, 2] @ mirror
        angle = np.arctan2(x, -y) if all_sky else np.round(np.arctan2(x, -y) / (np.pi / 2)) * np.pi / 2
        return mirror @ np.array([(np.cos(angle), -np.sin(angle)), (np.sin(angle), np.cos(angle))])

    def _land_px(self) -> Array:
        """The horizon under the track, and the land under that, as far as the picture holds them.

        Only footage that was measured by its scenery, or steadied, needs them. It may have nothing else to show.
        """
        overlay = self.overlay
        if not (overlay.link.motion or overlay.fit.rays.sighting.plate_shifts_arcmin):
            return np.empty((0, 2))
        azimuth_deg = earth.to_azimuth_altitude(overlay.plate.directions(self._middle_px)[0], np.eye(3))[0]
        land_px = overlay.plate.pixels(earth.from_azimuth_altitude(azimuth_deg, np.array([0, _LAND_DEG]), np.eye(3)))
        return land_px[np.isfinite(land_px[:, 0])]

    def _placed(self) -> tuple[float, Array]:
        """About the track alone, unless that would crop away land which the footage needs."""
        (scale, corner), land_px = self._holding(self.overlay.track_px), self._land_px()
        if not len(land_px) or (corner + scale * land_px[0] @ self._turn)[1] < 1:
            return scale, corner
        wider = self._holding(np.vstack([self.overlay.track_px, land_px]))
        return wider if _MOST_SHRUNK * wider[0] > scale else (scale, corner)

    def _holding(self, held_px: Array) -> tuple[float, Array]:
        """The scale and the corner. The picture covers the frame if it can, but never at the cost of what is held."""
        frame = np.array(self.frame)
        low, high = frame * next(box for aspect, box in _CLEAR_BOXES.items() if frame[0] >= aspect)
        track, picture = held_px @ self._turn, grid_pixels(self.overlay.plate.size, 2) @ self._turn
        holds = float(((high - low) / np.maximum(np.ptp(track, axis=0), 1)).min())
        covers = float((frame / np.ptp(picture, axis=0)).max())
        scale = min(holds, max(covers, min(_TRACK_FILLS * holds, _MOST_ENLARGED * frame.min())))
        track, picture = scale * track, scale * picture
        corner = (low + high - track.min(axis=0) - track.max(axis=0)) / 2
        corner = np.clip(corner, *np.sort([frame - picture.max(axis=0), -picture.min(axis=0)], axis=0))
        return scale, np.clip(corner, low - track.min(axis=0), high - track.max(axis=0))

    def in_own_lens(self, pixels: Array) -> Array:
        return self._corner + self.scale * pixels @ self._turn

    @cached_property
    def view(self) -> View:
        """The level pinhole under which the track, and the sky around it, move least."""
        overlay, frame = self.overlay, np.array(self.frame)
        middle = overlay.directions_ecef(self._middle_px)[0]
        sky = (grid_pixels((2, 2), 7) * frame - self._corner) @ self._turn.T / self.scale
        sky = np.clip(sky, 0, np.array(overlay.plate.size) - 1)
        sky = sky[angle_deg(overlay.directions_ecef(sky), middle) < _FURTHEST_FITTED_DEG]
        pixels = np.vstack([sky, overlay.track_px[np.linspace(0, len(overlay.track_px) - 1, 80).astype(int)]])
        directions, wanted = overlay.directions_ecef(pixels), self.in_own_lens(pixels)

        def view_of(guess: Array) -> View:
            azimuth, altitude, log_distance, x, y = guess.tolist()
            return View(self.eye, azimuth, -altitude, float(np.exp(log_distance)), (x, y), standing=True)

        def moves(guess: Array) -> Array:
            moved = _through(self._rig.camera(view_of(guess)), directions, self.frame) - wanted
            return np.r_[moved.ravel(), _SHIFT_COST * np.sqrt(len(moved)) * guess[3:] * frame]

        focal = self.scale / np.radians(overlay.plate.arcmin_per_px / 60) / frame.min()
        aim = earth.to_azimuth_altitude(middle, self._rig.level_axes(self.eye))
        start = np.array([*aim, np.log(np.clip(FOCAL * STANDING_KM / focal, 11, 790)), 0, 0])
        return self._rig.above_ground(view_of(least_squares(moves, start, x_scale=[30, 30, 1, 1, 1]).x))

    @cached_property
    def camera(self) -> Camera:
        return self._rig.camera(self.view)

    def is_seen_by(self, camera: Camera) -> bool:
        """Whether a camera stands at the station. From anywhere else, its picture would be false."""
        return camera.space == "earth" and bool(norm(camera.position - self.eye) < _SAME_EYE_KM)

    @cached_property
    def compass_px(self) -> dict[int, Array]:
        """Where to mark each of the eight points of the compass that the frame holds, counted from north.

        That is on the horizon, or as little above it as keeps the mark in the picture and clear of the type.
        """
        frame, found = np.array(self.frame), {}
        low, high = frame * np.array(_COMPASS_BOX)
        for point in range(8):
            pixels = self.overlay.plate.pixels(earth.from_azimuth_altitude(45.0 * point, np.arange(61.0), np.eye(3)))
            places = self.in_own_lens(pixels)
            if (inside := np.all((places > low) & (places < high), axis=1)).any():
                found[point] = pixels[np.argmax(inside)]
        return found

    @cached_property
    def label_side(self) -> float:
        """1 if heights are written to the right of the meteor's way, and -1 if to its left: where there is room."""
        first, last = self.in_own_lens(self.overlay.ends_px)
        right, inward = unit(last - first)[::-1] * [-1, 1], np.array(self.frame) / 2 - (first + last) / 2
        return 1.0 if right @ (inward + np.array([0.1 * self.frame[0], 0])) > 0 else -1.0


@dataclass(frozen=True)
class Showing:
    """A station's picture at one moment of a shot."""

    framing: Framing
    straightened: float
    """How far the footage is straightened: 0 in its own lens, and 1 in that of the scene's camera."""

    def places(self, pixels: Array, camera: Camera) -> Array:
        """Where pixels of the footage lie in the frame. The picture follows any turn or zoom of the camera."""
        framing, share = self.framing, self.straightened
        as_filmed = _through(camera, framing.camera.ray(framing.in_own_lens(pixels), framing.frame), framing.frame)
        if not share:
            return as_filmed
        return as_filmed + share * (
            _through(camera, framing.overlay.directions_ecef(pixels), framing.frame) - as_filmed
        )

    def pixels(self, places: Array, camera: Camera) -> Array:
        """The inverse of `places`."""
        return pixels_sent_to(places, lambda pixels: self.places(pixels, camera), self.framing.overlay.plate.size)
