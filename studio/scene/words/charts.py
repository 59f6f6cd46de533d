"""Which scientific figures an event has, and what they are called."""

from studio.scene.overlay import Overlay, overlays
from studio.scene.stage import Stage

FIGURE_TITLES = {
    "residuals": "Residuals",
    "sky": "Tracks and the radiant",
    "path": "The path over the ground",
    "lag": "Lag",
    "speed": "Height against speed",
    "braking": "Deceleration and pressure",
    "light": "Light curve",
    "alpha-beta": "The α–β plane",
    "orbit": "The orbit from above",
}


def figures_of(stage: Stage) -> dict[str, str]:
    """The titles of those that it has the material for."""
    if stage.solution.event.published:
        return {name: FIGURE_TITLES[name] for name in ("path", "orbit")}
    filmed = footage_figures(stage).items()
    return FIGURE_TITLES | {name: f"Over the footage of {stage.station_names[shown.id]}" for name, shown in filmed}


def footage_figures(stage: Stage) -> dict[str, Overlay]:
    """The overlays, by the name of each one's figure.

    That name counts the stations, since an ID may not suit a file. A veiled stage has none.
    """
    filmed = overlays(stage.solution) if stage.privacy == "exact" else {}
    return {f"footage-{n}": filmed[fit.id] for n, fit in enumerate(stage.solution.stations, 1) if fit.id in filmed}
