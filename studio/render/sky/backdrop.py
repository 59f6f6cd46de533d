"""All of a frame's sky that is drawn from pictures, and not with ink."""

from dataclasses import dataclass

from studio.render.ink import frame_unit
from studio.render.sky.globes import Squares, squares_for
from studio.render.sky.marks import marks_for
from studio.render.sky.milky_way import MilkyWay, milky_way_for
from studio.render.sky.moon import true_moon
from studio.scene.state import State


@dataclass(frozen=True)
class Backdrop:
    milky_way: MilkyWay | None = None
    moon: Squares | None = None
    marks: Squares | None = None
    """These lie over the ink, so that no orbit is drawn across a planet."""
    on_paper: bool = False


def backdrop_for(state: State, size: tuple[int, int], unit: float | None = None) -> Backdrop:
    """Only a dome's faces have a `unit` of their own. They are bent afterwards, so globes take their perspective."""
    camera, moon, is_stretched = state.camera, true_moon(state, size), unit is not None
    marks = marks_for(state, size, unit or frame_unit(size), has_type=not is_stretched)
    return Backdrop(
        milky_way_for(state, size),
        squares_for([moon] if moon else [], camera, size, is_stretched=is_stretched),
        squares_for(marks, camera, size, is_stretched=is_stretched),
        state.look.theme == "light",
    )
