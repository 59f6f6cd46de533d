"""Rearranging a figure, which is designed for a page, to suit a frame of any shape."""

from itertools import product
from typing import Any

import numpy as np
from matplotlib.transforms import Bbox
from mpl_toolkits.mplot3d.proj3d import proj_transform

_BOLDER = 1.3
_NARROW = 1.5
_SAMPLE_INCHES, _LETTER_INCHES, _GAP_INCHES = 0.6, 0.065, 0.12
_FITTINGS = 3


def _restyle(figure: Any, ground: str) -> None:
    """Give it the film's ground, and lines that are bold enough to outlast compression."""
    figure.set_facecolor(ground)
    for axes in figure.axes:
        axes.set_facecolor(ground)
        for line in () if axes.images else axes.lines:
            line.set_linewidth(_BOLDER * line.get_linewidth())


def _move_legends(figure: Any, *, is_across: bool) -> None:
    """Make each legend the figure's own, either across its width or at its right."""
    for legend in filter(None, (axes.get_legend() for axes in figure.axes)):
        names = [text.get_text() for text in legend.get_texts()]
        fitting = int(figure.get_figwidth() / (_SAMPLE_INCHES + _LETTER_INCHES * max(map(len, names), default=0)))
        edge = "outside upper center" if figure.get_supxlabel() else "outside lower center"  # the two would collide
        columns, place = (max(fitting, 1), edge) if is_across else (1 + len(names) // 14, "right")
        moved = figure.legend(legend.legend_handles, names, loc=place, ncols=columns)
        for old, new in zip(legend.get_texts(), moved.get_texts(), strict=True):
            new.set_fontfamily(old.get_fontfamily())
        legend.remove()


def _drawn_box(axes: Any) -> Bbox:
    """The pixels that a 3D plot really covers, with its labels."""
    corners = np.array(list(product(axes.get_xlim(), axes.get_ylim(), axes.get_zlim())))
    pixels = axes.transData.transform(np.transpose(proj_transform(*corners.T, axes.get_proj())[:2]))
    labels = (axis.get_tightbbox() for axis in (axes.xaxis, axes.yaxis, axes.zaxis))
    return Bbox.union([Bbox([pixels.min(axis=0), pixels.max(axis=0)]), *(box for box in labels if box is not None)])


def _fit_3d(figure: Any, axes: Any) -> None:
    """A 3D plot fills only a part of its square, so it is measured and enlarged. Its labels do not grow with it."""
    is_tall = figure.get_figwidth() < 1.2 * figure.get_figheight()
    _move_legends(figure, is_across=is_tall)
    figure.set_layout_engine("none")
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.set_pane_color(figure.get_facecolor())
    room = figure.bbox.frozen()
    for legend in (legend.get_window_extent() for legend in figure.legends):
        room = Bbox.from_extents(0, legend.y1 * is_tall, room.x1 if is_tall else legend.x0, room.y1)
    room = room.padded(-_GAP_INCHES * figure.dpi)
    for _ in range(_FITTINGS):
        figure.draw_without_rendering()
        drawn = _drawn_box(axes)
        scale = max(min(room.size / drawn.size), 0.5)
        corners = (axes.bbox.get_points() - drawn.get_points().mean(axis=0)) * scale + room.get_points().mean(axis=0)
        axes.set_position(Bbox(corners / figure.bbox.size))


def fit_for_film(figure: Any, ground: str) -> None:
    """In a narrow picture the legend goes under the plot, and in an upright one two plots go one above the other."""
    _restyle(figure, ground)
    aspect = figure.get_figwidth() / figure.get_figheight()
    if figure.axes and figure.axes[0].name == "3d":
        _fit_3d(figure, figure.axes[0])
    elif aspect < _NARROW:
        _move_legends(figure, is_across=True)
    if aspect < 1 and len(figure.axes) == 2:
        for axes, place in zip(figure.axes, figure.add_gridspec(2, 1), strict=True):
            axes.set_subplotspec(place)
