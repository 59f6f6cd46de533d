"""Tables as people save them: any delimiter, decimal commas, title rows, a row of units, or a workbook's sheet."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from heapq import merge
from itertools import chain, islice
from typing import TypeVar

from studio.errors import InputError
from studio.formats import limits, typed, workbook
from studio.formats.ledger import Part
from studio.formats.sources import Source
from studio.formats.word_lists import folded

Value = TypeVar("Value")
Cells = tuple[int, list[str]]
BLANKS = {"", "nan", "none", "null", "--", "-", "n/a", "na", "#n/a", "..."}
TITLE_ROWS, _BATCH_ROWS = 100, 5000
_REMARKS = (
    "note",
    "notes",
    "comment",
    "comments",
    "remark",
    "remarks",
    "notas",
    "observaciones",
    "observacions",
    "remarques",
    "bemerkung",
    "bemerkungen",
)
"""A last column that people leave off the rows that have none."""
_DELIMITERS = ",;\t| "
_SPELLINGS = {
    "deg": "deg degs degree degrees decimal grados graus degres grad decimales decimals decimaux dezimalgrad",
    "rad": "rad radian radians radianes radiant",
    "h": "h hr hrs hour hours hms horas hores heures stunden",
    "m": "m metre metres meter meters metros",
    "km": "km",
    "ft": "ft feet pies peus pieds fuss",
    "s": "s sec seconds segundos segons secondes sekunden",
    "j2000": "j2000 icrs",
    "msl": "msl asl amsl msnm snm nn nhn",
    "utc": "utc ut gmt tu tuc",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    name: str
    """In lower case, without spaces, accents, units or anything in brackets."""
    units: frozenset[str]
    qualifiers: frozenset[str]
    """The other words in its brackets."""


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(re.sub("Â?[°º]", " deg ", text)))


@lru_cache(maxsize=4096)
def column_of(title: str, index: int = 0) -> Column:
    every, outside = _words(title[:200]), _words(re.sub(r"[(（\[].*?[)）\]]", " ", title[:200]))
    name = "".join(word for word in outside if word not in _UNITS) or "".join(outside)
    units = frozenset(_UNITS[word] for word in every if word in _UNITS)
    return Column(index, title, name, units, frozenset(every) - {*outside, *_UNITS})


def columns_of(titles: list[str]) -> list[Column]:
    return [column_of(title.lstrip("# "), index) for index, title in enumerate(titles)]


def named(columns: list[Column], names: str) -> Column | None:
    """The column with the first of these names that any has."""
    return next((column for name in names.split() for column in columns if column.name == name), None)


@dataclass(frozen=True)
class Row:
    source: Source
    line: int
    cells: list[str]

    def error(self, cause: str, remedy: str = "Correct or delete that row") -> InputError:
        return self.source.error(cause, remedy, self.line)

    def text(self, column: Column | None) -> str:
        cell = "" if column is None else self.cells[column.index]
        return "" if cell.lower() in BLANKS else cell

    def read(self, column: Column | None, parse: Callable[[str], Value]) -> Value | None:
        """None if it is blank. An error gains this row's place."""
        try:
            return parse(text) if (text := self.text(column)) else None
        except InputError as error:
            raise self.error(error.cause, error.remedy) from error

    def number(self, column: Column | None) -> float | None:
        """A cell may repeat its column's unit."""
        if column is None:
            return None
        unit = "km/s" if column.units >= {"km", "s"} else next(iter(sorted(column.units)), "")
        return self.read(column, lambda text: typed.number(text.removesuffix(unit).rstrip(), column.title))


@dataclass
class Table:
    source: Source
    columns: list[Column]
    line: int
    body: Iterable[Cells]
    titles: list[Cells] = field(default_factory=list)
    """The rows above the header."""
    sheet: str | None = None
    footers: list[Cells] = field(default_factory=list)
    unjoined: tuple[list[str], Cells] | None = None
    """The header, and the row under it that was taken for its units, if one was."""

    def column(self, names: str) -> Column | None:
        return named(self.columns, names)

    def error(self, cause: str, remedy: str) -> InputError:
        return self.source.error(cause, remedy, self.line)

    def rows_or_errors(self) -> Iterator[Row | InputError]:
        """Without comments, or the header where it comes again. They can be gone through once."""
        width, names = len(self.columns), [column.name for column in self.columns[:3]]
        fewest = width - (width > 0 and self.columns[-1].name in _REMARKS)
        for line, cells in self.body:
            is_header = not cells[0][:1].isdigit() and [column_of(cell).name for cell in cells[:3]] == names
            if is_rule(cells) or is_header:
                continue
            if cells[0].startswith("#"):
                self.source.ledger.note_line(self.sheet, line, " ".join(cells))
                continue
            self.source.ledger.rows += 1
            if width > 2 and not any(cells[1:]) and re.match(r"[^\W\d]+[ :]", cells[0]):
                remedy = "Move it above the header, or begin it with #"
                yield self.source.error(f"{cells[0][:40]!r} is not a row of the table", remedy, line)
            elif any(cells[width:]) or (len(cells) < fewest and self.sheet is None):
                cause = "file is cut off or damaged: this row has" if len(cells) < width else "row has"
                yield self.source.error(f"The {cause} {len(cells)} values for {width} columns", line=line)
            else:
                yield Row(self.source, line, cells + [""] * (width - len(cells)))

    def batches(self) -> Iterator[list[Row | InputError]]:
        """So that a year's table need not be held as cells all at once."""
        rows = self.rows_or_errors()
        while batch := list(islice(rows, _BATCH_ROWS)):
            yield batch

    def rows(self) -> list[Row]:
        rows = []
        for row in self.rows_or_errors():
            if isinstance(row, InputError):
                raise row
            rows.append(row)
        if not rows:
            raise self.source.error("The file ends before its first row of measurements")
        return rows


def is_rule(cells: list[str]) -> bool:
    return not "".join(cells).strip("-=_#` ")


def numbered_lines(text: str) -> list[tuple[int, str]]:
    return [(number, line.strip(" ")) for number, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;|"')]


def split(lines: list[tuple[int, str]], delimiter: str, source: Source) -> Iterator[Cells]:
    """A quoted cell may run over several lines."""
    reader, taken = csv.reader((f"{line}\n" for _, line in lines), delimiter=delimiter, skipinitialspace=True), 0
    try:
        for cells in reader:
            if any(cells := [cell.strip() for cell in cells]):
                yield lines[taken][0], cells
            taken = reader.line_num
    except csv.Error as error:
        raise source.error(f"The row cannot be read ({error})", line=lines[taken][0]) from error


def table_from(source: Source, rows: Iterator[Cells], titles: list[Cells], sheet: str | None = None) -> Table:
    """The first of `rows` is the header. A row of units under it becomes part of it."""
    line, header = next(rows, (1, []))
    while header and not header[-1]:
        header.pop()
    if len(header) > limits.MOST_COLUMNS:
        raise source.error(f"It has over {limits.MOST_COLUMNS} columns", "Delete those that are not needed", line)
    below = list(islice(rows, 1))
    units = below[0][1] if below else []
    is_wordy = any(column_of(cell).units for cell in units) or not re.search(r"\d", "".join(units))
    is_note = bool(units) and not any(units[1:]) and (units[0].startswith("#") or " " in units[0])
    if units and is_wordy and not is_note and not any(re.match(r"[-+−]?[.,]?\d", cell) for cell in units):
        joined = [f"{title} ({unit})" for title, unit in zip(header, chain(units, [""] * len(header)), strict=False)]
        return Table(source, columns_of(joined), line, rows, titles, sheet, unjoined=(header, below[0]))
    return Table(source, columns_of(header), line, chain(below, rows), titles, sheet)


def _header_among(
    lines: list[tuple[int, str]], source: Source, is_header: Callable[[list[Column]], object]
) -> tuple[int, str] | None:
    """Its index and delimiter. A title that names the columns passes for a header with spaces, so a later one wins."""
    spaced = None
    for index, (_, line) in enumerate(lines[:TITLE_ROWS]):
        if spaced and len(re.findall(r"(?<![\w.])\d", line)) > 2 and not re.search("[a-z]{4}.* [a-z]{2,} ", line):
            break
        for delimiter in (mark for mark in _DELIMITERS if mark in line and len(line) < 20_000):
            if is_header(columns_of(next(split([(0, line.lstrip("# "))], delimiter, source), (0, []))[1])):
                if delimiter != " ":
                    return index, delimiter
                spaced = index, delimiter
    return spaced


def _text_table(source: Source, text: str, is_header: Callable[[list[Column]], object]) -> Iterator[Table]:
    lines = numbered_lines(text)
    if found := _header_among(lines, source, is_header):
        index, delimiter = found
        titles = [row for title in lines[:index] for row in split([title], delimiter, source)]
        header = (lines[index][0], lines[index][1].lstrip("# "))
        below = [other for other in lines[index + 2 :] if not other[1].startswith("#")]
        comments = ((number, [text]) for number, text in lines[index + 2 :] if text.startswith("#"))
        rows = split([header, *lines[index + 1 : index + 2], *below], delimiter, source)
        yield table_from(source, merge(rows, comments, key=lambda row: row[0]), titles)


def sheet_tables(
    source: Source, grids: dict[str, workbook.Grid], is_header: Callable[[list[Column]], object]
) -> Iterator[Table]:
    for sheet, grid in grids.items():
        start = next((index for index, row in enumerate(grid[:TITLE_ROWS]) if is_header(columns_of(row[1]))), None)
        if start is None:
            source.ledger.sheets.setdefault(
                sheet, Part(sheet, False, "It has no known header" if grid else "It is empty")
            )
        else:
            source.ledger.sheets[sheet] = Part(sheet, True, "It holds a table")
            yield table_from(source, iter(grid[start:]), grid[:start], sheet)


def tables(source: Source, is_header: Callable[[list[Column]], object], *, peeking: bool = False) -> Iterator[Table]:
    """The table under the first row that passes for a header: one from a text, and one from each sheet."""
    if source.is_zipped:
        grids = workbook.sheets(source, TITLE_ROWS if peeking else limits.MOST_ROWS + 1)
        found = sheet_tables(source.aside() if peeking else source, grids, is_header)
    else:
        found = _text_table(source, source.head() if peeking else source.text(), is_header)
    for table in found:
        for line, cells in () if peeking else table.titles:
            source.ledger.note_line(table.sheet, line, " ".join(cells).strip())
        yield table
