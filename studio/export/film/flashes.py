"""Screening for flashes, after WCAG 2's general and red flash thresholds (success criterion 2.3.1).

A flash is a pair of opposing changes. More than three in a second fail, if they cover over a quarter of any part of
the picture that is a third as wide and high as the whole, which stands for 10° of the viewer's field.
"""

from collections import deque

import cv2
import numpy as np

_GRID = (96, 54)
_MOST_CHANGES = 6
_LUMINANCE_STEP, _DARK = 0.1, 0.8
_RED_STEP, _RED_SHARE = 20 / 320, 0.8
_LEVELS = np.arange(256) / 255
_LINEAR = np.where(_LEVELS <= 0.04045, _LEVELS / 12.92, ((_LEVELS + 0.055) / 1.055) ** 2.4).astype(np.float32)


class Reversals:
    """Counts, at each place, the changes of the last second that turned a value round by at least a step."""

    def __init__(self, step: float, fps: float) -> None:
        self._step, self._recent = step, deque[np.ndarray](maxlen=max(round(fps), 1))
        self._low: np.ndarray
        self._high: np.ndarray
        self._way: np.ndarray
        self._count: np.ndarray

    def add(self, values: np.ndarray, counts: np.ndarray | bool = True) -> np.ndarray:
        if not self._recent:
            self._low, self._high, self._way, self._count = (
                values,
                values,
                np.zeros(values.shape),
                np.zeros(values.shape),
            )
        rose = (self._way <= 0) & (values - self._low >= self._step)
        fell = (self._way >= 0) & (self._high - values >= self._step)
        changed = rose | fell
        self._way = np.where(changed, np.where(rose, 1, -1), self._way)
        self._low = np.where(changed, values, np.minimum(self._low, values))
        self._high = np.where(changed, values, np.maximum(self._high, values))
        leaving = self._recent[0] if len(self._recent) == self._recent.maxlen else 0
        self._recent.append(changed & counts)
        self._count = self._count + self._recent[-1] - leaving
        return self._count


def shrunk(frame: np.ndarray) -> np.ndarray:
    """A small copy of a frame, which is all that the screen for flashes looks at."""
    every = max(frame.shape[0] // (3 * _GRID[1]), 1)
    picked = frame[::every].take(np.arange(0, frame.shape[1], every), axis=1)
    return cv2.resize(picked, _GRID, interpolation=cv2.INTER_AREA)


class FlashScreen:
    def __init__(self, fps: float) -> None:
        self._luminance, self._red = Reversals(_LUMINANCE_STEP, fps), Reversals(_RED_STEP, fps)
        self._seen = 0
        self.first_failure: int | None = None
        """The first frame that breaks the rule, counted from the first that was added."""

    def add(self, frame: np.ndarray) -> None:
        light = _LINEAR[shrunk(frame)[..., :3]]
        # A change counts only if its darker side is under 0.8, so anything above a step past that is level.
        luminance = np.minimum(light @ np.array([0.2126, 0.7152, 0.0722], np.float32), _DARK + _LUMINANCE_STEP)
        red = np.maximum(2 * light[..., 0] - light.sum(axis=-1), 0) * (light[..., 0] >= _RED_SHARE * light.sum(axis=-1))
        flashing = (self._luminance.add(luminance) > _MOST_CHANGES) | (self._red.add(red) > _MOST_CHANGES)
        if self.first_failure is None and flashing.any():
            share = cv2.blur(
                flashing.astype(np.float32), (_GRID[0] // 3, _GRID[1] // 3), borderType=cv2.BORDER_CONSTANT
            )
            self.first_failure = self._seen if share.max() > 0.25 else None
        self._seen += 1
