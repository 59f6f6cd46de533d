"""From marks to a calibration: the plate, its errors, how each mark fits, and what the user should be told."""

from collections.abc import Iterator, Sequence
from datetime import datetime

import numpy as np

from studio.astro.catalogues import stars
from studio.astro.earth import horizon_axes, to_geodetic
from studio.astro.vectors import Array, angle_deg, norm
from studio.errors import InputError
from studio.reduction.footage.calibration import (
    FAINTEST_MAGNITUDE,
    Calibration,
    MatchedStar,
    NamedStar,
    seen_stars,
    star_name,
)
from studio.reduction.footage.starless.advice import best_help, least_known, shortage, sky_pixels
from studio.reduction.footage.starless.fitting import NUMBERS, Fit, Problem
from studio.reduction.footage.starless.lens import COUNT, SPREAD, TURN, Lens
from studio.reduction.footage.starless.marks import (
    HEIGHT,
    HEIGHT_ERROR_M,
    PLACE,
    SHARED,
    Mark,
    Viewpoint,
    marks_of,
    star_mark,
)
from studio.reduction.footage.starless.saved_lens import known_lens
from studio.reduction.footage.starless.suspects import Verdict, judged, undecided
from studio.reduction.plate import Plate, grid_pixels
from studio.reduction.references import CheckedMark, KnownDirection, Reference, listed
from studio.reduction.sightings import MOST_PLACE_ERROR_M

_ROUGH_DEG, _USELESS_DEG = 1.0, 6.0
_RIVAL_COST, _RIVAL_SIGMAS = 5.0, 4.0
_KEPT_VARIANCE = 0.999
_FLOOR_CLICKS = 0.5
_STRAY_SIGMAS = 4.0
_MOST_NAMED = 3
_FAINTEST_MOVE = 0.01
"""A change of the lens that moves the sky by less than this part of a turn's move is not used to mimic a rival."""


class TooFewMarksError(InputError):
    """The marks do not fix a camera, though none of them need be wrong."""


def _wanted(plate: Plate, marks: Sequence[Mark], shared: Array) -> tuple[Array, Array]:
    """Where the plate sees each mark, and where the mark should be."""
    seen = plate.directions(np.array([mark.pixel for mark in marks]))
    ends = plate.directions(
        np.array([mark.pixel if mark.other_end_px is None else mark.other_end_px for mark in marks])
    )
    return seen, Problem(Lens.unknown(plate.size), marks).wanted(seen[None], ends[None], shared[None])[0][0]


def _checked(
    plate: Plate, references: Sequence[Reference], marks: Sequence[Mark], shared: Array, left_out: Sequence[Mark]
) -> tuple[CheckedMark, ...]:
    seen, wanted = _wanted(plate, marks, shared)
    return tuple(
        CheckedMark(
            reference=reference,
            miss_deg=round(miss_deg, 4),
            expected_px=None if np.isnan(pixel[0]) else tuple(pixel.round(2)),
            left_out=mark in left_out,
        )
        for reference, mark, miss_deg, pixel in zip(
            references, marks, angle_deg(seen, wanted), plate.pixels(wanted), strict=False
        )
    )


def check_marks(
    calibration: Calibration, references: Sequence[Reference], view: Viewpoint
) -> tuple[Calibration, list[str]]:
    """A calibration that owes nothing to the marks, with how each fits it, and a warning of those that do not."""
    plate, marks = calibration.plate, marks_of(references, view)
    misses_rad = np.radians(angle_deg(*_wanted(plate, marks, np.zeros(SHARED))))
    strays = []
    for mark, miss_rad in zip(marks, misses_rad, strict=True):
        plate_arcmin = np.hypot(plate.errors_arcmin(mark.pixel[None])[0], 1.5 * mark.click_px * plate.arcmin_per_px)
        if miss_rad > _STRAY_SIGMAS * norm(np.r_[np.radians(plate_arcmin / 60), mark.error_rad, mark.response.ravel()]):
            strays.append((mark, np.degrees(miss_rad)))
    source = "the stars put" if calibration.stars else "the saved plate puts"
    warnings = [f"The mark of {mark.label} is {deg:.1f}° from where {source} it." for mark, deg in strays[:_MOST_NAMED]]
    if len(strays) > _MOST_NAMED:
        warnings.append(f"In all, {len(strays)} marks do not fit. Check the place, and that the time is in UTC.")
    checked = _checked(plate, references, marks, np.zeros(SHARED), [mark for mark, _ in strays])
    return calibration.but(marks=checked), warnings


def _errors_rad(found: Fit, root: Array, pixels: Array) -> Array:
    """The error of each pixel's direction, along each axis of the sky."""
    return np.sqrt(np.sum((found.slopes(pixels) @ root) ** 2, axis=(1, 2)) / 2)


def _with_shared_error(found: Fit, root: Array, references: Sequence[Reference]) -> Array:
    """The root of the covariance, with columns for a turn about each axis and a change of scale that marks share."""
    shared_deg = max((each.shared_error_deg for each in references if isinstance(each, KnownDirection)), default=0)
    probes = sky_pixels(found)
    seen = found.problem.lens.directions(found.numbers[None], probes)[0]
    turned, more = np.cross(np.eye(3)[:, None], seen).reshape(3, -1).T, np.zeros((NUMBERS, 4))
    more[TURN, :3] = np.linalg.lstsq(found.slopes(probes).reshape(-1, NUMBERS)[:, TURN], turned)[0]
    more[SPREAD, 3] = 1
    return np.c_[root, np.radians(shared_deg) * more]


def _covering(verdict: Verdict, root: Array) -> Array:
    """The root of the covariance, with columns that reach to each rival's plate and hold that plate's own errors.

    Were a rival as likely as the verdict, half of its square would be the mean square error.
    """
    found, probes = verdict.fit, sky_pixels(verdict.fit)
    seen = found.problem.lens.directions(found.numbers[None], probes)[0]
    to_numbers = np.linalg.pinv(found.slopes(probes).reshape(-1, NUMBERS), rcond=_FAINTEST_MOVE)
    for rival in (each.fit for each in verdict.rivals):
        apart = rival.problem.lens.directions(rival.numbers[None], probes)[0] - seen
        moves = np.c_[apart.ravel(), rival.slopes(probes).reshape(-1, NUMBERS) @ rival.root]
        root = np.c_[root, to_numbers @ moves / np.sqrt(2 * len(verdict.rivals))]
    return root


def _independent_steps(found: Fit, root: Array) -> Array:
    """The fewest steps of the numbers, as rows, that hold nearly all the error of the directions."""
    moves = found.slopes(sky_pixels(found)).reshape(-1, NUMBERS) @ root
    _, sizes, ways = np.linalg.svd(moves, full_matrices=False)
    count = 1 + int(np.searchsorted(np.cumsum(sizes**2), _KEPT_VARIANCE * np.sum(sizes**2)))
    return ways[:count] @ root.T


def _require_one_camera(found: Fit, error_deg: float) -> None:
    pixels = sky_pixels(found)
    remedy = (best_help(found, pixels) or "Add marks far from the others.").removesuffix(".")
    if error_deg > _USELESS_DEG:
        cause = f"The marks leave {least_known(found)} open, so that directions could be {min(error_deg, 90):.0f}° out"
        raise TooFewMarksError(cause, remedy)
    close = [numbers for cost, numbers in found.rivals if cost < found.cost + _RIVAL_COST]
    best, *others = found.problem.lens.directions(np.array([found.numbers, *close]), pixels)
    apart_deg = max(float(np.median(angle_deg(best, other))) for other in others)
    if apart_deg > _RIVAL_SIGMAS * error_deg:
        raise TooFewMarksError(f"The marks fit two cameras, which differ by {apart_deg:.0f}°", remedy)


def _place(found: Fit, root: Array, view: Viewpoint) -> tuple[float, list[str]]:
    """The error of the site as it was given, now that landmarks have had their say, and a warning if they move it."""
    shift_m, spread_m = (part[COUNT:][PLACE] * view.place_error_m for part in (found.numbers, root))
    error_m = min(float(np.sqrt((shift_m @ shift_m + np.sum(spread_m**2)) / 2)), MOST_PLACE_ERROR_M)
    if norm(shift_m) <= 3 * view.place_error_m:
        return error_m, []
    site = view.site
    lat, lon, _ = to_geodetic(site.position_ecef_km + shift_m / 1000 @ horizon_axes(site.lat_deg, site.lon_deg)[:2])
    return error_m, [
        f"The landmarks put the camera {norm(shift_m):.0f} m from the place given, at {lat:.5f}, {lon:.5f}."
    ]


def _height(found: Fit, root: Array, view: Viewpoint) -> Iterator[str]:
    """Only the difference of heights is seen, so the landmarks' may as well be wrong together."""
    shift_m, spread_m = (part[COUNT + HEIGHT] * view.height_error_m for part in (found.numbers, root))
    if abs(shift_m) > max(HEIGHT_ERROR_M, 2 * norm(spread_m)):
        way = "above" if shift_m > 0 else "below"
        yield (
            f"The landmarks put the camera {abs(shift_m):.0f} m {way} the height given, "
            f"at {view.site.height_msl_m + shift_m:.0f} ± {norm(spread_m):.0f} m. Check its elevation, and that each "
            "landmark’s height is that of the marked point, above sea level."
        )


def _doubts(verdict: Verdict, plate: Plate, shared: Array) -> Iterator[str]:
    wrong = verdict.left_out[:_MOST_NAMED]
    for mark, miss_deg in zip(wrong, angle_deg(*_wanted(plate, wrong, shared)) if wrong else (), strict=True):
        check = "that the time is in UTC" if mark.kind in ("body", "star") else "it"
        yield f"The mark of {mark.label} is {miss_deg:.1f}° from where the rest put it, so is left out. Check {check}."
    if len(verdict.left_out) > _MOST_NAMED:
        yield f"In all, {len(verdict.left_out)} marks are left out."
    if verdict.is_altered:
        yield "The marks do not fit the lens that was expected. The picture may be cropped, stretched or straightened."
    if verdict.unused_heights:
        yield "The landmarks’ heights do not fit the other marks, so only their azimuths are used."
    if verdict.scatter > 1:
        yield f"The marks disagree by {verdict.scatter:.1f} times their errors, so the plate’s error is widened too."
    if verdict.rivals:
        blamed = listed([each.blamed for each in verdict.rivals[:_MOST_NAMED]], "or")
        yield f"The fault may {'instead ' * (verdict.scatter == 1)}lie in {blamed}. The plate’s error allows for that."
    if any(each.unused_heights for each in (verdict, *verdict.rivals)):
        yield "A landmark’s height is that of the marked point above sea level, and not that of the ground under it."
    if plate.is_mirrored and not verdict.fit.problem.lens.is_saved:
        yield "The marks fit only if the footage is mirrored, as a phone’s front camera may save it."
    if verdict.fit.spare < (2 if verdict.fit.problem.lens.is_saved else 4):
        yield "The marks can hardly check one another, so a wrong one would go unseen."


def _matched_stars(
    plate: Plate, named: Sequence[NamedStar], marks: Sequence[Mark], left_out: Sequence[Mark]
) -> Iterator[MatchedStar]:
    catalogue = stars(FAINTEST_MAGNITUDE)
    for star, mark in zip(named, marks, strict=True):
        if mark not in left_out:
            miss_px = np.nan_to_num(plate.pixels(mark.toward[None])[0] - mark.pixel).round(3)
            magnitude = round(float(catalogue.magnitude[catalogue.hip == star.hip][0]), 2)
            yield MatchedStar(**dict(star), magnitude=magnitude, miss_px=tuple(miss_px), by_hand=True)


def calibrate_from_marks(
    references: Sequence[Reference],
    view: Viewpoint,
    time_utc: datetime,
    *,
    named: Sequence[NamedStar] = (),
    field_deg: float | None = None,
    saved: Calibration | None = None,
) -> tuple[Calibration, list[str]]:
    """The calibration and its warnings. Named stars are as at `time_utc`, and of `saved` only the lens is used."""
    star_marks = [
        star_mark(star_name(star.hip), np.array([star.x_px, star.y_px]), toward, view)
        for star, toward in zip(named, seen_stars(named, view.site, time_utc), strict=True)
    ]
    marks, lens = [*marks_of(references, view), *star_marks], Lens.unknown(view.size, view.motion)
    if lack := shortage(marks, knows_lens=bool(saved or field_deg)):
        raise TooFewMarksError(*lack)
    verdict = judged(Problem(known_lens(lens, saved) if saved else lens, marks, field_deg))
    found, lens, shared = verdict.fit, verdict.fit.problem.lens, verdict.fit.numbers[COUNT:]
    root = _with_shared_error(found, _covering(verdict, verdict.scatter * found.root), references)
    error_deg = float(np.degrees(np.median(_errors_rad(found, root, sky_pixels(found)))))
    if verdict.rivals and error_deg > _USELESS_DEG:
        raise undecided([verdict, *verdict.rivals] if verdict.scatter == 1 else verdict.rivals)
    _require_one_camera(found, error_deg)

    floor_rad = _FLOOR_CLICKS * view.click_px * lens.pixel_rad(found.numbers[None]).item()
    grid_arcmin = 60 * np.degrees(np.hypot(_errors_rad(found, root, grid_pixels(view.size)), floor_rad))
    plate = lens.plate(found.numbers).but(error_arcmin=tuple(grid_arcmin.round(2)))
    place_error_m, place_warnings = _place(found, root, view)
    calibration = Calibration(
        site=view.site,
        time_utc=time_utc,
        plate=plate,
        photometry=None,
        stars=tuple(_matched_stars(plate, named, star_marks, verdict.left_out)),
        rms_arcmin=60 * float(np.sqrt(np.mean(angle_deg(*_wanted(plate, found.problem.marks, shared)) ** 2))),
        holdout_rms_arcmin=60 * float(np.sqrt(2)) * error_deg,
        clones=tuple(lens.plate(found.numbers + step) for step in _independent_steps(found, root)),
        place_error_m=place_error_m,
        rests_on="marks",
        marks=_checked(plate, references, marks, shared, verdict.left_out),
        advice=best_help(found, sky_pixels(found)),
    )
    rough = f"The plate is rough: its directions are good to about {error_deg:.1f}°. {calibration.advice}".strip()
    # Marks that still disagree drag the camera about, so where they put it says nothing.
    moved = [*place_warnings, *_height(found, root, view)] if verdict.scatter == 1 else []
    warnings = [*moved, *_doubts(verdict, plate, shared)]
    return calibration, [*warnings, *[rough] * (error_deg > _ROUGH_DEG)]
