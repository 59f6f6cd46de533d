"""An organisation's own look."""

from studio.record import Record
from studio.scene.story.basics import Colour, Linked


class Font(Linked):
    pass


class Card(Record):
    """What lies behind the captions of a card."""

    background: Colour | None = None


class HouseStyle(Record):
    font: Font | None = None
