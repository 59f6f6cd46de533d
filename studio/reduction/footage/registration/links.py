"""Linking one view to another by the turn that most of the picture agrees on."""

from dataclasses import replace

import numpy as np

from studio.astro.vectors import Array
from studio.reduction.camera_motion import mapped
from studio.reduction.footage.registration.matching import Matches, followed, voted
from studio.reduction.footage.registration.turning import Camera, Turn, fit_turn
from studio.reduction.footage.registration.views import View, shares_of

_FEWEST_SQUARES, _LEAST_SHARE = 3, 0.2
_LEAST_EXTENT = 0.1
"""Of the picture's width. What is smaller may be the meteor itself, which the camera may be following."""
_UNCHANGED = 0.93
_NEAR_WIDTHS, _NEAR_ROLLS, _FAR_ROLLS = 0.15, 2, 9


def _roughly(camera: Camera, key: View, corners: Array, view: View, guess: Array, *, is_near: bool) -> Array | None:
    reach_px = view.size.max() * (_NEAR_WIDTHS if is_near else 1)
    pairs = voted(key, corners, view, guess, reach_px, _NEAR_ROLLS if is_near else _FAR_ROLLS)
    if len(pairs) < _FEWEST_SQUARES:
        return None
    slide = np.eye(3)
    slide[:2, 2] = np.median(pairs.own_px - mapped(guess, pairs.key_px), axis=0)
    # A vote from afar is won by one part of the picture, which says little of a zoom.
    return fit_turn(camera if is_near else replace(camera, zoom_sigma=0), pairs, slide @ guess).homography


def _finely(camera: Camera, key: View, view: View, matches: Matches, guess: Array) -> Turn | None:
    if len(matches) < _FEWEST_SQUARES:
        return None
    turn = fit_turn(camera, matches, guess, view.time_s - key.time_s)
    if round(turn.support) < _FEWEST_SQUARES:
        return None
    return turn if np.ptp(turn.matches.own_px, axis=0).max() > _LEAST_EXTENT * view.size.max() else None


def far_link(camera: Camera, key: View, view: View, guess: Array) -> Turn | None:
    """The turn of a travelling camera, by what has neither changed nor moved more than a few pixels from `guess`."""
    matches = followed(key, np.vstack([key.corners, key.skyline]), view, guess, _UNCHANGED)
    return _finely(camera, key, view, matches, guess)


def link(
    camera: Camera, key: View, view: View, guess: Array, *, is_near: bool = True, corners: Array | None = None
) -> Turn | None:
    """The turn from `key` to `view`, by the key's corners or some of them. `is_near` says that `guess` is good."""
    corners = key.corners if corners is None else corners
    rough: Array | None = guess
    for near in (True,) if is_near else (False, True):
        if rough is None or min(len(corners), len(view.corners)) < _FEWEST_SQUARES:
            return None
        rough = _roughly(camera, key, corners, view, rough, is_near=near)
    if rough is None or (turn := _finely(camera, key, view, followed(key, corners, view, rough), rough)) is None:
        return None
    in_view = corners[view.holds(mapped(turn.homography, corners))]
    needed = _LEAST_SHARE * min(shares_of(pixels, key.size).sum() for pixels in (in_view, view.corners))
    return turn if turn.support >= needed else None
