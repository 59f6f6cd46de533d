"""From the points of light in a picture to its plate and its photometry."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Literal

import numpy as np
from pydantic import AwareDatetime, Field

from studio.astro.apparent import apparent, unrefracted
from studio.astro.catalogues import star_names, stars
from studio.astro.earth import horizon_axes
from studio.astro.ephemeris import sun_j2000_km
from studio.astro.frames import ecef_from_j2000
from studio.astro.time import tt_days
from studio.astro.vectors import Array, norm, to_angles, unit
from studio.errors import InputError
from studio.record import Record
from studio.reduction.footage.identification import LEAST_CERTAINTY, Hints, Match, Matcher
from studio.reduction.footage.photometry import Photometry, fit_photometry, trail_loss_mag
from studio.reduction.footage.plate_choice import Candidate, best_plate, paper_plate, with_errors
from studio.reduction.footage.star_finding import Sources
from studio.reduction.plate import Plate
from studio.reduction.references import MOST_REFERENCES, CheckedMark, tally
from studio.reduction.sightings import MOST_PLACE_ERROR_M, Method, Site

FAINTEST_MAGNITUDE = 7.5
FEWEST_BY_HAND = 5
_SNAP_PX = 4.0
_STRAY_MISSES = 3.3
"""In medians of the stars' misses, which is about four standard deviations."""
_WELL_MEASURED_SIGMAS = 12.0
_WORST_BY_HAND_PX = 6.0
_HELP = (
    "Name a few stars, or use a plate saved from a clear night. With no stars, mark the Sun, the Moon, landmarks, "
    "the horizon or vertical edges, or give a night photograph from the same spot"
)


class NoMatchError(InputError):
    """The stars say nothing either way, as under cloud."""


class NamedStar(Record):
    hip: int
    x_px: float
    y_px: float


class MatchedStar(NamedStar):
    magnitude: float
    miss_px: tuple[float, float]
    """From where the star is seen to where the plate puts it."""
    by_hand: bool = False


class Calibration(Record):
    site: Site
    time_utc: AwareDatetime
    """The time at the middle of the exposure."""
    plate: Plate
    photometry: Photometry | None
    stars: tuple[MatchedStar, ...]
    rms_arcmin: float
    holdout_rms_arcmin: float
    """How far it misses a star that is left out. For marks, it is the miss that is expected in the picture's sky."""
    clones: tuple[Plate, ...] = Field(default=(), max_length=32)
    """A rough plate, moved by one standard deviation along each of its independent errors. Stars leave none."""
    place_error_m: float = Field(default=0.0, ge=0, le=MOST_PLACE_ERROR_M)
    """How far the camera may have been from its site, along each level axis."""
    rests_on: Literal["stars", "marks"] = "stars"
    marks: tuple[CheckedMark, ...] = Field(default=(), max_length=MOST_REFERENCES)
    """How each of the user's references fits, in their order. A plate that rests on stars owes nothing to them."""
    advice: str = Field(default="", max_length=300)
    """A sentence on what would most improve a plate that rests on marks."""
    is_borrowed: bool = False
    """It is a saved plate, which nothing in this footage confirms."""
    is_steadied: bool = False
    """It maps the steady picture of one clip from a moving camera."""

    @property
    def error_arcmin(self) -> float:
        """The usual error of a direction, along each axis of the sky."""
        return self.holdout_rms_arcmin / 2**0.5

    @property
    def basis(self) -> str:
        """What the plate rests on, such as "212 stars" or "the Sun and 3 landmarks"."""
        if self.is_borrowed:
            return "a saved plate"
        used = [mark.reference for mark in self.marks if self.rests_on == "marks" and not mark.left_out]
        return tally(used, len(self.stars)) or "a saved plate"

    @property
    def centre_ra_dec_deg(self) -> tuple[float, float]:
        """J2000, at the middle of the picture."""
        toward = unrefracted(self.plate.directions(self.plate.middle)[0], self.site.height_msl_m)
        ra, dec = to_angles(
            toward @ horizon_axes(self.site.lat_deg, self.site.lon_deg) @ ecef_from_j2000(self.time_utc)
        )
        return float(ra), float(dec)

    @property
    def centre_azimuth_altitude_deg(self) -> tuple[float, float]:
        from_east, altitude = to_angles(self.plate.directions(self.plate.middle)[0])
        return float(90 - from_east) % 360, float(altitude)


def star_name(hip: int) -> str:
    return star_names().get(hip, f"HIP {hip}")


def star_number(name: str) -> int:
    """From a proper name, or a Hipparcos number."""
    wanted = " ".join(name.casefold().split())
    digits = wanted.removeprefix("hip").strip()
    named = (hip for hip, known in star_names().items() if known.casefold() == wanted)
    hip = int(digits) if digits.isdecimal() and len(digits) < 8 else next(named, 0)
    if hip not in stars(FAINTEST_MAGNITUDE).hip:
        remedy = f"Give a name such as Vega, or the Hipparcos number of a star brighter than {FAINTEST_MAGNITUDE}"
        raise InputError(f"There is no star called {name!r} in the catalogue", remedy)
    return hip


def sky_at(site: Site, time_utc: datetime) -> Array:
    """Where each star of the catalogue is seen."""
    return apparent(stars(FAINTEST_MAGNITUDE).direction_j2000, time_utc, site.lat_deg, site.lon_deg, site.height_msl_m)


def _rows_of(named: Sequence[NamedStar], sky: Array) -> np.ndarray:
    """The row of each named star in the catalogue."""
    rows = np.array([int(np.argmax(stars(FAINTEST_MAGNITUDE).hip == star.hip)) for star in named], int)
    for star, row in zip(named, rows, strict=True):
        if sky[row, 2] < -0.02:
            raise InputError(f"{star_name(star.hip)} was under the horizon", "Check its name, the place and the time")
    return rows


def seen_stars(named: Sequence[NamedStar], site: Site, time_utc: datetime) -> Array:
    """Where each named star is seen."""
    sky = sky_at(site, time_utc) if named else np.empty((0, 3))
    return sky[_rows_of(named, sky)]


def _with_named(sources: Sources, named: tuple[NamedStar, ...], sky: Array) -> tuple[Sources, np.ndarray, np.ndarray]:
    """Each named star takes the source under it, or becomes one."""
    rows, catalogue = [], _rows_of(named, sky)
    for star in named:
        apart = np.r_[norm(sources.pixels - (star.x_px, star.y_px)), _SNAP_PX]
        rows.append(int(np.argmin(apart)))
        if rows[-1] == len(sources.flux):
            sources = replace(
                sources,
                pixels=np.vstack([sources.pixels, (star.x_px, star.y_px)]),
                flux=np.r_[sources.flux, 0],
                saturated=np.r_[sources.saturated, True],
                sigmas=np.r_[sources.sigmas, 5],
            )
    if len(set(rows)) < len(rows) or len(set(catalogue.tolist())) < len(rows):
        raise InputError("A star is named twice, or two names are given to one star", "Remove one of them")
    return sources, np.array(rows, int), catalogue


def _match(matcher: Matcher, given: tuple[np.ndarray, np.ndarray], hints: Hints, saved: Plate | None) -> Match | None:
    if len(given[0]) >= 3:
        match = matcher.from_pairs(*given, fixed=len(given[0]))
        if saved and match.certainty < LEAST_CERTAINTY:
            match = matcher.from_pairs(*given, saved, fixed=len(given[0]))
        if match.certainty > LEAST_CERTAINTY / 2:
            return match
    return (matcher.near_saved(saved) if saved and len(matcher.pixels) else None) or matcher.blind(hints, saved)


def _refined(
    matcher: Matcher, match: Match, looseness: Array, saved: Plate | None
) -> tuple[np.ndarray, np.ndarray, Candidate, list[Candidate]]:
    """Choose a plate, match every source by it, set the strays aside, and choose again."""
    sources, found, size = match.sources, match.stars, matcher.size
    for last in (False, False, True):
        chosen, rivals = best_plate(size, matcher.pixels[sources], matcher.stars[found], looseness[sources], saved)
        if last:
            break
        usual_rad = np.radians(np.median(chosen.left_out_arcmin / looseness[sources]) / 60)
        pixel_rad = matcher.pixel_rad(chosen.fit.plate)
        reach_rad = np.clip(_STRAY_MISSES * usual_rad * looseness, 0.5 * pixel_rad, 2.5 * pixel_rad)
        more = matcher.complete(match, chosen.fit.plate, reach_rad)
        sources, found = more if len(more[0]) > max(0.7 * len(match.sources), 5) else (sources, found)
    return sources, found, chosen, rivals


def calibrate(
    sources: Sources,
    size: tuple[int, int],
    site: Site,
    time_utc: datetime,
    *,
    exposure_s: float = 0.0,
    hints: Hints | None = None,
    named: tuple[NamedStar, ...] = (),
    saved: Plate | None = None,
    method: Method = "joint",
) -> Calibration:
    """With the paper's method the plate is always one of its polynomials."""
    sky, catalogue = sky_at(site, time_utc), stars(FAINTEST_MAGNITUDE)
    sources, by_hand, hand_stars = _with_named(sources, named, sky)
    matcher, looseness = Matcher(sources.pixels, size, sky), np.hypot(1, _WELL_MEASURED_SIGMAS / sources.sigmas)
    if match := _match(matcher, (by_hand, hand_stars), hints or Hints(), saved):
        rows, found, chosen, rivals = _refined(matcher, match, looseness, saved)
    elif len(named) >= (3 if saved else FEWEST_BY_HAND):
        rows, found = by_hand, hand_stars
        chosen, rivals = best_plate(size, sources.pixels[rows], sky[found], looseness[rows], saved)
    else:
        count = len(sources.flux)
        cause = f"The {count} points of light in it match no part of the sky" if count > 5 else "It shows too few stars"
        few = f"With no match, it takes {FEWEST_BY_HAND} named stars" if named else _HELP
        hinted = "the hints, " if hints and hints != Hints() else ""
        raise NoMatchError(cause, f"Check {hinted}the place, and that the time is in UTC. {few}")
    pixels = sources.pixels[rows]
    if method == "paper":
        chosen = paper_plate(size, pixels, sky[found])
        rivals = [chosen]
    plate = with_errors(chosen, rivals)
    _require_named_stars_to_fit(plate, named, sky[hand_stars])
    if np.count_nonzero(sky[found, 2] < -0.03) > 2:
        raise InputError(
            "Its stars match, but some were under the horizon", "Check the place, and that the time is in UTC"
        )

    sun = apparent(unit(sun_j2000_km(tt_days(time_utc))), time_utc, site.lat_deg, site.lon_deg, site.height_msl_m)
    if sun[2] > 0:
        raise InputError("Its stars match, but the Sun was up", "Check the place, and that the time is in UTC")

    good = ~sources.saturated[rows]
    aperture_rad = np.radians(sources.aperture_px * plate.arcmin_per_px / 60)
    lost = trail_loss_mag(to_angles(catalogue.direction_j2000[found])[1], exposure_s, aperture_rad)
    magnitudes, slopes = catalogue.magnitude[found], plate.slopes(pixels)
    misses = np.linalg.solve(slopes @ slopes.mT, slopes @ (sky[found] - plate.directions(pixels))[..., None])[..., 0]
    return Calibration(
        site=site,
        time_utc=time_utc,
        plate=plate,
        photometry=fit_photometry(
            sources.flux[rows][good],
            (magnitudes + lost)[good],
            catalogue.b_minus_v[found][good],
            pixels[good],
            plate,
            site.height_msl_m,
        ),
        stars=tuple(
            MatchedStar(hip=hip, x_px=x, y_px=y, magnitude=round(magnitude, 2), miss_px=miss, by_hand=row in by_hand)
            for row, hip, (x, y), magnitude, miss in zip(
                rows, catalogue.hip[found].tolist(), pixels.round(3), magnitudes, misses.round(3).tolist(), strict=True
            )
        ),
        rms_arcmin=chosen.rms_arcmin,
        holdout_rms_arcmin=chosen.holdout_rms_arcmin,
    )


def _require_named_stars_to_fit(plate: Plate, named: tuple[NamedStar, ...], seen_at: Array) -> None:
    if not named:
        return
    misses = np.degrees(norm(plate.directions(np.array([(s.x_px, s.y_px) for s in named])) - seen_at)) * 60
    if misses.max() > _WORST_BY_HAND_PX * plate.arcmin_per_px * max(max(plate.size) / 1500, 1):
        worst = star_name(named[int(np.argmax(misses))].hip)
        raise InputError(
            f"The named stars do not fit one picture: {worst} is {misses.max() / 60:.1f}° from its place",
            "Check the names, that one first",
        )
