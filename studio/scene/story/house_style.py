"""An organisation's own look, and what its cards show besides their captions."""

from typing import Literal

from pydantic import Field

from studio.record import Record
from studio.scene.story.basics import Colour, Linked


class Font(Linked):
    index: int = Field(default=0, ge=0, le=0xFFFF)
    """The face's place in a file that holds several."""


class Card(Record):
    """What a card shows besides its captions. The logo and the rule go with its first caption."""

    background: Colour | None = None
    """None is the house's colour for cards."""
    role: Literal["title", "closing"] = "title"
    """A film's closing card is part of its house style."""
    has_logo: bool = True
    has_rule: bool = True
    has_credits: bool = False


class HouseStyle(Record):
    """A font or a colour that is None is the program's own."""

    font: Font | None = None
    bold_font: Font | None = None
    """The font of headings. Without it they are in `font`, which is made bold if its weight is variable."""
    text_colour: Colour | None = None
    accent_colour: Colour | None = None
    card_colour: Colour | None = None
    organisation: str = Field(default="", max_length=500)
    contact: str = Field(default="", max_length=2000)
    """A web address, or whatever else the closing card says under the organisation's name."""
    logo_has_name: bool = False
    """Whether the logo spells out the organisation's name, which a card that shows it then does not repeat."""

    def placeholders(self, title: str) -> dict[str, str]:
        """The house's words for captions. A film that names no organisation signs off with its title."""
        return {"organisation": self.organisation, "contact": self.contact, "signature": self.organisation or title}
