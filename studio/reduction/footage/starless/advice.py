"""What a set of marks leaves open, and what would help most. The words suit both the window and the commands."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from studio.astro.vectors import Array, norm, unit
from studio.reduction.footage.starless.fitting import NUMBERS, Fit
from studio.reduction.footage.starless.lens import COUNT, DRIFT, SHAPE
from studio.reduction.footage.starless.marks import PLACE, Mark, upright_mark
from studio.reduction.plate import grid_pixels
from studio.reduction.references import Reference

_NEW_MARK_DEG = 0.3
_SHARPER = 5
"""How many times better a user could find the camera's place on a map."""
_SAVED_PLATE = "a saved plate of this lens"
_WORTH_DOING = 0.9
"""Advice must leave no more than this part of the error."""
_ROWS, _COLUMNS = ("top", "", "bottom"), ("left", "", "right")


class _Measuring(Protocol):
    @property
    def kind(self) -> str: ...
    @property
    def measures(self) -> int: ...


def shortage(marks: Sequence[_Measuring], *, knows_lens: bool = False, stars: int = 0) -> tuple[str, str] | None:
    """The cause and the remedy, if so few marks could fix no camera however they lay."""
    azimuths = stars + sum(mark.kind not in ("horizon", "upright") for mark in marks)
    measures = 2 * stars + sum(mark.measures for mark in marks)
    if not measures:
        return "Nothing is marked", "Mark the Sun, the Moon or landmarks, and any horizon or vertical edges"
    if not azimuths:
        return "Nothing fixes the azimuth", "Add the Sun, the Moon or a landmark"
    if measures == azimuths:
        return "Nothing fixes the camera’s tilt", "Add the landmarks’ heights, the horizon or two vertical edges"
    if measures - azimuths == 1 and measures < 4:
        return "Nothing fixes the camera’s roll", "Add another landmark, the horizon or vertical edges"
    if measures < (3 if knows_lens else 4):
        return "Nothing fixes the width of the field", "Add a landmark far from the others, or give the field’s width"
    return None


def advice(references: Sequence[Reference], *, knows_lens: bool = False, stars: int = 0) -> tuple[bool, str]:
    """Whether a fit is worth trying, and what to mark next, judged from the kinds of the marks alone."""
    if lack := shortage(references, knows_lens=knows_lens, stars=stars):
        return False, "{}. {}.".format(*lack)
    if 2 * stars + sum(each.measures for each in references) < (6 if knows_lens else 8):
        return True, "These marks can hardly check one another, so a wrong one would go unseen. Add one or two more."
    return True, "There are enough marks. They serve best when they lie on all sides of the track."


def sky_pixels(found: Fit) -> Array:
    """A grid over the part of the picture in which a fireball could be."""
    lens = found.problem.lens
    grid = grid_pixels(lens.size, 9)
    seen, (axis,) = (lens.directions(found.numbers[None], pixels)[0] for pixels in (grid, lens.centre_px[None]))
    is_sky = (seen[:, 2] > 0) & (seen @ axis > -0.1)
    return grid[is_sky] if is_sky.any() else grid


def _information_of(found: Fit, marks: list[Mark]) -> Array:
    slopes = replace(found.problem, marks=marks).linearised(found.numbers[None])[1][0, : 2 * len(marks)]
    return slopes.T @ slopes


def _additions(found: Fit) -> Iterator[tuple[str, Array]]:
    """Each thing that the user could add, and the information that it would bring."""
    lens, click_px = found.problem.lens, min(mark.click_px for mark in found.problem.marks)
    places = lens.centre_px + (grid_pixels((3, 3), 3) - 1) * 0.4 * np.array(lens.frame_size)
    seen = lens.directions(found.numbers[None], places)[0]
    for index, (pixel, toward) in enumerate(zip(places, seen, strict=True)):
        where = f"{_ROWS[index // 3]} {_COLUMNS[index % 3]}".strip() or "middle"
        error_rad = np.radians(_NEW_MARK_DEG)
        mark = Mark(label="", kind="direction", pixel=pixel, click_px=click_px, toward=toward, error_rad=error_rad)
        yield f"a mark of known direction near the {where} of the picture", _information_of(found, [mark])
    sides = places[[3, 5]]
    raised = lens.directions(found.numbers[None], (sides[:, None] + np.eye(3, 2, -1)).reshape(-1, 2))[0, :, 2]
    upwards = unit(raised.reshape(2, 3)[:, 1:] - raised[::3, None] + 1e-15) * min(lens.frame_size) / 6
    edges = [upright_mark("", np.array([at - up, at + up]), click_px) for at, up in zip(sides, upwards, strict=True)]
    yield "a long vertical edge at each side of the picture", _information_of(found, edges)
    placed, shaped = np.zeros((2, NUMBERS))
    placed[COUNT:][PLACE] = _SHARPER**2
    shaped[SHAPE] = 0 if lens.is_saved else 1 / DRIFT**2
    yield "a more exact place for the camera", np.diag(placed)
    yield _SAVED_PLATE, np.diag(shaped)


def best_help(found: Fit, pixels: Array) -> str:
    """A sentence on the one addition that would most lessen the error at some pixels, or none if none would."""
    slopes = found.slopes(pixels).reshape(-1, NUMBERS)
    weight = slopes.T @ slopes
    now = np.trace(np.linalg.solve(found.information, weight))
    left = {text: np.trace(np.linalg.solve(found.information + more, weight)) / now for text, more in _additions(found)}
    worthwhile = [text for text in left if left[text] < _WORTH_DOING**2]
    # A saved plate is seldom to be had, so it is named only when nothing else would do.
    best = min(worthwhile, key=lambda text: (text == _SAVED_PLATE, left[text]), default=None)
    return f"What would help most is {best}." if best else ""


def least_known(found: Fit) -> str:
    """Which of the camera's azimuth, tilt, roll and field moves the picture most within its error."""
    lens = found.problem.lens
    probes = lens.centre_px + np.array([[0, 0], [-0.4, 0], [0.4, 0]]) * lens.frame_size
    middle, left, right = lens.directions(found.numbers[None], probes)[0]
    at_middle, at_left, at_right = found.slopes(probes) @ found.root
    across, apart = unit(right - left), (at_right - at_left) / 2
    moves = {
        "the azimuth": unit(np.cross(middle, [0, 1e-9, 1])) @ at_middle,
        "the camera’s tilt": np.cross(middle, across) @ at_middle,
        "the camera’s roll": np.cross(middle, across) @ apart,
        "the width of the field": across @ apart,
    }
    return max(moves, key=lambda name: float(norm(moves[name])))
