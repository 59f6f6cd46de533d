"""Following a camera through a clip. Each frame is linked to a key frame, so that small errors do not add up."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from studio.astro.vectors import Array
from studio.reduction.footage.registration.links import far_link, link
from studio.reduction.footage.registration.turning import Camera, Turn
from studio.reduction.footage.registration.views import View

_NEAR_WIDTHS = 0.2
"""A key frame serves the frames that have moved by less than this."""
_WORN, _FRESHER = 0.5, 1.4
"""A key is worn once it has lost this share of its support, and is then replaced by a frame that has so much more."""
_FAR_SQUARES = 3.5
_MOST_KEYS, _LOOK_BACK_FRAMES = 16, 4


@dataclass(frozen=True, eq=False)
class Link:
    key: int
    frame: int
    apart_s: float
    turn: Turn


@dataclass(eq=False)
class _Placed:
    view: View
    pose: Array
    """From the pixels of its run's first frame to its own."""
    run: int
    """Frames that are linked to each other, however indirectly, share this number."""
    best_support: float = 0.0


class _Tracker:
    def __init__(self, camera: Camera) -> None:
        self.camera, self.links = camera, list[Link]()
        self._keys: list[_Placed] = []
        self._key: _Placed | None = None
        self._last: _Placed | None = None
        self._unplaced: View | None = None
        self._searches = 0

    def _guess(self, key: _Placed) -> Array:
        assert self._last is not None
        return self._last.pose @ np.linalg.inv(key.pose) if key.run == self._last.run else np.eye(3)

    def _is_near(self, key: _Placed) -> bool:
        guess = self._guess(key)
        is_ahead = guess[2] @ np.r_[self.camera.size / 2, 1] * np.linalg.det(guess) > 0
        return bool(is_ahead and self.camera.shift_px(guess) < _NEAR_WIDTHS * self.camera.size.max())

    def _keep(self, placed: _Placed) -> None:
        if placed not in self._keys:
            self._keys.append(placed)
        if len(self._keys) > _MOST_KEYS:
            del self._keys[_MOST_KEYS // 2]

    def _followed(self, view: View, last: _Placed) -> tuple[_Placed, Turn] | None:
        """The oldest key that is near is tried first, then the one in use, and then the last frame."""
        near = [key for key in self._keys if key.run == last.run and self._is_near(key)]
        best: tuple[_Placed, Turn] | None = None
        for key in dict.fromkeys([*near[:1], *([self._key] if self._key in near else near[-1:]), last]):
            assert key is not None
            if turn := link(self.camera, key.view, view, self._guess(key)):
                key.best_support = max(key.best_support, turn.support)
                if best is None or turn.support > _FRESHER * best[1].support:
                    best = key, turn
                if turn.support > _WORN * key.best_support:
                    break
        return best

    def _driven(self, view: View, last: _Placed) -> tuple[_Placed, Turn] | None:
        """From a vehicle, a key is kept for as long as it serves, since only what is far away keeps its place in it.

        A vote might be won by a near wood, so the last frame leads the way to it.
        """
        if (step := link(self.camera, last.view, view, np.eye(3))) is None:
            return self._followed(view, last)
        if (key := self._key) and key.run == last.run:
            turn = far_link(self.camera, key.view, view, step.homography @ self._guess(key))
            if turn and turn.support > _FAR_SQUARES:
                return key, turn
        return last, far_link(self.camera, last.view, view, step.homography) or step

    def _searched(self, view: View, keys: list[_Placed]) -> tuple[_Placed, Turn] | None:
        """One of the keys is tried, each in its turn, wherever it may lie in the view."""
        if not keys:
            return None
        self._searches += 1
        key = keys[self._searches % len(keys)]
        turn = link(self.camera, key.view, view, np.eye(3), is_near=False)
        return (key, turn) if turn else None

    def _begun(self, view: View) -> tuple[_Placed, Turn] | None:
        """A new run begins where two frames in a row match each other and nothing earlier."""
        if self._unplaced and (turn := link(self.camera, self._unplaced, view, np.eye(3))):
            return _Placed(self._unplaced, np.eye(3), self._unplaced.index, turn.support), turn
        return None

    def _link(self, key: _Placed, view: View, turn: Turn) -> _Placed:
        self.links.append(Link(key.view.index, view.index, view.time_s - key.view.time_s, turn))
        return _Placed(view, turn.homography @ key.pose, key.run)

    def _rejoin(self, placed: _Placed) -> None:
        """If the scenery of an earlier run has come back, the two runs become one."""
        if found := self._searched(placed.view, [key for key in self._keys if key.run != placed.run]):
            joined = self._link(found[0], placed.view, found[1])
            change, run = np.linalg.inv(placed.pose) @ joined.pose, placed.run
            for other in {placed, *self._keys}:
                if other.run == run:
                    other.pose, other.run = other.pose @ change, joined.run

    def add(self, view: View) -> None:
        follow = self._followed if self.camera.ahead is None else self._driven
        found = follow(view, self._last) if self._last else None
        if self._last and not found:
            found = self._searched(view, [self._last]) or self._searched(view, self._keys)
        if not (found := found or self._begun(view)):
            self._unplaced = view
            return
        self._key, turn = found
        self._keep(self._key)
        self._last, self._unplaced = self._link(self._key, view, turn), None
        if view.index % _LOOK_BACK_FRAMES == 0:
            self._rejoin(self._last)


def far_part(camera: Camera) -> np.ndarray:
    """Where a travelling camera may see what is far away. The road and the bonnet lie under the point ahead."""
    is_far = np.ones(camera.size[::-1].tolist(), bool)
    if (ahead_px := camera.ahead_px) is not None:
        is_far[round(max(ahead_px[1], camera.size[1] / 4)) :] = False
    return is_far


def track(camera: Camera, views: Iterable[View]) -> list[Link]:
    tracker = _Tracker(camera)
    for view in views:
        tracker.add(view)
    return tracker.links
