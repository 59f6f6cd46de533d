"""What a film says about an event, in plain words. Each kind of evidence has its own, behind `words_for`."""

from functools import lru_cache

from studio.scene.caveats import DOUBTFUL, SIMULATED
from studio.scene.film import Audience
from studio.scene.stage import Stage
from studio.scene.words.charts import FIGURE_TITLES, figures_of, footage_figures
from studio.scene.words.figures import Figure, rounded
from studio.scene.words.measured import COUNTS, REACHES_AU, Words
from studio.scene.words.one_camera import OneCameraWords
from studio.scene.words.reported import ReportedWords

__all__ = [
    "COUNTS", "DOUBTFUL", "FIGURE_TITLES", "REACHES_AU", "SIMULATED", "Figure", "Words", "figures_of",
    "footage_figures", "rounded", "words_for",
]  # fmt: skip
_KINDS: dict[str, type[Words]] = {"eyewitnesses": ReportedWords, "one_camera": OneCameraWords}


@lru_cache(maxsize=8)
def words_for(stage: Stage, audience: Audience) -> Words:
    """An edit makes a new scene; the cache keeps that cheap."""
    return _KINDS.get(stage.solution.basis, Words)(stage, audience)
