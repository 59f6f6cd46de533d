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
from studio.render.media.figure_layout import fit_for_film
from studio.render.media.figure_words import in_language, with_decimal_mark
from studio.render.media.placing import resized
from studio.render.palette import deep_ground, inks_of
from studio.scene.film import Look
from studio.scene.shown_media import why_no_figure
from studio.scene.speaker import Speaker
from studio.scene.stage import Stage
from studio.scene.words import footage_figures

_TYPE_PT, _LEAST_DPI = 10, 100
_NIGHT = "#06090f"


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


@lru_cache(maxsize=8)
def _drawn(
    name: str, stage: Stage, look: Look, size: tuple[int, int], type_px: float, footage: Stamp | None
) -> np.ndarray:
    """The stamp of any footage is only a part of the cache's key."""
    dpi = 72 * type_px / _TYPE_PT
    inches = (size[0] / dpi, size[1] / dpi)
    accent = look.house.accent_colour and inks_of(look).accent
    with plotted(name, stage, look, inches, max(dpi, _LEAST_DPI), titled=False, accent=accent) as plot:
        figure = plot.figure
        _reword(plot, Speaker(look.audience))
        canvas = FigureCanvasAgg(figure)
        fit_for_film(figure, deep_ground(look, _NIGHT))
        canvas.draw()
        return resized(np.array(canvas.buffer_rgba()), size)


def figure_at(name: str, stage: Stage, look: Look, size: tuple[int, int], type_px: float) -> np.ndarray:
    """Opaque rows of RGBA in the dark theme. The stage is veiled as the film's is."""
    if lack := why_no_figure(name, stage):
        raise InputError(lack, "Choose another figure")
    if overlay := footage_figures(stage).get(name):
        pictures_of(overlay)  # the figure would only say that its footage has gone, and an export must stop
    return _drawn(name, stage, look, size, type_px, stamp_if_there(overlay.link.path) if overlay else None)
