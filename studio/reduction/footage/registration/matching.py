"""Finding one view's corners in another: roughly by a vote among look-alikes, and then finely, patch by patch."""

from dataclasses import dataclass

import cv2
import numpy as np

from studio.astro.vectors import Array, norm
from studio.reduction.camera_motion import mapped
from studio.reduction.footage.registration.views import View, sampled, shares_of, square

_ROUGH_PATCH, _ROUGH_LIKENESS, _MOST_RIVALS = square(4), 0.55, 12
_VOTE_PX = 4.0
_REACH_PX = 7
_PATCH, _SIDE = square(_REACH_PX), 2 * _REACH_PX + 1
_TAPER = np.exp(-(norm(_PATCH) ** 2) / (4 * (0.6 * _REACH_PX) ** 2)).astype(np.float32)
_STEPS, _FURTHEST_PX, _LIKENESS = 5, 4.0, 0.7
_DRAG_PX_LEVELS = 3.0
"""Compression moves a patch by about this many pixels, divided by its contrast in levels."""
_PIXELS_A_GRAIN = 14.0
"""Blurring makes about this many pixels share their noise."""


@dataclass(frozen=True, eq=False)
class Matches:
    key_px: Array
    own_px: Array
    covariance: Array
    """Of each of `own_px`. A point on an edge is well placed only across that edge."""

    def __len__(self) -> int:
        return len(self.key_px)

    def __getitem__(self, chosen: np.ndarray) -> "Matches":
        return Matches(self.key_px[chosen], self.own_px[chosen], self.covariance[chosen])


def _plain(patches: np.ndarray) -> np.ndarray:
    """The patches without their level and their contrast, which the exposure and a flare change."""
    patches = patches - patches.mean(axis=1, keepdims=True)
    return patches / np.sqrt(np.einsum("ij,ij->i", patches, patches) + 1e-9)[:, None]


def _seen_from(homography: Array, places: Array) -> Array:
    """Where the pixels of some patches lie in the view that `homography` starts from."""
    return mapped(np.linalg.inv(homography), places.reshape(-1, 2)).reshape(places.shape)


def _peak(shifts: Array, weights: Array) -> tuple[float, Array]:
    """The weight of the densest cluster of shifts, and its middle."""
    low = shifts.min(axis=0)
    columns, rows = ((shifts - low) // _VOTE_PX).astype(int).T
    votes = np.zeros((rows.max() + 2, columns.max() + 2), np.float32)
    np.add.at(votes, (rows, columns), weights)
    _, most, _, place = cv2.minMaxLoc(cv2.boxFilter(votes, -1, (2, 2), normalize=False, borderType=cv2.BORDER_CONSTANT))
    return most, low + _VOTE_PX * np.array(place)


def voted(key: View, corners: Array, view: View, guess: Array, reach_px: float, rolls: int) -> Matches:
    """The pairs of corners that agree on one shift and roll from `guess`. So many `rolls` are tried each way.

    All stars look alike, so a corner votes once for each that it could be.
    """
    expected = mapped(guess, corners)
    near = np.all(np.abs(expected - view.size / 2) < view.size / 2 + reach_px, axis=1)
    corners, expected = corners[near], expected[near]
    theirs = _plain(sampled(key.half_detail, _seen_from(guess, expected[:, None] + 2 * _ROUGH_PATCH) / 2))
    likeness = theirs @ _plain(sampled(view.half_detail, view.corners[:, None] / 2 + _ROUGH_PATCH)).T
    likeness *= norm(expected[:, None] - view.corners) < reach_px
    if len(view.corners) > _MOST_RIVALS:
        likeness *= likeness >= np.partition(likeness, -_MOST_RIVALS, axis=1)[:, -_MOST_RIVALS, None]
    old, new = np.nonzero(likeness > _ROUGH_LIKENESS)
    agree = np.zeros(len(old), bool)
    if len(old):
        weights = np.sqrt(shares_of(corners, key.size))[old] * likeness[old, new] ** 2
        across = (expected[old] - view.size / 2)[:, ::-1] * (-1, 1) * (2.5 * _VOTE_PX / view.size.max())
        tries = [
            view.corners[new] - expected[old] - roll * across for roll in sorted(range(-rolls, rolls + 1), key=abs)
        ]
        (_, middle), shifts = max(((_peak(shifts, weights), shifts) for shifts in tries), key=lambda it: it[0][0])
        agree = norm(shifts - middle) < 1.5 * _VOTE_PX
    return Matches(corners[old[agree]], view.corners[new[agree]], np.tile(np.eye(2), (agree.sum(), 1, 1)))


def followed(key: View, corners: Array, view: View, guess: Array, least_likeness: float = _LIKENESS) -> Matches:
    """The corners that are found within a few pixels of where `guess` puts them, by Lucas and Kanade's method (1981).

    OpenCV's own tracker neither allows for a change of exposure nor says how well each point is placed.
    """
    corners = corners[view.holds(mapped(guess, corners))]
    start = mapped(guess, corners)
    levels = sampled(key.detail, _seen_from(guess, start[:, None] + _PATCH)) * _TAPER
    template, drag = _plain(levels), _DRAG_PX_LEVELS / np.maximum(norm(levels), 1e-3)
    down, right = np.gradient((template / _TAPER).reshape(-1, _SIDE, _SIDE), axis=(1, 2))
    slopes = np.stack([right, down], 1).reshape(-1, 2, _SIDE**2) * _TAPER
    slopes -= (slopes @ template[..., None]) * template[:, None]
    inverse, places = np.linalg.inv(slopes @ slopes.mT + 1e-4 * np.eye(2)), start.astype(np.float32)
    for _ in range(_STEPS):
        patches = _plain(sampled(view.detail, places[:, None] + _PATCH) * _TAPER)
        likeness = np.einsum("ij,ij->i", patches, template)
        step = (inverse @ (slopes @ patches[..., None]))[..., 0] / np.maximum(likeness, 0.5)[:, None]
        places -= np.clip(step, -1.5, 1.5)
    noise = 2 * np.maximum(1 - likeness, 1e-4) * _PIXELS_A_GRAIN / float(_TAPER @ _TAPER)
    found = (likeness > least_likeness) & (norm(places - start) < _FURTHEST_PX) & (norm(step) < 0.3)
    covariance = inverse * noise[:, None, None] + drag[:, None, None] ** 2 * np.eye(2)
    return Matches(corners, places.astype(float), covariance)[found]
