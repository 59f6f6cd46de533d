"""What is said over a film."""

from typing import ClassVar

from pydantic import Field

from studio.record import Record
from studio.scene.story.basics import Linked

LONGEST_SPEECH, MOST_TAKES = 4000, 5000


class Speech(Record):
    """The words that are spoken over one shot."""

    text: str | None = Field(default=None, max_length=LONGEST_SPEECH)
    """None leaves them to the script that is made from the solution. An empty text is silence."""
    brief: bool | None = None
    """Whether that script keeps to one short sentence here. None leaves it to the shot's length."""


class Take(Linked):
    """One sentence as the voice spoke it, which lets a collected project be exported without that voice."""

    IS_NEEDED: ClassVar[bool] = False

    key: str = Field(pattern=r"^[0-9a-f]{32}$")
    """The digest of the voice's name and the spoken words."""


class Narration(Record):
    voice: str | None = Field(default=None, max_length=4096)
    """The name of the synthetic voice that speaks the script. With None, nothing is spoken."""
    subtitles: bool = False
    """Whether the script gives the subtitles even without a voice, as it should for a presenter's recording."""
    takes: tuple[Take, ...] = Field(default=(), max_length=MOST_TAKES)
