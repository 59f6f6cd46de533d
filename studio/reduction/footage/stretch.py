"""Making a night picture fit to look at."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Stretch:
    """An inverse hyperbolic sine, which lifts the faint stars and keeps the meteor's shape."""

    black: float
    white: float
    strength: float

    @classmethod
    def of(cls, pixels: np.ndarray, contrast: float) -> "Stretch":
        """`contrast` runs from 0, which is nearly linear, to 1."""
        black, sky = np.percentile(pixels[::4, ::4], [2 + 25 * contrast, 60])
        black -= 0.15 * (sky - black) + 1e-3 * abs(sky)
        return cls(
            float(black),
            max(float(pixels.max()), float(black + 8 * (sky - black)), float(black) + 1e-6),
            200**contrast / 2,
        )

    def __call__(self, pixels: np.ndarray) -> np.ndarray:
        share = np.clip((pixels.astype(np.float32) - self.black) / (self.white - self.black), 0, 1)
        return (np.arcsinh(share * np.float32(self.strength)) * (255 / np.arcsinh(self.strength))).astype(np.uint8)
