"""The sheets of an Excel workbook, as rows of text. Formulas are never run: the values saved with them are read."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import islice
from typing import Any
from xml.etree.ElementTree import ParseError

from defusedxml.ElementTree import fromstring

from studio.formats import limits
from studio.formats.sources import ZIP_ERRORS, Source, is_workbook, require_plain

Grid = list[tuple[int, list[str]]]
"""Rows that are not empty, with their numbers."""
_MOST_SHEETS = 100
_MOST_CELLS = 20 * limits.MOST_ROWS


def _text(value: object) -> str:
    if isinstance(value, timedelta):  # as its cell shows it, which may be an angle
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        return f"{'-' * (value < timedelta(0))}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, datetime | date | time):
        return value.isoformat()
    return "" if value is None else str(value).strip()


def _holds_sheets(source: Source, data: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if not is_workbook(archive) or "xl/workbook.bin" in archive.NameToInfo:
                return False
    except ZIP_ERRORS as error:
        raise source.error("The workbook is damaged or cut off") from error
    for member in archive.filelist:
        require_plain(member, source.path)
    if sum(member.file_size for member in archive.filelist) > limits.LARGEST_FILE_BYTES:
        raise source.error(f"The workbook unpacks to over {limits.LARGEST_FILE_BYTES >> 20} MB", "Save it as CSV")
    return True


def comments(source: Source) -> list[str]:
    """The comments on its cells, which openpyxl does not give while it streams."""
    try:
        with zipfile.ZipFile(io.BytesIO(source.data())) as archive:
            parts = [name for name in archive.NameToInfo if re.fullmatch(r"xl/(comments/)?comments?\d*\.xml", name)]
            roots = [fromstring(archive.read(name)) for name in parts]
    except (*ZIP_ERRORS, ParseError) as error:
        raise source.error("The workbook’s comments are damaged") from error
    return [" ".join("".join(each.itertext()).split()) for root in roots for each in root.iterfind(".//{*}comment")]


@dataclass
class _Loaded:
    """What is kept of a workbook between one reader's look at it and the next."""

    book: Any = None
    tops: dict[int, dict[str, Grid]] = field(default_factory=dict)
    """The first rows of its sheets, by how many were asked for."""


@lru_cache(maxsize=4)
def _loaded(fetch: Callable[[int], bytes]) -> _Loaded:
    """A file is known by how it is fetched, which `Source.aside` keeps. Few are held, since there may be very many."""
    return _Loaded()


def sheets(source: Source, first_rows: int = limits.MOST_ROWS + 1) -> dict[str, Grid]:
    """Each sheet's rows, which the caller may change. Every reader in turn asks, but the workbook is loaded once."""
    loaded = _loaded(source.fetch)
    if first_rows > limits.MOST_ROWS:  # only its own reader wants the whole, which is too large to keep
        return _read(source, loaded, first_rows)
    if first_rows not in loaded.tops:
        loaded.tops[first_rows] = _read(source, loaded, first_rows)
    return {name: [(number, row.copy()) for number, row in grid] for name, grid in loaded.tops[first_rows].items()}


def _read(source: Source, loaded: _Loaded, first_rows: int) -> dict[str, Grid]:
    from openpyxl import load_workbook

    grids, cells = dict[str, Grid](), 0
    if loaded.book is None and not _holds_sheets(source, data := source.data()):
        return {}
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it does not know
            if loaded.book is None:
                loaded.book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            book = loaded.book
            if len(book.worksheets) > _MOST_SHEETS:
                raise OverflowError
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs state them wrongly
                grid = grids[sheet.title] = []
                for number, values in enumerate(islice(sheet.iter_rows(values_only=True), first_rows), 1):
                    cells += len(values)
                    if number > limits.MOST_ROWS or cells > _MOST_CELLS:
                        raise OverflowError
                    if any(row := [_text(value) for value in values[: limits.MOST_COLUMNS]]):
                        grid.append((number, row))
    except OverflowError as error:
        cause = f"The workbook has over {_MOST_SHEETS} sheets, {limits.MOST_ROWS:,} rows or {_MOST_CELLS:,} cells"
        raise source.error(cause, "Copy the table alone into a new one") from error
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise source.error("The workbook is damaged or cut off") from error
    return grids
