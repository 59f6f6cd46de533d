"""What is said over a film."""

from pydantic import Field

from studio.record import Record


class Speech(Record):
    """The words that are spoken over one shot."""

    text: str | None = Field(default=None, max_length=4000)
    """None leaves them to the script that is made from the solution."""


class Narration(Record):
    voice: str | None = Field(default=None, max_length=4096)
    """The synthetic voice that speaks the script. With None, nothing is spoken."""
