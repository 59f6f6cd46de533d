"""What the window calls things."""

from typing import get_args

from studio.scene.film import Easing, Layer, ShotKind
from studio.scene.layer_table import LAYER_TABLE, Group
from studio.scene.repertoire import RECIPES

SHOTS: dict[ShotKind, tuple[str, str]] = {kind: (recipe.title, recipe.about) for kind, recipe in RECIPES.items()}
_BY_ROW = sorted(LAYER_TABLE.items(), key=lambda item: item[1].row)
LAYER_GROUPS: dict[str, dict[Layer, str]] = {
    group: {layer: listing.name for layer, listing in _BY_ROW if listing.group == group} for group in get_args(Group)
}
LAYER_NAMES: dict[Layer, str] = {layer: name for group in LAYER_GROUPS.values() for layer, name in group.items()}
EASINGS: dict[Easing, str] = {
    "smooth": "Smooth",
    "linear": "Steady",
    "ease_in": "Start gently",
    "ease_out": "Stop gently",
    "hold": "Hold, then jump",
}
TRANSITIONS = {"cut": "A cut", "dissolve": "A dissolve"}
EARTH_STYLES = {"lit": "As it was lit", "day": "Daylight", "map": "Plain map"}
ASPECTS = {
    (16, 9): "16:9 landscape",
    (1, 1): "1:1 square",
    (9, 16): "9:16 vertical",
    (4, 3): "4:3",
    (21, 9): "21:9 cinema",
}
AUDIENCE = {
    "language": ("Language", {"en": "English", "es": "Español", "ca": "Català", "fr": "Français", "de": "Deutsch"}),
    "units": ("Units", {"metric": "Kilometres", "imperial": "Miles"}),
    "clock": ("Time", {"utc": "UTC", "local": "Local time"}),
    "stations": ("Stations", {"exact": "Where they are", "rounded": "Rounded to 0.1°", "hidden": "Hidden"}),
}
THEMES = {"dark": "Dark", "light": "Light, for print"}
METHODS = {"joint": "Joint fit", "paper": "Method of planes"}


def clock(seconds: float) -> str:
    minutes, hundredths = divmod(round(seconds * 100), 6000)
    return f"{minutes}:{hundredths / 100:05.2f}"


FETCH_REMEDY = "To allow fetching, choose Sharp Ground in the Film menu"
