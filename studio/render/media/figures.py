"""A figure of the solution, redrawn for a film: in its language, with type that reads from across a room."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from matplotlib.ticker import Formatter

from studio.errors import InputError
from studio.formats.media.stamp import Stamp, stamp_if_there
from studio.render.figures.drawing import plotted
from studio.render.figures.plot import Plot
from studio.render.footage.station_pictures import pictures_of
from studio.render.media.figure_words import in_language, with_decimal_mark
from studio.render.media.placing import resized
from studio.scene.film import Look
from studio.scene.shown_media import why_no_figure
from studio.scene.speaker import Speaker
from studio.scene.stage import Stage
from studio.scene.words import footage_figures

_TYPE_PT, _LEAST_DPI = 10, 100
_NARROW, _LEGEND_COLUMN_INCHES = 1.5, 2.3
_GROUND, _BOLDER = "#06090f", 1.3
_ZOOM_IF_WIDE, _ZOOM_IF_NARROW = 1.15, 0.85


class _LocalDigits(Formatter):
    """Another formatter's ticks, with the language's decimal mark."""

    def __init__(self, usual: Formatter, say: Speaker) -> None:
        self._usual, self._say = usual, say

    def __call__(self, x: float, pos: int | None = None) -> str:
        return with_decimal_mark(self._usual(x, pos), self._say)

    def set_locs(self, locs: Any) -> None:
        self._usual.set_locs(locs)

    def get_offset(self) -> str:
        return self._usual.get_offset()


def _reword(plot: Plot, say: Speaker) -> None:
    """Stations are called what the rest of the film calls them, without their codes."""
    figure, names = plot.figure, {plot.name(fit): plot.stage.station_names[fit.id] for fit in plot.stations}
    for text in figure.findobj(Text):
        full = next((full for full in names if full and text.get_text().startswith(full)), "")
        text.set_text(in_language(names.get(full, "") + text.get_text().removeprefix(full), say))
    if say.digits(".") != ".":
        for axis in (getattr(axes, name, None) for axes in figure.axes for name in ("xaxis", "yaxis", "zaxis")):
            if axis:
                axis.set_major_formatter(_LocalDigits(axis.get_major_formatter(), say))


def _restyle(figure: Any) -> None:
    """The ground is that of the film's sky, and lines are bold enough to outlast compression."""
    figure.set_facecolor(_GROUND)
    for axes in figure.axes:
        axes.set_facecolor(_GROUND)
        for line in () if axes.images else axes.lines:
            line.set_linewidth(_BOLDER * line.get_linewidth())
        if axes.name == "3d":  # its square leaves a wide picture half empty, and its labels overrun a narrow one
            is_wide = figure.get_figwidth() >= _NARROW * figure.get_figheight()
            axes.set_box_aspect(axes.get_box_aspect(), zoom=_ZOOM_IF_WIDE if is_wide else _ZOOM_IF_NARROW)
            for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
                axis.set_pane_color(_GROUND)
            for artist in (*axes.lines, *axes.collections):
                artist.set_clip_on(False)


def _legend_to_the_foot(figure: Any) -> None:
    """A legend beside the axes would leave them no room in a narrow picture."""
    for legend in filter(None, (axes.get_legend() for axes in figure.axes)):
        columns, texts = max(int(figure.get_figwidth() / _LEGEND_COLUMN_INCHES), 1), legend.get_texts()
        names = [text.get_text() for text in texts]
        moved = figure.legend(legend.legend_handles, names, loc="outside lower center", ncols=columns)
        for old, new in zip(texts, moved.get_texts(), strict=True):
            new.set_fontfamily(old.get_fontfamily())
        legend.remove()


def _stack(figure: Any) -> None:
    """Two plots go one above the other in an upright picture."""
    if len(figure.axes) == 2:
        for axes, place in zip(figure.axes, figure.add_gridspec(2, 1), strict=True):
            axes.set_subplotspec(place)


@lru_cache(maxsize=8)
def _drawn(
    name: str, stage: Stage, look: Look, size: tuple[int, int], type_px: float, footage: Stamp | None
) -> np.ndarray:
    """The stamp of any footage is only a part of the cache's key."""
    dpi = 72 * type_px / _TYPE_PT
    inches = (size[0] / dpi, size[1] / dpi)
    with plotted(name, stage, look, inches, max(dpi, _LEAST_DPI), titled=False) as plot:
        figure = plot.figure
        _reword(plot, Speaker(look.audience))
        _restyle(figure)
        if size[0] < _NARROW * size[1]:
            _legend_to_the_foot(figure)
        if size[0] < size[1]:
            _stack(figure)
        (canvas := FigureCanvasAgg(figure)).draw()
        return resized(np.array(canvas.buffer_rgba()), size)


def figure_at(name: str, stage: Stage, look: Look, size: tuple[int, int], type_px: float) -> np.ndarray:
    """Opaque rows of RGBA in the dark theme. The stage is veiled as the film's is."""
    if lack := why_no_figure(name, stage):
        raise InputError(lack, "Choose another figure")
    if overlay := footage_figures(stage).get(name):
        pictures_of(overlay)  # the figure would only say that its footage has gone, and an export must stop
    return _drawn(name, stage, look, size, type_px, stamp_if_there(overlay.link.path) if overlay else None)
