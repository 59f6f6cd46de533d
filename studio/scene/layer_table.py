"""The table of layers: what each is called, its usual colour, where it belongs, and which module draws it.

The project format and the editor read this table without drawing anything, and `scene` may not import `render`. So a
layer's facts are a line here, and its drawing and labels are one module there, which the renderer loads by name.
"""

from typing import Literal, NamedTuple

from studio.scene.shot_table import Setting

Group = Literal["Earth and sky", "Fireball", "Cameras", "Solar system", "Evidence", "Text"]
"""The headings of the editor's list of layers, in its order."""

STANDING: tuple[Setting, ...] = ("ground", "footage")
NEAR_EARTH: tuple[Setting, ...] = ("earth", "journey", *STANDING)
AMONG_PLANETS: tuple[Setting, ...] = ("sun", "journey")
EVERYWHERE: tuple[Setting, ...] = (*NEAR_EARTH, "sun", "sky")


class Listing(NamedTuple):
    name: str
    """What the editor calls the layer."""
    group: Group
    row: int
    """The layer's place under its heading in the editor."""
    settings: tuple[Setting, ...]
    """The settings of the shots that can show the layer."""
    module: str | None = None
    """The module under `studio.render` whose `ARTWORK` draws and labels the layer.

    There is none for what is drawn as part of something larger: the air is in the ground's shader, full-frame footage
    is laid over the finished scene, and `render/layout/panels.py` lays out all the cards and figures together.
    """
    colour: str | None = None
    """The colour that the layer has until the user chooses one. None means that its colours cannot be chosen."""
    is_text: bool = False
    """Whether a film without text leaves the layer out."""
    shows_stations: bool = False
    """Whether the layer gives away where the stations are, and so is left out when they are hidden."""


LAYER_TABLE = {
    "atmosphere": Listing("Atmosphere", "Earth and sky", 1, NEAR_EARTH),
    "stars": Listing("Stars", "Earth and sky", 2, EVERYWHERE, "sky.night_sky"),
    "borders": Listing("Borders", "Earth and sky", 5, NEAR_EARTH, "earth.borders", "#d5deee"),
    "graticule": Listing("Grid at sea", "Earth and sky", 6, NEAR_EARTH, "earth.graticule", "#7fa8e6"),
    "countries": Listing("Country names", "Earth and sky", 4, NEAR_EARTH, "earth.countries", "#c3cfe2", is_text=True),
    "towns": Listing("Towns", "Earth and sky", 3, NEAR_EARTH, "earth.towns", "#e3eaf5", is_text=True),
    "site": Listing("Place marker", "Fireball", 3, NEAR_EARTH, "event.site", "#ffa14f"),
    "path": Listing("Path", "Fireball", 1, NEAR_EARTH, "event.fireball", "#ff8a3c"),
    "ground_track": Listing("Ground track", "Fireball", 2, NEAR_EARTH, "event.ground_track", "#cfe4ff"),
    "stations": Listing("Stations", "Cameras", 1, NEAR_EARTH, "event.stations", shows_stations=True),
    "sight_lines": Listing("Sight-lines", "Cameras", 2, NEAR_EARTH, "event.sight_lines", shows_stations=True),
    "planes": Listing("Planes", "Cameras", 3, NEAR_EARTH, "event.sight_lines", shows_stations=True),
    "misses": Listing("Misses", "Evidence", 1, NEAR_EARTH, "event.misses"),
    "tube": Listing("Path’s error", "Evidence", 2, NEAR_EARTH, "event.error_tube", "#9fd4ff"),
    "fall_line": Listing("Fall line", "Evidence", 4, NEAR_EARTH, "event.fall_line", "#ffe066"),
    "footage": Listing("Footage", "Cameras", 4, NEAR_EARTH, is_text=True),
    "recording": Listing("Full-frame footage", "Cameras", 5, ("footage",)),
    "overlay": Listing("Marks on footage", "Cameras", 6, ("footage",), "footage.marks", "#ff9a4a"),
    "approach": Listing("Approach", "Solar system", 5, ("journey",), "sky.approach", "#ff9a4a"),
    "horizon": Listing("Skyline", "Earth and sky", 8, STANDING, "sky.witness_horizon", "#dfe8f5"),
    "heights": Listing("Height marks", "Earth and sky", 9, NEAR_EARTH, "event.heights", "#bfe0ff"),
    "dark_flight": Listing("Dark flight", "Fireball", 4, NEAR_EARTH, "event.dark_flight", "#ffe066"),
    "charts": Listing("Charts", "Text", 3, NEAR_EARTH, colour="#ffa14f", is_text=True),
    "scale": Listing("Scale and north", "Text", 4, NEAR_EARTH, colour="#c9d6e8", is_text=True),
    "constellations": Listing(
        "Constellations", "Earth and sky", 7, (*STANDING, "sky"), "sky.constellations", "#86a6d9"
    ),
    "tracks": Listing("Sky tracks", "Cameras", 7, ("sky",), "sky.tracks", "#ffb36b"),
    "kin": Listing("Other orbits", "Solar system", 4, AMONG_PLANETS, "sky.related_orbits", "#ee8fc4"),
    "planets": Listing("Planets", "Solar system", 2, AMONG_PLANETS, "sky.planets"),
    "belt": Listing("Asteroid belt", "Solar system", 3, AMONG_PLANETS, "sky.belt", "#b4ac9f"),
    "orbit": Listing("Orbit", "Solar system", 1, AMONG_PLANETS, "sky.orbit", "#ff9a4a"),
    "bundle": Listing("Possible orbits", "Evidence", 3, AMONG_PLANETS, "sky.possible_orbits", "#ffc48c"),
    "labels": Listing("Labels", "Text", 1, EVERYWHERE, colour="#ffffff", is_text=True),
    "readouts": Listing("Read-outs", "Text", 2, EVERYWHERE, colour="#ffffff", is_text=True),
    "figures": Listing("Key figures", "Text", 5, EVERYWHERE, colour="#ffffff", is_text=True),
    "credits": Listing("Credits", "Text", 6, EVERYWHERE, colour="#b2bfd2", is_text=True),
    "marks": Listing("Your marks", "Text", 0, ("earth", "journey", "ground"), "marks.shapes", "#ff6b81"),
    "reports": Listing("Eyewitnesses", "Cameras", 10, ("earth",), "event.reports", "#8fe9ff"),
    "bearings": Listing("Their directions", "Cameras", 11, ("earth",), "event.reports", "#3fe8c0"),
    "key": Listing("Key to the reports", "Text", 7, ("earth",), colour="#dbe5f3", is_text=True),
    "sky_track": Listing("One camera’s track", "Cameras", 20, STANDING, "sky.sky_track", "#ff9a4a"),
    "fan": Listing("One camera’s fan", "Cameras", 21, ("earth",), "event.fan", shows_stations=True),
    "usual_heights": Listing("At usual heights", "Cameras", 22, ("earth",), "event.usual_heights", "#fff4dc"),
}
"""Projects save these keys, and list the layers' styles in this order. Add to the end, and rename nothing."""
