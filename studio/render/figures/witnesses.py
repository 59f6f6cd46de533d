"""Figures of eyewitnesses' reports: where they were made, which way they point, and how far they miss the path."""

import numpy as np
from matplotlib.collections import LineCollection, PathCollection

from studio.astro import earth
from studio.astro.vectors import Array, norm, unit
from studio.reduction.path_spread import track_outline_ecef_km
from studio.reduction.witness_views import AGREES_WITHIN_DEG, FURTHEST_SEEN_KM
from studio.render.figures.ground_map import GroundMap
from studio.render.figures.plot import FAINT, FIT, INK, Plot
from studio.scene.report_marks import ReportMarks

PHRASES = (
    "Report", "Report that disagrees", "First seen this way", "Last seen this way", "Likeliest track",
    "Where it may lie (1σ, 2σ)", "Ground track", "Miss (degrees)", "Reports", "Distance from the path (km)",
    "Median {miss}°", "Within {limit}°", "Further off", "Others that the errors allow",
)  # fmt: skip
"""The words of these figures, which a film translates."""
_AGREEING, _FIRST, _LAST = "#ffe2ae", "#56b4e9", "#ee8fc4"
_STROKE_SHARE = 0.16
"""The length of a bearing's stroke, as a share of half the map."""
_LEAST_CLOSE_KM = 100.0
_LARGEST_DOT = 16
_ARROW = {"arrowstyle": "-|>", "lw": 1.6, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 14}


def _draw_reports(chart: GroundMap, reports: ReportMarks) -> None:
    places_km, axes = chart.flat_km(reports.position), chart.axes
    alpha, size = (
        float(np.clip(6 / np.sqrt(len(reports)), 0.2, 0.85)),
        np.clip(120 / np.sqrt(len(reports)), 4, _LARGEST_DOT),
    )
    for end, (colour, label) in enumerate(((_FIRST, "First seen this way"), (_LAST, "Last seen this way"))):
        given = np.isfinite(reports.bearings[:, end, 0])
        ways = unit(chart.flat_km(reports.position[given] + reports.bearings[given, end]) - places_km[given])
        strokes = np.stack([places_km[given], places_km[given] + _STROKE_SHARE * chart.half_km * ways], axis=1)
        axes.add_collection(LineCollection(list(strokes), colors=colour, linewidths=0.6, alpha=alpha, label=label))
    axes.scatter(*places_km[~reports.disagrees].T, s=size, color=_AGREEING, lw=0, alpha=0.9, zorder=3, label="Report")
    if reports.disagrees.any():
        style = {"s": size, "fc": "none", "ec": INK, "lw": 0.4, "alpha": 0.6, "zorder": 3}
        axes.scatter(*places_km[reports.disagrees].T, label="Report that disagrees", **style)


def _draw_path(plot: Plot, chart: GroundMap, outlines: list[Array]) -> None:
    colour, track_km = plot.accent or FIT, chart.flat_km(earth.ground_below(plot.stage.path.position_ecef_km[[0, -1]]))
    for index, outline in enumerate(outlines):
        label = None if index else "Where it may lie (1σ, 2σ)"
        chart.axes.fill(*chart.flat_km(outline).T, fc=(colour, 0.22), ec=(colour, 0.8), lw=0.6, zorder=4, label=label)
    chart.axes.plot(
        *track_km.T, color=colour, lw=1.6, zorder=5, label="Likeliest track" if outlines else "Ground track"
    )
    chart.axes.annotate("", track_km[1], track_km[0], arrowprops=_ARROW | {"color": colour}, zorder=5).set_in_layout(
        False
    )


def reports_map(plot: Plot) -> None:
    """Most of the reports, and beside them a close view of the path. Places are only ever the rounded ones."""
    stage, reports = plot.stage, plot.stage.reports
    assert reports is not None
    outlines = [track_outline_ecef_km(stage.solution, sigmas) for sigmas in (2, 1) if stage.is_rough]
    room_km = _LEAST_CLOSE_KM * np.vstack([stage.axes[:2], -stage.axes[:2]])
    close = np.vstack([*outlines, earth.ground_below(stage.path.position_ecef_km[[0, -1]]), stage.centre + room_km])
    near = reports.crowd[norm(reports.crowd - stage.centre) < 2 * FURTHEST_SEEN_KM]
    for position, held in ((121, np.vstack([close, near])), (122, close)):
        chart = GroundMap(plot, position, held)
        _draw_reports(chart, reports)
        _draw_path(plot, chart, outlines)
        chart.name_towns()
    legend = plot.figure.legend(
        *chart.axes.get_legend_handles_labels(), loc="outside lower center", ncols=6, columnspacing=1.2
    )
    for handle in legend.legend_handles[:2]:
        handle.set(alpha=1, linewidth=1.2)
    for handle in legend.legend_handles[2:4]:
        if isinstance(handle, PathCollection):
            handle.set(alpha=1, sizes=[_LARGEST_DOT])


def misses(plot: Plot) -> None:
    views = plot.stage.solution.analysis.witnesses
    assert views is not None
    given, colour = views.has_direction, plot.accent or FIT
    miss_deg, agrees = views.miss_deg[given], views.agrees[given]
    counts = plot.axes("Miss (degrees)", "Reports", 121, xlim=(0, 180), xticks=range(0, 181, 30))
    labels = [f"Within {AGREES_WITHIN_DEG:g}°", "Further off"]
    groups = [miss_deg[agrees], miss_deg[~agrees]]
    counts.hist(groups, np.arange(0, 181, 5), stacked=True, color=[colour, FAINT], rwidth=0.88, label=labels)
    counts.axvline(views.median_miss_deg, color=INK, lw=0.9, ls="--", label=f"Median {views.median_miss_deg:.0f}°")
    counts.yaxis.get_major_locator().set_params(integer=True)
    counts.legend(loc="upper right")
    by_distance = plot.axes(
        "Distance from the path (km)", "Miss (degrees)", 122, ylim=(-3, 180), yticks=range(0, 181, 30)
    )
    by_distance.axhline(AGREES_WITHIN_DEG, color=FAINT, lw=0.8)
    by_distance.scatter(views.distance_km[given], miss_deg, s=9, lw=0, alpha=0.75, c=np.where(agrees, colour, FAINT))
    by_distance.set_xlim(left=0)
