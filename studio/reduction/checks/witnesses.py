"""Checks of eyewitnesses' reports against the path, and of a path that rests on them."""

from collections.abc import Iterator

import numpy as np

from studio.astro.vectors import norm, unit
from studio.reduction.checks.check import Check, graded
from studio.reduction.physics import Physics
from studio.reduction.solved_path import SolvedPath
from studio.reduction.testimony import TIME_SLACK
from studio.reduction.witness_views import AGREES_WITHIN_DEG, FURTHEST_SEEN_KM, WitnessViews

_FEW_REPORTS = 15
_USUAL_SHARE, _CHANCE_SHARE = 0.45, 0.33
"""Of the reports that agree. Bearings that are drawn at random agree about a fifth of the time."""
_FEWEST_RIVALS, _RIVALS_OF_ALL, _RIVALS_OF_THE_REST = 10, 0.2, 0.5
_ONE_SIDED_DEG = 90.0
_ROUGH_DEG, _USELESS_DEG, _ROUGH_KM, _USELESS_KM = 20.0, 50.0, 60.0, 200.0


def _agreement(solution: SolvedPath, views: WitnessViews) -> Iterator[Check]:
    """Where the reports only check a path, their disagreement casts no doubt on it."""
    if count := int(views.has_direction.sum()):
        agreeing, is_theirs = int(views.agrees.sum()), solution.basis == "eyewitnesses"
        finding = f"Of {count:,} reports with a direction, {agreeing:,} point within {AGREES_WITHIN_DEG:g}° of the path"
        finding += "" if is_theirs else ". They do not move it"
        remedy = "Check that all are of this fireball, and that their azimuths run from north through east."
        is_chance = is_theirs and agreeing < _CHANCE_SHARE * count
        yield graded("witnesses", None, finding, remedy, warn=agreeing < _USUAL_SHARE * count, fail=is_chance)
        rivals, others = views.rival_count, int((views.has_direction & views.could_see & ~views.agrees).sum())
        if rivals >= max(_FEWEST_RIVALS, _RIVALS_OF_ALL * count, _RIVALS_OF_THE_REST * others):
            finding = f"Of the {others:,} reports that miss the path, about {rivals:,} point together at another place"
            remedy = "They may be of another fireball. Part the reports by their times, and open each set alone."
            yield graded("witness_rivals", None, finding, remedy, warn=True)
    if unseen := int((~views.could_see).sum()):
        finding = f"{unseen:,} of the {len(views):,} reports {'is' if unseen == 1 else 'are'} from over "
        finding += f"{FURTHEST_SEEN_KM:,.0f} km away, where it was under the horizon"
        remedy = "Check their places, and that east is positive."
        yield graded("witness_places", None, finding, remedy, warn=unseen > len(views) / 10)


def _time(solution: SolvedPath, views: WitnessViews) -> Iterator[Check]:
    reported = views.testimony
    if reported.time_utc and not reported.is_date_only:
        if (apart_s := abs((reported.time_utc - solution.time_utc).total_seconds())) > TIME_SLACK.total_seconds():
            finding = f"The reports’ time is {apart_s / 3600:,.1f} h from the fireball’s"
            yield graded("witness_time", None, finding, "Check that it is in UTC, and of this fireball.", warn=True)
    elif not solution.has_time:
        finding = f"The reports give no {'date' if 'date' in solution.assumed else 'time of day'}"
        remedy = "There is no radiant or orbit without it, and the light in pictures is illustrative. Give it in UTC."
        yield graded("witness_time", None, finding, remedy, warn=True)


def _spread(solution: SolvedPath, views: WitnessViews) -> Iterator[Check]:
    count, has_camera = int((views.has_direction & views.could_see).sum()), any(fit.used for fit in solution.stations)
    finding = f"The path rests on {count:,} reports{' and one camera' * has_camera}"
    yield graded("witness_count", None, finding, "Ask for more, from other towns.", warn=count < _FEW_REPORTS)
    finding = f"Four fifths of the witnesses lie within an arc of {views.arc_deg:.0f}° about the path"
    remedy = "So its distance from them is poorly known. Ask for reports from its other sides."
    yield graded("witness_spread", None, finding, remedy, warn=views.arc_deg < _ONE_SIDED_DEG)


def _sureness(solution: SolvedPath) -> Check:
    sigma_deg = np.degrees(norm(solution.sigma(lambda version: unit(version.trajectory.entry_velocity_ecef_km_s))))
    sigma_km = norm(solution.sigma(lambda version: version.trajectory.position_ecef_km[[0, -1]].mean(axis=0)))
    return graded(
        "witness_errors",
        None,
        f"The reports give its direction to about {sigma_deg:.0f}°, and its place to about {sigma_km:.0f} km",
        "Quote only the region. More reports, or one camera, would narrow it.",
        warn=sigma_deg > _ROUGH_DEG or sigma_km > _ROUGH_KM,
        fail=sigma_deg > _USELESS_DEG or sigma_km > _USELESS_KM,
    )


def witness_checks(physics: Physics) -> Iterator[Check]:
    solution, views = physics.solution, physics.witnesses
    if views is None:
        return
    yield from (*_agreement(solution, views), *_time(solution, views))
    if solution.basis == "eyewitnesses":
        yield from (*_spread(solution, views), _sureness(solution))
    elif views.testimony.speed_km_s:
        yield Check("option", "warn", None, "Nothing rests on the speed that you stated. The path has its own.")
