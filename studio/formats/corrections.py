"""What the user says of a table, in place of what it says or leaves unsaid."""

import shlex
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from unicodedata import normalize

from studio.errors import InputError
from studio.formats.ledger import Shown

CHOICES = {
    "azimuth-from": ("north", "south"),
    "longitudes": ("east", "west"),
    "date-order": ("dmy", "mdy"),
}
UNITS = {
    "time": ("jd", "mjd", "unix", "excel"),
    "azimuth": ("deg", "rad"),
    "altitude": ("deg", "rad"),
    "ra": ("deg", "h", "rad"),
    "dec": ("deg", "rad"),
    "height": ("m", "km", "ft"),
}
_OF_ENDS = ("first-azimuth", "first-altitude", "last-azimuth", "last-altitude")
OF_REPORTS = (*_OF_ENDS, "descent", "duration", "experience", "coordinates")
"""The meanings that only a table of eyewitness reports has."""
_OF_POINTS = ("date", "zone", "station", "latitude", "longitude", "magnitude", "flux", "meteor")
MEANINGS = (*UNITS, *_OF_POINTS, *OF_REPORTS, "ignore")


@dataclass(frozen=True)
class Correction:
    topic: str
    """'zone', 'column', or a key of `CHOICES` or `UNITS`."""
    value: str
    column: str = ""
    """The title of the column whose meaning `value` is."""
    file: Path | None = None
    """The end of the path of the one file that it holds for."""

    def __post_init__(self) -> None:
        allowed = {**CHOICES, **UNITS, "column": MEANINGS, "zone": (self.value,)}[self.topic]
        if self.value not in allowed:
            raise InputError(f"The {self.topic} cannot be {self.value!r}", f"Choose from {', '.join(allowed)}")

    def holds_for(self, path: Path) -> bool:
        return self.file is None or path.absolute().parts[-len(self.file.parts) :] == self.file.parts

    def fits(self, tables: Iterable[Shown]) -> bool:
        return any(not self.column or any(map(self.names, table.titles)) for table in tables)

    def names(self, title: str) -> bool:
        return normalize("NFKC", title).strip("# ").casefold() == normalize("NFKC", self.column).strip("# ").casefold()

    @property
    def option(self) -> list[str]:
        if self.topic == "column":
            return ["--column", f"{self.column}={self.value}"]
        return ["--unit", f"{self.topic}={self.value}"] if self.topic in UNITS else [f"--{self.topic}", self.value]


def as_options(corrections: Iterable[Correction]) -> str:
    """The command line that makes them."""
    words, file = list[str](), None
    for correction in sorted(corrections, key=lambda each: str(each.file or "")):
        words += ["--in-file", str(correction.file)] * (correction.file != file) + correction.option
        file = correction.file
    return shlex.join(words)


def from_options(given: Iterable[tuple[str, str]]) -> list[Correction]:
    """Each is an option’s name, without its dashes, and its value."""
    found, file = [], None
    for name, value in given:
        left, _, right = (part.strip() for part in value.rpartition("="))
        if name in ("column", "unit") and not left:
            raise InputError(f"--{name} {value!r} has no '='", "Write it as --column Rumbo=azimuth or --unit height=ft")
        if name == "in-file":
            file = Path(value)
        elif name == "column":
            found.append(Correction("column", right.lower(), left, file))
        elif name == "unit" and left.lower() not in UNITS:
            raise InputError(f"{left!r} has no unit to set", f"Choose from {', '.join(UNITS)}")
        else:
            found.append(Correction(*((left.lower(), right.lower()) if name == "unit" else (name, value)), file=file))
    return found
