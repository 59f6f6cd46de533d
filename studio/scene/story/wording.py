"""The user's changes to the credits and the key figures."""

from pydantic import Field

from studio.record import Record


class Wording(Record):
    own_credits: str = Field(default="", max_length=2000)
