"""Turning a named figure into a file's bytes, or into pixels with the places of its points."""

import io
import unicodedata
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry, fontManager
from matplotlib.patheffects import Normal
from matplotlib.text import Text

from studio.render.figures import footage, geometry, motion, one_camera, witnesses
from studio.render.figures.plot import FAINT, INK, PAPER, Plot
from studio.render.type.house_font import FontFile, house_font
from studio.render.type.inter import Face, face_path, lacking_letters
from studio.render.type.shaping import fallback_of
from studio.render.type.system_fonts import SystemFont, warn_of_undrawable
from studio.scene.caveats import caveat
from studio.scene.film import Look
from studio.scene.speaker import ENGLISH
from studio.scene.stage import Stage
from studio.scene.words import figures_of, footage_figures
from studio.scene.words.charts import EVERY_TITLE, figure_lack

FORMATS = ("png", "svg", "pdf")
_PAINTERS: dict[str, Callable[[Plot], None]] = {
    "residuals": motion.residuals,
    "sky": geometry.sky_tracks,
    "path": geometry.path_over_the_ground,
    "lag": motion.lag,
    "speed": motion.height_and_speed,
    "braking": motion.braking,
    "light": motion.light_curve,
    "alpha-beta": motion.alpha_beta,
    "orbit": geometry.orbit_from_above,
    "witnesses": witnesses.reports_map,
    "witness-misses": witnesses.misses,
    "track": one_camera.track,
    "brightness": one_camera.brightness,
}
_INCHES = (10.0, 5.0)
_FACE: Face = "Inter-Regular"
_SQUARE = ("W", "F", "H")
"""Unicode's wide, full-width and half-width letters."""


@cache
def _style() -> Any:
    fontManager.addfont(face_path(_FACE))
    inked = ("text.color", "axes.labelcolor", "xtick.color", "ytick.color")
    return {
        **dict.fromkeys(("figure.facecolor", "axes.facecolor", "savefig.facecolor"), PAPER),
        **dict.fromkeys(inked, INK),
        **{f"axes3d.{name}axis.panecolor": PAPER for name in "xyz"},
        "axes.edgecolor": FAINT,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "grid.color": "#2a303c",
        "legend.frameon": False,
        "legend.fontsize": "small",
        "font.family": "Inter",
        "font.size": 10,
        "text.parse_math": False,  # a station's name may hold $
    }


@cache
def _family(font: SystemFont | FontFile) -> str:
    """A name under which matplotlib finds this very face, whatever its saved list of fonts holds."""
    name = f"{font.path}, {font.index}"
    fontManager.ttflist.append(FontEntry(fname=font.path, index=font.index, name=name, size="scalable"))
    return name


def _add_fallback_fonts(figure: Figure, own: FontFile | None) -> None:
    undrawable = ""
    for text in figure.findobj(Text):
        if lacking_letters(text.get_text(), _FACE):
            fallback = fallback_of(text.get_text(), _FACE, own)
            text.set_fontfamily([*text.get_fontfamily(), *map(_family, fallback.fonts)])
            undrawable += fallback.undrawable
    warn_of_undrawable(undrawable)


def _outline_shaped_text(figure: Figure) -> None:
    """matplotlib's PDF text loses the sideways moves that shaping gives to letters and marks. Its outlines keep them.

    Chinese, Japanese and Korean letters have no such moves, so they stay text that can be searched.
    """
    for text in figure.findobj(Text):
        if any(
            unicodedata.east_asian_width(letter) not in _SQUARE for letter in lacking_letters(text.get_text(), _FACE)
        ):
            text.set_path_effects([Normal()])


@contextmanager
def plotted(
    name: str,
    stage: Stage,
    look: Look,
    inches: tuple[float, float],
    dpi: float,
    *,
    titled: bool,
    row: int | None = None,
    accent: str | None = None,
) -> Iterator[Plot]:
    own = house_font(look.house, _FACE)
    with (
        matplotlib.rc_context(_style() | ({"font.family": [_family(own), "Inter"]} if own else {})),
        warnings.catch_warnings(),
    ):
        # A missing glyph gets our own warning, which says what to install.
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        plot = Plot(stage.veiled(look.audience.stations), look, Figure(inches, dpi, layout="constrained"), accent)
        titles = EVERY_TITLE | figures_of(plot.stage)
        if titled:
            words = caveat(stage.solution, ENGLISH).lower()
            plot.figure.suptitle(
                titles.get(name, "Over the footage") + (f" ({words})" if words else ""), x=0.01, ha="left"
            )
        if overlay := footage_figures(plot.stage).get(name):
            footage.over_the_footage(plot, overlay, row)
        elif name not in _PAINTERS:
            plot.nothing("Footage is shown only for a station with a plate, whose place may be seen.")
        elif name in figures_of(stage):
            _PAINTERS[name](plot)
        else:
            plot.nothing(f"{figure_lack(name, stage.solution)}.")
        _add_fallback_fonts(plot.figure, own)
        yield plot


def figure_bytes(name: str, stage: Stage, look: Look, kind: str) -> bytes:
    with plotted(name, stage, look, _INCHES, 200, titled=True) as plot:
        if kind == "pdf":
            _outline_shaped_text(plot.figure)
        plot.figure.savefig(data := io.BytesIO(), format=kind)
    return data.getvalue()


def figure_pixels(
    name: str, stage: Stage, look: Look, size: tuple[int, int], dpi: float, row: int | None = None
) -> tuple[np.ndarray, list[list[Any]]]:
    """RGBA rows, and for each measured point its x and y as fractions of the picture, its station and its row.

    Over footage, `row` chooses the frame of that row of the sighting, in place of the stack.
    """
    with plotted(name, stage, look, (size[0] / dpi, size[1] / dpi), dpi, titled=False, row=row) as plot:
        canvas = FigureCanvasAgg(plot.figure)
        canvas.draw()
        points = [
            [x / size[0], 1 - y / size[1], station, row]
            for axes, station, rows, xs, ys in plot.marks
            for (x, y), row in zip(axes.transData.transform(np.c_[xs, ys]).tolist(), rows.tolist(), strict=True)
            if axes.bbox.contains(x, y)
        ]
        return np.array(canvas.buffer_rgba()), points
