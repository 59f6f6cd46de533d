"""Directions for a starless clip, from a starry photograph that was taken later from the same spot.

The photograph is calibrated by its stars, so each of its pixels has a direction. Wherever its scenery is found in the
clip, that direction becomes a mark like any that the user gives. The two need not share a camera or a lens.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from studio.astro.earth import to_azimuth_altitude
from studio.astro.vectors import Array, angle_deg, norm
from studio.errors import InputError
from studio.reduction.camera_motion import Motion
from studio.reduction.footage.calibration import Calibration, NoMatchError, calibrate
from studio.reduction.footage.later_photo.alignment import WORKING_PX, Alignment, aligned
from studio.reduction.footage.later_photo.edges import edges_of, shrunk, without_stars
from studio.reduction.footage.later_photo.lens import pixels_of
from studio.reduction.footage.later_photo.search import guesses
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.stacking import stack_frames
from studio.reduction.footage.star_finding import find_sources
from studio.reduction.plate import Plate
from studio.reduction.references import KnownDirection
from studio.reduction.sightings import Site

__all__ = ["SceneryMatch", "StarryPhoto", "calibrate_photograph", "match_scenery", "paired_direction"]

_STEP_M, _SCENERY_M = 0.25, 50.0
"""How far from the camera's spot a careful person stands, along each axis, and how far off the scenery is presumed."""
_PARALLAX_DEG = float(np.degrees(_STEP_M / _SCENERY_M))
_CLICK_PX = 2.0
_LARGEST_PX = 1600
_STEPS_DEG = (0.3, 0.13)
"""The angle of a pixel in the search, first for a wide clip and then for a narrow one."""
_FEWEST_PAIRS, _LEAST_SHARE, _LEAST_SPREAD = 10, 0.4, 0.5
"""A sure match has so many patches that agree, as this share of those tried, over this many halves of the picture."""
_RIVAL_SHARE, _RIVAL_DEG = 0.6, 2.0
_MOST_MARKS = 24
_BY_HAND = "Take it from the camera’s very spot, with the same skyline well in view, or pair a few points by hand"


@dataclass(frozen=True, eq=False)
class StarryPhoto:
    calibration: Calibration
    pixels: np.ndarray


@dataclass(frozen=True)
class SceneryMatch:
    references: tuple[KnownDirection, ...]
    warnings: tuple[str, ...]


def calibrate_photograph(recording: Recording, site: Site, start_utc: datetime) -> StarryPhoto:
    """`start_utc` is the photograph's own time, and each minute that it is wrong turns the result by up to 0.25°."""
    stack = stack_frames(recording)
    time_utc, exposure_s = start_utc + timedelta(seconds=stack.time_s), recording.exposure_s or 0.0
    try:
        return StarryPhoto(
            calibrate(find_sources(stack), recording.size, site, time_utc, exposure_s=exposure_s), stack.pixels
        )
    except NoMatchError as error:
        remedy = "Check its time, in UTC. It needs a dozen stars or more, so expose for some seconds on a clear night"
        raise InputError(error.cause, remedy, file=recording.path) from error
    except InputError as error:
        error.file = recording.path
        raise


def _mark(toward: Array, clip_px: Array, frame: int, error_deg: float, plate_error_deg: float) -> KnownDirection:
    azimuth, altitude = to_azimuth_altitude(toward, np.eye(3))
    return KnownDirection(
        name="Night photograph",
        x_px=round(float(clip_px[0]), 2),
        y_px=round(float(clip_px[1]), 2),
        frame=frame,
        azimuth_deg=round(float(azimuth), 4),
        altitude_deg=round(float(altitude), 4),
        error_deg=round(min(error_deg, 30), 4),
        shared_error_deg=round(min(float(np.hypot(_PARALLAX_DEG, plate_error_deg)), 30), 4),
    )


def paired_direction(
    photo: Calibration, photo_px: tuple[float, float], clip_px: tuple[float, float], frame: int = 0
) -> KnownDirection:
    """The mark for one thing that the user has pointed at in both the photograph and a frame of the clip."""
    plate, pixel = photo.plate, np.array([photo_px], float)
    if not np.all((pixel >= -0.5) & (pixel <= np.array(plate.size) - 0.5)):
        raise InputError(
            "{:g},{:g} is outside the photograph".format(*photo_px), "Count pixels from its top left corner"
        )
    click_deg = _CLICK_PX * max(max(plate.size) / _LARGEST_PX, 1) * plate.arcmin_per_px / 60
    error_deg = float(np.hypot(click_deg, _PARALLAX_DEG / 2))  # near things and far ones are shifted unequally
    return _mark(plate.directions(pixel)[0], np.array(clip_px), frame, error_deg, plate.errors_arcmin(pixel)[0] / 60)


def _is_sure(found: Alignment) -> bool:
    is_enough = len(found.places) >= max(_FEWEST_PAIRS, _LEAST_SHARE * found.tried)
    return is_enough and bool(norm(np.ptp(found.places, axis=0)) > _LEAST_SPREAD)


def _best_alignment(clip: np.ndarray, photo: np.ndarray, plate: Plate) -> Alignment:
    clip_edges, tries = edges_of(clip), list[Alignment]()
    for step_deg in _STEPS_DEG:
        tries += [aligned(lens, clip_edges, photo, plate) for lens in guesses(clip, photo, plate, step_deg)]
        if sure := [found for found in tries if _is_sure(found)]:
            break
    else:
        most = max((len(found.places) for found in tries), default=0)
        cause = "The photograph’s scenery cannot be found in the clip"
        raise InputError(cause + (f": at best {most} parts of it agree, which is not sure" if most else ""), _BY_HAND)
    best = max(sure, key=lambda found: len(found.places))
    for other in tries:
        apart_deg = np.median(angle_deg(other.lens.directions(best.places), best.directions))
        if apart_deg > _RIVAL_DEG and len(other.places) > _RIVAL_SHARE * len(best.places):
            raise InputError("The scenery repeats, so the photograph fits the clip in more than one way", _BY_HAND)
    return best


def _in_a_frame(steady_px: Array, motion: Motion | None) -> tuple[Array, int] | None:
    """The pixel and the frame of the file that show a point of the steady picture nearest to their middle."""
    if motion is None:
        return steady_px, 0
    frames = np.flatnonzero(np.array(motion.error_px) <= 2 * np.median(motion.error_px))
    pixels, middle = (
        np.vstack([motion.frame_px(steady_px, frame) for frame in frames.tolist()]),
        (np.array(motion.frame_size) - 1) / 2,
    )
    outward = np.abs(pixels / middle - 1).max(axis=1)
    return (pixels[outward.argmin()], int(frames[outward.argmin()])) if outward.min() < 1 else None


def match_scenery(clip_pixels: np.ndarray, photo: StarryPhoto, motion: Motion | None = None) -> SceneryMatch:
    """Marks for the stack of a clip, which is its steady picture if it has a `motion`. A doubtful match is refused."""
    plate, clip = photo.calibration.plate, shrunk(clip_pixels.astype(np.float32), max(clip_pixels.shape) / WORKING_PX)
    shrink = max(max(plate.size) / _LARGEST_PX, 1)
    stars_px = np.reshape([(star.x_px, star.y_px) for star in photo.calibration.stars], (-1, 2))
    scenery = without_stars(shrunk(photo.pixels.astype(np.float32), shrink), stars_px / shrink)
    found = _best_alignment(clip, scenery, plate)
    misses_deg = angle_deg(found.lens.directions(found.places), found.directions)
    # Patches that disagree are left out, so the scatter of the others understates their error.
    error_deg = float(np.sqrt(np.mean(misses_deg**2)) * found.tried / len(found.places))
    error_deg = max(error_deg, float(np.degrees(found.lens.scale_rad)) / WORKING_PX)
    plate_error_deg = float(np.nanmedian(plate.errors_arcmin(np.nan_to_num(plate.pixels(found.directions))))) / 60
    rows = np.argsort(found.places[:, 0])[np.unique(np.linspace(0, len(misses_deg) - 1, _MOST_MARKS).astype(int))]
    spots = [(row, _in_a_frame(pixels_of(found.places[row], clip_pixels.shape), motion)) for row in rows]
    warning = (
        f"{len(found.places)} of {found.tried} parts of the photograph’s scenery are found in the clip. "
        f"Its time is assumed to be right, and {_PARALLAX_DEG:.1f}° is allowed for parallax, "
        f"which is a step of {100 * _STEP_M:.0f} cm from the camera’s spot with scenery {_SCENERY_M:.0f} m away."
    )
    marks = (_mark(found.directions[row], *spot, error_deg, plate_error_deg) for row, spot in spots if spot)
    return SceneryMatch(tuple(marks), (warning,))
