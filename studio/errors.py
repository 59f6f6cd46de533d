"""The errors that a user can act on."""

from pathlib import Path


class StudioError(Exception):
    """Something that cannot be done, with its cause, its remedy and where in the input it lies."""

    def __init__(
        self,
        cause: str,
        remedy: str,
        *,
        file: Path | str | None = None,
        line: int | None = None,
        station: str | None = None,
    ) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy
        self.file = file
        self.line = line
        self.station = station

    def __str__(self) -> str:
        place = (
            "" if self.file is None else f"{self.file}: " if self.line is None else f"{self.file}, line {self.line}: "
        )
        return f"{place}{self.cause}. {self.remedy}."


class InputError(StudioError):
    """A file or an option cannot be used."""


class ChoiceError(InputError):
    """It is not clear which of the input's events is meant."""


class GeometryError(StudioError):
    """The sightings can be read, but they do not fix a path."""


class OutputError(StudioError):
    """A result cannot be drawn or written."""


class StudioWarning(UserWarning):
    """Something that was done, but that the user should know of before relying on it."""
