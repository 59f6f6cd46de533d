"""The recipe of every shot in the table, and the subjects that those shots bring with them."""

from importlib import import_module

from studio.scene.film import ShotKind
from studio.scene.recipe import Recipe
from studio.scene.shot_table import SHOT_TABLE
from studio.scene.viewfinder import Subject

RECIPES: dict[ShotKind, Recipe] = {kind: import_module(f"studio.scene.shots.{kind}").RECIPE for kind in SHOT_TABLE}
SUBJECTS: dict[str, Subject] = {
    name: subject for recipe in RECIPES.values() for name, subject in recipe.subjects.items()
}
KIT_SHOTS: tuple[ShotKind, ...] = tuple(
    sorted((kind for kind in RECIPES if RECIPES[kind].kit_place), key=lambda kind: RECIPES[kind].kit_place or 0)
)
"""The shots of which the press kit has a still, in the order of its page."""
