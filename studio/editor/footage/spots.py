"""Where marks of scenery lie. They are kept in the file's own pixels, and shown in the steady picture's."""

from collections.abc import Sequence

import numpy as np

from studio.astro.vectors import Array
from studio.reduction.camera_motion import Motion
from studio.reduction.references import Reference, Spot, labels

Place = tuple[float, float]
ICONS = {
    "body": "white-balance-sunny",
    "landmark": "map-marker-outline",
    "direction": "compass-outline",
    "horizon": "weather-sunset",
    "upright": "arrow-expand-vertical",
}


def titles(references: Sequence[Reference]) -> list[str]:
    """The names by which the fit's messages know the marks, as they stand alone."""
    return [
        getattr(mark, "name", "") or words.capitalize()
        for mark, words in zip(references, labels(references), strict=True)
    ]


def ends(reference: Spot, motion: Motion | None) -> Array:
    """Where a mark lies in the picture that is shown. An edge has two rows, and any other mark one."""
    own = np.array(reference.pixels)
    return motion.steady_px(own, reference.frame) if motion else own


def in_frame(place: Place, frame: int, motion: Motion | None) -> Place | None:
    """The file's own pixel at a place in the picture. It is None where a steadied frame leaves the picture blank."""
    if motion is None:
        return round(place[0], 2), round(place[1], 2)
    x, y = motion.frame_px(np.array(place), frame)[0].round(2).tolist()
    return (x, y) if -1 < x < motion.frame_size[0] and -1 < y < motion.frame_size[1] else None


def moved(reference: Reference, end: int, place: Place, motion: Motion | None) -> Reference:
    """A mark with one end at another place. It stays as it was if that is out of its frame."""
    own = in_frame(place, reference.frame, motion)
    names = ("to_x_px", "to_y_px") if end else ("x_px", "y_px")
    return reference.but(**dict(zip(names, own, strict=True))) if own else reference
