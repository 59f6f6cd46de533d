"""The table of shots. Each line names a module of `studio/scene/shots`, which holds all else about that shot.

The project format and `--help` read this table, and the shots are built from that format. So it holds only what those
two need to know, and imports nothing of the engine.
"""

from typing import Literal, NamedTuple

Setting = Literal["earth", "sun", "journey", "ground", "footage", "sky", "flat"]
"""Where a shot takes place: above the Earth, among the planets, on the way from them to it, standing on the ground,
behind a station's lens, on a star chart, or nowhere, as a card or a photograph does. This decides the axes of its
camera and the layers that it can show."""


class Listing(NamedTuple):
    setting: Setting
    from_sightings: bool = False
    """Whether the shot shows the stations' measurements, which a published solution lacks."""


SHOT_TABLE = {
    "approach": Listing("earth"),
    "flight": Listing("earth"),
    "stations": Listing("earth", from_sightings=True),
    "witnesses": Listing("earth"),
    "orbit": Listing("sun"),
    "summary": Listing("earth"),
    "journey": Listing("journey"),
    "witness": Listing("ground"),
    "chase": Listing("earth"),
    "radiant": Listing("sky", from_sightings=True),
    "fall": Listing("earth"),
    "camera": Listing("footage"),
    "sky": Listing("ground"),
    "direction": Listing("earth"),
    "appeal": Listing("earth"),
    "card": Listing("flat"),
    "photo": Listing("flat"),
    "clip": Listing("flat"),
    "figure": Listing("flat"),
}
"""The gallery and the help list the shots in this order."""
EVENT_SHOTS = tuple(kind for kind, listing in SHOT_TABLE.items() if listing.setting != "flat")
