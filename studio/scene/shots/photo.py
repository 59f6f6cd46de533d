"""A photograph, with a slow pan and zoom."""

from studio.scene.flat import flat_recipe, flat_shot

RECIPE = flat_recipe(
    shot=flat_shot(kind="photo", length_s=5),
    title="Photograph",
    about="Your picture, with a slow pan and zoom",
    picture="A photograph.",
)
