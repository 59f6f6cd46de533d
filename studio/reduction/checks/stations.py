"""Checks of each station: its residuals, its clock, its speed and its coordinates."""

from collections.abc import Iterator

import numpy as np

from studio.astro.vectors import Array, angle_deg, norm
from studio.reduction import robust
from studio.reduction.checks.check import Check, graded
from studio.reduction.checks.rough_plates import crossing_checks, pointing_checks
from studio.reduction.planes import are_apart
from studio.reduction.reconcile import other_sites, sky_gap_deg, zone_hours
from studio.reduction.references import listed
from studio.reduction.site_height import terrain_height
from studio.reduction.solved_path import SolvedPath, StationFit

_HEIGHT_SLACK_M, _HEIGHT_SLACK_ERRORS = 500, 3
"""A height may be this far from the terrain's, and so many of its errors further."""
_WORST_HOUSEHOLD_CLOCK_S = 600
_HOW_TO_PIN = "type its correction under “Add to clock” in the editor’s Stations table, and save the project"


def _jitter_along_arcmin(solution: SolvedPath, fit: StationFit) -> float:
    """From one point to the next, so that a wrong clock or frame rate does not count."""
    assert fit.misses is not None and fit.time_s is not None
    ends = (fit.misses.on_path_ecef_km, solution.trajectory.position_at(fit.time_s))
    ahead = np.sign(
        fit.misses.distance_km - np.interp(fit.time_s, solution.trajectory.time_s, solution.trajectory.distance_km)
    )
    steps = np.diff(60 * ahead * angle_deg(*(end - fit.rays.origin_ecef_km for end in ends)))
    return robust.scatter(steps - np.median(steps)) / np.sqrt(2)


def _or_leave_it_out(solution: SolvedPath, fit: StationFit) -> str:
    """The end of a remedy. It is no remedy where the others stand at one site, or none of them is timed."""
    others = [other.rays for other in solution.stations if other.used and other is not fit]
    if are_apart(others) and any(rays.is_timed for rays in others):
        return ", or leave it out."
    return ". There is no path without it, and the fault may be another camera’s."


def _residuals(solution: SolvedPath, fit: StationFit, likelier: str) -> Iterator[Check]:
    assert fit.misses is not None and fit.inliers is not None and fit.scatter_arcmin is not None
    across, scatter = fit.misses.across_arcmin, fit.scatter_arcmin
    offset, along = abs(float(np.median(across))), _jitter_along_arcmin(solution, fit)
    finding = (
        f"The sight-lines of {fit.id} scatter by {scatter:.1f}′ across the path and {along:.1f}′ along it, "
        f"and miss it by {offset:.1f}′ as a whole"
    )
    worst, otherwise = max(scatter, offset, along / 1.5), _or_leave_it_out(solution, fit)
    remedy = likelier or f"Check its calibration and position{otherwise}"
    yield graded("scatter", fit.id, finding, remedy, warn=worst > 8, fail=worst > 40)
    third = max(len(across) // 3, 1)
    trend = abs(float(np.median(across[-third:]) - np.median(across[:third])))
    chance = 5 * 1.25 * robust.scatter(np.diff(across)) / np.sqrt(third)
    finding = f"The residuals of {fit.id} drift by {trend:.1f}′ from the first third of its track to the last"
    remedy = likelier or f"Its lens is probably not calibrated there. Calibrate it again{otherwise}"
    yield graded("residual_trend", fit.id, finding, remedy, warn=trend > max(5, chance), fail=trend > max(60, chance))


def _kept_clocks(solution: SolvedPath) -> str:
    """The stations whose clocks the others are set by: those that are pinned, or else the one that is not corrected."""
    timed = [fit for fit in solution.stations if fit.used and fit.clock_offset_s is not None]
    if pinned := [fit.id for fit in timed if fit.rays.pinned_offset_s is not None]:
        return f"{listed(pinned)}, which you pinned"
    kept = min(timed, key=lambda fit: abs((fit.clock_offset_s or 0.0) - fit.rays.shift_s))
    return f"{kept.id}, whose time is kept"


def _clock(solution: SolvedPath, fit: StationFit) -> Check:
    offset = fit.clock_offset_s or 0.0
    if fit.rays.pinned_offset_s is not None:
        return Check("clock", "pass", fit.id, f"The clock of {fit.id} is pinned at {offset:+.2f} s.")
    if hours := zone_hours(offset):
        way = "ahead of" if hours > 0 else "behind"
        finding = f"The clock of {fit.id} is {abs(hours):g} h {way} UTC: it probably keeps local time"
        remedy = "That is corrected here" + (", and its directions with it" if fit.rays.from_sky else "")
        if not any(other.rays.sighting.ra_j2000_deg for other in solution.stations):
            remedy += ", but no RA and Dec confirm it: if the other side is wrong, so are the time and the radiant"
        if solution.zone_is_in_doubt and all(other.rays.shift_s for other in solution.stations if other.used):
            remedy = "The tracks make one meteor only if every clock does, so that is assumed; a bad site can mimic it"
        elif solution.zone_is_in_doubt:
            finding = f"The clock of {fit.id} is {abs(hours):g} h {way} the others: one side keeps local time"
            remedy = "The files do not show which, so the time and the radiant may be out by that much"
        remedy += f". Give the times in UTC. Or, to pin a clock, {_HOW_TO_PIN}."
        return graded("clock", fit.id, finding, remedy, warn=True, fail=True)
    finding = (
        f"The clock of {fit.id} is {abs(offset):.1f} s {'fast' if offset < 0 else 'slow'}"
        if abs(offset) >= 0.05
        else f"The clock of {fit.id} agrees"
    )
    if fit.rays.has_rough_plate and abs(offset) < _WORST_HOUSEHOLD_CLOCK_S:
        finding += f" beside that of {_kept_clocks(solution)}" if abs(offset) >= 0.05 else ""
        remedy = (
            "That is usual for a doorbell or a phone, and is corrected here. "
            f"If you know a clock better, pin it: {_HOW_TO_PIN}. "
            "If a plate rests on the Sun or the Moon, measure its footage again with the right time."
        )
        return graded("clock", fit.id, finding, remedy, warn=abs(offset) > 2)
    remedy = (
        "That is corrected here; set the camera’s clock." if abs(offset) < 60 else "Check that it saw the same meteor."
    )
    return graded("clock", fit.id, finding, remedy, warn=abs(offset) > 2, fail=abs(offset) >= 60)


def _progress_km(solution: SolvedPath, fit: StationFit) -> Array:
    """Two rows: how far the solution has flown at each of a station's times, and how far the station saw it fly."""
    assert fit.misses is not None and fit.time_s is not None and fit.inliers is not None
    path = solution.trajectory
    within = fit.inliers & (fit.time_s >= 0) & (fit.time_s <= path.duration_s)
    return np.array([np.interp(fit.time_s[within], path.time_s, path.distance_km), fit.misses.distance_km[within]])


def _shared_misfit(solution: SolvedPath) -> Array:
    """A polynomial in the share of the path. Where the paper's one exponential misfits all, no station is to blame."""
    if solution.event.method != "paper":
        return np.zeros(1)
    timed = [fit for fit in solution.stations if fit.used and fit.rays.is_timed]
    paced, found = np.hstack([_progress_km(solution, fit) for fit in timed]) / solution.trajectory.length_km
    return robust.linear_fit(np.vander(paced, 4), found - paced) if len(paced) else np.zeros(1)


def _speed(solution: SolvedPath, fit: StationFit, shared_misfit: Array, likelier: str) -> Check:
    (expected, seen), length_km = _progress_km(solution, fit), solution.trajectory.length_km
    if len(seen) < 4 or np.ptp(expected) == 0:
        return Check("speed", "pass", fit.id, f"{fit.id} has too few points for a speed of its own.")
    expected = expected + length_km * np.polyval(shared_misfit, expected / length_km)
    design = np.c_[expected - expected.mean(), np.ones(len(seen))]
    line = robust.linear_fit(design, seen)
    chance = 5 * robust.scatter(seen - design @ line) / float(norm(design[:, 0]))
    excess = float(line[0] - 1)
    finding = f"{fit.id} sees a speed {abs(excess):.1%} {'above' if excess > 0 else 'below'} the solution’s"
    remedy = likelier or "Check its frame rate and its position."
    return graded(
        "speed", fit.id, finding, remedy, warn=abs(excess) > max(0.03, chance), fail=abs(excess) > max(0.1, chance)
    )


def _left_out(solution: SolvedPath, fit: StationFit) -> Iterator[Check]:
    if fit.left_out is None:
        return
    velocity, sigmas = solution.trajectory.entry_velocity_ecef_km_s, fit.left_out.sigmas
    without = velocity + fit.left_out.shift_ecef_km_s
    turn_deg, change = float(angle_deg(velocity, without)), abs(float(norm(without) - norm(velocity)))
    size = max(turn_deg / 0.3, change / (0.02 * float(norm(velocity))))
    finding = f"Without {fit.id}, the radiant moves by {turn_deg:.2f}° and the entry speed by {change:.2f} km/s"
    remedy = "The result leans on it. Look at its residuals, and compare the solution without it."
    beyond_chance = sigmas is None or sigmas > 4
    yield graded(
        "leave_one_out", fit.id, finding, remedy, warn=size > 1 and beyond_chance, fail=size > 6 and (sigmas or 0) > 6
    )


def _horizon(fit: StationFit) -> Check:
    lowest = float(fit.rays.altitude_deg.min())
    dip_deg = 0.6 + 0.032 * np.sqrt(max(fit.rays.site.height_msl_m, 0))  # refraction, and the view from a height
    finding = (
        f"The lowest sight-line of {fit.id} is {abs(lowest):.1f}° {'above' if lowest >= 0 else 'under'} the horizon"
    )
    remedy = "Exclude those points, or check its position, its clock and its altitudes."
    return graded("horizon", fit.id, finding, remedy, warn=lowest < 0, fail=lowest < -dip_deg)


def _site_height(fit: StationFit) -> Iterator[Check]:
    """The bundled terrain is too coarse to confirm a height, so this speaks only when one is far from it."""
    site = fit.rays.site
    terrain = terrain_height(site.lat_deg, site.lon_deg)
    if abs(site.height_msl_m - terrain.height_msl_m) > _HEIGHT_SLACK_M + _HEIGHT_SLACK_ERRORS * terrain.error_m:
        finding = f"The height of {fit.id} is given as {site.height_msl_m:.0f} m, but the terrain there is at {terrain}"
        remedy = "Unless it was in the air, check its position, and that its height is in metres."
        yield graded("site_height", fit.id, finding, remedy, warn=True)


def _coordinates(fit: StationFit) -> Iterator[Check]:
    sighting, site = fit.rays.sighting, fit.rays.site
    gaps = [sky_gap_deg(sighting, site, offset_s) for offset_s in (0, fit.rays.pinned_offset_s or 0)]
    if gaps[0] is None:
        return
    gap = min(gap for gap in gaps if gap is not None)
    remedy = "RA and Dec should be J2000, and neither pair refracted. Azimuth and altitude are used."
    if gap > 0.2:
        slips = [(sky_gap_deg(sighting, other), f"{cause}. {mend}.") for other, cause, mend in other_sites(site)]
        if shift_s := fit.rays.shift_s:
            local = f"Its times are local, UTC{-shift_s / 3600:+g}. That is corrected here; give them in UTC."
            slips.insert(0, (0, local))
        remedy = next((words for other_gap, words in slips if (other_gap or 0) < 0.1), remedy)
    finding = f"The RA and Dec of {fit.id} lie {gap * 60:.1f}′ from its azimuth and altitude"
    yield graded("coordinates", fit.id, finding, remedy, warn=gap > 0.08, fail=gap > 0.6)


def own_checks(solution: SolvedPath, fit: StationFit) -> Iterator[Check]:
    """The checks of a station that need no path."""
    if solution.event.choice(fit.id).used and len(fit.rays.rows):
        yield from (_horizon(fit), *_coordinates(fit))
        yield from () if solution.event.simulated else _site_height(fit)


def station_checks(solution: SolvedPath, *, pins_disagree: bool) -> Iterator[Check]:
    if not solution.stations:
        return
    yield from crossing_checks(solution)
    shared_misfit = _shared_misfit(solution)
    likelier = "The pinned clocks disagree, which can cause this. Unpin one first." if pins_disagree else ""
    for fit in solution.stations:
        if fit.used:
            yield from (*_residuals(solution, fit, likelier), *pointing_checks(fit), *_left_out(solution, fit))
        if fit.used and fit.rays.is_timed:
            yield from (_clock(solution, fit), _speed(solution, fit, shared_misfit, likelier))
        yield from own_checks(solution, fit)
