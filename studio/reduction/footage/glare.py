"""The broad light in a picture, which is taken off to leave what is small."""

import cv2
import numpy as np

_GLARE_CELL_PX = 16


def smooth_level(pixels: np.ndarray, cell_px: int = _GLARE_CELL_PX) -> np.ndarray:
    """The broad light in a picture, such as glare or a lit sky, without anything under about three cells wide."""
    height, width = pixels.shape
    step = max(cell_px // 4, 1)
    cells = cv2.resize(
        pixels[step // 2 :: step, step // 2 :: step].astype(np.float32),
        (max(width // cell_px, 1), max(height // cell_px, 1)),
        interpolation=cv2.INTER_AREA,
    )
    return cv2.resize(cv2.medianBlur(cells, 5), (width, height), interpolation=cv2.INTER_LINEAR)
