"""What a shot's media show and when, what they are called, and whom they credit."""

from collections.abc import Iterable
from pathlib import PurePath

from studio.reduction.solution import Solution
from studio.scene.film import Shot
from studio.scene.speaker import Speaker
from studio.scene.stage import Stage
from studio.scene.story.media import Clip, Inset, Media
from studio.scene.words import charts

FILM_FIGURES = {
    "light": ("Light curve", "How bright it was, moment by moment"),
    "speed": ("Height against speed", "How its speed changed in the air"),
    "orbit": ("The orbit from above", "Its way round the Sun, among the planets"),
    "path": ("The path over the ground", "Where it flew, and how high"),
    "braking": ("Deceleration and pressure", "How hard the air pushed against it"),
    "sky": ("Tracks and the radiant", "Each camera’s track points back to the same spot in the sky"),
    "lag": ("Lag", "How far it fell behind a body that never slowed"),
    "residuals": ("Residuals", "How far each measurement lies from the solved path"),
    "alpha-beta": ("The α–β plane", "Whether its braking and its loss of mass could leave a meteorite"),
}
"""Each figure's heading, and a line that explains it to the public. The plainest come first."""
RARER_FIGURES = {
    "witnesses": ("The reports and the path", "Where eyewitnesses were, and which way they looked"),
    "witness-misses": ("How far the reports miss the path", "The angle between each report and the path"),
    "track": ("The track across the sky", "Where the camera saw it"),
    "brightness": ("Brightness, as the camera saw it", "How bright it was, moment by moment"),
}
"""The same for the figures of eyewitnesses' reports, and of one camera alone."""
_CHARTS = FILM_FIGURES | RARER_FIGURES
OVER_FOOTAGE = ("Over the footage", "The solved path, drawn on a camera’s own picture")
_INSET_SIDE, _FIGURE_SIDE, _USUAL_ASPECT = 0.39, 0.58, 1.4
"""The side of a square with an inset's area, as a share of the frame's short side."""


def media_of(shot: Shot) -> list[Media]:
    """What fills the shot's frame, if anything does, and then its insets."""
    return [*([shot.media] if shot.media and shot.setting == "flat" else []), *(inset.media for inset in shot.insets)]


def shows_a_picture(media: Media) -> bool:
    """Whether it holds a camera's picture, which keeps its colours in the light theme."""
    return media.figure not in _CHARTS


def is_a_picture(shot: Shot) -> bool:
    return shot.setting == "flat" and shot.media is not None and shows_a_picture(shot.media)


def inset_size(inset: Inset, aspect: float | None, frame: tuple[float, float]) -> tuple[int, int]:
    """Insets of one size have one area, whatever their shapes. A figure's is larger, for the sake of its type."""
    aspect, side = aspect or _USUAL_ASPECT, (_FIGURE_SIDE if inset.media.figure else _INSET_SIDE) * min(frame)
    width = min(side * inset.size * aspect**0.5, frame[0], frame[1] * aspect)
    return max(round(width), 1), max(round(width / aspect), 1)


def figure_words(name: str) -> tuple[str, str]:
    return _CHARTS.get(name, OVER_FOOTAGE)


def media_name(media: Media) -> str:
    return PurePath(media.file.path).name if media.file else figure_words(media.figure or "")[0]


def figure_lack(name: str, solution: Solution) -> str | None:
    """What an event lacks for a figure, as far as its solution shows. Of footage, only a stage can tell."""
    return charts.figure_lack(name, solution) if name in _CHARTS or solution.event.published else None


def why_no_figure(name: str, stage: Stage) -> str | None:
    """Why a film cannot show a figure. The stage is veiled as the film's is."""
    if name in charts.EVERY_TITLE:
        return figure_lack(name, stage.solution)
    if name in charts.figures_of(stage):
        return None
    if stage.privacy != "exact":
        return "The stations’ places are not to be shown, and a camera’s own picture would give its place away"
    return f"This event has no figure called “{name}”"


def offered_figures(stage: Stage) -> dict[str, str]:
    """The titles of the figures that a film of this event can show."""
    titles = {name: words[0] for name, words in FILM_FIGURES.items()} | charts.figures_of(stage)
    return {name: title for name, title in titles.items() if why_no_figure(name, stage) is None}


def clip_time_s(clip: Clip, shot: Shot, progress: float, inset: Inset | None = None) -> float:
    """The time in the video at a fraction of the shot."""
    return clip.in_s + max(progress - (inset.timing.start if inset else 0), 0) * shot.length_s


def credit_of(media: Media | None) -> str:
    return " ".join(media.file.credit.split()) if media and media.file else ""


def media_credits(shots: Iterable[Shot], say: Speaker) -> list[str]:
    """A sentence for the credits of the shots' photographs and another for their clips, where they have any."""
    every = [media for shot in shots for media in media_of(shot) if credit_of(media)]
    photos, clips = (
        "; ".join(dict.fromkeys(credit_of(media).removesuffix(".") for media in every if media.kind == kind))
        for kind in ("photo", "clip")
    )
    sentences = (
        photos and say("Photographs: {source}.", source=photos),
        clips and say("Video: {source}.", source=clips),
    )
    return [sentence for sentence in sentences if sentence]
