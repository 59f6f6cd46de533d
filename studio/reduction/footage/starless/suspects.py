"""Why marks disagree: a wrong mark, two that are swapped, a wrong place, wrong heights, or an altered picture."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from studio.astro.vectors import norm
from studio.errors import InputError
from studio.reduction.footage.starless.advice import shortage
from studio.reduction.footage.starless.fitting import Fit, Problem, fit, fit_from, fit_one_way_round
from studio.reduction.footage.starless.marks import Mark
from studio.reduction.references import listed

_UNLIKELY = 0.002
_FAULT_COST = 7.0
"""What it costs, in χ², to suppose a fault. A mark that is left out costs a further `_MEASURE_COST` a measure."""
_MEASURE_COST = 3.0
_HEIGHT_COST = 2.0
"""What each landmark's height costs when all are set aside. It is less, since one mistake spoils them together."""
_CLEAR_LEAD, _SAFE_LEAD = 4.0, 10.0
"""A fault that leads by the first is mended. The plate's error covers any that trails by less than the second."""
_MOST_SUSPECTS, _MOST_SWAPPED = 8, 7
_MANY_MARKS = 12
_WORST_SCATTER = 3.0
_FAR_OFF = 30.0
_CHECK = "Check their pixels and what is given for each, the camera’s place and height, and that the time is in UTC"


@dataclass(frozen=True, eq=False)
class Verdict:
    fit: Fit
    left_out: tuple[Mark, ...] = ()
    swapped: tuple[Mark, ...] = ()
    is_altered: bool = False
    """The picture seems to be cropped or stretched, or its lens is not the one that was stated."""
    scatter: float = 1.0
    """How many times their errors the marks disagree, where nothing explains it."""
    unused_heights: int = 0
    """How many landmarks give only an azimuth, because their heights seem to be wrong."""
    rivals: tuple["Verdict", ...] = ()
    """Other faults that would explain the misses, though less well."""

    @property
    def cost(self) -> float:
        problem = self.fit.problem
        faults = len(self.left_out) + bool(self.swapped) + self.is_altered + bool(self.unused_heights)
        faults += (problem.place_looseness > 1) + (problem.height_looseness > 1)
        unused = _MEASURE_COST * sum(mark.measures for mark in self.left_out) + _HEIGHT_COST * self.unused_heights
        return self.fit.cost + _FAULT_COST * faults + unused

    @property
    def blamed(self) -> str:
        if self.left_out or self.swapped:
            return listed([mark.label for mark in self.left_out or self.swapped], "with")
        if self.unused_heights:
            return "the landmarks’ heights"
        loosened = {"place": self.fit.problem.place_looseness, "height": self.fit.problem.height_looseness}
        if loose := [name for name, looseness in loosened.items() if looseness > 1]:
            return f"the camera’s {listed(loose)}"
        return "a cropped or stretched picture" if self.is_altered else "a mirrored picture"


def _worst_first(found: Fit) -> list[Mark]:
    """The marks, by how much χ² would fall without each, to first order. A wrong mark may have a small miss."""
    marks = found.problem.marks
    residuals, slopes = (part[0, : 2 * len(marks)] for part in found.problem.linearised(found.numbers[None]))
    own, misses = slopes.reshape(len(marks), 2, -1), residuals.reshape(-1, 2, 1)
    unexplained = (1 + 1e-6) * np.eye(2) - own @ np.linalg.solve(found.information, own.mT)
    return [marks[row] for row in np.argsort(-(misses.mT @ np.linalg.solve(unexplained, misses)).ravel())]


def _without(problem: Problem, wrong: Sequence[Mark]) -> Problem | None:
    """It is None if the other marks could not both fix the camera and check one another."""
    rest = [mark for mark in problem.marks if mark not in wrong]
    is_checked = sum(mark.measures for mark in rest) >= (4 if problem.lens.is_saved else 6)
    return replace(problem, marks=rest) if is_checked and not shortage(rest, knows_lens=True) else None


def _single_faults(problem: Problem, suspects: list[Mark]) -> Iterator[Verdict]:
    for mark in suspects:
        if rest := _without(problem, [mark]):
            yield Verdict(fit(rest), left_out=(mark,))
    yield Verdict(fit(replace(problem, lens=problem.lens.altered(), field_deg=None)), is_altered=True)
    if any(mark.kind == "landmark" for mark in problem.marks):
        yield Verdict(fit(replace(problem, place_looseness=_FAR_OFF)))


def _wrong_heights(problem: Problem) -> Iterator[Verdict]:
    """The camera's height is far out, or the landmarks' are, as when the ground's is given for the top of a mast."""
    heights = sum(mark.has_height for mark in problem.marks)
    if heights:
        yield Verdict(fit(replace(problem, height_looseness=_FAR_OFF)))
    flat = [replace(mark, has_altitude=False) if mark.has_height else mark for mark in problem.marks]
    if heights > 1 and (rest := _without(replace(problem, marks=flat), [])):
        yield Verdict(fit(rest), unused_heights=heights)


def _swaps(problem: Problem, suspects: list[Mark]) -> Iterator[Verdict]:
    points = [mark for mark in suspects if mark.kind not in ("horizon", "upright")]
    for a, b in combinations(points[:_MOST_SWAPPED], 2):
        changed = {a: replace(a, pixel=b.pixel), b: replace(b, pixel=a.pixel)}
        exchanged = replace(problem, marks=[changed.get(mark, mark) for mark in problem.marks])
        yield Verdict(fit_one_way_round(exchanged), swapped=(a, b))


def _several_wrong(problem: Problem, start: Verdict) -> Iterator[Verdict]:
    """Go on leaving out the worst mark, up to a third of them."""
    found, wrong = start.fit, start.left_out
    while found.chance < _UNLIKELY and len(wrong) < len(problem.marks) // 3:
        wrong = (*wrong, _worst_first(found)[0])
        if not (rest := _without(problem, wrong)):
            return
        is_many = len(rest.marks) > _MANY_MARKS
        found = fit_from(replace(rest, lens=found.problem.lens), found.numbers[None]) if is_many else fit(rest)
    if len(wrong) > 1:
        yield Verdict(found, left_out=wrong)


def _explanations(problem: Problem, first: Fit) -> list[Verdict]:
    """Those that make the marks agree, the likeliest first."""
    suspects = _worst_first(first)[: 3 if len(problem.marks) > _MANY_MARKS else _MOST_SUSPECTS]
    tried = [Verdict(first), *_single_faults(problem, suspects), *_wrong_heights(problem)]
    if any(mark.has_height for mark in problem.marks) and all(each.fit.chance < _UNLIKELY for each in tried):
        tried.append(Verdict(fit(replace(problem, place_looseness=_FAR_OFF, height_looseness=_FAR_OFF))))
    if not any(each.fit.chance > 0.05 and each.fit.spare > 4 for each in tried[1:]):
        tried += _swaps(problem, suspects)
    singles = [each for each in tried if each.left_out]
    if singles and all(each.fit.chance < _UNLIKELY for each in tried):
        tried += _several_wrong(problem, min(singles, key=lambda each: each.cost))
    return sorted((each for each in tried if each.fit.chance > _UNLIKELY), key=lambda each: each.cost)


def _with_rivals(verdict: Verdict, found: Sequence[Verdict]) -> Verdict:
    mirrored = verdict.fit.problem.lens.mirrored
    close = [each for each in found if each is not verdict and each.cost < found[0].cost + _SAFE_LEAD]
    return replace(verdict, rivals=tuple(each for each in close if each.fit.problem.lens.mirrored == mirrored))


def undecided(suspects: Sequence[Verdict]) -> InputError:
    blamed = listed([each.blamed for each in suspects[:4]], "or")
    return InputError(f"The marks do not agree, and the fault may lie in {blamed}", "Check those, or add a mark")


def judged(problem: Problem) -> Verdict:
    """The fit of the marks that agree. A fault is mended only where no other would explain the misses as well."""
    first = fit(problem)
    if first.chance > _UNLIKELY and first.problem.lens.mirrored == problem.lens.mirrored:
        return Verdict(first)
    found = _explanations(problem, first)
    if first.chance > _UNLIKELY:  # the mirror explains it all, so only a fault that needs no mirror is a rival
        found = [each for each in found if each.fit is first or each.fit.problem.lens.mirrored == problem.lens.mirrored]
    likely = [each for each in found if each.cost < found[0].cost + _CLEAR_LEAD]
    if len(likely) == 1 and likely[0].swapped:
        a, b = likely[0].swapped
        raise InputError(f"The marks of {a.label} and {b.label} seem to be swapped", "Exchange their pixels")
    if len(likely) == 1:
        return _with_rivals(likely[0], found)
    scatter = float(np.sqrt(first.chi_square / max(first.spare - 2, 1)))
    if scatter < _WORST_SCATTER and first.chance < _UNLIKELY:
        return _with_rivals(Verdict(first, scatter=scatter), found)
    if likely:
        raise undecided(likely)
    worst_deg = np.degrees(2 * np.arctan(norm(first.problem.misses(first.numbers[None])[0][0]).max() / 2))
    raise InputError(f"The marks do not agree: the camera that fits best misses one by {worst_deg:.1f}°", _CHECK)
