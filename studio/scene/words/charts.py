"""Which scientific figures an event has, and what they are called."""

from studio.reduction.sky_track import SkyTrack
from studio.reduction.solution import Solution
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
"""The figures of a path that cameras measured."""
_OF_REPORTS = {"witnesses": "The reports and the path", "witness-misses": "How far the reports miss the path"}
_OF_ONE_CAMERA = {"track": "The track across the sky", "brightness": "Brightness, as the camera saw it"}
EVERY_TITLE = FIGURE_TITLES | _OF_REPORTS | _OF_ONE_CAMERA


def figure_lack(name: str, solution: Solution) -> str | None:
    """What an event lacks for a figure of `EVERY_TITLE`, or None if it lacks nothing."""
    if lack := _lack_of_evidence(name, solution):
        return lack
    if name == "orbit" and solution.origin.orbit is None:
        return "This event has no orbit to show: it was slower than escape speed"
    if name == "light" and not solution.analysis.light.stations:
        return "This event has no light curve: no station has usable photometry"
    if name == "alpha-beta" and solution.analysis.body is None:
        return "This event has no α and β: its braking could not be fitted"
    return None


def _lack_of_evidence(name: str, solution: Solution) -> str | None:
    """Why a figure does not belong to this kind of event at all."""
    if name in _OF_ONE_CAMERA:
        if solution.has_path:
            return "This event has no use for that figure: it is for one camera alone"
        is_unlit = name == "brightness" and ((track := SkyTrack(solution)).below_peak_mag is None or not track.is_timed)
        return "This event has no light curve: its camera has no usable photometry" if is_unlit else None
    if not solution.has_path:
        return "This event has no path: only one camera saw it"
    if name in _OF_REPORTS:
        if (views := solution.analysis.witnesses) is None:
            return "This event has no eyewitness reports"
        is_empty = name == "witness-misses" and not views.has_direction.any()
        return "This event has no reports that give a direction" if is_empty else None
    if solution.basis == "eyewitnesses" and not (name == "orbit" and solution.origin.orbit):
        return "This event has no measured flight: its path is estimated from eyewitness reports"
    if solution.event.published and name not in ("path", "orbit"):
        return "This event has no sightings: it is a published solution"
    return None


def figures_of(stage: Stage) -> dict[str, str]:
    """The titles of those that it has the material for."""
    own = {name: title for name, title in EVERY_TITLE.items() if not _lack_of_evidence(name, stage.solution)}
    filmed = footage_figures(stage).items()
    return own | {name: f"Over the footage of {stage.station_names[shown.id]}" for name, shown in filmed}


def footage_figures(stage: Stage) -> dict[str, Overlay]:
    """The overlays, by the name of each one's figure.

    That name counts the stations, since an ID may not suit a file. A veiled stage has none.
    """
    filmed = overlays(stage.solution) if stage.privacy == "exact" else {}
    return {f"footage-{n}": filmed[fit.id] for n, fit in enumerate(stage.solution.stations, 1) if fit.id in filmed}
