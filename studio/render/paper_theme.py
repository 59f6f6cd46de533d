"""The light theme for print: each colour keeps its hue, and its lightness is turned over."""

import cv2
import numpy as np

_GAIN = 1.03


def onto_paper(frame: np.ndarray) -> None:
    """Turn an RGBA frame to the light theme, in place.

    Space becomes white and type black, while a pure colour stays as it is.
    """
    red, green, blue, alpha = cv2.split(frame)
    low, spare = cv2.min(cv2.min(red, green), blue), cv2.bitwise_not(cv2.max(cv2.max(red, green), blue))
    turned = [
        cv2.addWeighted(cv2.add(cv2.subtract(part, low), spare), _GAIN, part, 0, 0) for part in (red, green, blue)
    ]
    cv2.merge([*turned, alpha], frame)


def before_paper(colour: str) -> str:
    """The colour that `onto_paper` turns into this one. The turn is its own inverse, but for its gain."""
    levels = np.array(list(bytes.fromhex(colour[1:]))) / _GAIN
    return "#" + bytes(np.round(levels - levels.min() + 255 - levels.max()).astype(np.uint8)).hex()
