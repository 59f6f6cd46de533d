"""The colours that the painters share, and the colour that a layer has in a film."""

from studio.astro.vectors import Array
from studio.render.ink import rgb
from studio.scene.film import Layer, Look
from studio.scene.layer_table import LAYER_TABLE

WHITE, BLACK = rgb("#ffffff"), rgb("#03060c")
TEXT, SOFT_TEXT, NOTICE = "#ffffff", "#c9d6e8", "#ffd28a"
LAYER_COLOURS: dict[Layer, str] = {layer: listing.colour for layer, listing in LAYER_TABLE.items() if listing.colour}


def layer_hex(look: Look, layer: Layer) -> str:
    return look.layer(layer).colour or LAYER_COLOURS[layer]


def layer_colour(look: Look, layer: Layer) -> Array:
    return rgb(layer_hex(look, layer))
