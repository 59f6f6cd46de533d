"""A video clip."""

from studio.scene.flat import flat_recipe, flat_shot

RECIPE = flat_recipe(
    shot=flat_shot(kind="clip", length_s=5),
    title="Video clip",
    about="Your video, with its own sound",
    picture="A frame of a video.",
)
