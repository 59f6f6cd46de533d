"""One of the solution's figures."""

from studio.scene.flat import flat_recipe, flat_shot

RECIPE = flat_recipe(
    shot=flat_shot(kind="figure", length_s=5),
    title="Figure",
    about="A chart of the solution",
    picture="A chart of the solution.",
)
