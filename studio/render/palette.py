"""The colours that the painters share, and those that a layer and the type have in a film."""

from dataclasses import dataclass
from functools import lru_cache

from studio.astro.vectors import Array
from studio.render.contrast import LARGE_TYPE, SMALL_TYPE, contrast, legible, mixed, takes_light_type
from studio.render.ink import rgb
from studio.render.paper_theme import before_paper
from studio.scene.film import Layer, Look, Shot
from studio.scene.layer_table import LAYER_TABLE

WHITE, BLACK = rgb("#ffffff"), rgb("#03060c")
TEXT, SOFT_TEXT, NOTICE = "#ffffff", "#c9d6e8", "#ffd28a"
ACCENT, CARD = "#ff9a4a", "#0b1220"
LAYER_COLOURS: dict[Layer, str] = {layer: listing.colour for layer, listing in LAYER_TABLE.items() if listing.colour}
_DARK_TEXT, _SPACE, _PAPER = "#10151f", "#03060c", "#ffffff"
_OVER_A_SCENE = 7.0
"""The ground is seldom as dark as space, so type needs contrast to spare."""
_FOR_A_RULE, _SOFTENING, _DEEP = 1.6, 0.2, 15.0
_FROM_THE_HOUSE = {
    "labels": "text",
    "readouts": "text",
    "figures": "text",
    "credits": "soft",
    "charts": "accent",
    "marks": "accent",
}


@dataclass(frozen=True)
class Inks:
    """The colours of a frame's type, as they are painted: the light theme has yet to turn them."""

    text: str = TEXT
    soft: str = SOFT_TEXT
    accent: str = NOTICE
    notice: str = NOTICE


def as_painted(colour: str, theme: str) -> str:
    """What to paint for a colour to be seen as it is in either theme."""
    return before_paper(colour) if theme == "light" else colour


def _softened(text: str, ground: str) -> str:
    soft = mixed(text, ground, _SOFTENING)
    return soft if contrast(soft, ground) >= SMALL_TYPE else text


@lru_cache(maxsize=16)
def _over_a_scene(text: str | None, accent: str | None, theme: str) -> Inks:
    ground, least = (_PAPER, SMALL_TYPE) if theme == "light" else (_SPACE, _OVER_A_SCENE)
    text = text and legible(text, ground, least)
    return Inks(
        as_painted(text, theme) if text else TEXT,
        as_painted(_softened(text, ground), theme) if text else SOFT_TEXT,
        as_painted(legible(accent, ground, least), theme) if accent else NOTICE,
    )


@lru_cache(maxsize=16)
def _on_a_card(text: str | None, accent: str | None, theme: str, ground: str) -> Inks:
    if text is None or contrast(text, ground) < LARGE_TYPE:
        text = TEXT if takes_light_type(ground) else legible(_DARK_TEXT, ground, SMALL_TYPE)
    rule, notice = legible(accent or ACCENT, ground, _FOR_A_RULE), legible(NOTICE, ground, SMALL_TYPE)
    return Inks(*(as_painted(colour, theme) for colour in (text, _softened(text, ground), rule, notice)))


def chosen_ground(look: Look, shot: Shot) -> str | None:
    """The colour that the user gave to a card, or to all cards. A figure, whose lines are pale, has none."""
    return ((shot.card and shot.card.background) or look.house.card_colour) if shot.kind == "card" else None


def card_ground(look: Look, shot: Shot) -> str:
    """The colour that a card is seen to have."""
    return chosen_ground(look, shot) or (_PAPER if look.theme == "light" else CARD)


def deep_ground(look: Look, usual: str = CARD) -> str:
    """A ground for pale type and lines: the house's colour for cards, deepened, unless that is a pale one."""
    own = look.house.card_colour
    return _deepened(own) if own and look.theme == "dark" and takes_light_type(own) else usual


@lru_cache(maxsize=4)
def _deepened(colour: str) -> str:
    return legible(colour, TEXT, _DEEP)


def inks_of(look: Look, shot: Shot | None = None) -> Inks:
    """The house's colours, made lighter or darker where they could not be read."""
    colours = look.house.text_colour, look.house.accent_colour, look.theme
    return _on_a_card(*colours, card_ground(look, shot)) if shot and shot.kind == "card" else _over_a_scene(*colours)


def accent_hex(look: Look, usual: str) -> str:
    """The house's accent, as it is painted over a scene, or the usual colour if the house has none."""
    return inks_of(look).accent if look.house.accent_colour else usual


def layer_hex(look: Look, layer: Layer) -> str:
    if own := look.layer(layer).colour:
        return own
    role, house = _FROM_THE_HOUSE.get(layer), look.house
    if role and (house.accent_colour if role == "accent" else house.text_colour):
        return getattr(inks_of(look), role)
    return LAYER_COLOURS[layer]


def layer_colour(look: Look, layer: Layer) -> Array:
    return rgb(layer_hex(look, layer))
