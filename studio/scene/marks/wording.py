"""What a mark says: the user's own words, a measured distance, or a count of finds."""

import math
from functools import lru_cache

import numpy as np

from studio.astro.vectors import norm
from studio.reduction.trajectory import Trajectory
from studio.scene.caveats import path_caveat
from studio.scene.marks.geometry import has_a_place, position_ecef_km, sea_level_route
from studio.scene.speaker import Speaker, fill
from studio.scene.stage import Stage
from studio.scene.story.marks import Find, GroundPoint, Mark, PathPoint
from studio.scene.words import Words, rounded

_FINELY = np.linspace(0, 1, 257)
_PATH_WITHIN_KM = 0.05
"""No point of a path is known better than this, even where its source gives no errors."""
_FEET_A_KM = 3280.84


def distance_km(mark: Mark, stage: Stage, path: Trajectory | None = None) -> float:
    """The distance between a mark's ends: straight, or at sea level as on a map."""
    start, end = (position_ecef_km(point, stage, path) for point in mark.points)
    if not mark.over_ground:
        return float(norm(end - start))
    return float(norm(np.diff(sea_level_route(start, end, _FINELY), axis=0)).sum())


def _error_km(mark: Mark, stage: Stage) -> float:
    errors = [point.within_km if isinstance(point, GroundPoint) else _PATH_WITHIN_KM for point in mark.points]
    if any(isinstance(point, PathPoint) for point in mark.points):
        errors.append(float(stage.solution.sigma(lambda version: distance_km(mark, stage, version.trajectory))))
    return math.hypot(*errors)


def _length(km: float, error_km: float, say: Speaker) -> str:
    """A length with three digits at most, and none that its error does not support."""
    per_km, unit = say.per_km, say.km
    if km * per_km < (1 if say.is_metric else 0.1):
        per_km, unit = (1000, "m") if say.is_metric else (_FEET_A_KM, "ft")
    decimals = min(2 - math.floor(math.log10(km * per_km)), 2 if unit == say.km else 0)
    return f"{say.digits(rounded(km * per_km, error_km * per_km, decimals))} {unit}"


def _rests_on(mark: Mark) -> set[str]:
    """The parts of the path which, if they were assumed, would make the mark's figures so."""
    parts = {point.part for point in mark.points if isinstance(point, PathPoint)}
    ends = {"begin" for part in parts if part < 1} | {"end" for part in parts if part > 0}
    return ends | ({"peak_height", *["heights"] * (not mark.over_ground)} if parts else set())


def distance_words(mark: Mark, words: Words) -> str:
    say, km, error_km = words.say, distance_km(mark, words.stage), _error_km(mark, words.stage)
    length = _length(max(km, error_km), error_km, say)
    length = length if km > error_km else say("Less than {distance}", distance=length)
    if mark.over_ground:
        return words.marked(say("{distance} over the ground", distance=length), *_rests_on(mark))
    return words.marked(say("{distance} in a straight line", distance=length), *_rests_on(mark))


def _finds_words(finds: tuple[Find, ...], say: Speaker) -> str:
    """Their count, with their total mass only if each was weighed."""
    if len(finds) == 1:
        return find_words(finds[0], say) or say("Meteorite find")
    count, masses_kg = say.digits(f"{len(finds):,}"), [find.mass_kg for find in finds if find.mass_kg]
    if len(masses_kg) < len(finds):
        return say("{count} finds", count=count)
    return say("{count} finds, {mass} in all", count=count, mass=say.mass(sum(masses_kg)))


def find_words(find: Find, say: Speaker) -> str:
    return ", ".join(filter(None, (find.name, say.mass(find.mass_kg, 3) if find.mass_kg else "")))


def _filled(mark: Mark, words: Words) -> str:
    """The user's text, in which {height} is that of a point of the path."""
    if not isinstance(mark.at, PathPoint) or mark.finds:
        return mark.text
    path = words.stage.path
    height_km = float(np.interp(mark.at.part * path.duration_s, path.time_s, path.height_msl_km))
    if "heights" in words.stage.solution.assumed:
        height_km = round(height_km * words.say.per_km, -1) / words.say.per_km
    height = words.say.length(height_km).replace(" ", "\u00a0")
    return fill(mark.text, {"height": words.marked(height, *_rests_on(mark))})


@lru_cache(maxsize=256)
def lines_of(mark: Mark, words: Words) -> tuple[str, ...]:
    """The user's text and then the mark's figures, without either that is empty."""
    if not has_a_place(mark, words.stage):
        return (path_caveat(words.stage.solution, words.say),)
    figures = distance_words(mark, words) if mark.kind == "distance" else ""
    figures = _finds_words(mark.finds, words.say) if mark.finds else figures
    return tuple(filter(None, (_filled(mark, words).strip(), figures)))
