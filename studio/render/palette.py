"""Default colours."""

from studio.astro.vectors import Array
from studio.render.opengl.ink import rgb
from studio.scene.film import Layer, Look

WHITE, BLACK = rgb("#ffffff"), rgb("#03060c")
TEXT, SOFT_TEXT, FAINT_TEXT, NOTICE = "#ffffff", "#c9d6e8", "#b2bfd2", "#ffd28a"
LAYER_COLOURS: dict[Layer, str] = {
    "borders": "#d5deee",
    "graticule": "#7fa8e6",
    "countries": "#c3cfe2",
    "towns": "#e3eaf5",
    "site": "#ffa14f",
    "path": "#ff8a3c",
    "ground_track": "#cfe4ff",
    "tube": "#9fd4ff",
    "fall_line": "#ffe066",
    "bundle": "#ffc48c",
    "approach": "#ff9a4a",
    "horizon": "#dfe8f5",
    "heights": "#bfe0ff",
    "dark_flight": "#ffe066",
    "charts": "#ffa14f",
    "scale": SOFT_TEXT,
    "constellations": "#86a6d9",
    "tracks": "#ffb36b",
    "overlay": "#ff9a4a",
    "kin": "#ee8fc4",
    "belt": "#b4ac9f",
    "orbit": "#ff9a4a",
    "labels": "#ffffff",
    "readouts": "#ffffff",
    "figures": "#ffffff",
    "credits": FAINT_TEXT,
}


def layer_hex(look: Look, layer: Layer) -> str:
    return look.layer(layer).colour or LAYER_COLOURS[layer]


def layer_colour(look: Look, layer: Layer) -> Array:
    return rgb(layer_hex(look, layer))
