"""The turn of a camera between two views, as a homography, fitted to matched points of which some are wrong.

A turn has three numbers, so scenery along one edge is enough to place the sky. Five more are held near zero: a zoom,
the shear and the stretch that a rolling shutter makes, and the perspective that an unknown focal length leaves open.
"""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from studio.astro.vectors import Array, norm
from studio.reduction.camera_motion import mapped
from studio.reduction.footage.registration.matching import Matches
from studio.reduction.footage.registration.views import shares_of

_SLACK_PX = (1.5, 1.5, 1.0, 0.5, 0.25, 0.12, 0.12)
"""What is added to each point's error at each step, so that the fit closes in on the points that agree."""
_STEPS_BY_GUESS = 2
_STRAY_SIGMAS, _AGREES_PX = 2.5, 1.5
_INDEPENDENT_POINTS = 10
"""More points than this share their errors, which come from the lens, the blur and the compression."""
_EXPANSION_S = 0.1
"""How fast scenery usually spreads from the point ahead: at 90 km/h, this is for what lies 250 m off."""
_MOST_EXPANSION = 0.01
"""What has spread by much more than this is no longer matched at all."""
_SPOTS = np.array([(x, y) for x in (-0.7, 0, 0.7) for y in (-0.7, 0, 0.7)])


@dataclass(frozen=True, eq=False)
class Camera:
    """What is known of it. Its own units count from the middle of the picture, in halves of the longer side."""

    size: Array
    width: float = 0.4
    """The square of the tangent of half its field. At 0, a turn only slides the picture."""
    width_sigma: float = 0.4
    zoom_sigma: float = 0.05
    shutter_sigma: float = 0.01
    ahead: Array | None = None
    """The way that it travels, if it does, as a point of the picture in its own units: (x, y, 1), or a multiple."""

    @cached_property
    def half_px(self) -> float:
        return float(self.size.max()) / 2

    @cached_property
    def to_own(self) -> Array:
        return np.vstack([np.c_[np.eye(2), (1 - self.size) / 2] / self.half_px, (0, 0, 1)])

    @cached_property
    def spots_px(self) -> Array:
        """Nine places that stand for the whole picture."""
        return (_SPOTS + 1) * (self.size - 1) / 2

    @property
    def ahead_px(self) -> Array | None:
        """The point that it travels toward or away from, if that is in or near the picture."""
        if self.ahead is None or abs(self.ahead[2]) < 0.5:
            return None
        return mapped(np.linalg.inv(self.to_own), self.ahead[:2] / self.ahead[2])[0]

    def shift_px(self, homography: Array) -> float:
        """How far a homography moves the picture, as a root mean square."""
        return float(np.sqrt(np.mean(norm(mapped(homography, self.spots_px) - self.spots_px) ** 2)))

    def outward(self, pixels: Array) -> Array:
        """The way in which travel moves what is seen at each pixel, in its own units."""
        if self.ahead is None:
            return np.zeros_like(pixels)
        return mapped(self.to_own, pixels) * self.ahead[2] - self.ahead[:2]

    def turned(self, numbers: Array) -> Array:
        """The homography, in its own units, of a turn that slides its middle by x and y, and rolls it."""
        tangent = max(self.width, 1e-8) ** 0.5
        scales = np.array([1, 1, tangent**-1])
        return cv2.Rodrigues(numbers[[1, 0, 2]] * (-tangent, tangent, 1))[0] / scales[:, None] * scales

    def slopes(self, points: Array) -> Array:
        """Points × (x, y) × the eight numbers, in its own units."""
        (x, y), none, width = points.T, np.zeros(len(points)), self.width
        across = [1 + width * x * x, width * x * y, -y, x, y, none, -x * x, -x * y]
        down = [width * x * y, 1 + width * y * y, x, y, none, y, -x * y, -y * y]
        return np.array([across, down]).transpose(2, 0, 1)


@dataclass(frozen=True, eq=False)
class Turn:
    homography: Array
    """From the key view's pixels to the other's."""
    matches: Matches
    """Those that agree with it."""
    support: float
    """In how many squares of the coarse grid they lie."""
    error_px: float
    """Along each axis, over the whole picture."""
    zoom: float
    misses: Array
    """In standard deviations, with those of stray points softened."""
    cost: float
    """Twice the negative logarithm of the evidence for the camera, but for a constant."""


def _strained(numbers: Array) -> Array:
    zoom, shear, stretch, tilt_x, tilt_y = numbers
    return np.array([[1 + zoom, shear, 0], [0, 1 + zoom + stretch, 0], [tilt_x, tilt_y, 1]])


def fit_turn(camera: Camera, matches: Matches, guess: Array | None, apart_s: float = 0.0) -> Turn:
    """`guess` decides only which points are trusted at first; without it, all are.

    `apart_s` matters only to a camera that travels.
    """
    half_px, shares = camera.half_px, shares_of(matches.key_px, camera.size)
    old, new = mapped(camera.to_own, matches.key_px), mapped(camera.to_own, matches.own_px)
    parallax = camera.outward(matches.own_px) * half_px * min(_EXPANSION_S * apart_s, _MOST_EXPANSION)
    tilt_sigma = camera.width_sigma * min(float(np.median(norm(new - old))), 1)
    sigmas = [1, 1, 1, camera.zoom_sigma, camera.shutter_sigma, camera.shutter_sigma, tilt_sigma, tilt_sigma]
    prior, turn, strain = np.maximum(sigmas, 1e-7) ** -2.0, np.eye(3), np.zeros(5)
    judged = np.zeros_like(old) if guess is None else matches.own_px - mapped(guess, matches.key_px)
    for step, slack_px in enumerate(_SLACK_PX):
        sent = mapped(_strained(strain) @ turn, old)
        misses, slopes = (new - sent) * half_px, camera.slopes(sent) * half_px
        judged = judged if step < _STEPS_BY_GUESS else misses
        # Travel moves things only outward, so those that move the least are the farthest, and hold the turn.
        allowed = parallax * (np.sum(misses * parallax, axis=1, keepdims=True) > 0) * (step > 0)
        information = np.linalg.inv(
            matches.covariance + allowed[..., None] * allowed[:, None] + slack_px**2 * np.eye(2)
        )
        squares = np.einsum("ni,nij,nj->n", judged, information, judged)
        weights = np.sqrt(shares) / (1 + squares / _STRAY_SIGMAS**2) ** 2
        weighted = (information @ slopes * weights[:, None, None]).reshape(-1, 8).T
        normal = weighted @ slopes.reshape(-1, 8)
        change = np.linalg.solve(normal + np.diag(prior), weighted @ misses.ravel() - prior * np.r_[0, 0, 0, strain])
        turn, strain = camera.turned(change[:3]) @ turn, strain + change[3:]
    agrees = (norm(misses) < _AGREES_PX) | (squares < _STRAY_SIGMAS**2)
    scatter = max(float(np.median(squares[agrees])) / 1.39, 0.5) if agrees.any() else 1.0
    shared = max(weights.sum() / _INDEPENDENT_POINTS, 1)
    spots = camera.slopes(mapped(camera.to_own, camera.spots_px)).reshape(-1, 8) * half_px
    variances = np.diag(spots @ np.linalg.solve(normal / (scatter * shared) + np.diag(prior), spots.T))
    softening = np.sqrt(shares) * np.log1p(squares / _STRAY_SIGMAS**2 + 1e-9) / (squares / _STRAY_SIGMAS**2 + 1e-9)
    whitened = (misses[:, None] @ np.linalg.cholesky(information))[:, 0] * np.sqrt(softening)[:, None]
    misfit = np.r_[whitened.ravel(), strain * np.sqrt(prior[3:])]
    return Turn(
        homography=np.linalg.inv(camera.to_own) @ _strained(strain) @ turn @ camera.to_own,
        matches=matches[agrees],
        support=float(shares_of(matches.key_px[agrees], camera.size).sum()),
        error_px=float(np.sqrt(np.abs(variances).mean())),
        zoom=float(strain[0]),
        misses=misfit,
        cost=float(misfit @ misfit + np.linalg.slogdet(normal / np.sqrt(np.outer(prior, prior)) + np.eye(8))[1]),
    )
