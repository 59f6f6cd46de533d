"""The user's changes to the credits and the key figures."""

from typing import Self

from pydantic import Field

from studio.record import Record

LONGEST_VALUE, LONGEST_LABEL, LONGEST_CREDITS = 30, 160, 2000
MOST_FIGURE_EDITS = 20


class FigureEdit(Record):
    """A change to one key figure. A part that is None follows the solution."""

    key: str = Field(pattern=r"^[a-z0-9-]{1,20}$")
    """The figure's key. One that starts with `own-` adds a figure."""
    hidden: bool = False
    value: str | None = Field(default=None, max_length=LONGEST_VALUE)
    unit: str | None = Field(default=None, max_length=LONGEST_VALUE)
    label: str | None = Field(default=None, max_length=LONGEST_LABEL)

    @property
    def is_own(self) -> bool:
        return self.key.startswith("own-")


class Wording(Record):
    own_credits: str = Field(default="", max_length=LONGEST_CREDITS)
    source_credit: str | None = Field(default=None, max_length=LONGEST_CREDITS)
    """It replaces the line that says whose the measurements are. An empty text hides that line."""
    figures: tuple[FigureEdit, ...] = Field(default=(), max_length=MOST_FIGURE_EDITS)

    def figure(self, key: str) -> FigureEdit:
        return next((edit for edit in self.figures if edit.key == key), None) or FigureEdit(key=key)

    def with_figure(self, edit: FigureEdit) -> Self:
        """An edit that changes nothing is dropped, and with it any figure that it added."""
        edits = {old.key: old for old in self.figures} | {edit.key: edit}
        return self.but(figures=tuple(kept for kept in edits.values() if kept != FigureEdit(key=kept.key)))

    def for_another_event(self) -> Self:
        """The wording without what was typed about this event, which would be false of another."""
        hidden = (FigureEdit(key=edit.key, hidden=True) for edit in self.figures if edit.hidden and not edit.is_own)
        return self.but(source_credit=None, figures=tuple(hidden))
