"""The user's own marks in the scene."""

from typing import Literal

from pydantic import Field

from studio.record import Record


class Mark(Record):
    kind: Literal["pin", "note", "arrow", "distance"]
    text: str = Field(default="", max_length=200)
