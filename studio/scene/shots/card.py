"""A title or closing card: captions on a plain ground."""

from studio.scene.flat import NOWHERE, flat_recipe, flat_shot

RECIPE = flat_recipe(
    shot=flat_shot(kind="card", length_s=5),
    title="Card",
    about="A title or closing card",
    picture="A card with the film’s words.",
    subjects=NOWHERE,
)
