"""Cuts across a traced line: its light, its width and the sky to each side, at each place along it."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from studio.astro.vectors import Array
from studio.reduction.footage.trails.ridges import Pyramid, sample
from studio.reduction.footage.trails.tracing import Arc, read_along

_REACH = 9.0
"""How far to each side a cut reaches, in the pixels of the layer that shows the line best there."""
_BLUR_LENGTH_PX = 3.5
"""The length of line that holds one independent sample of a layer's noise."""
_ACROSS = np.linspace(-1, 1, 37)
_CORE, _INSIDE, _OUTSIDE = np.abs(_ACROSS) < 0.2, np.abs(_ACROSS) < 0.55, np.abs(_ACROSS) > 0.65


@dataclass(frozen=True, eq=False)
class Sections:
    """One row to each pixel of the line's length."""

    arc: Arc
    along_px: Array
    sigmas: Array
    """The contrast with the brighter side, over the scatter nearby."""
    reach_px: Array
    sides: Array
    """The sky to the left and to the right."""
    steps: Array
    """The sudden change in the sky from one side to the other, apart from any steady slope."""
    height: Array
    """The line's peak above the sky."""
    flux: Array
    width_px: Array
    """At half of the height."""
    offsets_px: Array

    @cached_property
    def bright(self) -> np.ndarray:
        """The brighter half of the line, which is not in any gap."""
        return self.height >= np.median(self.height)

    @cached_property
    def usual_width_px(self) -> float:
        return max(float(np.median(self.width_px[self.bright])), 2.0)

    @cached_property
    def significance(self) -> float:
        """Of the whole line, in standard deviations, without its brightest spots."""
        usual = np.minimum(self.sigmas, np.percentile(self.sigmas, 65)).mean()
        return float(usual * np.sqrt(len(self.sigmas) / max(_BLUR_LENGTH_PX, self.usual_width_px)))


def cut_across(pyramid: Pyramid, arc: Arc, scale: float) -> Sections:
    along_px = np.arange(arc.start_px, arc.end_px + 0.5)
    seen = read_along(pyramid, arc, along_px, scale)
    window = 2 * round(arc.length_px / 16) + 5
    reach_px = _REACH * cv2.blur(seen.scales.astype(np.float32)[None], (window, 1))[0]
    grid = arc.at(along_px)[:, None] + (reach_px[:, None] * _ACROSS)[..., None] * arc.normals(along_px)[:, None]
    strip = sample(pyramid.pixels, grid)
    smooth = cv2.GaussianBlur(strip, (3, 7), 0)
    sides = np.median(smooth[:, _OUTSIDE].reshape(len(strip), 2, -1), axis=2)
    sky = sides @ np.array([1 - _ACROSS / 0.85, 1 + _ACROSS / 0.85]) / 2
    light = smooth - sky
    height = np.maximum(light[:, _CORE].max(axis=1), 1e-9)
    step_px = reach_px * (_ACROSS[1] - _ACROSS[0])
    upper = np.clip(4 * (light / height[:, None] - 0.5) + 0.5, 0, 1) * ~_OUTSIDE
    return Sections(
        arc=arc,
        along_px=along_px,
        sigmas=np.maximum(seen.sigmas, -1),
        reach_px=reach_px,
        sides=sides,
        steps=np.polyfit(_ACROSS[_ACROSS > 0.4], (smooth - smooth[:, ::-1])[:, _ACROSS > 0.4].T, 1)[1],
        height=height,
        flux=(strip - sky)[:, _INSIDE].sum(axis=1) * step_px,
        width_px=upper.sum(axis=1) * step_px,
        offsets_px=upper @ _ACROSS / np.maximum(upper.sum(axis=1), 1e-9) * reach_px,
    )
