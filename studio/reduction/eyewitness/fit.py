"""The path that best explains the reports, and how far it may be out.

Reports fix a place on the map and a direction, but hardly a height or a length, so those are drawn to what is usual for
a fireball that many people see. The errors come from fitting again with the reports weighted at random (Rubin 1981) and
the usual values and habits shaken. To those is added a floor, for what all witnesses get wrong together.
"""

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array, norm, unit
from studio.errors import GeometryError
from studio.reduction.eyewitness.course import TURN, UNITS, Course, RoughPath, best_change
from studio.reduction.eyewitness.habits import Recollections
from studio.reduction.witness_views import FURTHEST_SEEN_KM, Accounts

FEWEST_REPORTS = 3
USUAL_HEIGHTS_KM = np.array([75.0, 30.0])
_USUAL = np.array([*USUAL_HEIGHTS_KM, np.log(90.0), np.log(220.0)])
"""The heights of the ends, the log of the length, and the mean log of the witnesses' distances, all in km."""
_USUAL_SIGMAS = np.array([8.0, 6.0, 0.6, 0.6])
_MOST_THAT_WEIGH_ON_HEIGHTS = 30
"""More reports than this repeat the same habits, and say no more about a height."""
_FLOOR = np.array([12.0, 12.0, 5.0, np.radians(6.5), np.radians(5.0), 0.2])
_ONE_SIDED_FLOOR, _MISLED_BY_ONE_SIDE = ((25.0, 60.0), (2.5, 1.0)), [0, 1, 3, 4]
"""The floor of the place and the direction grows so many times, as the witnesses crowd into so narrow an arc."""
_RESAMPLES, _MOST_RESAMPLED, _MOST_SEARCHED = 48, 1500, 300
_TOO_FEW_TO_RESAMPLE = 10
"""So few reports cannot show their own scatter, and the usual scatter counts as much as theirs."""
_SHAKEN_START = np.array([1, 1, 0.3, 2, 0.5, 1])
"""Each resampled fit starts a little way off, so that it may find a rival path that fits as well."""
_START_RUN_KM, _STARTS = 30.0, 3
_ASK = "Ask witnesses in other towns where they first and last saw it"


def _mean_log_distance(accounts: Accounts, points_ecef_km: Array) -> Array:
    return np.log(norm(points_ecef_km[..., None, :] - accounts.position_ecef_km)).mean(axis=-1)


def _misses(recalled: Recollections, ends: Array, weights: Array | float = 1.0, usual: Array = _USUAL) -> Array:
    own = recalled.misses(ends) * np.sqrt(weights)
    log_length, middle = np.log(norm(ends[:, 1] - ends[:, 0])), ends.mean(axis=1)
    found = np.c_[earth.ellipsoid_height_km(ends), log_length, _mean_log_distance(recalled.accounts, middle)]
    firmness = np.sqrt(max(own.shape[1] / _MOST_THAT_WEIGH_ON_HEIGHTS, 1))
    return np.c_[own.reshape(len(ends), -1), (found - usual) / _USUAL_SIGMAS * [firmness, firmness, 1, 1]]


def _fitted(recalled: Recollections, start: Course) -> tuple[float, Course]:
    found = best_change(lambda changes: _misses(recalled, start.moved(changes)))
    return float(found.cost), Course(start.moved(found.x))


def _lifted(points_ecef_km: Array, height_km: Array | float) -> Array:
    return points_ecef_km + unit(points_ecef_km) * (height_km - earth.ellipsoid_height_km(points_ecef_km))[..., None]


def _searched(recalled: Recollections) -> Course:
    """The best path, from the place at which most bearings point and the likeliest headings there."""
    places = _lifted(recalled.accounts.places_around_ecef_km, USUAL_HEIGHTS_KM.mean())
    remoteness = (_mean_log_distance(recalled.accounts, places) - _USUAL[-1]) / _USUAL_SIGMAS[-1]
    place = places[np.argmin(recalled.bearing_misfit(places) + remoteness**2)]
    runs_km = _START_RUN_KM * earth.from_azimuth_altitude(np.arange(0, 360, 45), 0, earth.horizon_axes_at(place))
    starts = _lifted(np.stack([place - runs_km, place + runs_km], axis=1), USUAL_HEIGHTS_KM)
    likeliest = np.argsort(norm(_misses(recalled, starts)))[:_STARTS]
    return min((_fitted(recalled, Course(ends)) for ends in starts[likeliest]), key=lambda fit: fit[0])[1]


def _resampled(recalled: Recollections, best: Course, random: np.random.Generator) -> Array:
    weights = random.exponential(size=(len(recalled.said_deg), 1))
    usual = _USUAL + _USUAL_SIGMAS * random.standard_normal(len(_USUAL))
    start, other = _SHAKEN_START * UNITS * random.standard_normal(len(UNITS)), recalled.with_other_habits(random)
    return best_change(lambda changes: _misses(other, best.moved(changes), weights, usual), start).x


def _covariance(recalled: Recollections, best: Course, random: np.random.Generator) -> Array:
    changes = np.array([_resampled(recalled, best, random) for _ in range(_RESAMPLES)])
    slopes = best_change(lambda changes: _misses(recalled, best.moved(changes))).jac
    presumed = np.linalg.inv(slopes.T @ slopes + np.diag(1 / (30 * UNITS) ** 2))
    share = _TOO_FEW_TO_RESAMPLE / max(int(recalled.has_bearing.sum()), _TOO_FEW_TO_RESAMPLE)
    floor = _FLOOR.copy()
    floor[_MISLED_BY_ONE_SIDE] *= np.interp(recalled.accounts.arc_deg(best.middle_ecef_km), *_ONE_SIDED_FLOOR)
    floor[TURN] *= recalled.turn_floor_factors
    return changes.T @ changes / _RESAMPLES + share * presumed + np.diag(floor**2)


def _usable(accounts: Accounts) -> Accounts:
    """The reports that say anything and lie among the rest, in an order that does not depend on their file's."""
    accounts = accounts.only(np.lexsort(np.nan_to_num(np.c_[accounts.position_ecef_km, accounts.angles_deg]).T))
    places = accounts.position_ecef_km
    is_near = norm(places - np.median(places, axis=0)) < FURTHEST_SEEN_KM
    usable = accounts.only(is_near & np.isfinite(accounts.angles_deg).any(axis=1))
    recalled = Recollections(usable)
    counts = {"say in which direction it was seen": recalled.has_bearing, "say how it moved": recalled.has_motion}
    for what, says in counts.items():
        if says.sum() < FEWEST_REPORTS:
            among = "" if is_near.all() else " and come from one region"
            cause = f"Of {len(places):,} reports, {says.sum()} {what}{among}, and a path needs {FEWEST_REPORTS}"
            raise GeometryError(cause, _ASK)
    return usable


def fit_reports(accounts: Accounts) -> RoughPath:
    usable, random = _usable(accounts), np.random.default_rng(0)
    shuffled = random.permutation(len(usable.experience))
    most_useful = shuffled[np.argsort(~Recollections(usable).has_bearing[shuffled], kind="stable")]
    start = _searched(Recollections(usable.only(most_useful[:_MOST_SEARCHED])))
    _, best = _fitted(Recollections(usable), start)
    return RoughPath(best, _covariance(Recollections(usable.only(most_useful[:_MOST_RESAMPLED])), best, random))
