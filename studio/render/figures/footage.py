"""The solution over one station's own footage: the whole picture, and a close view of the track."""

from pathlib import PurePath
from typing import Any

import numpy as np
from matplotlib.patheffects import withStroke

from studio.astro.catalogues import star_names
from studio.astro.vectors import Array, unit
from studio.reduction.sightings import SeenStar
from studio.render.figures.plot import FAINT, FIT, INK, PAPER, Plot
from studio.render.footage.station_pictures import FootageError, pictures_of
from studio.scene.overlay import Overlay, miss_words

_CLOSE_MARGIN, _SMALLEST_CLOSE_PX = 1.35, 60.0
_HEIGHTS_ACROSS = 9
"""So many heights would fit across the close view."""
_TICK_PT, _NAMED_STARS = 30.0, 8
_NAME_ROOM = (0.2, 0.03)
"""The room that a star's name needs across and down, as shares of the picture's longer side."""
_RIMMED = [withStroke(linewidth=2, foreground=PAPER, alpha=0.7)]


def _picture(overlay: Overlay, row: int | None) -> tuple[np.ndarray, str]:
    """The picture to draw on, with words for what it is."""
    pictures, time_s = pictures_of(overlay), overlay.fit.rays.sighting.time_s
    if row is None or not overlay.is_timed:
        return pictures.stack(time_s[-1]), "The meteor’s frames, stacked" if overlay.is_timed else "The photograph"
    index = pictures.index_at(overlay.link.first_point_s + time_s[row])
    return pictures.frame(index), f"Frame {index}" + ", with the trail built up" * overlay.link.is_built_up


def _close_box(overlay: Overlay) -> tuple[Array, float]:
    """The corner and the side of a square around the track, inside the picture where it can be."""
    low, high = overlay.track_px.min(axis=0), overlay.track_px.max(axis=0)
    side = max(_CLOSE_MARGIN * float((high - low).max()), _SMALLEST_CLOSE_PX)
    spare = np.array(overlay.plate.size) - side
    return np.clip((low + high - side) / 2, np.minimum(spare, 0), np.maximum(spare, 0)) - 0.5, side


def _draw_heights(axes: Any, overlay: Overlay, corner: Array, side: float) -> None:
    first, last = overlay.ends_px
    way = unit(last - first)[::-1] * [-1, 1]
    way *= 1 if way @ (corner + side * np.array([0.52, 0.5]) - (first + last) / 2) > 0 else -1
    for mark in overlay.height_marks(side / _HEIGHTS_ACROSS):
        axes.annotate(
            f"{mark.height:.0f} km",
            overlay.path_px_at(np.array([mark.time_s]))[0],
            _TICK_PT * way * [1, -1],
            textcoords="offset points",
            ha="left" if way[0] > 0.3 else "right" if way[0] < -0.3 else "center",
            va="center",
            path_effects=_RIMMED,
            arrowprops={"arrowstyle": "-", "color": FIT, "lw": 0.7, "shrinkA": 1, "shrinkB": 4},
        ).set_in_layout(False)


def _named_stars(overlay: Overlay) -> list[SeenStar]:
    """The brightest stars whose names have room, clear of each other and of the track."""
    chosen, taken, room = [], overlay.track_px, max(overlay.plate.size) * np.array(_NAME_ROOM)
    for star in (star for star in overlay.link.stars if star.hip in star_names()):
        if np.any(np.abs(taken - (star.x_px, star.y_px)) > room, axis=1).all():
            chosen.append(star)
            taken = np.vstack([taken, (star.x_px, star.y_px)])
    return chosen[:_NAMED_STARS]


def _name_stars(axes: Any, overlay: Overlay) -> None:
    for star in _named_stars(overlay):
        side = 1 if star.x_px < overlay.plate.size[0] / 2 else -1
        axes.annotate(
            star_names()[star.hip],
            (star.x_px, star.y_px),
            (5 * side, 0),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            va="center",
            fontsize="x-small",
            path_effects=_RIMMED,
            clip_on=True,
        ).set_in_layout(False)


def _draw_moment(axes: Any, overlay: Overlay, row: int, colour: str) -> None:
    """Draw one frame's point, and a ring where the solution has the meteor, wide enough that the head is seen."""
    time_s, link = overlay.row_time_s[row], overlay.link
    axes.scatter(link.x_px[row], link.y_px[row], s=14, color=colour, ec=PAPER, lw=0.5, zorder=3, label="Measured")
    if 0 <= time_s <= overlay.path.duration_s:
        head = overlay.path_px_at(np.array([time_s]))
        axes.scatter(*head.T, s=420, fc="none", ec=FIT, lw=0.9, label="Solved, at this moment")


def over_the_footage(plot: Plot, overlay: Overlay, row: int | None = None) -> None:
    """`row` chooses the frame of that row of the sighting. Without it, the meteor's frames are stacked."""
    try:
        picture, what = _picture(overlay, row)
    except FootageError as error:
        plot.nothing(f"{error.cause}.\nIt was measured in {PurePath(overlay.link.path).name}.\n\n{miss_words(overlay)}")
        return
    (width, height), (corner, side), colour = overlay.plate.size, _close_box(overlay), plot.colour(overlay.fit)
    solution = plot.stage.solution
    whole, close = plot.figure.subplots(1, 2, width_ratios=[min(width / height, 1.4), 1])
    for axes, ring_pt in ((whole, 6), (close, 11)):
        axes.imshow(picture)
        axes.plot(
            *overlay.path_px.T,
            color=FIT,
            lw=0.7,
            label="Solved path" if solution.basis == "cameras" else "Fitted track",
        )
        stars = "Matched stars" if overlay.link.stars else None
        axes.scatter(*overlay.stars_px.T, s=ring_pt**2, fc="none", ec=INK, lw=0.4, alpha=0.45, label=stars)
        axes.set(xlim=(-0.5, width - 0.5), ylim=(height - 0.5, -0.5))
        axes.set_axis_off()
        axes.set_anchor("N")
    if row is None or not overlay.is_timed:
        close.scatter(*overlay.points_px.T, s=3.5, color=colour, ec=PAPER, lw=0.2, zorder=3, label="Measured points")
        plot.marks.append((close, overlay.id, overlay.fit.rays.rows, overlay.points_px[:, 0], overlay.points_px[:, 1]))
    else:
        _draw_moment(close, overlay, row, colour)
    whole.plot(*(corner + side * np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])).T, color=FAINT, lw=0.6)
    close.set(xlim=(corner[0], corner[0] + side), ylim=(corner[1] + side, corner[1]))
    _name_stars(whole, overlay)
    if solution.basis == "cameras":
        _draw_heights(close, overlay, corner, side)
    whole.set_title(f"{what}; contrast adjusted", loc="left", fontsize="small")
    close.set_title(
        "Close up" + ", with heights above sea level" * (solution.basis == "cameras"), loc="left", fontsize="small"
    )
    legend = whole.legend(*close.get_legend_handles_labels(), loc="upper left", bbox_to_anchor=(0, 0), ncols=4)
    for handle in legend.legend_handles[1:]:
        handle.set_sizes(np.clip(handle.get_sizes(), 14, 60))
    plot.figure.supxlabel(miss_words(overlay), x=0.01, ha="left", fontsize="medium", wrap=True)
