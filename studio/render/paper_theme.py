"""The light theme for print: each colour keeps its hue, and its lightness is turned over."""

import cv2
import numpy as np


def onto_paper(frame: np.ndarray) -> None:
    """Turn an RGBA frame to the light theme, in place.

    Space becomes white and type black, while a pure colour stays as it is.
    """
    red, green, blue, alpha = cv2.split(frame)
    low, spare = cv2.min(cv2.min(red, green), blue), cv2.bitwise_not(cv2.max(cv2.max(red, green), blue))
    turned = [cv2.addWeighted(cv2.add(cv2.subtract(part, low), spare), 1.03, part, 0, 0) for part in (red, green, blue)]
    cv2.merge([*turned, alpha], frame)
