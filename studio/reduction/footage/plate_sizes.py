"""A saved plate, for the same camera at another picture size.

A picture of the same shape is taken to be the same view, scaled. One of another shape may be the same view squeezed, or
a part of it, or more than it. The sizes alone seldom say which, so the stars are asked.
"""

from datetime import datetime
from typing import Literal

import numpy as np

from studio.astro.vectors import Array, norm
from studio.errors import InputError
from studio.reduction.footage.calibration import Calibration, NoMatchError, calibrate, sky_at
from studio.reduction.footage.identification import Matcher
from studio.reduction.footage.star_finding import Sources
from studio.reduction.plate import Plate, grid_pixels, powers
from studio.reduction.sightings import Site

Size = tuple[int, int]
Reframing = Literal["scaled", "cropped", "widened"]
"""The new picture is the whole of the old one, or its middle, or has the old one as its middle."""
_REFRAMINGS: tuple[Reframing, ...] = ("scaled", "cropped", "widened")
_SAME_SHAPE = 0.025
"""Encoders round each side to a multiple of up to 16 pixels."""
_SQUARE = 0.02
_SCALER_PX = 0.3
"""Programs that scale a picture disagree by up to half a pixel on where its middle goes."""
_BEYOND_SHARE = 0.03
"""Past the old picture's edge, where no star held the lens, the error is this share of the distance."""
_BROADCAST_SIZES = {(width, height) for width in (352, 704, 720, 960) for height in (480, 576)} | {(352, 288)}
"""Their pixels are not square, and a recorder fills them with the camera's whole picture."""


def _old_px_per_px(old: Size, new: Size, reframing: Reframing) -> Array:
    ratios = np.divide(old, new)
    return {"scaled": ratios, "cropped": np.full(2, ratios.min()), "widened": np.full(2, ratios.max())}[reframing]


def _resized_plate(plate: Plate, size: Size, steps: Array) -> Plate:
    """The pictures share their middle, so each term of the polynomials is only multiplied."""
    factors = np.prod((steps * max(size) / max(plate.size)) ** powers(5)[: len(plate.xi)], axis=1)
    return plate.but(size=size, xi=tuple(plate.xi * factors), eta=tuple(plate.eta * factors), error_arcmin=())


def _errors_arcmin(plate: Plate, size: Size, steps: Array, doubt_share: float) -> tuple[float, ...]:
    offsets = (grid_pixels(size) - (np.array(size) - 1) / 2) * steps
    beyond_px = norm(np.maximum(np.abs(offsets) - plate.middle, 0))
    added_px = [
        np.full(len(offsets), _SCALER_PX * max(*steps, 1)),
        _BEYOND_SHARE * beyond_px,
        doubt_share * norm(offsets),
    ]
    added_arcmin = np.linalg.norm(added_px, axis=0) * plate.arcmin_per_px
    return tuple(np.hypot(plate.errors_arcmin(plate.middle + offsets), added_arcmin).round(3))


def _change_of_shape(old: Size, new: Size) -> float:
    return abs(float(np.log(old[0] * new[1] / (old[1] * new[0]))))


def resized(calibration: Calibration, size: Size, reframing: Reframing = "scaled") -> Calibration:
    """The calibration in the pixels of another picture size, with the errors that the change adds.

    It keeps no marks. Nor does it keep its photometry, since scaling changes a star's light by no fixed amount.
    """
    old = calibration.plate
    if size == old.size:
        return calibration
    steps, change = _old_px_per_px(old.size, size, reframing), _change_of_shape(old.size, size)
    # A slight change of shape may be a stretch or a trim, and half of their difference is the error.
    errors_arcmin = _errors_arcmin(old, size, steps, change / 2 if change < _SAME_SHAPE else 0.0)
    stars = []
    for star in calibration.stars:
        x, y = ((star.x_px, star.y_px) - old.middle[0]) / steps + (np.array(size) - 1) / 2
        if 0 <= x <= size[0] - 1 and 0 <= y <= size[1] - 1:
            stars.append(star.but(x_px=round(x, 3), y_px=round(y, 3), miss_px=tuple((star.miss_px / steps).round(3))))
    return calibration.but(
        plate=_resized_plate(old, size, steps).but(error_arcmin=errors_arcmin),
        clones=tuple(_resized_plate(clone, size, steps) for clone in calibration.clones),
        stars=tuple(stars),
        marks=(),
        photometry=None,
    )


def _has_square_pixels(plate: Plate) -> bool:
    across, down = norm(plate.slopes(plate.middle)[0])
    return bool(abs(np.log(across / down)) < _SQUARE)


def _is_squeezed(old: Plate, scaled: Plate) -> bool:
    """Whether one of the two sizes is known to hold the other's whole picture in pixels that are not square."""
    if _has_square_pixels(old):
        return scaled.size in _BROADCAST_SIZES
    return _has_square_pixels(scaled)


def _shown_by_stars(choices: list[Calibration], sources: Sources, site: Site, time_utc: datetime) -> Calibration | None:
    """The choice that puts the stars where they are, or failing that a plate of the stars' own."""
    size = choices[0].plate.size
    matcher = Matcher(sources.pixels, size, sky_at(site, time_utc))
    matches = [(matcher.near_saved(choice.plate), choice) for choice in choices if len(sources.pixels)]
    if sure := [(match.certainty, choice) for match, choice in matches if match]:
        return max(sure, key=lambda pair: pair[0])[1]
    try:
        return calibrate(sources, size, site, time_utc)
    except NoMatchError:
        return None


def saved_at_size(
    saved: Calibration, size: Size, sources: Sources, site: Site, time_utc: datetime
) -> tuple[Calibration, list[str]]:
    """A saved calibration for footage of this size, and what is assumed if no stars go on to confirm it."""
    if size == saved.plate.size:
        return saved, []
    sizes = "The plate is for {}×{}, and the footage is {}×{}".format(*saved.plate.size, *size)
    choices = [resized(saved, size, reframing) for reframing in _REFRAMINGS]
    assumed = (
        f"{sizes}. It is assumed to show the same view, {{}} and not cropped. It gives no magnitudes at this size."
    )
    if _change_of_shape(saved.plate.size, size) < _SAME_SHAPE:
        return choices[0], [assumed.format("scaled")]
    if shown := _shown_by_stars(choices, sources, site, time_utc):
        return shown, []
    if _is_squeezed(saved.plate, choices[0].plate):
        return choices[0], [assumed.format("squeezed")]
    raise InputError(
        f"{sizes}, which is another shape, and no stars show whether it was cropped or squeezed",
        "Use a plate from a clear night at this size, or mark landmarks in the footage",
    )
