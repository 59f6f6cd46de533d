"""A figure in the making, which remembers where each measured point was drawn."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from studio.astro.vectors import Array
from studio.reduction.solution import StationFit
from studio.scene.film import Look
from studio.scene.stage import Stage, station_colour

PAPER, INK, FAINT, FIT = "#13161c", "#e8ecf3", "#6c7688", "#ff9a4a"
_BEHIND_THE_ACCENT, _A_CROWD = 0.6, 50


@dataclass
class Plot:
    stage: Stage
    look: Look
    figure: Any
    accent: str | None = None
    """The colour of the main line, in place of its usual one."""
    marks: list[tuple[Any, str, np.ndarray, Array, Array]] = field(default_factory=list)

    @property
    def stations(self) -> list[StationFit]:
        return [fit for fit in self.stage.solution.stations if fit.used]

    def axes(self, x: str, y: str, position: int = 111, **more: Any) -> Any:
        axes = self.figure.add_subplot(position, **more)
        axes.set(xlabel=x, ylabel=y)
        return axes

    def colour(self, fit: StationFit) -> str:
        return self.look.station(fit.id).colour or station_colour(self.stage.solution.stations.index(fit))

    def name(self, fit: StationFit) -> str:
        name = self.stage.station_names[fit.id]
        return (name if name == fit.id or self.stage.privacy != "exact" else f"{name} ({fit.id})").lstrip(
            "_"
        )  # matplotlib hides labels that start so

    def points(
        self, axes: Any, fit: StationFit, x: Array, y: Array, indices: np.ndarray | None = None, note: str = ""
    ) -> None:
        """A station's points, with strays as crosses. `indices` says which of its sight-lines they are."""
        assert fit.inliers is not None
        indices = np.arange(len(x)) if indices is None else indices
        good = fit.inliers[indices]
        alpha = _BEHIND_THE_ACCENT if self.accent and len(x) > _A_CROWD else None
        axes.scatter(
            x[good], y[good], s=9, color=self.colour(fit), alpha=alpha, linewidths=0, label=self.name(fit) + note
        )
        axes.scatter(x[~good], y[~good], s=22, color=self.colour(fit), marker="x", linewidths=0.9)
        self.marks.append((axes, fit.id, fit.rays.rows[indices], x, y))

    def main_line(self, label: str) -> dict[str, Any]:
        """The style of a line through the stations' points. In the accent it is bolder, as a station may be alike."""
        return {"color": self.accent or INK, "lw": 1.8 if self.accent else 1, "label": label}

    def legend(self, axes: Any) -> None:
        count = len(axes.get_legend_handles_labels()[1])
        if count:
            axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), markerscale=1.8, ncols=1 + count // 13)

    def nothing(self, why: str) -> None:
        self.figure.text(0.5, 0.5, why, ha="center", va="center")
