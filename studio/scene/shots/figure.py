"""One of the solution's figures."""

from studio.scene.film import Caption, Shot, Timing
from studio.scene.flat import flat_recipe, flat_shot
from studio.scene.shown_media import figure_words
from studio.scene.story.media import Media
from studio.scene.viewfinder import Viewfinder
from studio.scene.words import Words


def _values(finder: Viewfinder, words: Words, shot: Shot) -> dict[str, str]:
    heading, about = figure_words((shot.media and shot.media.figure) or "")
    return {"figure": words.say(heading), "about_figure": words.say(about)}


RECIPE = flat_recipe(
    shot=flat_shot(
        kind="figure",
        length_s=6,
        media=Media(figure="path"),
        captions=(Caption(heading="{figure}", text="{about_figure}", timing=Timing()),),
    ),
    title="Figure",
    about="A chart of the solution",
    picture="A chart: {figure}.",
    values=_values,
)
